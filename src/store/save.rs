//! Saves a scenario without losing anything: not its comments, nor somebody else's file.

use std::fs::File;
use std::path::Path;

use super::open::MAX_BYTES;
use crate::base::decode::decode;
use crate::base::{Error, Result, files, replace};
use crate::import;
use crate::scenario::{AgeTable, Key, Scenario, Source, Value, write};

#[derive(Debug)]
pub enum Saved {
    Written {
        source: Box<Source>,
        /// Files that the scenario names and that no longer hold the figures on screen.
        changed_files: Vec<String>,
    },
    /// Nothing was written: another file has that name.
    Taken,
    /// Nothing was written: the file is no longer what was opened.
    ChangedOnDisk,
}

/// The scenario as it can be opened from `path`, and the files that have changed under it. A table
/// stands inline where its file's name would not hold from there, or the file is gone.
fn openable_from(path: &Path, scenario: &Scenario, source: &Source) -> (Scenario, Vec<String>) {
    let stays = files::same(files::folder_of(path), &Path::new(".").join(&source.folder));
    let (mut openable, mut changed_files) = (scenario.clone(), Vec::new());
    for (slot, table) in scenario.age_tables() {
        let Some(name) = &table.file else {
            continue;
        };
        let file = source.folder.join(name);
        let is_found = (stays || Path::new(name).is_absolute()) && file.is_file();
        let area = scenario.text(Key::Area.top());
        let reread =
            is_found.then(|| import::tables::read(table.kind, &file, area, &mut Vec::new()));
        match reread {
            Some(Ok(now)) if now.groups == table.groups => {}
            Some(Ok(_)) => changed_files.push(name.clone()),
            _ => {
                let inline = AgeTable {
                    file: None,
                    ..table.clone()
                };
                openable.set(slot, Some(Value::AgeTable(inline.into())));
            }
        }
    }
    for (index, own) in scenario
        .subareas()
        .iter()
        .enumerate()
        .filter(|(_, own)| own.age_tables().any(|(_, table)| table.file.is_some()))
    {
        let (own, changed) = openable_from(path, own, source);
        openable.set_subarea(index, own);
        changed_files.extend(changed);
    }
    changed_files.dedup();
    (openable, changed_files)
}

fn prepare(path: &Path, scenario: &Scenario, source: &Source) -> Result<()> {
    files::refuse_input(path, &source.data_files(scenario))?;
    if replace::is_stream(path) {
        let cause = format!("`{}` is not an ordinary file", path.display());
        return Err(Error::new(cause).help("a scenario is saved where it can be opened again"));
    }
    let folder = files::folder_of(path);
    if files::scenario_folder().is_some_and(|own| own == folder) {
        std::fs::create_dir_all(folder).map_err(|error| files::failure("write", path, &error))?;
    }
    Ok(())
}

pub fn save(scenario: &Scenario, source: &Source, path: &Path, replace: bool) -> Result<Saved> {
    prepare(path, scenario, source)?;
    let (openable, changed_files) = openable_from(path, scenario, source);
    let text = write::write(&source.text, &source.read_as, &openable)?;
    let bytes = if source.had_crlf {
        text.replace('\n', "\r\n")
    } else {
        text.clone()
    };
    if bytes.len() as u64 > MAX_BYTES {
        return Err(Error::new(
            "the scenario would pass the limit of 32 MiB, and could not be opened again",
        )
        .help("save it beside its tables"));
    }
    let is_own = source
        .path
        .as_ref()
        .is_some_and(|own| files::same(own, path));
    let is_unchanged = |file: &File| {
        let on_disk =
            files::read_limited(file, MAX_BYTES, path).and_then(|bytes| decode(bytes, None));
        on_disk.is_ok_and(|on_disk| on_disk.text == source.on_disk)
    };
    if !replace::write_if(path, bytes.as_bytes(), |file| {
        replace || (is_own && is_unchanged(file))
    })? {
        return Ok(if is_own {
            Saved::ChangedOnDisk
        } else {
            Saved::Taken
        });
    }
    let source = Box::new(Source {
        on_disk: text,
        path: Some(path.to_owned()),
        ..source.clone()
    });
    Ok(Saved::Written {
        source,
        changed_files,
    })
}
