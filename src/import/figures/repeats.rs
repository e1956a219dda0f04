//! Settles figures that claim the same year, age and sex, so that nobody is counted twice.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::Fact;
use crate::base::{Error, text};
use crate::import::labels::{self, Age, Dimension, Measure};
use crate::import::layout::{Dataset, Role};
use crate::import::{Choice, Log, Setting, Stop};

/// Drops harmless repeats, and returns the first pair that disagrees.
fn first_conflict(facts: &mut Vec<Fact>, dataset: &Dataset) -> Option<(Fact, Fact)> {
    let mut seen = HashMap::new();
    let mut repeated = vec![false; facts.len()];
    for (index, fact) in facts.iter().enumerate() {
        match seen.entry((fact.measure, fact.year, fact.age, fact.sex)) {
            Entry::Vacant(entry) => drop(entry.insert(fact)),
            Entry::Occupied(entry) => {
                let first = *entry.get();
                let age_twice = fact.age != Age::All
                    && first.source.table == fact.source.table
                    && differing_column(first, fact, dataset).is_none();
                if first.value != fact.value || age_twice {
                    return Some((first.clone(), fact.clone()));
                }
                repeated[index] = true;
            }
        }
    }
    let mut repeated = repeated.into_iter();
    facts.retain(|_| repeated.next() != Some(true));
    None
}

fn cell<'a>(fact: &Fact, column: usize, dataset: &'a Dataset) -> &'a str {
    dataset.sheets[dataset.tables[fact.source.table].sheet]
        .row(fact.source.row)
        .cell(column)
}

/// The column of labels that tells two rows of one table apart; words before codes.
fn differing_column(a: &Fact, b: &Fact, dataset: &Dataset) -> Option<usize> {
    let columns = &dataset.tables[a.source.table].columns;
    let could = |index: &usize| {
        let role = &columns[*index].role;
        let labels = matches!(
            role,
            Role::Text
                | Role::Skipped
                | Role::Labels(Dimension::Measure | Dimension::Unit | Dimension::Area)
        );
        let before_figures = *role != Role::Skipped || *index < a.column;
        labels
            && before_figures
            && a.source.table == b.source.table
            && cell(a, *index, dataset) != cell(b, *index, dataset)
    };
    (0..columns.len())
        .filter(could)
        .min_by_key(|index| labels::is_code(cell(a, *index, dataset)))
}

/// Of several dates in a year, keeps the same time of year as the latest of all, or else the last.
/// That year's flows cover only parts of it, so they go.
fn keep_one_date_a_year(facts: &mut Vec<Fact>, log: &mut Log) {
    let mut dates: BTreeMap<Option<i32>, BTreeSet<u32>> = BTreeMap::new();
    for fact in facts
        .iter()
        .filter(|fact| fact.measure == Measure::Population)
    {
        dates.entry(fact.year).or_default().insert(fact.part);
    }
    let latest = dates
        .values()
        .next_back()
        .and_then(|parts| parts.last().copied())
        .unwrap_or(0);
    dates.retain(|_, parts| parts.len() > 1);
    let kept = |parts: &BTreeSet<u32>| parts.get(&latest).or(parts.last()).copied();
    facts.retain(|fact| {
        dates.get(&fact.year).is_none_or(|parts| {
            fact.measure == Measure::Population && kept(parts) == Some(fact.part)
        })
    });
    if !dates.is_empty() {
        log.skipped(
            "in years with several dates, their births and deaths, and all but the time of year \
             of the latest figure",
        );
    }
}

pub fn settle(facts: &mut Vec<Fact>, dataset: &Dataset, log: &mut Log) -> Result<(), Stop> {
    let is_part = |fact: &Fact| fact.measure == Measure::Population && !fact.plain;
    if facts.iter().any(is_part)
        && facts
            .iter()
            .any(|fact| fact.measure == Measure::Population && fact.plain)
    {
        facts.retain(|fact| !is_part(fact));
        log.skipped("rows that give only a part of the population");
    }
    keep_one_date_a_year(facts, log);
    while let Some((first, second)) = first_conflict(facts, dataset) {
        let before = facts.len();
        let tables = [&first, &second].map(|fact| &dataset.tables[fact.source.table]);
        if let Some(column) = differing_column(&first, &second, dataset) {
            let title = &tables[0].columns[column].title;
            let in_table = |fact: &Fact| fact.source.table == first.source.table;
            let mut values: Vec<&str> = Vec::new();
            for value in facts
                .iter()
                .filter(|fact| in_table(fact))
                .map(|fact| cell(fact, column, dataset))
            {
                if values.len() < 1000 && !values.contains(&value) {
                    values.push(value);
                }
            }
            let Some(total) = values.iter().find(|value| labels::is_total(value)) else {
                let choices = values
                    .iter()
                    .map(|value| Choice::new(format!("{title}={value}"), ""))
                    .collect();
                return Err(dataset.ask(
                    format!("the rows differ by `{title}`: which ones?"),
                    Setting::Where,
                    choices,
                ));
            };
            facts.retain(|fact| !in_table(fact) || cell(fact, column, dataset) == *total);
            log.skipped(format!("rows whose `{title}` is not `{total}`"));
        } else if tables[0].sheet != tables[1].sheet {
            let mut choices: Vec<Choice> = dataset
                .tables
                .iter()
                .map(|table| Choice::new(&dataset.sheets[table.sheet].name, ""))
                .collect();
            choices.dedup();
            return Err(dataset.ask(
                "several sheets give different figures: which one?".to_owned(),
                Setting::Sheet,
                choices,
            ));
        }
        if facts.len() == before {
            let what = match (second.age, second.year) {
                (Age::Group(span), _) => format!("age {span}"),
                (_, Some(year)) => year.to_string(),
                _ => format!(
                    "`{}`",
                    text::excerpt(&tables[1].columns[second.column].title)
                ),
            };
            let cause = format!("{what} is given twice: it overlaps row {}", first.line);
            return Err(dataset.fail(
                Error::new(cause)
                    .at(second.line)
                    .help("keep one of them, or people are counted twice"),
            ));
        }
    }
    Ok(())
}
