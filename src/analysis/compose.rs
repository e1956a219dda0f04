//! Turns an area's figures into a scenario that runs as it is.

use super::backtest::track_record;
use super::calibrate::{calibrate, match_vitals};
use super::figures::{Figures, History, Measure, UNDATED};
use super::fit::{Fit, fit};
use super::learn::learn;
use super::update::with_fingerprints;
use super::{Forecast, Log, school};
use crate::base::{Error, Result, format, text};
use crate::engine::TimePath;
use crate::places::Place;
use crate::scenario::{AgeTable, Detail, Key, ModelKind, Scenario, Section, Size, Value, write};

const YEARS: f64 = 30.0;
const COMMENT_WIDTH: usize = 94;
/// Ages from longer before the start than this teach nothing of today's migration.
const LONGEST_GAP_YEARS: i32 = 15;
/// An area within these shares of its country's population is taken to be that country.
const WHOLE_COUNTRY: std::ops::Range<f64> = 0.8..1.2;

/// What the user has said that the figures do not.
#[derive(Clone, Copy)]
pub struct Given<'a> {
    /// The name for an area that its file does not name.
    pub name: Option<&'a str>,
    /// Whose rates by age to borrow.
    pub place: Option<&'static Place>,
    pub this_year: i32,
}

fn base(year: i32, population: f64, fit: Fit) -> Scenario {
    let mut scenario = Scenario::empty("", year);
    for (key, value) in [
        (Key::StartYear, f64::from(year)),
        (Key::Years, YEARS),
        (Key::Population, population),
    ] {
        scenario.set(key.top(), Some(value.into()));
    }
    if fit.has_trend {
        scenario.set(
            Key::ErrorMigration.of(Section::Uncertainty),
            Some(format::rounded(fit.migration_error, 2).into()),
        );
    }
    scenario
}

fn annual(year: i32, population: f64, fit: Fit) -> Result<Scenario> {
    let mut scenario = base(year, population, fit);
    let migration = fit.migration_rate * population / 1000.0;
    for (key, value) in [
        (Key::BirthRate, fit.birth_rate),
        (Key::DeathRate, fit.death_rate),
        (Key::NetMigration, migration),
    ] {
        scenario.set(
            key.top(),
            Some(key.check(TimePath::Constant(format::rounded(value, 4)))?),
        );
    }
    Ok(scenario)
}

fn report_missing_vitals(history: &History, fit: Fit, log: &mut Log) {
    let rate = format::significant(fit.death_rate, 3);
    if history.has_totals_only() {
        log.assumed(format!(
            "with totals only, births and deaths cancel at {rate} per 1,000, and all of the \
             trend stands in net migration"
        ));
    } else if !fit.has_vitals {
        log.assumed(format!(
            "without both births and deaths for recent years, they cancel at {rate} per 1,000"
        ));
    }
}

/// The place to borrow from, having said which it is and why.
fn lender(figures: &Figures, given: Given, log: &mut Log) -> Option<&'static Place> {
    log.assumed(match (given.place, figures.country) {
        (Some(place), _) => format!("rates by age are borrowed from {}", place.name),
        (None, Some((place, clue))) => format!(
            "rates by age are borrowed from {}, which the file shows by {clue} \
             (--place changes that)",
            place.name
        ),
        (None, None) => "rates by age are the world's, as the file names no country \
                         (--place COUNTRY fits better)"
            .to_owned(),
    });
    given.place.or(figures.country.map(|(place, _)| place))
}

fn by_age(
    mut scenario: Scenario,
    ages: &AgeTable,
    place: Option<&Place>,
    log: &mut Log,
) -> Scenario {
    scenario.set(Key::Model.top(), Some(ModelKind::Cohort.name().into()));
    scenario.set(Key::Ages.top(), Some(Value::AgeTable(ages.clone().into())));
    scenario.set(Key::Place.top(), place.map(|place| place.name.into()));
    if !ages.by_sex {
        log.assumed("each age is split between the sexes as it is there");
    }
    scenario
}

fn fitted(
    main: &Figures,
    history: &History,
    year: i32,
    given: Given,
    log: &mut Log,
) -> Result<Scenario> {
    let mut fitting = Log::default();
    let fit = fit(history, &mut fitting);
    let Some(ages) = &main.ages else {
        report_missing_vitals(history, fit, log);
        if given.place.is_some() {
            log.skipped("--place, which only a population by age borrows from");
        }
        log.append(fitting);
        return annual(year, main.population, fit);
    };
    let place = lender(main, given, log);
    let mut scenario = by_age(base(year, main.population, fit), ages, place, log);
    let earlier = main
        .past_ages
        .iter()
        .filter(|(then, _)| *then < year)
        .map(|(then, table)| (*then, table));
    let dated: Vec<(i32, &AgeTable)> = earlier.chain([(year, ages)]).collect();
    if dated
        .iter()
        .nth_back(1)
        .is_some_and(|(then, _)| year - then <= LONGEST_GAP_YEARS)
    {
        if fit.has_vitals {
            match_vitals(&mut scenario, fit, main.population, log)?;
        }
        learn(&mut scenario, &dated, log)?;
    } else if fit.has_trend || fit.has_vitals {
        log.append(fitting);
        calibrate(&mut scenario, fit, main.population, log)?;
    } else if place.is_some() {
        log.assumed("migration is that country's, scaled to this population");
    } else {
        log.assumed("there is no migration");
    }
    Ok(scenario)
}

fn start_year(main: &Figures, history: &History, this_year: i32, log: &mut Log) -> i32 {
    let latest = history[Measure::Population].keys().next_back().copied();
    let year = main
        .year
        .or(latest.filter(|year| *year != UNDATED))
        .unwrap_or_else(|| {
            log.unconfirmed(format!("the start is taken to be this year, {this_year}"));
            this_year
        });
    if year > this_year {
        log.assumed(format!("the start is {year}, which lies ahead"));
    }
    year
}

fn name(all: &[&Figures], given: Given) -> String {
    let main = all[0];
    let named = all
        .iter()
        .map(|figures| figures.name.as_str())
        .find(|name| !name.is_empty());
    let country = main.country.map(|(place, _)| place);
    let whole_country =
        country.filter(|place| WHOLE_COUNTRY.contains(&(main.population / place.population)));
    let stem = main
        .file
        .rsplit_once('.')
        .map_or(main.file.as_str(), |(stem, _)| stem);
    let name = named
        .or(given.name)
        .or(whole_country.map(|place| place.name))
        .unwrap_or(stem);
    text::clip(&text::printable(name), 200)
}

/// The scenario for one area's figures, which are one set, or one by age and a history. The backtest judges exactly this.
pub fn build(all: &[Figures], given: Given, log: &mut Log) -> Result<Scenario> {
    all.iter().for_each(|figures| log.read(figures.describe()));
    let mut all: Vec<&Figures> = all.iter().collect();
    all.sort_by_key(|figures| !figures.has_detail());
    let (main, history) = match all[..] {
        [only] => (only, &only.history),
        [by_age, totals] if by_age.has_detail() && !totals.has_detail() => {
            (by_age, &totals.history)
        }
        _ => {
            return Err(Error::new("these files do not go together")
                .help("give one file, or a population by age and a history"));
        }
    };
    let year = start_year(main, history, given.this_year, log);
    // A school takes only births from a second file, whose totals are of another population.
    let (mut scenario, history) = match main.grades.is_empty() {
        true => (fitted(main, history, year, given, log)?, history),
        false => (
            school::fitted(main, &history[Measure::Births], year, log)?,
            &main.history,
        ),
    };
    scenario.set(Key::Name.top(), Key::Name.parse(&name(&all, given), year)?);
    let files: Vec<&str> = all.iter().flat_map(|figures| figures.files()).collect();
    let description = format!("Imported from {}.", text::joined(&files));
    scenario.set(Key::Description.top(), Some(description.as_str().into()));
    let past = history[Measure::Population].range(UNDATED + 1..year);
    let past: Vec<(i32, f64)> = past.map(|(year, count)| (*year, *count)).collect();
    if !past.is_empty() {
        scenario.set(
            Key::History.top(),
            Some(Value::Number(TimePath::Points(past))),
        );
    }
    Ok(scenario)
}

/// What so many `areas` with figures like these will come to.
pub fn size(figures: &Figures, areas: usize) -> Size {
    let (years, detail) = match figures {
        _ if !figures.grades.is_empty() => (school::YEARS, Detail::Stages),
        Figures { ages: Some(_), .. } => (YEARS, Detail::Ages),
        _ => (YEARS, Detail::Totals),
    };
    Size {
        areas,
        years: years as usize,
        detail,
        items: figures.listed_grades.len(),
    }
}

/// As [`build`], with what an update and a reader will want to know of it.
pub fn imported(all: &[Figures], given: Given, log: &mut Log) -> Result<Scenario> {
    let mut scenario = with_fingerprints(build(all, given, log)?);
    let main = all.iter().rev().max_by_key(|figures| figures.has_detail());
    let record = main.and_then(|main| track_record(main, given.place));
    scenario.set(Key::TrackRecord.top(), record.as_deref().map(Into::into));
    let code = main
        .into_iter()
        .chain(all)
        .find_map(|figures| figures.code.as_deref());
    scenario.set(
        Key::Code.top(),
        Key::Code.parse(code.unwrap_or_default(), 0)?,
    );
    Ok(scenario)
}

/// A fitted scenario as a file, and how it came about.
#[derive(Clone, Debug)]
pub struct Imported {
    pub name: String,
    /// The scenario file, with the log as comments at its top.
    pub text: String,
    /// What that reads as.
    pub scenario: Scenario,
    pub log: Log,
}

fn as_comments(log: &Log) -> String {
    let lines = log.lines();
    let comments = lines
        .iter()
        .flat_map(|line| text::wrap(line, COMMENT_WIDTH).into_iter().enumerate());
    comments
        .map(|(index, line)| format!("# {}{line}\n", if index > 0 { "  " } else { "" }))
        .collect()
}

/// `of_areas` are what each subarea's log has besides the whole's.
pub fn commented(scenario: &Scenario, mut log: Log, of_areas: &[Log]) -> Result<Imported> {
    let forecast = Forecast::new(scenario.clone())
        .map_err(|error| error.help("check the file for a mistyped figure"))?;
    for note in forecast.notes.iter().filter(|note| note.is_warning()) {
        log.check(note.statement().trim_end_matches(['.', '?']));
    }
    let name = forecast.name().to_owned();
    drop(forecast);
    let area_headings: Vec<String> = of_areas.iter().map(as_comments).collect();
    let text = write::afresh(&(as_comments(&log) + "\n"), scenario, &area_headings)?;
    Ok(Imported {
        name,
        text,
        scenario: scenario.clone(),
        log,
    })
}
