//! Turns age groups into single years of age.
//!
//! Groups are `(first age, value)` in rising order of age, none starting above 100.

use super::ages::{AGES, ByAge, OLDEST};
use super::root::{Bracket, Method};
const LEAST_RATE: f64 = 1e-12;
const HIGHEST_RATE: f64 = 10.0;
/// In the logarithm of the death rate, a year of age.
const STEEPEST_RISE: f64 = 0.12;

/// Splits counts smoothly, keeping each group's total and sign. The last group ends before `end`,
/// or is open.
pub fn counts(groups: &[(usize, f64)], end: Option<usize>) -> ByAge {
    let mut single = [0.0; AGES];
    match (groups.split_last(), end) {
        (None, _) => {}
        (Some(_), Some(end)) => split_closed(groups, end.min(AGES), &mut single),
        (Some((&(start, total), closed)), None) => {
            split_closed(closed, start, &mut single);
            split_open(start, total, &mut single);
        }
    }
    single
}

/// Gives every age its group's rate, and none to those before the first group or from `end` on.
pub fn levels(groups: &[(usize, f64)], end: Option<usize>) -> ByAge {
    std::array::from_fn(|age| {
        let group = groups.iter().rfind(|(first, _)| *first <= age);
        group
            .filter(|_| end.is_none_or(|end| age < end))
            .map_or(0.0, |(_, rate)| *rate)
    })
}

/// Differences of a cubic through the running total. Its slope at each edge is a weighted harmonic
/// mean of the levels on either side, which keeps it monotone.
fn split_closed(groups: &[(usize, f64)], end: usize, single: &mut ByAge) {
    let width = |i: usize| (groups.get(i + 1).map_or(end, |next| next.0) - groups[i].0) as f64;
    let level = |i: usize| groups[i].1 / width(i);
    let edge = |left: usize, right: usize| {
        let (a, b) = (level(left), level(right));
        let (wa, wb) = (
            2.0 * width(right) + width(left),
            width(right) + 2.0 * width(left),
        );
        if a * b > 0.0 {
            (wa + wb) / (wa / a + wb / b)
        } else {
            0.0
        }
    };
    for (i, &(start, total)) in groups.iter().enumerate() {
        let w = width(i);
        let (before, after) = (
            edge(i.saturating_sub(1), i),
            edge(i, (i + 1).min(groups.len() - 1)),
        );
        let running = |years: usize| {
            let t = years as f64 / w;
            total * t * t * (3.0 - 2.0 * t) + w * t * (t - 1.0) * (before * (t - 1.0) + after * t)
        };
        for year in 0..w as usize {
            let part = running(year + 1) - running(year);
            single[start + year] = if part * total > 0.0 { part } else { 0.0 };
        }
    }
}

/// Thins the open group along a Gompertz survival curve, tilted to carry on from the age before it.
fn split_open(start: usize, total: f64, single: &mut ByAge) {
    /// Bounds on how much faster than that curve each age may thin out.
    const FLATTEST_TILT: f64 = -0.05;
    const STEEPEST_TILT: f64 = 0.3;
    let alive = |age: usize| (-2e-4 * (0.1 * age as f64).exp()).exp();
    let weights =
        |tilt: f64| (start..=120).map(move |age| alive(age) * (-tilt * (age - start) as f64).exp());
    let age_before = start
        .checked_sub(1)
        .filter(|age| single[*age] * total > 0.0);
    let tilt = age_before.map_or(0.0, |before| {
        let step_at_the_join = |tilt: f64| {
            let implied = alive(before) * tilt.exp() / weights(tilt).sum::<f64>();
            implied - single[before] / total
        };
        Bracket::new(FLATTEST_TILT, STEEPEST_TILT, Method::Halving(16))
            .narrow(step_at_the_join)
            .last
    });
    let sum: f64 = weights(tilt).sum();
    for (age, weight) in (start..).zip(weights(tilt)) {
        single[age.min(OLDEST)] += total * (weight / sum);
    }
}

/// Death rates, log-linear between the middles of their groups. The last group is open.
pub fn death_rates(groups: &[(usize, f64)]) -> ByAge {
    let middles: Vec<(f64, f64)> = (groups.iter().enumerate())
        .map(|(i, &(start, rate))| {
            let end = groups.get(i + 1).map_or(start + 1, |next| next.0);
            ((start + end) as f64 / 2.0, rate.max(LEAST_RATE).ln())
        })
        .collect();
    let between = |middles: &[(f64, f64)], age: usize| {
        let x = age as f64 + 0.5;
        let next = middles
            .partition_point(|(middle, _)| *middle < x)
            .min(middles.len() - 1);
        let ((from, a), (to, b)) = (middles[next.saturating_sub(1)], middles[next]);
        let slope = if next > 0 { (b - a) / (to - from) } else { 0.0 };
        let slope = if x > to {
            slope.clamp(0.0, STEEPEST_RISE)
        } else {
            slope
        };
        (b + slope * (x - to)).exp()
    };
    match groups {
        [] => [LEAST_RATE; AGES],
        [_, .., (start, rate)] if *start < OLDEST => {
            let mut rates = std::array::from_fn(|age| between(&middles[..middles.len() - 1], age));
            for pair in groups.windows(2) {
                keep_group_rate(&mut rates[pair[0].0..pair[1].0], pair[0].1);
            }
            fill_open(&mut rates, *start, rate.max(LEAST_RATE));
            rates
        }
        _ => std::array::from_fn(|age| between(&middles, age)),
    }
}

/// Scales a closed group's rates so that its deaths over the years lived in it are `rate`.
fn keep_group_rate(rates: &mut [f64], rate: f64) {
    for _ in 0..4 {
        let (mut alive, mut years) = (1.0, 0.0);
        for own in rates.iter() {
            years += alive / (1.0 + own / 2.0);
            alive -= alive * (own / (1.0 + own / 2.0)).min(1.0);
        }
        let factor = Some(rate.max(LEAST_RATE) * years / (1.0 - alive))
            .filter(|factor| (1e-3..1e3).contains(factor));
        rates
            .iter_mut()
            .for_each(|own| *own *= factor.unwrap_or(1.0));
    }
}

/// An open group's rate is one over the years that its members have left. So the rates from `start`
/// rise from the age before at the pace that leaves them just those, and are then scaled if need
/// be.
fn fill_open(rates: &mut ByAge, start: usize, rate: f64) {
    let before = rates[start - 1];
    let at = move |age: usize, rise: f64, level: f64| {
        before * (level + rise * (age + 1 - start) as f64).exp()
    };
    let too_short = |rise: f64, level: f64| {
        let (mut alive, mut years) = (1.0, 0.0);
        for age in start..OLDEST {
            let dying = (at(age, rise, level) / (1.0 + at(age, rise, level) / 2.0)).min(1.0);
            years += alive * (1.0 - dying / 2.0);
            alive *= 1.0 - dying;
        }
        1.0 / rate - (years + alive / at(OLDEST, rise, level))
    };
    let rise = Bracket::new(0.0, STEEPEST_RISE, Method::Halving(30))
        .narrow(|rise| too_short(rise, 0.0))
        .last;
    let level = Bracket::new(-30.0, 30.0, Method::Halving(50))
        .narrow(|level| too_short(rise, level))
        .last;
    for (age, own) in rates.iter_mut().enumerate().skip(start) {
        *own = at(age, rise, level).min(HIGHEST_RATE);
    }
}
