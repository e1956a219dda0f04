//! Fits each area on its earlier years, as import would, and judges the projection by its last.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::figures::Figures;
use super::labels::Measure;
use super::layout::{Area, Dataset};
use super::{Log, Options, Stop, compose, some_of};
use crate::base::{Error, format};
use crate::engine::simulate::{Control, Request};
use crate::scenario::{Case, Forecast, Key};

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

#[derive(Default)]
pub struct Progress {
    pub done: AtomicUsize,
    pub total: AtomicUsize,
}

/// The area's last year, and its outcome there.
fn judge(dataset: &Dataset, area: &Area, options: &Options, from: i32) -> Result<(i32, Option<Outcome>), Stop> {
    let mut log = Log::default();
    let whole = Figures::gather(dataset, area, options, &mut log)?;
    let (to, actual) = (whole.year.unwrap_or(from), whole.population);
    if to <= from || actual <= 0.0 || !whole.history[Measure::Population].contains_key(&from) {
        return Ok((to, None));
    }
    let known = Figures::gather(dataset, area, &Options { year: Some(from), ..options.clone() }, &mut log)?;
    let start = known.population;
    let scenario = compose::build(vec![known], options, from, &mut log)?;
    let forecast = Forecast::new(scenario.with(Key::Years.top(), f64::from(to - from).into()))?;
    let odds = forecast.simulation().run(Request { runs: RUNS, seed: 1 }, 1, &Control::default());
    let projected = forecast.trajectory(Case::Expected).last().population;
    let outcome = odds.and_then(|mut odds| odds.bands.pop()).map(|band| Outcome {
        area: if area.name.is_empty() { dataset.stem.clone() } else { area.name.clone() },
        start,
        actual,
        projected,
        lower_80: band.lower_80,
        upper_80: band.upper_80,
        error_percent: 100.0 * (projected / actual - 1.0),
        baseline_error_percent: 100.0 * (start / actual - 1.0),
    });
    Ok((to, outcome))
}

fn mean_and_median(results: &[Outcome], error: fn(&Outcome) -> f64) -> (f64, f64) {
    let mut sizes: Vec<f64> = results.iter().map(|outcome| error(outcome).abs()).collect();
    sizes.sort_by(f64::total_cmp);
    let n = sizes.len();
    (sizes.iter().sum::<f64>() / n as f64, f64::midpoint(sizes[(n - 1) / 2], sizes[n / 2]))
}

pub fn backtest(
    path: &Path,
    from: i32,
    options: &Options,
    threads: usize,
    progress: &Progress,
) -> Result<(Backtest, Log), Stop> {
    let mut log = Log::default();
    let dataset = super::open(path, options, &mut log)?;
    let areas = match &options.area {
        Some(name) => vec![dataset.choose(Some(name), &mut log)?],
        None => dataset.smallest_areas(),
    };
    if options.area.is_none() && areas.len() < dataset.areas.len() {
        log.skipped(format!(
            "{}, which would count people twice",
            format::count(dataset.areas.len() - areas.len(), "total")
        ));
    }
    progress.total.store(areas.len(), Relaxed);
    let judged: Vec<_> = std::thread::scope(|scope| {
        let work = |areas: &[&Area]| -> Vec<_> {
            let judged = areas.iter().map(|area| judge(&dataset, area, options, from));
            judged.inspect(|_| _ = progress.done.fetch_add(1, Relaxed)).collect()
        };
        let workers: Vec<_> =
            areas.chunks(areas.len().div_ceil(threads).max(1)).map(|areas| scope.spawn(move || work(areas))).collect();
        workers
            .into_iter()
            .flat_map(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    });

    let to = judged.iter().flatten().map(|(to, _)| *to).max();
    let (mut results, mut lacking, mut failed, mut first_stop) = (Vec::new(), Vec::new(), Vec::new(), None);
    for (area, judged) in areas.iter().zip(judged) {
        match judged {
            Ok((year, Some(outcome))) if Some(year) == to => results.push(outcome),
            Ok(_) => lacking.push(&area.name),
            Err(Stop::Ask(question)) if question.setting != super::Setting::Where || to.is_none() => {
                return Err(Stop::Ask(question));
            }
            Err(stop) => {
                failed.push(&area.name);
                first_stop.get_or_insert(stop);
            }
        }
    }
    let Some(to) = to.filter(|_| !results.is_empty()) else {
        let help = to.map_or("it takes a history".to_owned(), |to| {
            format!("give --from a year in the file before its last, {to}")
        });
        let none =
            || dataset.fail(Error::new(format!("no area has a population for {from} and for a later year")).help(help));
        return Err(first_stop.filter(|_| lacking.is_empty()).unwrap_or_else(none));
    };
    if !lacking.is_empty() {
        log.skipped(format!(
            "{} without figures for both {from} and {to}: {}",
            format::count(lacking.len(), "area"),
            some_of(&lacking)
        ));
    }
    if let Some(stop) = first_stop {
        log.skipped(format!(
            "{} that could not be read: {}. The first: {}",
            format::count(failed.len(), "area"),
            some_of(&failed),
            Error::from(stop).line()
        ));
    }
    let (mean_error_percent, median_error_percent) = mean_and_median(&results, |outcome| outcome.error_percent);
    let (baseline_mean_error_percent, baseline_median_error_percent) =
        mean_and_median(&results, |outcome| outcome.baseline_error_percent);
    let covered = results.iter().filter(|outcome| outcome.is_covered()).count();
    let backtest = Backtest {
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
    };
    Ok((backtest, log))
}
