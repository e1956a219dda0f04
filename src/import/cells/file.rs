//! A data file on disk.

use std::path::Path;

use crate::base::Result;
use crate::base::files::{self, MIB};

pub const MAX_BYTES: u64 = 256 * MIB;

/// Whether the name is that of a data file rather than a scenario.
pub fn is_data_file(path: &Path) -> bool {
    let extensions = [
        "csv", "tsv", "tab", "txt", "dat", "prn", "xlsx", "xlsm", "xlsb", "xls", "ods", "px",
        "json", "jsonstat", "gz", "zip",
    ];
    extensions.contains(&files::extension(path).as_str())
}

/// `-` is standard input.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    if path == Path::new("-") {
        files::read_limited(std::io::stdin(), MAX_BYTES, path)
    } else {
        files::read(path, MAX_BYTES)
    }
}
