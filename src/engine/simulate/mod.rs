//! Simulated futures around one plan.
//!
//! Each run draws from its own stream, and runs are tallied in whole counts. So the result depends
//! on the seed alone, not on the number of threads or the order in which they work.

mod chance;
mod futures;
mod lanes;
mod tally;

#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use super::{Plan, Trajectory};
use futures::{Batch, Futures};
use lanes::LANES;
use tally::Tally;

pub const MAX_RUNS: u32 = 1_000_000;

/// Runs made first to find each year's range. The chance that a 95% bound lies outside the range
/// of 512 runs is 0.975^512, or 2 in a million.
const PILOT_RUNS: u32 = 512;

/// Each thread holds a tally of up to 4 MB.
const MAX_THREADS: usize = 16;

/// The sizes of the errors, each one standard deviation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Uncertainty {
    pub births_percent: f64,
    pub deaths_percent: f64,
    pub migration_per_1000: f64,
    /// The correlation between one year's error and the next's.
    pub persistence: f64,
    /// Whether individual births and deaths are left to chance too.
    pub chance: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Request {
    pub runs: u32,
    pub seed: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct Band {
    pub year: i32,
    pub lower_95: f64,
    pub lower_80: f64,
    pub median: f64,
    pub upper_80: f64,
    pub upper_95: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Odds {
    pub request: Request,
    /// One a trajectory row.
    pub bands: Vec<Band>,
    pub below_start_percent: f64,
    /// Runs that end below an earlier high.
    pub peaked_percent: f64,
    /// Runs that fall below one individual in some year.
    pub extinct_percent: f64,
    /// By need: runs in which it ever exceeds its capacity. `None` where that cannot be judged.
    pub shortfall_percent: Vec<Option<f64>>,
}

/// Lets another thread watch a simulation or stop it.
#[derive(Debug, Default)]
pub struct Control {
    cancelled: AtomicBool,
    done: AtomicU32,
}

impl Control {
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    pub fn runs_done(&self) -> u32 {
        self.done.load(Relaxed)
    }
}

/// A plan, its plain projection and the errors around it.
pub struct Simulation<'a> {
    pub plan: &'a Plan,
    pub expected: &'a Trajectory,
    pub uncertainty: Uncertainty,
}

impl Simulation<'_> {
    /// `None` if cancelled.
    pub fn run(&self, request: Request, threads: usize, control: &Control) -> Option<Odds> {
        let futures = Futures::new(self, request.seed);
        let lanes_from = |first: u32| (request.runs.saturating_sub(first) as usize).min(LANES);

        let mut pilot = Vec::new();
        for first in (0..request.runs.min(PILOT_RUNS)).step_by(LANES) {
            if control.is_cancelled() {
                return None;
            }
            let mut batch = futures.empty_batch();
            futures.fill(&mut batch, first, lanes_from(first));
            pilot.push(batch);
        }
        let mut tally = Tally::spanning(&pilot);
        let record = |tally: &mut Tally, batch: &Batch| {
            tally.add(batch);
            control.done.fetch_add(batch.runs as u32, Relaxed);
        };

        let next = AtomicU32::new(PILOT_RUNS);
        let work = |tally: &mut Tally| {
            let mut batch = futures.empty_batch();
            loop {
                let first = next.fetch_add(LANES as u32, Relaxed);
                if first >= request.runs || control.is_cancelled() {
                    return;
                }
                futures.fill(&mut batch, first, lanes_from(first));
                record(tally, &batch);
            }
        };
        let mut others = vec![tally.clone(); threads.clamp(1, MAX_THREADS) - 1];
        std::thread::scope(|scope| {
            for other in &mut others {
                scope.spawn(|| work(other));
            }
            pilot.iter().for_each(|batch| record(&mut tally, batch));
            work(&mut tally);
        });
        others.iter().for_each(|other| tally.merge(other));
        (!control.is_cancelled()).then(|| tally.odds(request, self.plan.start_year, &futures))
    }
}
