//! Years and dates, in any spelling. Only the year matters, so day and month may be in any order.

use super::age::tokens;
use super::words::{NOT_A_COUNT, Words};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct When {
    pub year: i32,
    /// Rises through the year, to tell its quarters and months apart; 0 for a bare year.
    pub part: u32,
}

const MONTHS: [&str; 12] = [
    "jan ene gen",
    "feb fev",
    "mar maer mrt maa",
    "apr avr abr",
    "may mai mag mei",
    "jun juin giu",
    "jul juil lug",
    "aug aout ago",
    "sep set",
    "oct okt ott out",
    "nov",
    "dec dez dic",
];
const DATE_WORDS: Words = Words(
    "mid end q m t z yr fy cy st nd rd th er of de as at am pm utc gmt year census est estimate \
     p r e mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday \
     nian yue ri",
);
const ABOUT_THE_FILE: Words = Words(
    "copyright c updated update published released extracted generated downloaded exported \
     created printed retrieved accessed source quelle stand revision table tabelle",
);

pub fn is_bare_year(cell: &str) -> bool {
    cell.len() == 4 && year(cell).is_some()
}

pub(super) fn year(token: &str) -> Option<i32> {
    token
        .parse()
        .ok()
        .filter(|year| token.len() == 4 && (1700..=2200).contains(year))
}

/// Two digits are taken to be 1950 to 2049.
fn short_year(token: &str) -> Option<i32> {
    Some(1950 + (token.parse::<i32>().ok()? + 50) % 100)
}

fn month(word: &str) -> Option<usize> {
    MONTHS.iter().position(|starts| {
        word.len() <= 10 && starts.split(' ').any(|start| word.starts_with(start))
    })
}

fn is_month(word: &str) -> bool {
    month(word).is_some()
}

/// Where in its year a date falls. Adding day and month orders the dates of a series, which share
/// their day or nearly so, without having to know which is which.
fn part_of_year<'a>(tokens: impl IntoIterator<Item = &'a String>) -> u32 {
    tokens
        .into_iter()
        .filter_map(|token| {
            token
                .parse::<u8>()
                .ok()
                .map(u32::from)
                .or(month(token).map(|month| 40 * (month as u32 + 1)))
        })
        .sum()
}

pub fn season(cell: &str) -> u32 {
    part_of_year(&tokens(cell))
}

/// The cell as a year or a date. Where it is `known` to be one, the forms that look like any other
/// number count too: `20211231`, `2021.0`, `2,021`, and a spreadsheet's day number.
pub fn date(cell: &str, known: bool) -> Option<When> {
    let only = |year: i32| Some(When { year, part: 0 });
    if let Some(year) = year(cell) {
        return only(year);
    }
    if cell.len() > 48 {
        return None;
    }
    let as_number = ['.', ',']
        .into_iter()
        .filter_map(|mark| crate::base::number::read(cell, mark, 0))
        .reduce(f64::max);
    match as_number {
        Some(_) if !known => return None,
        Some(number) if (1700.0..2201.0).contains(&number) => return only(number as i32),
        Some(number) if (1700e4..2201e4).contains(&number) => {
            return Some(When {
                year: (number / 1e4) as i32,
                part: (number % 1e4) as u32,
            });
        }
        Some(days) if (10_000.0..80_000.0).contains(&days) => {
            return only(1900 + ((days - 1.25) / 365.25) as i32);
        }
        Some(_) => return None,
        None => {}
    }
    let tokens = tokens(cell);
    let is_number = |token: &&String| token.starts_with(|c: char| c.is_ascii_digit());
    let dated = |word: &String| {
        is_number(&word) || is_month(word) || DATE_WORDS.has(word) || word == "plus"
    };
    // Among dates, a note beside a year does not stop it being one: `2023 (provisional)`.
    let annotated = known
        && tokens.iter().filter(|token| year(token).is_some()).count() == 1
        && !tokens.iter().any(|word| NOT_A_COUNT.has(word));
    if !tokens.iter().all(dated) && !annotated {
        return None;
    }
    let numbers: Vec<&String> = tokens.iter().filter(is_number).collect();
    let (written, year) = match numbers
        .iter()
        .find_map(|token| Some((*token, year(token)?)))
    {
        Some(found) => found,
        // `31.12.21` and `31-Dec-21`: the year comes last.
        None if numbers.len() + usize::from(tokens.iter().any(|word| is_month(word))) == 3
            && numbers.iter().all(|token| token.len() <= 2) =>
        {
            let last = *numbers.last().filter(|last| last.len() == 2)?;
            (last, short_year(last)?)
        }
        // A school year: `19/20`.
        None if known
            && numbers.len() == 2
            && numbers[0].parse::<i32>().ok()? + 1 == numbers[1].parse::<i32>().ok()?
            && cell.len() == 5 =>
        {
            return only(short_year(numbers[0])?);
        }
        None => return None,
    };
    let others = tokens
        .iter()
        .filter(|token| !std::ptr::eq(*token, written) && self::year(token).is_none());
    Some(When {
        year,
        part: part_of_year(others),
    })
}

/// The one year that a title names, unless the title is about the file rather than its figures.
pub fn stated_year(title: &str) -> Option<i32> {
    let tokens = tokens(title);
    let years: Vec<i32> = tokens.iter().filter_map(|token| year(token)).collect();
    let aside = tokens.iter().any(|token| ABOUT_THE_FILE.has(token));
    years
        .first()
        .copied()
        .filter(|first| !aside && years.iter().all(|year| year == first))
}
