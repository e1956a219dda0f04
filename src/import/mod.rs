//! Data in: from the file that an office publishes to a scenario. docs/import.md is the manual.
//!
//! `sheet` turns bytes into cells, `labels` says what one cell means, `layout` finds the tables
//! and their areas, `figures` gathers one area's numbers, `fit` estimates its rates, and `compose`
//! writes the scenario.

pub mod backtest;
mod calibrate;
mod compose;
mod country;
mod figures;
mod fit;
mod labels;
mod layout;
mod options;

mod sheet;
pub mod tables;

#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

pub use options::{Choice, Options, Question, Setting, Stop};

use crate::base::files::{self, MIB};
use figures::Figures;
use layout::Dataset;

const MAX_BYTES: u64 = 256 * MIB;

/// The kinds of entry in a [`Log`], in the order that it lists them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Entry {
    Read,
    Skipped,
    Assumed,
    Method,
    Check,
}

/// What was read, skipped and assumed.
#[derive(Clone, Debug, Default)]
pub struct Log(Vec<(Entry, String)>);

impl Log {
    fn add(&mut self, kind: Entry, text: String) {
        let entry = (kind, crate::base::text::printable(&text));
        // Only a file of scraps skips this many things, and its list would bury the rest.
        if !self.0.contains(&entry) && (kind != Entry::Skipped || self.0.len() < 50) {
            self.0.push(entry);
        }
    }

    fn read(&mut self, text: String) {
        self.add(Entry::Read, text);
    }

    fn skipped(&mut self, text: String) {
        self.add(Entry::Skipped, text);
    }

    fn assumed(&mut self, text: String) {
        self.add(Entry::Assumed, text);
    }

    fn method(&mut self, text: String) {
        self.add(Entry::Method, text);
    }

    fn check(&mut self, text: String) {
        self.add(Entry::Check, text);
    }

    pub fn lines(&self) -> Vec<String> {
        let mut entries: Vec<_> = self.0.iter().collect();
        entries.sort_by_key(|(kind, _)| *kind);
        entries.into_iter().map(|(kind, text)| format!("{kind:?}: {text}.")).collect()
    }
}

/// A few of the names, quoted, and how many more there are.
fn some_of(names: &[impl AsRef<str>]) -> String {
    const SHOWN: usize = 4;
    let shown: Vec<String> =
        names.iter().take(SHOWN).map(|name| format!("`{}`", crate::base::text::excerpt(name.as_ref()))).collect();
    let more = if names.len() > SHOWN { format!(" and {} more", names.len() - SHOWN) } else { String::new() };
    shown.join(", ") + &more
}

#[derive(Clone, Debug)]
pub struct Imported {
    pub name: String,
    /// The scenario file.
    pub text: String,
    pub log: Log,
}

/// Whether the name is that of a data file rather than a scenario.
pub fn is_data_file(path: &Path) -> bool {
    ["csv", "tsv", "tab", "txt", "xlsx", "xlsm", "xls", "ods"].contains(&files::extension(path).as_str())
}

fn open(path: &Path, options: &Options, log: &mut Log) -> Result<Dataset, Stop> {
    let bytes = if path == Path::new("-") {
        files::read_limited(std::io::stdin(), MAX_BYTES, path)
    } else {
        files::read(path, MAX_BYTES)
    };
    Dataset::new(&bytes?, path, options, log)
}

/// One file, or a history and a population by age for the same area.
pub fn import(paths: &[PathBuf], options: &Options, this_year: i32) -> Result<Imported, Stop> {
    let mut log = Log::default();
    let mut options = options.clone();
    let mut all = Vec::new();
    for path in paths {
        let dataset = open(path, &options, &mut log)?;
        let area = dataset.choose(options.area.as_deref(), &mut log)?;
        if !area.name.is_empty() {
            options.area = Some(area.name.clone());
        }
        all.push(Figures::gather(&dataset, area, &options, &mut log)?);
    }
    let scenario = compose::build(all, &options, this_year, &mut log)?;
    Ok(compose::commented(&scenario, log)?)
}
