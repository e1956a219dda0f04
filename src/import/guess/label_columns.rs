//! Finds the columns of years, ages, sexes and measures: by their values first, then their
//! headings.

use super::sample::{Sample, SampleColumn};
use crate::analysis::figures::Measure;
use crate::import::labels::{self, Age, Content, Dimension, Heading, Sex, content};
use crate::import::publishers::{self, sdmx};
use crate::import::reading::{Relabel, Role};
use crate::scenario::age_table::{End, Span};

/// A run of ages reaches at least this far, which a run of grades or districts seldom does.
const OLD_ENOUGH: usize = 60;

/// Whether the first rows' numbers mostly stay put or move by one step, as labels do and counts do
/// not.
fn is_regular(column: &SampleColumn, in_order: usize) -> bool {
    let numbers: Vec<i64> = column.cells[..in_order]
        .iter()
        .filter_map(|cell| cell.trim_end_matches(".0").parse().ok())
        .collect();
    let steps: Vec<i64> = numbers.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let share = |step: i64| {
        steps
            .iter()
            .filter(|own| **own == step || **own == 0)
            .count() as f64
            / steps.len().max(1) as f64
    };
    let is_sorted = numbers.is_sorted() || numbers.iter().rev().is_sorted();
    let repeats = 3 * column.values.len() <= column.cells.len();
    [1, -1, 5, -5, 10, -10]
        .into_iter()
        .any(|step| share(step) >= 0.5)
        || is_sorted
        || repeats
}

fn is_run_of_ages(spans: &[Span]) -> bool {
    let mut starts: Vec<usize> = spans.iter().map(|span| span.first).collect();
    starts.sort_unstable();
    starts.dedup();
    let widest = if spans.iter().any(|span| matches!(span.end, End::At(_))) {
        50
    } else {
        5
    };
    let joins_up = starts
        .windows(2)
        .all(|pair| pair[1] - pair[0] <= widest || pair[0] >= 90);
    starts.len() >= 3 && starts[0] <= 5 && starts[starts.len() - 1] >= OLD_ENOUGH && joins_up
}

fn loose_spans(column: &SampleColumn) -> Vec<Span> {
    column
        .values
        .iter()
        .filter_map(|(cell, _)| labels::loose_span(&labels::tokens(cell)))
        .collect()
}

fn is_age_group(cell: &str) -> bool {
    matches!(labels::age(cell), Some(Age::Group(_)))
}

fn minguo_years(column: &SampleColumn) -> Vec<(String, String)> {
    let western = |(cell, _): &(&str, usize)| {
        let year = publishers::minguo_year(&column.title, cell)?;
        Some(((*cell).to_owned(), year.to_string()))
    };
    column.values.iter().filter_map(western).collect()
}

/// `None` for what may be figures.
fn numeric_role(column: &SampleColumn, in_order: usize) -> Option<Role> {
    let Heading {
        facets,
        is_generic,
        is_not_a_count,
        ..
    } = &column.heading;
    let says = |dimension: Dimension| column.named == Some(dimension);
    let are_years = !column.values.is_empty()
        && column.mostly(labels::looks_like_year)
        && is_regular(column, in_order);
    if !minguo_years(column).is_empty() {
        return Some(Role::Year);
    }
    let is_headed_as_figures = facets.when.is_some()
        || facets.age.is_some()
        || (facets.sex.is_some() && !says(Dimension::Sex));
    if is_headed_as_figures || *is_not_a_count || (facets.measure.is_some() && !are_years) {
        return None;
    }
    let first = column.values.first()?.0;
    let are_ages = column.mostly(|cell| labels::age(cell).is_some());
    Some(match column.named {
        _ if (are_years || says(Dimension::Year))
            && labels::is_other_date(&column.title, first) =>
        {
            Role::Skip
        }
        Some(Dimension::Year) if column.mostly(|cell| labels::date(cell, true).is_some()) => {
            Role::Year
        }
        _ if facets.measure.is_some() => return None,
        Some(Dimension::Year) if !*is_generic => year_codes(column)?,
        Some(Dimension::Age) if are_ages => Role::Age,
        Some(Dimension::Sex) if column.values.len() <= 5 => Role::Sex,
        Some(Dimension::Season) => Role::Season,
        Some(Dimension::Unit) if column.title.to_lowercase().contains("mult") => Role::Unit,
        _ if *is_generic || labels::names_codes(&column.title) => return None,
        None if are_years => Role::Year,
        // Areas are numbered from 1, and ages from 0.
        None if are_ages
            && !column.title.contains(char::is_numeric)
            && loose_spans(column).iter().any(|span| span.first == 0)
            && is_regular(column, in_order)
            && is_run_of_ages(&loose_spans(column)) =>
        {
            Role::Age
        }
        _ => return None,
    })
}

fn year_codes(column: &SampleColumn) -> Option<Role> {
    const MOST: u32 = 99;
    let codes = column
        .values
        .iter()
        .filter(|(cell, _)| content(cell) == Content::Number);
    let codes = codes.map(|(cell, _)| {
        cell.trim_end_matches(".0")
            .parse()
            .ok()
            .filter(|code| *code <= MOST)
    });
    let latest = codes.collect::<Option<Vec<u32>>>()?.into_iter().max()?;
    Some(Role::YearCode { first: 0, latest })
}

/// Whether the column says what each row counts: `Population`, `Births`, `Deaths`.
fn holds_measures(column: &SampleColumn) -> bool {
    let is_named = column.named == Some(Dimension::Measure);
    if column.named == Some(Dimension::Area)
        || column.values.len() > if is_named { 300 } else { 40 }
    {
        return false;
    }
    let is_measure = |cell: &str| {
        let heading = Heading::of(cell);
        let is_population =
            heading.facets.measure == Some(Measure::Population) && !heading.is_not_a_count;
        heading.is_whole_flow() || (is_population && (is_named || heading.is_plain()))
    };
    column.any(is_measure)
}

/// `None` for names, codes and groups.
fn text_role(column: &SampleColumn) -> Option<Role> {
    let says = |dimension: Dimension| column.named == Some(dimension);
    let is_unit =
        |cell: &str| labels::scale(cell).is_some() && Heading::of(cell).facets.measure.is_none();
    let has_sex = |sex: Sex| column.any(|cell| labels::sex(cell) == Some(sex));
    let is_sexed = column.mostly(|cell| labels::sex(cell).is_some()) && has_sex(Sex::Female);
    let has_ranges = column.any(|cell| {
        labels::loose_span(&labels::tokens(cell)).is_some_and(|span| span.end != End::Unstated)
    });
    let may_be_an_age = |cell: &str| cell.contains(char::is_numeric) && !cell.contains('%');
    let is_loosely_aged = || {
        (says(Dimension::Age)
            || has_ranges && !says(Dimension::Area) && column.mostly(may_be_an_age))
            && is_run_of_ages(&loose_spans(column))
    };
    Some(
        if column.mostly(|cell| labels::date(cell, says(Dimension::Year)).is_some()) {
            if labels::is_other_date(&column.title, column.values[0].0) {
                Role::Skip
            } else {
                Role::Year
            }
        } else if column.values.len() > 1 && column.share(is_age_group) >= 0.5 {
            Role::Age
        } else if is_sexed || (says(Dimension::Sex) && (has_sex(Sex::Male) || has_sex(Sex::Female)))
        {
            Role::Sex
        } else if says(Dimension::Age) && column.mostly(|cell| labels::age(cell).is_some())
            || is_loosely_aged()
        {
            Role::Age
        } else if says(Dimension::Season) {
            Role::Season
        } else if holds_measures(column) {
            Role::Measure
        } else if says(Dimension::Unit)
            && !labels::names_codes(&column.title)
            && column.values.len() <= 10
            || column.mostly(is_unit)
        {
            Role::Unit
        } else {
            return None;
        },
    )
}

/// Of several columns with one role, the finest keeps it. The others are its codes or coarser
/// groups.
fn keep_finest(sample: &Sample, roles: &mut [Option<Role>], given: &[bool]) {
    let has_years = roles.contains(&Some(Role::Year));
    for (role, is_given) in roles.iter_mut().zip(given) {
        role.take_if(|role| has_years && !is_given && matches!(role, Role::YearCode { .. }));
    }
    for role in [Role::Year, Role::Age, Role::Grade, Role::Sex, Role::Measure] {
        let rivals: Vec<usize> = (0..roles.len())
            .filter(|index| roles[*index].as_ref() == Some(&role))
            .collect();
        let merit = |index: &usize| {
            let column = &sample.columns[*index];
            let is_named = column.named.is_some() || role != Role::Year;
            let is_worded = !column.is_numeric && !column.mostly(labels::is_code);
            (
                given[*index],
                is_named,
                column.values.len(),
                is_worded,
                std::cmp::Reverse(*index),
            )
        };
        let best = rivals.iter().copied().max_by_key(merit);
        for index in rivals.into_iter().filter(|index| Some(*index) != best) {
            let column = &sample.columns[index];
            roles[index] = (!column.is_numeric || column.named.is_some()).then_some(Role::Group);
        }
    }
}

/// Fills in `roles`, where the user has not given them. Names, codes and figures are left open.
pub fn assign(sample: &Sample, roles: &mut [Option<Role>], given: &[bool]) {
    let is_of_a_grade =
        |column: &SampleColumn| column.is_numeric && labels::grade_label(&column.title).is_some();
    let by_age = sample
        .columns
        .iter()
        .filter(|column| matches!(column.heading.facets.age, Some(Age::Group(_))));
    let has_ages_across = by_age.count() >= 3;
    let is_sdmx = sdmx::is_its_table(&sample.titles());
    let has_grades = sample
        .columns
        .iter()
        .filter(|column| is_of_a_grade(column))
        .nth(1)
        .is_some();
    for (index, column) in sample
        .columns
        .iter()
        .enumerate()
        .filter(|(index, _)| !given[*index])
    {
        roles[index] = if let Some(role) = sdmx::role(&column.title, is_sdmx) {
            Some(role)
        } else if has_grades && is_of_a_grade(column) {
            None
        } else if super::grades::run_down(column, sample) {
            Some(Role::Grade)
        } else if column.is_numeric {
            numeric_role(column, sample.in_order)
        } else {
            text_role(column)
        };
        // Beside grades or ages across, small counts that run up from 0 are no ages.
        let is_of_counts = has_grades || has_ages_across && column.is_numeric;
        roles[index].take_if(|role| {
            is_of_counts && *role == Role::Age && column.named != Some(Dimension::Age)
        });
    }
    keep_finest(sample, roles, given);
}

/// The meanings of 1 and 2, or of a sex's label that only its counterpart explains.
fn sex_meanings(column: &SampleColumn) -> Vec<(String, String)> {
    let labels = || column.values.iter().map(|(cell, _)| *cell);
    let unknown: Vec<&str> = labels()
        .filter(|cell| labels::sex(cell).is_none())
        .collect();
    let has = |sex: Sex| labels().any(|cell| labels::sex(cell) == Some(sex));
    let coded = |cell: &str| match cell.trim_end_matches(".0") {
        "1" => Some("male"),
        "2" => Some("female"),
        "0" | "9" => Some("total"),
        _ => None,
    };
    let pairs: Vec<(&str, &str)> = match unknown[..] {
        _ if unknown.iter().all(|cell| coded(cell).is_some()) && !unknown.is_empty() => unknown
            .iter()
            .filter_map(|cell| Some((*cell, coded(cell)?)))
            .collect(),
        // Beside H for hombres, M is mujeres.
        _ if labels().any(|cell| cell == "H") && labels().any(|cell| cell == "M") => {
            vec![("M", "female")]
        }
        [other] if has(Sex::Male) != has(Sex::Female) => {
            vec![(other, if has(Sex::Male) { "female" } else { "male" })]
        }
        _ => Vec::new(),
    };
    pairs
        .into_iter()
        .map(|(label, meaning)| (label.to_owned(), meaning.to_owned()))
        .collect()
}

/// The meanings of age labels in unknown words, where their numbers join up with the rest.
fn age_meanings(column: &SampleColumn) -> Vec<(String, String)> {
    let known = |cell: &str| {
        if let Some(Age::Group(span)) = labels::age(cell) {
            Some(span)
        } else {
            None
        }
    };
    let is_label = |cell: &&str| {
        cell.len() < 40
            && !labels::is_mangled_range(cell)
            && !Heading::of(cell).is_not_a_count
            && labels::date(cell, false).is_none()
    };
    let unknown = column
        .values
        .iter()
        .map(|(cell, _)| *cell)
        .filter(|cell| labels::age(cell).is_none())
        .filter(is_label);
    let mut loose: Vec<(&str, Span)> = unknown
        .filter_map(|cell| Some((cell, labels::loose_span(&labels::tokens(cell))?)))
        .collect();
    let mut all: Vec<Span> = column
        .values
        .iter()
        .filter_map(|(cell, _)| known(cell))
        .collect();
    all.extend(loose.iter().map(|(_, span)| *span));
    let (Some(lowest), Some(highest)) = (
        all.iter().map(|span| span.first).min(),
        all.iter().map(|span| span.first).max(),
    ) else {
        return Vec::new();
    };
    // With nobody aged 0, the first label that has one number is "under" it.
    let youngest = loose
        .iter_mut()
        .find(|(_, span)| span.first == lowest && span.end == End::Unstated);
    if let Some((_, span)) = youngest.filter(|_| lowest > 0) {
        *span = Span {
            first: 0,
            end: End::At(lowest - 1),
        };
    }
    let reaches_far = highest >= OLD_ENOUGH || column.named == Some(Dimension::Age);
    let written = |span: Span| {
        if let End::At(last) = span.end {
            format!("{}-{last}", span.first)
        } else {
            span.to_string()
        }
    };
    loose
        .into_iter()
        .filter(|_| reaches_far)
        .map(|(cell, span)| (cell.to_owned(), written(span)))
        .collect()
}

/// What the labels that no vocabulary explains must mean. A column of sexes that stays unexplained
/// becomes one of groups.
pub fn relabels(sample: &Sample, roles: &mut [Option<Role>], given: &[bool]) -> Vec<Relabel> {
    let mut relabels = Vec::new();
    for (index, column) in sample.columns.iter().enumerate() {
        let Some(role) = &roles[index] else {
            continue;
        };
        let known = publishers::meanings(role, &column.title, &column.cells).into_iter();
        let meanings = match role {
            Role::Sex => sex_meanings(column),
            Role::Age => age_meanings(column),
            Role::Year => minguo_years(column),
            _ => Vec::new(),
        };
        if roles[index] == Some(Role::Sex)
            && column.is_numeric
            && meanings.is_empty()
            && !given[index]
        {
            roles[index] = Some(Role::Group);
        }
        relabels.extend(known.chain(meanings).map(|(label, meaning)| Relabel {
            column: Some(index),
            label,
            meaning,
        }));
    }
    relabels
}
