//! When some figures add up to another. Every step asks here whether one part is the sum of the
//! rest. The tree of areas, which tries thousands of sums, also weighs the chance of each.

/// Parts within this share of their total add up to it.
const CLOSE_SHARE: f64 = 0.01;
/// Offices round each cell on its own, which in a small place may miss the total by this share of it,
/// but by no fewer and no more than these.
const ROUGH_SHARE: f64 = 0.1;
const LEAST_ROUNDING: f64 = 5.0;
pub const MOST_ROUNDING: f64 = 24.0;
/// A figure that nothing calls a total is taken for one only within this share of its parts' sum.
const PROVING_SHARE: f64 = 0.002;
/// Or within what three rounded figures may miss by, where that is no more than the next share.
const PROVING_ROUNDING: f64 = 1.5;
const PROVING_ROUNDING_SHARE: f64 = 0.02;

/// How near some parts come to their stated total.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Agreement {
    Exact,
    Close,
    /// Further off, but by so few that the rounding of each cell may explain it.
    Rough,
    Apart,
}

impl Agreement {
    pub fn of(sum: f64, stated: f64) -> Self {
        let miss = (sum - stated).abs();
        let rounding = (2.0 * stated.sqrt())
            .min(MOST_ROUNDING)
            .min((ROUGH_SHARE * stated).max(LEAST_ROUNDING));
        if miss < 0.5 {
            Self::Exact
        } else if miss <= CLOSE_SHARE * stated {
            Self::Close
        } else if miss <= rounding {
            Self::Rough
        } else {
            Self::Apart
        }
    }

    /// What follows a claim that they agree, to make it true. `None` where none would.
    pub fn proviso(self) -> Option<&'static str> {
        match self {
            Self::Exact => Some(""),
            Self::Close => Some(", to within 1%"),
            Self::Rough | Self::Apart => None,
        }
    }
}

/// Whether they may be the same figure.
pub fn agrees(sum: f64, stated: f64) -> bool {
    Agreement::of(sum, stated) != Agreement::Apart
}

/// Whether a `figure` is so near a `sum` that this alone shows it to be the total.
pub fn is_total_of(figure: f64, sum: f64) -> bool {
    let rounding = PROVING_ROUNDING.min(PROVING_ROUNDING_SHARE * figure);
    figure > 0.0 && (sum - figure).abs() <= (PROVING_SHARE * figure).max(rounding)
}

/// The place of the figure that is the sum of the rest, if one is. Two that are equal prove nothing.
pub fn total_among(figures: &[f64]) -> Option<usize> {
    let largest = largest(figures)?;
    let rest = figures.iter().sum::<f64>() - figures[largest];
    (figures.len() > 2 && is_total_of(figures[largest], rest)).then_some(largest)
}

/// The place of the largest figure, and of several the first.
pub fn largest(figures: &[f64]) -> Option<usize> {
    (0..figures.len())
        .rev()
        .max_by(|a, b| figures[*a].total_cmp(&figures[*b]))
}
