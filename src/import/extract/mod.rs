//! The one extractor: it applies a Reading to a file's cells, and checks what comes out. It makes
//! no guess about what a column is.

mod ages;

mod bands;
pub mod checks;

mod facts;
mod grades;
mod label;
mod repeats;
mod rows;
mod sexes;
mod years;

use super::areas::Area;
use super::cells::Book;
use super::labels;
use super::reading::Reading;
use crate::analysis::Log;
use crate::analysis::figures::{Figures, History, Measure, UNDATED};
use crate::base::text::some_of;
use crate::base::{Error, format};

use checks::Checks;
use facts::{Fact, Facts, populations};
pub use rows::rows_by_age;
pub use years::Until;

/// The years before the start that a fit uses. A fault earlier than these cannot refuse a file.
const WINDOW_YEARS: i32 = 10;

/// Why no figures came out.
#[derive(Debug)]
pub enum Obstacle {
    Fault(Error),
    /// Rows differ in a column that is neither filtered nor summed. With a figure for each value.
    Groups {
        column: usize,
        totals: Vec<(String, f64)>,
    },
    /// In the unit that the file gives, births or deaths come to more than the population.
    FlowsOutnumber,
}

/// One area's figures, and what there is to say of them.
#[derive(Clone, Debug)]
pub struct Extract {
    pub figures: Figures,
    pub checks: Checks,
    pub log: Log,
    /// The power of ten that the latest population was multiplied by, where one was given.
    pub scale: Option<i32>,
    /// One of the latest figures that is not a whole number, as the file has it.
    pub fraction: Option<f64>,
}

/// A faulty cell since `window` refuses the file. An earlier one only takes its year out.
fn weigh_faults(facts: &mut Facts, window: i32, log: &mut Log) -> Result<(), Obstacle> {
    if let Some((_, error)) = facts
        .faults
        .iter()
        .find(|(year, _)| year.is_none_or(|year| year >= window))
    {
        return Err(Obstacle::Fault(error.clone()));
    }
    for (year, error) in facts.faults.iter().take(100) {
        facts.all.retain(|fact| fact.year() != *year);
        log.skipped(format!(
            "{}, where {}",
            year.unwrap_or_default(),
            error.cause()
        ));
    }
    let unread: Vec<&str> = facts
        .unread_labels
        .iter()
        .map(|(label, _)| *label)
        .collect();
    if !unread.is_empty() {
        log.skipped(format!("rows labelled {}", some_of(&unread)));
    }
    if facts.blanks > 0 {
        log.skipped(format!(
            "{} without a figure",
            format::count(facts.blanks, "cell")
        ));
    }
    Ok(())
}

/// Whether a unit such as thousands has made the births or the deaths more than the population.
fn do_flows_outnumber(facts: &[Fact]) -> bool {
    let largest = populations(facts)
        .map(|fact| fact.value)
        .fold(0.0, f64::max);
    let is_vital = |fact: &&Fact| matches!(fact.measure, Measure::Births | Measure::Deaths);
    let mut vitals = facts.iter().filter(is_vital);
    vitals.any(|fact| fact.scale > Some(0) && fact.value > largest)
}

/// A year with neither a birth nor a death, among thousands of people, has not been counted yet.
fn drop_placeholders(history: &mut History, population: f64, log: &mut Log) {
    let vitals = [Measure::Births, Measure::Deaths];
    let is_empty = |year: &i32| {
        population > 2000.0
            && vitals
                .iter()
                .all(|measure| history[*measure].get(year) == Some(&0.0))
    };
    let empty: Vec<i32> = history[Measure::Births]
        .keys()
        .copied()
        .filter(is_empty)
        .collect();
    for year in empty {
        vitals
            .into_iter()
            .for_each(|measure| _ = history[measure].remove(&year));
        log.skipped(format!("the births and deaths of {year}, which are both 0"));
    }
}

/// Only the start's checks count.
fn count_grades(
    facts: &[Fact],
    (year, is_start): (i32, bool),
    figures: &mut Figures,
    checks: &mut Checks,
) -> Result<(), Error> {
    let mut unheeded = Checks::default();
    let (total, grades) = grades::count(facts, if is_start { checks } else { &mut unheeded })?;
    figures.history[facts[0].measure].insert(year, total);
    if is_start {
        (figures.population, figures.grades) = (total, grades);
    } else if !grades.is_empty() {
        figures.past_grades.insert(year, grades);
    }
    Ok(())
}

/// Counts each measure in each year. `latest` is the population's last year among the facts.
fn count(mut facts: Vec<Fact>, latest: Option<i32>, extract: &mut Extract) -> Result<(), Error> {
    let Extract {
        figures,
        checks,
        log,
        ..
    } = extract;
    facts.sort_by_key(|fact| (fact.measure, fact.year()));
    for group in facts.chunk_by(|a, b| (a.measure, a.year()) == (b.measure, b.year())) {
        let (measure, year) = (group[0].measure, group[0].year());
        let label = year.or(figures.year).unwrap_or(UNDATED);
        let is_start = (measure, year) == (Measure::Population, latest);
        if grades::are_among(group) {
            count_grades(group, (label, is_start), figures, checks)?;
            continue;
        } else if is_start {
            let counted = ages::count(group, checks, log)?;
            (figures.population, figures.ages) = (counted.total, counted.table);
            figures.history[measure].insert(label, counted.total);
            continue;
        }
        let mut own_checks = Checks::default();
        match ages::count(group, &mut own_checks, &mut Log::default()) {
            Ok(counted) => {
                figures.history[measure].insert(label, counted.total);
                let sound_ages = counted.table.filter(|_| own_checks.failure().is_none());
                figures
                    .past_ages
                    .extend(sound_ages.map(|table| (label, table)));
            }
            Err(_) => log.skipped(format!("{} of {label}, as incomplete", measure.name())),
        }
    }
    Ok(())
}

fn no_population(area: &Area, until: Until) -> Obstacle {
    let subject = if area.name.is_empty() {
        "the file"
    } else {
        &area.name
    };
    let limit = if let Until::Year(year) = until {
        format!(" up to {year}")
    } else {
        String::new()
    };
    let error = Error::new(format!("{subject} has no population figure{limit}"));
    Obstacle::Fault(error.help("choose another area or year, or name the column with --column"))
}

/// `parts` are the area itself, or those that add up to it.
pub fn extract(
    book: &Book,
    reading: &Reading,
    area: &Area,
    parts: &[&Area],
    until: Until,
) -> Result<Extract, Obstacle> {
    let mut facts = facts::of(book, reading, parts);
    let (mut checks, mut log) = (Checks::default(), Log::default());
    years::leave_out_projections(&mut facts.all, until, &mut log);
    years::cut_off(&mut facts, until, &mut checks);
    repeats::keep_the_whole(&mut facts.all, &mut log);
    let latest = populations(&facts.all).map(Fact::year).max();
    let window = latest
        .flatten()
        .map_or(i32::MIN, |year| year - WINDOW_YEARS);
    weigh_faults(&mut facts, window, &mut log)?;
    let latest = latest.ok_or_else(|| no_population(area, until))?;
    years::check_start(&facts.all, latest, until, &mut checks);
    repeats::keep_one_date_a_year(&mut facts.all, &mut log);
    repeats::drop_repeats(&mut facts, reading, window, &mut log)?;

    let current = || populations(&facts.all).filter(|fact| fact.year() == latest);
    let scale = current().find_map(|fact| fact.scale);
    let fraction = current()
        .map(|fact| fact.value)
        .filter(|value| value.fract() != 0.0)
        .reduce(f64::max);
    let oldest_unread = facts
        .unread_labels
        .iter()
        .filter_map(|(label, _)| {
            labels::loose_span(&labels::tokens(label)).map(|span| (span.first, *label))
        })
        .max();
    let mut facts = facts.all;
    repeats::add_members(&mut facts, latest, &mut checks);
    if do_flows_outnumber(&facts) {
        return Err(Obstacle::FlowsOutnumber);
    }
    let figures = Figures {
        name: area.name.clone(),
        code: area.code.clone(),
        listed_grades: grades::listed(reading, &facts),
        year: latest.or(reading.year),
        ..Figures::default()
    };
    let mut extract = Extract {
        figures,
        checks,
        log,
        scale,
        fraction,
    };
    count(facts, latest, &mut extract).map_err(Obstacle::Fault)?;
    checks::unread_ages(&extract.figures, oldest_unread, &mut extract.checks);
    judge(&mut extract, window).map_err(Obstacle::Fault)?;
    Ok(extract)
}

fn judge(
    Extract {
        figures,
        checks,
        log,
        ..
    }: &mut Extract,
    window: i32,
) -> Result<(), Error> {
    if figures.population == 0.0
        && figures.history[Measure::Population]
            .values()
            .any(|earlier| *earlier > 0.0)
    {
        let subject = if figures.name.is_empty() {
            "the file"
        } else {
            &figures.name
        };
        let year = figures.year.unwrap_or_default();
        let cause = format!(
            "{subject} has a population of 0 in {year}, which may stand for a missing figure"
        );
        return Err(Error::new(cause).help("empty that cell, or start earlier with --year"));
    }
    drop_placeholders(&mut figures.history, figures.population, log);
    checks::history(&mut figures.history, window, checks, log);
    checks::flows(figures, checks);
    checks::size(figures, checks);
    Ok(())
}
