//! The doubts that keep a reading from being taken without a word, and the answers to each.

use super::{Answer, Found, TableReader, Trouble};
use crate::analysis::Surface;
use crate::analysis::figures::Measure;
use crate::base::{format, text};
use crate::import::extract::checks::Test;
use crate::import::guess::Proposal;
use crate::import::labels::{self, Heading};
use crate::import::reading::{Options, Role, Setting, positions};
use crate::scenario::age_table::{End, Span};

/// A population in fractions that comes to more than this is hardly in thousands.
const LARGE: f64 = 100_000.0;
/// Nor is one below this safely in individuals, however many decimals it has.
const SMALL: f64 = 1_000.0;

fn about(text: String, answers: Vec<Answer>, found: &Found) -> Trouble {
    Trouble::Doubt {
        text,
        answers,
        provisional: Some(Box::new(found.extract.clone())),
    }
}

/// Several series of columns could be the population.
pub fn column(
    Proposal {
        reading, rivals, ..
    }: &Proposal,
) -> Result<(), Trouble> {
    if rivals.is_empty() {
        return Ok(());
    }
    let name = |series: &Vec<usize>| match series[..] {
        [only] => reading.column_name(only),
        _ => series
            .iter()
            .copied()
            .map(positions::letters)
            .collect::<Vec<_>>()
            .join(","),
    };
    let label = |series: &Vec<usize>| {
        let title = &reading.columns[series[0]].title;
        if series.len() > 1 && !Heading::of(title).is_plain() {
            format!("`{title}` and its like")
        } else {
            format!("`{}`", name(series))
        }
    };
    let one = |series: &Vec<usize>| Answer::new([(Setting::Column, name(series))], label(series));
    let mut answers: Vec<Answer> = rivals.iter().map(one).collect();
    if rivals.len() <= 6 {
        let sums: Vec<_> = rivals
            .iter()
            .map(|series| (Setting::Sum, name(series)))
            .collect();
        answers.push(Answer::new(sums, "all of them, added up"));
    }
    Err(Trouble::doubt(
        "which column is the population?".to_owned(),
        answers,
    ))
}

/// People come whole, so `50.123` is 50,123 whether its point groups thousands or the figures are
/// in thousands. But not if they are said to be in thousands, and commas between cells seldom go
/// with points in figures.
fn decimal(reader: &TableReader, found: &mut Found, options: &Options) -> Result<(), Trouble> {
    let Some(figure) = reader
        .proposal
        .doubtful_figure
        .as_ref()
        .filter(|_| options.decimal.is_none())
    else {
        return Ok(());
    };
    let by_commas = reader.source.book.sheets[found.reading.sheet].is_comma_separated;
    if found.extract.scale > Some(0) || (by_commas && found.reading.decimal == ',') {
        let answer = |mark: &str| {
            Answer::new(
                [(Setting::Decimal, mark.to_owned())],
                format!("a decimal {mark}"),
            )
        };
        let text = format!("`{figure}` is ambiguous: which mark is the decimal one?");
        return Err(Trouble::doubt(text, ["point", "comma"].map(answer).into()));
    }
    found.extract.log.assumed(format!(
        "the mark in `{figure}` groups thousands (--decimal changes that)"
    ));
    Ok(())
}

/// Why the figures may be in thousands or millions, if there is reason to ask.
fn reason_to_ask(reader: &TableReader, area: usize, found: &Found) -> Option<String> {
    let (population, fraction) = (found.extract.figures.population, found.extract.fraction);
    let decimals = |value: f64| {
        format::rounded(value, 14)
            .to_string()
            .split_once('.')
            .map_or(0, |(_, digits)| digits.len())
    };
    let is_rounded_unit = |value: &f64| {
        population < SMALL || decimals(*value) == 3 || (decimals(*value) < 3 && population < LARGE)
    };
    let country = super::country::own(reader, area)
        .filter(|country| (300.0..3000.0).contains(&(country.population / population)));
    let is_footnoted = reader
        .proposal
        .footnotes
        .iter()
        .any(|note| labels::scale(note).is_some());
    let reasons = [
        fraction
            .filter(is_rounded_unit)
            .map(|value| format!("{value} is not a whole number")),
        country.map(|country| {
            format!(
                "{} is about a thousandth of the population of {}",
                format::whole(population),
                country.name
            )
        }),
        is_footnoted.then(|| {
            format!(
                "{} may fall under a footnote about units",
                format::whole(population)
            )
        }),
    ];
    reasons.into_iter().flatten().next()
}

/// The figures may not be in individuals.
pub fn unit(
    reader: &TableReader,
    area: usize,
    found: &mut Found,
    options: &Options,
) -> Result<(), Trouble> {
    decimal(reader, found, options)?;
    match (options.scale, found.extract.scale) {
        (None, Some(scale @ 1..)) => {
            let unit = format::whole(10_f64.powi(scale));
            found.extract.log.read(format!(
                "figures in units of {unit}, as the file says (--scale changes that)"
            ));
        }
        (None, None) => {
            if let Some(reason) = reason_to_ask(reader, area, found) {
                let units = [
                    ("1", "individuals"),
                    ("1000", "thousands"),
                    ("1000000", "millions"),
                ];
                let answers = units
                    .map(|(scale, unit)| Answer::new([(Setting::Scale, scale.to_owned())], unit));
                return Err(about(
                    format!("{reason}: are the figures in thousands or millions?"),
                    answers.into(),
                    found,
                ));
            } else if found.extract.fraction.is_some() {
                found.extract.checks.doubt(
                    Test::UnitKnown,
                    "the figures have fractions, and are taken to be individuals",
                );
            }
        }
        _ => {}
    }
    Ok(())
}

/// Ages numbered from 0 to about 20 are as likely to be five-year groups as single years.
pub fn age_step(found: &Found, options: &Options) -> Result<(), Trouble> {
    let groups = found
        .extract
        .figures
        .ages
        .as_ref()
        .map_or(&[][..], |table| &table.groups);
    let are_numbered = groups.iter().zip(0..).all(|(group, age)| {
        group.span
            == Span {
                first: age,
                end: End::Unstated,
            }
    });
    if options.age_step.is_some()
        || !are_numbered
        || !(16..=23).contains(&groups.len())
        || !found.reading.has(&Role::Age)
    {
        return Ok(());
    }
    let answers = [("5", "five-year groups"), ("1", "single years")]
        .map(|(step, label)| Answer::new([(Setting::AgeStep, step.to_owned())], label));
    Err(about(
        format!(
            "the ages run from 0 to {}: what do the numbers stand for?",
            groups.len() - 1
        ),
        answers.into(),
        found,
    ))
}

/// A reading that fails a check is taken only if the user says so.
pub fn failure(found: Found, options: &Options) -> Result<Found, Trouble> {
    let Some(check) = found.extract.checks.failure().filter(|_| !options.accept) else {
        return Ok(found);
    };
    let mut answers = vec![Answer::new(
        [(Setting::Accept, String::new())],
        "take it all the same",
    )];
    let earlier = found.extract.figures.history[Measure::Population]
        .keys()
        .nth_back(1);
    answers.extend(earlier.map(|year| {
        Answer::new(
            [(Setting::Year, year.to_string())],
            format!("start in {year}"),
        )
    }));
    Err(about(
        text::printable(&check.text(Surface::Written)),
        answers,
        &found,
    ))
}
