//! A vertical axis whose round ticks each fall exactly on the middle of a row.

/// The first digits that a step between ticks may have, each with what its oddness is worth in
/// slack.
const STEPS: [(f64, f64); 8] = [
    (1.0, 1.0),
    (2.0, 1.0),
    (2.5, 1.0),
    (5.0, 1.0),
    (1.5, 1.15),
    (3.0, 1.15),
    (4.0, 1.1),
    (8.0, 1.2),
];

pub struct Scale {
    /// The value of one row.
    unit: f64,
    /// The middle of the lowest row, in units.
    base: f64,
    rows: usize,
    rows_per_tick: usize,
}

impl Scale {
    /// The tightest such scale that holds `low` to `high`, which must differ.
    pub fn new(low: f64, high: f64, rows: usize) -> Self {
        let rows = rows.max(1);
        let power = 10_f64.powf((high - low).log10().floor() - 2.0);
        let steps = [1.0, 10.0, 100.0, 1000.0]
            .into_iter()
            .flat_map(|decade| STEPS.map(|(round, cost)| (round * decade * power, cost)));
        let spacings = if rows < 7 {
            1..=2
        } else {
            (2 + rows / 24)..=(rows / 2).max(5)
        };
        let candidates = steps.flat_map(|(step, cost)| {
            spacings
                .clone()
                .map(move |rows_per_tick| (step / rows_per_tick as f64, rows_per_tick, cost))
        });
        let scales = candidates.filter_map(|(unit, rows_per_tick, cost)| {
            let (first, last) = ((low / unit).round(), (high / unit).round());
            let spare = Some(rows as f64 - 1.0 - (last - first)).filter(|spare| *spare >= 0.0)?;
            let base = first - (spare / 2.0).floor();
            let base = if low >= 0.0 { base.max(0.0) } else { base };
            // A little slack is worth paying for closer and rounder ticks.
            let looseness = unit * cost * (1.0 + 0.04 * rows_per_tick as f64);
            Some((
                Self {
                    unit,
                    base,
                    rows,
                    rows_per_tick,
                },
                looseness,
            ))
        });
        let tightest = scales
            .filter(|(scale, _)| scale.ticks().count() >= rows.min(3))
            .min_by(|a, b| a.1.total_cmp(&b.1));
        tightest.map(|(scale, _)| scale).unwrap_or(Self {
            unit: high - low,
            base: (low / (high - low)).round(),
            rows,
            rows_per_tick: 1,
        })
    }

    /// Rows from the top edge: 0.5 is the middle of the first.
    pub fn depth(&self, value: f64) -> f64 {
        self.rows as f64 - 0.5 - (value / self.unit - self.base)
    }

    /// The value at a depth.
    pub fn at(&self, depth: f64) -> f64 {
        (self.base + self.rows as f64 - 0.5 - depth) * self.unit
    }

    /// The rows that have a tick, the lowest first.
    pub fn ticks(&self) -> impl Iterator<Item = usize> {
        (0..self.rows).rev().filter(|row| {
            (self.base + (self.rows - 1 - row) as f64) % self.rows_per_tick as f64 == 0.0
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_the_data_fits() {
        for (low, high) in [
            (50_000.0, 72_410.0),
            (-1_240.0, 625.0),
            (0.0, 0.7),
            (76.8e6, 128.2e6),
        ] {
            for rows in 5..60 {
                let scale = Scale::new(low, high, rows);
                assert!(
                    scale.depth(high) >= 0.0 && scale.depth(low) <= rows as f64,
                    "{low} {rows}"
                );
                assert!(
                    scale.depth(low) - scale.depth(high) >= 0.6 * (rows - 1) as f64,
                    "{low} {rows}"
                );
                let ticks: Vec<f64> = scale
                    .ticks()
                    .map(|row| scale.at(row as f64 + 0.5))
                    .collect();
                let step = ticks.get(1).map_or(1.0, |second| second - ticks[0]);
                let digit = step / 10_f64.powf((step * 1.001).log10().floor());
                assert!(
                    ticks.len() >= 3
                        && [1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 8.0]
                            .iter()
                            .any(|round| (digit - round).abs() < 1e-6),
                    "{ticks:?}"
                );
            }
        }
    }
}
