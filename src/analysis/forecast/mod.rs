//! A scenario's result: the one thing that the dashboard, the command line and the reports read.

mod region;

use std::sync::Arc;

use super::notes::{self, Note};
use crate::base::Result;
use crate::engine::simulate::{Areas, Simulation};
use crate::engine::{
    AgeRange, AnyModel, Event, LongRun, Movers, Need, Outlook, Plan, Stage, Trajectory,
};
use crate::scenario::{Case, Counted, Detail, Key, Resolved, Scenario, Slot, too_large};
use region::Region;

#[derive(Debug)]
pub struct Forecast {
    /// Every input, given or filled in.
    pub inputs: Arc<Resolved>,
    /// In the order of [`Case::ALL`].
    futures: [Future; 3],
    /// Empty for a scenario with no subareas.
    region: Region,
    pub notes: Vec<Note>,
}

/// One case's plan and what comes of it.
#[derive(Debug)]
struct Future {
    plan: Plan,
    trajectory: Trajectory,
    /// One a need.
    outlooks: Vec<Option<Outlook>>,
}

impl Future {
    fn of(case: Case, plan: Plan) -> Result<Self> {
        let trajectory = plan
            .project()
            .map_err(|overflow| too_large(case, overflow))?;
        let outlooks = plan
            .needs
            .iter()
            .map(|need| need.outlook(&trajectory))
            .collect();
        Ok(Self {
            plan,
            trajectory,
            outlooks,
        })
    }
}

/// Expected alone, for searches that try many variations. `None` if it passes the population limit.
pub fn expected(scenario: Scenario) -> Result<Option<Trajectory>> {
    if scenario.get(Key::ControlTotal.top()).is_some() && scenario.is_region() {
        return Ok(Some(
            Forecast::new(scenario)?.trajectory(Case::Expected).clone(),
        ));
    } else if scenario.is_region() {
        let areas = region::for_each_area(&scenario, |index| expected(scenario.area(index)))?;
        let areas: Option<Vec<&Trajectory>> = areas.iter().map(Option::as_ref).collect();
        let are_alike = |areas: &Vec<&Trajectory>| {
            areas
                .iter()
                .all(|area| area.rows.len() == areas[0].rows.len())
        };
        return Ok(areas
            .filter(are_alike)
            .and_then(|areas| Trajectory::sum(&areas).ok()));
    }
    let (_, plan) = Resolved::new(scenario)?;
    Ok(plan.project().ok())
}

impl Forecast {
    pub fn new(scenario: Scenario) -> Result<Self> {
        Self::after(None, scenario)
    }

    /// As [`Forecast::new`], taking over from `before` those of a region's areas that are
    /// unchanged.
    pub fn after(before: Option<&Self>, scenario: Scenario) -> Result<Self> {
        if scenario.is_region() {
            return region::forecast(scenario, before);
        }
        let (mut inputs, plan) = Resolved::new(scenario)?;
        let expected = Future::of(Case::Expected, plan)?;
        let mut outer = |case: Case| Future::of(case, inputs.outer(case, &expected.plan)?);
        let (conservative, high_growth) = (outer(Case::Conservative)?, outer(Case::HighGrowth)?);
        Ok(Self::of(
            Arc::new(inputs),
            [conservative, expected, high_growth],
            Region::default(),
        ))
    }

    fn of(inputs: Arc<Resolved>, futures: [Future; 3], region: Region) -> Self {
        let mut forecast = Self {
            inputs,
            futures,
            region,
            notes: Vec::new(),
        };
        forecast.notes = notes::about(&forecast);
        forecast
    }

    /// A region's; otherwise none.
    pub fn areas(&self) -> &[Arc<Self>] {
        &self.region.areas
    }

    /// An area's own need that is part of the region's need number `need`.
    pub fn need_of_area(&self, area: usize, need: usize) -> Option<&Need> {
        self.areas()[area].needs().get(
            self.region.places[area]
                .iter()
                .position(|place| *place == need)?,
        )
    }

    pub fn detail(&self) -> Detail {
        self.inputs.model.detail()
    }

    pub fn scenario(&self) -> &Scenario {
        &self.inputs.scenario
    }

    pub fn trajectory(&self, case: Case) -> &Trajectory {
        &self.futures[case as usize].trajectory
    }

    pub fn plan(&self, case: Case) -> &Plan {
        &self.futures[case as usize].plan
    }

    /// Who comes and who leaves during `year`, in a model by age.
    pub fn movers(&self, case: Case, year: i32) -> Option<Movers> {
        if !self.areas().is_empty() {
            return self
                .areas()
                .iter()
                .map(|area| area.movers(case, year))
                .reduce(|a, b| Some(a?.plus(&b?)))?;
        }
        let (plan, people) = (self.plan(case), self.trajectory(case).ages_in(year)?);
        let AnyModel::Cohort(cohort) = &plan.model else {
            return None;
        };
        Some(cohort.movers(plan, year, people))
    }

    /// Empty but for the stage model. In a region, only their names are the region's.
    pub fn stages(&self) -> &[Stage] {
        match &self.plan(Case::Expected).model {
            AnyModel::Stages(stages) => &stages.all,
            _ => &[],
        }
    }

    pub fn stage_names(&self) -> Vec<&str> {
        self.stages()
            .iter()
            .map(|stage| stage.name.as_str())
            .collect()
    }

    /// For the last year's rates. A region has no one life cycle, and so none.
    pub fn long_run(&self, case: Case) -> LongRun {
        match &self.plan(case).model {
            AnyModel::Stages(stages) if self.areas().is_empty() => {
                stages.long_run(self.years().1 - 1)
            }
            _ => LongRun::default(),
        }
    }

    /// The credit that is due, if any of the UN's figures go into the result or stand beside it.
    pub fn credit(&self) -> Option<&'static str> {
        (notes::uses_the_un(self) || self.areas().iter().any(|area| notes::uses_the_un(area)))
            .then_some(crate::places::CREDIT)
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

    pub fn counted(&self) -> Counted {
        Counted::of(self.unit())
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
        &self.plan(Case::Expected).events
    }

    pub fn needs(&self) -> &[Need] {
        &self.plan(Case::Expected).needs
    }

    /// Of one of [`Forecast::needs`]. `None` where the model does not follow those whom it serves.
    pub fn outlook(&self, need: &Need, case: Case) -> Option<&Outlook> {
        let index = self
            .needs()
            .iter()
            .position(|own| std::ptr::eq(own, need))?;
        self.futures[case as usize].outlooks[index].as_ref()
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
        let known = self.scenario().path(Key::History.top()).map_or(
            if self.areas().is_empty() {
                self.un_totals()
            } else {
                &self.region.past
            },
            |history| history.points(),
        );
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

    /// With bands for the age `groups` too, in a model by age.
    pub fn simulation<'a>(&'a self, groups: &'a [AgeRange]) -> Simulation<'a> {
        let expected = self.trajectory(Case::Expected);
        let groups = if expected.ages().is_some() {
            groups
        } else {
            &[]
        };
        Simulation {
            plan: self.plan(Case::Expected),
            expected,
            uncertainty: self.inputs.uncertainty(),
            groups,
            areas: Areas {
                all: self
                    .areas()
                    .iter()
                    .map(|area| area.simulation(groups))
                    .zip(self.region.places.clone())
                    .collect(),
                shared: self.inputs.shared_error(),
            },
        }
    }
}
