//! The files that a scenario names: its ages, and its patterns of deaths, births and moves.

use std::path::Path;

use super::labels::{self, Age, Dimension, Marks, Sex};
use super::layout::Dataset;
use super::sheet::{self, Row};
use super::{Log, MAX_BYTES, Options, Setting, Stop};
use crate::analysis::EntryKind;
use crate::analysis::figures::Figures;
use crate::base::{Error, Result, files, text};
use crate::scenario::age_table::{Group, Placed};
use crate::scenario::{AgeTable, AgeTableKind};

/// Adds to `remarks` what had to be skipped or assumed.
pub fn read(
    kind: AgeTableKind,
    path: &Path,
    area: Option<&str>,
    remarks: &mut Vec<String>,
) -> Result<AgeTable> {
    let bytes = files::read(path, MAX_BYTES)?;
    let mut log = Log::default();
    let table = if kind == AgeTableKind::Ages {
        ages(&bytes, path, area, &mut log)
    } else {
        pattern(kind, &bytes)
    };
    // That the last group is open is this format's rule, not news.
    let lines: Vec<String> = log.without(EntryKind::AssumedOpen).lines();
    remarks.extend(
        (!lines.is_empty())
            .then(|| text::printable(&format!("{}: {}", path.display(), lines.join(" ")))),
    );
    table.map_err(|error| error.in_file(&path.display().to_string()))
}

/// In any form that import reads. Fractions are people here: a model's output is a fair input.
fn ages(bytes: &[u8], path: &Path, area: Option<&str>, log: &mut Log) -> Result<AgeTable> {
    let mut attempt = |options: &Options| {
        let dataset = Dataset::new(bytes, path, options, log)?;
        Figures::gather(&dataset, dataset.choose(area, log)?, options, log)
    };
    let mut options = Options {
        area: area.map(str::to_owned),
        ..Options::default()
    };
    loop {
        match attempt(&options) {
            Ok(figures) => {
                return figures.ages.ok_or_else(|| {
                    Error::new("this file has no ages").help("it takes the columns age,male,female")
                });
            }
            Err(Stop::Fail(error)) => return Err(error),
            Err(Stop::Ask(question)) => match question.setting {
                Setting::Decimal if options.decimal.is_none() && bytes.contains(&b'.') => {
                    options.decimal = Some('.')
                }
                Setting::Scale if options.scale.is_none() => options.scale = Some(0),
                Setting::Area => {
                    let names = question
                        .choices
                        .iter()
                        .map(|choice| format!("area = \"{}\"", choice.value));
                    return Err(Error::new(question.text)
                        .help("name it in the scenario")
                        .choices(names));
                }
                _ => {
                    return Err(Error::new(question.text).help(
                        "`popcast import` can settle that, and writes the ages into a scenario",
                    ));
                }
            },
        }
    }
}

/// Where a pattern's columns are.
struct Columns {
    year: Option<usize>,
    age: usize,
    values: Vec<usize>,
}

impl Columns {
    fn of(kind: AgeTableKind, header: Row) -> Option<Self> {
        let named = |dimension: Dimension| {
            header
                .filled()
                .find(|(_, cell)| labels::dimension(cell) == Some(dimension))
                .map(|(column, _)| column)
        };
        let (year, age) = (named(Dimension::Year), named(Dimension::Age)?);
        let others = || {
            header
                .filled()
                .filter(|(column, _)| Some(*column) != year && *column != age)
        };
        let of_sex = |sex: Sex| {
            others()
                .find(|(_, cell)| labels::Heading::new([*cell]).sex == Some(sex))
                .map(|(column, _)| column)
        };
        let single = others()
            .find(|(_, cell)| text::fold(cell) == kind.columns(false)[0])
            .or_else(|| others().next().filter(|_| others().count() == 1));
        let values = match (of_sex(Sex::Male), of_sex(Sex::Female)) {
            (Some(male), Some(female)) if kind != AgeTableKind::Fertility => vec![male, female],
            (Some(_), None) | (None, Some(_)) if kind != AgeTableKind::Fertility => return None,
            _ => vec![single?.0],
        };
        Some(Self { year, age, values })
    }
}

fn pattern(kind: AgeTableKind, bytes: &[u8]) -> Result<AgeTable> {
    let sheets = sheet::read(bytes, &Options::default(), &mut Log::default())?;
    let found = sheets.iter().find_map(|sheet| {
        sheet
            .rows()
            .take(50)
            .enumerate()
            .find_map(|(index, row)| Some((sheet, index, Columns::of(kind, row)?)))
    });
    let (sheet, header, columns) = found.ok_or_else(|| {
        Error::new("the table's headings were not found")
            .at(1)
            .help(format!(
                "it takes the columns [year,]age,{}",
                kind.columns(true).join(",")
            ))
    })?;
    let is_note = |row: &Row| {
        labels::is_total(row.cell(0))
            || row.filled().all(|(_, cell)| {
                labels::kind(cell) != labels::Cell::Number && labels::age(cell).is_none()
            })
    };
    let rows = sheet
        .rows()
        .skip(header + 1)
        .filter(|row| !is_note(row) && labels::age(row.cell(columns.age)) != Some(Age::All));
    let mut marks = Marks::default();
    rows.clone().for_each(|row| {
        columns
            .values
            .iter()
            .for_each(|column| marks.see(row.cell(*column)))
    });
    // Migrants are counts; rates and percentages have fractions.
    let decimal = marks
        .proven()
        .unwrap_or_else(|| match (kind, marks.if_whole()) {
            _ if sheet.comma_separated => '.',
            (AgeTableKind::Migration, mark) => mark,
            (_, '.') => ',',
            _ => '.',
        });
    let read = |row: Row| -> Result<Placed> {
        let refuse = |column: usize, what: &str| {
            Error::new(format!(
                "`{}` is not {what}",
                text::excerpt(row.cell(column))
            ))
            .at(row.line)
            .help("correct the cell")
        };
        if row.width() > sheet.row(header).width() {
            return Err(
                Error::new("this row has more cells than the table has headings")
                    .at(row.line)
                    .help("remove separators from within its figures"),
            );
        }
        let year = columns.year.map(|column| {
            labels::date(row.cell(column), true)
                .map(|when| when.year)
                .ok_or_else(|| refuse(column, "a year"))
        });
        let Some(Age::Group(span)) = labels::age(row.cell(columns.age)) else {
            return Err(refuse(columns.age, "an age"));
        };
        let mut values = [0.0; 2];
        for (value, &column) in values.iter_mut().zip(&columns.values) {
            let cell = row.cell(column);
            let digits = if kind == AgeTableKind::Fertility {
                cell.trim_end_matches('%')
            } else {
                cell
            };
            *value =
                labels::figure(digits, decimal, 0).ok_or_else(|| refuse(column, "a number"))?;
        }
        Ok((
            row.line,
            Group {
                year: year.transpose()?,
                span,
                values,
            },
        ))
    };
    AgeTable::new(
        kind,
        columns.values.len() == 2,
        rows.map(read).collect::<Result<_>>()?,
    )
}
