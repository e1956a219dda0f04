//! An import in the making: a file's cells, how they are being read, and what comes of that.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::dialog::{Picker, Purpose};
use crate::base::text::printable;
use crate::import::reading::Reading;
use crate::import::region::Selection;
use crate::import::{Chosen, Options, Picked, Sheet, Source, TableReader};
use crate::store::catalog::{Entry, Group};

/// What the figures are wanted for.
#[derive(Clone, Debug, Default)]
pub struct Intent {
    /// Whether they bring the open scenario up to date, instead of starting one.
    pub updates: bool,
    /// The first file's figures, while a second is being read.
    pub earlier: Option<Picked>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    Areas,
    Cells,
}

pub struct Preview {
    pub source: Arc<Source>,
    /// All but the area, which is the one selected in `areas`.
    pub options: Options,
    /// The options before each correction.
    pub undo: Vec<Options>,
    pub chosen: Chosen,
    /// The table's areas, and after them its `groups`.
    pub areas: Box<Picker>,
    groups: Vec<Selection>,
    /// The areas that are to make a region.
    pub ticked: BTreeSet<usize>,
    pub focus: Part,
    /// The row and the column.
    pub cursor: (usize, usize),
    /// Whether a correction is still being worked out, so that the result shown is not its own.
    pub is_stale: bool,
}

fn area_entries(reader: &TableReader) -> Vec<Entry> {
    let entry = |area: &crate::import::Area| Entry {
        label: if area.name.is_empty() {
            "The whole table".to_owned()
        } else {
            printable(&area.name)
        },
        group: Group::Other(String::new()),
        keywords: area.codes.join("|"),
        target: Default::default(),
    };
    reader.areas.iter().map(entry).collect()
}

/// All areas, and those within each larger one.
fn groups(reader: &TableReader) -> Vec<Selection> {
    let within = reader
        .parents()
        .into_iter()
        .map(|parent| Selection::Within(parent.to_owned()));
    std::iter::once(Selection::All)
        .chain(within)
        .filter(|_| reader.listed() > 1)
        .collect()
}

fn group_entry(group: &Selection) -> Entry {
    let label = match group {
        Selection::Within(parent) => format!("Every area in {}", printable(parent)),
        _ => "Every area, as a region".to_owned(),
    };
    Entry {
        label,
        group: Group::Leading,
        keywords: "all areas".to_owned(),
        target: Default::default(),
    }
}

impl Preview {
    /// The selected entry, where it is one area.
    pub fn area(&self) -> Option<usize> {
        let listed = self.chosen.reader()?.areas.len();
        self.areas
            .current()
            .map(|(index, _)| index)
            .filter(|index| *index < listed)
    }

    /// The areas that are ticked, or else the selected entry's where it stands for several.
    pub fn selection(&self) -> Option<Selection> {
        let reader = self.chosen.reader()?;
        if self.ticked.len() > 1 {
            return Some(Selection::Named(
                self.ticked
                    .iter()
                    .map(|area| reader.areas[*area].name.clone())
                    .collect(),
            ));
        }
        self.groups
            .get(self.areas.current()?.0.checked_sub(reader.areas.len())?)
            .cloned()
    }
    pub fn new(source: Arc<Source>, options: &Options, chosen: Chosen) -> Self {
        let groups = chosen
            .reader()
            .map(|reader| groups(reader))
            .unwrap_or_default();
        let mut entries = chosen
            .reader()
            .map(|reader| area_entries(reader))
            .unwrap_or_default();
        entries.extend(groups.iter().map(group_entry));
        // The reader's own may have more: what it took to find the area that was asked for.
        let options = chosen.reader().map_or(options, |reader| &reader.options);
        let mut preview = Self {
            source,
            options: options.without_area(),
            undo: Vec::new(),
            focus: if entries.is_empty() {
                Part::Cells
            } else {
                Part::Areas
            },
            areas: Picker::new(Purpose::Area, "Areas", "", entries),
            cursor: (0, 0),
            groups,
            ticked: BTreeSet::new(),
            is_stale: false,
            chosen,
        };
        let wanted = preview.chosen.area.unwrap_or(0);
        let place = preview
            .areas
            .numbered()
            .position(|(index, _)| index == wanted);
        preview.areas.selected = place.unwrap_or(0);
        preview.follow_selection();
        preview
    }

    pub fn toggle_tick(&mut self) {
        if let Some(area) = self.area().filter(|area| !self.ticked.remove(area)) {
            self.ticked.insert(area);
        }
        // So that the next name can be typed at once.
        self.areas.filter.selected = !self.areas.filter.text().is_empty();
    }

    /// Carries over where the user was before a correction.
    pub fn succeeding(mut self, before: Self) -> Self {
        let is_same_sheet = self.sheet_index() == before.sheet_index();
        if self.chosen.area.is_none() || self.areas.matches().len() > 1 {
            self.areas.filter = before.areas.filter.clone();
            self.areas.refilter();
            let label = before.areas.current().map(|(_, entry)| &entry.label);
            let place = self
                .areas
                .matches()
                .position(|entry| Some(&entry.label) == label);
            self.areas.selected = place.unwrap_or(0);
            self.follow_selection();
        }
        if is_same_sheet && before.focus == Part::Cells {
            self.cursor = before.cursor;
        }
        Self {
            undo: before.undo,
            focus: before.focus,
            ..self
        }
    }

    /// Reads the selected area, and brings its rows into sight.
    pub fn follow_selection(&mut self) {
        let Some(area) = self.area() else {
            return;
        };
        if self.chosen.area != Some(area) {
            self.chosen = self.chosen.for_area(area);
        }
        let row = self
            .chosen
            .reader()
            .and_then(|reader| reader.first_row(area));
        self.cursor.0 = row.unwrap_or(self.cursor.0);
    }

    pub fn reading(&self) -> Option<&Reading> {
        let found = self
            .chosen
            .outcome
            .as_ref()
            .ok()
            .map(|found| &found.reading);
        found.or(self.chosen.reader().map(|reader| reader.reading()))
    }

    fn sheet_index(&self) -> usize {
        self.reading().map_or_else(
            || self.source.sheet_named(&self.options),
            |reading| reading.sheet,
        )
    }

    pub fn sheet(&self) -> Option<&Sheet> {
        self.source.book.sheets.get(self.sheet_index())
    }

    /// How many rows and columns the cursor can visit.
    pub fn size(&self) -> (usize, usize) {
        let own = self
            .sheet()
            .map_or(0, |sheet| sheet.row(self.cursor.0).width());
        let read = self.reading().map_or(0, |reading| reading.columns.len());
        (
            self.sheet().map_or(0, Sheet::len),
            own.max(read).max(self.cursor.1 + 1),
        )
    }

    /// The text under the cursor.
    pub fn cell(&self) -> &str {
        self.sheet()
            .map_or("", |sheet| sheet.row(self.cursor.0).cell(self.cursor.1))
    }
}
