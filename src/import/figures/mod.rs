//! One area's figures: its populations, births and deaths by year, and its latest ages.

mod facts;
mod partition;
mod repeats;

use std::collections::BTreeMap;

use super::labels::{self, Measure};
use super::layout::{Area, Dataset};
use super::{Choice, Log, Options, Setting, Stop, country};
use crate::base::{Error, format};
use crate::places::Place;
use crate::scenario::Table;
use facts::Fact;
use partition::ByAge;

/// A count for each year. Births and deaths stand under the year that the file gives them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct History {
    pub population: BTreeMap<i32, f64>,
    pub births: BTreeMap<i32, f64>,
    pub deaths: BTreeMap<i32, f64>,
    pub migration: BTreeMap<i32, f64>,
}

#[derive(Clone, Debug)]
pub struct Figures {
    pub name: String,
    /// The file's name without its folder.
    pub file: String,
    pub history: History,
    /// `None` where the file names no year.
    pub year: Option<i32>,
    pub population: f64,
    pub ages: Option<Table>,
    /// The country that the area is, or lies in, and how that is known.
    pub country: Option<(&'static Place, &'static str)>,
}

impl Figures {
    /// Reads nothing later than `options.year`.
    pub fn gather(dataset: &Dataset, area: &Area, options: &Options, log: &mut Log) -> Result<Self, Stop> {
        let mut facts = facts::of(dataset, area, options, log)?;
        let fail = |cause: String, help: &str| dataset.fail(Error::new(cause).help(help));
        let subject = if area.name.is_empty() { "the file" } else { &area.name };
        if let Some(last) = options.year {
            facts.retain(|fact| fact.year.is_none_or(|year| year <= last));
        }
        repeats::settle(&mut facts, dataset, log)?;
        check_scale(&facts, dataset, options)?;

        let is_population = |fact: &&Fact| fact.measure == Measure::Population;
        let Some(latest) = facts.iter().filter(is_population).map(|fact| fact.year).max() else {
            let until = options.year.map(|year| format!(" up to {year}")).unwrap_or_default();
            return Err(fail(
                format!("{subject} has no population figure{until}"),
                "choose another area or year, or name the column with --column",
            ));
        };
        facts.sort_by_key(|fact| (fact.measure, fact.year));
        let (mut history, mut current) = (History::default(), None);
        for group in facts.chunk_by(|a, b| (a.measure, a.year) == (b.measure, b.year)) {
            let (measure, year) = (group[0].measure, group[0].year);
            let is_current = (measure, year) == (Measure::Population, latest);
            let mut unreported = Log::default();
            let counted = partition::count(group, if is_current { log } else { &mut unreported });
            let ByAge { total, table } = match counted {
                Err(error) if is_current => return Err(dataset.fail(error)),
                Err(_) => {
                    log.skipped(format!(
                        "{} of {}, which is incomplete",
                        format!("{measure:?}").to_lowercase(),
                        year.unwrap_or_default()
                    ));
                    continue;
                }
                Ok(counted) => counted,
            };
            if is_current {
                current = Some((total, table));
            }
            let series = [&mut history.population, &mut history.births, &mut history.deaths, &mut history.migration];
            series
                .into_iter()
                .nth(measure as usize)
                .into_iter()
                .for_each(|series| series.extend(year.map(|year| (year, total))));
        }
        let (population, ages) = current.unwrap_or_default();
        let year = latest.or(options.year).or_else(|| {
            let year = labels::stated_year(&dataset.stem)?;
            log.assumed(format!("the figures are for {year}, from the file's name (--year changes that)"));
            Some(year)
        });
        Ok(Self {
            name: area.name.clone(),
            file: std::path::Path::new(&dataset.file).file_name().unwrap_or_default().to_string_lossy().into_owned(),
            country: ages.as_ref().and_then(|_| country::infer(dataset, area)),
            history,
            year,
            population,
            ages,
        })
    }

    pub fn describe(&self) -> String {
        let years = |series: &BTreeMap<i32, f64>| match (series.keys().next(), series.keys().next_back()) {
            (Some(first), Some(last)) if first < last => Some(format!("{first}-{last}")),
            (first, _) => first.map(i32::to_string),
        };
        let year = self.year.map(|year| format!(" in {year}")).unwrap_or_default();
        let mut parts = vec![format!("population {}{year}", format::significant(self.population, 4))];
        parts.extend(self.ages.iter().map(|table| {
            format!(
                "{} {}",
                format::count(table.groups.len(), "age group"),
                if table.by_sex { "by sex" } else { "without sexes" }
            )
        }));
        let History { population, births, deaths, .. } = &self.history;
        for (what, series) in [("totals", population), ("births", births), ("deaths", deaths)] {
            parts.extend(
                years(series)
                    .filter(|_| what != "totals" || series.len() > 1)
                    .map(|years| format!("{what} for {years}")),
            );
        }
        let area = if self.name.is_empty() { String::new() } else { format!(", {}", self.name) };
        format!("{}{area}: {}", self.file, parts.join("; "))
    }
}

/// Fractions of a person, or a footnote about thousands, put the unit in doubt.
fn check_scale(facts: &[Fact], dataset: &Dataset, options: &Options) -> Result<(), Stop> {
    let mut unscaled =
        facts.iter().filter(|fact| !fact.scaled && fact.measure == Measure::Population && options.scale.is_none());
    let (example, reason) = match (unscaled.clone().rfind(|fact| fact.value.fract() != 0.0), unscaled.next_back()) {
        (Some(fact), _) => (fact.value, "is not a whole number"),
        (None, Some(fact)) if dataset.footnoted_scale().is_some() => {
            (fact.value, "may fall under a footnote about units")
        }
        _ => return Ok(()),
    };
    let choices = [1.0, 1e3, 1e6]
        .map(|scale| Choice::new(scale.to_string(), format!("it is {}", format::significant(example * scale, 6))));
    Err(dataset.ask(
        format!("{example} {reason}: are the figures in thousands or millions?"),
        Setting::Scale,
        choices.into(),
    ))
}
