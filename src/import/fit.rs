//! Estimates rates from an area's recent years. docs/import.md explains the method and tests it.

use std::collections::BTreeMap;

use super::Log;
use super::figures::History;
use super::labels::Measure;
use crate::base::format;

const WINDOW_YEARS: i32 = 10;
/// Each year counts this much of the one after it.
const DECAY: f64 = 0.7;
/// For births and deaths alike where the file has neither: about the world's death rate.
const ASSUMED_RATE_PER_1000: f64 = 8.0;

/// All per 1,000 a year.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fit {
    pub birth_rate: f64,
    pub death_rate: f64,
    /// Whether the two above come from the file.
    pub has_vitals: bool,
    /// Whether there was more than one population to take a trend from.
    pub has_trend: bool,
    pub migration_rate: f64,
    /// One standard deviation, for the bands.
    pub migration_error: f64,
}

/// Values with their weights.
struct Weighted(Vec<(f64, f64)>);

impl Weighted {
    fn mean(&self) -> Option<f64> {
        let total: f64 = self.0.iter().map(|(_, weight)| weight).sum();
        (total > 0.0).then(|| self.0.iter().map(|(value, weight)| value * weight).sum::<f64>() / total)
    }

    /// The variance of one value, and of the mean.
    fn variances(&self) -> (f64, f64) {
        let Some(mean) = self.mean().filter(|_| self.0.len() > 1) else {
            return (0.0, 0.0);
        };
        let total: f64 = self.0.iter().map(|(_, weight)| weight).sum();
        let concentration: f64 = self.0.iter().map(|(_, weight)| (weight / total).powi(2)).sum();
        let spread = self.0.iter().map(|(value, weight)| weight / total * (value - mean).powi(2)).sum::<f64>()
            / (1.0 - concentration).max(1e-9);
        (spread, spread * concentration)
    }
}

/// How many years after the population that it starts from a year's flows are labelled: 1 where
/// "2020" runs up to the 2020 estimate, as in mid-year series, and 0 where it is the calendar
/// year after 1 January. The one under which the flows better explain the changes wins.
fn label_offset(history: &History) -> i32 {
    let miss = |offset: i32| {
        let misses = history[Measure::Population].iter().filter_map(|(year, before)| {
            let flow = |series: &BTreeMap<i32, f64>| series.get(&(year + offset)).copied();
            let explained = flow(&history[Measure::Births])? - flow(&history[Measure::Deaths])?
                + flow(&history[Measure::Migration])?;
            Some(((history[Measure::Population].get(&(year + 1))? - before - explained).abs(), 1.0))
        });
        Weighted(misses.collect()).mean()
    };
    match (miss(0), miss(1)) {
        (Some(calendar), Some(ending)) => i32::from(ending <= calendar),
        _ => i32::from(
            history[Measure::Births].keys().next_back() >= history[Measure::Population].keys().next_back()
                && history[Measure::Population].len() > 1,
        ),
    }
}

pub fn fit(history: &History, log: &mut Log) -> Fit {
    let (last, size) = history[Measure::Population].last_key_value().map_or((0, 0.0), |(year, size)| (*year, *size));
    let weight = |end: i32| DECAY.powi(last - end);
    let offset = label_offset(history);
    let rates = |series: &BTreeMap<i32, f64>| -> BTreeMap<i32, f64> {
        let rate = |(label, count): (&i32, &f64)| {
            let start = label - offset;
            let before = history[Measure::Population]
                .get(&start)
                .filter(|before| **before > 0.0 && start >= last - WINDOW_YEARS)?;
            Some((start, 1000.0 * count / before))
        };
        series.iter().filter_map(rate).collect()
    };
    let average = |rates: &BTreeMap<i32, f64>| {
        Weighted(rates.iter().map(|(start, rate)| (*rate, weight(start + 1))).collect()).mean()
    };
    let vital = |counts: Measure, published: Measure| {
        let recent = history[published].range(last - WINDOW_YEARS..).map(|(year, rate)| (*year, *rate));
        Some(rates(&history[counts])).filter(|rates| !rates.is_empty()).unwrap_or_else(|| recent.collect())
    };
    let (births, deaths) = (vital(Measure::Births, Measure::BirthRate), vital(Measure::Deaths, Measure::DeathRate));
    let has_vitals = !births.is_empty() && !deaths.is_empty();
    let birth_rate = average(&births).or(average(&deaths)).unwrap_or(ASSUMED_RATE_PER_1000);
    let death_rate = average(&deaths).unwrap_or(birth_rate).min(1000.0);

    // Migration is whatever change births and deaths leave unexplained, so the rows reconcile.
    let counts: Vec<(i32, f64)> = history[Measure::Population].iter().map(|(year, count)| (*year, *count)).collect();
    let steps: Vec<_> = counts.windows(2).filter(|pair| pair[1].0 > last - WINDOW_YEARS && pair[0].1 > 0.0).collect();
    let residuals = steps.iter().map(|pair| {
        let ((start, before), (end, after)) = (pair[0], pair[1]);
        let years = f64::from(end - start);
        let own = births.get(&start).zip(deaths.get(&start)).filter(|_| end - start == 1);
        let natural = own.map_or(birth_rate - death_rate, |(births, deaths)| births - deaths);
        (1000.0 * ((after / before).powf(1.0 / years) - 1.0) - natural, (start + 1..=end).map(weight).sum())
    });
    let residuals = Weighted(residuals.collect());
    let mean = residuals.mean().or(average(&rates(&history[Measure::Migration]))).unwrap_or(0.0);
    let (yearly_variance, variance_of_mean) = residuals.variances();
    // An average no larger than its own noise is half believed.
    let migration_rate = if mean == 0.0 { 0.0 } else { mean * mean * mean / (mean * mean + variance_of_mean) };
    // Its own ups and downs, a share of its trend, and what can befall any place: more, the smaller it is.
    let unforeseen = 13.0 / size.max(100.0).powf(0.125);
    let migration_error = (0.5 * yearly_variance + (0.3 * migration_rate).powi(2) + unforeseen.powi(2)).sqrt();

    match steps.first() {
        Some(first) => {
            log.method(format!(
                "rates are averages over {}-{last}, each year weighing {DECAY} of the next",
                first[0].0
            ));
            log.method(format!(
                "{} is {} per 1,000 a year, held at {} to allow for its noise",
                if has_vitals {
                    "migration, the change that births and deaths leave unexplained,"
                } else {
                    "the trend"
                },
                format::significant(mean, 3),
                format::significant(migration_rate, 3)
            ));
        }
        None if mean == 0.0 => log.assumed("no migration, as one year shows no trend".to_owned()),
        None => {}
    }
    Fit {
        birth_rate,
        death_rate,
        has_vitals,
        has_trend: !steps.is_empty() || mean != 0.0,
        migration_rate,
        migration_error: migration_error.min(1000.0),
    }
}
