//! Which of a table's areas make a region, so that nobody is in it twice.

use std::collections::BTreeSet;

use crate::base::text::{excerpt, fold};
use crate::base::{Error, Result, format};
use crate::import::areas::matching;
use crate::import::areas::tree::Tree;
use crate::import::choose::TableReader;
use crate::import::reading::Naming;

#[derive(Clone, Debug, PartialEq)]
pub enum Selection {
    Level {
        /// From 1, the level under the whole. Left out, it is the finest that covers the whole.
        number: Option<usize>,
        /// The larger area that they must lie in.
        within: Option<String>,
    },
    Named(Vec<String>),
}

impl Selection {
    pub const ALL: Self = Self::Level {
        number: None,
        within: None,
    };

    pub fn within(&self) -> Option<&str> {
        match self {
            Self::Level { within, .. } => within.as_deref(),
            Self::Named(_) => None,
        }
    }
}

/// `--level 2  (374 areas, 67,081,234)`, for each.
pub(super) fn level_choices(tree: &Tree) -> Vec<String> {
    let levels = (1..).zip(&tree.levels);
    levels
        .map(|(number, level)| {
            let (count, people) = (
                format::count(level.areas.len(), "area"),
                format::whole(level.people),
            );
            format!("--level {number}  ({count}, {people})")
        })
        .collect()
}

/// The names of the areas around one: those that its row gives, and those of its totals.
fn surroundings(reader: &TableReader, area: usize) -> impl Iterator<Item = &str> {
    let totals = reader.hierarchy().tree.totals_around(area);
    let of_totals = totals.filter_map(|total| reader.areas[total].names.first());
    reader.areas[area]
        .around()
        .iter()
        .chain(of_totals)
        .map(String::as_str)
}

/// The names of the larger areas that the file's areas lie in, but for the whole's.
pub fn parents(reader: &TableReader) -> BTreeSet<&str> {
    let tree = &reader.hierarchy().tree;
    let finest = &tree.levels[tree.levels.len() - 1].areas;
    let mut parents: BTreeSet<&str> = finest
        .iter()
        .flat_map(|area| surroundings(reader, *area))
        .collect();
    if let Some(whole) = tree.whole.filter(|_| parents.len() > 1) {
        parents.remove(reader.areas[whole].name.as_str());
    }
    parents
}

fn of_level(
    reader: &TableReader,
    number: Option<usize>,
    within: Option<&str>,
) -> Result<Vec<usize>> {
    let tree = &reader.hierarchy().tree;
    let place = number.map_or(Some(tree.finest), |number| number.checked_sub(1));
    let Some(place) = place.filter(|place| *place < tree.levels.len()) else {
        let cause = format!(
            "the file's areas have {}",
            format::count(tree.levels.len(), "level")
        );
        return Err(Error::new(cause)
            .help("choose one of these")
            .all_choices(level_choices(tree)));
    };
    let Some(parent) = within else {
        return Ok(tree.levels[place].areas.clone());
    };
    let folded = fold(parent);
    let is_within = |area: &usize| surroundings(reader, *area).any(|name| fold(name) == folded);
    // Its own parts may lie below the level that covers the whole.
    let tried = if number.is_some() {
        &tree.levels[place..=place]
    } else {
        &tree.levels[place..]
    };
    let mut each = tried.iter().map(|level| {
        level
            .areas
            .iter()
            .copied()
            .filter(is_within)
            .collect::<Vec<_>>()
    });
    let is_itself = |areas: &Vec<usize>| matches!(areas[..], [only] if tree.totals().any(|(total, _)| total == only));
    each.find(|areas| !areas.is_empty() && (number.is_some() || !is_itself(areas)))
        .ok_or_else(|| {
            Error::new(format!(
                "the file has no areas within `{}`",
                excerpt(parent)
            ))
            .help("give --within one of these, or leave it out")
            .choices(parents(reader))
        })
}

fn named(reader: &TableReader, name: &str) -> Result<usize> {
    match matching::find(&reader.areas, name, &Naming::Typed)
        .map(|(_, areas)| areas)
        .as_deref()
    {
        Some(&[only]) => Ok(only),
        found => {
            let areas =
                found.map_or_else(|| matching::near(&reader.areas, name), <[usize]>::to_vec);
            let cause = format!("the file has no one area called `{}`", excerpt(name));
            Err(Error::new(cause)
                .help("give --area its whole name")
                .choices(areas.iter().map(|area| &reader.areas[*area].name)))
        }
    }
}

fn by_names(reader: &TableReader, names: &[String]) -> Result<Vec<usize>> {
    let mut areas = names
        .iter()
        .map(|name| named(reader, name))
        .collect::<Result<Vec<_>>>()?;
    areas.sort_unstable();
    areas.dedup();
    let tree = &reader.hierarchy().tree;
    let lies_in = |area: usize, other: usize| {
        let (own, theirs) = (&reader.areas[area], &reader.areas[other]);
        let is_summed = theirs.parts.contains(&area)
            || theirs.is_sum() && own.around().ends_with(&theirs.names);
        area != other && (is_summed || tree.totals_around(area).any(|total| total == other))
    };
    let mut pairs = areas
        .iter()
        .flat_map(|area| areas.iter().map(move |other| (*area, *other)));
    if let Some((area, other)) = pairs.find(|(area, other)| lies_in(*area, *other)) {
        let cause = format!(
            "`{}` is a part of `{}`",
            reader.areas[area].name, reader.areas[other].name
        );
        return Err(Error::new(cause).help("leave one of them out, or people are counted twice"));
    }
    Ok(areas)
}

/// In the file's order.
pub fn selected(reader: &TableReader, selection: &Selection) -> Result<Vec<usize>> {
    match selection {
        Selection::Level { number, within } => of_level(reader, *number, within.as_deref()),
        Selection::Named(names) => by_names(reader, names),
    }
}

/// The areas that would be selected, but have no figure for the region's year.
pub(super) fn absent(reader: &TableReader, selection: &Selection) -> Vec<usize> {
    let Selection::Level { within, .. } = selection else {
        return Vec::new();
    };
    let (tree, parent) = (&reader.hierarchy().tree, within.as_deref().map(fold));
    let is_within = |area: usize| {
        parent
            .as_ref()
            .is_none_or(|parent| surroundings(reader, area).any(|name| fold(name) == *parent))
    };
    let is_absent = |area: &usize| {
        tree.people(*area).is_none() && !reader.areas[*area].name.is_empty() && is_within(*area)
    };
    (0..reader.listed()).filter(is_absent).collect()
}
