//! Moves a scenario on to newer figures, keeping whatever its user has made their own.
//!
//! An import leaves a fingerprint of each value that it fitted. A value that still matches its
//! fingerprint is fitted again; any other is the user's.

use rayon::prelude::*;

use super::compose::{self, Wishes};
use super::figures::{Figures, Measure};
use super::{Forecast, Log};
use crate::base::format::{self, whole};
use crate::base::{Error, Result};

use crate::base::text::some_of;
use crate::scenario::{AgeTable, AgeTableKind, Case, Key, Scenario, Section, Slot, Value};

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

fn fitted_slots() -> impl Iterator<Item = Slot> {
    let assumptions = Case::Conservative.section().keys().iter().copied();
    let top = assumptions
        .chain([Key::Description, Key::DepartureRates, Key::Arrivals])
        .map(Key::top);
    top.chain([Key::ErrorBirths, Key::ErrorMigration].map(|key| key.of(Section::Uncertainty)))
}

/// `net_migration:1f3a9c02`. The hash is FNV-1a, which never changes.
fn fingerprint(slot: Slot, value: &Value) -> String {
    let figures = value
        .age_table()
        .into_iter()
        .flat_map(|table| &table.groups)
        .flat_map(|group| group.values);
    let spelled: String = std::iter::once(slot.key.typed(value))
        .chain(figures.map(|figure| figure.to_string()))
        .collect();
    let hash = spelled.bytes().fold(0x811c_9dc5_u32, |hash, byte| {
        (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193)
    });
    format!("{}:{hash:08x}", slot.name())
}

/// The scenario, with every value that a fit can give marked as fitted.
pub fn with_fingerprints(mut scenario: Scenario) -> Scenario {
    let prints = fitted_slots().filter_map(|slot| Some(fingerprint(slot, scenario.get(slot)?)));
    let prints = prints.collect::<Vec<_>>().join(" ");
    scenario.set(Key::Fitted.top(), Some(prints.as_str().into()));
    scenario
}

/// Whether the user has set, changed or removed the value since it was fitted.
fn is_users(scenario: &Scenario, slot: Slot) -> bool {
    let mut prints = scenario
        .text(Key::Fitted.top())
        .unwrap_or_default()
        .split(' ');
    let recorded = prints.find(|print| {
        print
            .split_once(':')
            .is_some_and(|(name, _)| name == slot.name())
    });
    recorded.map(str::to_owned) != scenario.get(slot).map(|value| fingerprint(slot, value))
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

/// The area with its figures for `year`, or else with what was projected; and whether it had none.
fn area_moved_on(
    area: &Forecast,
    old: &Scenario,
    mut figures: Vec<Figures>,
    year: i32,
) -> Result<(Scenario, bool)> {
    figures.retain(|figures| figures.year == Some(year));
    let is_missing = figures.is_empty();
    if is_missing {
        let projected = area.trajectory(Case::Expected).population_in(year);
        let mut stand_in = Figures {
            year: Some(year),
            population: projected.unwrap_or_default(),
            ..Figures::default()
        };
        stand_in.history[Measure::Population].insert(year, stand_in.population);
        figures.push(stand_in);
    }
    let mut scenario = update(old, figures, true, Log::default())?.scenario;
    scenario.set(
        Key::Description.top(),
        old.get(Key::Description.top()).cloned(),
    );
    Ok((scenario, is_missing))
}

/// The figures of one newer file or two for each subarea. One that has none is moved on as
/// projected.
pub fn update_region(
    old: &Scenario,
    all: Vec<Vec<Figures>>,
    accepted: bool,
    mut log: Log,
) -> Result<Updated> {
    let newest = all
        .iter()
        .flatten()
        .filter_map(|figures| figures.year)
        .max();
    let year = newest.ok_or_else(|| {
        Error::new("the file has none of the region's areas, or names no year")
            .help("check the file, or give --year")
    })?;
    let years = (year - old.area(0).start_year()).clamp(1, crate::scenario::fields::MAX_YEARS);
    let forecast = Forecast::new(old.over_years(f64::from(years)))?;
    let moved_on = |(index, figures): (usize, Vec<Figures>)| {
        area_moved_on(&forecast.areas()[index], &old.area(index), figures, year)
    };
    let areas: Vec<(Scenario, bool)> = all
        .into_par_iter()
        .enumerate()
        .map(moved_on)
        .collect::<Result<_>>()?;
    let actual = areas
        .iter()
        .filter_map(|(area, _)| area.number(Key::Population.top()))
        .sum();
    let verdict = verdict(&forecast, year, actual, accepted)?;
    let missing: Vec<&str> = areas
        .iter()
        .filter(|(_, is_missing)| *is_missing)
        .filter_map(|(area, _)| area.text(Key::Name.top()))
        .collect();
    if !missing.is_empty() {
        log.assumed(format!(
            "the file has no figure of {year} for {}, so the old projection's is taken",
            some_of(&missing)
        ));
    }
    let region = old.with(Key::StartYear.top(), f64::from(year).into());
    let scenario = areas
        .iter()
        .enumerate()
        .try_fold(region, |region, (index, (area, _))| {
            region.with_area(index, area)
        })?;
    Ok(Updated {
        scenario,
        verdict,
        log,
    })
}

/// `all` are the figures of one newer file or two.
pub fn update(
    old: &Scenario,
    mut all: Vec<Figures>,
    accepted: bool,
    mut log: Log,
) -> Result<Updated> {
    all.sort_by_key(|figures| figures.ages.is_none());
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
    let scenario = merged(old, &fresh, &mut log);
    Forecast::new(scenario.clone())?;
    Ok(Updated {
        scenario,
        verdict,
        log,
    })
}
