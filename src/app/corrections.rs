//! What a user can say about the cell under the preview's cursor. Each correction is the same
//! flags that the command line takes.

use super::preview::Preview;
use crate::base::Result;
use crate::base::text::excerpt;
use crate::import::reading::{Role, positions};
use crate::import::{self, Answer, Flag, Setting, as_shown};

/// Each role's word, and how it is offered.
const ROLES: [(&str, &str); 14] = [
    ("population", "population"),
    ("area", "names of areas"),
    ("year", "years"),
    ("age", "ages"),
    ("sex", "sexes"),
    ("male", "males"),
    ("female", "females"),
    ("births", "births"),
    ("deaths", "deaths"),
    ("migration", "net migration"),
    ("code", "codes of areas"),
    ("measure", "what is counted"),
    ("group", "other groups"),
    ("skip", "nothing to read (skip it)"),
];
const MEANINGS: [&str; 6] = ["male", "female", "total", "population", "births", "deaths"];
const YEARS_OFFERED: i32 = 40;

fn one(setting: Setting, value: String, label: String) -> Answer {
    Answer::new([(setting, value)], label)
}

fn of_column(letter: &str) -> Vec<Answer> {
    let role = |(word, holds): (&str, &str)| {
        one(
            Setting::Role,
            format!("{letter}={word}"),
            format!("Column {letter} holds {holds}"),
        )
    };
    let runs = [
        ("areas", "areas"),
        ("ages 0", "single ages from 0"),
        ("ages 0 by 5", "ages 0-4, 5-9 and so on"),
    ];
    let run = |(words, are): (&str, &str)| {
        one(
            Setting::Role,
            format!("{letter}:={words}"),
            format!("The columns from {letter} on are {are}"),
        )
    };
    ROLES.into_iter().map(role).chain(runs.map(run)).collect()
}

fn of_row(preview: &Preview) -> Vec<Answer> {
    let (row, number) = (preview.cursor.0, preview.cursor.0 + 1);
    let mut headings = preview
        .reading()
        .map(|reading| reading.heading_rows.clone())
        .unwrap_or_default();
    let first = preview
        .reading()
        .map_or(0, |reading| reading.data_rows.start)
        .min(row)
        + 1;
    let is_heading = headings.contains(&row);
    headings.retain(|own| *own != row);
    headings.extend((!is_heading).then_some(row));
    headings.sort_unstable();
    let toggled = if is_heading {
        "is no heading"
    } else {
        "is one more heading row"
    };
    vec![
        one(
            Setting::HeadingRows,
            number.to_string(),
            format!("Row {number} is the heading row"),
        ),
        one(
            Setting::HeadingRows,
            positions::show_rows(&headings),
            format!("Row {number} {toggled}"),
        ),
        one(
            Setting::DataRows,
            format!("{number}-"),
            format!("The figures start in row {number}"),
        ),
        one(
            Setting::DataRows,
            format!("{first}-{number}"),
            format!("The figures end in row {number}"),
        ),
    ]
}

fn of_cell(preview: &Preview, letter: &str) -> Vec<Answer> {
    let (cell, shown) = (preview.cell(), excerpt(as_shown(preview.cell())));
    let role = preview
        .reading()
        .and_then(|reading| reading.columns.get(preview.cursor.1))
        .map(|column| &column.role);
    if cell.is_empty() || role.and_then(Role::facets).is_some() {
        return Vec::new();
    }
    let only = one(
        Setting::Where,
        format!("{letter}={cell}"),
        format!("Read only the rows with `{shown}`"),
    );
    let sum = one(
        Setting::Sum,
        letter.to_owned(),
        format!("Add up the groups in column {letter}"),
    );
    let meaning = |word: &str| {
        one(
            Setting::Label,
            format!("{cell}={word}"),
            format!("`{shown}` means {word}"),
        )
    };
    [only, sum]
        .into_iter()
        .chain(MEANINGS.map(meaning))
        .collect()
}

fn of_file(this_year: i32) -> Vec<Answer> {
    let units = [
        ("1", "individuals"),
        ("1000", "thousands"),
        ("1000000", "millions"),
    ];
    let units = units.map(|(scale, unit)| {
        one(
            Setting::Scale,
            scale.to_owned(),
            format!("The figures are in {unit}"),
        )
    });
    let marks = ["point", "comma"].map(|mark| {
        one(
            Setting::Decimal,
            mark.to_owned(),
            format!("The decimal mark is a {mark}"),
        )
    });
    let years = (0..YEARS_OFFERED)
        .map(|back| this_year - back)
        .map(|year| one(Setting::Year, year.to_string(), format!("Start in {year}")));
    units.into_iter().chain(marks).chain(years).collect()
}

/// On a heading or an unread row, the row is the likelier thing to be wrong.
pub fn at_cursor(preview: &Preview, this_year: i32) -> Vec<Answer> {
    let letter = positions::letters(preview.cursor.1);
    let is_data = preview
        .reading()
        .is_some_and(|reading| reading.data_rows.contains(&preview.cursor.0));
    let (column, row) = (of_column(&letter), of_row(preview));
    let (first, second) = if is_data {
        (column, row)
    } else {
        (row, column)
    };
    [first, second, of_cell(preview, &letter), of_file(this_year)].concat()
}

/// The tables that were found, then the sheets that have none.
pub fn tables(preview: &Preview) -> Vec<Answer> {
    let found = &preview.chosen.tables;
    let sheets = preview.source.book.sheets.iter().enumerate();
    let others = sheets.filter(|(index, sheet)| {
        !sheet.name.is_empty() && found.iter().all(|table| table.reading().sheet != *index)
    });
    let others = others.map(|(_, sheet)| {
        one(
            Setting::Sheet,
            sheet.name.clone(),
            format!("sheet `{}`", sheet.name),
        )
    });
    (0..found.len())
        .map(|table| import::table_answer(found, table))
        .chain(others)
        .collect()
}

/// What is typed where no offer fits: a role, what the cell means, or flags.
pub fn typed(preview: &Preview, words: &str) -> Result<Vec<Flag>> {
    let (words, letter) = (words.trim(), positions::letters(preview.cursor.1));
    if words.starts_with("--") {
        return import::parse_typed(words);
    }
    let is_run = words
        .split(' ')
        .any(|word| ["years", "ages"].contains(&word));
    Ok(vec![match words.strip_prefix("means ") {
        Some(meaning) => (Setting::Label, format!("{}={meaning}", preview.cell())),
        None if is_run => (Setting::Role, format!("{letter}:={words}")),
        None => (Setting::Role, format!("{letter}={words}")),
    }])
}
