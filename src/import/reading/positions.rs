//! Rows by number and columns by letter, as a spreadsheet shows them.

use std::ops::Range;

use crate::base::text::{self, fold};
use crate::base::{Error, Result};

/// `A` for the first column, `AA` for the twenty-seventh.
pub fn letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    match (column / 26).checked_sub(1) {
        Some(before) => format!("{}{last}", letters(before)),
        None => last.to_string(),
    }
}

fn letter_column(text: &str) -> Option<usize> {
    let is_letters =
        (1..=3).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_alphabetic());
    let digits = text
        .bytes()
        .map(|byte| usize::from(byte.to_ascii_uppercase().wrapping_sub(b'A')) + 1);
    is_letters.then(|| digits.fold(0, |number, digit| 26 * number + digit) - 1)
}

/// `C`, `C:H`, `C:` for all from there, or `C:H/2` for every second; several with commas.
fn lettered(text: &str, width: usize) -> Option<Vec<usize>> {
    let position = |text: &str| {
        let numbered = || text.trim().parse::<usize>().ok()?.checked_sub(1);
        letter_column(text.trim())
            .or_else(numbered)
            .filter(|column| *column < width)
    };
    let part = |part: &str| {
        let (range, step) = part.split_once('/').unwrap_or((part, "1"));
        let (first, last) = range.split_once([':', '-']).unwrap_or((range, range));
        let last = if last.trim().is_empty() {
            width.checked_sub(1)?
        } else {
            position(last)?
        };
        let step = step.trim().parse().ok().filter(|step| *step > 0)?;
        Some((position(first)?..=last).step_by(step).collect::<Vec<_>>())
            .filter(|columns| !columns.is_empty())
    };
    Some(
        text.split(',')
            .map(part)
            .collect::<Option<Vec<_>>>()?
            .concat(),
    )
}

/// The columns that a heading or a position names. One or two capitals are a position first.
fn named(name: &str, titles: &[&str]) -> Option<Vec<usize>> {
    let headed = |same: &dyn Fn(&str) -> bool| {
        let found: Vec<usize> = (0..titles.len())
            .filter(|index| same(titles[*index]))
            .collect();
        Some(found).filter(|found| !found.is_empty())
    };
    let folded = fold(name);
    let by_heading = || {
        let loosely = || headed(&|title| !folded.is_empty() && fold(title) == folded);
        headed(&|title| title == name.trim()).or_else(loosely)
    };
    let by_position = || lettered(name, titles.len());
    let is_capitals = name.len() <= 2 && name.bytes().all(|byte| byte.is_ascii_uppercase());
    if is_capitals {
        by_position().or_else(by_heading)
    } else {
        by_heading().or_else(by_position)
    }
}

/// The columns that a correction is about.
#[derive(Clone, Debug, PartialEq)]
pub enum Columns {
    /// A heading, or whatever was typed: only the table shows whether `POP` is a heading or a position.
    Named(String),
    At(Vec<usize>),
    /// This one, and all to its right.
    From(usize),
}

impl Columns {
    /// Their places in a table with these headings.
    pub fn find(&self, titles: &[&str]) -> Option<Vec<usize>> {
        let places = match self {
            Self::Named(name) => return named(name, titles),
            Self::At(places) => places.clone(),
            Self::From(first) => (*first..titles.len()).collect(),
        };
        let are_there = !places.is_empty() && places.iter().all(|place| *place < titles.len());
        are_there.then_some(places)
    }

    pub fn not_among(&self, titles: &[&str]) -> Error {
        let listed = titles
            .iter()
            .enumerate()
            .map(|(index, title)| format!("{}  {}", letters(index), text::excerpt(title)));
        Error::new(format!(
            "there is no column `{}`",
            text::excerpt(&self.to_string())
        ))
        .help("give a heading or a letter")
        .choices(listed)
    }
}

impl std::fmt::Display for Columns {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Named(name) => f.write_str(name),
            Self::At(places) => {
                let each: Vec<String> = places.iter().copied().map(letters).collect();
                f.write_str(&each.join(","))
            }
            Self::From(first) => write!(f, "{}:", letters(*first)),
        }
    }
}

/// `5`, `5-120`, or `5-` for all from there.
pub fn row_range(text: &str) -> Option<Range<usize>> {
    let (first, last) = text.split_once(['-', ':']).unwrap_or((text, text));
    let start = first.trim().parse::<usize>().ok()?.checked_sub(1)?;
    let end = if last.trim().is_empty() {
        usize::MAX
    } else {
        last.trim().parse().ok()?
    };
    (start < end).then_some(start..end)
}

/// `4`, `2-4,6`, or `none`.
pub fn heading_rows(text: &str) -> Result<Vec<usize>> {
    const MOST: usize = 20;
    if ["none", "0"].contains(&text.trim()) {
        return Ok(Vec::new());
    }
    let ranges = text
        .split(',')
        .map(|part| row_range(part).filter(|rows| rows.len() <= MOST));
    let refusal = || {
        let help = format!("write them like 4 or 2-4, at most {MOST}; or `none`");
        Error::new(format!(
            "`{}` is not a list of heading rows",
            text::excerpt(text)
        ))
        .help(help)
    };
    let mut rows: Vec<usize> = ranges
        .collect::<Option<Vec<_>>>()
        .ok_or_else(refusal)?
        .into_iter()
        .flatten()
        .collect();
    rows.sort_unstable();
    rows.dedup();
    Ok(rows)
}

pub fn show_range(rows: &Range<usize>) -> String {
    match rows.len() {
        0 | 1 => (rows.start + 1).to_string(),
        _ if rows.end == usize::MAX => format!("{}-", rows.start + 1),
        _ => format!("{}-{}", rows.start + 1, rows.end),
    }
}

pub fn show_rows(rows: &[usize]) -> String {
    let runs = rows
        .chunk_by(|a, b| a + 1 == *b)
        .map(|run| show_range(&(run[0]..run[0] + run.len())));
    if rows.is_empty() {
        "none".to_owned()
    } else {
        runs.collect::<Vec<_>>().join(",")
    }
}
