//! The one root-finder: a bracket that each probe narrows.
//!
//! A probe's miss is below zero where the probe lies on the `under` side of the root. `under` need
//! not be the smaller end.

/// The secant method gives up after this many probes, by when halving alone would be exact.
const MAX_SECANT_PROBES: u32 = 100;

/// How the next probe is chosen.
#[derive(Clone, Copy)]
pub enum Method {
    /// Halves the distance between the ends this many times.
    Halving(u32),
    /// Halves the number of floats between the ends until they are neighbours. That takes at most
    /// 64 probes at any scale, and finds the edge of a stretch where the miss is flat.
    HalvingFloats,
    /// Follows the line through the last two probes, and halves whenever that leaves the bracket.
    Secant {
        guess: f64,
        /// Stands in for the line's slope until there are two probes.
        slope: f64,
        /// A miss smaller than this is a hit.
        tolerance: f64,
    },
}

pub struct Bracket {
    pub under: f64,
    pub over: f64,
    /// Where the last probe was made.
    pub last: f64,
    method: Method,
    probes: u32,
    /// The last two probes with their misses, the later first.
    recent: [Option<(f64, f64)>; 2],
}

impl Bracket {
    pub fn new(under: f64, over: f64, method: Method) -> Self {
        Self {
            under,
            over,
            last: under,
            method,
            probes: 0,
            recent: [None; 2],
        }
    }

    pub fn narrow(self, mut miss: impl FnMut(f64) -> f64) -> Self {
        let Ok(narrowed) = self.try_narrow(|x| Ok::<_, std::convert::Infallible>(miss(x)));
        narrowed
    }

    /// As [`Bracket::narrow`], for a miss that may fail.
    pub fn try_narrow<E>(mut self, mut miss: impl FnMut(f64) -> Result<f64, E>) -> Result<Self, E> {
        while let Some(probe) = self.next_probe() {
            let miss = miss(probe)?;
            if miss < 0.0 {
                self.under = probe;
            } else {
                self.over = probe;
            }
            self.last = probe;
            self.probes += 1;
            self.recent = [Some((probe, miss)), self.recent[0]];
        }
        Ok(self)
    }

    fn next_probe(&self) -> Option<f64> {
        let middle = f64::midpoint(self.under, self.over);
        match self.method {
            Method::Halving(times) => (self.probes < times).then_some(middle),
            Method::HalvingFloats => {
                let (under, over) = (ordinal(self.under), ordinal(self.over));
                (under.abs_diff(over) > 1).then(|| float(i64::midpoint(under, over)))
            }
            Method::Secant {
                guess,
                slope,
                tolerance,
            } => {
                let [Some((x, miss)), before] = self.recent else {
                    return Some(guess);
                };
                if miss.abs() < tolerance || self.probes == MAX_SECANT_PROBES {
                    return None;
                }
                let slope =
                    before.map_or(slope, |(old_x, old_miss)| (miss - old_miss) / (x - old_x));
                let next = x - miss / slope;
                let is_inside =
                    self.under.min(self.over) < next && next < self.under.max(self.over);
                Some(if is_inside { next } else { middle })
            }
        }
    }
}

/// The float's place among all floats in order.
fn ordinal(value: f64) -> i64 {
    let size = value.abs().to_bits() as i64;
    if value < 0.0 { -size } else { size }
}

fn float(ordinal: i64) -> f64 {
    f64::from_bits(ordinal.unsigned_abs()).copysign(ordinal as f64)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::SQRT_2;

    use super::*;

    #[test]
    fn every_method_finds_the_square_root_of_two() {
        let secant = Method::Secant {
            guess: 9.0,
            slope: 1.0,
            tolerance: 1e-13,
        };
        for method in [Method::Halving(50), Method::HalvingFloats, secant] {
            let rising = Bracket::new(0.0, 10.0, method).narrow(|x| x * x - 2.0);
            let falling = Bracket::new(10.0, 0.0, method).narrow(|x| 2.0 - x * x);
            assert!((rising.last - SQRT_2).abs() < 1e-12);
            assert!((falling.last - SQRT_2).abs() < 1e-12);
        }
    }
}
