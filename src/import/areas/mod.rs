//! The areas that a Reading finds, each with its rows.

pub mod identity;
pub mod matching;
mod names;
mod rows;

use std::collections::{HashMap, HashSet};

use crate::base::text;
use crate::import::cells::Book;
use crate::import::labels;
use crate::import::publishers::codes;
use crate::import::reading::{Position, Reading};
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

/// Those that the file lists, and then any sums of them.
pub fn collect(book: &Book, reading: &Reading) -> Vec<Area> {
    let mut areas = rows::listed(book, reading);
    let across = areas
        .iter()
        .map(|area| &area.across)
        .collect::<HashSet<_>>()
        .len();
    areas.extend(sums(&areas, reading.figures().count() / across.max(1)));
    names::settle(&mut areas);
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
