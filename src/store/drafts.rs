//! Unsaved work, kept so that the next start can offer it back. Each process has its own file.

use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::base::{Error, Result, files, replace};
use crate::scenario::Scenario;
use crate::scenario::{Document, FORMAT, MAX_BYTES, Source, write};

#[derive(Debug, Deserialize, Serialize)]
struct Draft {
    format: i64,
    name: String,
    label: String,
    path: Option<PathBuf>,
    folder: PathBuf,
    had_crlf: bool,
    /// The text that was opened or last saved, by which a later save can tell whether the file has
    /// changed.
    opened: String,
    edited: String,
}

/// A draft that is waiting.
#[derive(Clone, Debug)]
pub struct Offer {
    pub file: PathBuf,
    pub name: String,
    pub age_seconds: u64,
}

/// Where this process keeps its draft.
pub fn own_file() -> Option<PathBuf> {
    let started = std::time::UNIX_EPOCH
        .elapsed()
        .map_or(0, |time| time.as_secs());
    Some(files::draft_folder()?.join(format!("{started}-{}.toml", std::process::id())))
}

pub fn keep(file: &Path, (name, scenario): (&str, &Scenario), source: &Source) -> Result<()> {
    let absolute = |path: &Path| {
        std::path::absolute(Path::new(".").join(path)).unwrap_or_else(|_| path.to_owned())
    };
    let draft = Draft {
        format: FORMAT,
        name: name.to_owned(),
        label: scenario.label.clone(),
        path: source.path.as_deref().map(absolute),
        folder: absolute(&source.folder),
        had_crlf: source.had_crlf,
        opened: source.on_disk.clone(),
        edited: write::write(&source.text, &source.read_as, scenario)?,
    };
    let mut folder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o700);
    folder
        .recursive(true)
        .create(files::folder_of(file))
        .map_err(|error| files::failure("write", file, &error))?;
    replace::write(
        file,
        toml::to_string(&draft)
            .map_err(|error| Error::new(error.to_string()))?
            .as_bytes(),
    )
}

pub fn discard(file: &Path) {
    // A draft that is gone already, or cannot be removed, is at worst offered once more.
    let _ = fs::remove_file(file);
}

fn read(file: &Path) -> Result<Draft> {
    let bytes = files::read(file, 4 * MAX_BYTES)?;
    toml::from_slice(&bytes)
        .map_err(|error| Error::new(error.message()).in_file(&file.display().to_string()))
}

/// The newest draft of the file being opened, or else the newest of all.
pub fn waiting(opening: Option<&Path>) -> Option<Offer> {
    let entries = fs::read_dir(files::draft_folder()?)
        .ok()?
        .flatten()
        .filter(|entry| files::extension(&entry.path()) == "toml");
    let drafts = entries.filter_map(|entry| {
        let draft = read(&entry.path())
            .ok()
            .filter(|draft| draft.format <= FORMAT)?;
        let same_file = draft
            .path
            .as_deref()
            .zip(opening)
            .is_some_and(|(a, b)| files::same(a, b));
        Some((
            same_file,
            entry.metadata().ok()?.modified().ok()?,
            entry.path(),
            draft.name,
        ))
    });
    let (_, modified, file, name) = drafts.max()?;
    Some(Offer {
        file,
        name: crate::base::text::printable(&name),
        age_seconds: modified.elapsed().map_or(0, |age| age.as_secs()),
    })
}

pub fn restore(file: &Path) -> Result<Document> {
    let draft = read(file)?;
    let open = |text: &str| super::from_text(text, &draft.label, &draft.folder);
    let source = Source {
        path: draft.path.clone(),
        had_crlf: draft.had_crlf,
        ..open(&draft.opened)?.source
    };
    Ok(Document {
        source,
        ..open(&draft.edited)?
    })
}
