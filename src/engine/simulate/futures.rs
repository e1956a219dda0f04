//! Chooses how to simulate a plan, and runs it a batch at a time.

use std::sync::Arc;

use super::Simulation;
use super::chance::{Dice, Sizes};
use super::lanes::{self, LANES, Lanes};
use crate::engine::luck::{Average, Luck, Shock};
use crate::engine::{AgeRange, AgeSex, MAX_POPULATION, Vitals, annual, cohort};

/// A cohort population that is ever expected to be smaller is drawn individual by individual.
const SMALL: f64 = 1_000.0;

/// Up to [`LANES`] runs.
pub(super) struct Batch {
    pub runs: usize,
    /// One a trajectory row.
    pub population: Vec<Lanes>,
    /// By watched need: whether each run ever exceeded its capacity.
    pub short: Vec<[bool; LANES]>,
}

/// A need whose capacity can be judged.
pub(super) struct Watch {
    pub need: usize,
    pub ages: Option<AgeRange>,
    /// One a trajectory row, in people.
    pub shortfall_above: Vec<f64>,
}

pub(super) enum Model<'a> {
    Annual(f64, Vec<annual::Year>),
    Cohort(&'a AgeSex, Vec<Arc<cohort::Year>>),
}

pub(super) struct Futures<'a> {
    pub model: Model<'a>,
    pub seed: u64,
    /// One a year.
    pub sizes: Vec<Sizes>,
    pub watches: Vec<Watch>,
    pub needs: usize,
    /// Whether every run is in whole individuals.
    pub whole: bool,
}

/// Years that repeat the one before share its rates, so that a long, flat run stays in the cache.
fn shared(years: impl Iterator<Item = cohort::Year>) -> Vec<Arc<cohort::Year>> {
    let mut shared: Vec<Arc<cohort::Year>> = Vec::new();
    for year in years {
        shared.push(shared.last().filter(|last| ***last == year).cloned().unwrap_or_else(|| Arc::new(year)));
    }
    shared
}

impl<'a> Futures<'a> {
    pub fn new(simulation: &Simulation<'a>, seed: u64) -> Self {
        let Simulation { plan, expected, uncertainty } = *simulation;
        let by_age = matches!(plan.vitals, Vitals::Cohort(_));
        let whole = uncertainty.chance && (!by_age || expected.rows.iter().any(|row| row.population < SMALL));
        let sizes = expected.rows.iter().filter_map(|row| row.flows).map(|flows| Sizes {
            births: uncertainty.births_percent / 100.0,
            deaths: uncertainty.deaths_percent / 100.0,
            migration: uncertainty.migration_per_1000 / 1000.0,
            weights: (uncertainty.persistence, (1.0 - uncertainty.persistence.powi(2)).sqrt()),
            noise: (uncertainty.chance && !whole)
                .then(|| [flows.births, flows.deaths].map(|n| n.max(1.0).sqrt().recip())),
        });
        let watches = (plan.needs.iter().enumerate())
            .filter(|(_, need)| need.capacity.is_some() && (by_age || need.ages.is_none()))
            .map(|(index, need)| Watch {
                need: index,
                ages: need.ages,
                shortfall_above: expected.rows.iter().map(|row| need.shortfall_above(row.year)).collect(),
            });
        let model = match &plan.vitals {
            Vitals::Annual(annual) => Model::Annual(annual.population, annual::years(plan, annual).collect()),
            Vitals::Cohort(cohort) => Model::Cohort(&cohort.ages, shared(cohort::years(plan, cohort))),
        };
        Self { model, seed, sizes: sizes.collect(), watches: watches.collect(), needs: plan.needs.len(), whole }
    }

    pub fn empty_batch(&self) -> Batch {
        Batch {
            runs: 0,
            population: vec![[0.0; LANES]; self.sizes.len() + 1],
            short: vec![[false; LANES]; self.watches.len()],
        }
    }

    /// Simulates `runs` runs, numbered from `first`.
    pub fn fill(&self, batch: &mut Batch, first: u32, runs: usize) {
        batch.runs = runs;
        batch.short.fill([false; LANES]);
        match &self.model {
            Model::Cohort(ages, years) if !self.whole && years.iter().all(|year| year.ceilings.is_empty()) => {
                lanes::fill(self, ages, years, first, batch);
            }
            _ => self.fill_one_by_one(batch, first),
        }
    }

    /// Runs the plain engine's own yearly step.
    pub fn fill_one_by_one(&self, batch: &mut Batch, first: u32) {
        for lane in 0..batch.runs {
            let mut dice = Dice::new(self.seed, first + lane as u32);
            let shocks: Vec<Shock> = self.sizes.iter().map(|sizes| dice.shock(sizes)).collect();
            if self.whole {
                self.run(&shocks, &mut dice, batch, lane);
            } else {
                self.run(&shocks, &mut Average, batch, lane);
            }
        }
    }

    fn run(&self, shocks: &[Shock], luck: &mut impl Luck, batch: &mut Batch, lane: usize) {
        let mut record = |row: usize, total: f64, by_age: Option<&AgeSex>| {
            batch.population[row][lane] = total.min(MAX_POPULATION);
            for (watch, short) in self.watches.iter().zip(&mut batch.short) {
                let people = watch.ages.zip(by_age).map_or(total, |(range, ages)| ages.within(range));
                short[lane] |= people > watch.shortfall_above[row];
            }
        };
        match &self.model {
            Model::Annual(start, years) => {
                record(0, *start, None);
                let mut people = luck.people(*start);
                for (row, (year, shock)) in (1..).zip(years.iter().zip(shocks)) {
                    people = annual::step(people, year, *shock, luck).after(people).min(MAX_POPULATION);
                    record(row, people, None);
                }
            }
            Model::Cohort(start, years) => {
                record(0, start.total(), Some(start));
                let mut people = AgeSex::from_fn(|sex, age| luck.people(start.0[sex][age]).max(0.0));
                for (row, (year, shock)) in (1..).zip(years.iter().zip(shocks)) {
                    cohort::step(&mut people, year, *shock, luck);
                    people.0.iter_mut().for_each(|ages| ages[0] = ages[0].min(MAX_POPULATION));
                    record(row, people.total(), Some(&people));
                }
            }
        }
    }
}
