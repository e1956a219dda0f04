//! Finds the tables in a sheet: their titles, headings, rows of figures and footnotes.

use crate::import::labels::{self, Age, Cell, Dimension, is_bare_year, kind};
use crate::import::sheet::{Row, Sheet};

/// One table. Everything is an index of a row in its sheet.
#[derive(Debug, Default)]
pub struct Block {
    pub titles: Vec<usize>,
    /// Top to bottom; none where figures start at once.
    pub headers: Vec<usize>,
    pub rows: Vec<usize>,
    /// Lines of text among the rows, such as `Males`: they speak for the rows below them.
    pub dividers: Vec<usize>,
    pub footnotes: Vec<usize>,
}

fn numbers(row: Row<'_>) -> impl Iterator<Item = (usize, &str)> + Clone {
    row.filled().filter(|(_, cell)| kind(cell) == Cell::Number)
}

fn same_cells(a: Row, b: Row) -> bool {
    a.filled().eq(b.filled())
}

/// What the row's first cell could be, as the key of its figures.
fn key_of(row: Row) -> Option<Dimension> {
    let (_, first) = row.filled().next()?;
    let is_age = || matches!(labels::age(first), Some(Age::Group(_)));
    labels::date(first, false)
        .map(|_| Dimension::Year)
        .or_else(|| is_age().then_some(Dimension::Age))
}

/// Whether the row's numbers could be headings: all years, or ages counting up from zero.
fn could_head(row: Row) -> bool {
    let mut cells = numbers(row).map(|(_, cell)| cell);
    let as_year = |cell: &str| {
        is_bare_year(cell)
            || (cell.len() <= 12
                && cell.get(..4).is_some_and(is_bare_year)
                && labels::date(cell, true).is_some()
                && !cell.bytes().all(|byte| byte.is_ascii_digit()))
    };
    let counts_by = |step: usize| {
        cells
            .clone()
            .take(12)
            .map(str::parse)
            .eq((0..12).map(|i| Ok(i * step)))
    };
    let ages = counts_by(1) || counts_by(5);
    ages || cells.all(as_year)
}

struct Finder<'a> {
    sheet: &'a Sheet,
    blocks: Vec<Block>,
    /// Rows without figures since the last row with them.
    pending: Vec<usize>,
}

impl Finder<'_> {
    /// A village of about 2,000 has figures that look like years, so the rows around decide.
    fn has_figures(&self, index: usize) -> bool {
        let row = self.sheet.row(index);
        let block = self.blocks.last();
        let header = block
            .and_then(|block| block.headers.last())
            .map(|header| self.sheet.row(*header));
        let inside =
            self.pending.is_empty() && header.is_some_and(|header| !same_cells(header, row));
        if row.filled().nth(1).is_none() {
            return false;
        }
        if numbers(row).next().is_none()
            || numbers(row).all(|(column, _)| column == 0) && !could_head(row)
        {
            // A year or age whose figure is mistyped must be refused, not taken for a title.
            return key_of(row).is_some() && inside;
        }
        if !could_head(row) || inside {
            return true;
        }
        let below = (index + 1 < self.sheet.len()).then(|| self.sheet.row(index + 1));
        let above = self.pending.last().map(|above| self.sheet.row(*above));
        let names_year = |above: Row, column: usize| {
            labels::dimension(above.cell(column)) == Some(Dimension::Year)
        };
        let under_year_column = above.is_some_and(|above| {
            numbers(row).any(|(column, _)| names_year(above, column))
                && numbers(row)
                    .any(|(column, _)| !names_year(above, column) && !above.cell(column).is_empty())
        });
        let under_years =
            above.is_some_and(|above| numbers(above).count() >= 2 && above.width() == row.width());
        let after_figures = above.is_none()
            && block.is_some_and(|block| block.headers.is_empty() && block.rows.len() > 1);
        under_year_column
            || under_years
            || after_figures
            || (key_of(row).is_some() && below.or(above).and_then(key_of) == key_of(row))
    }

    /// Whether `candidate` has something over most of the row's figures.
    fn heads(&self, candidate: usize, row: Row) -> bool {
        let candidate = self.sheet.row(candidate);
        let figures = numbers(row).filter(|(column, _)| *column > 0).take(200);
        let covered = figures
            .clone()
            .filter(|(column, _)| kind(candidate.cell(*column)) != Cell::Missing)
            .count();
        covered > 0 && (2 * covered >= figures.count() || row.filled().count() <= 5)
    }

    fn start_block(&mut self, header_at: Option<usize>) {
        let pending = std::mem::take(&mut self.pending);
        let (mut first, mut end) =
            header_at.map_or((pending.len(), pending.len()), |at| (at, at + 1));
        let lowest = header_at.map(|at| self.sheet.row(pending[at]));
        // Higher headings stand over the figures, not in the margin as titles and `key: value` do.
        while let Some(row) = first
            .checked_sub(1)
            .map(|above| self.sheet.row(pending[above]))
        {
            let spread = row.filled().count() > 2 || row.filled().all(|(column, _)| column > 0);
            let corner = labels::dimension(row.cell(0)).is_some()
                && lowest.is_some_and(|lowest| lowest.cell(0).is_empty());
            if lowest.is_none() || end - first == 4 || !(spread || corner) {
                break;
            }
            first -= 1;
        }
        // So may a row that only names the columns of labels, below the years.
        if pending.get(end).is_some_and(|below| {
            self.sheet
                .row(*below)
                .filled()
                .all(|(_, cell)| labels::dimension(cell).is_some())
        }) {
            end += 1;
        }
        let (titles, headers, dividers) = (
            pending[..first].to_vec(),
            pending[first..end].to_vec(),
            pending[end..].to_vec(),
        );
        self.blocks.push(Block {
            titles,
            headers,
            dividers,
            ..Block::default()
        });
    }

    fn add_figures(&mut self, index: usize) {
        let row = self.sheet.row(index);
        let header_at = self
            .pending
            .iter()
            .rposition(|candidate| self.heads(*candidate, row));
        let current = self
            .blocks
            .last()
            .and_then(|block| block.headers.last())
            .map(|header| self.sheet.row(*header));
        // Words in the place of figures, in a row among others, are no new heading; nor is the old
        // one repeated.
        let lone = |at: usize| {
            let row = self.sheet.row(self.pending[at]);
            let says_nothing = row.filled().all(|(_, cell)| {
                labels::dimension(cell).is_none() && !labels::Heading::new([cell]).is_meaningful()
            });
            self.pending.len() == 1
                && current.is_some_and(|current| says_nothing || same_cells(current, row))
        };
        match header_at {
            Some(at) if lone(at) => {
                let odd = self.pending.pop().filter(|odd| {
                    current.is_some_and(|current| !same_cells(current, self.sheet.row(*odd)))
                });
                self.blocks
                    .last_mut()
                    .into_iter()
                    .for_each(|block| block.rows.extend(odd));
            }
            Some(_) => self.start_block(header_at),
            None if self.blocks.is_empty() => self.start_block(None),
            None => {}
        }
        if let Some(block) = self.blocks.last_mut() {
            block.dividers.append(&mut self.pending);
            block.rows.push(index);
        }
    }
}

pub fn find(sheet: &Sheet) -> Vec<Block> {
    let mut finder = Finder {
        sheet,
        blocks: Vec::new(),
        pending: Vec::new(),
    };
    for index in 0..sheet.len() {
        if finder.has_figures(index) {
            finder.add_figures(index);
        } else {
            finder.pending.push(index);
        }
    }
    if let Some(block) = finder.blocks.last_mut() {
        block.footnotes = finder.pending;
    }
    finder.blocks
}
