//! Ranks the assumptions by how much a stated change in each moves Expected's final population.

use super::Forecast;
use super::forecast::expected;
use crate::scenario::{Case, Key, Value};

#[derive(Clone, Debug)]
pub struct Lever {
    pub key: Key,
    /// The change that was made, such as `+10%`.
    pub change: &'static str,
    /// The difference in the final population.
    pub effect: f64,
}

/// The strongest first. An assumption whose change would pass the population limit is left out.
pub fn rank(forecast: &Forecast) -> Vec<Lever> {
    let end = forecast.trajectory(Case::Expected).last().population;
    let lever = |&key: &Key| {
        let path = forecast.inputs.path(key.top()).ok()?;
        let (change, changed) = match key {
            Key::LifeMale | Key::LifeFemale => ("+2 yr", path.map(|years| years + 2.0)),
            _ => ("+10%", path.map(|value| value + 0.1 * value)),
        };
        let trajectory =
            expected(forecast.scenario().with(key.top(), Value::Number(changed))).ok()?;
        Some(Lever {
            key,
            change,
            effect: trajectory?.last().population - end,
        })
    };
    let mut levers: Vec<Lever> = forecast
        .inputs
        .model
        .assumptions()
        .iter()
        .filter_map(lever)
        .collect();
    levers.sort_by(|a, b| b.effect.abs().total_cmp(&a.effect.abs()));
    levers
}
