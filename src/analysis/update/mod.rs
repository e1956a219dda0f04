//! Moves a scenario on to newer figures, keeping whatever its user has made their own.
mod fingerprints;
mod region;
mod stages;

pub use fingerprints::with_fingerprints;
use fingerprints::{fitted_slots, is_users};
pub use region::update_region;
use stages::merged_stages;

use super::compose::{self, Wishes};
use super::figures::{Figures, Measure};
use super::{Forecast, Log};
use crate::base::format::{self, whole};
use crate::base::{Error, Result};

use crate::scenario::{AgeTable, AgeTableKind, Case, Detail, Key, Scenario};

/// What is known rather than assumed, and so always moves on.
const FACTS: [Key; 5] = [
    Key::TrackRecord,
    Key::StartYear,
    Key::Population,
    Key::History,
    Key::Ages,
];
/// A new figure further than this factor from the old projection is probably of something else.
const MOST_CREDIBLE: f64 = 1.5;

pub struct Updated {
    pub scenario: Scenario,
    /// How the old projection did against the new figure.
    pub verdict: String,
    pub log: Log,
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
        only.ages = Some(AgeTable::of_single_ages(AgeTableKind::Ages, &scaled, 5)?);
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

/// Refuses figures that cannot be the same population later on, unless they are `accepted`.
fn verdict(old: &Forecast, year: i32, actual: f64, accepted: bool) -> Result<String> {
    let start = old.years().0;
    let [low, projected, high] = Case::ALL.map(|case| old.trajectory(case).population_in(year));
    let (Some(low), Some(projected), Some(high)) = (low, projected, high) else {
        let cause =
            format!("the file's latest figure is for {year}, and the scenario starts in {start}");
        return Err(Error::new(cause).help("give a newer file, or say its year with --year"));
    };
    let ratio = projected / actual;
    let (shown, actual_shown) = (whole(projected), whole(actual));
    if !accepted && projected != actual && !(1.0 / MOST_CREDIBLE..MOST_CREDIBLE).contains(&ratio) {
        let cause =
            format!("the file gives {actual_shown} for {year}, where the scenario has {shown}");
        return Err(
            Error::new(cause).help("check that it is the same area and unit; --accept takes it")
        );
    }
    if year == start {
        return Ok(format!(
            "The start stays in {year}, revised from {shown} to {actual_shown}."
        ));
    }
    let miss = format::fixed(100.0 * (ratio - 1.0).abs(), 1);
    let side = if ratio < 1.0 { "low" } else { "high" };
    let range = if (low.min(high)..=high.max(low)).contains(&actual) {
        "within"
    } else {
        "outside"
    };
    Ok(format!(
        "For {year} the old projection gave {shown}, and the new figure is {actual_shown}: \
         {miss}% too {side}, and {range} its range of {} to {}.",
        whole(low),
        whole(high)
    ))
}

fn merged(old: &Scenario, fresh: &Scenario, log: &mut Log) -> Scenario {
    let mut scenario = old.clone();
    for key in FACTS.into_iter().chain([Key::Fitted]) {
        scenario.set(key.top(), fresh.get(key.top()).cloned());
    }
    scenario.set(Key::Area.top(), None);
    // One new date teaches nothing of migration by age, so what was learned before stands.
    let has_moves = |scenario: &Scenario| scenario.get(Key::Arrivals.top()).is_some();
    if has_moves(old) && !has_moves(fresh) {
        scenario.set(Key::Fitted.top(), old.get(Key::Fitted.top()).cloned());
        log.kept(
            "the rates and the migration by age, as the new file has ages for one year at most",
        );
        return scenario;
    }
    for slot in fitted_slots() {
        match (is_users(old, slot), fresh.get(slot)) {
            (false, value) => scenario.set(slot, value.cloned()),
            (true, Some(value)) if slot.key != Key::Description && old.get(slot).is_some() => {
                let year = fresh.start_year();
                let fitted = slot
                    .key
                    .with_unit(&slot.key.show(value, (year, year + 30), false));
                log.kept(format!(
                    "your own `{}`, where the new figures give {fitted}",
                    slot.name()
                ));
            }
            (true, _) => {}
        }
    }
    scenario
}

/// `all` are the figures of one newer file or two.
pub fn update(
    old: &Scenario,
    mut all: Vec<Figures>,
    accepted: bool,
    mut log: Log,
) -> Result<Updated> {
    if old.model().detail() != Detail::Stages {
        all.iter_mut().for_each(|figures| figures.grades.clear());
    }
    all.sort_by_key(|figures| !figures.has_detail());
    let newest = all
        .first()
        .map(|figures| (figures.year.unwrap_or(old.this_year), figures.population));
    let (year, actual) = newest.ok_or_else(|| Error::new("there is no file to update from"))?;
    // Far enough to reach the new year, whatever the scenario's own horizon.
    let years = (year - old.start_year()).clamp(1, crate::scenario::fields::MAX_YEARS);
    let forecast = Forecast::new(old.with(Key::Years.top(), f64::from(years).into()))?;
    let verdict = verdict(&forecast, year, actual, accepted)?;
    carry_over(&forecast, &mut all, year, &mut log)?;
    let has_ages = all.iter().any(|figures| figures.ages.is_some());
    all.truncate(if has_ages { 2 } else { 1 });
    let place = forecast
        .inputs
        .lender
        .filter(|_| has_ages && old.get(Key::Place.top()).is_some());
    all.iter_mut().for_each(|figures| figures.country = None);
    let wishes = Wishes {
        name: None,
        place,
        this_year: old.this_year.max(year),
    };
    let fresh = with_fingerprints(compose::build(&all, wishes, &mut log)?);
    let scenario = match old.model().detail() == Detail::Stages {
        true => merged_stages((old, &forecast), &fresh, &all[0], &mut log)?,
        false => merged(old, &fresh, &mut log),
    };
    Forecast::new(scenario.clone())?;
    Ok(Updated {
        scenario,
        verdict,
        log,
    })
}
