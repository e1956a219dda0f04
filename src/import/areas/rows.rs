//! Goes through a Reading's rows, and gives each to its area.

use std::collections::{HashMap, HashSet};

use super::Area;
use super::names::{identity, new_area};
use crate::import::cells::Book;
use crate::import::reading::{Cursor, Position, Reading, Role};

/// The columns of names, the most varied first, and those of codes.
fn area_columns(book: &Book, reading: &Reading) -> (Vec<usize>, Vec<usize>) {
    let sheet = &book.sheets[reading.sheet];
    let rows = reading
        .data_rows
        .clone()
        .step_by((reading.data_rows.len() / 1000) | 1);
    let variety = |column: &usize| {
        rows.clone()
            .map(|row| sheet.row(row).cell(*column))
            .collect::<HashSet<_>>()
            .len()
    };
    let mut names = reading.columns_that(|role| *role == Role::Area);
    names.reverse();
    if names.len() > 1 {
        names.sort_by_cached_key(|column| std::cmp::Reverse(variety(column)));
    }
    (names, reading.columns_that(|role| *role == Role::Code))
}

struct Collector<'a> {
    /// One for each area that runs across the table, or a single `None`.
    across: Vec<Option<&'a str>>,
    /// Whether rows with one name are one area.
    merges: bool,
    areas: Vec<Area>,
    by_identity: HashMap<String, usize>,
    /// The areas of a row, by its cells of names and then of codes.
    by_cells: HashMap<Vec<&'a str>, Vec<usize>>,
}

impl<'a> Collector<'a> {
    fn place(&mut self, area: Area) -> usize {
        let known = self
            .by_identity
            .get(&identity(&area))
            .filter(|_| self.merges);
        known.copied().unwrap_or_else(|| {
            self.by_identity.insert(identity(&area), self.areas.len());
            self.areas.push(area);
            self.areas.len() - 1
        })
    }

    fn add(&mut self, cells: &[&'a str], names: usize, position: Position) {
        if !self.merges || !self.by_cells.contains_key(cells) {
            let (names, codes) = cells.split_at(names);
            let across = self.across.clone().into_iter();
            let areas = across
                .map(|across| self.place(new_area(names, codes, across)))
                .collect();
            self.by_cells.insert(cells.to_vec(), areas);
        }
        for area in &self.by_cells[cells] {
            self.areas[*area].rows.push(position);
        }
    }
}

pub(super) fn listed(book: &Book, reading: &Reading) -> Vec<Area> {
    let (names, codes) = area_columns(book, reading);
    let mut across: Vec<Option<&str>> = reading
        .figures()
        .map(|(_, facets)| facets.area.as_deref())
        .collect();
    let mut seen = HashSet::new();
    across.retain(|area| seen.insert(*area));
    let is_spread = reading.segments.iter().any(|segment| {
        segment.about.sex.is_some()
            || segment.about.when.is_some()
            || segment.about.measure.is_some()
    });
    let merges =
        names.is_empty() || reading.has_row_labels() || (is_spread && reading.segments.len() > 1);
    let mut collector = Collector {
        across,
        merges,
        areas: Vec::new(),
        by_identity: HashMap::new(),
        by_cells: HashMap::new(),
    };
    let filtered = reading.filters.iter().map(|(column, _)| column);
    let width = names
        .iter()
        .chain(&codes)
        .chain(filtered)
        .max()
        .map_or(0, |last| last + 1);
    let (mut cursor, mut cells) = (Cursor::new(book, reading, width), Vec::new());
    for position in cursor.positions() {
        cursor.seek(position);
        let segment = &reading.segments[cursor.segment];
        let is_stray = cursor.is_unlabelled
            && (!merges || book.sheets[segment.sheet].row(cursor.row).is_blank());
        if !is_stray && cursor.passes_filters() {
            cells.clear();
            cells.extend(names.iter().map(|column| cursor.cells[*column]));
            cells.extend(segment.about.area.as_deref());
            let count = cells.len();
            cells.extend(codes.iter().map(|column| cursor.cells[*column]));
            collector.add(&cells, count, position);
        }
    }
    collector.areas
}
