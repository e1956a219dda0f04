//! Moves one area on: to its new figures, or else to what was projected.

use std::collections::BTreeMap;

use super::fingerprints::{Prints, fitted_slots};
use super::stages;
use crate::analysis::compose::{self, Wishes};
use crate::analysis::figures::{Figures, Measure};
use crate::analysis::{Forecast, Log};
use crate::base::{Result, format};
use crate::engine::{AgeSex, TimePath};
use crate::scenario::{AgeTable, AgeTableKind, Case, Detail, Key, Scenario, Slot, Value};

/// What is known rather than assumed, and so always moves on.
const FACTS: [Key; 3] = [Key::Population, Key::History, Key::Ages];
/// For a projected count that becomes the start.
const KEPT_DIGITS: usize = 9;
const AGE_DIGITS: usize = 5;

pub(super) fn projected_count(count: f64) -> Value {
    format::rounded(count, KEPT_DIGITS).into()
}

fn table_of(ages: &AgeSex) -> Result<AgeTable> {
    AgeTable::of_single_ages(AgeTableKind::Ages, ages, AGE_DIGITS)
}

/// Keeps the scenario's model, and adds what it knew to what the new file says.
fn carry_over(old: &Forecast, all: &mut [Figures], year: i32, log: &mut Log) -> Result<()> {
    let (scenario, expected) = (old.scenario(), old.trajectory(Case::Expected));
    if scenario.get(Key::Ages.top()).is_none() {
        all.iter_mut().for_each(|figures| figures.ages = None);
    } else if let ([only], Some(ages)) = (&mut *all, expected.ages_in(year))
        && only.ages.is_none()
        && ages.total() > 0.0
    {
        let scaled = ages.map(|people| people * only.population / ages.total());
        only.ages = Some(table_of(&scaled)?);
        log.assumed(
            "the new file has no ages, so they are the old projection's, scaled to the new total",
        );
    }
    let Some(figures) = all.iter_mut().min_by_key(|figures| figures.ages.is_some()) else {
        return Ok(());
    };
    let (history, start) = (&mut figures.history, expected.first());
    let known = scenario
        .path(Key::History.top())
        .map_or(&[][..], |path| path.points());
    for (year, count) in known.iter().chain([&(start.year, start.population)]) {
        history[Measure::Population].entry(*year).or_insert(*count);
    }
    let has_vitals =
        !history[Measure::Births].is_empty() || !history[Measure::BirthRate].is_empty();
    let was_calibrated = scenario.get(Key::Fertility.top()).is_some()
        || scenario.get(Key::BirthRate.top()) != scenario.get(Key::DeathRate.top());
    if let Some(flows) = start
        .flows
        .filter(|_| !has_vitals && was_calibrated && start.population > 0.0)
    {
        history[Measure::BirthRate].insert(year - 1, 1000.0 * flows.births / start.population);
        history[Measure::DeathRate].insert(year - 1, 1000.0 * flows.deaths / start.population);
        log.assumed("the new file has no births or deaths, so their rates stay as they were");
    }
    Ok(())
}

/// The scenario's history, with its start if that is now past.
fn history_until(old: &Forecast, year: i32) -> Option<Value> {
    let known = old
        .scenario()
        .path(Key::History.top())
        .map_or(&[][..], |path| path.points());
    let start = old.trajectory(Case::Expected).first();
    let mut points: BTreeMap<i32, f64> = known.iter().copied().collect();
    if start.year < year {
        points.entry(start.year).or_insert(start.population);
    }
    (!points.is_empty()).then(|| Value::Number(TimePath::Points(points.into_iter().collect())))
}

/// With nothing new to learn from, only the start moves.
pub(super) fn as_projected(before: &Scenario, old: &Forecast, year: i32) -> Result<Scenario> {
    let (mut scenario, expected) = (before.clone(), old.trajectory(Case::Expected));

    scenario.set(Key::History.top(), history_until(old, year));
    if let Some(counts) = expected.stages_in(year) {
        for (index, count) in counts.iter().enumerate() {
            scenario.set(
                Key::StagePopulation.of_stage(index),
                Some(projected_count(*count)),
            );
        }
        stages::keep_total(&mut scenario);
    } else {
        scenario.set(
            Key::Population.top(),
            expected.population_in(year).map(projected_count),
        );
    }
    if let Some(ages) = expected
        .ages_in(year)
        .filter(|_| before.get(Key::Ages.top()).is_some())
    {
        scenario.set(
            Key::Ages.top(),
            Some(Value::AgeTable(table_of(ages)?.into())),
        );
    }
    Ok(scenario)
}

fn say_kept(slot: Slot, old: &Scenario, fresh: &Scenario, log: &mut Log) {
    let Some(value) = fresh.get(slot).filter(|_| slot.key != Key::Description) else {
        return;
    };
    let (name, year) = (slot.name(), fresh.start_year());
    let fitted = slot
        .key
        .with_unit(&slot.key.show(value, (year, year + 30), false));
    match old.get(slot) {
        Some(_) => log.kept(format!(
            "your own `{name}`, where the new figures give {fitted}"
        )),
        None => log.kept(format!(
            "`{name}` left out, where the new figures give {fitted}"
        )),
    }
}

/// What was fitted is fitted again, and the rest is the user's.
fn with_fresh_rates(mut scenario: Scenario, fresh: &Scenario, log: &mut Log) -> Scenario {
    // One new date teaches nothing of migration by age, so what was learned before stands.
    let has_moves = |scenario: &Scenario| scenario.get(Key::Arrivals.top()).is_some();
    if has_moves(&scenario) && !has_moves(fresh) {
        log.kept(
            "the rates and the migration by age, as the new file has ages for one year at most",
        );
        return scenario;
    }
    let mut prints = Prints::of(&scenario);
    for slot in fitted_slots() {
        if prints.is_fitted(slot, scenario.get(slot)) {
            scenario.set(slot, fresh.get(slot).cloned());
            prints.record(slot, fresh.get(slot));
        } else {
            say_kept(slot, &scenario, fresh, log);
        }
    }
    prints.written_into(scenario)
}

/// `all` are the figures of one newer file or two, the more detailed first.
pub(super) fn refitted(
    before: &Scenario,
    old: &Forecast,
    mut all: Vec<Figures>,
    year: i32,
    log: &mut Log,
) -> Result<Scenario> {
    carry_over(old, &mut all, year, log)?;
    let has_ages = all.iter().any(|figures| figures.ages.is_some());
    let takes_births =
        !all[0].grades.is_empty() && all.iter().skip(1).all(|figures| !figures.has_detail());
    all.truncate(if has_ages || takes_births { 2 } else { 1 });
    all.iter_mut().for_each(|figures| figures.country = None);
    let place = old
        .inputs
        .lender
        .filter(|_| has_ages && before.get(Key::Place.top()).is_some());
    let wishes = Wishes {
        name: None,
        place,
        this_year: before.this_year.max(year),
    };
    let mut fitting = Log::default();
    let fresh = compose::imported(&all, wishes, &mut fitting)?;
    let mut scenario = before.clone();
    if before.get(Key::Fitted.top()).is_some() {
        log.append(fitting);
        scenario.set(
            Key::TrackRecord.top(),
            fresh.get(Key::TrackRecord.top()).cloned(),
        );
    } else {
        all.iter().for_each(|figures| log.read(figures.describe()));
        log.kept("all of its rates, as nothing records that any was fitted");
    }
    if old.detail() == Detail::Stages {
        // The totals of only some of its stages are no history of it.
        let history = if stages::are_all_in_file(old, &all[0]) {
            fresh.get(Key::History.top()).cloned()
        } else {
            history_until(old, year)
        };
        scenario.set(Key::History.top(), history);
        return Ok(stages::merged(scenario, old, (&fresh, &all[0]), log));
    }
    for key in FACTS {
        scenario.set(key.top(), fresh.get(key.top()).cloned());
    }
    scenario.set(Key::Area.top(), None);
    Ok(with_fresh_rates(scenario, &fresh, log))
}
