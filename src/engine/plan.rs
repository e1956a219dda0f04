//! Everything the engine needs for one scenario, with nothing left to default.

use std::sync::Arc;

use super::{AgeSex, Need, Pattern, TimePath, Trajectory, annual, cohort};

pub const MAX_POPULATION: f64 = 1e15;

#[derive(Clone, Debug)]
pub struct Plan {
    pub start_year: i32,
    pub years: i32,
    pub net_migration: TimePath,
    pub events: Vec<Event>,
    pub needs: Vec<Need>,
    pub vitals: Vitals,
}

/// A one-off gain or loss, counted in its year's net migration.
#[derive(Clone, Debug)]
pub struct Event {
    pub year: i32,
    pub people: f64,
    pub label: String,
}

#[derive(Clone, Debug)]
pub enum Vitals {
    Annual(Annual),
    Cohort(Cohort),
}

#[derive(Clone, Debug)]
pub struct Annual {
    pub population: f64,
    pub birth_rate_per_1000: TimePath,
    pub death_rate_per_1000: TimePath,
}

#[derive(Clone, Debug)]
pub struct Cohort {
    pub population: f64,
    /// The population by age and sex.
    pub ages: Arc<AgeSex>,
    pub fertility: TimePath,
    pub sex_ratio_at_birth: TimePath,
    /// By sex. Multiplies the pattern's death rates: see [`super::LifeTable::scales`].
    pub mortality_scale: [TimePath; 2],
    pub mortality_pattern: Arc<Pattern>,
    /// The share of a woman's births at each age; sums to one.
    pub fertility_pattern: Arc<Pattern>,
    pub migration_pattern: Arc<Pattern>,
    /// Multiplies the migration pattern, for a town that borrows a country's.
    pub migration_scale: f64,
}

/// The population would pass [`MAX_POPULATION`] at the start of `year`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Overflow {
    pub year: i32,
}

impl Plan {
    pub fn project(&self) -> Result<Trajectory, Overflow> {
        match &self.vitals {
            Vitals::Annual(annual) => annual::project(self, annual),
            Vitals::Cohort(cohort) => cohort::project(self, cohort),
        }
    }

    pub fn end_year(&self) -> i32 {
        self.start_year + self.years
    }

    pub(super) fn events_in(&self, year: i32) -> f64 {
        self.events.iter().filter(|event| event.year == year).map(|event| event.people).sum()
    }

    /// Net migration with the year's events, before any limit.
    pub(super) fn wanted_migration(&self, year: i32) -> f64 {
        self.net_migration.at(year) + self.events_in(year)
    }
}
