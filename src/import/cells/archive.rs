//! Files that are packed with gzip or in a zip. They may unpack to no more than a plain file may hold.

use std::io::{Cursor, Read};
use std::path::Path;

use super::{MAX_BYTES, is_data_file};
use crate::base::files::{self, MIB};
use crate::base::{Error, Result};

const GZIP: &[u8] = b"\x1F\x8B";
pub(super) const ZIP: &[u8] = b"PK\x03\x04";
/// A zip that holds one of these is a workbook.
const WORKBOOK_PARTS: [&str; 3] = ["[Content_Types].xml", "xl/workbook.xml", "content.xml"];
const MAX_FILES: usize = 1_000;

/// One file out of a zip.
pub(super) struct Packed {
    /// Without its folders.
    pub name: String,
    pub bytes: Vec<u8>,
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("this cannot be unpacked: {cause}"))
        .help("download it again, or unpack it yourself and import what is inside")
}

pub(super) fn too_large() -> Error {
    Error::new(format!(
        "this unpacks to more than the limit of {} MiB",
        MAX_BYTES / MIB
    ))
    .help("unpack it yourself, and keep just the part that you need")
}

/// The size that an archive declares may be a lie, so the bytes are counted.
fn unpack(packed: impl Read, room: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    packed
        .take(room + 1)
        .read_to_end(&mut bytes)
        .map_err(damaged)?;
    if bytes.len() as u64 > room {
        return Err(too_large());
    }
    Ok(bytes)
}

/// The bytes as they were before any gzip.
pub(super) fn without_gzip(bytes: Vec<u8>) -> Result<Vec<u8>> {
    if !bytes.starts_with(GZIP) {
        return Ok(bytes);
    }
    unpack(flate2::read::MultiGzDecoder::new(&bytes[..]), MAX_BYTES)
}

/// Whether it is a zip of files, as a workbook is not.
pub(super) fn is_zip_of_files(bytes: &[u8]) -> bool {
    let is_of_files = |zip: zip::ZipArchive<_>| {
        let is_part = |name: &str| WORKBOOK_PARTS.contains(&name) || name.starts_with("xl/");
        !(0..zip.len()).any(|index| {
            zip.name_for_index(index)
                .and_then(|name| name.ok())
                .is_some_and(|name| is_part(&name))
        })
    };
    bytes.starts_with(ZIP) && zip::ZipArchive::new(Cursor::new(bytes)).is_ok_and(is_of_files)
}

/// The data files in a zip. Archives within it are not opened.
pub(super) fn data_files(bytes: &[u8]) -> Result<Vec<Packed>> {
    let mut zip = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if zip.len() > MAX_FILES {
        return Err(
            Error::new("this zip holds more than the limit of 1,000 files")
                .help("unpack it yourself, and import the files that you need"),
        );
    }
    let (mut found, mut room) = (Vec::new(), MAX_BYTES);
    for index in 0..zip.len() {
        let entry = zip.by_index(index).map_err(damaged)?;
        let path = entry.name().map_err(damaged)?;
        let name = path
            .rsplit(['/', '\\'])
            .next()
            .unwrap_or_default()
            .to_owned();
        let is_archive = ["zip", "gz"].contains(&files::extension(Path::new(&name)).as_str());
        // A Mac adds a hidden twin of each file.
        if name.starts_with('.') || is_archive || !is_data_file(Path::new(&name)) {
            continue;
        } else if entry.size() > room {
            return Err(too_large());
        }
        let bytes = unpack(entry, room)?;
        room -= bytes.len() as u64;
        found.push(Packed { name, bytes });
    }
    if found.is_empty() {
        return Err(Error::new("this zip holds no data file").help(
            "it takes CSV, a workbook, PC-Axis or JSON-stat, and opens no zip within a zip",
        ));
    }
    Ok(found)
}
