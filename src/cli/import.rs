//! `popcast import`

use std::path::PathBuf;

use super::{Failure, Outcome, console};
use crate::base::{Error, Result, this_year};
use crate::import::{Options, Setting, import, is_data_file};

/// What settles an ambiguous file.
#[derive(clap::Args)]
pub struct Reading {
    /// Which area to read: a name or a code
    #[arg(long, value_name = "NAME")]
    area: Option<String>,
    /// The country whose rates by age to borrow [default: inferred, or the world]
    #[arg(long, value_name = "COUNTRY")]
    place: Option<String>,
    /// People for each unit in the file: 1, 1000 or 1000000
    #[arg(long, value_name = "N")]
    scale: Option<String>,
    /// The decimal mark: point or comma
    #[arg(long, value_name = "MARK")]
    decimal: Option<String>,
    /// The text encoding, such as windows-1250
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The heading of the population column
    #[arg(long, value_name = "HEADING")]
    column: Option<String>,
    /// The sheet of a workbook
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// Read only the rows where a column has this value; may be repeated
    #[arg(long = "where", value_name = "COLUMN=VALUE")]
    filters: Vec<String>,
}

impl Reading {
    pub fn options(&self) -> Result<Options> {
        let single = [
            (Setting::Area, &self.area),
            (Setting::Place, &self.place),
            (Setting::Scale, &self.scale),
            (Setting::Decimal, &self.decimal),
            (Setting::Encoding, &self.encoding),
            (Setting::Column, &self.column),
            (Setting::Sheet, &self.sheet),
        ];
        let given = single
            .into_iter()
            .filter_map(|(setting, value)| Some((setting, value.as_ref()?)));
        let mut options = Options::default();
        for (setting, value) in
            given.chain(self.filters.iter().map(|filter| (Setting::Where, filter)))
        {
            options.set(setting, value)?;
        }
        Ok(options)
    }
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  popcast import counties.csv --area \"Travis County, Texas\" --output travis.toml
  popcast import ages.csv history.csv --area \"Cache County\" --place USA")]
pub struct Arguments {
    /// A history, a population by age, or one of each
    #[arg(required = true, num_args = 1..=2, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    /// The year to start from [default: the file's latest]
    #[arg(long, value_parser = clap::value_parser!(i32).range(1700..=2200))]
    year: Option<i32>,
    /// Write the scenario here instead of printing it
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Outcome {
    if let Some(output) = arguments
        .output
        .as_ref()
        .filter(|output| is_data_file(output))
    {
        return Err(Failure::Usage(
            Error::new(format!("`{}` is a name for a data file", output.display()))
                .help("a scenario's name ends in .toml"),
        ));
    }
    super::run::check_output(arguments.output.as_ref(), &arguments.files)?;
    let options = Options {
        year: arguments.year,
        ..arguments.reading.options()?
    };
    let imported = console::with_progress(
        "",
        || (0, 0),
        || import(&arguments.files, &options, this_year()),
    )?;
    imported
        .log
        .lines()
        .iter()
        .for_each(|line| console::say(line));
    console::deliver(imported.text.as_bytes(), arguments.output.as_deref())
}
