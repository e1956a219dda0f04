//! The stage model's result: its tables, and its long run in words.

use super::Cell;
use super::grids::{Digits, Grid, headed, input, row};
use crate::analysis::Forecast;
use crate::base::format::{fixed, significant};
use crate::engine::{Elasticities, LongRun};
use crate::scenario::{Case, Key, List, Origin, Section, Slot};

pub const LONG_RUN_NOTE: &str = "The long run is where the last year's rates lead, without \
     arrivals or crowding. Under each rate is its elasticity: the percent by which one \
     percent more of it raises the growth factor.";

/// A growth factor this near to 1 is steady.
const STEADY: f64 = 5e-4;

/// The grid's columns, from the name on.
pub fn keys() -> &'static [Key] {
    Section::Item(List::Stages, 0).keys()
}

pub fn elasticity(of: Elasticities, key: Key) -> Option<f64> {
    match key {
        Key::Advance => Some(of.advance),
        Key::Stay => Some(of.stay),
        Key::Offspring => Some(of.offspring),
        _ => None,
    }
}

fn rate(forecast: &Forecast, slot: Slot, digits: Digits) -> Cell {
    if forecast.in_use(slot).origin() == Some(Origin::Default) {
        return Cell::Absent("-");
    }
    let sign = if slot.key.field().unit == "%" {
        "%"
    } else {
        ""
    };
    input(forecast, slot, digits, sign)
}

/// Each stage's inputs, and its count in `year`.
pub fn table(forecast: &Forecast, case: Case, year: i32, digits: Digits) -> Option<Grid> {
    let (trajectory, start) = (forecast.trajectory(case), forecast.years().0);
    let (first, later) = (trajectory.stages_in(start)?, trajectory.stages_in(year)?);
    let cells = |(index, name): (usize, &str)| {
        let mut cells = row(name, [digits.count(first[index])]);
        cells.extend(Key::STAGE_RATES.map(|key| rate(forecast, key.of_stage(index), digits)));
        cells.push(digits.count(later[index]));
        cells
    };
    let mut heading = row("Stage", [Cell::year(start)]);
    heading.extend(Key::STAGE_RATES.map(|key| key.field().label.into()));
    heading.push(Cell::year(year));
    Some(headed(
        heading,
        forecast.stage_names().into_iter().enumerate().map(cells),
    ))
}

/// Expected's stable shares and elasticities, where it has any.
pub fn long_run(forecast: &Forecast) -> Option<Grid> {
    let LongRun {
        growth_factor,
        shares,
        elasticities,
    } = forecast.long_run(Case::Expected);
    let (factor, elasticities) = (growth_factor?, elasticities?);
    let cells = |(index, name): (usize, &str)| {
        let share = shares.as_ref().map(|shares| 100.0 * shares[index]);
        let mut cells = row(name, [Cell::optional(share, |share| fixed(share, 2) + "%")]);
        let rates = Key::STAGE_RATES
            .iter()
            .filter_map(|key| elasticity(elasticities[index], *key));
        cells.extend(rates.map(|value| Cell::figure(value, |value| fixed(value, 3))));
        cells
    };
    let heading = row(
        format!("Long run: ×{} a year", fixed(factor, 3)),
        ["Share", "Advance", "Stay", "Offspring"],
    );
    Some(headed(
        heading,
        forecast.stage_names().into_iter().enumerate().map(cells),
    ))
}

fn strongest_rate(forecast: &Forecast, elasticities: &[Elasticities]) -> Option<String> {
    let rates = elasticities
        .iter()
        .zip(forecast.stage_names())
        .flat_map(|(own, name)| {
            Key::STAGE_RATES
                .into_iter()
                .filter_map(move |key| Some((elasticity(*own, key)?, key, name)))
        });
    let mut rates: Vec<_> = rates.collect();
    rates.sort_by(|a, b| b.0.total_cmp(&a.0));
    let ((most, key, name), next) = (*rates.first()?, rates.get(1)?.0);
    let what = match key {
        Key::Advance => format!("how many advance from {name}"),
        Key::Stay => format!("how many stay in {name}"),
        _ => format!("the offspring of {name}"),
    };
    Some(if most - next > 1e-9 {
        format!("What matters most is {what}.")
    } else {
        format!("No rate matters more than {what}.")
    })
}

/// Nothing where there is no long run.
pub(super) fn sentences(forecast: &Forecast, case: Case) -> Option<String> {
    let long_run = forecast.long_run(case);
    let factor = long_run.growth_factor?;
    let percent = significant(100.0 * (factor - 1.0).abs(), 2);
    let course = match factor - 1.0 {
        change if change >= STEADY => format!("add {percent}% a year"),
        change if change <= -STEADY => format!("lose {percent}% a year"),
        _ => "hold it steady".to_owned(),
    };
    let mix = if long_run.shares.is_some() {
        ""
    } else {
        ", with no stable mix"
    };
    let strongest = long_run
        .elasticities
        .and_then(|all| strongest_rate(forecast, &all));
    let words = format!(
        "In the long run its own rates {course}{mix}. {}",
        strongest.unwrap_or_default()
    );
    Some(words.trim_end().to_owned())
}
