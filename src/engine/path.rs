//! A value that may change over the years.

/// Linear between its years, flat outside them.
#[derive(Clone, Debug, PartialEq)]
pub enum TimePath {
    Constant(f64),
    /// Never empty, and in rising order of year.
    Points(Vec<(i32, f64)>),
}

/// The knots on either side of `year`, and how far it lies from the first to the second.
pub(super) fn bracket<T>(knots: &[(i32, T)], year: i32) -> Option<(&T, &T, f64)> {
    let next = knots.partition_point(|(y, _)| *y <= year);
    let (from, before) = knots.get(next.saturating_sub(1))?;
    Some(match knots.get(next) {
        Some((to, after)) if next > 0 => {
            (before, after, f64::from(year - from) / f64::from(to - from))
        }
        _ => (before, before, 0.0),
    })
}

impl TimePath {
    pub fn at(&self, year: i32) -> f64 {
        match self {
            Self::Constant(value) => *value,
            Self::Points(points) => bracket(points, year).map_or(0.0, |(a, b, t)| a + (b - a) * t),
        }
    }

    pub fn points(&self) -> &[(i32, f64)] {
        match self {
            Self::Constant(_) => &[],
            Self::Points(points) => points,
        }
    }

    /// Without the points that have no bearing from `year` on.
    pub fn since(&self, year: i32) -> Self {
        let earlier = self
            .points()
            .partition_point(|(own, _)| *own <= year)
            .saturating_sub(1);
        if earlier == 0 {
            self.clone()
        } else {
            Self::Points(self.points()[earlier..].to_vec())
        }
    }

    /// The lowest and highest value the path ever takes.
    pub fn extent(&self) -> (f64, f64) {
        let first = self.at(i32::MIN);
        let values = self.points().iter().map(|(_, value)| *value);
        values.fold((first, first), |(low, high), v| (low.min(v), high.max(v)))
    }

    pub fn map(&self, f: impl Fn(f64) -> f64) -> Self {
        self.map_years(0, |_, value| f(value))
    }

    /// Like `map`, for a function of the year too. A constant is taken to stand at `constant_year`.
    pub fn map_years(&self, constant_year: i32, f: impl Fn(i32, f64) -> f64) -> Self {
        match self {
            Self::Constant(value) => Self::Constant(f(constant_year, *value)),
            Self::Points(points) => {
                Self::Points(points.iter().map(|&(y, v)| (y, f(y, v))).collect())
            }
        }
    }

    /// The same path with points in the years around each crossing of `level`, so that mapping it
    /// through a function that bends there (an absolute value, a cap) is exact in every year.
    pub fn cut_at(&self, level: f64) -> Self {
        let Self::Points(points) = self else {
            return self.clone();
        };
        let mut years: Vec<i32> = points.iter().map(|(year, _)| *year).collect();
        for (&(from, a), &(to, b)) in points.iter().zip(points.iter().skip(1)) {
            if (a - level) * (b - level) < 0.0 {
                let crossing = f64::from(from) + f64::from(to - from) * (level - a) / (b - a);
                years.extend([crossing.floor() as i32, crossing.ceil() as i32]);
            }
        }
        years.sort_unstable();
        years.dedup();
        Self::Points(
            years
                .into_iter()
                .map(|year| (year, self.at(year)))
                .collect(),
        )
    }

    /// How far this path lies above `other`, if by the same amount in every year.
    pub fn shift_from(&self, other: &Self) -> Option<f64> {
        let gap = |year: i32| self.at(year) - other.at(year);
        let shift = gap(i32::MIN);
        let (low, high) = self.extent();
        let tolerance = 1e-9 * low.abs().max(high.abs()).max(1e-3);
        let mut knots = self.points().iter().chain(other.points());
        knots
            .all(|(year, _)| (gap(*year) - shift).abs() <= tolerance)
            .then_some(shift)
    }
}
