//! Moves a scenario's stages on to newer counts.

use super::fingerprints::{fingerprint, is_users, stage_fingerprint};
use crate::analysis::figures::Figures;
use crate::analysis::{Forecast, Log};
use crate::base::{Error, Result};
use crate::scenario::{Case, Key, Scenario, Value};

/// The old stages with the new counts; without grades in the file, the projected mix is kept.
pub(super) fn merged_stages(
    (before, old): (&Scenario, &Forecast),
    fresh: &Scenario,
    figures: &Figures,
    log: &mut Log,
) -> Result<Scenario> {
    let mut scenario = before.clone();
    let (names, fresh_names) = (before.stage_names(), fresh.stage_names());
    if let Some(new) = fresh_names.iter().find(|name| !names.contains(name)) {
        return Err(Error::new(format!(
            "the file has {new}, which is none of the scenario's stages"
        ))
        .help("add a stage of that name, or import the file afresh"));
    }
    for key in [
        Key::TrackRecord,
        Key::StartYear,
        Key::History,
        Key::Description,
    ] {
        let is_kept = key == Key::Description && is_users(before, key.top());
        scenario.set(
            key.top(),
            if is_kept { before } else { fresh }.get(key.top()).cloned(),
        );
    }
    scenario.set(Key::Population.top(), None);
    let projected = old
        .trajectory(Case::Expected)
        .stages_in(fresh.start_year())
        .unwrap_or_default();
    let scale = figures.population / projected.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    for (index, count) in projected.iter().enumerate() {
        let stand_in = if fresh.has_stages() {
            0.0
        } else {
            count * scale
        };
        scenario.set(
            Key::StagePopulation.of_stage(index),
            namesakes(fresh, names[index], Key::StagePopulation).or(Some(stand_in.into())),
        );
    }
    if figures.past_grades.is_empty() {
        log.kept("the stages' rates, as the new file has grades for one year at most");
        return Ok(scenario);
    }
    refit_rates(scenario, (before, fresh), log)
}

/// The value in the stage of that name.
fn namesakes(fresh: &Scenario, name: &str, key: Key) -> Option<Value> {
    let index = fresh.stage_names().iter().position(|own| *own == name)?;
    fresh.get(key.of_stage(index)).cloned()
}

/// A rate that the user has changed in any stage is kept in all.
fn refit_rates(
    mut scenario: Scenario,
    (before, fresh): (&Scenario, &Scenario),
    log: &mut Log,
) -> Result<Scenario> {
    let (recorded, mut prints) = (
        before.text(Key::Fitted.top()).unwrap_or_default(),
        Vec::new(),
    );
    for key in [Key::Advance, Key::StageArrivals] {
        if stage_fingerprint(before, key).is_some_and(|print| recorded.contains(&print)) {
            for (index, name) in before.stage_names().into_iter().enumerate() {
                scenario.set(key.of_stage(index), namesakes(fresh, name, key));
            }
            prints.extend(stage_fingerprint(&scenario, key));
        } else {
            log.kept(format!("your own `{}` in every stage", key.name()));
        }
    }
    let description = Key::Description.top();
    prints.extend(
        scenario
            .get(description)
            .filter(|_| !is_users(before, description))
            .map(|value| fingerprint(description, value)),
    );
    scenario.set(Key::Fitted.top(), Key::Fitted.parse(&prints.join(" "), 0)?);
    Ok(scenario)
}
