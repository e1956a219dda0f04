//! Finds the value of one assumption that reaches a population in a given year.

use super::fields::MAX_YEARS;
use super::forecast::expected;
use super::{Forecast, Key, Model};
use crate::base::{Error, Result, format, text};
use crate::engine::TimePath;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Goal {
    pub key: Key,
    pub population: f64,
    pub year: i32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Answer {
    /// The constant, or the shift.
    pub amount: f64,
    /// The assumption with the answer applied.
    pub path: TimePath,
    /// The population that it gives in the goal's year.
    pub reached: f64,
}

/// What can be solved for.
pub fn keys(model: Model) -> Vec<Key> {
    model.assumptions().iter().copied().chain([Key::Population]).collect()
}

impl Goal {
    /// The constant that replaces the assumption in Expected.
    pub fn constant(self, forecast: &Forecast) -> Result<Answer> {
        self.solve(forecast, &TimePath::Constant(0.0))
    }

    /// The amount to add to every year of the assumption; `None` where it is a constant.
    pub fn shift(self, forecast: &Forecast) -> Option<Result<Answer>> {
        let path = forecast.inputs.path(self.key.top()).ok().filter(|path| path.extent().0 < path.extent().1)?;
        Some(self.solve(forecast, &path))
    }

    fn solve(self, forecast: &Forecast, base: &TimePath) -> Result<Answer> {
        let (model, start) = (forecast.inputs.model, forecast.inputs.start_year);
        let Some(numeric) = self.key.numeric().filter(|_| keys(model).contains(&self.key)) else {
            let names: Vec<&str> = keys(model).into_iter().map(Key::name).collect();
            return Err(Error::new(format!("the {} model cannot solve for `{}`", model.name(), self.key.name()))
                .help(format!("choose from {}", names.join(", "))));
        };
        if !(start + 1..=start + MAX_YEARS).contains(&self.year) {
            return Err(Error::new(format!("{} is not a year of the projection", self.year)).help(format!(
                "choose one from {} to {}",
                start + 1,
                start + MAX_YEARS
            )));
        }
        let scenario = forecast.scenario().with(Key::Years.top(), f64::from(self.year - start).into());
        let path = |amount: f64| base.map(|value| format::rounded(value + amount, 15).clamp(numeric.min, numeric.max));
        let reach = |amount: f64| {
            let trajectory = expected(scenario.with(self.key.top(), super::Value::Number(path(amount)))).ok().flatten();
            trajectory.map_or(f64::INFINITY, |trajectory| trajectory.last().population)
        };
        let hits = |reached: f64| (reached - self.population).abs() <= (self.population * 1e-10).max(1e-6);

        let (mut short, mut over) = (numeric.min - base.extent().0, numeric.max - base.extent().1);
        if self.key == Key::DeathRate {
            (short, over) = (over, short);
        }
        let (least, most) = (reach(short), reach(over));
        if !(least..=most).contains(&self.population) && !hits(least) && !hits(most) {
            return Err(self.unreachable(least, most));
        }
        // Halving the floats between the ends, not the distance, takes 64 steps at any scale. Where
        // a whole stretch reaches the goal (extinction, a full capacity) this finds its inner edge.
        let at_floor = hits(least);
        let (mut short, mut over) = (ordinal(short), ordinal(over));
        while short.abs_diff(over) > 1 {
            let middle = i64::midpoint(short, over);
            let reached = reach(float(middle));
            let falls_short = if at_floor { hits(reached) } else { reached < self.population.min(most) };
            *(if falls_short { &mut short } else { &mut over }) = middle;
        }
        let exact = float(if at_floor { short } else { over });
        let current = forecast.inputs.path(self.key.top())?.shift_from(base).filter(|_| least == most);
        let roundings = current.into_iter().chain([0.0]).chain((1..=17).map(|digits| format::rounded(exact, digits)));
        let allowed = |amount: &f64| {
            path(*amount).shift_from(base).is_some_and(|shift| (shift - amount).abs() <= 1e-9 * amount.abs().max(1.0))
        };
        let mut answers =
            roundings.filter(allowed).map(|amount| Answer { amount, path: path(amount), reached: reach(amount) });
        answers.find(|answer| hits(answer.reached)).ok_or_else(|| self.unreachable(least, most))
    }

    fn unreachable(self, least: f64, most: f64) -> Error {
        let show = |value: f64| if value.is_finite() { format::whole(value) } else { "the limit of 1e15".to_owned() };
        Error::new(format!(
            "`{}` alone cannot reach {} in {}",
            self.key.name(),
            format::whole(self.population),
            self.year
        ))
        .help(format!("the reachable range is {} to {}", show(least), show(most)))
    }

    /// `Net migration of +412,000 a year`, or `Net migration shifted by +290,000 a year`.
    pub fn describe(self, answer: &Answer) -> String {
        let is_flow = self.key == Key::NetMigration;
        let amount = format::significant(answer.amount, if is_flow { 4 } else { 5 });
        let (verb, amount) = match answer.path {
            TimePath::Constant(_) => ("of", if is_flow { format::signed(amount) } else { amount }),
            TimePath::Points(_) => ("shifted by", format::signed(amount)),
        };
        text::capitalised(&format!("{} {verb} {}", self.key.field().label, self.key.with_unit(&amount)))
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
