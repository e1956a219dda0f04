//! SDMX-CSV, in which Eurostat, the OECD and many national offices publish.

use crate::import::reading::{Role, SKIP};

/// Eurostat calls the population on 1 January `JAN`.
pub(super) const EUROSTAT_MEASURES: [(&str, &str); 1] = [("JAN", "population")];
/// `PER` is persons here, and makes no rate.
pub(super) const UNITS: [(&str, &str); 3] = [
    ("PER", "persons"),
    ("THS_PER", "thousands"),
    ("MIO_PER", "millions"),
];
const STATUSES: [(&str, &str); 2] = [("F", "forecast"), ("f", "forecast")];
/// `D` marks a row that has been deleted.
const ACTIONS: [(&str, &str); 1] = [("D", SKIP)];

/// With labels, a heading or a cell reads `CODE: Label`.
pub(super) fn code(text: &str) -> &str {
    text.split(':').next().unwrap_or(text)
}

/// As the standard spells it, which a spreadsheet's user may not have left it.
fn column_id(heading: &str) -> String {
    code(heading).trim().to_uppercase().replace(' ', "_")
}

pub fn is_its_table(headings: &[&str]) -> bool {
    headings
        .iter()
        .any(|heading| column_id(heading) == "OBS_VALUE")
}

/// Whether the column gives the table's title in every row.
pub fn is_title(heading: &str) -> bool {
    column_id(heading) == "STRUCTURE_NAME"
}

/// The role of a column that the standard defines. Plain words such as `ACTION` count only in its tables.
pub fn role(heading: &str, is_its_table: bool) -> Option<Role> {
    const UNREAD: [&str; 7] = [
        "DATAFLOW",
        "STRUCTURE",
        "STRUCTURE_ID",
        "STRUCTURE_NAME",
        "LAST_UPDATE",
        "DECIMALS",
        "CONF_STATUS",
    ];
    match column_id(heading).as_str() {
        "OBS_STATUS" | "OBS_FLAG" => Some(Role::Status),
        "UNIT_MULT" => Some(Role::Unit),
        "ACTION" if is_its_table => Some(Role::Status),
        code if is_its_table && UNREAD.contains(&code) => Some(Role::Skip),
        _ => None,
    }
}

pub(super) fn statuses(heading: &str) -> &'static [(&'static str, &'static str)] {
    match column_id(heading).as_str() {
        "OBS_STATUS" | "OBS_FLAG" => &STATUSES,
        "ACTION" => &ACTIONS,
        _ => &[],
    }
}
