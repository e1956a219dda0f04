//! Everything the engine needs for one scenario, with nothing left to default.

use super::model::project;
use super::{Annual, Cohort, Need, TimePath, Trajectory};

pub const MAX_POPULATION: f64 = 1e15;

#[derive(Clone, Debug)]
pub struct Plan {
    pub start_year: i32,
    pub years: i32,
    pub net_migration: TimePath,
    pub events: Vec<Event>,
    pub needs: Vec<Need>,
    pub model: AnyModel,
}

/// A one-off gain or loss, counted in its year's net migration.
#[derive(Clone, Debug)]
pub struct Event {
    pub year: i32,
    pub people: f64,
    pub label: String,
}

/// One of the models, with its inputs.
#[derive(Clone, Debug)]
pub enum AnyModel {
    Annual(Annual),
    Cohort(Cohort),
}

/// The population would pass [`MAX_POPULATION`] at the start of `year`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Overflow {
    pub year: i32,
}

impl Plan {
    pub fn project(&self) -> Result<Trajectory, Overflow> {
        match &self.model {
            AnyModel::Annual(annual) => project(annual, self),
            AnyModel::Cohort(cohort) => project(cohort, self),
        }
    }

    pub fn end_year(&self) -> i32 {
        self.start_year + self.years
    }

    pub(super) fn events_in(&self, year: i32) -> f64 {
        self.events
            .iter()
            .filter(|event| event.year == year)
            .map(|event| event.people)
            .sum()
    }

    /// Net migration with the year's events, before any limit.
    pub(super) fn wanted_migration(&self, year: i32) -> f64 {
        self.net_migration.at(year) + self.events_in(year)
    }
}
