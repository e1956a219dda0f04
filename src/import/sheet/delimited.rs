//! CSV, TSV and their relatives.

use std::collections::BTreeMap;

use super::Sheet;
use crate::base::decode::decode;
use crate::base::{Error, Result};
use crate::import::{Log, Options};

pub(super) const MAX_COLUMNS: usize = 16_384;

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes())
}

/// How many of the first rows the separator splits into the same number of cells, above one.
fn agreement(sample: &str, separator: u8) -> usize {
    let mut widths = BTreeMap::new();
    for record in reader(sample, separator)
        .byte_records()
        .take(300)
        .flatten()
        .filter(|record| record.len() > 1)
    {
        *widths.entry(record.len()).or_insert(0) += 1;
    }
    widths.into_values().max().unwrap_or(0)
}

/// Commas also stand in numbers and names, so any other separator that does half as well wins.
/// `None` where cells are set apart by spaces alone.
fn separator(text: &str) -> Option<u8> {
    let sample = &text[..(0..=text.len().min(1 << 18))
        .rev()
        .find(|end| text.is_char_boundary(*end))
        .unwrap_or(0)];
    let scores =
        [b'\t', b';', b'|', b','].map(|separator| (separator, agreement(sample, separator)));
    let best = scores.iter().map(|(_, score)| *score).max().unwrap_or(0);
    let (separator, _) = scores
        .into_iter()
        .find(|(_, score)| *score > 0 && 2 * score >= best)?;
    // In `2020 50,000` every comma groups thousands.
    let grouping = |line: &str| {
        line.trim().contains(' ')
            && line
                .split(',')
                .skip(1)
                .all(|rest| rest.trim_end().len() == 3 && rest.trim_end().parse::<u16>().is_ok())
    };
    let spaced = separator == b','
        && sample
            .lines()
            .take(300)
            .filter(|line| !line.trim().is_empty())
            .all(grouping);
    (!spaced).then_some(separator)
}

pub(super) fn read(bytes: &[u8], options: &Options, log: &mut Log) -> Result<Sheet> {
    let decoded = decode(bytes, options.encoding)?;
    if options.encoding.is_none() && !decoded.encoding.name().starts_with("UTF") {
        log.assumed(format!(
            "the text is {} (--encoding changes that)",
            decoded.encoding.name()
        ));
    }
    let first_line = decoded
        .text
        .lines()
        .next()
        .unwrap_or_default()
        .trim_matches('"')
        .to_ascii_lowercase();
    let declared = first_line
        .strip_prefix("sep=")
        .and_then(|rest| rest.bytes().next())
        .filter(u8::is_ascii);
    let mut sheet = Sheet::default();
    let too_wide = |line: usize| {
        Error::new(format!("this row has more than {MAX_COLUMNS} cells"))
            .at(line)
            .help("check that it is a table")
    };
    let Some(separator) = declared.or_else(|| separator(&decoded.text)) else {
        for (line, text) in (1..).zip(decoded.text.lines()) {
            let cells: Vec<&str> = text
                .split(if text.trim().contains("  ") {
                    "  "
                } else {
                    " "
                })
                .filter(|cell| !cell.trim().is_empty())
                .take(MAX_COLUMNS + 1)
                .collect();
            if cells.len() > MAX_COLUMNS {
                return Err(too_wide(line));
            }
            sheet.push_row(line, cells);
        }
        return Ok(sheet);
    };
    // Before the reader, which would first make room for every cell.
    let is_too_wide = |line: &str| {
        line.bytes()
            .filter(|byte| *byte == separator)
            .nth(4 * MAX_COLUMNS)
            .is_some()
    };
    if let Some(index) = decoded.text.lines().position(is_too_wide) {
        return Err(too_wide(index + 1));
    }
    sheet.comma_separated = separator == b',';
    let (mut reader, mut record) = (reader(&decoded.text, separator), csv::StringRecord::new());
    while reader
        .read_record(&mut record)
        .map_err(|error| Error::new(format!("not readable as CSV: {error}")))?
    {
        // A record's position is where the reader stood, which may be before some empty lines.
        let (at, line) = record.position().map_or((0, 1), |position| {
            (position.byte() as usize, position.line() as usize)
        });
        let line = line
            + decoded.text.as_bytes()[at..]
                .iter()
                .take_while(|byte| **byte == b'\n')
                .count();
        if record.len() > MAX_COLUMNS {
            return Err(too_wide(line));
        }
        if record.iter().any(|cell| {
            cell.contains('\n')
                && cell.bytes().filter(|byte| *byte == separator).count() > 1
                && cell.lines().skip(1).any(|rest| {
                    rest.starts_with(|c: char| c.is_ascii_digit())
                        && rest.contains(char::from(separator))
                })
        }) {
            return Err(Error::new("a quote opens here and swallows the rows below")
                .at(line)
                .help("close the quote, or remove it"));
        }
        if record
            .get(0)
            .is_some_and(|cell| cell.starts_with('#') && cell.len() > 1)
        {
            sheet.push_row(line, [record.iter().collect::<Vec<_>>().join(" ").as_str()]);
        } else if line > 1 || declared.is_none() {
            sheet.push_row(line, &record);
        }
    }
    Ok(sheet)
}
