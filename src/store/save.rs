//! Saves a scenario without losing anything: not its comments, nor somebody else's file.

use std::path::Path;

use super::open::MAX_BYTES;
use crate::base::decode::decode;
use crate::base::{Error, Result, files};
use crate::scenario::{AgeTable, Scenario, Section, Source, Value, write};

#[derive(Debug)]
pub enum Saved {
    Written(Box<Source>),
    /// Nothing was written: another file has that name.
    Taken,
    /// Nothing was written: the file is no longer what was opened.
    ChangedOnDisk,
}

/// The scenario with its tables inline, where their file names would not hold from elsewhere.
fn portable(scenario: &Scenario) -> Scenario {
    let mut portable = scenario.clone();
    for (key, value) in scenario.record(Section::Top) {
        if let Some(table) =
            value.age_table().filter(|table| table.file.as_ref().is_some_and(|file| Path::new(file).is_relative()))
        {
            portable.set(key.top(), Some(Value::AgeTable(AgeTable { file: None, ..AgeTable::clone(table) }.into())));
        }
    }
    portable
}

pub fn save(scenario: &Scenario, source: &Source, path: &Path, replace: bool) -> Result<Saved> {
    if path.is_file() && !replace {
        if !source.path.as_ref().is_some_and(|own| files::same(own, path)) {
            return Ok(Saved::Taken);
        }
        let on_disk = files::read(path, MAX_BYTES).and_then(|bytes| decode(&bytes, None));
        if !on_disk.is_ok_and(|on_disk| on_disk.text == source.text) {
            return Ok(Saved::ChangedOnDisk);
        }
    }
    let stays = files::same(files::folder_of(path), &Path::new(".").join(&source.folder));
    let read_as = if stays { scenario.clone() } else { portable(scenario) };
    let text = write::write(&source.text, &source.read_as, &read_as)?;
    let bytes = if source.had_crlf { text.replace('\n', "\r\n") } else { text.clone() };
    if bytes.len() as u64 > MAX_BYTES {
        return Err(Error::new("the scenario would pass the limit of 4 MiB, and could not be opened again")
            .help("save it beside its tables"));
    }
    if files::scenario_folder().is_some_and(|folder| folder == files::folder_of(path)) {
        std::fs::create_dir_all(files::folder_of(path)).map_err(|error| files::failure("write", path, &error))?;
    }
    files::write_atomically(path, bytes.as_bytes())?;
    Ok(Saved::Written(Box::new(Source { text, read_as, path: Some(path.to_owned()), ..source.clone() })))
}
