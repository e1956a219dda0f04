//! Learns who leaves, who arrives and how many are born from an area's ages at two or more dates.
//! docs/fitting.md has the method.

use super::Log;
use crate::base::{Result, format};
use crate::engine::{AGES, AgeSex, AnyModel, ByAge, FEMALE, MALE, OLDEST, mobility};
use crate::scenario::{
    AgeTable, AgeTableKind, Key, Resolved, Scenario, Section, Value, structure_in,
};

const WINDOW_YEARS: i32 = 10;
/// Each year counts this much of the one after it.
const DECAY: f64 = 0.9;
/// The width, in years of age, over which rates are smoothed.
const SMOOTHING_YEARS: f64 = 8.0;
/// An age's own rate counts as much as the smooth one once this many people have been seen.
const PRIOR_PEOPLE: f64 = 100.0;
/// The share that leaves at the most restless age, and is replaced, besides any net loss.
const TURNOVER: f64 = 0.13;
/// For the bands. An area's own fertility is surer than a borrowed one.
const BIRTHS_ERROR_PERCENT: f64 = 10.0;
/// Enough that rounding moves no age by more than a twentieth of a percent a year.
const WRITTEN_DIGITS: usize = 4;

/// Weighted sums over the years.
struct Evidence {
    /// Those who would have been there had nobody moved. Age 0 has the borrowed fertility's births.
    expected: AgeSex,
    found: AgeSex,
    weight: f64,
}

/// Every year from the first that counts to the last, in a straight line between those known.
fn yearly(known: &[(i32, AgeSex)]) -> Vec<(i32, AgeSex)> {
    let (first, last) = (known[0].0, known[known.len() - 1].0);
    let pattern = crate::engine::Pattern(known.to_vec());
    (first.max(last - WINDOW_YEARS)..=last)
        .map(|year| (year, pattern.at(year)))
        .collect()
}

fn evidence(scenario: &Scenario, dated: &[(i32, &AgeTable)]) -> Result<Option<Evidence>> {
    let (first, last) = (dated[0].0, dated[dated.len() - 1].0);
    let first = first.max(last - WINDOW_YEARS);
    let past = scenario
        .with(Key::StartYear.top(), f64::from(first).into())
        .with(Key::Years.top(), f64::from(last - first).into());
    let (inputs, plan) = Resolved::new(past)?;
    let (AnyModel::Cohort(cohort), Some(lender)) = (&plan.model, inputs.lender) else {
        return Ok(None);
    };
    let like = structure_in(lender, last).0;
    let known: Vec<(i32, AgeSex)> = dated
        .iter()
        .map(|(year, table)| (*year, table.people(&like)))
        .collect();
    let mut evidence = Evidence {
        expected: AgeSex::ZERO,
        found: AgeSex::ZERO,
        weight: 0.0,
    };
    for pair in yearly(&known).windows(2) {
        let ((year, before), (_, after)) = (&pair[0], &pair[1]);
        let (weight, survivors) = (
            DECAY.powi(last - year - 1),
            cohort.survivors(&plan, *year, before),
        );
        let add = |sum: &AgeSex, more: &AgeSex| {
            AgeSex::from_fn(|sex, age| sum.0[sex][age] + weight * more.0[sex][age])
        };
        evidence = Evidence {
            expected: add(&evidence.expected, &survivors),
            found: add(&evidence.found, after),
            weight: evidence.weight + weight,
        };
    }
    Ok(Some(evidence))
}

fn both(people: &AgeSex, age: usize) -> f64 {
    people.0[MALE][age] + people.0[FEMALE][age]
}

impl Evidence {
    fn fertility_factor(&self) -> f64 {
        (both(&self.found, 0) + PRIOR_PEOPLE) / (both(&self.expected, 0) + PRIOR_PEOPLE)
    }

    /// The net rate at each age with the sexes pooled, smoothed over the ages but the two ends.
    fn smooth_rates(&self) -> ByAge {
        let kernel: ByAge =
            std::array::from_fn(|apart| (-0.5 * (apart as f64 / SMOOTHING_YEARS).powi(2)).exp());
        std::array::from_fn(|age| {
            let around = if age == OLDEST {
                OLDEST..AGES
            } else {
                1..OLDEST
            };
            let smoothed = |people: &AgeSex| {
                around
                    .clone()
                    .map(|other| kernel[age.abs_diff(other)] * both(people, other))
                    .sum::<f64>()
            };
            Some(smoothed(&self.found) / smoothed(&self.expected) - 1.0)
                .filter(|rate| rate.is_finite())
                .unwrap_or(0.0)
        })
    }

    /// Infants are put down to fertility, and so have no net migration.
    fn net_rates(&self) -> AgeSex {
        let smooth = self.smooth_rates();
        AgeSex::from_fn(|sex, age| {
            let (expected, found) = (self.expected.0[sex][age], self.found.0[sex][age]);
            if age == 0 {
                0.0
            } else {
                (found - expected + PRIOR_PEOPLE * smooth[age]) / (expected + PRIOR_PEOPLE)
            }
        })
    }

    /// The departure rates and the arrivals.
    fn moves(&self) -> (AgeSex, AgeSex) {
        let (net, peak) = (
            self.net_rates(),
            (0..AGES).map(mobility).fold(0.0, f64::max),
        );
        let leaving = AgeSex::from_fn(|sex, age| {
            ((-net.0[sex][age]).max(0.0) + TURNOVER * mobility(age) / peak).min(1.0)
        });
        let present = |sex: usize, age: usize| if age == 0 { &self.found } else { &self.expected }.0[sex][age] / self.weight;
        let arriving = AgeSex::from_fn(|sex, age| {
            (net.0[sex][age] + leaving.0[sex][age]).max(0.0) * present(sex, age)
        });
        (leaving, arriving)
    }
}

/// Writes departure rates and arrivals into the scenario, and its fertility unless that is known.
/// `dated` are the ages in two or more years, the earliest first.
pub fn learn(scenario: &mut Scenario, dated: &[(i32, &AgeTable)], log: &mut Log) -> Result<()> {
    let Some(evidence) = evidence(scenario, dated)? else {
        return Ok(());
    };
    let (leaving, arriving) = evidence.moves();
    let last = dated[dated.len() - 1].0;
    log.method(format!(
        "who leaves and who arrives at each age is learned from the ages of {}-{last}, each year \
         weighing {DECAY} of the next",
        dated[0].0.max(last - WINDOW_YEARS)
    ));
    if scenario.get(Key::Fertility.top()).is_none() {
        let (borrowed, _) = Resolved::new(scenario.with(Key::Years.top(), 1.0.into()))?;
        let factor = evidence
            .fertility_factor()
            .min(super::calibrate::MAX_FACTOR);
        let fertility = borrowed
            .path(Key::Fertility.top())?
            .map(|children| format::rounded(children * factor, WRITTEN_DIGITS));
        scenario.set(Key::Fertility.top(), Some(Key::Fertility.check(fertility)?));
        log.method(format!(
            "borrowed fertility is multiplied by {}, to give the area's own infants",
            format::fixed(factor, 2)
        ));
    }
    scenario.set(
        Key::ErrorBirths.of(Section::Uncertainty),
        Some(BIRTHS_ERROR_PERCENT.into()),
    );
    for (key, kind, values) in [
        (Key::DepartureRates, AgeTableKind::DepartureRates, leaving),
        (Key::Arrivals, AgeTableKind::Arrivals, arriving),
    ] {
        let table = AgeTable::of_single_ages(kind, &values, WRITTEN_DIGITS)?;
        scenario.set(key.top(), Some(Value::AgeTable(table.into())));
    }
    Ok(())
}
