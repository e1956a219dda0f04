//! Years and dates, in any spelling. Only the year matters, so day and month may be in any order.

use super::age::tokens;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct When {
    pub year: i32,
    /// The rest of the date, which tells quarters and months of one year apart.
    pub part: String,
}

const MONTHS: &str = "jan feb mar apr may jun jul aug sep oct nov dec mai okt dez maerz fev avr juin juil aout ene abr ago dic gen mag giu lug set ott out mei mrt maa";
const DATE_WORDS: &str = "mid end q m t z yr fy cy st nd rd th er of de as at am pm utc gmt year census est estimate p r e mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday nian yue ri";

pub fn is_bare_year(cell: &str) -> bool {
    cell.len() == 4 && year(cell).is_some()
}

pub(super) fn year(token: &str) -> Option<i32> {
    token.parse().ok().filter(|year| token.len() == 4 && (1700..=2200).contains(year))
}

fn is_month(word: &str) -> bool {
    word.len() <= 10 && MONTHS.split(' ').any(|month| word.starts_with(month))
}

/// The cell as a year or a date. Where it is `known` to be one, the forms that look like any other
/// number count too: `20211231`, `2021.0`, `2,021`, and a spreadsheet's day number.
pub fn date(cell: &str, known: bool) -> Option<When> {
    let only = |year: i32| Some(When { year, part: String::new() });
    if let Some(year) = year(cell) {
        return only(year);
    }
    if cell.len() > 48 {
        return None;
    }
    let as_number = ['.', ','].into_iter().filter_map(|mark| crate::base::number::read(cell, mark, 0)).reduce(f64::max);
    match as_number {
        Some(_) if !known => return None,
        Some(number) if (1700.0..2201.0).contains(&number) => return only(number as i32),
        Some(number) if (1700e4..2201e4).contains(&number) => {
            return Some(When { year: (number / 1e4) as i32, part: (number % 1e4).to_string() });
        }
        Some(days) if (10_000.0..80_000.0).contains(&days) => return only(1900 + ((days - 1.25) / 365.25) as i32),
        Some(_) => return None,
        None => {}
    }
    let tokens = tokens(cell);
    let is_number = |token: &&String| token.starts_with(|c: char| c.is_ascii_digit());
    let dated = |word: &String| {
        is_number(&word) || is_month(word) || DATE_WORDS.split(' ').any(|known| known == word) || word == "plus"
    };
    if !tokens.iter().all(dated) {
        return None;
    }
    let numbers: Vec<&String> = tokens.iter().filter(is_number).collect();
    let (written, year) = match numbers.iter().find_map(|token| Some((*token, year(token)?))) {
        Some(found) => found,
        // `31.12.21` and `31-Dec-21`: the year comes last, and is taken to be 1950 to 2049.
        None if numbers.len() + usize::from(tokens.iter().any(|word| is_month(word))) == 3
            && numbers.iter().all(|token| token.len() <= 2) =>
        {
            let last = *numbers.last().filter(|last| last.len() == 2)?;
            (last, 1950 + (last.parse::<i32>().ok()? + 50) % 100)
        }
        None => return None,
    };
    let others = tokens.iter().filter(|token| !std::ptr::eq(*token, written) && self::year(token).is_none());
    Some(When { year, part: others.cloned().collect::<Vec<_>>().join(" ") })
}

/// The one year that a title names, unless the title is about the file rather than its figures.
pub fn stated_year(title: &str) -> Option<i32> {
    let tokens = tokens(title);
    let about_the_file = "copyright c updated update published released extracted generated downloaded exported created printed retrieved accessed source quelle stand revision table tabelle";
    let years: Vec<i32> = tokens.iter().filter_map(|token| year(token)).collect();
    let aside = tokens.iter().any(|token| about_the_file.split(' ').any(|word| word == token));
    years.first().copied().filter(|first| !aside && years.iter().all(|year| year == first))
}
