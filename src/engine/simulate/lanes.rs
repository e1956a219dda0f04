//! The cohort step for many runs at once, one run to each lane of the vector registers.
//!
//! Runs are the innermost dimension, so every rate is loaded once for all of them and a batch's
//! whole population (26 KB) stays in the first-level cache.

use multiversion::multiversion;

use super::batch::{Batch, LANES, Lanes};
use super::dice::Dice;
use super::sampler::Sampler;
use crate::engine::cohort::{MIGRANT_PROFILE, Year};
use crate::engine::{AGES, ByAge, Cohort, FEMALE, MALE, MAX_POPULATION, OLDEST};

#[repr(align(64))]
struct People([[Lanes; AGES]; 2]);

#[derive(Default)]
struct Shocks {
    births: Lanes,
    deaths: Lanes,
    extra_migrants: Lanes,
}

/// Whole individuals and limits on growth are left to the model's own step.
pub(super) fn can_run(sampler: &Sampler<Cohort>) -> bool {
    !sampler.whole && sampler.years.iter().all(|year| year.ceilings.is_empty())
}

pub(super) fn fill(sampler: &Sampler<Cohort>, batch: &mut Batch) {
    let (start, years) = (&sampler.model.ages, &sampler.years);
    let mut dice: [Dice; LANES] =
        std::array::from_fn(|lane| Dice::new(sampler.seed, batch.first + lane as u32));
    let mut people = People(start.0.map(|ages| ages.map(|count| [count; LANES])));
    let mut total = [start.total(); LANES];
    let profile = &*MIGRANT_PROFILE;
    let mut shocks = Shocks::default();
    for row in 0..=years.len() {
        batch.population[row] = total.map(|people| people.min(MAX_POPULATION));
        for (watch, short) in sampler.watches.iter().zip(&mut batch.short) {
            let counted = watch
                .ages
                .map_or(total, |ages| within(&people, ages.first, ages.last));
            for (short, people) in short.iter_mut().zip(counted) {
                *short |= people > watch.shortfall_above[row];
            }
        }
        if let Some((year, sizes)) = years.get(row).zip(sampler.sizes.get(row)) {
            for (lane, dice) in dice.iter_mut().enumerate() {
                let drawn = dice.shock(sizes);
                (shocks.births[lane], shocks.deaths[lane]) = (drawn.births, drawn.deaths);
                shocks.extra_migrants[lane] = drawn.migration * total[lane];
            }
            total = step(&mut people, year, profile, &shocks);
        }
    }
}

#[inline(always)]
fn each(f: impl Fn(usize) -> f64) -> Lanes {
    let mut lanes = [0.0; LANES];
    for (lane, value) in lanes.iter_mut().enumerate() {
        *value = f(lane);
    }
    lanes
}

/// One instruction, where `f64::max` takes three to honour NaN.
#[inline(always)]
fn not_negative(value: f64) -> f64 {
    if value > 0.0 { value } else { 0.0 }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn within(people: &People, first: usize, last: usize) -> Lanes {
    let mut sum = [0.0; LANES];
    for age in first..=last {
        sum = each(|lane| sum[lane] + (people.0[MALE][age][lane] + people.0[FEMALE][age][lane]));
    }
    sum
}

/// Moves every run on by a year, and returns their totals.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn step(people: &mut People, year: &Year, profile: &ByAge, shocks: &Shocks) -> Lanes {
    let mut births = [0.0; LANES];
    for (women, &rate) in people.0[FEMALE].iter().zip(&year.births_per_woman) {
        if rate > 0.0 {
            births = each(|lane| births[lane] + women[lane] * rate);
        }
    }

    let (deaths, extra) = (shocks.deaths, shocks.extra_migrants);
    let survivors = |people: &Lanes, dying: f64| {
        each(|lane| people[lane] * not_negative(1.0 - dying * deaths[lane]))
    };
    let mut total = [0.0; LANES];
    for (sex, share) in [
        (MALE, year.share_of_boys),
        (FEMALE, 1.0 - year.share_of_boys),
    ] {
        let (ages, dying, migrants) = (
            &mut people.0[sex],
            &year.dying.0[sex],
            &year.migrants.0[sex],
        );
        let mut settle = |stayed: Lanes, age: usize| {
            let now = each(|lane| {
                not_negative(stayed[lane] + (migrants[age] + extra[lane] * profile[age]))
            });
            total = each(|lane| total[lane] + now[lane]);
            now
        };
        let oldest = [OLDEST - 1, OLDEST].map(|age| survivors(&ages[age], dying[age]));
        ages[OLDEST] = settle(each(|lane| oldest[0][lane] + oldest[1][lane]), OLDEST);
        for age in (1..OLDEST).rev() {
            ages[age] = settle(survivors(&ages[age - 1], dying[age - 1]), age);
        }
        let born = each(|lane| (births[lane] * shocks.births[lane] * share).min(MAX_POPULATION));
        ages[0] = settle(survivors(&born, year.newborns_dying[sex]), 0);
    }
    if year.loss > 0.0 {
        let kept = each(|lane| not_negative(1.0 - year.loss / total[lane]));
        people
            .0
            .as_flattened_mut()
            .iter_mut()
            .for_each(|age| *age = each(|lane| age[lane] * kept[lane]));
        total = each(|lane| total[lane] * kept[lane]);
    }
    total
}
