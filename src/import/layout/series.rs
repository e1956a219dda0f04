//! Of a table's columns of numbers, picks those that hold its population, births and deaths.

use std::collections::{BTreeMap, HashMap};

use super::role::{Column, Role};
use crate::base::text::fold;
use crate::import::labels::{self, Dimension, Heading, Measure};
use crate::import::{Choice, Options};

/// A column's index and what its heading says.
type Numeric = (usize, Heading);

fn has_labels(columns: &[Column], dimension: Dimension) -> bool {
    columns
        .iter()
        .any(|column| column.role == Role::Labels(dimension))
}

/// Leaves as the population only what --column names, if that is here. Beside a total, so does a
/// column that bears the name given with --area.
fn keep_asked_for(columns: &[Column], numeric: &mut Vec<Numeric>, options: &Options) {
    let has_total = numeric.iter().any(|(_, heading)| {
        heading.is_meaningful() && !heading.unknown && !heading.is_whole_flow()
    });
    let area = options
        .area
        .as_deref()
        .filter(|_| has_total && !has_labels(columns, Dimension::Area))
        .map(fold);
    let column = options.column.as_deref().map(fold);
    let is_asked_for = |(index, heading): &Numeric| {
        let title = Some(fold(&columns[*index].title));
        column == title
            || column.as_deref() == Some(heading.series.trim())
            || (heading.unknown && area == title)
    };
    if numeric.iter().any(is_asked_for) {
        numeric.retain(|each| is_asked_for(each) || each.1.is_whole_flow());
        for (_, heading) in numeric.iter_mut().filter(|each| is_asked_for(each)) {
            (heading.measure, heading.not_a_count, heading.unknown) =
                (Some(Measure::Population), false, false);
        }
    }
}

/// Headings that are names, over rows of years or ages, are areas.
fn runs_across_areas(columns: &[Column], numeric: &[Numeric]) -> bool {
    let populations = || {
        numeric
            .iter()
            .map(|(_, heading)| heading)
            .filter(|heading| matches!(heading.measure, None | Some(Measure::Population)))
    };
    let is_plain = |heading: &Heading| {
        !heading.unknown
            && (heading.measure.is_some() || heading.sex.is_some() || heading.when.is_some())
    };
    (has_labels(columns, Dimension::Year) || has_labels(columns, Dimension::Age))
        && !has_labels(columns, Dimension::Area)
        && populations().filter(|heading| heading.unknown).count() > 1
        && !populations().any(is_plain)
}

fn area_role(parts: &[&str]) -> Role {
    let (names, others): (Vec<&str>, Vec<&str>) = parts
        .iter()
        .partition(|part| Heading::new([**part]).unknown);
    let name = names
        .iter()
        .find(|name| !labels::is_code(name))
        .or(names.first())
        .or(others.first());
    Role::AreaFigures(
        name.copied().unwrap_or_default().to_owned(),
        Heading::new(others),
    )
}

/// Takes the most plainly headed series of a measure. A shorter series only fills years that the
/// longest lacks, and a rival of equal length is a question.
fn take_best(
    columns: &mut [Column],
    numeric: &[Numeric],
    measure: Measure,
) -> Result<(), Vec<Choice>> {
    let rank = |heading: &Heading| match (heading.is_meaningful(), heading.unknown) {
        (true, false) => 3,
        (true, true) if heading.measure.is_some() || heading.sex.is_some() => 2,
        (meaningful, _) => usize::from(meaningful),
    };
    let is_of_measure = |heading: &Heading| {
        heading.measure.unwrap_or(Measure::Population) == measure
            && (measure == Measure::Population || heading.is_whole_flow())
    };
    let candidates = || numeric.iter().filter(|(_, heading)| is_of_measure(heading));
    let best = candidates().map(|(_, heading)| rank(heading)).max();
    let mut series: BTreeMap<&str, Vec<&Numeric>> = BTreeMap::new();
    for each in candidates().filter(|(_, heading)| Some(rank(heading)) == best) {
        series.entry(each.1.series.trim()).or_default().push(each);
    }
    let mut series: Vec<_> = series.into_iter().collect();
    series.sort_by_key(|(_, members)| std::cmp::Reverse(members.len()));

    let mut taken = HashMap::new();
    for (name, members) in &series {
        for (index, heading) in members {
            let cell = (
                heading.when.as_ref().map(|when| when.year),
                heading.age,
                heading.sex,
            );
            let (rival, rival_size, rival_index) =
                *taken.entry(cell).or_insert((*name, members.len(), *index));
            if rival == *name {
                columns[*index].role = Role::Figures(heading.clone());
            } else if rival_size == members.len() && measure == Measure::Population {
                let choice = |name: &str, index: usize| {
                    Choice::new(
                        if rival_size == 1 {
                            &columns[index].title
                        } else {
                            name
                        },
                        "",
                    )
                };
                return Err(vec![choice(rival, rival_index), choice(name, *index)]);
            }
        }
    }
    Ok(())
}

/// `parts` are each column's heading cells. The error is the columns to choose between.
pub fn choose(
    columns: &mut [Column],
    parts: &[Vec<&str>],
    mut numeric: Vec<Numeric>,
    options: &Options,
) -> Result<(), Vec<Choice>> {
    keep_asked_for(columns, &mut numeric, options);
    // A heading of one word, such as `STATE`, over numbers is a code.
    let is_area_code =
        |title: &str| labels::dimension(title) == Some(Dimension::Area) && !title.contains(' ');
    numeric.retain(|(index, heading)| {
        !heading.not_a_count && (heading.is_meaningful() || !is_area_code(&columns[*index].title))
    });
    if runs_across_areas(columns, &numeric) {
        numeric
            .iter()
            .for_each(|(index, _)| columns[*index].role = area_role(&parts[*index]));
        return Ok(());
    }
    Measure::ALL
        .into_iter()
        .try_for_each(|measure| take_best(columns, &numeric, measure))
}
