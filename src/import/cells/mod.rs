//! A file's cells as text, whatever it was saved as. The format is told by the bytes, not the name.

mod cube;
mod delimited;
mod file;
mod json_stat;
mod ods_size;
mod pc_axis;
mod sheet;
mod spaced;
mod workbook;

use encoding_rs::Encoding;

pub use file::{MAX_BYTES, is_data_file, read_bytes};
pub use sheet::{Row, Sheet};
pub use workbook::NO_STORED_VALUE;

use crate::base::decode::decode;
use crate::base::{Progress, Result};

#[derive(Debug)]
pub struct Book {
    pub sheets: Vec<Sheet>,
    /// The code page, where it had to be guessed.
    pub guessed_encoding: Option<&'static Encoding>,
}

impl Book {
    pub fn read(
        bytes: Vec<u8>,
        encoding: Option<&'static Encoding>,
        progress: &Progress,
    ) -> Result<Self> {
        if workbook::is_one(&bytes) {
            return Ok(Self {
                sheets: workbook::read(&bytes)?,
                guessed_encoding: None,
            });
        }
        let stated = encoding.or_else(|| pc_axis::declared_encoding(&bytes));
        let decoded = decode(bytes, stated)?;
        let guessed_encoding =
            (stated.is_none() && decoded.is_guessed()).then_some(decoded.encoding);
        let text = decoded.text;
        let sheets = if pc_axis::is_one(&text) {
            vec![pc_axis::read(&text)?]
        } else if json_stat::is_one(&text) {
            json_stat::read(&text)?
        } else if let Some(separator) = delimited::separator(&text) {
            vec![delimited::read(text, separator, progress)?]
        } else {
            vec![spaced::read(&text)?]
        };
        Ok(Self {
            sheets,
            guessed_encoding,
        })
    }
}

/// A cell as its user would see it, without the mark that says a workbook held it as a number.
pub fn as_shown(cell: &str) -> &str {
    cell.strip_suffix(workbook::EXACT)
        .filter(|digits| digits.parse::<f64>().is_ok())
        .unwrap_or(cell)
}
