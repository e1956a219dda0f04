//! `popcast backtest`

use super::import::{ReadingFlags, with_sources};
use super::{AnswerFormat, console};
use crate::analysis::Log;
use crate::analysis::backtest::{Backtest, Outcome, backtest};
use crate::base::format::{self, fixed, whole};
use crate::base::{Error, Progress};
use crate::import::{self, Options};
use crate::report::Cell;
use crate::report::grids::{Grid, headed, percent_change, row};
use crate::report::text::aligned;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  popcast backtest co-est2019-alldata.csv --from 2014")]
pub struct Arguments {
    /// A history of one area or many
    file: PathBuf,
    /// The last year that the fit may see
    #[arg(long, value_name = "YEAR")]
    from: i32,
    /// The year to judge by [default: the file's last]
    #[arg(long, value_name = "YEAR", value_parser = clap::value_parser!(i32).range(1700..=2200))]
    to: Option<i32>,

    /// What to print
    #[arg(long, short, default_value = "table", ignore_case = true)]
    format: AnswerFormat,
    #[command(flatten)]
    reading: ReadingFlags,
}

fn by_area(test: &Backtest) -> Grid {
    let [from, to] = [test.from, test.to].map(|year| year.to_string());
    let heading = row(
        "Area",
        [&from, &to, "Projected", "Error", "No change", "In 80%"],
    );
    let cells = |area: &Outcome| {
        let counts = [area.start, area.actual, area.projected];
        let errors = [area.error_percent, area.baseline_error_percent];
        let mut cells = row(
            area.area.as_str(),
            counts.map(|count| Cell::figure(count, whole)),
        );
        cells.extend(errors.map(|error| percent_change(Some(error), 1)));
        cells.push(if area.is_covered() { "yes" } else { "no" }.into());
        cells
    };
    headed(heading, test.results.iter().map(cells))
}

fn overall(test: &Backtest) -> Grid {
    let percent =
        |value: f64, decimals: usize| Cell::figure(value, |value| fixed(value, decimals) + "%");
    let errors = |label: &str, errors: [f64; 2]| row(label, errors.map(|error| percent(error, 2)));
    let title = format!(
        "{}, {} to {}",
        format::count(test.areas, "area"),
        test.from,
        test.to
    );
    vec![
        row(title, ["Projected", "No change"]),
        errors(
            "Mean absolute error",
            [test.mean_error_percent, test.baseline_mean_error_percent],
        ),
        errors(
            "Median absolute error",
            [
                test.median_error_percent,
                test.baseline_median_error_percent,
            ],
        ),
        row(
            "Within the 80% band",
            [percent(test.coverage_80_percent, 1), Cell::Empty],
        ),
    ]
}

fn by_part(test: &Backtest) -> Option<Grid> {
    let parts = test.parts.as_ref()?;
    let percent = |value: f64| Cell::figure(value, |value| fixed(value, 1) + "%");
    let structure = row(
        if parts.age_groups.is_empty() {
            "Grades"
        } else {
            "Structure"
        },
        [
            parts.structure_error_percent,
            parts.baseline_structure_error_percent,
        ]
        .map(percent)
        .into_iter()
        .chain([Cell::Empty]),
    );
    let groups = parts.age_groups.iter().map(|group| {
        row(
            format!("Ages {}", group.ages),
            [
                group.mean_error_percent,
                group.baseline_mean_error_percent,
                group.coverage_80_percent,
            ]
            .map(percent),
        )
    });
    Some(headed(
        row("Mean absolute error", ["Projected", "No change", "In 80%"]),
        std::iter::once(structure).chain(groups),
    ))
}

pub fn run(arguments: &Arguments) -> Result<(), super::Failure> {
    arguments.reading.check_one_area()?;
    let (Arguments { file, from, .. }, mut log) = (arguments, Log::default());
    let (options, progress) = (
        Options::of(arguments.reading.corrections(arguments.to)?),
        Progress::default(),
    );
    let entrants = with_sources(std::slice::from_ref(file), &options, |sources| {
        import::entrants(&sources[0], &options, *from, &mut log)
    })?;
    let judge = || backtest(&entrants, *from, options.place, &progress, &mut log);
    let test = console::with_progress(|| console::counting("area", progress.get()), judge);
    let test = test.map_err(|error| error.in_file(&file.display().to_string()))?;
    log.lines().iter().for_each(|line| console::say(line));
    let text = match arguments.format {
        AnswerFormat::Table => {
            let grids = [by_area(&test), overall(&test)]
                .into_iter()
                .chain(by_part(&test));
            grids
                .map(|grid| aligned(&grid))
                .collect::<Vec<_>>()
                .join("\n")
        }
        AnswerFormat::Json => {
            serde_json::to_string(&test).map_err(|error| Error::new(error.to_string()))? + "\n"
        }
    };
    console::print(text.as_bytes())
}
