//! A scenario as its user wrote it, and the one path from there to a result.

mod complete;
mod document;
pub mod fields;
mod forecast;
pub mod goal;
mod notes;
pub mod presets;
pub mod read;
pub mod sensitivity;
mod slot;
pub mod starters;
pub mod table;
mod value;
pub mod write;

#[cfg(test)]
pub mod tests;

use std::collections::BTreeMap;

pub use complete::{Complete, Origin};
pub use document::{Document, Source};
pub use fields::{Key, Kind, Measure};
pub use forecast::{Forecast, expected};
pub use notes::Note;
pub use slot::{Case, List, Section, Slot};
pub use table::{Table, TableKind};
pub use value::Value;

use crate::base::{Error, Result};
use crate::engine::TimePath;

/// The newest file format that this version reads and writes.
pub const FORMAT: i64 = 1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Model {
    Annual,
    Cohort,
}

impl Model {
    pub fn name(self) -> &'static str {
        ["annual", "cohort"][self as usize]
    }

    pub fn other(self) -> Self {
        if self == Self::Annual { Self::Cohort } else { Self::Annual }
    }

    /// The assumptions that drive this model.
    pub fn assumptions(self) -> &'static [Key] {
        match self {
            Self::Annual => &[Key::BirthRate, Key::DeathRate, Key::NetMigration],
            Self::Cohort => &[Key::Fertility, Key::LifeMale, Key::LifeFemale, Key::NetMigration],
        }
    }
}

/// The values of one table.
pub type Record = BTreeMap<Key, Value>;

/// Only what was given. Defaults and derived values belong to the [`Forecast`].
#[derive(Clone, Debug, PartialEq)]
pub struct Scenario {
    values: BTreeMap<Slot, Value>,
    lists: [Vec<Record>; 2],
    /// Stands in for a missing name: the file's.
    pub label: String,
    /// Stands in for a missing start year. It is kept here so that projecting reads no clock.
    pub this_year: i32,
}

impl Scenario {
    pub fn empty(label: &str, this_year: i32) -> Self {
        Self {
            values: BTreeMap::new(),
            lists: Default::default(),
            label: crate::base::text::printable(label),
            this_year,
        }
    }

    pub fn get(&self, slot: Slot) -> Option<&Value> {
        match slot.section {
            Section::Item(list, index) => self.list(list).get(index)?.get(&slot.key),
            _ => self.values.get(&slot),
        }
    }

    pub fn path(&self, slot: Slot) -> Option<&TimePath> {
        self.get(slot)?.path()
    }

    pub fn number(&self, slot: Slot) -> Option<f64> {
        self.get(slot)?.number()
    }

    pub fn text(&self, slot: Slot) -> Option<&str> {
        self.get(slot)?.text()
    }

    /// Gives a value, or takes it away. Does nothing to an event or need that does not exist.
    pub fn set(&mut self, slot: Slot, value: Option<Value>) {
        let Section::Item(list, index) = slot.section else {
            match value {
                Some(value) => self.values.insert(slot, value),
                None => self.values.remove(&slot),
            };
            return;
        };
        let Some(record) = self.lists[list as usize].get_mut(index) else {
            return;
        };
        let Some(value) = value else {
            record.remove(&slot.key);
            return;
        };
        // A need has one ratio, written either way up.
        if matches!(slot.key, Key::Per1000 | Key::PeoplePerUnit) {
            record.retain(|key, _| !matches!(key, Key::Per1000 | Key::PeoplePerUnit));
        }
        record.insert(slot.key, value);
    }

    pub fn with(&self, slot: Slot, value: Value) -> Self {
        let mut changed = self.clone();
        changed.set(slot, Some(value));
        changed
    }

    pub fn list(&self, list: List) -> &[Record] {
        &self.lists[list as usize]
    }

    /// Appends an event or need, and returns where it stands.
    pub fn add(&mut self, list: List, record: Record) -> Result<Section> {
        let items = &mut self.lists[list as usize];
        if items.len() >= list.limit() {
            return Err(Error::new(format!("a scenario holds at most {} {}s", list.limit(), list.name()))
                .help("remove or merge some"));
        }
        items.push(record);
        Ok(Section::Item(list, items.len() - 1))
    }

    pub fn remove(&mut self, list: List, index: usize) -> Option<Record> {
        let items = &mut self.lists[list as usize];
        (index < items.len()).then(|| items.remove(index))
    }

    /// Everything given in one table.
    pub fn record(&self, section: Section) -> Record {
        section.keys().iter().filter_map(|key| Some((*key, self.get(key.of(section))?.clone()))).collect()
    }

    pub fn model(&self) -> Model {
        match self.text(Key::Model.top()) {
            Some(name) if name == Model::Cohort.name() => Model::Cohort,
            None if self.has_age_structure() => Model::Cohort,
            _ => Model::Annual,
        }
    }

    pub fn has_age_structure(&self) -> bool {
        [Key::Place, Key::Ages].iter().any(|key| self.get(key.top()).is_some())
    }

    pub fn start_year(&self) -> i32 {
        let default = if self.get(Key::Place.top()).is_some() { crate::places::BASE_YEAR } else { self.this_year };
        self.number(Key::StartYear.top()).map_or(default, |year| year as i32)
    }
}
