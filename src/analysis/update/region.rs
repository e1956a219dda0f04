//! Moves each of a region's areas on to newer figures.

use rayon::prelude::*;

use super::{Updated, update, verdict};
use crate::analysis::figures::{Figures, Measure};
use crate::analysis::{Forecast, Log};
use crate::base::text::some_of;
use crate::base::{Error, Result};
use crate::scenario::{Case, Key, Scenario};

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
        .map(|(area, _)| {
            area.number(Key::Population.top())
                .unwrap_or_else(|| area.stage_sum())
        })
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
