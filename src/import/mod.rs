//! Data in: from the file that an office publishes to a scenario. docs/import.md is the manual.
//!
//! `sheet` turns bytes into cells, `labels` says what one cell means, `layout` finds the tables
//! and their areas, and `figures` gathers one area's numbers for `analysis` to fit.

mod country;
mod figures;
mod labels;
mod layout;
mod options;

mod sheet;
pub mod tables;

#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

pub use options::{Choice, Options, Question, Setting, Stop};

use crate::analysis::Log;
use crate::analysis::backtest::{Entrant, Trial};
use crate::analysis::compose::{self, Imported, Wishes};
use crate::analysis::figures::{Figures, Measure};
use crate::base::files::{self, MIB};
use crate::base::format;
use crate::base::text::some_of;
use layout::Dataset;
use rayon::prelude::*;

const MAX_BYTES: u64 = 256 * MIB;

/// Whether the name is that of a data file rather than a scenario.
pub fn is_data_file(path: &Path) -> bool {
    ["csv", "tsv", "tab", "txt", "xlsx", "xlsm", "xls", "ods"]
        .contains(&files::extension(path).as_str())
}

/// A data file's contents, and the name to give it in messages.
pub struct DataFile {
    pub name: PathBuf,
    pub bytes: Vec<u8>,
}

impl DataFile {
    /// `-` is standard input.
    pub fn read(path: &Path) -> crate::base::Result<Self> {
        let bytes = if path == Path::new("-") {
            files::read_limited(std::io::stdin(), MAX_BYTES, path)
        } else {
            files::read(path, MAX_BYTES)
        };
        Ok(Self {
            name: path.to_owned(),
            bytes: bytes?,
        })
    }
}

/// One file, or a history and a population by age for the same area.
pub fn import(paths: &[PathBuf], options: &Options, this_year: i32) -> Result<Imported, Stop> {
    let files: Vec<DataFile> = paths
        .iter()
        .map(|path| DataFile::read(path))
        .collect::<Result<_, _>>()?;
    import_read(&files, options, this_year)
}

/// As [`import`], for files that have been read already.
pub fn import_read(
    files: &[DataFile],
    options: &Options,
    this_year: i32,
) -> Result<Imported, Stop> {
    let mut log = Log::default();
    let mut options = options.clone();
    let mut all = Vec::new();
    for file in files {
        let dataset = Dataset::new(&file.bytes, &file.name, &options, &mut log)?;
        let area = dataset.choose(options.area.as_deref(), &mut log)?;
        if !area.name.is_empty() {
            options.area = Some(area.name.clone());
        }
        all.push(Figures::gather(&dataset, area, &options, &mut log)?);
    }
    let wishes = Wishes {
        name: options.area.as_deref(),
        place: options.place,
        this_year,
    };
    let scenario = compose::build(&all, wishes, &mut log)?;
    Ok(compose::commented(&scenario, log)?)
}

fn trial(
    dataset: &Dataset,
    area: &layout::Area,
    options: &Options,
    from: i32,
) -> Result<Trial, Stop> {
    let whole = Figures::gather(dataset, area, options, &mut Log::default())?;
    let (last_year, actual) = (whole.year.unwrap_or(from), whole.population);
    let has_both =
        last_year > from && actual > 0.0 && whole.history[Measure::Population].contains_key(&from);
    let until = Options {
        year: Some(from),
        ..options.clone()
    };
    let known = has_both
        .then(|| Figures::gather(dataset, area, &until, &mut Log::default()))
        .transpose()?;
    Ok(Trial {
        known,
        last_year,
        actual,
    })
}

/// Each area's past for a backtest from the year `from`. Totals of other areas are left out.
pub fn entrants(
    path: &Path,
    options: &Options,
    from: i32,
    log: &mut Log,
) -> Result<Vec<Entrant>, Stop> {
    let dataset = Dataset::new(&DataFile::read(path)?.bytes, path, options, log)?;
    let areas = match &options.area {
        Some(name) => vec![dataset.choose(Some(name), log)?],
        None => dataset.smallest_areas(),
    };
    if options.area.is_none() && areas.len() < dataset.areas.len() {
        let totals = format::count(dataset.areas.len() - areas.len(), "total");
        log.skipped(format!("{totals}, which would count people twice"));
    }
    let trials: Vec<_> = areas
        .par_iter()
        .map(|area| trial(&dataset, area, options, from))
        .collect();
    let none_was_read = trials.iter().all(Result::is_err);
    let entrant = |(area, trial): (&layout::Area, Result<Trial, Stop>)| match trial {
        Err(Stop::Ask(question)) if question.setting != Setting::Where || none_was_read => {
            Err(Stop::Ask(question))
        }
        _ => {
            let name = if area.name.is_empty() {
                &dataset.stem
            } else {
                &area.name
            };
            Ok((name.clone(), trial.map_err(Into::into)))
        }
    };
    areas.into_iter().zip(trials).map(entrant).collect()
}
