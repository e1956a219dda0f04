//! A file's cells as trimmed text, whatever it was saved as.

mod delimited;
mod workbook;

use super::{Log, Options};
use crate::base::Result;

/// All cells share one string, which keeps a large file to about twice its size in memory.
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
        let start = column.checked_sub(1).map_or(self.start, |before| self.ends[before]);
        &self.text[start as usize..*end as usize]
    }

    /// The cells that are not empty, with their columns.
    pub fn filled(self) -> impl Iterator<Item = (usize, &'a str)> + Clone {
        (0..self.width()).map(move |column| (column, self.cell(column))).filter(|(_, cell)| !cell.is_empty())
    }

    pub fn joined(self) -> String {
        self.filled().map(|(_, cell)| cell).collect::<Vec<_>>().join(" ")
    }
}

/// Without padding, stray quotes, or the marks that make a spreadsheet keep digits as text.
fn tidy(cell: &str) -> &str {
    let blank = |c: char| c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}' | '\u{200E}' | '\u{200F}');
    let cell = cell.trim_matches(blank);
    let quoted = |open: &str, close: char| cell.strip_prefix(open)?.strip_suffix(close);
    let inner = quoted("=\"", '"').or_else(|| quoted("\"", '"')).or_else(|| quoted("'", '\''));
    let marked = cell.strip_prefix('\'').filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit() || c == '-'));
    inner.or(marked).unwrap_or(cell).trim_matches(blank)
}

impl Sheet {
    fn push_row<'a>(&mut self, line: usize, cells: impl IntoIterator<Item = &'a str>) {
        let start = self.ends.len();
        let mut kept = start;
        for cell in cells.into_iter().map(tidy) {
            self.text.push_str(cell);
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
        Row { line: line as usize, text: &self.text, start, ends: &self.ends[first..end as usize] }
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        (0..self.len()).map(|index| self.row(index))
    }

    /// Gives a column each to keys that are packed in the first: `age,sex,geo\year`.
    fn unpacked(self) -> Self {
        let packed = |row: &Row| row.cell(0).contains(',') && row.cell(0).contains('\\');
        let Some(header) = self.rows().take(20).position(|row| packed(&row)) else {
            return self;
        };
        let mut sheet = Self { name: self.name.clone(), comma_separated: self.comma_separated, ..Self::default() };
        for (index, row) in self.rows().enumerate() {
            let keys = row.cell(0).split('\\').next().unwrap_or_default();
            let parts = if index >= header && row.width() > 1 { usize::MAX } else { 1 };
            sheet.push_row(row.line, keys.splitn(parts, ',').chain((1..row.width()).map(|column| row.cell(column))));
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
    Ok(sheets.into_iter().map(Sheet::unpacked).collect())
}
