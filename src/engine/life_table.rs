//! The period life table. docs/method.md has its formulas.

use std::ops::Range;

use super::ages::{AGES, ByAge, OLDEST, by_age};
use super::root::{Bracket, Method};
use super::{Pattern, TimePath};

pub struct LifeTable {
    /// Years lived at each age by one newborn: the L column.
    person_years: ByAge,
}

impl LifeTable {
    /// The table for central death rates multiplied by `scale`.
    pub fn new(death_rates: &ByAge, scale: f64) -> Self {
        let rate = |age: usize| death_rates[age] * scale;
        // Those who die miss half of the year, but infants die early in it.
        let infants_miss = 1.0 - (0.07 + 1.7 * rate(0)).min(0.35);
        let missed = |age: usize| if age == 0 { infants_miss } else { 0.5 };
        let dying = by_age(|age| (rate(age) / (1.0 + missed(age) * rate(age))).min(1.0));
        let mut person_years = [0.0; AGES];
        let mut alive = 1.0;
        for age in 0..OLDEST {
            person_years[age] = alive * (1.0 - missed(age) * dying[age]);
            alive *= 1.0 - dying[age];
        }
        person_years[OLDEST] = alive / rate(OLDEST);
        Self { person_years }
    }

    pub fn life_expectancy(&self) -> f64 {
        super::AgeRange::ALL.sum(&self.person_years)
    }

    /// The multiple of `death_rates` that gives `life_expectancy`, searched for from `guess`.
    pub fn scale_for(death_rates: &ByAge, life_expectancy: f64, guess: f64) -> f64 {
        /// The search is on the log of the scale, which stays within this of zero.
        const WIDEST: f64 = 40.0;
        /// About how far the log of a human life expectancy falls as the log of the scale rises by
        /// one.
        const USUAL_SLOPE: f64 = 0.13;
        let shortfall = |log_scale: f64| {
            let reached = Self::new(death_rates, log_scale.exp()).life_expectancy();
            -(reached / life_expectancy).ln()
        };
        let method = Method::Secant {
            guess: guess.ln(),
            slope: USUAL_SLOPE,
            tolerance: 1e-10,
        };
        Bracket::new(-WIDEST, WIDEST, method)
            .narrow(shortfall)
            .last
            .exp()
    }

    /// For each of `years`, the multiple of one sex's death rates that gives its life expectancy.
    pub fn scales(
        death_rates: &Pattern,
        sex: usize,
        life_expectancy: &TimePath,
        years: Range<i32>,
    ) -> TimePath {
        let last_knots = [
            death_rates.0.last().map(|knot| knot.0),
            life_expectancy.points().last().map(|point| point.0),
        ];
        let settled = last_knots
            .into_iter()
            .flatten()
            .fold(years.start, i32::max)
            .min(years.end);
        let mut scale = 1.0;
        let scales = (years.start..=settled).map(|year| {
            scale = Self::scale_for(
                &death_rates.of_sex(sex, year),
                life_expectancy.at(year),
                scale,
            );
            (year, scale)
        });
        TimePath::Points(scales.collect())
    }

    /// The share of a year's births that do not live to its end.
    pub(super) fn newborns_dying(&self) -> f64 {
        1.0 - self.person_years[0]
    }

    /// The share of those at each age who do not live another year.
    pub(super) fn dying(&self) -> ByAge {
        let years = &self.person_years;
        let lost = |kept: f64, of: f64| {
            if of > 0.0 {
                (1.0 - kept / of).clamp(0.0, 1.0)
            } else {
                1.0
            }
        };
        let oldest = lost(years[OLDEST], years[OLDEST - 1] + years[OLDEST]);
        by_age(|age| {
            if age < OLDEST - 1 {
                lost(years[age + 1], years[age])
            } else {
                oldest
            }
        })
    }
}
