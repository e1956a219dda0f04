//! A handful of simulated runs side by side: the unit of work, and of counting.

/// How many runs a batch holds, which is how many the fast path steps at once.
pub(super) const LANES: usize = 16;
pub(super) type Lanes = [f64; LANES];

/// Up to [`LANES`] runs.
pub(super) struct Batch {
    /// The number of the first run, which with the seed decides its draws.
    pub first: u32,
    pub runs: usize,
    /// One a trajectory row.
    pub population: Vec<Lanes>,
    /// By watched need: whether each run ever exceeded its capacity.
    pub short: Vec<[bool; LANES]>,
}

impl Batch {
    pub fn new(rows: usize, watches: usize) -> Self {
        Self {
            first: 0,
            runs: 0,
            population: vec![[0.0; LANES]; rows],
            short: vec![[false; LANES]; watches],
        }
    }

    /// Makes it ready for the runs from `first` on, of `total` runs in all.
    pub fn reset(&mut self, first: u32, total: u32) {
        self.first = first;
        self.runs = (total.saturating_sub(first) as usize).min(LANES);
        self.short.fill([false; LANES]);
    }
}
