//! Every change to the scenario comes through here, and reruns the engine.

use std::sync::Arc;

use super::Effects;
use crate::analysis::Forecast;
use crate::analysis::{Note, NoteKind, Surface, idle_edit};
use crate::app::form::{self, FormRow};
use crate::app::{Bands, Effect, Pending, State, Tone};
use crate::base::{Error, Result};
use crate::engine::simulate::Odds;
use crate::scenario::{Edited, Key, List, Scenario, Slot};

pub const ONE_MOMENT: &str = "One moment: the last change is still being worked out.";
const UNDO_STEPS: usize = 1000;

/// A region with no more areas than this is worked out between one frame and the next.
const FEW_AREAS: usize = 12;

/// Shows a new forecast of the whole, keeping the selections on what they were on.
pub fn show(state: &mut State, whole: Arc<Forecast>) {
    let selected = form::inputs(state).get(state.input_row).copied();
    state.area.take_if(|area| *area >= whole.areas().len());
    (state.whole, state.pending) = (whole, None);
    state.follow_area();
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

/// Shows the result of an edit of `slot`. It says what is new in the notes, or else why nothing is.
fn arrive(state: &mut State, whole: Arc<Forecast>, slot: Option<Slot>) {
    let (before, at_start) = (
        state.forecast.clone(),
        state.year == state.forecast.years().0,
    );
    show(state, whole);
    let after = state.forecast.clone();
    // A count that is for each area says so in its own field.
    let is_news = |note: &&Note| {
        note.kind != NoteKind::ForEachArea && before.notes.iter().all(|old| old.kind != note.kind)
    };
    if let Some(note) = after.notes.iter().find(is_news) {
        state.tell(Tone::of(note), note.text(Surface::Dashboard));
    } else if let Some(reason) = slot.and_then(|slot| idle_edit(&before, &after, slot)) {
        state.say(reason);
    }
    if at_start {
        state.year = after.years().0;
    }
}

fn pending_on(state: &State, whole: Scenario, undo_steps: usize) -> Pending {
    let shown = state
        .area
        .map_or_else(|| whole.clone(), |area| whole.area(area));
    Pending {
        whole,
        shown,
        undo_steps,
        slot: None,
        waiting: Vec::new(),
    }
}

/// Works the whole out at once; or, where that means many areas, leaves it pending.
fn project(state: &mut State, whole: Scenario, slot: Option<Slot>) -> Result<()> {
    let (old, new) = (state.whole.scenario().subareas(), whole.subareas());
    let changed = old
        .iter()
        .zip(new)
        .filter(|(old, new)| !Arc::ptr_eq(old, new))
        .count();
    let touches_all = whole.get(Key::ControlTotal.top()).is_some()
        || whole.shared() != state.whole.scenario().shared();
    let is_quick = (if touches_all { new.len() } else { changed }) <= FEW_AREAS;
    let is_awaited = state
        .pending
        .as_ref()
        .is_some_and(|pending| !pending.waiting.is_empty());
    if is_quick && !is_awaited {
        let forecast = Forecast::after(Some(&state.whole), whole)?;
        arrive(state, Arc::new(forecast), slot);
        return Ok(());
    }
    let (undo_steps, waiting) = match state.pending.take() {
        Some(earlier) => (earlier.undo_steps, earlier.waiting),
        None => (state.undo.len(), Vec::new()),
    };
    state.pending = Some(Pending {
        slot,
        waiting,
        ..pending_on(state, whole, undo_steps)
    });
    state.revision += 1;
    Ok(())
}

pub fn projected(state: &mut State, whole: Result<Arc<Forecast>>, effects: &mut Effects) {
    let Some(mut pending) = state.pending.take() else {
        return;
    };
    match whole {
        Ok(whole) => {
            arrive(state, whole, pending.slot);
            effects.append(&mut pending.waiting);
        }
        Err(error) => refuse(state, &pending, &error),
    }
}

/// Takes the last change back. Any that were made before it while it was pending still stand.
fn refuse(state: &mut State, pending: &Pending, error: &Error) {
    state.revision += 1;
    if state.undo.len() > pending.undo_steps + 1
        && let Some(whole) = state.undo.pop()
    {
        state.pending = Some(pending_on(state, whole, pending.undo_steps));
    } else {
        state.undo.truncate(pending.undo_steps);
    }
    let unwritten = if pending.waiting.is_empty() {
        ""
    } else {
        state.dialog = None;
        ". Nothing was written."
    };
    state.tell(Tone::Error, error.line() + unwritten);
}

/// Holds back what would write a change that may yet be refused.
pub fn hold_writes(state: &mut State, effects: &mut Effects) {
    if let Some(pending) = &mut state.pending {
        let writes = effects.extract_if(.., |effect| {
            matches!(effect, Effect::Save { .. } | Effect::Export { .. })
        });
        pending.waiting.extend(writes);
    }
}

/// `edited` is what is shown: the whole, or the open area. On an error nothing changes, and the
/// last good result stays on screen.
fn commit(state: &mut State, edited: Scenario, slot: Option<Slot>) -> Result<()> {
    let (before, edited) = (
        state.whole_scenario().clone(),
        edited.with_stages_in_step(state.scenario())?,
    );
    let whole = match state.area {
        Some(area) => before.clone().with_area(area, &edited)?,
        None => edited,
    };
    if whole == before {
        if let Some(reason) =
            slot.and_then(|slot| idle_edit(&state.forecast, &state.forecast, slot))
        {
            state.say(reason);
        }
        return Ok(());
    }
    project(state, whole, slot)?;
    if state.undo.len() == UNDO_STEPS {
        state.undo.remove(0);
    }
    state.undo.push(before);
    state.redo.clear();
    Ok(())
}

/// Commits a change of one field, and says what became of it.
pub fn commit_edit(state: &mut State, slot: Slot, edited: Edited) -> Result<()> {
    commit(state, edited.scenario, Some(slot))?;
    match (edited.remark, &mut state.message) {
        (Some(remark), None) => state.say(remark),
        (Some(remark), Some(message)) => message.text = format!("{} {remark}", message.text),
        (None, _) => {}
    }
    Ok(())
}

/// Commits, and tells the user if that was refused. Returns whether it was not.
pub fn attempt(state: &mut State, scenario: Result<Scenario>) -> bool {
    let result = scenario.and_then(|scenario| commit(state, scenario, None));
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
        let _ = project(state, before, None);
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
    if let Err(error) = project(state, whole, None) {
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
    let is_same_scenario = !Arc::ptr_eq(&state.whole.inputs, &state.opened.whole);
    let fits = |odds: &Arc<Odds>| odds.bands.iter().map(|band| band.year).eq(start..=end);
    state.bands = Bands::Running {
        runs_done: 0,
        before: before.filter(|odds| is_same_scenario && fits(odds)),
    };
    // Runs of the result that is being replaced would only take memory from its successor.
    effects.push(if state.pending.is_some() {
        Effect::StopSimulating
    } else {
        Effect::Simulate
    });
}
