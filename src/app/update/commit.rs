//! Every change to the scenario comes through here, and reruns the engine.

use std::sync::Arc;

use super::Effects;
use crate::analysis::Forecast;
use crate::analysis::{Note, Surface};
use crate::app::form::{self, FormRow};
use crate::app::{Bands, Effect, Pending, State, Tone};
use crate::base::Result;
use crate::engine::simulate::Odds;
use crate::scenario::{Key, List, Scenario};

const UNDO_STEPS: usize = 1000;

/// A region with no more areas than this is worked out between one frame and the next.
const FEW_AREAS: usize = 12;

/// Shows a new forecast of the whole, keeping the selections on what they were on.
pub fn show(state: &mut State, whole: Arc<Forecast>) {
    let selected = form::inputs(state).get(state.input_row).copied();
    state.area.take_if(|area| *area >= whole.areas().len());
    state.forecast = state
        .area
        .map_or(&whole, |area| &whole.areas()[area])
        .clone();
    (state.whole, state.pending) = (whole, None);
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

/// Shows the result of an edit, and says what is new in its notes.
fn arrive(state: &mut State, whole: Arc<Forecast>) {
    let (before, at_start) = (
        state.forecast.clone(),
        state.year == state.forecast.years().0,
    );
    show(state, whole);
    let is_news = |note: &&Note| before.notes.iter().all(|old| old.kind != note.kind);
    if let Some(note) = state.forecast.clone().notes.iter().find(is_news) {
        state.tell(Tone::of(note), note.text(Surface::Dashboard));
    }
    if at_start {
        state.year = state.forecast.years().0;
    }
}

/// Works the whole out at once; or, where that means many areas, leaves it pending.
fn project(state: &mut State, whole: Scenario) -> Result<()> {
    let (old, new) = (state.whole.scenario().subareas(), whole.subareas());
    let changed = old
        .iter()
        .zip(new)
        .filter(|(old, new)| !Arc::ptr_eq(old, new))
        .count();
    let touches_all = whole.get(Key::ControlTotal.top()).is_some()
        || whole.shared() != state.whole.scenario().shared();
    if (if touches_all { new.len() } else { changed }) <= FEW_AREAS {
        arrive(state, Arc::new(Forecast::after(Some(&state.whole), whole)?));
        return Ok(());
    }
    let undo_steps = state
        .pending
        .as_ref()
        .map_or(state.undo.len(), |pending| pending.undo_steps);
    let shown = state
        .area
        .map_or_else(|| whole.clone(), |area| whole.area(area));
    state.pending = Some(Pending {
        whole,
        shown,
        undo_steps,
    });
    state.revision += 1;
    Ok(())
}

pub fn projected(state: &mut State, whole: Result<Arc<Forecast>>) {
    match (whole, state.pending.take()) {
        (Ok(whole), _) => arrive(state, whole),
        (Err(error), pending) => {
            state
                .undo
                .truncate(pending.map_or(usize::MAX, |pending| pending.undo_steps));
            state.revision += 1;
            state.tell(Tone::Error, error.line());
        }
    }
}

/// `edited` is what is shown: the whole, or the open area. On an error nothing changes, and the
/// last good result stays on screen.
pub fn commit(state: &mut State, edited: Scenario) -> Result<()> {
    let (before, edited) = (
        state.whole_scenario().clone(),
        edited.with_stages_in_step(state.scenario()),
    );
    let whole = match state.area {
        Some(area) => before.clone().with_area(area, &edited)?,
        None => edited,
    };
    if whole == before {
        return Ok(());
    }
    project(state, whole)?;
    if state.undo.len() == UNDO_STEPS {
        state.undo.remove(0);
    }
    state.undo.push(before);
    state.redo.clear();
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
    let whole = match state.area {
        Some(area) => state
            .whole_scenario()
            .clone()
            .with_area(area, &without)
            .ok(),
        None => Some(without),
    };
    if let Some(before) = state.undo.pop_if(|before| Some(&*before) == whole.as_ref()) {
        // It was projected once already.
        let _ = project(state, before);
    }
}

pub fn undo_or_redo(state: &mut State, undo: bool) {
    let current = state.whole_scenario().clone();
    let (from, to) = if undo {
        (&mut state.undo, &mut state.redo)
    } else {
        (&mut state.redo, &mut state.undo)
    };
    let Some(whole) = from.pop() else {
        return state.say(if undo {
            "Nothing to undo."
        } else {
            "Nothing to redo."
        });
    };
    to.push(current);
    if let Err(error) = project(state, whole) {
        return state.tell(Tone::Error, error.line());
    }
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
    let is_same_scenario = !Arc::ptr_eq(&state.whole, &state.opened);
    let fits = |odds: &Arc<Odds>| odds.bands.iter().map(|band| band.year).eq(start..=end);
    state.bands = Bands::Running {
        runs_done: 0,
        before: before.filter(|odds| is_same_scenario && fits(odds)),
    };
    effects.push(Effect::Simulate);
}
