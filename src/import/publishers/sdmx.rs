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

pub fn is_its_table(headings: &[&str]) -> bool {
    headings.iter().any(|heading| code(heading) == "OBS_VALUE")
}

/// Whether the column gives the table's title in every row.
pub fn is_title(heading: &str) -> bool {
    heading == "STRUCTURE_NAME"
}

/// The role of a column that the standard defines. Plain words such as `ACTION` count only in its tables.
pub fn role(heading: &str, is_its_table: bool) -> Option<Role> {
    const UNREAD: [&str; 7] = [
        "DATAFLOW",
        "STRUCTURE",
        "STRUCTURE_ID",
        "STRUCTURE_NAME",
        "LAST UPDATE",
        "DECIMALS",
        "CONF_STATUS",
    ];
    match code(heading) {
        "OBS_STATUS" | "OBS_FLAG" => Some(Role::Status),
        "UNIT_MULT" => Some(Role::Unit),
        "ACTION" if is_its_table => Some(Role::Status),
        code if is_its_table && UNREAD.contains(&code) => Some(Role::Skip),
        _ => None,
    }
}

pub(super) fn statuses(heading: &str) -> &'static [(&'static str, &'static str)] {
    match code(heading) {
        "OBS_STATUS" | "OBS_FLAG" => &STATUSES,
        "ACTION" => &ACTIONS,
        _ => &[],
    }
}
