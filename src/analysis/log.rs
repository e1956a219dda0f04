//! What was read, skipped and assumed on the way from a file to a scenario.

use crate::base::text;

/// Only a file of scraps skips this many things, and its list would bury the rest.
const MAX_SKIPPED: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EntryKind {
    /// What nothing in the file can confirm.
    Unconfirmed,
    Read,
    Confirmed,
    Skipped,
    Assumed,
    /// That the last age group has no upper end.
    AssumedOpen,
    Method,
    /// What an update has left as its user had it.
    Kept,
    Check,
}

impl EntryKind {
    /// Its heading, and that heading's place in the list.
    fn heading(self) -> (u8, &'static str) {
        match self {
            Self::Unconfirmed => (1, "Unconfirmed"),
            Self::Read => (2, "Read"),
            Self::Confirmed => (3, "Confirmed"),
            Self::Skipped => (4, "Skipped"),
            Self::Assumed | Self::AssumedOpen => (5, "Assumed"),
            Self::Method => (6, "Method"),
            Self::Check => (8, "Check"),
            Self::Kept => (7, "Kept"),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Log(Vec<(EntryKind, String)>);

impl Log {
    pub fn add(&mut self, kind: EntryKind, words: impl AsRef<str>) {
        let entry = (kind, text::printable(words.as_ref()));
        if !self.0.contains(&entry) && (kind != EntryKind::Skipped || self.0.len() < MAX_SKIPPED) {
            self.0.push(entry);
        }
    }

    pub fn read(&mut self, words: impl AsRef<str>) {
        self.add(EntryKind::Read, words);
    }

    pub fn unconfirmed(&mut self, words: impl AsRef<str>) {
        self.add(EntryKind::Unconfirmed, words);
    }

    pub fn confirmed(&mut self, words: impl AsRef<str>) {
        self.add(EntryKind::Confirmed, words);
    }

    pub fn skipped(&mut self, words: impl AsRef<str>) {
        self.add(EntryKind::Skipped, words);
    }

    pub fn assumed(&mut self, words: impl AsRef<str>) {
        self.add(EntryKind::Assumed, words);
    }

    pub fn method(&mut self, words: impl AsRef<str>) {
        self.add(EntryKind::Method, words);
    }

    pub fn kept(&mut self, words: impl AsRef<str>) {
        self.add(EntryKind::Kept, words);
    }

    pub fn check(&mut self, words: impl AsRef<str>) {
        self.add(EntryKind::Check, words);
    }

    pub fn append(&mut self, other: Self) {
        other
            .0
            .into_iter()
            .for_each(|(kind, words)| self.add(kind, words));
    }

    pub fn without(mut self, unwanted: EntryKind) -> Self {
        self.0.retain(|(kind, _)| *kind != unwanted);
        self
    }

    pub fn lines(&self) -> Vec<String> {
        let mut entries: Vec<_> = self.0.iter().collect();
        entries.sort_by_key(|(kind, _)| kind.heading());
        // What is confirmed takes one line together.
        let lines = entries.chunk_by(|a, b| a.0 == EntryKind::Confirmed && b.0 == a.0);
        let line = |alike: &[&(EntryKind, String)]| {
            let words: Vec<&str> = alike.iter().map(|(_, words)| words.as_str()).collect();
            format!("{}: {}.", alike[0].0.heading().1, words.join("; "))
        };
        lines.map(line).collect()
    }
}
