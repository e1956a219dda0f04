//! Data in: from the file that an office publishes to a scenario. docs/import.md is the manual.
//!
//! ```text
//! bytes -> cells -> Reading -> figures -> a fitted scenario
//!                   guess      extract    analysis
//! ```
//!
//! `guess` only proposes Readings. `extract` applies one and checks it, `survey` does that for any
//! area, and `examine` tries the proposals and takes the best, or finds what must be asked.

mod asking;
mod cells;
mod country;
mod doubts;
mod examine;
mod extract;
mod guess;
mod identity;
pub mod job;
mod labels;
mod matching;
mod options;
mod question;
pub mod reading;
pub mod record;
pub mod region;
mod survey;
pub mod tables;
pub mod update;

#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;

pub use cells::{Sheet, as_shown};
pub use examine::{Examination, examine, table_answer};
pub use extract::Extract;
pub use extract::areas::Area;
pub use extract::checks::{Check, Verdict};
pub use options::{Flag, Options, Setting, parse_typed};
pub use question::{Answer, Headline, Question, Trouble};
pub use survey::{Found, Survey};

use crate::analysis::Log;
use crate::analysis::backtest::{Entrant, Trial};
use crate::analysis::compose::{self, Imported, Wishes};
use crate::analysis::figures::{Figures, Measure};

use crate::base::files::{self, MIB};
use crate::base::{Error, Progress, Result, format};

const MAX_BYTES: u64 = 256 * MIB;

/// Whether the name is that of a data file rather than a scenario.
pub fn is_data_file(path: &Path) -> bool {
    let extensions = [
        "csv", "tsv", "tab", "txt", "dat", "prn", "xlsx", "xlsm", "xlsb", "xls", "ods", "px",
        "json", "jsonstat",
    ];
    extensions.contains(&files::extension(path).as_str())
}

/// `-` is standard input.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    if path == Path::new("-") {
        files::read_limited(std::io::stdin(), MAX_BYTES, path)
    } else {
        files::read(path, MAX_BYTES)
    }
}

/// A file in memory, with its blocks of figures found. No correction reads it again.
#[derive(Debug)]
pub struct Source {
    /// As the user gave it.
    pub name: PathBuf,
    pub book: cells::Book,
    /// One list a sheet.
    blocks: Vec<Vec<guess::blocks::Block>>,
    this_year: i32,
}

impl Source {
    pub fn new(
        name: &Path,
        bytes: Vec<u8>,
        options: &Options,
        this_year: i32,
        progress: &Progress,
    ) -> Result<Arc<Self>> {
        let book = cells::Book::read(bytes, options.encoding, progress);
        let book = book.map_err(|error| error.in_file(&name.display().to_string()))?;
        let blocks = book.sheets.iter().map(guess::blocks::find).collect();
        Ok(Arc::new(Self {
            name: name.to_owned(),
            book,
            blocks,
            this_year,
        }))
    }

    pub fn open(path: &Path, options: &Options, progress: &Progress) -> Result<Arc<Self>> {
        Self::new(
            path,
            read_bytes(path)?,
            options,
            crate::base::this_year(),
            progress,
        )
    }

    /// The sheet to show where no table was found in any.
    pub fn sheet_named(&self, options: &Options) -> usize {
        guess::sheets(&self.book, options)
            .ok()
            .and_then(|sheets| sheets.first().copied())
            .unwrap_or(0)
    }

    fn stem(&self) -> String {
        files::stem(&self.name)
    }

    /// Without its folder.
    pub fn file_name(&self) -> String {
        self.name
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    }

    /// The error, placed in this file and pointing to the way to see what was read.
    fn refusal(&self, error: Error) -> Error {
        let name = self.name.display().to_string();
        error
            .in_file(&name)
            .see_also("`popcast import --show` shows how the file is read, and how to correct that")
    }
}

/// One area of one file, read and checked.
#[derive(Clone, Debug)]
pub struct Picked {
    pub survey: Arc<Survey>,
    pub area: usize,
    pub found: Found,
}

impl Picked {
    /// Of its table alone.
    pub fn examination(&self) -> Examination {
        Examination {
            tables: vec![self.survey.clone()],
            table: 0,
            area: Some(self.area),
            outcome: Ok(self.found.clone()),
        }
    }

    /// Whether no figures follow its data rows in the sheet.
    fn reaches_the_end(&self) -> bool {
        let blocks = &self.survey.source.blocks[self.found.reading.sheet];
        blocks
            .last()
            .is_none_or(|block| block.rows.end <= self.found.reading.data_rows.end)
    }

    fn of(survey: &Arc<Survey>, area: usize) -> std::result::Result<Self, Trouble> {
        let found = survey.read(area, &survey.options)?;
        Ok(Self {
            survey: survey.clone(),
            area,
            found,
        })
    }

    fn write_to(&self, log: &mut Log) {
        self.found.extract.checks.write_to(log);
        log.append(self.found.extract.log.clone());
        if let Some(encoding) = self.survey.source.book.guessed_encoding {
            log.assumed(format!(
                "the text is {} (--encoding changes that)",
                encoding.name()
            ));
        }
    }
}

impl Examination {
    pub fn picked(&self) -> Option<Picked> {
        let found = self.outcome.as_ref().ok()?.clone();
        Some(Picked {
            survey: self.survey()?.clone(),
            area: self.area?,
            found,
        })
    }

    /// The table that the outcome is of, if it has any area.
    fn table_of_areas(&self) -> Result<&Arc<Survey>> {
        self.survey()
            .filter(|survey| !survey.areas.is_empty())
            .ok_or_else(|| self.fault())
    }

    /// Why there is no table at all.
    fn fault(&self) -> Error {
        match &self.outcome {
            Err(Trouble::Fault(error)) => error.clone(),
            _ => Error::new("no table of population was found")
                .help("`popcast import --show` shows how the file is read"),
        }
    }

    /// Why nothing was picked, as the command line puts it.
    pub fn refusal(&self, source: &Source, options: &Options) -> Error {
        source.refusal(
            self.question(options)
                .map_or_else(|error| error, Question::into_error),
        )
    }
}

pub fn pick(source: &Arc<Source>, options: &Options) -> Result<Picked> {
    let examination = examine(source, options);
    examination
        .picked()
        .ok_or_else(|| examination.refusal(source, options))
}

/// The same area from one file or two. Rows, roles and labels are those of the first.
pub fn pick_from_each(sources: &[Arc<Source>], options: &Options) -> Result<Vec<Picked>> {
    let mut options = options.clone();
    options.is_shared = sources.len() > 1;
    let mut all = Vec::new();
    for source in sources {
        let picked = pick(source, &options)?;
        options = options.keeping(|setting| !setting.is_positional());
        let name = &picked.found.extract.figures.name;
        if !name.is_empty()
            && sources
                .get(all.len() + 1)
                .is_some_and(|next| options.area.is_none() || knows(next, name, &options))
        {
            options.set(Setting::Area, name)?;
        }
        all.push(picked);
    }
    Ok(all)
}

/// Whether the file has an area of this name.
fn knows(source: &Arc<Source>, name: &str, options: &Options) -> bool {
    let named = options.with(&[(Setting::Area, name.to_owned())]);
    named.is_ok_and(|options| examine(source, &options).area.is_some())
}

/// Each file's figures, with the log of their reading.
fn figures_of(picked: &[Picked]) -> (Vec<Figures>, Log) {
    let mut log = Log::default();
    picked.iter().for_each(|picked| picked.write_to(&mut log));
    (
        picked
            .iter()
            .map(|picked| picked.found.extract.figures.clone())
            .collect(),
        log,
    )
}

/// The scenario for what was picked from one file, or from a history and a population by age.
pub fn finish(picked: &[Picked], options: &Options, this_year: i32) -> Result<Imported> {
    let (figures, mut log) = figures_of(picked);
    let wishes = Wishes {
        name: options.area.as_deref(),
        place: options.place,
        this_year,
    };
    let scenario = compose::imported(&figures, wishes, &mut log)?;
    compose::commented(&record::with_records(scenario, picked)?, log, &[])
}

fn trial(
    survey: &Survey,
    area: usize,
    options: &Options,
    from: i32,
) -> std::result::Result<Trial, Trouble> {
    let whole = survey.read(area, options)?.extract.figures;
    let (last_year, actual) = (whole.year.unwrap_or(from), whole.population);
    let has_both =
        last_year > from && actual > 0.0 && whole.history[Measure::Population].contains_key(&from);
    let until = Options {
        year: Some(from),
        ..options.clone()
    };
    let known = has_both.then(|| survey.read(area, &until)).transpose()?;
    Ok(Trial {
        known: known.map(|found| found.extract.figures),
        last_year,
        actual,
        actual_ages: whole.ages,
        actual_grades: whole.grades,
    })
}

/// Each area's past for a backtest from the year `from`. Totals of other areas are left out.
pub fn entrants(
    source: &Arc<Source>,
    options: &Options,
    from: i32,
    log: &mut Log,
) -> Result<Vec<Entrant>> {
    let examination = examine(source, options);
    let refusal = |examination: &Examination| examination.refusal(source, options);
    let survey = examination
        .survey()
        .filter(|survey| !survey.areas.is_empty())
        .ok_or_else(|| refusal(&examination))?;
    let areas = match (&options.area, examination.area) {
        (None, _) => survey.parts(),
        (Some(_), Some(area)) => vec![area],
        (Some(_), None) => return Err(refusal(&examination)),
    };
    if options.area.is_none() && areas.len() < survey.listed() {
        let totals = format::count(survey.listed() - areas.len(), "total");
        log.skipped(format!("{totals}, which would count people twice"));
    }
    // A jump is just what a backtest should be judged on.
    let lenient = Options {
        accept: true,
        ..survey.options.clone()
    };
    let trials: Vec<_> = areas
        .par_iter()
        .map(|area| trial(survey, *area, &lenient, from))
        .collect();
    if let Some(first) = areas.first().filter(|_| {
        trials
            .iter()
            .all(|trial| matches!(trial, Err(Trouble::Doubt { .. })))
    }) {
        return Err(refusal(&examination.for_area(*first)));
    }
    let entrant = |(area, trial): (usize, std::result::Result<Trial, Trouble>)| {
        let name = Some(survey.areas[area].name.clone()).filter(|name| !name.is_empty());
        let error = |trouble| {
            if let Trouble::Fault(error) = trouble {
                error
            } else {
                Error::new(trouble.text())
            }
        };
        (name.unwrap_or_else(|| source.stem()), trial.map_err(error))
    };
    Ok(areas.into_iter().zip(trials).map(entrant).collect())
}
