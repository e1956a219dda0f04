//! xlsx workbooks.

use std::io::{Cursor, Read};

use calamine::{DataRef, Reader, Xlsx};

use super::Sheet;
use super::delimited::MAX_COLUMNS;
use crate::base::files::MIB;
use crate::base::{Error, Result, text};
use crate::import::{MAX_BYTES, Options};

const ZIP: &[u8] = b"PK\x03\x04";
const OLD_EXCEL: &[u8] = b"\xD0\xCF\x11\xE0";

pub(super) fn is_one(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(OLD_EXCEL)
}

fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("not readable as an xlsx workbook: {cause}"))
        .help("save it again as .xlsx or CSV, without a password")
}

fn too_large() -> Error {
    Error::new(format!(
        "this workbook unpacks to more than the limit of {} MiB",
        MAX_BYTES / MIB
    ))
    .help("save just the sheet that you need")
}

/// The sizes that a zip file declares refuse most at once; but they can lie, so count as well.
fn check_size(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    if archive
        .decompressed_size()
        .is_some_and(|size| size > u128::from(MAX_BYTES))
    {
        return Err(too_large());
    }
    let mut left = MAX_BYTES;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(unreadable)?;
        let size =
            std::io::copy(&mut entry.take(left + 1), &mut std::io::sink()).map_err(unreadable)?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

fn as_text(value: &DataRef) -> String {
    match value {
        DataRef::Int(number) => number.to_string(),
        // The exponent marks the point as a decimal one, whatever the sheet's text cells use.
        DataRef::Float(number) if number.fract() != 0.0 => format!("{number}e0"),
        DataRef::Float(number) => number.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::DateTime(date) => {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}")
        }
        DataRef::Bool(value) => value.to_string(),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}

pub(super) fn read(bytes: &[u8], options: &Options) -> Result<Vec<Sheet>> {
    if bytes.starts_with(OLD_EXCEL) {
        return Err(unreadable("it is in the old .xls format, or encrypted"));
    }
    check_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let names = workbook.sheet_names();
    let wanted = |name: &&String| {
        options
            .sheet
            .as_ref()
            .is_none_or(|sheet| text::fold(sheet) == text::fold(name))
    };
    if !names.iter().any(|name| wanted(&name)) {
        return Err(Error::new("the workbook has no such sheet")
            .help("give --sheet one of these")
            .choices(&names));
    }
    // Shared strings and far-flung cells take more room here than in the file, so they count too.
    let mut left = MAX_BYTES;
    let mut sheets = Vec::new();
    for name in names.iter().filter(wanted) {
        // Cell by cell, since a sheet's declared size may be wrong or enormous.
        let mut cells = match workbook.worksheet_cells_reader(name) {
            Err(calamine::XlsxError::NotAWorksheet(_)) => continue,
            cells => cells.map_err(unreadable)?,
        };
        let mut sheet = Sheet {
            name: name.clone(),
            ..Sheet::default()
        };
        let (mut line, mut row) = (0, Vec::<String>::new());
        while let Some(cell) = cells.next_cell().map_err(unreadable)? {
            let (at, column) = (
                cell.get_position().0 as usize + 1,
                cell.get_position().1 as usize,
            );
            if at != line {
                sheet.push_row(line, row.iter().map(String::as_str));
                row.clear();
                line = at;
            }
            let text = as_text(cell.get_value());
            if !text.is_empty() && column < MAX_COLUMNS {
                let added = (column + 1).saturating_sub(row.len());
                left = left
                    .checked_sub((text.len() + 4 * added) as u64)
                    .ok_or_else(too_large)?;
                row.resize(row.len() + added, String::new());
                row[column] = text;
            }
        }
        sheet.push_row(line, row.iter().map(String::as_str));
        sheets.push(sheet);
    }
    Ok(sheets)
}
