//! Measures an .ods file before it is opened. Its reader fills every cell from a sheet's first to its
//! last, and a few bytes can repeat a row a million times.

use std::io::BufRead;

use quick_xml::events::{BytesStart, Event};

/// What a file would come to with its repeats written out.
#[derive(Default)]
pub(super) struct Size {
    /// Over all sheets, in the rectangle from each one's corner to its last filled cell.
    pub cells: u64,
    pub text_bytes: u64,
}

/// How far the measuring of one sheet has come.
#[derive(Default)]
struct Sheet {
    /// Passed so far, with the present one's repeats.
    rows: u64,
    columns: u64,
    row_repeats: u64,
    cell_repeats: u64,
    /// Up to the last cell that is filled.
    height: u64,
    width: u64,
}

impl Sheet {
    /// Notes that the present cell holds so many `bytes`, and returns them with its repeats.
    fn fill(&mut self, bytes: u64) -> u64 {
        (self.height, self.width) = (self.rows, self.width.max(self.columns));
        bytes
            .saturating_mul(self.row_repeats)
            .saturating_mul(self.cell_repeats)
    }
}

fn count(element: &BytesStart, attribute: &str) -> u64 {
    let given = element.try_get_attribute(attribute).ok().flatten();
    given
        .and_then(|given| given.value.parse().ok())
        .unwrap_or(1)
}

/// The bytes of a cell's value and formula, if it has either.
fn content(cell: &BytesStart) -> Option<u64> {
    let attributes = cell.attributes().flatten();
    let content = attributes.filter(|own| {
        own.key.as_ref().starts_with("office:") || own.key.as_ref() == "table:formula"
    });
    content
        .map(|own| own.value.len() as u64)
        .reduce(|a, b| a + b)
}

/// `xml` is the file's content.xml.
pub(super) fn measure(xml: impl BufRead) -> quick_xml::Result<Size> {
    let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(xml), Vec::new());
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().check_end_names = false;
    reader.config_mut().trim_text(true);
    let (mut size, mut sheet) = (Size::default(), Sheet::default());
    loop {
        buffer.clear();
        let bytes = match reader.read_event_into(&mut buffer)? {
            Event::Start(element) => match element.name().as_ref() {
                "table:table-row" => {
                    sheet.row_repeats = count(&element, "table:number-rows-repeated");
                    (sheet.rows, sheet.columns) = (sheet.rows.saturating_add(sheet.row_repeats), 0);
                    None
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    sheet.cell_repeats = count(&element, "table:number-columns-repeated");
                    sheet.columns = sheet.columns.saturating_add(sheet.cell_repeats);
                    content(&element)
                }
                "text:s" => Some(count(&element, "text:c")),
                _ => None,
            },
            Event::Text(text) => Some(text.len() as u64),
            Event::CData(text) => Some(text.len() as u64),
            Event::End(element) if element.name().as_ref() == "table:table" => {
                let Sheet { height, width, .. } = std::mem::take(&mut sheet);
                size.cells = size.cells.saturating_add(height.saturating_mul(width));
                None
            }
            Event::Eof => {
                size.cells = size
                    .cells
                    .saturating_add(sheet.height.saturating_mul(sheet.width));
                return Ok(size);
            }
            _ => None,
        };
        if let Some(bytes) = bytes {
            size.text_bytes = size.text_bytes.saturating_add(sheet.fill(bytes));
        }
    }
}
