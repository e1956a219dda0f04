//! Text whose columns are set apart by spaces, lined up or not.

use std::ops::Range;

use super::delimited::first_lines;
use super::sheet::{MAX_COLUMNS, Sheet};
use crate::base::Result;
use crate::import::labels::{Content, content};

fn is_figure(word: &str) -> bool {
    content(word) == Content::Number
}

/// Whether the line is words and figures, in which any comma is a name's or a number's own.
pub(super) fn is_row(line: &str) -> bool {
    let words: Vec<&str> = line
        .split(' ')
        .filter(|word| !word.is_empty())
        .take(200)
        .collect();
    let is_whole = |word: &&str| !word.trim_end_matches(',').contains(',') || is_figure(word);
    let is_listed = |word: &&str| word.strip_suffix(',').is_some_and(is_figure);
    let ends_in_figure = words.len() > 1 && words.last().is_some_and(|word| is_figure(word));
    let before_figure = words.len().saturating_sub(2);
    ends_in_figure
        && !words[before_figure].ends_with(',')
        && words.iter().all(is_whole)
        && !words.iter().any(is_listed)
}

/// Each word, with the positions that it covers.
fn words(line: &str) -> impl Iterator<Item = (Range<usize>, &str)> {
    let mut position = 0;
    let placed = line.split(' ').map(move |word| {
        let start = position;
        position += word.chars().count() + 1;
        (start..position - 1, word)
    });
    placed
        .filter(|(_, word)| !word.is_empty())
        .take(4 * MAX_COLUMNS)
}

/// The positions of the columns, if the rows of figures leave gutters in the same places.
fn aligned_columns(text: &str) -> Option<Vec<Range<usize>>> {
    let step = (text.len() >> 18).max(1);
    let spread = text.lines().step_by(step).take(20_000);
    let rows = first_lines(text)
        .into_iter()
        .chain(spread)
        .filter(|line| line.trim().contains("  ") && is_row(line));
    let rows: Vec<&str> = rows.collect();
    // A title may end in a figure too, but has fewer than the rows.
    let figures = |line: &str| words(line).filter(|(_, word)| is_figure(word)).count();
    let usual = figures(rows.get(rows.len() / 2)?);
    let rows = rows.iter().filter(|line| 2 * figures(line) > usual);
    let mut placed: Vec<_> = rows
        .flat_map(|line| words(line))
        .map(|(at, word)| (at, is_figure(word)))
        .collect();
    placed.sort_by_key(|(at, _)| at.start);
    let mut columns: Vec<Range<usize>> = Vec::new();
    for (at, is_figure) in placed {
        match columns.last_mut() {
            // One space parts two figures, but not two words of a name.
            Some(last) if at.start <= last.end + usize::from(!is_figure) => {
                last.end = last.end.max(at.end)
            }
            _ => columns.push(at),
        }
    }
    (columns.len() > 1).then_some(columns)
}

/// `None` for prose, whose words run across the gutters.
fn by_position(line: &str, columns: &[Range<usize>]) -> Option<Vec<String>> {
    let mut cells = vec![String::new(); columns.len()];
    for (at, word) in words(line) {
        let next = columns.partition_point(|column| column.end <= at.start);
        let distance = |index: &usize| {
            let column = &columns[*index];
            column.start.max(at.start) as isize - column.end.min(at.end) as isize
        };
        let near = next.saturating_sub(1)..(next + 2).min(columns.len());
        let cell = &mut cells[near.min_by_key(distance)?];
        cell.extend((!cell.is_empty()).then_some(' '));
        cell.push_str(word);
    }
    let is_prose =
        !is_row(line) && (!line.trim().contains("  ") || cells.iter().any(|cell| cell.len() > 30));
    let is_heading = cells
        .iter()
        .all(|cell| !cell.is_empty() && !cell.contains(' '));
    (!is_prose || is_heading).then_some(cells)
}

/// Each figure is a cell, and so is each run of words before one. A line with no figures is split
/// only if it has a word for each of `width` columns.
fn by_figures(line: &str, width: usize) -> Vec<String> {
    let all: Vec<&str> = words(line).map(|(_, word)| word).collect();
    if !is_row(line) && all.len() != width {
        return vec![line.to_owned()];
    }
    let is_one_name = |a: &&str, b: &&str| all.len() != width && !is_figure(a) && !is_figure(b);
    all.chunk_by(is_one_name)
        .map(|words| words.join(" "))
        .collect()
}

pub(super) fn read(text: &str) -> Result<Sheet> {
    let columns = aligned_columns(text);
    let last_row = first_lines(text).into_iter().rfind(|line| is_row(line));
    let width = last_row.map_or(0, |line| by_figures(line, 0).len());
    let mut sheet = Sheet::default();
    for line in text.lines() {
        sheet.push_row(match &columns {
            Some(columns) => by_position(line, columns).unwrap_or_else(|| vec![line.to_owned()]),
            None => by_figures(line, width),
        })?;
    }
    Ok(sheet)
}
