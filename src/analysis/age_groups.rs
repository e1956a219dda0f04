//! Ways to group single ages.

use crate::base::{Error, Result, text};
use crate::engine::{AGES, AgeRange, OLDEST};
use crate::scenario::age_table::Span;

const fn ages(first: usize, last: usize) -> AgeRange {
    AgeRange::new(first, last)
}

/// Nursery, primary and secondary school, students, younger and older workers, and the two old
/// ages.
pub const PLANNING: [AgeRange; 8] = [
    ages(0, 4),
    ages(5, 11),
    ages(12, 17),
    ages(18, 24),
    ages(25, 44),
    ages(45, 64),
    ages(65, 79),
    ages(80, OLDEST),
];

/// Those that the backtest judges.
pub const MAIN: [AgeRange; 5] = [
    ages(0, 4),
    ages(5, 14),
    ages(15, 24),
    ages(25, 64),
    ages(65, OLDEST),
];

/// Groups of `width` years, with an open one from `last`.
pub fn regular(width: usize, last: usize) -> Vec<AgeRange> {
    let firsts = (0..=last).step_by(width);
    firsts
        .map(|first| {
            ages(
                first,
                if first + width > last {
                    OLDEST
                } else {
                    first + width - 1
                },
            )
        })
        .collect()
}

/// `5` for groups of five years, or `0-4,5-11,65+`.
pub fn parse(typed: &str) -> Result<Vec<AgeRange>> {
    let groups = match typed.trim().parse() {
        Ok(width) => (1..=OLDEST)
            .contains(&width)
            .then(|| regular(width, OLDEST)),
        Err(_) => typed
            .split(',')
            .map(|group| Span::parse(group)?.range())
            .collect(),
    };
    groups
        .filter(|groups: &Vec<AgeRange>| groups.len() <= AGES)
        .ok_or_else(|| {
            Error::new(format!(
                "`{}` is not a list of age groups",
                text::excerpt(typed)
            ))
            .help("give a width such as 5, or ages within 0 to 100 such as 0-4,5-11,65+")
        })
}

/// `7`, `5-11` or `65+`.
pub fn label(AgeRange { first, last }: AgeRange) -> String {
    match last {
        OLDEST => format!("{first}+"),
        _ if first == last => first.to_string(),
        _ => format!("{first}-{last}"),
    }
}
