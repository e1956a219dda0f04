//! Keeps unsaved work on disk while it is being done, not only at exit: when a network drops
//! silently, the old process may live on for hours while its user logs in again.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use crate::app::State;
use crate::base::{Error, Result};
use crate::store::drafts;

/// The most work that a power cut can lose. Writing on every nudge would make keys wait for the
/// disk.
const DELAY: Duration = Duration::from_millis(400);

pub struct Draft {
    file: Option<PathBuf>,
    /// The revision that the file holds; `None` when there is no file.
    written: Option<u64>,
    due: Option<Instant>,
    has_failed: bool,
}

impl Draft {
    pub fn new() -> Self {
        Self {
            file: drafts::own_file(),
            written: None,
            due: None,
            has_failed: false,
        }
    }

    pub fn due(&self) -> Option<Instant> {
        self.due
    }

    pub fn write(&mut self, state: &State) -> Result<()> {
        (self.written, self.due) = (Some(state.revision), None);
        let file = self.file.as_ref().ok_or_else(|| {
            Error::new("there is no home folder").help("set HOME or XDG_STATE_HOME")
        })?;
        drafts::keep(file, &state.forecast, &state.source)
    }

    fn remove(&mut self) {
        self.due = None;
        if let (Some(_), Some(file)) = (self.written.take(), &self.file) {
            drafts::discard(file);
        }
    }

    /// Brings the file up to date when that is due. Returns words for the user the first time it
    /// cannot.
    pub fn keep_up(&mut self, state: &State) -> Option<String> {
        if !state.is_unsaved() {
            self.remove();
        } else if self.written != Some(state.revision)
            && *self.due.get_or_insert_with(|| Instant::now() + DELAY) <= Instant::now()
        {
            let error = self
                .write(state)
                .err()
                .filter(|_| !std::mem::replace(&mut self.has_failed, true))?;
            return Some(format!(
                "Unsaved work cannot be kept for recovery: {}",
                error.line()
            ));
        }
        None
    }

    /// Returns parting words, if there was unsaved work.
    pub fn finish(&mut self, state: &State, keep_unsaved: bool) -> Option<String> {
        if !(keep_unsaved && state.is_unsaved()) {
            self.remove();
            return None;
        }
        Some(match self.write(state) {
            Ok(()) => "Your unsaved work is kept: the next start will offer it back.".to_owned(),
            Err(error) => format!("error: unsaved work could not be kept: {error}"),
        })
    }
}
