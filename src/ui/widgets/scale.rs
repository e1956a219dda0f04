//! A vertical axis whose round ticks each fall exactly on the middle of a row.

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
            .flat_map(|decade| [1.0, 2.0, 2.5, 5.0].map(|round| round * decade * power));
        let spacings = if rows < 5 {
            1..=2
        } else {
            (2 + rows / 24)..=(rows / 2).max(5)
        };
        let candidates = steps.flat_map(|step| {
            spacings
                .clone()
                .map(move |rows_per_tick| (step / rows_per_tick as f64, rows_per_tick))
        });
        let scales = candidates.filter_map(|(unit, rows_per_tick)| {
            let (first, last) = ((low / unit).round(), (high / unit).round());
            let spare = Some(rows as f64 - 1.0 - (last - first)).filter(|spare| *spare >= 0.0)?;
            let base = first - (spare / 2.0).floor();
            Some(Self {
                unit,
                base: if low >= 0.0 { base.max(0.0) } else { base },
                rows,
                rows_per_tick,
            })
        });
        // A little slack is worth paying for closer ticks.
        let looseness = |scale: &Self| scale.unit * (1.0 + 0.04 * scale.rows_per_tick as f64);
        let tightest = scales
            .filter(|scale| {
                scale.ticks().count()
                    >= (rows / 4).clamp(1, 3) + usize::from((3..8).contains(&rows))
            })
            .min_by(|a, b| looseness(a).total_cmp(&looseness(b)));
        tightest.unwrap_or(Self {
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
                let ticks: Vec<f64> = scale
                    .ticks()
                    .map(|row| scale.at(row as f64 + 0.5))
                    .collect();
                let step = ticks.get(1).map_or(1.0, |second| second - ticks[0]);
                let digit = step / 10_f64.powf((step * 1.001).log10().floor());
                assert!(
                    [1.0, 2.0, 2.5, 5.0]
                        .iter()
                        .any(|round| (digit - round).abs() < 1e-6),
                    "{ticks:?}"
                );
            }
        }
    }
}
