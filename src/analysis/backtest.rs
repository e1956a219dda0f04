//! Fits each area on its earlier years, as import would, and judges the projection by its last.

use rayon::prelude::*;

use super::compose::{self, Wishes};
use super::figures::Figures;
use super::{Forecast, Log};
use crate::base::text::some_of;
use crate::base::{Error, Progress, Result, format};
use crate::engine::simulate::{Control, Request};
use crate::places::Place;
use crate::scenario::{Case, Key};

/// Enough to place an 80% bound to within about 4% of the band's half-width.
const RUNS: u32 = 1000;

#[derive(Debug, serde::Serialize)]
pub struct Outcome {
    pub area: String,
    pub start: f64,
    pub actual: f64,
    pub projected: f64,
    pub lower_80: f64,
    pub upper_80: f64,
    /// Above zero where the projection was too high.
    pub error_percent: f64,
    pub baseline_error_percent: f64,
}

impl Outcome {
    pub fn is_covered(&self) -> bool {
        (self.lower_80..=self.upper_80).contains(&self.actual)
    }
}

/// Errors are absolute. The baseline is no change since `from`.
#[derive(Debug, serde::Serialize)]
pub struct Backtest {
    pub format: i64,
    pub from: i32,
    pub to: i32,
    pub areas: usize,
    pub mean_error_percent: f64,
    pub median_error_percent: f64,
    pub coverage_80_percent: f64,
    pub baseline_mean_error_percent: f64,
    pub baseline_median_error_percent: f64,
    pub results: Vec<Outcome>,
}

/// One area's past: what was known in the launch year, and what came of it.
pub struct Trial {
    /// `None` where there is no population for the launch year, or none for a later one.
    pub known: Option<Figures>,
    pub last_year: i32,
    pub actual: f64,
}

/// An area's name, and its past or why that could not be read.
pub type Entrant = (String, Result<Trial>);

fn judge(name: &str, trial: &Trial, known: &Figures, wishes: Wishes) -> Result<Option<Outcome>> {
    let scenario = compose::build(std::slice::from_ref(known), wishes, &mut Log::default())?;
    let years = f64::from(trial.last_year - wishes.this_year);
    let forecast = Forecast::new(scenario.with(Key::Years.top(), years.into()))?;
    let odds = forecast.simulation().run(
        Request {
            runs: RUNS,
            seed: 1,
        },
        1,
        &Control::default(),
    );
    let projected = forecast.trajectory(Case::Expected).last().population;
    let error_percent = |guess: f64| 100.0 * (guess / trial.actual - 1.0);
    Ok(odds
        .and_then(|mut odds| odds.bands.pop())
        .map(|band| Outcome {
            area: name.to_owned(),
            start: known.population,
            actual: trial.actual,
            projected,
            lower_80: band.lower_80,
            upper_80: band.upper_80,
            error_percent: error_percent(projected),
            baseline_error_percent: error_percent(known.population),
        }))
}

fn mean_and_median(results: &[Outcome], error: fn(&Outcome) -> f64) -> (f64, f64) {
    let mut sizes: Vec<f64> = results.iter().map(|outcome| error(outcome).abs()).collect();
    sizes.sort_by(f64::total_cmp);
    let n = sizes.len();
    (
        sizes.iter().sum::<f64>() / n as f64,
        f64::midpoint(sizes[(n - 1) / 2], sizes[n / 2]),
    )
}

impl Backtest {
    /// `results` must not be empty.
    fn of(from: i32, to: i32, results: Vec<Outcome>) -> Self {
        let (mean_error_percent, median_error_percent) =
            mean_and_median(&results, |outcome| outcome.error_percent);
        let (baseline_mean_error_percent, baseline_median_error_percent) =
            mean_and_median(&results, |outcome| outcome.baseline_error_percent);
        let covered = results
            .iter()
            .filter(|outcome| outcome.is_covered())
            .count();
        Self {
            format: crate::scenario::FORMAT,
            from,
            to,
            areas: results.len(),
            mean_error_percent,
            median_error_percent,
            coverage_80_percent: 100.0 * covered as f64 / results.len() as f64,
            baseline_mean_error_percent,
            baseline_median_error_percent,
            results,
        }
    }
}

/// The areas that gave no outcome.
#[derive(Default)]
struct LeftOut<'a> {
    lacking: Vec<&'a str>,
    failed: Vec<&'a str>,
    first_error: Option<Error>,
}

impl LeftOut<'_> {
    fn report(&self, from: i32, to: i32, log: &mut Log) {
        if !self.lacking.is_empty() {
            let (count, names) = (
                format::count(self.lacking.len(), "area"),
                some_of(&self.lacking),
            );
            log.skipped(format!(
                "{count} without figures for both {from} and {to}: {names}"
            ));
        }
        if let Some(error) = &self.first_error {
            let (count, names) = (
                format::count(self.failed.len(), "area"),
                some_of(&self.failed),
            );
            log.skipped(format!(
                "{count} that could not be read: {names}. The first: {}",
                error.line()
            ));
        }
    }

    /// Why there is no result at all.
    fn refusal(self, from: i32, to: Option<i32>) -> Error {
        let help = match to {
            Some(to) => format!("give --from a year in the file before its last, {to}"),
            None => "it takes a history".to_owned(),
        };
        let none = Error::new(format!(
            "no area has a population for {from} and for a later year"
        ));
        self.first_error
            .filter(|_| self.lacking.is_empty())
            .unwrap_or(none.help(help))
    }
}

/// Judges the areas that reach the latest year that any does.
pub fn backtest(
    entrants: &[Entrant],
    from: i32,
    place: Option<&'static Place>,
    progress: &Progress,
    log: &mut Log,
) -> Result<Backtest> {
    let wishes = Wishes {
        name: None,
        place,
        this_year: from,
    };
    let to = entrants
        .iter()
        .filter_map(|(_, trial)| Some(trial.as_ref().ok()?.last_year))
        .max();
    progress.start(entrants.len());
    let outcome = |(name, trial): &Entrant| {
        progress.add(1);
        let trial = trial.as_ref().map_err(Error::clone)?;
        match &trial.known {
            Some(known) if Some(trial.last_year) == to => judge(name, trial, known, wishes),
            _ => Ok(None),
        }
    };
    let outcomes: Vec<_> = entrants.par_iter().map(outcome).collect();

    let (mut results, mut left_out) = (Vec::new(), LeftOut::default());
    for ((name, _), outcome) in entrants.iter().zip(outcomes) {
        match outcome {
            Ok(Some(outcome)) => results.push(outcome),
            Ok(None) => left_out.lacking.push(name),
            Err(error) => {
                left_out.failed.push(name);
                left_out.first_error.get_or_insert(error);
            }
        }
    }
    let Some(to) = to.filter(|_| !results.is_empty()) else {
        return Err(left_out.refusal(from, to));
    };
    left_out.report(from, to, log);
    Ok(Backtest::of(from, to, results))
}
