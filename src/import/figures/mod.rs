//! One area's figures: its populations, births and deaths by year, and its latest ages.

mod facts;
mod partition;
mod repeats;

use super::labels::{self, Measure};
use super::layout::{Area, Dataset};
use super::{Choice, Log, Options, Setting, Stop, country};
use crate::analysis::figures::{Figures, History, UNDATED};
use crate::base::{Error, format};
use facts::Fact;
use partition::ByAge;

impl Figures {
    /// Reads nothing later than `options.year`.
    pub fn gather(
        dataset: &Dataset,
        area: &Area,
        options: &Options,
        log: &mut Log,
    ) -> Result<Self, Stop> {
        let mut facts = facts::of(dataset, area, options, log)?;
        let fail = |cause: String, help: &str| dataset.fail(Error::new(cause).help(help));
        let subject = if area.name.is_empty() {
            "the file"
        } else {
            &area.name
        };
        if let Some(last) = options.year {
            facts.retain(|fact| fact.year.is_none_or(|year| year <= last));
        }
        repeats::settle(&mut facts, dataset, log)?;
        check_scale(&facts, dataset)?;

        let is_population = |fact: &&Fact| fact.measure == Measure::Population;
        let Some(latest) = facts
            .iter()
            .filter(is_population)
            .map(|fact| fact.year)
            .max()
        else {
            let until = options
                .year
                .map(|year| format!(" up to {year}"))
                .unwrap_or_default();
            return Err(fail(
                format!("{subject} has no population figure{until}"),
                "choose another area or year, or name the column with --column",
            ));
        };
        let year = latest.or(options.year).or_else(|| {
            let year = labels::stated_year(&dataset.stem)?;
            log.assumed(format!(
                "the figures are for {year}, from the file's name (--year changes that)"
            ));
            Some(year)
        });
        unscale_flows(&mut facts, log);
        facts.sort_by_key(|fact| (fact.measure, fact.year));
        let (mut history, mut current) = (History::default(), None);
        for group in facts.chunk_by(|a, b| (a.measure, a.year) == (b.measure, b.year)) {
            let (measure, label) = (group[0].measure, group[0].year.or(year).unwrap_or(UNDATED));
            let is_current = (measure, group[0].year) == (Measure::Population, latest);
            let mut unreported = Log::default();
            let counted = partition::count(group, if is_current { log } else { &mut unreported });
            let ByAge { total, table } = match counted {
                Err(error) if is_current => return Err(dataset.fail(error)),
                Err(_) => {
                    log.skipped(format!("{} of {label}, as incomplete", measure.name()));
                    continue;
                }
                Ok(counted) => counted,
            };
            if is_current {
                current = Some((total, table));
            }
            history[measure].insert(label, total);
        }
        let (population, ages) = current.unwrap_or_default();
        if population == 0.0
            && history[Measure::Population]
                .values()
                .any(|earlier| *earlier > 0.0)
        {
            let cause = format!(
                "{subject} has a population of 0 in {}, which may stand for a missing figure",
                year.unwrap_or_default()
            );
            return Err(fail(cause, "empty that cell, or start earlier with --year"));
        }
        history.drop_placeholders(population, log);
        Ok(Self {
            name: area.name.clone(),
            file: std::path::Path::new(&dataset.file)
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned(),
            country: ages.as_ref().and_then(|_| country::infer(dataset, area)),
            history,
            year,
            population,
            ages,
        })
    }
}

impl History {
    /// A year with neither a birth nor a death, among thousands of people, has not been counted
    /// yet.
    fn drop_placeholders(&mut self, population: f64, log: &mut Log) {
        let is_empty = |year: &i32| {
            [Measure::Births, Measure::Deaths]
                .iter()
                .all(|measure| self[*measure].get(year) == Some(&0.0))
        };
        for year in self[Measure::Births]
            .keys()
            .copied()
            .filter(|year| population > 2000.0 && is_empty(year))
            .collect::<Vec<_>>()
        {
            [Measure::Births, Measure::Deaths]
                .into_iter()
                .for_each(|measure| _ = self[measure].remove(&year));
            log.skipped(format!("the births and deaths of {year}, which are both 0"));
        }
    }
}

/// "In thousands" cannot cover births and deaths if that makes them outnumber the population.
fn unscale_flows(facts: &mut [Fact], log: &mut Log) {
    let largest = |wanted: &[Measure]| {
        facts
            .iter()
            .filter(|fact| wanted.contains(&fact.measure))
            .map(|fact| fact.value)
            .fold(0.0, f64::max)
    };
    if largest(&[Measure::Births, Measure::Deaths]) > largest(&[Measure::Population]) {
        for fact in facts
            .iter_mut()
            .filter(|fact| fact.measure != Measure::Population && fact.scale > Some(0))
        {
            fact.value /= 10_f64.powi(fact.scale.take().unwrap_or(0));
            log.assumed("births, deaths and migration are in individuals, unlike the population");
        }
    }
}

/// Fractions of a person, or a footnote about thousands, put the unit in doubt.
fn check_scale(facts: &[Fact], dataset: &Dataset) -> Result<(), Stop> {
    let mut unscaled = facts
        .iter()
        .filter(|fact| fact.scale.is_none() && fact.measure == Measure::Population);
    let (example, reason) = match (
        unscaled.clone().rfind(|fact| fact.value.fract() != 0.0),
        unscaled.next_back(),
    ) {
        (Some(fact), _) => (fact.value, "is not a whole number"),
        (None, Some(fact)) if dataset.footnoted_scale().is_some() => {
            (fact.value, "may fall under a footnote about units")
        }
        _ => return Ok(()),
    };
    let choices = [1.0, 1e3, 1e6].map(|scale| {
        Choice::new(
            scale.to_string(),
            format!("it is {}", format::significant(example * scale, 6)),
        )
    });
    Err(dataset.ask(
        format!("{example} {reason}: are the figures in thousands or millions?"),
        Setting::Scale,
        choices.into(),
    ))
}
