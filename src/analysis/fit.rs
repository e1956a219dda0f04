//! Estimates rates from an area's recent years. docs/fitting.md explains the method.

use super::Log;
use super::figures::{History, Measure, Series};
use crate::base::format;

const WINDOW_YEARS: i32 = 10;
/// Each year counts this much of the one after it.
const DECAY: f64 = 0.7;
/// For births and deaths alike where the file has neither: about the world's death rate.
const ASSUMED_RATE_PER_1000: f64 = 8.0;
/// Nobody dies twice, and the field for migration's error ends here too.
const MAX_RATE_PER_1000: f64 = 1000.0;

// The three parts of migration's error, which were sized so that the backtest's bands hold.

/// The share of the past's yearly variance that counts as lasting.
const LASTING_VARIANCE_SHARE: f64 = 0.5;
/// How wrong the trend itself may be, as a share of it.
const TREND_ERROR_SHARE: f64 = 0.3;
/// What can befall any place, per 1,000, at a population of one. It falls with size by
/// [`UNFORESEEN_SIZE_POWER`], and places below [`SMALLEST_SIZE`] count as that large.
const UNFORESEEN_PER_1000: f64 = 13.0;
const UNFORESEEN_SIZE_POWER: f64 = 0.125;
const SMALLEST_SIZE: f64 = 100.0;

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

#[derive(Default)]
struct Variances {
    of_one_value: f64,
    of_the_mean: f64,
}

impl Weighted {
    fn total_weight(&self) -> f64 {
        self.0.iter().map(|(_, weight)| weight).sum()
    }

    fn mean(&self) -> Option<f64> {
        let total = self.total_weight();
        let sum: f64 = self.0.iter().map(|(value, weight)| value * weight).sum();
        (total > 0.0).then(|| sum / total)
    }

    fn variances(&self) -> Variances {
        let Some(mean) = self.mean().filter(|_| self.0.len() > 1) else {
            return Variances::default();
        };
        let total = self.total_weight();
        let shares = self.0.iter().map(|(value, weight)| (value, weight / total));
        // One over the number of equally weighted values that these are worth.
        let concentration: f64 = shares.clone().map(|(_, share)| share.powi(2)).sum();
        let scatter: f64 = shares
            .map(|(value, share)| share * (value - mean).powi(2))
            .sum();
        let of_one_value = scatter / (1.0 - concentration).max(1e-9);
        Variances {
            of_one_value,
            of_the_mean: of_one_value * concentration,
        }
    }
}

/// How far births, deaths and migration miss each year's change, by the year that it starts from,
/// if they are labelled `offset` years after that one.
fn unexplained(history: &History, offset: i32) -> Series {
    let population = &history[Measure::Population];
    let misses = population.iter().filter_map(|(year, before)| {
        let flow = |measure: Measure| history[measure].get(&(year + offset)).copied();
        let explained = flow(Measure::Births)? - flow(Measure::Deaths)? + flow(Measure::Migration)?;
        Some((*year, population.get(&(year + 1))? - before - explained))
    });
    misses.collect()
}

/// How many years after the population that it starts from a year's flows are labelled: 1 where
/// "2020" runs up to the 2020 estimate, as in mid-year series, and 0 where it is the calendar
/// year after 1 January. The one under which the flows better explain the changes wins.
fn label_offset(history: &History) -> i32 {
    let mean_miss = |offset: i32| {
        let misses = unexplained(history, offset).into_values();
        Weighted(misses.map(|miss| (miss.abs(), 1.0)).collect()).mean()
    };
    if let (Some(calendar), Some(ending)) = (mean_miss(0), mean_miss(1)) {
        return i32::from(ending <= calendar);
    }
    let last = |measure: Measure| history[measure].keys().next_back();
    let has_flows_for_last_year = last(Measure::Births) >= last(Measure::Population);
    i32::from(has_flows_for_last_year && history[Measure::Population].len() > 1)
}

/// How far births, deaths and migration miss each year's change, where all three are known.
pub fn unexplained_changes(history: &History) -> Series {
    unexplained(history, label_offset(history))
}

/// The years of a history that a fit looks at.
struct Window<'a> {
    history: &'a History,
    last: i32,
    label_offset: i32,
}

/// From one known population to the next, each with its year.
type Step = [(i32, f64); 2];

impl Window<'_> {
    /// Of the year that ends in `end`.
    fn weight(&self, end: i32) -> f64 {
        DECAY.powi(self.last - end)
    }

    /// A flow per 1,000 of the population before it, by that population's year.
    fn rates(&self, flow: Measure) -> Series {
        let rate = |(label, count): (&i32, &f64)| {
            let start = label - self.label_offset;
            let before = *self.history[Measure::Population].get(&start)?;
            let is_recent = start >= self.last - WINDOW_YEARS;
            (is_recent && before > 0.0).then(|| (start, 1000.0 * count / before))
        };
        self.history[flow].iter().filter_map(rate).collect()
    }

    /// From the counts, or else as the file gives them.
    fn vital_rates(&self, counts: Measure, published: Measure) -> Series {
        let own = self.rates(counts);
        if !own.is_empty() {
            return own;
        }
        let recent = self.history[published].range(self.last - WINDOW_YEARS..);
        recent.map(|(year, rate)| (*year, *rate)).collect()
    }

    fn average(&self, rates: &Series) -> Option<f64> {
        Weighted(
            rates
                .iter()
                .map(|(start, rate)| (*rate, self.weight(start + 1)))
                .collect(),
        )
        .mean()
    }

    fn steps(&self) -> Vec<Step> {
        let counts = self.history[Measure::Population]
            .iter()
            .map(|(year, count)| (*year, *count));
        let steps = counts.clone().zip(counts.skip(1)).map(Step::from);
        steps
            .filter(|[(_, before), (end, _)]| *end > self.last - WINDOW_YEARS && *before > 0.0)
            .collect()
    }

    /// Migration is whatever growth `natural` leaves unexplained, so that the rows reconcile.
    fn migration_rates(&self, natural: impl Fn(&Step) -> f64) -> Weighted {
        let residual = |step: Step| {
            let [(start, before), (end, after)] = step;
            let growth = 1000.0 * ((after / before).powf(1.0 / f64::from(end - start)) - 1.0);
            let weight = (start + 1..=end).map(|year| self.weight(year)).sum();
            (growth - natural(&step), weight)
        };
        Weighted(self.steps().into_iter().map(residual).collect())
    }
}

/// An average no larger than its own noise is half believed.
fn shrunk(mean: f64, variance_of_mean: f64) -> f64 {
    if mean == 0.0 {
        0.0
    } else {
        mean * mean * mean / (mean * mean + variance_of_mean)
    }
}

fn migration_error(rate: f64, yearly_variance: f64, size: f64) -> f64 {
    let ups_and_downs = LASTING_VARIANCE_SHARE * yearly_variance;
    let of_the_trend = TREND_ERROR_SHARE * rate;
    let unforeseen = UNFORESEEN_PER_1000 / size.max(SMALLEST_SIZE).powf(UNFORESEEN_SIZE_POWER);
    (ups_and_downs + of_the_trend.powi(2) + unforeseen.powi(2))
        .sqrt()
        .min(MAX_RATE_PER_1000)
}

fn describe(window: &Window, fit: Fit, mean: f64, log: &mut Log) {
    let Some([(first, _), _]) = window.steps().first().copied() else {
        if mean == 0.0 {
            log.assumed("no migration, as one year shows no trend");
        }
        return;
    };
    let last = window.last;
    log.method(format!(
        "rates are averages over {first}-{last}, each year weighing {DECAY} of the next"
    ));
    let what = if fit.has_vitals {
        "migration, the change that births and deaths leave unexplained,"
    } else {
        "the trend"
    };
    let [found, held] = [mean, fit.migration_rate].map(|rate| format::significant(rate, 3));
    log.method(format!(
        "{what} is {found} per 1,000 a year, held at {held} to allow for its noise"
    ));
}

pub fn fit(history: &History, log: &mut Log) -> Fit {
    let latest = history[Measure::Population].last_key_value();
    let (last, size) = latest.map_or((0, 0.0), |(year, size)| (*year, *size));
    let window = Window {
        history,
        last,
        label_offset: label_offset(history),
    };
    let births = window.vital_rates(Measure::Births, Measure::BirthRate);
    let deaths = window.vital_rates(Measure::Deaths, Measure::DeathRate);
    let birth_rate = window
        .average(&births)
        .or(window.average(&deaths))
        .unwrap_or(ASSUMED_RATE_PER_1000);
    let death_rate = window
        .average(&deaths)
        .unwrap_or(birth_rate)
        .min(MAX_RATE_PER_1000);

    let residuals = window.migration_rates(|[(start, _), (end, _)]| {
        match (births.get(start), deaths.get(start)) {
            (Some(births), Some(deaths)) if end - start == 1 => births - deaths,
            _ => birth_rate - death_rate,
        }
    });
    let published = || window.average(&window.rates(Measure::Migration));
    let mean = residuals.mean().or_else(published).unwrap_or(0.0);
    let variances = residuals.variances();
    let migration_rate = shrunk(mean, variances.of_the_mean);
    let fit = Fit {
        birth_rate,
        death_rate,
        has_vitals: !births.is_empty() && !deaths.is_empty(),
        has_trend: !residuals.0.is_empty() || mean != 0.0,
        migration_rate,
        migration_error: migration_error(migration_rate, variances.of_one_value, size),
    };
    describe(&window, fit, mean, log);
    fit
}
