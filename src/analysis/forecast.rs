//! A scenario's result: the one thing that the dashboard, the command line and the reports read.

use std::sync::Arc;

use super::notes::{self, Note};
use crate::base::Result;
use crate::engine::simulate::Simulation;
use crate::engine::{Event, Need, Outlook, Plan, Trajectory};
use crate::scenario::{Case, Key, Resolved, Scenario, Slot, too_large};

#[derive(Debug)]
pub struct Forecast {
    /// Every input, given or filled in.
    pub inputs: Arc<Resolved>,
    /// Expected's.
    plan: Plan,
    conservative: Trajectory,
    expected: Trajectory,
    high_growth: Trajectory,
    pub notes: Vec<Note>,
}

/// Expected alone, for searches that try many variations. `None` if it passes the population limit.
pub fn expected(scenario: Scenario) -> Result<Option<Trajectory>> {
    let (_, plan) = Resolved::new(scenario)?;
    Ok(plan.project().ok())
}

impl Forecast {
    pub fn new(scenario: Scenario) -> Result<Self> {
        let (mut inputs, plan) = Resolved::new(scenario)?;
        let project =
            |case: Case, plan: &Plan| plan.project().map_err(|overflow| too_large(case, overflow));
        let expected = project(Case::Expected, &plan)?;
        let mut outer = |case: Case| project(case, &inputs.outer(case, &plan)?);
        let (conservative, high_growth) = (outer(Case::Conservative)?, outer(Case::HighGrowth)?);
        let inputs = Arc::new(inputs);
        let mut forecast = Self {
            inputs,
            plan,
            conservative,
            expected,
            high_growth,
            notes: Vec::new(),
        };
        forecast.notes = notes::about(&forecast);
        Ok(forecast)
    }

    pub fn scenario(&self) -> &Scenario {
        &self.inputs.scenario
    }

    pub fn trajectory(&self, case: Case) -> &Trajectory {
        match case {
            Case::Conservative => &self.conservative,
            Case::Expected => &self.expected,
            Case::HighGrowth => &self.high_growth,
        }
    }

    /// The first and the last.
    pub fn years(&self) -> (i32, i32) {
        (self.inputs.start_year, self.inputs.end_year)
    }

    pub fn name(&self) -> &str {
        let scenario = self.scenario();
        scenario
            .text(Key::Name.top())
            .or(self.inputs.country().map(|place| place.name))
            .unwrap_or(&scenario.label)
    }

    pub fn unit(&self) -> &str {
        self.inputs
            .value(Key::Unit.top())
            .and_then(|(unit, _)| unit.text())
            .unwrap_or_default()
    }

    /// Why the value in `slot` looks implausible, if it does.
    pub fn doubt(&self, slot: Slot) -> Option<&str> {
        self.notes
            .iter()
            .find(|note| note.doubted() == Some(slot))
            .map(Note::statement)
    }

    pub fn events(&self) -> &[Event] {
        &self.plan.events
    }

    pub fn needs(&self) -> &[Need] {
        &self.plan.needs
    }

    /// `None` for a need with ages under the annual model.
    pub fn outlook(&self, need: &Need, case: Case) -> Option<Outlook> {
        need.outlook(self.trajectory(case))
    }

    /// The lowest and highest final population among the three cases.
    pub fn range(&self) -> (f64, f64) {
        let ends = Case::ALL.map(|case| self.trajectory(case).last().population);
        ends.into_iter().fold((f64::MAX, 0.0), |(low, high), end| {
            (low.min(end), end.max(high))
        })
    }

    /// The UN's own figures, for a country.
    fn un_totals(&self) -> &[(i32, f64)] {
        self.inputs
            .country()
            .map_or(&[], |place| place.tables().un_totals.points())
    }

    /// Known populations before the start year: the scenario's history, or else the UN's.
    pub fn past(&self) -> &[(i32, f64)] {
        let known = self
            .scenario()
            .path(Key::History.top())
            .map_or(self.un_totals(), |history| history.points());
        &known[..known.partition_point(|(year, _)| *year < self.inputs.start_year)]
    }

    /// The UN's own projection within these years.
    pub fn reference(&self) -> Vec<(i32, f64)> {
        let (start, end) = self.years();
        self.un_totals()
            .iter()
            .copied()
            .filter(|(year, _)| (start..=end).contains(year))
            .collect()
    }

    pub fn simulation(&self) -> Simulation<'_> {
        Simulation {
            plan: &self.plan,
            expected: self.trajectory(Case::Expected),
            uncertainty: self.inputs.uncertainty(),
        }
    }
}
