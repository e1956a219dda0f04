//! Goes through a Reading's rows, and gives each to its area.

use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::{HashMap, HashSet};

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
    /// By the hash of its identity, the first area that has it.
    by_identity: HashMap<u64, u32>,
    known: KnownRows<'a>,
}

/// The areas that rows with certain cells have turned out to be of. It is held in a few long lists, as
/// there may be a great many.
#[derive(Default)]
struct KnownRows<'a> {
    cells: Vec<&'a str>,
    areas: Vec<u32>,
    /// Where each kind of row has its areas.
    kinds: Vec<Range<u32>>,
    by_hash: HashMap<u64, u32>,
    last: usize,
}

impl<'a> KnownRows<'a> {
    /// All rows' `cells` are equally many.
    fn find(&mut self, cells: &[&str]) -> Option<&[u32]> {
        // The system's own comparison is slow on a great many short and empty texts.
        let are_equal = |(a, b): (&&str, &&str)| a.len() == b.len() && a.bytes().eq(b.bytes());
        let is_it = |kind: &usize| {
            *kind < self.kinds.len()
                && self.cells[kind * cells.len()..]
                    .iter()
                    .zip(cells)
                    .all(are_equal)
        };
        let by_hash = || Some(*self.by_hash.get(&self.by_hash.hasher().hash_one(cells))? as usize);
        // A long table stays with one area, or goes through them all in turn.
        self.last = [self.last, self.last + 1]
            .into_iter()
            .find(is_it)
            .or_else(|| by_hash().filter(is_it))?;
        let Range { start, end } = self.kinds[self.last];
        Some(&self.areas[start as usize..end as usize])
    }

    fn add(&mut self, cells: &[&'a str], areas: &[u32]) {
        let start = self.areas.len() as u32;
        self.last = self.kinds.len();
        self.by_hash
            .insert(self.by_hash.hasher().hash_one(cells), self.last as u32);
        self.cells.extend(cells);
        self.areas.extend(areas);
        self.kinds.push(start..self.areas.len() as u32);
    }
}

impl<'a> Collector<'a> {
    fn place(&mut self, area: Area) -> u32 {
        let next = self.areas.len() as u32;
        if self.merges {
            let own = identity(&area);
            let hash = self.by_identity.hasher().hash_one(&own);
            let first = *self.by_identity.entry(hash).or_insert(next);
            if first != next && identity(&self.areas[first as usize]) == own {
                return first;
            }
        }

        self.areas.push(area);
        next
    }

    /// The areas that the cursor's row is of: none, if the user has said to skip its name.
    fn areas_of(&mut self, cursor: &Cursor<'a>) -> Vec<u32> {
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
            level: level.map(|level| text::printable(level).into()),
            indent,
            ..new_area(&names, &codes, across)
        };
        (0..self.across.len())
            .map(|nth| self.place(area(self.across[nth])))
            .collect()
    }

    fn add(&mut self, cursor: &Cursor<'a>, key: &[&'a str], position: Position) {
        let own;
        let areas = match self.known.find(key) {
            Some(known) => known,
            None => {
                own = self.areas_of(cursor);
                if self.merges {
                    self.known.add(key, &own);
                }
                &own
            }
        };
        for area in areas {
            self.areas[*area as usize].rows.push(position);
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
    let mut seen = HashSet::default();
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
        by_identity: HashMap::default(),
        known: KnownRows::default(),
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
            key.push(segment.about.area.as_deref().unwrap_or_default());
            collector.add(&cursor, &key, position);
        }
    }
    collector.areas.shrink_to_fit();
    collector.areas
}
