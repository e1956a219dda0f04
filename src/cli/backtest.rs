//! `popcast backtest`

use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;

use super::import::Reading;
use super::{AnswerFormat, Outcome, console};
use crate::base::format::{self, fixed, whole};
use crate::base::{Error, cores};
use crate::import::backtest::{Backtest, Progress, backtest};
use crate::report::text::aligned;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  popcast backtest co-est2019-alldata.csv --from 2014")]
pub struct Arguments {
    /// A history of one area or many
    file: PathBuf,
    /// The last year that the fit may see
    #[arg(long, value_name = "YEAR")]
    from: i32,
    #[command(flatten)]
    reading: Reading,
    /// What to print
    #[arg(long, short, default_value = "table", ignore_case = true)]
    format: AnswerFormat,
}

fn table(test: &Backtest) -> String {
    let heading = ["Area", &test.from.to_string(), &test.to.to_string(), "Projected", "Error", "No change", "In 80%"]
        .map(str::to_owned);
    let rows = test.results.iter().map(|area| {
        let errors =
            [area.error_percent, area.baseline_error_percent].map(|error| format::percent_change(Some(error), 1));
        let covered = if area.is_covered() { "yes" } else { "no" }.to_owned();
        [area.area.clone()]
            .into_iter()
            .chain([area.start, area.actual, area.projected].map(whole))
            .chain(errors)
            .chain([covered])
            .collect()
    });
    let row = |label: &str, errors: [f64; 2]| {
        [label.to_owned()].into_iter().chain(errors.map(|error| fixed(error, 2) + "%")).collect()
    };
    let overall = [
        vec![
            format!("{}, {} to {}", format::count(test.areas, "area"), test.from, test.to),
            "Projected".to_owned(),
            "No change".to_owned(),
        ],
        row("Mean absolute error", [test.mean_error_percent, test.baseline_mean_error_percent]),
        row("Median absolute error", [test.median_error_percent, test.baseline_median_error_percent]),
        vec!["Within the 80% band".to_owned(), fixed(test.coverage_80_percent, 1) + "%", String::new()],
    ];
    aligned(&std::iter::once(heading.into()).chain(rows).collect::<Vec<_>>()) + "\n" + &aligned(&overall)
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (options, progress) = (arguments.reading.options()?, Progress::default());
    let watch = || (progress.done.load(Relaxed), progress.total.load(Relaxed));
    let (test, log) = console::with_progress("area", watch, || {
        backtest(&arguments.file, arguments.from, &options, cores(), &progress)
    })?;
    log.lines().iter().for_each(|line| console::say(line));
    let text = match arguments.format {
        AnswerFormat::Table => table(&test),
        AnswerFormat::Json => serde_json::to_string(&test).map_err(|error| Error::new(error.to_string()))? + "\n",
    };
    console::print(text.as_bytes())
}
