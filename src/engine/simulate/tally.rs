//! Counts runs into a histogram a year, so that memory does not grow with their number.

use super::batch::{Batch, LANES};
use super::{Band, Odds, Request};

const BINS: usize = 1024;
/// Ending below the start, being past the peak, and dying out.
const GENERAL_OUTCOMES: usize = 3;

/// A positive float's bits rise with its logarithm, so equal steps in them make bins of nearly
/// equal relative width without taking a logarithm. Adding one gives zero a place on that scale.
fn position(population: f64) -> u64 {
    (population + 1.0).to_bits()
}

#[derive(Clone)]
struct Histogram {
    low: f64,
    high: f64,
    bins_per_position: f64,
    /// The first bin holds runs at or below `low`; the last, those above `high` too.
    counts: [u32; BINS],
}

impl Histogram {
    fn new(low: f64, high: f64) -> Self {
        let span = (position(high) - position(low)).max(1);
        Self {
            low,
            high,
            bins_per_position: (BINS - 1) as f64 / span as f64,
            counts: [0; BINS],
        }
    }

    fn bin(&self, population: f64) -> u16 {
        let above = position(population) as i64 - position(self.low) as i64;
        let bin = if above > 0 {
            1 + (above as f64 * self.bins_per_position) as u32 as usize
        } else {
            0
        };
        bin.min(BINS - 1) as u16
    }

    /// The value below which `rank` runs lie, taking them to be evenly spread within a bin.
    fn value_at(&self, rank: f64) -> f64 {
        let mut left = rank;
        for (bin, &count) in self.counts.iter().enumerate() {
            if f64::from(count) < left {
                left -= f64::from(count);
            } else if bin == 0 {
                return self.low;
            } else {
                let above = ((bin - 1) as f64 + left / f64::from(count)) / self.bins_per_position;
                return (f64::from_bits(position(self.low) + above as u64) - 1.0)
                    .clamp(self.low, self.high);
            }
        }
        self.high
    }
}

#[derive(Clone)]
pub(super) struct Tally {
    years: Vec<Histogram>,
    /// Runs that end below the start, that have peaked, that die out; then one a watched need.
    outcomes: Vec<u32>,
}

impl Tally {
    /// An empty tally whose bins cover the pilot's range in each year.
    pub fn spanning(pilot: &[Batch]) -> Self {
        let (rows, watches) = pilot
            .first()
            .map_or((0, 0), |batch| (batch.population.len(), batch.short.len()));
        let years = (0..rows).map(|row| {
            let values = pilot
                .iter()
                .flat_map(|batch| &batch.population[row][..batch.runs]);
            let (low, high) = values.fold((f64::MAX, 0.0_f64), |(low, high), v| {
                (low.min(*v), high.max(*v))
            });
            Histogram::new(low, high)
        });
        Self {
            years: years.collect(),
            outcomes: vec![0; GENERAL_OUTCOMES + watches],
        }
    }

    pub fn add(&mut self, batch: &Batch) {
        let (Some(start), Some(end)) = (batch.population.first(), batch.population.last()) else {
            return;
        };
        let (mut peak, mut extinct) = (*start, [false; LANES]);
        // Counting apart from the arithmetic lets the cache misses of a long projection overlap.
        let bins: Vec<[u16; LANES]> = self
            .years
            .iter()
            .zip(&batch.population)
            .map(|(histogram, row)| row.map(|people| histogram.bin(people)))
            .collect();
        for (histogram, bins) in self.years.iter_mut().zip(&bins) {
            bins[..batch.runs]
                .iter()
                .for_each(|bin| histogram.counts[usize::from(*bin)] += 1);
        }
        for row in &batch.population {
            for (lane, &people) in row.iter().enumerate() {
                extinct[lane] |= people < 1.0 && peak[lane] >= 1.0;
                peak[lane] = peak[lane].max(people);
            }
        }
        for lane in 0..batch.runs {
            // The margin keeps rounding from tipping a population that stays level.
            let ends_below = |level: f64| end[lane] < level * (1.0 - 1e-12);
            let happened = [
                ends_below(start[lane]),
                ends_below(peak[lane]),
                extinct[lane],
            ];
            let short = batch.short.iter().map(|short| short[lane]);
            for (count, happened) in self
                .outcomes
                .iter_mut()
                .zip(happened.into_iter().chain(short))
            {
                *count += u32::from(happened);
            }
        }
    }

    pub fn merge(&mut self, other: &Self) {
        let add = |mine: &mut [u32], theirs: &[u32]| {
            mine.iter_mut().zip(theirs).for_each(|(a, b)| *a += b)
        };
        add(&mut self.outcomes, &other.outcomes);
        for (mine, theirs) in self.years.iter_mut().zip(&other.years) {
            add(&mut mine.counts, &theirs.counts);
        }
    }

    /// `watched` is, for each of the plan's needs, its place among the watched ones.
    pub fn odds(
        &self,
        request: Request,
        start_year: i32,
        whole: bool,
        watched: &[Option<usize>],
    ) -> Odds {
        let runs = f64::from(request.runs);
        let percent = |outcome: usize| 100.0 * f64::from(self.outcomes[outcome]) / runs;
        let bands = (start_year..).zip(&self.years).map(|(year, histogram)| {
            let at = |share: f64| {
                let value = histogram.value_at(share * runs);
                if whole && year > start_year {
                    value.round()
                } else {
                    value
                }
            };
            Band {
                year,
                lower_95: at(0.025),
                lower_80: at(0.1),
                median: at(0.5),
                upper_80: at(0.9),
                upper_95: at(0.975),
            }
        });

        Odds {
            request,
            bands: bands.collect(),
            below_start_percent: percent(0),
            peaked_percent: percent(1),
            extinct_percent: percent(2),
            shortfall_percent: watched
                .iter()
                .map(|watch| Some(percent(GENERAL_OUTCOMES + (*watch)?)))
                .collect(),
        }
    }
}
