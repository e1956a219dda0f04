//! The annual model: crude birth and death rates, and a yearly number of net migrants.

use super::luck::{Average, Luck, Shock};
use super::{Annual, Flows, Overflow, Plan, Trajectory};

/// One year's assumptions.
pub(super) struct Year {
    birth_rate_per_1000: f64,
    death_rate_per_1000: f64,
    migration: f64,
    /// The most people that the capacities limiting growth can hold at the end of the year.
    ceiling: f64,
}

pub(super) fn years<'a>(plan: &'a Plan, annual: &'a Annual) -> impl Iterator<Item = Year> + 'a {
    (plan.start_year..plan.end_year()).map(|year| Year {
        birth_rate_per_1000: annual.birth_rate_per_1000.at(year),
        death_rate_per_1000: annual.death_rate_per_1000.at(year),
        migration: plan.wanted_migration(year),
        ceiling: (plan.needs.iter().filter(|need| need.ages.is_none()))
            .filter_map(|need| need.limit(year + 1))
            .fold(f64::INFINITY, f64::min),
    })
}

pub(super) fn step(population: f64, year: &Year, shock: Shock, luck: &mut impl Luck) -> Flows {
    let births = luck.births(population * year.birth_rate_per_1000 / 1000.0 * shock.births);
    let deaths = luck.deaths(population, (year.death_rate_per_1000 / 1000.0 * shock.deaths).min(1.0));
    let present = population + births - deaths;
    let wanted = luck.people(year.migration + shock.migration * population);
    let room = luck.fit(year.ceiling - present).max(0.0);
    // Adding zero turns the -0.0 of an empty place into 0.0.
    let net_migration = wanted.min(room).max(-present) + 0.0;
    Flows {
        births,
        deaths,
        net_migration,
        turned_away: (wanted - net_migration).max(0.0),
        unmet_departures: (net_migration - wanted).max(0.0),
    }
}

pub(super) fn project(plan: &Plan, annual: &Annual) -> Result<Trajectory, Overflow> {
    let mut trajectory = Trajectory::start(plan.start_year, annual.population, plan.years);
    for year in years(plan, annual) {
        trajectory.advance(step(trajectory.last().population, &year, Shock::NONE, &mut Average))?;
    }
    Ok(trajectory)
}
