//! Simulated futures around one plan.
//!
//! Each run draws from its own stream, and runs are tallied in whole counts. So the result depends
//! on the seed alone, not on the number of threads or the order in which they work.

mod batch;
mod dice;
mod lanes;
mod sampler;
mod tally;

#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use super::model::Model;
use super::{AnyModel, Plan, Trajectory};
use batch::{Batch, LANES};
use sampler::Sampler;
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

impl Band {
    /// From the lowest to the highest.
    pub fn bounds(&self) -> [f64; 5] {
        [
            self.lower_95,
            self.lower_80,
            self.median,
            self.upper_80,
            self.upper_95,
        ]
    }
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

/// Simulates the runs that a batch has been reset for.
type Fill<M> = fn(&Sampler<M>, &mut Batch);

impl Simulation<'_> {
    /// `None` if cancelled.
    pub fn run(&self, request: Request, threads: usize, control: &Control) -> Option<Odds> {
        match &self.plan.model {
            AnyModel::Annual(annual) => {
                let sampler = Sampler::new(annual, self, request.seed);
                self.sample(&Work::plain(sampler, request, control), threads)
            }
            AnyModel::Cohort(cohort) => {
                let mut work =
                    Work::plain(Sampler::new(cohort, self, request.seed), request, control);
                if lanes::can_run(&work.sampler) {
                    work.fill = lanes::fill;
                }
                self.sample(&work, threads)
            }
        }
    }

    fn sample<M: Model>(&self, work: &Work<M>, threads: usize) -> Option<Odds> {
        let tally = work.tally(threads)?;
        let Sampler { watches, whole, .. } = &work.sampler;
        let place = |need: usize| watches.iter().position(|watch| watch.need == need);
        let watched: Vec<_> = (0..self.plan.needs.len()).map(place).collect();
        Some(tally.odds(work.request, self.plan.start_year, *whole, &watched))
    }
}

/// One simulation under way, which its threads share.
struct Work<'a, M: Model> {
    sampler: Sampler<'a, M>,
    fill: Fill<M>,
    request: Request,
    control: &'a Control,
    /// The first run that no thread has taken.
    next: AtomicU32,
}

impl<'a, M: Model> Work<'a, M> {
    fn plain(sampler: Sampler<'a, M>, request: Request, control: &'a Control) -> Self {
        let fill: Fill<M> = |sampler, batch| sampler.fill(batch);
        Self {
            sampler,
            fill,
            request,
            control,
            next: AtomicU32::new(0),
        }
    }

    /// Simulates the next runs into the batch, if any are left and still wanted.
    fn fill_next(&self, batch: &mut Batch) -> bool {
        batch.reset(
            self.next.fetch_add(LANES as u32, Relaxed),
            self.request.runs,
        );
        let is_wanted = batch.runs > 0 && !self.control.is_cancelled();
        if is_wanted {
            (self.fill)(&self.sampler, batch);
        }
        is_wanted
    }

    fn record(&self, tally: &mut Tally, batch: &Batch) {
        tally.add(batch);
        self.control.done.fetch_add(batch.runs as u32, Relaxed);
    }

    fn pilot(&self) -> Vec<Batch> {
        let next = |_| {
            let mut batch = self.sampler.empty_batch();
            self.fill_next(&mut batch).then_some(batch)
        };
        (0..PILOT_RUNS as usize / LANES).map_while(next).collect()
    }

    fn finish_runs(&self, tally: &mut Tally) {
        let mut batch = self.sampler.empty_batch();
        while self.fill_next(&mut batch) {
            self.record(tally, &batch);
        }
    }

    /// `None` if cancelled.
    fn tally(&self, threads: usize) -> Option<Tally> {
        let pilot = self.pilot();
        let mut tally = Tally::spanning(&pilot);
        let mut others = vec![tally.clone(); threads.clamp(1, MAX_THREADS) - 1];
        std::thread::scope(|scope| {
            for other in &mut others {
                scope.spawn(|| self.finish_runs(other));
            }
            pilot
                .iter()
                .for_each(|batch| self.record(&mut tally, batch));
            self.finish_runs(&mut tally);
        });
        others.iter().for_each(|other| tally.merge(other));
        (!self.control.is_cancelled()).then_some(tally)
    }
}
