//! The goal dialog.

use super::commit::attempt;
use super::{cycled, fields, moved};
use crate::analysis::goal::{self, Goal};
use crate::app::dialog::{Dialog, Search};
use crate::app::{Command, Editor, State, Tone};
use crate::base::{Error, format};
use crate::scenario::{Case, Key, Slot, Value};

pub fn open(state: &mut State) {
    let population = state.trajectory().first().population;
    let goal = Goal {
        key: Key::NetMigration,
        population,
        year: state.later_year(),
    };
    let mut search = Search {
        goal,
        row: Search::POPULATION_ROW,
        answers: Vec::new(),
    };
    search.solve(&state.forecast);
    state.dialog = Some(Dialog::Goal(Box::new(search)));
}

/// The field whose rules the selected row is typed by.
pub fn slot(state: &State) -> Option<Slot> {
    match &state.dialog {
        Some(Dialog::Goal(search)) if search.row == Search::POPULATION_ROW => {
            Some(Key::Population.top())
        }
        Some(Dialog::Goal(search)) if search.row == Search::YEAR_ROW => Some(Key::EventYear.top()),
        _ => None,
    }
}

pub fn run(state: &mut State, command: Command) {
    let slot = slot(state);
    let Some(Dialog::Goal(search)) = &mut state.dialog else {
        return;
    };
    let before = search.goal;
    let mut by = if let Command::Move(by) = command {
        by
    } else {
        0
    };
    match (command, search.row, &mut state.editing) {
        (_, row, Some((slot, editor))) => {
            let number = |value: Option<Value>| {
                value
                    .and_then(|value| value.number())
                    .ok_or_else(|| Error::new("this takes a number"))
            };
            match slot.key.parse(editor.text(), 0).and_then(number) {
                Ok(year) if row == Search::YEAR_ROW => search.goal.year = year as i32,
                Ok(population) => search.goal.population = population,
                Err(error) => return editor.refusal = Some(error.line()),
            }
            state.editing = None;
            by += i32::from(command == Command::Enter);
        }
        (Command::Adjust(steps), Search::KEY_ROW, _) => {
            search.goal.key = cycled(&goal::keys(state.forecast.inputs.model), before.key, steps)
        }
        (Command::Adjust(steps), Search::POPULATION_ROW, _) => {
            let step = fields::step_for(before.population, steps).max(1.0);
            search.goal.population = (before.population + step * f64::from(steps))
                .clamp(0.0, crate::engine::MAX_POPULATION);
        }
        (Command::Adjust(steps), Search::YEAR_ROW, _) => {
            search.goal.year = (before.year + steps).max(state.forecast.years().0 + 1)
        }
        (Command::Enter, Search::KEY_ROW, _) => by = 1,
        (Command::Enter, Search::POPULATION_ROW | Search::YEAR_ROW, _) => {
            let value = if search.row == Search::YEAR_ROW {
                f64::from(before.year)
            } else {
                before.population
            };
            state.editing =
                slot.map(|slot| (slot, Editor::selecting(slot.key.typed(&value.into()))));
        }
        (Command::Enter, row, _) => return apply(state, row - Search::FIELDS),
        _ => {}
    }
    if search.goal != before {
        search.solve(&state.forecast);
    }
    let answers = search
        .answers
        .iter()
        .rposition(Result::is_ok)
        .map_or(0, |last| last + 1);
    search.row = moved(search.row, by, Search::FIELDS + answers);
}

fn apply(state: &mut State, index: usize) {
    let Some(Dialog::Goal(search)) = &state.dialog else {
        return;
    };
    let (goal, Some(Ok(answer))) = (search.goal, search.answers.get(index).cloned()) else {
        return;
    };
    let (start, end) = state.forecast.years();
    let mut scenario = state
        .scenario()
        .with(goal.key.top(), Value::Number(answer.path.clone()));
    if goal.year > end {
        scenario.set(Key::Years.top(), Some(f64::from(goal.year - start).into()));
    }
    if attempt(state, Ok(scenario)) {
        (state.dialog, state.case, state.year) = (None, Case::Expected, goal.year);
        let doubt = state.forecast.doubt(goal.key.top()).map(str::to_owned);
        let applied = format!(
            "{} gives {} in {}. u undoes it.",
            goal.describe(&answer),
            format::whole(answer.reached),
            goal.year
        );
        state.tell(
            if doubt.is_some() {
                Tone::Warning
            } else {
                Tone::Plain
            },
            format!("{applied} {}", doubt.unwrap_or_default()),
        );
    }
}
