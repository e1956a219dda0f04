//! The files that a scenario names: its ages, and its patterns of deaths, births and moves.

use std::path::Path;
use std::sync::Arc;

use crate::analysis::EntryKind;
use crate::base::{Error, Progress, Result, text};
use crate::import::cells::{Row, Sheet};
use crate::import::choose::{Found, Picked, Trouble, choose_table};
use crate::import::extract::checks::Verdict;
use crate::import::guess::Source;
use crate::import::labels::{self, Age, Content, Dimension, Heading, Marks, Sex};
use crate::import::reading::{Correction, Naming, Options};
use crate::scenario::age_table::{Group, Placed};
use crate::scenario::{AgeTable, AgeTableKind, WantedAges};

/// The furthest that import reads.
const LAST_YEAR: i32 = 2200;

/// Adds to `remarks` what had to be skipped or assumed.
pub fn read(
    kind: AgeTableKind,
    path: &Path,
    wanted: WantedAges,
    remarks: &mut Vec<String>,
) -> Result<AgeTable> {
    let source = Source::open(path, &Options::default(), &Progress::default())?;
    let in_file = |error: Error| error.in_file(&path.display().to_string());
    if kind != AgeTableKind::Ages {
        return pattern(kind, &source.book.sheets).map_err(in_file);
    }
    let Picked { found, .. } = ages(&source, wanted).map_err(in_file)?;
    // That the last group is open is this format's rule, not news.
    let mut log = found.extract.log.without(EntryKind::AssumedOpen);
    let figures = &found.extract.figures;
    if let Some(year) = figures
        .year
        .filter(|year| *year != wanted.year && *year != LAST_YEAR)
    {
        log.assumed(format!(
            "the ages are those of {year}, as it has none of {}",
            wanted.year
        ));
    }
    let lines = log.lines();
    remarks.extend(
        (!lines.is_empty())
            .then(|| text::printable(&format!("{}: {}", path.display(), lines.join(" ")))),
    );
    let no_ages = || {
        in_file(Error::new("this file has no ages").help("it takes the columns age,male,female"))
    };
    found.extract.figures.ages.ok_or_else(no_ages)
}

/// Those of the start year, or else of the nearest year with ages, the earlier of two.
fn ages(source: &Arc<Source>, wanted: WantedAges) -> Result<Picked> {
    let latest = ages_until(source, wanted.area, LAST_YEAR)?;
    let figures = &latest.found.extract.figures;
    let years = figures
        .past_ages
        .iter()
        .map(|(year, _)| *year)
        .chain(figures.year);
    match years.min_by_key(|year| (year - wanted.year).abs()) {
        Some(nearest) if Some(nearest) != figures.year => ages_until(source, wanted.area, nearest),
        _ => Ok(latest),
    }
}

/// In any form that import reads. A model's output is a fair input, so fractions are people, a
/// point is a decimal one, and the year may lie ahead.
fn ages_until(source: &Arc<Source>, area: Option<&str>, year: i32) -> Result<Picked> {
    let area = area.map(|area| Correction::Area(area.to_owned()));
    let mut options = Options::of(area.into_iter().chain([Correction::Year(year)]));
    options.naming = Naming::OfAges;
    loop {
        let chosen = choose_table(source, &options);
        if let Some(picked) = chosen.picked() {
            return Ok(picked);
        }
        if let Err(Trouble::Doubt { answers, .. }) = &chosen.outcome
            && let Some(answer) = answers.first()
            && is_beside_the_point(&chosen.outcome, &answer.corrections[0])
        {
            options = options.with(answer.corrections.clone());
            continue;
        }
        let question = chosen.question(&options)?;
        let names = question
            .choices
            .iter()
            .filter(|choice| matches!(choice.answer.corrections[0], Correction::Area(_)));
        let names: Vec<String> = names
            .map(|choice| format!("area = \"{}\"", choice.answer.label))
            .collect();
        let help = if names.is_empty() {
            "`popcast import` can settle that, and writes the ages into a scenario"
        } else {
            "name it in the scenario"
        };
        return Err(Error::new(question.text).help(help).choices(names));
    }
}

/// Whether a doubt that `correction` would settle has no bearing on the shape of the ages.
fn is_beside_the_point(
    outcome: &std::result::Result<Found, Trouble>,
    correction: &Correction,
) -> bool {
    let failed = outcome
        .as_ref()
        .err()
        .and_then(Trouble::provisional)
        .into_iter()
        .flat_map(|extract| extract.checks.all());
    let mut failed = failed.filter(|check| check.verdict == Verdict::Failed);
    match correction {
        Correction::Scale(_) | Correction::Decimal(_) => true,
        Correction::Accept => failed.all(|check| !check.test.is_of_sums()),
        _ => false,
    }
}

/// Where a pattern's columns are.
struct Columns {
    year: Option<usize>,
    age: usize,
    values: Vec<usize>,
    width: usize,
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
                .find(|(_, cell)| Heading::of(cell).facets.sex == Some(sex))
                .map(|(column, _)| column)
        };
        let only = || others().next().filter(|_| others().count() == 1);
        let single = others()
            .find(|(_, cell)| text::fold(cell) == kind.columns(false)[0])
            .or_else(only);
        let values = match (of_sex(Sex::Male), of_sex(Sex::Female)) {
            (Some(male), Some(female)) if kind != AgeTableKind::Fertility => vec![male, female],
            (Some(_), None) | (None, Some(_)) if kind != AgeTableKind::Fertility => return None,
            _ => vec![single?.0],
        };
        Some(Self {
            year,
            age,
            values,
            width: header.width(),
        })
    }

    fn is_note(&self, row: Row) -> bool {
        let is_words =
            |cell: &str| labels::content(cell) != Content::Number && labels::age(cell).is_none();
        let first = row.filled().next().unwrap_or_default().1;
        let is_total = labels::is_total(first) || labels::age(row.cell(self.age)) == Some(Age::All);
        is_total || first.starts_with('#') || row.filled().all(|(_, cell)| is_words(cell))
    }

    fn group(&self, kind: AgeTableKind, row: Row, decimal: char) -> Result<Group> {
        let refuse = |column: usize, what: &str| {
            Error::new(format!(
                "`{}` is not {what}",
                text::excerpt(row.cell(column))
            ))
            .help("correct the cell")
        };
        if row.width() > self.width {
            return Err(
                Error::new("this row has more cells than the table has headings")
                    .help("remove separators from within its figures"),
            );
        }
        let year = |column: usize| {
            labels::date(row.cell(column), true)
                .map(|when| when.year)
                .ok_or_else(|| refuse(column, "a year"))
        };
        let Some(Age::Group(span)) = labels::age(row.cell(self.age)) else {
            return Err(refuse(self.age, "an age"));
        };
        let mut values = [0.0; 2];
        for (value, &column) in values.iter_mut().zip(&self.values) {
            let cell = row.cell(column);
            let digits = if kind == AgeTableKind::Fertility {
                cell.trim_end_matches('%')
            } else {
                cell
            };
            *value =
                labels::figure(digits, decimal, 0).ok_or_else(|| refuse(column, "a number"))?;
        }
        Ok(Group {
            year: self.year.map(year).transpose()?,
            span,
            values,
        })
    }
}

fn pattern(kind: AgeTableKind, sheets: &[Sheet]) -> Result<AgeTable> {
    let header = |sheet: &Sheet| {
        (0..100).find_map(|index| Some((index, Columns::of(kind, sheet.row(index))?)))
    };
    let (sheet, (header, columns)) = sheets
        .iter()
        .find_map(|sheet| Some((sheet, header(sheet)?)))
        .ok_or_else(|| {
            let help = format!(
                "it takes the columns [year,]age,{}",
                kind.columns(true).join(",")
            );
            Error::new("the table's headings were not found")
                .at(1)
                .help(help)
        })?;
    let rows = (header + 1..sheet.len()).filter(|index| !columns.is_note(sheet.row(*index)));
    let mut marks = Marks::default();
    for index in rows.clone() {
        columns
            .values
            .iter()
            .for_each(|column| marks.see(sheet.row(index).cell(*column)));
    }
    // Migrants are counts; rates and percentages have fractions.
    let decimal = marks
        .proven()
        .unwrap_or_else(|| match (kind, marks.if_whole()) {
            _ if sheet.is_comma_separated => '.',
            (AgeTableKind::Migration | AgeTableKind::Arrivals, mark) => mark,
            (_, '.') => ',',
            _ => '.',
        });
    let placed = |index: usize| -> Result<Placed> {
        let group = columns.group(kind, sheet.row(index), decimal);
        Ok((index + 1, group.map_err(|error| error.at(index + 1))?))
    };
    AgeTable::new(
        kind,
        columns.values.len() == 2,
        rows.map(placed).collect::<Result<_>>()?,
    )
}
