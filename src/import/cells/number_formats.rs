//! Number formats that show a stored figure in thousands, so that a heading's "in thousands" is not
//! of what is stored.

use std::collections::{BTreeMap, HashMap};
use std::io::{Cursor, Read};

// The kinds of record in an .xls, as MS-XLS numbers them.
const FORMAT: u16 = 0x041E;
const CELL_STYLE: u16 = 0x00E0;
const SHEET: u16 = 0x0085;
const END: u16 = 0x000A;
const FORMULA: u16 = 0x0006;
const NUMBER: u16 = 0x0203;
const SHORT_NUMBER: u16 = 0x027E;
const SHORT_NUMBERS: u16 = 0x00BD;

/// By column, the power of ten that its figures are divided by when shown.
pub(super) type ShownScales = BTreeMap<usize, i32>;

/// Each comma after a format's last digit divides what is shown by a thousand.
pub(super) fn shown_scale(format: &str) -> i32 {
    let unquoted: String = format
        .split(';')
        .take(1)
        .flat_map(|part| part.split('"').step_by(2))
        .collect();
    let after_digits = unquoted
        .rsplit_once(['0', '#'])
        .map_or("", |(_, rest)| rest);
    3 * after_digits
        .bytes()
        .take_while(|byte| *byte == b',')
        .count()
        .min(3) as i32
}

fn word(bytes: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_le_bytes([*bytes.get(at)?, *bytes.get(at + 1)?]))
}

/// Each record's kind and bytes, up to the end of the first sheet or of the part before the sheets.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (kind, length) = (word(stream, 0)?, word(stream, 2)?);
        let own;
        (own, stream) = stream.get(4..)?.split_at_checked(length.into())?;
        (kind != END).then_some((kind, own))
    })
}

/// A format's number, and its scale. Only its ASCII counts, however wide its characters are.
fn format(record: &[u8]) -> Option<(u16, i32)> {
    let ascii = record
        .get(5..)?
        .iter()
        .filter(|byte| byte.is_ascii_graphic());
    Some((
        word(record, 0)?,
        shown_scale(&ascii.map(|byte| char::from(*byte)).collect::<String>()),
    ))
}

/// The column and the style of each number in a record.
fn styled_numbers((kind, record): (u16, &[u8])) -> impl Iterator<Item = (usize, usize)> {
    const BYTES_EACH: usize = 6;
    let count = match kind {
        FORMULA | NUMBER | SHORT_NUMBER => 1,
        SHORT_NUMBERS => record.len().saturating_sub(BYTES_EACH) / BYTES_EACH,
        _ => 0,
    };
    (0..count).filter_map(move |nth| {
        Some((
            usize::from(word(record, 2)?) + nth,
            word(record, 4 + nth * BYTES_EACH)?.into(),
        ))
    })
}

/// One for each sheet of an .xls; or none, where no format scales or they cannot be found.
pub(super) fn of_xls(bytes: &[u8]) -> Option<Vec<ShownScales>> {
    let mut stream = Vec::new();
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).ok()?;
    file.open_stream("Workbook")
        .ok()?
        .take(bytes.len() as u64)
        .read_to_end(&mut stream)
        .ok()?;
    let of_kind = |wanted: u16| {
        records(&stream).filter_map(move |(kind, record)| (kind == wanted).then_some(record))
    };
    let formats: HashMap<u16, i32> = of_kind(FORMAT)
        .filter_map(format)
        .filter(|(_, scale)| *scale > 0)
        .collect();
    if formats.is_empty() {
        return None;
    }
    let styles: Vec<Option<i32>> = of_kind(CELL_STYLE)
        .map(|record| formats.get(&word(record, 2)?).copied())
        .collect();
    let of_sheet = |record: &[u8]| {
        let start = u32::from_le_bytes(*record.first_chunk()?);
        let numbers = records(stream.get(start as usize..)?).flat_map(styled_numbers);
        Some(
            numbers
                .filter_map(|(column, style)| Some((column, (*styles.get(style)?)?)))
                .collect(),
        )
    };
    of_kind(SHEET).map(of_sheet).collect()
}
