//! Switching from one model to the next.

use super::commit::attempt;
use super::lists;
use crate::analysis::NoteKind;
use crate::app::State;
use crate::base::{Result, format};
use crate::scenario::{Change, Detail, Key, Scenario};

/// The scenario under the next model, over the same years. Nothing is taken out of it.
pub fn in_next_model(state: &State) -> Result<Scenario> {
    let (scenario, area) = (state.scenario(), state.scenario().area(0));
    let model = Change::Set(Some(area.next_model().name().into()));
    let switched = scenario.edited(Key::Model.top(), &model)?.scenario;
    Ok(if area.has_age_structure() {
        switched
    } else {
        switched.with(
            Key::StartYear.top(),
            f64::from(state.forecast.years().0).into(),
        )
    })
}

pub fn switch(state: &mut State) {
    if state.area.is_some() {
        return state
            .say("A region has one model. Esc goes back to it, where m switches all its areas.");
    }
    let (area, detail) = (state.scenario().area(0), state.forecast.detail());
    let has_lender = state
        .forecast
        .parts()
        .all(|area| area.scenario().has_age_structure());
    let has_rates = has_lender || area.get(Key::BirthRate.top()).is_some();
    if detail == Detail::Stages && !has_rates {
        return state.say("This scenario has stages, and no rates for another model.");
    } else if area.next_model().detail() == Detail::Ages && !has_lender {
        return lists::choose_place(state, true);
    }
    let mut scenario = in_next_model(state);
    if detail == Detail::Ages && !has_lender {
        // What was borrowed without saying so must now be named, for the next model's rates.
        let world = crate::places::world().name;
        scenario = scenario.map(|scenario| scenario.with(Key::Place.top(), world.into()));
    }
    commit_switch(state, scenario);
}

/// Models take different rates, so the result moves; say by how much.
pub fn commit_switch(state: &mut State, scenario: Result<Scenario>) {
    let before = state.trajectory().last().population;
    if !attempt(state, scenario) || state.pending.is_some() {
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
