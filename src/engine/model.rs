//! What a model is, and the one loop that projects any of them.

use super::draws::{Average, Draws, Shock};
use super::need::Served;
use super::{Breakdown, Flows, Overflow, Plan, Trajectory};

/// A state and a yearly step. Projecting and simulating know no more of a model than this.
pub(super) trait Model: Sync {
    /// The population at one moment, in as much detail as the model follows.
    type State: Clone;
    /// One year's assumptions, ready for [`Model::step`].
    type Year: PartialEq + Send + Sync;

    /// A population that is ever expected to be below this is simulated in whole individuals.
    const WHOLE_BELOW: f64;

    /// The start population exactly as it was given, which a sum over the state may miss by a
    /// digit.
    fn population(&self) -> f64;

    fn start(&self) -> Self::State;

    fn year(&self, plan: &Plan, year: i32) -> Self::Year;

    /// Moves the state on by a year.
    fn step(
        state: &mut Self::State,
        year: &Self::Year,
        shock: Shock,
        draws: &mut impl Draws,
    ) -> Flows;

    fn total(state: &Self::State) -> f64;

    /// `None` where the model does not follow those served apart from the rest.
    fn count(state: &Self::State, served: &Served) -> Option<f64>;

    /// The state in the individuals, whole or not, that `draws` counts in.
    fn drawn(state: &Self::State, draws: &mut impl Draws) -> Self::State;

    /// Holds a simulated run that has boomed at the population limit.
    fn cap(state: &mut Self::State);

    /// The flows as a row shows them, so that it adds up exactly from `before` to the state.
    fn reconcile(flows: Flows, year: &Self::Year, before: f64, after: &Self::State) -> Flows;

    /// What a trajectory keeps of its states, which are one a row.
    fn breakdown(states: Vec<Self::State>) -> Breakdown;
}

/// The share that crowding takes of a population that would gain `growth` (Beverton and Holt).
pub(super) fn crowded_out(growth: f64, carrying_capacity: f64) -> f64 {
    if growth > 0.0 {
        growth / (carrying_capacity + growth)
    } else {
        0.0
    }
}

pub(super) fn project<M: Model>(model: &M, plan: &Plan) -> Result<Trajectory, Overflow> {
    let mut trajectory = Trajectory::start(plan.start_year, model.population(), plan.years);
    let mut state = model.start();
    let mut states = Vec::with_capacity(plan.years as usize + 1);
    states.push(state.clone());
    for year in plan.start_year..plan.end_year() {
        let before = trajectory.last().population;
        let year = model.year(plan, year);
        let flows = M::step(&mut state, &year, Shock::NONE, &mut Average);
        trajectory.advance(M::reconcile(flows, &year, before, &state))?;
        states.push(state.clone());
    }
    trajectory.breakdown = M::breakdown(states);
    Ok(trajectory)
}

/// What everyone must be multiplied by at each year's end to come to that year's `wanted` total.
pub(super) fn adjustments<M: Model>(model: &M, plan: &Plan, wanted: &[Option<f64>]) -> Vec<f64> {
    let (mut plan, mut state) = (
        Plan {
            adjustments: Vec::new(),
            ..plan.clone()
        },
        model.start(),
    );
    for (year, wanted) in (plan.start_year..).zip(wanted) {
        let mut unadjusted = state.clone();
        M::step(
            &mut unadjusted,
            &model.year(&plan, year),
            Shock::NONE,
            &mut Average,
        );
        let factor = wanted.map(|wanted| wanted / M::total(&unadjusted));
        plan.adjustments
            .push(factor.filter(|factor| factor.is_finite()).unwrap_or(1.0));
        M::step(
            &mut state,
            &model.year(&plan, year),
            Shock::NONE,
            &mut Average,
        );
    }
    plan.adjustments
}
