//! Switching from one model to the next.

use super::commit::attempt;
use super::lists;
use crate::analysis::NoteKind;
use crate::app::State;
use crate::base::format;
use crate::scenario::{Detail, Key, Scenario};

/// The scenario under the next model, over the same years. Nothing is taken out of it.
pub fn in_next_model(state: &State) -> Scenario {
    let inputs = &state.forecast.inputs;
    let switched = state.scenario().with(
        Key::Model.top(),
        state.scenario().next_model().name().into(),
    );
    if switched.has_age_structure() {
        switched
    } else {
        switched.with(Key::StartYear.top(), f64::from(inputs.start_year).into())
    }
}

pub fn switch(state: &mut State) {
    let model = state.forecast.inputs.model;
    if state.area.is_some() {
        return state
            .say("A region has one model. Esc goes back to it, where m switches all its areas.");
    }
    let has_lender = state.scenario().has_age_structure()
        || state
            .forecast
            .areas()
            .first()
            .is_some_and(|area| area.scenario().has_age_structure());
    let has_rates = has_lender || state.scenario().get(Key::BirthRate.top()).is_some();
    if model.detail() == Detail::Stages && !has_rates {
        return state.say("This scenario has stages, and no rates for another model.");
    }
    if state.scenario().next_model().detail() == Detail::Ages && !has_lender {
        return lists::choose_place(state, true);
    }
    let mut scenario = in_next_model(state);
    if model.detail() == Detail::Ages && !has_lender {
        // What was borrowed without saying so must now be named, for the next model's rates.
        scenario.set(Key::Place.top(), Some(crate::places::world().name.into()));
    }
    commit_switch(state, scenario);
}

/// Models take different rates, so the result moves; say by how much.
pub fn commit_switch(state: &mut State, scenario: Scenario) {
    let before = state.trajectory().last().population;
    if !attempt(state, Ok(scenario)) || state.pending.is_some() {
        return;
    }
    let (model, after) = (state.forecast.inputs.model, state.trajectory().last());
    let loan = state
        .forecast
        .notes
        .iter()
        .find(|note| matches!(note.kind, NoteKind::Borrowed { .. }));
    let loan = loan.filter(|_| model.detail() == Detail::Ages);
    state.say(format!(
        "The {} model has its own rates: {} goes from {} to {}. m brings yours back. {}",
        model.name(),
        after.year,
        format::brief(before),
        format::brief(after.population),
        loan.map_or("", |note| note.statement()),
    ));
}
