//! Goes through a Reading's rows, and gives each to its area.

use std::collections::{HashMap, HashSet};

use super::Area;
use super::names::{identity, new_area};
use crate::base::text;
use crate::import::cells::Book;
use crate::import::reading::{Cursor, Position, Reading, Role, SKIP, Segment};

/// The columns that say which area a row is of.
struct AreaColumns {
    /// The most varied first.
    names: Vec<usize>,
    codes: Vec<usize>,
    level: Option<usize>,
}

impl AreaColumns {
    fn of(book: &Book, reading: &Reading) -> Self {
        const SAMPLE: usize = 1_000;
        let sheet = &book.sheets[reading.sheet];
        let rows = reading
            .data_rows
            .clone()
            .step_by((reading.data_rows.len() / SAMPLE) | 1);
        let variety = |column: &usize| {
            let cells = rows.clone().map(|row| sheet.row(row).cell(*column));
            cells.collect::<HashSet<_>>().len()
        };
        let mut names = reading.columns_that(|role| *role == Role::Area);
        names.reverse();
        if names.len() > 1 {
            names.sort_by_cached_key(|column| std::cmp::Reverse(variety(column)));
        }
        Self {
            names,
            codes: reading.columns_that(|role| *role == Role::Code),
            level: reading
                .columns_that(|role| *role == Role::Level)
                .first()
                .copied(),
        }
    }

    fn all(&self) -> impl Iterator<Item = &usize> {
        self.names.iter().chain(&self.codes).chain(&self.level)
    }
}

struct Collector<'a> {
    book: &'a Book,
    reading: &'a Reading,
    columns: AreaColumns,
    /// One for each area that runs across the table, or a single `None`.
    across: Vec<Option<&'a str>>,
    /// Whether rows with one name are one area.
    merges: bool,
    areas: Vec<Area>,
    by_identity: HashMap<String, usize>,
    /// The areas of a row, by its cells in those columns and the area that a line above it names.
    by_cells: HashMap<Vec<&'a str>, Vec<usize>>,
}

impl<'a> Collector<'a> {
    fn place(&mut self, area: Area) -> usize {
        let next = self.areas.len();
        let place = match self.merges {
            true => *self.by_identity.entry(identity(&area)).or_insert(next),
            false => next,
        };
        if place == next {
            self.areas.push(area);
        }
        place
    }

    /// The areas that the cursor's row is of: none, if the user has said to skip its name.
    fn areas_of(&mut self, cursor: &Cursor<'a>) -> Vec<usize> {
        let (reading, segment) = (self.reading, &self.reading.segments[cursor.segment]);
        let meant = |column: &usize| reading.meaning(*column, cursor.cells[*column]);
        let names: Vec<&str> = self
            .columns
            .names
            .iter()
            .map(meant)
            .chain(segment.about.area.as_deref())
            .collect();
        if names.contains(&SKIP) {
            return Vec::new();
        }
        let codes: Vec<&str> = self
            .columns
            .codes
            .iter()
            .map(|column| cursor.cells[*column])
            .collect();
        let level = self
            .columns
            .level
            .map(|column| cursor.cells[column])
            .filter(|level| !level.is_empty());
        let row = self.book.sheets[segment.sheet].row(cursor.row);
        let indent = self
            .columns
            .names
            .first()
            .map_or(0, |column| row.indent(*column));
        let area = |across| Area {
            level: level.map(text::printable),
            indent,
            ..new_area(&names, &codes, across)
        };
        (0..self.across.len())
            .map(|nth| self.place(area(self.across[nth])))
            .collect()
    }

    fn add(&mut self, cursor: &Cursor<'a>, key: &[&'a str], position: Position) {
        let own;
        let areas = match self.by_cells.get(key) {
            Some(known) => known,
            None => {
                own = self.areas_of(cursor);
                if self.merges {
                    self.by_cells.insert(key.to_vec(), own.clone());
                }
                &own
            }
        };
        for area in areas {
            self.areas[*area].rows.push(position);
        }
    }
}

/// Whether an area has a row in each of several tables, one for each sex, year or measure.
fn is_spread(reading: &Reading) -> bool {
    let said = |segment: &Segment| (segment.about.sex, segment.about.when, segment.about.measure);
    reading
        .segments
        .windows(2)
        .any(|pair| said(&pair[0]) != said(&pair[1]))
}

pub(super) fn listed(book: &Book, reading: &Reading) -> Vec<Area> {
    let columns = AreaColumns::of(book, reading);
    let mut across: Vec<Option<&str>> = reading
        .figures()
        .map(|(_, facets)| facets.area.as_deref())
        .collect();
    let mut seen = HashSet::new();
    across.retain(|area| seen.insert(*area));
    let merges = columns.names.is_empty() || reading.has_row_labels() || is_spread(reading);
    let filtered = reading.filters.iter().map(|(column, _)| column);
    let width = columns
        .all()
        .chain(filtered)
        .max()
        .map_or(0, |last| last + 1);
    let mut collector = Collector {
        book,
        reading,
        columns,
        across,
        merges,
        areas: Vec::new(),
        by_identity: HashMap::new(),
        by_cells: HashMap::new(),
    };
    let (mut cursor, mut key) = (Cursor::new(book, reading, width), Vec::new());
    for position in cursor.positions() {
        cursor.seek(position);
        let segment = &reading.segments[cursor.segment];
        let is_stray = cursor.is_unlabelled
            && (!merges || book.sheets[segment.sheet].row(cursor.row).is_blank());
        if !is_stray && cursor.passes_filters() {
            key.clear();
            key.extend(collector.columns.all().map(|column| cursor.cells[*column]));
            key.extend(segment.about.area.as_deref());
            collector.add(&cursor, &key, position);
        }
    }
    collector.areas
}
