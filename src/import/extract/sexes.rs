//! One group's figures by sex.

use super::facts::Fact;
use crate::base::{Error, Result};
use crate::import::labels::Sex;

#[derive(Clone, Copy, Default)]
pub(super) struct Sexes {
    pub male: Option<f64>,
    pub female: Option<f64>,
    pub both: Option<f64>,
    /// The first row that they are on.
    pub line: usize,
}

impl Sexes {
    pub fn add(&mut self, fact: &Fact) {
        *match fact.sex {
            Sex::Male => &mut self.male,
            Sex::Female => &mut self.female,
            Sex::Both => &mut self.both,
        } = Some(fact.value);
        self.line = if self.line == 0 { fact.line } else { self.line };
    }

    pub fn pair(self) -> Option<[f64; 2]> {
        match (self.male, self.female, self.both) {
            (Some(male), Some(female), _) => Some([male, female]),
            (Some(male), None, Some(both)) if male <= both => Some([male, both - male]),
            (None, Some(female), Some(both)) if female <= both => Some([both - female, female]),
            _ => None,
        }
    }

    pub fn sum(self) -> Option<f64> {
        self.both
            .or(self.pair().map(|[male, female]| male + female))
    }

    pub fn total(self) -> Result<f64> {
        self.sum().ok_or_else(|| {
            Error::new("this row has a figure for only one sex")
                .at(self.line)
                .help("give both, or their total")
        })
    }
}
