//! Where a life cycle leads if one year's rates hold for ever, with no arrivals and no crowding.
//!
//! Its matrix has offspring in the first row, staying on the diagonal and advancing just below. So
//! the dominant eigenvalue is the root of one falling function, and both eigenvectors follow by
//! recurrence. Unlike repeated multiplication, that is also right for a cycle that never settles.

use super::root::{Bracket, Method};
use super::stages::{Rates, Stages};

/// Eigenvalues within this share of each other are tied.
const TIE: f64 = 1e-9;

/// The percent by which the growth factor moves when each of a stage's rates moves by one percent.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize)]
pub struct Elasticities {
    pub advance: f64,
    pub stay: f64,
    pub offspring: f64,
}

#[derive(Clone, Debug, Default, PartialEq, serde::Serialize)]
pub struct LongRun {
    /// `None` where everyone passes through and is gone.
    pub growth_factor: Option<f64>,
    /// They sum to one. `None` where the mix never settles, or depends on the start.
    pub shares: Option<Vec<f64>>,
    /// One a stage, summing to one. `None` where two parts of the cycle tie for the lead.
    pub elasticities: Option<Vec<Elasticities>>,
}

/// The stages from the first to the last that is reached from it and has offspring.
fn breeding_cycle(rates: &[Rates]) -> &[Rates] {
    let reached = rates
        .iter()
        .position(|own| own.advance() == 0.0)
        .map_or(rates.len(), |last| last + 1);
    let length = rates[..reached]
        .iter()
        .rposition(|own| own.offspring > 0.0)
        .map_or(0, |last| last + 1);
    &rates[..length]
}

/// What one member of each stage is worth in newborns, where the population grows by `factor`.
fn worth(rates: &[Rates], factor: f64) -> Vec<f64> {
    let mut values = vec![0.0; rates.len() + 1];
    for (index, own) in rates.iter().enumerate().rev() {
        values[index] = (own.offspring + own.advance() * values[index + 1]) / (factor - own.stay());
    }
    values
}

/// The factor at which a newborn is worth one newborn.
fn cycle_factor(cycle: &[Rates]) -> f64 {
    let least = cycle.iter().map(|own| own.stay()).fold(0.0, f64::max);
    // No eigenvalue passes the largest sum of a column.
    let most = cycle
        .iter()
        .map(|own| own.stay() + own.advance() + own.offspring)
        .fold(0.0, f64::max);
    Bracket::new(least, 2.0 * most, Method::HalvingFloats)
        .narrow(|factor| 1.0 - worth(cycle, factor)[0])
        .over
}

/// The steady counts that follow from one member of the stage `first`.
fn downstream(rates: &[Rates], first: usize, factor: f64) -> Vec<f64> {
    let mut counts = vec![0.0; rates.len()];
    counts[first] = 1.0;
    for index in first + 1..rates.len() {
        counts[index] =
            counts[index - 1] * rates[index - 1].advance() / (factor - rates[index].stay());
    }
    counts
}

fn as_shares(counts: Vec<f64>) -> Option<Vec<f64>> {
    let total: f64 = counts.iter().sum();
    total
        .is_normal()
        .then(|| counts.iter().map(|count| count / total).collect())
}

/// Nobody lingers, and all breed at multiples of one age.
fn is_periodic(cycle: &[Rates]) -> bool {
    let breeds_only_every = |years: usize| {
        (1..)
            .zip(cycle)
            .all(|(age, own)| own.offspring == 0.0 || age % years == 0)
    };
    cycle.iter().all(|own| own.stay() == 0.0) && (2..=cycle.len()).any(breeds_only_every)
}

fn led_by_the_cycle(rates: &[Rates], factor: f64) -> LongRun {
    let (counts, values) = (downstream(rates, 0, factor), worth(rates, factor));
    let scale = factor
        * counts
            .iter()
            .zip(&values)
            .map(|(count, value)| count * value)
            .sum::<f64>();
    let of_stage = |(index, own): (usize, &Rates)| Elasticities {
        advance: own.advance() * counts[index] * values[index + 1] / scale,
        stay: own.stay() * counts[index] * values[index] / scale,
        offspring: own.offspring * counts[index] * values[0] / scale,
    };
    LongRun {
        growth_factor: Some(factor),
        elasticities: scale
            .is_normal()
            .then(|| rates.iter().enumerate().map(of_stage).collect()),
        shares: as_shares(counts).filter(|_| !is_periodic(breeding_cycle(rates))),
    }
}

/// One stage outside the cycle dwindles more slowly than all else.
fn led_by_a_stage(rates: &[Rates], leader: usize) -> LongRun {
    let factor = rates[leader].stay();
    let mut counts = downstream(rates, leader, factor);
    let born: f64 = counts
        .iter()
        .zip(rates)
        .map(|(count, own)| count * own.offspring)
        .sum();
    if born > 0.0 {
        let earlier = &rates[..leader];
        let first = born / ((factor - rates[0].stay()) * (1.0 - worth(earlier, factor)[0]));
        counts
            .iter_mut()
            .zip(downstream(earlier, 0, factor))
            .for_each(|(count, each)| *count = first * each);
    }
    let mut elasticities = vec![Elasticities::default(); rates.len()];
    elasticities[leader].stay = 1.0;
    LongRun {
        growth_factor: Some(factor),
        shares: as_shares(counts),
        elasticities: Some(elasticities),
    }
}

impl Stages {
    pub fn long_run(&self, year: i32) -> LongRun {
        let rates = self.rates(year);
        let cycle = breeding_cycle(&rates);
        // Each with the stage that it is of, or `None` for the cycle's.
        let mut factors: Vec<(f64, Option<usize>)> = (cycle.len()..rates.len())
            .map(|index| (rates[index].stay(), Some(index)))
            .collect();
        factors.extend((!cycle.is_empty()).then(|| (cycle_factor(cycle), None)));
        factors.sort_by(|a, b| b.0.total_cmp(&a.0));
        match factors[..] {
            [] | [(0.0, _), ..] => LongRun::default(),
            [(first, _), (second, _), ..] if first - second <= TIE * first => LongRun {
                growth_factor: Some(first),
                ..LongRun::default()
            },
            [(factor, None), ..] => led_by_the_cycle(&rates, factor),
            [(_, Some(leader)), ..] => led_by_a_stage(&rates, leader),
        }
    }
}
