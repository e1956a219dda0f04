//! Moves a scenario's stages on to newer counts.

use super::fingerprints::{Prints, of_stages};
use crate::analysis::figures::{Figures, Grade, Measure};
use crate::analysis::{Forecast, Log};
use crate::base::text::some_of;
use crate::base::{Error, Result, format};
use crate::scenario::{Case, Key, List, Scenario, Value};

/// For a projected count that becomes the start.
const KEPT_DIGITS: usize = 6;

/// Whether the stage is one that the file counts. A file of totals counts them all.
fn is_in_file(name: &str, figures: &Figures) -> bool {
    figures.grades.is_empty()
        || figures
            .listed_grades
            .iter()
            .any(|grade| grade.to_string() == name)
}

/// How many were projected for the stages that the file does not count.
pub(super) fn not_in_file(old: &Forecast, figures: &Figures, case: Case, year: i32) -> f64 {
    let counts = old.trajectory(case).stages_in(year).unwrap_or_default();
    let stages = old.stage_names().into_iter().zip(counts);
    stages
        .filter(|(name, _)| !is_in_file(name, figures))
        .map(|(_, count)| count)
        .sum()
}

/// Takes out the grades that the scenario has no stage for. With no stages it wants only the total.
pub(super) fn keep_own_grades(figures: &mut Figures, names: &[&str], log: &mut Log) -> Result<()> {
    let is_own = |grade: &Grade| names.contains(&grade.to_string().as_str());
    let strangers: Vec<String> = figures
        .grades
        .keys()
        .filter(|grade| !is_own(grade))
        .map(Grade::to_string)
        .collect();
    if names.is_empty() || figures.grades.is_empty() {
        figures.grades.clear();
        return Ok(());
    } else if strangers.len() == figures.grades.len() {
        let cause = format!(
            "the file has {}, and none is a stage of the scenario",
            some_of(&strangers)
        );
        return Err(
            Error::new(cause).help("give the stages those names, or import the file afresh")
        );
    }
    let years = figures
        .past_grades
        .iter_mut()
        .map(|(year, grades)| (Some(*year), grades));
    for (year, grades) in years.chain([(figures.year, &mut figures.grades)]) {
        grades.retain(|grade, _| is_own(grade));
        if let Some(year) = year {
            figures.history[Measure::Population].insert(year, grades.values().sum());
        }
    }
    figures.population = figures.grades.values().sum();
    if !strangers.is_empty() {
        log.unconfirmed(format!(
            "the file's pupils in {} are left out, as the scenario has no such stage",
            some_of(&strangers)
        ));
    }
    Ok(())
}

/// The value in the stage of that name.
fn namesakes(fresh: &Scenario, name: &str, key: Key) -> Option<Value> {
    let index = fresh.stage_names().iter().position(|own| *own == name)?;
    fresh.get(key.of_stage(index)).cloned()
}

/// The old stages with the new counts. Without grades in the file the projected mix is kept, and a
/// stage that it does not count has what was projected.
pub(super) fn merged(
    mut scenario: Scenario,
    old: &Forecast,
    (fresh, figures): (&Scenario, &Figures),
    log: &mut Log,
) -> Scenario {
    let projected = old
        .trajectory(Case::Expected)
        .stages_in(fresh.start_year())
        .unwrap_or_default();
    let scale = figures.population / projected.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    let rounded = |count: f64| Value::from(format::rounded(count, KEPT_DIGITS));
    scenario.set(Key::Population.top(), None);
    for (index, (name, count)) in old.stage_names().into_iter().zip(projected).enumerate() {
        let count = if figures.grades.is_empty() {
            (count * scale).into()
        } else if is_in_file(name, figures) {
            namesakes(fresh, name, Key::StagePopulation).unwrap_or(0.0.into())
        } else {
            log.assumed(format!(
                "the file does not count `{name}`, which has the {} that were projected",
                format::whole(*count)
            ));
            rounded(*count)
        };
        scenario.set(Key::StagePopulation.of_stage(index), Some(count));
    }
    let (mut prints, description) = (Prints::of(&scenario), Key::Description.top());
    if prints.is_fitted(description, scenario.get(description)) {
        scenario.set(description, fresh.get(description).cloned());
        prints.record(description, fresh.get(description));
    }
    if figures.past_grades.is_empty() {
        log.kept("the stages' rates, as the new file has grades for one year at most");
    } else {
        let counted: Vec<(usize, &str)> = old
            .stage_names()
            .into_iter()
            .enumerate()
            .filter(|(_, name)| is_in_file(name, figures))
            .collect();
        refit_rates(&mut scenario, &counted, fresh, (&mut prints, log));
    }
    prints.written_into(scenario)
}

/// Of the stages that the file has `counted`. A rate that the user has changed in any is kept in all.
fn refit_rates(
    scenario: &mut Scenario,
    counted: &[(usize, &str)],
    fresh: &Scenario,
    (prints, log): (&mut Prints, &mut Log),
) {
    for key in [Key::Advance, Key::StageArrivals] {
        let rates = |scenario: &Scenario| {
            of_stages(
                counted
                    .iter()
                    .map(|(index, _)| &scenario.list(List::Stages)[*index]),
                key,
            )
        };
        if prints.is_fitted(key.of_stage(0), rates(scenario).as_ref()) {
            for (index, name) in counted {
                scenario.set(key.of_stage(*index), namesakes(fresh, name, key));
            }
            prints.record(key.of_stage(0), rates(scenario).as_ref());
        } else {
            log.kept(format!("your own `{}` in every stage", key.name()));
        }
    }
}
