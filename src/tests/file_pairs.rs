//! The generator of a data file and its successor, in which areas have been renamed, added, dropped
//! and reordered. Their names are parts of each other's, and their sizes too alike for a check to
//! catch a mix-up.

use super::scenarios::{Dice, NAMES};
use crate::scenario::Detail;

pub const FIRST_YEAR: i32 = 2022;
pub const LATER_YEAR: i32 = 2024;

const NEW_NAMES: [&str; 3] = ["Ashton", "East Ash", "Harris Park"];

#[derive(Clone, Debug)]
pub struct Area {
    pub name: &'static str,
    /// It stays the same through any renaming, and decides the figures.
    pub code: i32,
}

#[derive(Clone, Debug)]
pub struct File {
    pub areas: Vec<Area>,
    pub has_codes: bool,
    detail: Detail,
    years: std::ops::RangeInclusive<i32>,
}

#[derive(Debug)]
pub struct Pair {
    pub first: File,
    pub later: File,
}

impl File {
    fn titles(&self) -> &'static [&'static str] {
        match self.detail {
            Detail::Totals => &["Population"],
            Detail::Ages => &["0-14", "15-39", "40-64", "65+"],
            Detail::Stages => &["K", "Grade 1", "Grade 2"],
        }
    }

    fn counts(&self, area: &Area, year: i32) -> impl Iterator<Item = i32> {
        let size = 1_000 + 37 * (area.code % 100) + (area.code % 5 - 1) * 9 * (year - 2010);
        (0..self.titles().len() as i32).map(move |column| size + 11 * column + year % 3)
    }

    /// In the last year.
    pub fn population(&self, area: &Area) -> f64 {
        f64::from(self.counts(area, *self.years.end()).sum::<i32>())
    }

    pub fn text(&self) -> String {
        let code = |code: &str| {
            if self.has_codes {
                format!("{code},")
            } else {
                String::new()
            }
        };
        let mut text = format!("{}Name,Year,{}\n", code("Code"), self.titles().join(","));
        for (area, year) in self
            .areas
            .iter()
            .flat_map(|area| self.years.clone().map(move |year| (area, year)))
        {
            let counts: Vec<String> = self
                .counts(area, year)
                .map(|count| count.to_string())
                .collect();
            text += &format!(
                "{}{},{year},{}\n",
                code(&format!("E0{}", area.code)),
                area.name,
                counts.join(",")
            );
        }
        text
    }
}

pub fn pair(seed: u64) -> Pair {
    let mut dice = Dice::new(seed);
    let area = |(name, code): (&&'static str, i32)| Area { name, code };
    let first = File {
        areas: NAMES[..dice.pick(&[3, 4, 6])]
            .iter()
            .zip(7_001..)
            .map(area)
            .collect(),
        has_codes: dice.one_in(2),
        detail: dice.pick(&[Detail::Totals, Detail::Ages, Detail::Stages]),
        years: FIRST_YEAR - dice.pick(&[0, 1, 7])..=FIRST_YEAR,
    };
    let mut later = File {
        years: LATER_YEAR - dice.pick(&[0, 2, 9])..=LATER_YEAR,
        ..first.clone()
    };
    // The last two stay, so that it is still a file of several of the same areas.
    let changed = later.areas.len() - 2;
    if dice.one_in(2) {
        later.areas[dice.between(1, changed as i32) as usize - 1].name = NEW_NAMES[0];
    }
    if dice.one_in(2) {
        later
            .areas
            .remove(dice.between(1, changed as i32) as usize - 1);
    }
    if dice.one_in(2) {
        later.areas.push(Area {
            name: dice.pick(&NEW_NAMES[1..]),
            code: 7_009,
        });
    }
    let turns = dice.between(0, 1) as usize;
    later.areas.rotate_left(turns);
    if dice.one_in(2) {
        later.areas.reverse();
    }
    Pair { first, later }
}

impl Pair {
    /// The later file's area that an area of the first is, as far as the files can show.
    pub fn successor(&self, area: &Area) -> Option<&Area> {
        let is_it =
            |own: &&Area| own.code == area.code && (self.later.has_codes || own.name == area.name);
        self.later.areas.iter().find(is_it)
    }
}
