//! Writes an area's figures as a commented scenario that runs as it is.

use super::calibrate::calibrate;
use super::figures::{Figures, History, UNDATED};
use super::fit::{Fit, fit};
use super::labels::Measure;
use super::{Imported, Log, Options};
use crate::base::{Error, Result, format, text};
use crate::engine::TimePath;
use crate::scenario::{Forecast, Key, Model, Scenario, Section, Value, write};

const YEARS: f64 = 30.0;

fn base(year: i32, population: f64, fit: Fit) -> Scenario {
    let mut scenario = Scenario::empty("", year);
    for (key, value) in [(Key::StartYear, f64::from(year)), (Key::Years, YEARS), (Key::Population, population)] {
        scenario.set(key.top(), Some(value.into()));
    }
    if fit.has_trend {
        scenario
            .set(Key::ErrorMigration.of(Section::Uncertainty), Some(format::rounded(fit.migration_error, 2).into()));
    }
    scenario
}

fn annual(year: i32, population: f64, fit: Fit) -> Result<Scenario> {
    let mut scenario = base(year, population, fit);
    let migration = fit.migration_rate * population / 1000.0;
    for (key, value) in
        [(Key::BirthRate, fit.birth_rate), (Key::DeathRate, fit.death_rate), (Key::NetMigration, migration)]
    {
        scenario.set(key.top(), Some(key.check(TimePath::Constant(format::rounded(value, 4)))?));
    }
    Ok(scenario)
}

fn report_missing_vitals(history: &History, fit: Fit, log: &mut Log) {
    let rate = format::significant(fit.death_rate, 3);
    if Measure::ALL[1..].iter().all(|measure| history[*measure].is_empty()) {
        log.assumed(format!("with totals only, births and deaths cancel at {rate} per 1,000, and all of the trend stands in net migration"));
    } else if !fit.has_vitals {
        log.assumed(format!("without both births and deaths for recent years, they cancel at {rate} per 1,000"));
    }
}

/// The scenario for one area's figures. The backtest judges exactly this.
pub(super) fn build(mut all: Vec<Figures>, options: &Options, this_year: i32, log: &mut Log) -> Result<Scenario> {
    all.iter().for_each(|figures| log.read(figures.describe()));
    all.sort_by_key(|figures| figures.ages.is_none());
    let (main, history) = match &all[..] {
        [only] => (only, &only.history),
        [by_age, totals] if by_age.ages.is_some() && totals.ages.is_none() => (by_age, &totals.history),
        _ => {
            return Err(Error::new("these files do not go together")
                .help("give one file, or a population by age and a history"));
        }
    };
    let year = main
        .year
        .or(history[Measure::Population].keys().next_back().copied().filter(|year| *year != UNDATED))
        .unwrap_or_else(|| {
            log.assumed(format!("the figures are for {this_year}, as the file names no year (--year changes that)"));
            this_year
        });
    if year > this_year {
        log.assumed(format!("the start is {year}, which lies ahead (--year starts earlier)"));
    }
    let named =
        all.iter().map(|figures| figures.name.as_str()).find(|name| !name.is_empty()).or(options.area.as_deref());
    let stem = main.file.rsplit_once('.').map_or(main.file.as_str(), |(stem, _)| stem);
    let whole_country = main.country.filter(|(place, _)| (0.8..1.2).contains(&(main.population / place.population)));
    let name = text::clip(&text::printable(named.or(whole_country.map(|(place, _)| place.name)).unwrap_or(stem)), 200);

    let mut fitting = Log::default();
    let fit = fit(history, &mut fitting);
    let mut scenario = match &main.ages {
        None => {
            report_missing_vitals(history, fit, log);
            if options.place.is_some() {
                log.skipped("--place, which only a population by age borrows from".to_owned());
            }
            log.0.append(&mut fitting.0);
            annual(year, main.population, fit)?
        }
        Some(ages) => {
            let mut scenario = base(year, main.population, fit);
            scenario.set(Key::Model.top(), Some(Model::Cohort.name().into()));
            scenario.set(Key::Ages.top(), Some(Value::Table(ages.clone().into())));
            let place = options.place.or(main.country.map(|(place, _)| place));
            scenario.set(Key::Place.top(), place.map(|place| place.name.into()));
            log.assumed(match (options.place, main.country) {
                (Some(place), _) => format!("rates by age are borrowed from {}", place.name),
                (None, Some((place, clue))) => format!(
                    "rates by age are borrowed from {}, which the file shows by {clue} (--place changes that)",
                    place.name
                ),
                (None, None) => {
                    "rates by age are the world's, as the file names no country (--place COUNTRY fits better)"
                        .to_owned()
                }
            });
            if !ages.by_sex {
                log.assumed("each age is split between the sexes as it is there".to_owned());
            }
            if fit.has_trend || fit.has_vitals {
                log.0.append(&mut fitting.0);
                calibrate(&mut scenario, fit, main.population, log)?;
            } else {
                log.assumed(
                    if place.is_some() {
                        "migration is that country's, scaled to this population"
                    } else {
                        "there is no migration"
                    }
                    .to_owned(),
                );
            }
            scenario
        }
    };
    scenario.set(Key::Name.top(), Key::Name.parse(&name, year)?);
    let files: Vec<&str> = all.iter().map(|figures| figures.file.as_str()).collect();
    scenario.set(Key::Description.top(), Some(format!("Imported from {}.", files.join(" and ")).as_str().into()));
    let past: Vec<(i32, f64)> =
        history[Measure::Population].range(UNDATED + 1..year).map(|(year, count)| (*year, *count)).collect();
    if !past.is_empty() {
        scenario.set(Key::History.top(), Some(Value::Number(TimePath::Points(past))));
    }
    Ok(scenario)
}

pub(super) fn commented(scenario: &Scenario, mut log: Log) -> Result<Imported> {
    let forecast =
        Forecast::new(scenario.clone()).map_err(|error| error.help("check the file for a mistyped figure"))?;
    for note in forecast.notes.iter().filter(|note| note.doubt.is_some()) {
        log.check(note.text.trim_end_matches(['.', '?']).to_owned());
    }
    let lines = log.lines();
    let comments = lines.iter().flat_map(|line| text::wrap(line, 94).into_iter().enumerate());
    let heading: String = comments.map(|(i, line)| format!("# {}{line}\n", if i > 0 { "  " } else { "" })).collect();
    let text = write::write(&(heading + "\n"), &Scenario::empty("", scenario.this_year), scenario)?;
    Ok(Imported { name: forecast.name().to_owned(), text, log })
}
