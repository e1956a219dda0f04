//! The areas that a Reading finds, each with its rows.

pub mod identity;
pub mod matching;

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use crate::base::text;
use crate::import::cells::Book;
use crate::import::labels;
use crate::import::publishers::codes;
use crate::import::reading::{Cursor, Position, Reading, Role};
use crate::places;

/// The name of the sum of a file's areas.
const ALL_AREAS: &str = "All areas";
/// A sum of areas is offered only up to this many figures, as all of them are held at once.
const MAX_SUMMED_FIGURES: usize = 2_000_000;

#[derive(Clone, Debug, Default)]
pub struct Area {
    /// `Travis County, Texas`; empty where the file names none. No two areas share one.
    pub name: String,
    /// Its own name, then those of the larger areas around it.
    pub names: Vec<String>,
    /// All that it may be asked for by.
    pub codes: Vec<String>,
    /// The one that it is known by, if no other area has that.
    pub code: Option<String>,
    /// A state's number and a county's, which make that code together.
    numbers: Option<[String; 2]>,
    pub rows: Vec<Position>,
    /// The heading of its columns, where areas run across the table.
    pub across: Option<String>,
    /// For an area that the file has no figures of, the areas that add up to it.
    pub parts: Vec<usize>,
    /// Whether its row is labelled as the total of the area around it.
    pub is_total: bool,
}

impl Area {
    pub fn is_sum(&self) -> bool {
        !self.parts.is_empty()
    }

    pub fn spellings(&self) -> impl Iterator<Item = &str> {
        self.names
            .first()
            .into_iter()
            .chain(&self.codes)
            .map(String::as_str)
    }

    /// The built-in country that this area is.
    pub fn country(&self) -> Option<&'static places::Place> {
        self.spellings()
            .filter(|_| self.names.len() <= 1)
            .find_map(codes::country)
    }
}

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

/// In one Unicode form, and without the dots and dashes that indent it.
fn tidy(name: &str) -> String {
    let name = name.trim_start_matches(['.', '-', '…', '>', '*', ' ']);
    text::printable(
        &name
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
            .nfc()
            .collect::<String>(),
    )
}

/// Whether a name only says that its row is the whole of `around`: `County Total` in `Ash County`.
fn is_whole_of(name: &str, around: &str) -> bool {
    let (own, theirs) = (labels::tokens(name), labels::tokens(around));
    let rest: Vec<&str> = own
        .iter()
        .filter(|word| !theirs.contains(word))
        .map(String::as_str)
        .collect();
    name == around || labels::is_total(&rest.join(" "))
}

fn new_area(cells: &[&str], codes: &[&str], across: Option<&str>) -> Area {
    let labelled = across
        .into_iter()
        .chain(cells.iter().copied())
        .filter(|cell| !cell.is_empty());
    let (mut names, inner_codes): (Vec<String>, Vec<Option<&str>>) = labelled
        .map(labels::split_code)
        .map(|(name, code)| (tidy(name), code))
        .unzip();
    let mut is_total = false;
    while names.len() > 1 && is_whole_of(&names[0], &names[1]) {
        names.remove(0);
        is_total = true;
    }
    names.dedup();
    // The most specific code first; and a county's is asked for after its state's, as one number.
    let given = codes.iter().rev().copied().filter(|code| !code.is_empty());
    let is_digits =
        |code: &&str| !code.is_empty() && code.bytes().all(|byte| byte.is_ascii_digit());
    let numbers = codes
        .last_chunk::<2>()
        .filter(|pair| pair.iter().all(is_digits));
    let joined = numbers.map(|pair| pair.concat());
    let own = inner_codes
        .first()
        .copied()
        .flatten()
        .into_iter()
        .chain(given)
        .map(text::printable);
    let codes: Vec<String> = own.chain(joined).collect();
    Area {
        name: names.join(", "),
        names,
        code: codes.first().cloned(),
        numbers: numbers.map(|pair| pair.map(str::to_owned)),
        codes,
        across: across.map(str::to_owned),
        is_total,
        ..Area::default()
    }
}

/// The same for areas that differ only as typing slips do. Accents count: Habo is not Håbo.
fn identity(area: &Area) -> String {
    let names = area
        .names
        .iter()
        .map(|name| name.trim_end_matches('.').to_lowercase());
    let total = area.is_total.then(|| "total".to_owned());
    names
        .chain(area.codes.iter().cloned())
        .chain(total)
        .collect::<Vec<_>>()
        .join("\n")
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

fn listed(book: &Book, reading: &Reading) -> Vec<Area> {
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

/// The larger areas that the file names but gives no figures of, and then the whole.
fn sums(areas: &[Area], columns: usize) -> Vec<Area> {
    let listed: HashSet<&[String]> = areas.iter().map(|area| &area.names[..]).collect();
    let (mut sums, mut places) = (Vec::<Area>::new(), HashMap::new());
    let whole = [ALL_AREAS.to_owned()];
    let has_total = areas.iter().any(|area| {
        area.is_total
            || area
                .names
                .first()
                .is_some_and(|name| labels::is_total(name))
    });
    let tops: HashSet<&String> = areas.iter().filter_map(|area| area.names.last()).collect();
    for (index, area) in areas.iter().enumerate() {
        let around = (1..area.names.len()).map(|level| &area.names[level..]);
        let around = around.chain((!has_total && tops.len() > 1).then_some(&whole[..]));
        // An area within one that has its own figures is counted there.
        for names in around.take_while(|names| !listed.contains(names)) {
            let place = *places.entry(names).or_insert_with(|| {
                sums.push(Area {
                    name: names.join(", "),
                    names: names.to_vec(),
                    ..Area::default()
                });
                sums.len() - 1
            });
            sums[place].parts.push(index);
        }
    }
    let figures = |sum: &Area| {
        sum.parts
            .iter()
            .map(|part| areas[*part].rows.len() * columns)
            .sum::<usize>()
    };
    sums.retain(|sum| sum.parts.len() > 1 && figures(sum) <= MAX_SUMMED_FIGURES);
    sums.sort_by_key(|sum| sum.names == whole);
    sums
}

/// Namesakes are told apart by their codes, or else by their order.
fn tell_apart(areas: &mut [Area]) {
    for by_code in [true, false] {
        let mut bearers: HashMap<String, Vec<usize>> = HashMap::new();
        for (index, area) in areas.iter().enumerate() {
            bearers.entry(area.name.clone()).or_default().push(index);
        }
        for namesakes in bearers
            .into_values()
            .filter(|namesakes| namesakes.len() > 1)
        {
            let codes: HashSet<_> = namesakes
                .iter()
                .map(|index| areas[*index].codes.first().cloned())
                .collect();
            for (number, index) in (1..).zip(&namesakes) {
                let area = &mut areas[*index];
                match area.codes.first() {
                    Some(code) if by_code && codes.len() > 1 => area.name += &format!(" ({code})"),
                    _ if !by_code => area.name += &format!(" (no. {number})"),
                    _ => {}
                }
            }
        }
    }
}

/// A spreadsheet drops leading zeros, without which state 1's county 11 is state 11's county 1.
fn join_numbers(areas: &mut [Area]) {
    let widest = |part: usize| {
        areas
            .iter()
            .filter_map(|area| Some(area.numbers.as_ref()?[part].len()))
            .max()
            .unwrap_or(0)
    };
    let (outer_width, own_width) = (widest(0), widest(1));
    for area in areas {
        if let Some([outer, own]) = &area.numbers {
            let code = format!("{outer:0>outer_width$}{own:0>own_width$}");
            if !area.codes.contains(&code) {
                area.codes.push(code.clone());
            }
            area.code = Some(code);
        }
    }
}

fn forget_shared_codes(areas: &mut [Area]) {
    let mut bearers: HashMap<String, usize> = HashMap::new();
    for code in areas.iter().filter_map(|area| area.code.clone()) {
        *bearers.entry(code).or_default() += 1;
    }
    for area in areas {
        area.code.take_if(|code| bearers[code] > 1);
    }
}

/// Those that the file lists, and then any sums of them.
pub fn collect(book: &Book, reading: &Reading) -> Vec<Area> {
    let mut areas = listed(book, reading);
    let across = areas
        .iter()
        .map(|area| &area.across)
        .collect::<HashSet<_>>()
        .len();
    areas.extend(sums(&areas, reading.figures().count() / across.max(1)));
    tell_apart(&mut areas);
    join_numbers(&mut areas);
    forget_shared_codes(&mut areas);
    areas
}

/// The areas that are not totals of others: a state beside its counties is left out.
pub fn smallest(areas: &[Area]) -> Vec<usize> {
    let listed = || areas.iter().enumerate().filter(|(_, area)| !area.is_sum());
    let parents: HashSet<&[String]> = listed()
        .filter_map(|(_, area)| area.names.get(1..))
        .collect();
    let mut seen = HashSet::new();
    // Of a state and its only county, both under one name, the second stays.
    let repeated: HashSet<&[String]> = listed()
        .filter(|(_, area)| area.is_total && !seen.insert(&area.names))
        .map(|(_, area)| &area.names[..])
        .collect();
    let mut seen = HashSet::new();
    let mut is_total = |area: &'_ Area| {
        let is_whole = |name: &String| labels::is_total(name) || text::fold(name) == "world";
        let is_first_of_two = repeated.contains(&area.names[..]) && seen.insert(area.names.clone());
        parents.contains(&area.names[..])
            || is_first_of_two
            || area.names.first().is_some_and(is_whole)
    };
    listed()
        .filter(|(_, area)| listed().nth(1).is_none() || !is_total(area))
        .map(|(index, _)| index)
        .collect()
}
