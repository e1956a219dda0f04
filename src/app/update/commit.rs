//! Every change to the scenario comes through here, and reruns the engine.

use std::sync::Arc;

use super::Effects;
use crate::analysis::Forecast;
use crate::analysis::{Note, Surface};
use crate::app::form::{self, FormRow};
use crate::app::{Bands, Effect, State, Tone};
use crate::base::Result;
use crate::engine::simulate::Odds;
use crate::scenario::{List, Scenario};

const UNDO_STEPS: usize = 1000;

/// Shows a new forecast, keeping the selections on what they were on.
pub fn show(state: &mut State, forecast: Arc<Forecast>) {
    let selected = form::inputs(state).get(state.input_row).copied();
    state.forecast = forecast;
    state.revision += 1;
    let (rows, (start, end)) = (form::inputs(state), state.forecast.years());
    let row = rows
        .iter()
        .position(|row| Some(*row) == selected)
        .unwrap_or(state.input_row.min(rows.len() - 1));
    state.input_row = row + usize::from(matches!(rows[row], FormRow::Heading(_)));
    state.year = state.year.clamp(start, end);
    state.settle_focus();
    state.need_row = state
        .need_row
        .min(state.forecast.needs().len().saturating_sub(1));
}

/// On an error nothing changes, and the last good result stays on screen.
pub fn commit(state: &mut State, scenario: Scenario) -> Result<()> {
    if scenario == *state.scenario() {
        return Ok(());
    }
    let forecast = Arc::new(Forecast::new(scenario)?);
    let at_start = state.year == state.forecast.years().0;
    let is_news = |note: &&Note| state.forecast.notes.iter().all(|old| old.kind != note.kind);
    if let Some(note) = forecast.notes.iter().find(is_news) {
        state.tell(Tone::of(note), note.text(Surface::Dashboard));
    }
    if state.undo.len() == UNDO_STEPS {
        state.undo.remove(0);
    }
    state.undo.push(state.scenario().clone());
    state.redo.clear();
    show(state, forecast);
    if at_start {
        state.year = state.forecast.years().0;
    }
    Ok(())
}

/// Commits, and tells the user if that was refused. Returns whether it was not.
pub fn attempt(state: &mut State, scenario: Result<Scenario>) -> bool {
    let result = scenario.and_then(|scenario| commit(state, scenario));
    result
        .map_err(|error| state.tell(Tone::Error, error.line()))
        .is_ok()
}

/// An event that was added and left untouched was not wanted.
pub fn forget_empty_event(state: &mut State, index: usize) {
    let mut without = state.scenario().clone();
    without.remove(List::Events, index);
    if let Some(Ok(forecast)) = state
        .undo
        .pop_if(|before| *before == without)
        .map(Forecast::new)
    {
        show(state, Arc::new(forecast));
    }
}

pub fn undo_or_redo(state: &mut State, undo: bool) {
    let current = state.scenario().clone();
    let (from, to) = if undo {
        (&mut state.undo, &mut state.redo)
    } else {
        (&mut state.redo, &mut state.undo)
    };
    let Some(Ok(forecast)) = from.pop().map(Forecast::new) else {
        return state.say(if undo {
            "Nothing to undo."
        } else {
            "Nothing to redo."
        });
    };
    to.push(current);
    show(state, Arc::new(forecast));
    state.say(if undo {
        "Undone. Ctrl-R redoes it."
    } else {
        "Redone."
    });
}

/// The odds of an earlier forecast are dropped at once, and its bands never shown as current.
pub fn restart_bands(state: &mut State, effects: &mut Effects) {
    let before = match &state.bands {
        Bands::Off => return,
        Bands::Running { before, .. } => before.clone(),
        Bands::Ready(odds) => Some(odds.clone()),
    };
    let (start, end) = state.forecast.years();
    let is_same_scenario = !Arc::ptr_eq(&state.forecast.inputs, &state.opened);
    let fits = |odds: &Arc<Odds>| odds.bands.iter().map(|band| band.year).eq(start..=end);
    state.bands = Bands::Running {
        runs_done: 0,
        before: before.filter(|odds| is_same_scenario && fits(odds)),
    };
    effects.push(Effect::Simulate);
}
