//! A region's forecast: its areas', and their sum.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use rayon::prelude::*;

use super::{Forecast, Future};
use crate::analysis::notes;
use crate::base::{Error, Result, text};
use crate::engine::{Need, Plan, TimePath, Trajectory};
use crate::scenario::{Case, Key, Resolved, Scenario, too_large};

/// What a region has besides its sum.
#[derive(Debug, Default)]
pub(super) struct Region {
    pub areas: Vec<Arc<Forecast>>,
    /// For each area, the place of each of its needs among the region's.
    pub places: Vec<Vec<usize>>,
    /// In the years that every area knows.
    pub past: Vec<(i32, f64)>,
    /// Where the areas would have ended without the control total, if there is one.
    pub uncontrolled: Option<f64>,
}

fn in_area(scenario: &Scenario, error: Error) -> Error {
    let name = text::excerpt(scenario.text(Key::Name.top()).unwrap_or_default());
    error.in_key(&format!("subarea {name}"))
}

/// Does the work for each subarea. Of several errors, the first area's is given.
pub(super) fn for_each_area<T: Send>(
    scenario: &Scenario,
    work: impl Fn(usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let areas = scenario.subareas().par_iter().enumerate();
    let results: Vec<Result<T>> = areas
        .map(|(index, own)| work(index).map_err(|error| in_area(own, error)))
        .collect();
    results.into_iter().collect()
}

/// An area is taken over from `before` if nothing that it rests on has changed.
fn areas(scenario: &Scenario, before: Option<&Forecast>) -> Result<Vec<Arc<Forecast>>> {
    let before = before.filter(|before| {
        before.region.uncontrolled.is_none() && before.scenario().shared() == scenario.shared()
    });
    for_each_area(scenario, |index| {
        let is_same = |before: &&Forecast| {
            before
                .scenario()
                .subareas()
                .get(index)
                .is_some_and(|own| Arc::ptr_eq(own, &scenario.subareas()[index]))
        };
        match before.filter(is_same) {
            Some(before) => Ok(before.areas()[index].clone()),
            None => Forecast::new(scenario.area(index)).map(Arc::new),
        }
    })
}

fn check_alike(areas: &[Arc<Forecast>]) -> Result<()> {
    let (first, mut names) = (&areas[0], HashSet::new());
    for area in areas {
        let [one, other] = [first, area].map(|area| text::excerpt(area.name()));
        let unlike = |theirs: String, own: String, help: &str| {
            Err(Error::new(format!("`{one}` {theirs}, but `{other}` {own}")).help(help))
        };
        let years = |area: &Forecast| format!("runs from {} to {}", area.years().0, area.years().1);
        let model = |area: &Forecast| format!("uses the {} model", area.inputs.model.name());
        if !names.insert(area.name()) {
            return Err(Error::new(format!("two subareas are called `{other}`"))
                .help("give each its own name"));
        } else if area.inputs.model != first.inputs.model {
            return unlike(
                model(first),
                model(area),
                "a region has one `model`: give it for all",
            );
        } else if area.stage_names() != first.stage_names() {
            let stages =
                |area: &Forecast| format!("has the stages {}", text::some_of(&area.stage_names()));
            return unlike(
                stages(first),
                stages(area),
                "give every area the same stages, with a population of 0 in those that it lacks",
            );
        } else if area.years() != first.years() {
            return unlike(
                years(first),
                years(area),
                "a region has one `start_year` and `years`: give them for all",
            );
        }
    }
    Ok(())
}

/// Moves every area by the same share of what it would have had. The outer cases get Expected's
/// adjustments, so that they still differ from it.
fn controlled(areas: &[Arc<Forecast>], control: &TimePath) -> Result<Vec<Arc<Forecast>>> {
    let (start, end) = areas[0].years();
    let population = |area: &Forecast, year: i32| {
        area.trajectory(Case::Expected).rows[(year - start) as usize].population
    };
    let sum = |year: i32| areas.iter().map(|area| population(area, year)).sum::<f64>();
    // It leads up to its first year from the start, and lets go after its last.
    let is_late = control
        .points()
        .first()
        .is_some_and(|(year, _)| *year > start);
    let led_up =
        is_late.then(|| TimePath::Points([&[(start, sum(start))], control.points()].concat()));
    let (control, last) = (
        led_up.as_ref().unwrap_or(control),
        control
            .points()
            .last()
            .map_or(end, |(year, _)| end.min(*year)),
    );
    let ratios: Vec<(i32, f64)> = (start + 1..=last)
        .map(|year| (year, control.at(year) / sum(year)))
        .collect();
    let adjusted = |area: &Arc<Forecast>| {
        let wanted: Vec<f64> = ratios
            .iter()
            .map(|(year, ratio)| ratio * population(area, *year))
            .collect();
        let adjustments = area.plan(Case::Expected).adjustments_to(&wanted);
        let [low, expected, high] = Case::ALL.map(|case| {
            Future::of(
                case,
                Plan {
                    adjustments: adjustments.clone(),
                    ..area.plan(case).clone()
                },
            )
        });
        Ok(Arc::new(Forecast::of(
            area.inputs.clone(),
            [low?, expected?, high?],
            Region::default(),
        )))
    };
    areas.par_iter().map(adjusted).collect()
}

/// Needs of one name are one need of the region. Returns each area's places among them, and their
/// count.
fn places(areas: &[Arc<Forecast>]) -> (Vec<Vec<usize>>, usize) {
    let mut known: Vec<(&str, usize)> = Vec::new();
    let mut places = vec![Vec::new(); areas.len()];
    for (area, places) in areas.iter().zip(&mut places) {
        for (index, need) in area.needs().iter().enumerate() {
            let key = (
                need.name.as_str(),
                area.needs()[..index]
                    .iter()
                    .filter(|other| other.name == need.name)
                    .count(),
            );
            places.push(
                known
                    .iter()
                    .position(|own| *own == key)
                    .unwrap_or(known.len()),
            );
            known.extend((places[index] == known.len()).then_some(key));
        }
    }
    (places, known.len())
}

/// The need with its areas' capacities summed, where all of them have one; and what they require.
fn summed_need(
    parts: &[(&Need, Option<&Vec<f64>>)],
    (start, end): (i32, i32),
) -> (Need, Option<Vec<f64>>) {
    let capacity = |year: i32| {
        parts
            .iter()
            .map(|(need, _)| Some(need.capacity.as_ref()?.at(year)))
            .sum::<Option<f64>>()
    };
    let capacity: Option<Vec<(i32, f64)>> = (start..=end)
        .map(|year| Some((year, capacity(year)?)))
        .collect();
    let required = |row: usize| {
        parts
            .iter()
            .map(|(_, required)| Some((*required)?[row]))
            .sum::<Option<f64>>()
    };
    let need = Need {
        capacity: capacity.map(TimePath::Points),
        ..parts[0].0.clone()
    };
    (need, (0..=(end - start) as usize).map(required).collect())
}

fn sum(region: &Region, needs: usize, inputs: &Resolved, case: Case) -> Result<Future> {
    let trajectories: Vec<&Trajectory> = region
        .areas
        .iter()
        .map(|area| area.trajectory(case))
        .collect();
    let trajectory =
        Trajectory::sum(&trajectories).map_err(|overflow| too_large(case, overflow))?;
    let mut parts = vec![Vec::new(); needs];
    for (area, places) in region.areas.iter().zip(&region.places) {
        let future = &area.futures[case as usize];
        for ((need, outlook), place) in future.plan.needs.iter().zip(&future.outlooks).zip(places) {
            parts[*place].push((need, outlook.as_ref().map(|outlook| &outlook.required)));
        }
    }
    let summed = parts
        .iter()
        .map(|parts| summed_need(parts, (inputs.start_year, inputs.end_year)));
    let judged = summed.map(|(need, required)| {
        let outlook = required.map(|required| need.judge(required, inputs.start_year));
        (need, outlook)
    });
    let (needs, outlooks) = judged.unzip();
    // Only its years, events and needs are the region's. It is never projected.
    let plan = Plan {
        events: inputs.events()?,
        needs,
        ..region.areas[0].plan(case).clone()
    };
    Ok(Future {
        plan,
        trajectory,
        outlooks,
    })
}

fn past(areas: &[Arc<Forecast>]) -> Vec<(i32, f64)> {
    let mut years: BTreeMap<i32, (usize, f64)> = BTreeMap::new();
    for (year, count) in areas.iter().flat_map(|area| area.past()) {
        let (known, sum) = years.entry(*year).or_default();
        (*known, *sum) = (*known + 1, *sum + count);
    }
    years
        .into_iter()
        .filter(|(_, (known, _))| *known == areas.len())
        .map(|(year, (_, sum))| (year, sum))
        .collect()
}

pub(super) fn forecast(scenario: Scenario, before: Option<&Forecast>) -> Result<Forecast> {
    let mut areas = areas(&scenario, before)?;
    check_alike(&areas)?;
    let total = |areas: &[Arc<Forecast>], of: fn(&Trajectory) -> f64| {
        areas
            .iter()
            .map(|area| of(area.trajectory(Case::Expected)))
            .sum::<f64>()
    };
    let control = scenario.path(Key::ControlTotal.top());
    let uncontrolled = control.map(|_| total(&areas, |trajectory| trajectory.last().population));
    if let Some(control) = control {
        areas = controlled(&areas, control)?;
    }
    let inputs = Resolved::of_region(
        scenario,
        &areas[0].inputs,
        total(&areas, |trajectory| trajectory.first().population),
    );
    let ((places, needs), past) = (places(&areas), past(&areas));
    let region = Region {
        areas,
        places,
        past,
        uncontrolled,
    };
    let [low, expected, high] = Case::ALL.map(|case| sum(&region, needs, &inputs, case));
    let mut forecast = Forecast {
        inputs: Arc::new(inputs),
        futures: [low?, expected?, high?],
        region,
        notes: Vec::new(),
    };
    forecast.notes = notes::about_region(&forecast, uncontrolled);
    Ok(forecast)
}
