//! Editing, nudging and resetting a field; adding and removing events and needs.

use super::commit::{attempt, commit};
use super::{Effects, lists, models};

use crate::app::dialog::Dialog;
use crate::app::form::{self, FormRow};
use crate::app::{Command, Editor, Effect, State};
use crate::base::{Error, Result, format};
use crate::engine::TimePath;
use crate::scenario::{Case, Key, Kind, List, Record, Resolved, Scenario, Section, Slot, Value};
const LEFT_TO_AREAS: &str = "Each area has its own. Open one in the Areas view to change it.";

pub fn run(state: &mut State, command: Command) {
    match (form::focused(state), command) {
        (Some(FormRow::Field(slot)), _) => on_field(state, slot, command),
        (Some(FormRow::Event(index)), Command::Enter) => {
            state.dialog = Some(Dialog::Item(Section::Item(List::Events, index), 0))
        }
        (Some(FormRow::Event(index)), Command::Remove) => remove(state, List::Events, index),
        (Some(FormRow::AddEvent), Command::Enter) => add_event(state),
        (Some(FormRow::Stages), Command::Enter) => super::stages::show(state),
        _ => {}
    }
}

fn on_field(state: &mut State, slot: Slot, command: Command) {
    if state.is_left_to_areas(slot) && command != Command::Reset {
        return state.say(LEFT_TO_AREAS);
    }
    let current = state.forecast.inputs.value(slot).map(|(value, _)| value);
    match (slot.key.field().kind, command) {
        (_, Command::Reset) => reset(state, slot),
        (Kind::Model, Command::Enter | Command::Adjust(_)) => models::switch(state),
        (Kind::Place, Command::Enter) => lists::choose_place(state, false),
        (Kind::Flag(_), Command::Enter | Command::Adjust(_)) => {
            let flipped = state
                .scenario()
                .with(slot, Value::Flag(current != Some(&Value::Flag(true))));
            attempt(state, Ok(flipped));
        }
        (Kind::Choice(words), Command::Enter | Command::Adjust(_)) => {
            let by = if let Command::Adjust(by) = command {
                by
            } else {
                1
            };
            let next = super::cycled(words, current.and_then(Value::text).unwrap_or_default(), by);
            let mut scenario = state.scenario().clone();
            scenario.set(slot, (next != words[0]).then(|| next.into()));
            attempt(state, Ok(scenario));
        }
        (Kind::Number(_), Command::Adjust(steps)) => nudge(state, slot, steps),
        (_, Command::Enter) => {
            state.editing = Some((slot, Editor::selecting(shown_for_editing(state, slot))))
        }
        _ => {}
    }
}

fn shown_for_editing(state: &State, slot: Slot) -> String {
    let typed = |(value, origin): (&Value, _)| match value {
        // A derived value's last digits are float dust.
        Value::Number(path) if origin != crate::scenario::Origin::Given => slot
            .key
            .typed(&Value::Number(path.map(|value| format::rounded(value, 12)))),
        _ if slot.key == Key::EventPercent => slot.key.typed(value) + "%",
        _ => slot.key.typed(value),
    };
    crate::base::text::printable(
        &state
            .forecast
            .inputs
            .value(slot)
            .map(typed)
            .unwrap_or_default(),
    )
}

/// Commits what was typed. Returns whether the field has closed.
pub fn accept(state: &mut State, effects: &mut Effects) -> bool {
    let Some((slot, editor)) = &state.editing else {
        return true;
    };
    if state.is_left_to_areas(*slot) {
        state.editing = None;
        state.say(LEFT_TO_AREAS);
        return true;
    }
    if editor.selected || (editor.text().is_empty() && shown_for_editing(state, *slot).is_empty()) {
        state.editing = None;
        return true;
    }
    if matches!(slot.key.field().kind, Kind::AgeTable(_)) || slot.key == Key::Area {
        effects.push(Effect::ReadField(*slot, editor.text().to_owned()));
        return false;
    }
    let population = || state.forecast.trajectory(Case::Expected).first().population;
    if let Some(converted) = state
        .scenario()
        .convert(slot.key, editor.text(), population)
    {
        let became = converted
            .as_ref()
            .map(|(_, became)| became.clone())
            .unwrap_or_default();
        let scenario = converted.map(|(value, _)| state.scenario().with(*slot, value));
        let is_taken = finish(state, scenario);
        if is_taken {
            state.say(became);
        }
        return is_taken;
    }
    // An event's one row of size takes a count or a share.
    let slot = &match slot.key {
        Key::EventPeople | Key::EventPercent if editor.text().trim().ends_with('%') => {
            Key::EventPercent.of(slot.section)
        }
        Key::EventPercent => Key::EventPeople.of(slot.section),
        _ => *slot,
    };
    let scenario = slot
        .key
        .parse(editor.text(), state.forecast.inputs.start_year)
        .map(|value| {
            let mut scenario = state.scenario().clone();
            scenario.set(*slot, value);
            scenario
        });
    finish(state, scenario)
}

/// Closes the field on success. A refused value stays in it, with the reason.
pub fn finish(state: &mut State, scenario: Result<Scenario>) -> bool {
    match (
        scenario.and_then(|scenario| commit(state, scenario)),
        &mut state.editing,
    ) {
        (Err(error), Some((_, editor))) => editor.refusal = Some(error.line()),
        _ => state.editing = None,
    }
    state.editing.is_none()
}

/// About a fiftieth of `size`, as a power of ten. Going down from 100 is a step from 99, so that
/// nudging there and back returns to the same value.
pub fn step_for(size: f64, steps: i32) -> f64 {
    let size = if steps < 0 { size * (1.0 - 1e-9) } else { size };
    if size > 0.0 {
        10_f64.powf(size.log10().floor() - 1.0)
    } else {
        1.0
    }
}

fn nudged(state: &State, slot: Slot, steps: i32) -> Result<Scenario> {
    let (key, start) = (slot.key, state.forecast.inputs.start_year);
    // The scenario is ahead of the forecast while a change is pending.
    let path = state
        .scenario()
        .path(slot)
        .cloned()
        .or(state.forecast.inputs.path(slot).ok());
    let (Some(numeric), Some(path)) = (key.numeric(), path) else {
        return Err(
            Error::new(format!("{} has no value to nudge", key.field().label))
                .help("type one first"),
        );
    };
    let population = state.forecast.trajectory(Case::Expected).first().population;
    let step = match key {
        _ if numeric.step > 0.0 => numeric.step,
        Key::NetMigration => 10_f64.powf(population.log10().round() - 4.0).max(1.0),
        Key::EventPeople => (step_for(population, 1) / 10.0).max(1.0),
        Key::Population
        | Key::StagePopulation
        | Key::CarryingCapacity
        | Key::Capacity
        | Key::UnitCost
        | Key::History => step_for(path.at(start), steps).max(1.0),
        _ => step_for(path.at(start), steps),
    };
    let shifted = path
        .map(|value| format::rounded(value + step * f64::from(steps), 15))
        .map(|value| {
            if value.abs() < 1e4 {
                (value * 1e10).round() / 1e10 + 0.0
            } else {
                value
            }
        });
    let kept = if let TimePath::Constant(value) = shifted {
        TimePath::Constant(value.clamp(numeric.min, numeric.max))
    } else {
        shifted
    };
    Ok(state.scenario().with(slot, key.check(kept)?))
}

fn nudge(state: &mut State, slot: Slot, steps: i32) {
    let (scenario, revision) = (nudged(state, slot, steps), state.revision);
    if attempt(state, scenario) && state.message.is_none() {
        let label = state.scenario().label_of(slot.key);
        if let Some(shift) = form::shift(state, slot) {
            state.say(format!("{label}: the whole path is {shift}. r resets it."));
        } else if state.revision == revision {
            state.say(format!("{label} runs from {}.", slot.key.range()));
        }
    }
}

/// Back to the derived, borrowed or default value; or, where there is none, to the one opened.
fn reset(state: &mut State, slot: Slot) {
    let mut scenario = state.scenario().clone();
    scenario.set(slot, None);
    let stand_in = Resolved::new(scenario.clone())
        .ok()
        .map(|(mut inputs, plan)| {
            // An outer case's values are filled in along with its plan.
            let _ = inputs.outer(state.case, &plan);
            inputs.origin(slot)
        });
    // An area falls back on its region, and a region on its areas.
    let is_shared = state.area.is_some() && state.whole_scenario().get(slot).is_some()
        || scenario.is_region() && scenario.overriders(slot) == scenario.subareas().len();
    let has_source = is_shared
        || stand_in.flatten().is_some_and(|origin| {
            origin != crate::scenario::Origin::Default || slot.section != Section::Top
        });
    if !has_source && !matches!(slot.section, Section::Item(..)) {
        scenario.set(slot, state.opened_inputs().scenario.get(slot).cloned());
    }
    let revision = state.revision;
    if attempt(state, Ok(scenario)) && state.message.is_none() {
        state.say(format!(
            "{} {}.",
            state.scenario().label_of(slot.key),
            if state.revision == revision {
                "has nothing to reset"
            } else {
                "is reset"
            }
        ));
    }
}

/// Adds the event or need and opens its fields at `key`.
pub fn add(state: &mut State, list: List, record: Record, key: Key) {
    let mut scenario = state.scenario().clone();
    let section = scenario.add(list, record);
    if let (true, Ok(section)) = (attempt(state, section.clone().map(|_| scenario)), section) {
        state.dialog = {
            let row = form::item(state, section)
                .iter()
                .position(|own| *own == FormRow::Field(key.of(section)));
            Some(Dialog::Item(section, row.unwrap_or(0)))
        };
    }
}

pub fn add_event(state: &mut State) {
    let year = state.year.min(state.forecast.years().1 - 1);
    add(
        state,
        List::Events,
        Record::from([
            (Key::EventYear, f64::from(year).into()),
            (Key::EventPeople, 0.0.into()),
        ]),
        Key::EventYear,
    );
}

pub fn remove(state: &mut State, list: List, index: usize) {
    let mut scenario = state.scenario().clone();
    if scenario.remove(list, index).is_some() && attempt(state, Ok(scenario)) {
        state.say(format!("The {} is removed. u brings it back.", list.name()));
    }
}
