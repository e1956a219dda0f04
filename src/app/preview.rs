//! An import in the making: a file's cells, how they are being read, and what comes of that.

use std::sync::Arc;

use super::dialog::{Picker, Purpose};
use crate::base::text::printable;
use crate::import::reading::Reading;
use crate::import::{Examination, Options, Picked, Setting, Sheet, Source, Survey};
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
    pub examination: Examination,
    pub areas: Box<Picker>,
    pub focus: Part,
    /// The row and the column.
    pub cursor: (usize, usize),
    /// Whether a correction is still being worked out, so that the result shown is not its own.
    pub is_stale: bool,
}

fn area_entries(survey: &Survey) -> Vec<Entry> {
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
    survey.areas.iter().map(entry).collect()
}

impl Preview {
    pub fn new(source: Arc<Source>, options: &Options, examination: Examination) -> Self {
        let entries = examination
            .survey()
            .map(|survey| area_entries(survey))
            .unwrap_or_default();
        // The survey's own may have more: what it took to find the area that was asked for.
        let options = examination
            .survey()
            .map_or(options, |survey| &survey.options);
        let mut preview = Self {
            source,
            options: options.keeping(|setting| setting != Setting::Area),
            undo: Vec::new(),
            focus: if entries.is_empty() {
                Part::Cells
            } else {
                Part::Areas
            },
            areas: Picker::new(Purpose::Area, "Areas", "", entries),
            cursor: (0, 0),
            is_stale: false,
            examination,
        };
        preview.areas.selected = preview.examination.area.unwrap_or(0);
        preview.follow_selection();
        preview
    }

    /// Carries over where the user was before a correction.
    pub fn succeeding(mut self, before: Self) -> Self {
        let is_same_sheet = self.sheet_index() == before.sheet_index();
        if self.examination.area.is_none() || self.areas.matches().len() > 1 {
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
        let Some((area, _)) = self.areas.current() else {
            return;
        };
        if self.examination.area != Some(area) {
            self.examination = self.examination.for_area(area);
        }
        let row = self
            .examination
            .survey()
            .and_then(|survey| survey.first_row(area));
        self.cursor.0 = row.unwrap_or(self.cursor.0);
    }

    pub fn reading(&self) -> Option<&Reading> {
        let found = self
            .examination
            .outcome
            .as_ref()
            .ok()
            .map(|found| &found.reading);
        found.or(self.examination.survey().map(|survey| survey.reading()))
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
