//! `popcast run`

use std::num::NonZero;
use std::path::{Path, PathBuf};

use super::scenario::Changes;
use super::{Failure, Outcome, console};
use crate::analysis::{Forecast, age_groups, sensitivity};
use crate::base::{Error, files, replace};
use crate::engine::AgeRange;
use crate::engine::simulate::{Control, MAX_RUNS, Odds, Request};
use crate::report::{Format, Report, USUAL_RUNS};
use crate::scenario::{Detail, Key};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Printed {
    Table,
    Csv,
    Json,
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  popcast run my-town.toml --set net_migration=-100
  popcast run young-town old-town --format csv
  popcast run japan --runs 10000 --format json
  popcast run my-town.toml --output report.html")]
pub struct Arguments {
    /// Files, presets or countries; - reads standard input
    #[arg(required = true, value_name = "SCENARIO")]
    scenarios: Vec<PathBuf>,
    #[command(flatten)]
    changes: Changes,
    /// Take the scenarios as the areas of one region
    #[arg(long)]
    together: bool,
    /// What to print [default: table]
    #[arg(long, short, ignore_case = true)]
    format: Option<Printed>,
    /// Write a file instead, by its extension: .html, .xlsx, .csv, .json, .svg or .txt
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Give the result by single age and sex
    #[arg(long)]
    by_age: bool,
    /// The same in groups: a width such as 5, or a list such as 0-4,5-11,65+
    #[arg(long, value_name = "GROUPS")]
    age_groups: Option<String>,
    /// Simulate this many futures, for bands and odds (up to 1,000,000)
    #[arg(long, value_name = "N", value_parser = runs)]
    runs: Option<u32>,
    /// The same seed gives the same futures
    #[arg(long, value_name = "N", default_value_t = USUAL_RUNS.seed)]
    seed: u64,
    /// Threads for the simulation; the result is the same on any number [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZero<usize>>,
}

pub(super) fn runs(typed: &str) -> Result<u32, &'static str> {
    let number = Key::Population
        .numeric()
        .and_then(|count| count.parse(typed).ok());
    let runs =
        number.filter(|runs| runs.fract() == 0.0 && (1.0..=f64::from(MAX_RUNS)).contains(runs));
    runs.map(|runs| runs as u32)
        .ok_or("use a whole number from 1 to 1,000,000")
}

impl Arguments {
    fn age_groups(&self) -> Result<Option<Vec<AgeRange>>, Error> {
        let typed = self.age_groups.as_deref().or(self.by_age.then_some("1"));
        typed.map(age_groups::parse).transpose()
    }

    fn simulate(
        &self,
        forecast: &Forecast,
        format: Format,
        groups: Option<&[AgeRange]>,
    ) -> Option<Odds> {
        let runs = self
            .runs
            .or(format.always_has_bands().then_some(USUAL_RUNS.runs))?;
        let (request, control) = (
            Request {
                runs,
                seed: self.seed,
            },
            Control::default(),
        );
        let threads = self.threads.map_or_else(crate::base::cores, NonZero::get);
        let progress = || console::counting("run", (control.runs_done() as usize, runs as usize));
        console::with_progress(progress, || {
            forecast
                .simulation(format.banded_groups(groups))
                .run(request, threads, &control)
        })
    }
    fn format(&self) -> Result<Format, Error> {
        let asked = self.format.map(|format| match format {
            Printed::Table => Format::Text,
            Printed::Csv => Format::Csv,
            Printed::Json => Format::Json,
        });
        let is_unnamed = |path: &Path| {
            path == Path::new("-") || (path.extension().is_none() && replace::is_stream(path))
        };
        let named = self
            .output
            .as_deref()
            .filter(|path| !is_unnamed(path))
            .map(Format::of);
        let format = match (asked, named) {
            (Some(asked), Some(Ok(named))) if asked != named => {
                return Err(
                    Error::new("--format and the extension of --output disagree")
                        .help("leave --format out"),
                );
            }
            (Some(asked), _) => asked,
            (None, named) => named.unwrap_or(Ok(Format::Text))?,
        };
        if self.scenarios.len() > 1 && !self.together && !format.holds_several() {
            return Err(Error::new("that kind of file holds one scenario")
                .help("run them one at a time, or write .csv or .json"));
        }
        Ok(format)
    }
}

pub(super) fn check_output(output: Option<&PathBuf>, inputs: &[PathBuf]) -> Outcome {
    output.map_or(Ok(()), |output| {
        files::refuse_input(output, inputs).map_err(Failure::Usage)
    })
}

pub fn run(arguments: &Arguments) -> Outcome {
    let format = arguments.format().map_err(Failure::Usage)?;
    check_output(arguments.output.as_ref(), &arguments.scenarios)?;
    let (groups, mut forecasts) = (arguments.age_groups().map_err(Failure::Usage)?, Vec::new());
    for name in arguments
        .scenarios
        .chunks(if arguments.together { usize::MAX } else { 1 })
    {
        let (document, forecast) = arguments.changes.open_and_tell(name)?;
        check_output(
            arguments.output.as_ref(),
            &document.source.inputs(&document.scenario),
        )?;
        if groups.is_some() && forecast.detail() != Detail::Ages {
            let cause = format!(
                "{} has no ages, as it uses the {} model",
                forecast.name(),
                forecast.inputs.model.name()
            );
            return Err(Error::new(cause)
                .help("add --set model=cohort --set place=COUNTRY")
                .into());
        }
        format.check_size(&forecast, groups.as_ref().map_or(0, Vec::len))?;
        forecasts.push(forecast);
    }
    let odds: Vec<_> = forecasts
        .iter()
        .map(|forecast| arguments.simulate(forecast, format, groups.as_deref()))
        .collect();
    let rank = |forecast| {
        if format.shows_levers() {
            sensitivity::rank(forecast)
        } else {
            Vec::new()
        }
    };
    let levers: Vec<_> = forecasts.iter().map(rank).collect();
    let report = |at: usize| Report {
        forecast: &forecasts[at],
        odds: odds[at].as_ref(),
        levers: &levers[at],
        age_groups: groups.as_deref(),
        pin: None,
    };
    let reports: Vec<Report> = (0..forecasts.len()).map(report).collect();
    console::deliver(&format.render(&reports)?, arguments.output.as_deref())
}
