//! Scales borrowed fertility and mortality to an area's own births, deaths and growth.

use super::Log;
use super::fit::Fit;
use crate::base::{Error, Result, format};
use crate::engine::{Flows, TimePath};
use crate::scenario::{Forecast, Key, Scenario, Value, expected};

/// The furthest that life expectancy is moved, in years. Beyond it the deaths are not credible.
const MAX_SHIFT: f64 = 20.0;

fn first_year(scenario: &Scenario) -> Result<Flows> {
    expected(scenario.with(Key::Years.top(), 1.0.into()))?
        .and_then(|trajectory| trajectory.first().flows)
        .ok_or_else(|| Error::new("the population is past the limit of 1e15"))
}

pub fn calibrate(scenario: &mut Scenario, fit: Fit, population: f64, log: &mut Log) -> Result<()> {
    let count = |per_1000: f64| per_1000 * population / 1000.0;
    if fit.has_vitals {
        let borrowed = Forecast::new(scenario.with(Key::Years.top(), 1.0.into()))?.inputs;
        let set = |scenario: &mut Scenario, key: Key, change: &dyn Fn(f64) -> f64| -> Result<()> {
            let path: TimePath = borrowed.path(key.top())?.map(|value| format::rounded(change(value), 5));
            scenario.set(key.top(), Some(key.check(path)?));
            Ok(())
        };
        let (mut low, mut high, mut factor) = (-MAX_SHIFT, MAX_SHIFT, 1.0);
        for _ in 0..24 {
            let shift = f64::midpoint(low, high);
            set(scenario, Key::LifeMale, &|years| years + shift)?;
            set(scenario, Key::LifeFemale, &|years| years + shift)?;
            let births = first_year(scenario)?.births;
            if births > 0.0 {
                factor = (factor * count(fit.birth_rate) / births).min(10.0);
                set(scenario, Key::Fertility, &|children| children * factor)?;
            }
            *(if first_year(scenario)?.deaths > count(fit.death_rate) { &mut low } else { &mut high }) = shift;
        }
        let flows = first_year(scenario)?;
        log.method(format!(
            "borrowed fertility is multiplied by {} and life expectancy moved by {} years, which gives {} births and {} deaths a year against the area's own {} and {}",
            format::fixed(factor, 2),
            format::signed(format::fixed(low, 1)),
            format::whole(flows.births),
            format::whole(flows.deaths),
            format::whole(count(fit.birth_rate)),
            format::whole(count(fit.death_rate)),
        ));
    }
    let flows = first_year(scenario)?;
    let growth = count(fit.birth_rate - fit.death_rate + fit.migration_rate);
    let migration = if fit.has_vitals { count(fit.migration_rate) } else { growth - flows.births + flows.deaths };
    if !fit.has_vitals {
        log.method(
            "net migration is then set so that the first year, with the borrowed births and deaths, keeps that trend"
                .to_owned(),
        );
    }
    scenario.set(Key::NetMigration.top(), Some(Value::from(format::rounded(migration, 4))));
    Ok(())
}
