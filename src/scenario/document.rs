//! A scenario together with the text that it came from, which saving edits rather than replaces.

use std::path::PathBuf;

use super::Scenario;

#[derive(Clone, Debug)]
pub struct Source {
    /// With `\n` line endings.
    pub text: String,
    pub had_crlf: bool,
    /// What `text` reads as.
    pub read_as: Scenario,
    /// `None` for a preset, a country, an import or standard input.
    pub path: Option<PathBuf>,
    /// What the scenario's file names are relative to.
    pub folder: PathBuf,
}

#[derive(Clone, Debug)]
pub struct Document {
    pub scenario: Scenario,
    pub source: Source,
    /// What the reader wants the user to know.
    pub remarks: Vec<String>,
}
