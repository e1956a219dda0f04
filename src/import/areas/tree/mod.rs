//! Which areas are totals of which. The figures decide first, then a table's layout, and names last.
//!
//! `runs` finds rows that are the sum of their neighbours, `clues` proposes totals from codes, levels,
//! indents and parents' names, and `top` settles what is left. `forest` holds what they have found.

mod clues;
mod forest;
mod runs;
mod top;

use std::collections::{HashMap, HashSet};

use super::Area;
use crate::import::sums;
use forest::Forest;
pub use top::Suspect;

/// An area's figures for the one year in which all are compared.
#[derive(Clone, Copy, Debug, Default)]
pub struct Size {
    pub people: f64,
    /// Other figures of it, such as an earlier year's, in which a sum holds too unless it is chance.
    pub others: [Option<f64>; 2],
}

/// Areas among which nobody is counted twice.
#[derive(Clone, Debug)]
pub struct Level {
    pub areas: Vec<usize>,
    pub people: f64,
}

/// What a table shows of its areas besides their names and figures.
pub struct Layout<'a> {
    /// A format's own hierarchy: each part's code or name, with its whole's.
    pub parents: &'a [(String, String)],
    /// Whether the column of levels is headed as such, and not as mere kinds.
    pub are_levels_ranked: bool,
}

#[derive(Debug)]
pub struct Tree {
    forest: Forest,
    /// The file's own row for all of its areas.
    pub whole: Option<usize>,
    /// The coarsest first. There is at least one.
    pub levels: Vec<Level>,
    /// Among them, the finest that covers as many people as the first.
    pub finest: usize,
    pub suspects: Vec<Suspect>,
}

/// Each area's place is taken by the sum that its parent's name stands for, where all have one.
fn under_parents(level: &[usize], areas: &[Area]) -> Option<Vec<usize>> {
    let sums = areas.iter().enumerate().filter(|(_, area)| area.is_sum());
    let sums: HashMap<&[String], usize> =
        sums.map(|(index, area)| (&area.names[..], index)).collect();
    let mut members: HashMap<&[String], usize> = HashMap::new();
    level
        .iter()
        .for_each(|area| *members.entry(areas[*area].around()).or_default() += 1);
    let mut coarser = Vec::new();
    for area in level {
        let around = areas[*area].around();
        let is_alone = around.is_empty() || members[around] == 1;
        coarser.push(if is_alone { *area } else { *sums.get(around)? });
    }
    coarser.sort_unstable();
    coarser.dedup();
    (1 < coarser.len() && coarser.len() < level.len()).then_some(coarser)
}

/// The people by whom a level falls short only because some of its rows have no figure that can be read.
fn missing(level: &Level, forest: &Forest, areas: &[Area], whole: Option<usize>) -> f64 {
    let around: HashSet<usize> = level
        .areas
        .iter()
        .flat_map(|area| forest.ancestors(*area))
        .collect();
    let has_a_gap = |total: usize| {
        let rows = forest.divisions(total)[0].iter().copied().chain([total]);
        let (first, last) = (
            rows.clone().min().unwrap_or(total),
            rows.max().unwrap_or(total),
        );
        (first..areas.len().min(last + 2))
            .any(|area| forest.size(area).is_none() && !areas[area].name.is_empty())
    };
    let inner = forest
        .totals()
        .filter(|(total, _)| around.contains(total) && Some(*total) != whole);
    inner
        .filter(|(total, _)| has_a_gap(*total))
        .map(|(total, sum)| (forest.people(total) - sum).max(0.0))
        .sum()
}

impl Tree {
    /// `sizes` has one for each area that the file lists, or `None` where it has no figure.
    pub fn new(areas: &[Area], sizes: Vec<Option<Size>>, layout: &Layout) -> Self {
        let listed = &areas[..sizes.len()];
        let mut forest = Forest::new(sizes, listed.iter().map(top::is_called_total).collect());
        runs::find_totals(&mut forest);
        for clue in clues::all(listed, &forest, layout) {
            if clue.apply(&mut forest, listed) {
                runs::find_totals(&mut forest);
            }
        }
        runs::find_inexact_totals(&mut forest);
        let top = top::settle(&mut forest, listed);

        let level = |areas: Vec<usize>| Level {
            people: forest.sum(&areas),
            areas,
        };
        let mut levels: Vec<Level> = forest
            .levels_of(&top.divisions)
            .into_iter()
            .map(level)
            .collect();
        while let Some(areas) = under_parents(&levels[0].areas, areas) {
            levels.insert(0, Level { areas, ..levels[0] });
        }
        if levels.len() > 1 && levels[0].areas.len() == 1 {
            levels.remove(0);
        }
        let covers = |level: &Level| {
            sums::is_total_of(
                levels[0].people,
                level.people + missing(level, &forest, listed, top.whole),
            )
        };
        Self {
            finest: levels.iter().rposition(covers).unwrap_or(0),
            whole: top.whole,
            suspects: top::suspects(&forest, listed, &levels),
            levels,
            forest,
        }
    }

    /// The areas that count everyone once, as finely as the file allows.
    pub fn parts(&self) -> &[usize] {
        &self.levels[self.finest].areas
    }

    pub fn people(&self, area: usize) -> Option<f64> {
        self.forest.size(area).map(|size| size.people)
    }

    /// The totals that hold an area, the nearest first.
    pub fn totals_around(&self, area: usize) -> impl Iterator<Item = usize> {
        self.forest.ancestors(area)
    }

    /// Each total, with the sum of its parts.
    pub fn totals(&self) -> impl Iterator<Item = (usize, f64)> {
        self.forest.totals()
    }

    /// The rows that are in no level, as their people are counted in other rows.
    pub fn set_aside(&self) -> &[usize] {
        &self.forest.set_aside
    }

    /// Of some areas, those that can be added up with nobody counted twice.
    pub fn counted_once(&self, areas: &[usize]) -> Vec<usize> {
        let within = |level: &Level| -> Vec<usize> {
            let own = areas.iter().copied();
            own.filter(|area| level.areas.binary_search(area).is_ok())
                .collect()
        };
        let each = self.levels.iter().map(within);
        let fullest = each.max_by(|a, b| self.forest.sum(a).total_cmp(&self.forest.sum(b)));
        // One with no figure for the latest year still counts in the earlier ones.
        let unsized_areas = areas
            .iter()
            .copied()
            .filter(|area| self.people(*area).is_none());
        fullest.into_iter().flatten().chain(unsized_areas).collect()
    }
}
