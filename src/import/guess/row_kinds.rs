//! What one row looks like by itself: figures, numbered headings, or a title.

use crate::import::cells::Row;
use crate::import::labels::{self, Content, Facets, Heading, content, looks_like_year};

pub(super) fn is_figure(cell: &str) -> bool {
    matches!(content(cell), Content::Number | Content::Broken)
}

pub(super) fn numbers(row: Row<'_>) -> impl Iterator<Item = (usize, &str)> + Clone {
    row.filled().filter(|(_, cell)| is_figure(cell))
}

/// Where a row's figures are. Its first cell is its label, unless it is the only number.
pub(super) fn figure_columns(row: Row) -> Vec<usize> {
    let first = row.filled().next().map(|(column, _)| column);
    let all: Vec<usize> = numbers(row).map(|(column, _)| column).take(400).collect();
    all.iter()
        .copied()
        .filter(|column| Some(*column) != first || all.len() == 1)
        .collect()
}

/// `School, K, 1, 2`, whose first numbers are grades.
fn follows_kindergarten(row: Row) -> bool {
    let mut cells = row.filled().take(30).map(|(_, cell)| cell);
    let first = cells.find(|cell| is_figure(cell) || ["K", "KG"].contains(cell));
    first.is_some_and(|cell| !is_figure(cell))
        && cells.take(2).eq(["1", "2"])
        && says_something(row)
}

/// Ages across (0, 1, 2 or 0, 5, 10), grades, or columns that are numbered.
pub(super) fn counts_up(row: Row) -> bool {
    const LEAST: usize = 5;
    let whole = |(_, cell): (usize, &str)| {
        cell.trim_matches(['(', ')', '-'])
            .trim_end_matches(".0")
            .parse::<usize>()
            .ok()
    };
    let mut values = numbers(row)
        .skip_while(|(_, cell)| looks_like_year(cell))
        .map(whole);
    let (Some(Some(first @ 0..=2)), Some(Some(second))) = (values.next(), values.next()) else {
        return false;
    };
    let step = second.wrapping_sub(first);
    if step != 1 && (first, step) != (0, 5) {
        return false;
    }
    let rest: Vec<Option<usize>> = values.take(8).collect();
    let goes_by = |from: usize, step: usize| {
        rest.iter()
            .zip(1..)
            .all(|(value, n)| *value == Some(from + n * step))
    };
    (rest.len() + 2 >= LEAST || follows_kindergarten(row))
        && (goes_by(second, step) || (first, second) == (0, 1) && goes_by(0, 5))
}

/// A row such as `Frequency, 12, 12, 12`, which describes its columns.
pub(super) fn is_constant(row: Row) -> bool {
    let mut cells = row.filled().skip(1).map(|(_, cell)| cell);
    cells.clone().nth(2).is_some()
        && cells
            .next()
            .is_some_and(|first| cells.all(|cell| cell == first))
}

pub(super) fn says_something(row: Row) -> bool {
    let says = |cell: &str| labels::is_column_name(cell) || Heading::of(cell).is_meaningful();
    row.filled().take(20).any(|(_, cell)| says(cell))
}

/// How many of `columns` have words or figures in the row.
pub(super) fn covered(row: Row, columns: &[usize]) -> usize {
    let filled = row
        .filled()
        .filter(|(_, cell)| content(cell) != Content::Missing);
    filled
        .filter(|(column, _)| columns.binary_search(column).is_ok())
        .count()
}

/// A title in the margin, with sentences to its right such as `Write to us with your views`.
pub(super) fn is_title_with_remarks(row: Row, headings: Row) -> bool {
    const FEWEST_WORDS: usize = 4;
    let is_sentence = |cell: &str| cell.split_whitespace().count() >= FEWEST_WORDS;
    let is_remark = |(_, cell): (usize, &str)| {
        let heading = Heading::of(cell);
        let Facets {
            measure, when, sex, ..
        } = heading.facets;
        is_sentence(cell)
            && !heading.is_plain()
            && measure.is_none()
            && when.is_none()
            && sex.is_none()
    };
    let mut cells = row.filled();
    let is_titled = cells
        .next()
        .is_some_and(|(column, title)| is_sentence(title) && !headings.cell(column).is_empty());
    is_titled && cells.all(is_remark)
}
