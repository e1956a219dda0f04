//! Turns age groups into single years of age.
//!
//! Groups are `(first age, value)` in rising order of age, none starting above 100.

use super::ages::{AGES, ByAge, OLDEST};
use super::root::{Bracket, Method};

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

/// Death rates, log-linear between the middles of their groups. The last group is open: its
/// middle is its members' mean age, and the rise before it carries on beyond.
pub fn death_rates(groups: &[(usize, f64)]) -> ByAge {
    const FLOOR: f64 = 1e-12;
    let middles: Vec<(f64, f64)> = (groups.iter().enumerate())
        .map(|(i, &(start, rate))| {
            let middle = match groups.get(i + 1) {
                Some(next) => (start + next.0) as f64 / 2.0,
                None => (start as f64 + (1.0 / rate).max(0.5)).min(OLDEST as f64 + 0.5),
            };
            (middle, rate.max(FLOOR).ln())
        })
        .collect();
    std::array::from_fn(|age| {
        let x = age as f64 + 0.5;
        let next = middles
            .partition_point(|(middle, _)| *middle < x)
            .min(middles.len().saturating_sub(1));
        let Some(&(to, b)) = middles.get(next) else {
            return FLOOR;
        };
        let (from, a) = middles[next.saturating_sub(1)];
        let slope = if next > 0 { (b - a) / (to - from) } else { 0.0 };
        let slope = if x > to {
            slope.clamp(0.0, 0.12)
        } else {
            slope
        };
        (b + slope * (x - to)).exp()
    })
}
