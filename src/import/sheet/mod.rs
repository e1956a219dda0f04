//! A file's cells as trimmed text, whatever it was saved as.

mod delimited;
mod workbook;

use super::{Log, Options};
use crate::base::Result;

/// All cells share one string, which spares a large file an allocation for each.
#[derive(Debug, Default)]
pub struct Sheet {
    /// A worksheet's; empty for a text file.
    pub name: String,
    /// Whether commas separate the cells.
    pub comma_separated: bool,
    text: String,
    /// Where each cell ends in `text`.
    ends: Vec<u32>,
    /// Each row's line in the file, and where it ends in `ends`. Empty rows are left out.
    rows: Vec<(u32, u32)>,
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub line: usize,
    text: &'a str,
    start: u32,
    ends: &'a [u32],
}

impl<'a> Row<'a> {
    /// Up to its last cell that is not empty.
    pub fn width(self) -> usize {
        self.ends.len()
    }

    pub fn cell(self, column: usize) -> &'a str {
        let Some(end) = self.ends.get(column) else {
            return "";
        };
        let start = column
            .checked_sub(1)
            .map_or(self.start, |before| self.ends[before]);
        &self.text[start as usize..*end as usize]
    }

    /// The cells that are not empty, with their columns.
    pub fn filled(self) -> impl Iterator<Item = (usize, &'a str)> + Clone {
        (0..self.width())
            .map(move |column| (column, self.cell(column)))
            .filter(|(_, cell)| !cell.is_empty())
    }

    pub fn joined(self) -> String {
        self.filled()
            .map(|(_, cell)| cell)
            .collect::<Vec<_>>()
            .join(" ")
    }
}

/// Without padding, stray quotes, or the marks that make a spreadsheet keep digits as text.
fn tidy(cell: &str) -> &str {
    let blank = |c: char| {
        c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}' | '\u{200E}' | '\u{200F}')
    };
    let cell = cell.trim_matches(blank);
    let quoted = |open: &str, close: char| cell.strip_prefix(open)?.strip_suffix(close);
    let inner = quoted("=\"", '"')
        .or_else(|| quoted("\"", '"'))
        .or_else(|| quoted("'", '\''));
    let marked = cell
        .strip_prefix('\'')
        .filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit() || c == '-'));
    inner.or(marked).unwrap_or(cell).trim_matches(blank)
}

/// East Asian full-width digits and letters as their ASCII selves.
fn narrow(c: char) -> char {
    if ('！'..='～').contains(&c) {
        char::from((u32::from(c) - 0xFEE0) as u8)
    } else {
        c
    }
}

impl Sheet {
    fn push_row<'a>(&mut self, line: usize, cells: impl IntoIterator<Item = &'a str>) {
        let start = self.ends.len();
        let mut kept = start;
        for cell in cells.into_iter().map(tidy) {
            if cell.is_ascii() {
                self.text.push_str(cell);
            } else {
                self.text.extend(cell.chars().map(narrow));
            }
            self.ends.push(self.text.len() as u32);
            if !cell.is_empty() {
                kept = self.ends.len();
            }
        }
        self.ends.truncate(kept);
        if kept > start {
            self.rows.push((line as u32, kept as u32));
        }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn row(&self, index: usize) -> Row<'_> {
        let (line, end) = self.rows[index];
        let first = index.checked_sub(1).map_or(0, |before| self.rows[before].1) as usize;
        let start = first.checked_sub(1).map_or(0, |before| self.ends[before]);
        Row {
            line: line as usize,
            text: &self.text,
            start,
            ends: &self.ends[first..end as usize],
        }
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        (0..self.len()).map(|index| self.row(index))
    }

    /// Drops an empty left margin, and gives a column each to keys packed in one:
    /// `age,sex,geo\year`.
    fn squared(self) -> Self {
        let margin = self
            .rows()
            .filter_map(|row| Some(row.filled().next()?.0))
            .min()
            .unwrap_or(0);
        let packed_in = |row: Row| {
            row.filled()
                .find(|(_, cell)| cell.contains(',') && cell.contains('\\'))
                .filter(|_| row.width() > 1)
                .map(|(column, _)| column)
        };
        let packed = self
            .rows()
            .take(20)
            .enumerate()
            .find_map(|(index, row)| Some((index, packed_in(row)?)));
        if margin == 0 && packed.is_none() {
            return self;
        }
        let mut sheet = Self {
            name: self.name.clone(),
            comma_separated: self.comma_separated,
            ..Self::default()
        };
        for (index, row) in self.rows().enumerate() {
            let cells = (margin..row.width()).flat_map(|column| {
                let is_packed = packed.is_some_and(|(header, at)| index >= header && column == at)
                    && row.filled().count() > 1;
                let keys = row
                    .cell(column)
                    .split(move |c| is_packed && c == '\\')
                    .next()
                    .unwrap_or_default();
                keys.split(move |c| is_packed && c == ',')
            });
            sheet.push_row(row.line, cells);
        }
        sheet
    }
}

/// Goes by the bytes, not the file's name.
pub fn read(bytes: &[u8], options: &Options, log: &mut Log) -> Result<Vec<Sheet>> {
    let sheets = if workbook::is_one(bytes) {
        workbook::read(bytes, options)?
    } else {
        vec![delimited::read(bytes, options, log)?]
    };
    Ok(sheets.into_iter().map(Sheet::squared).collect())
}
