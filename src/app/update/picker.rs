//! Keys in a list that filters as one types, and what choosing from it does.

use super::commit::attempt;
use super::lists::show;
use super::{Effects, fields, models, moved};
use crate::analysis::Forecast;
use crate::app::dialog::{Dialog, Purpose, Work};
use crate::app::{Command, Effect, ImportJob, State, Tone};
use crate::base::Result;
use crate::base::text::{capitalised, printable};
use crate::import::{self, Options, Stop};
use crate::scenario::{Document, Key, List, Value};
use crate::store::catalog::{Entry, Group};

pub fn ask(state: &mut State, job: ImportJob, stop: Stop) {
    match stop {
        Stop::Ask(question) => {
            let entry = |choice: import::Choice| Entry {
                label: printable(&choice.value),
                group: Group::Other(printable(&choice.note)),
                keywords: choice.note,
                target: choice.value.into(),
            };
            let entries = question.choices.into_iter().map(entry).collect();
            show(
                state,
                Purpose::Answer(job, question.setting),
                "Import",
                &capitalised(&question.text),
                entries,
            );
        }
        Stop::Fail(error) => {
            state.dialog = None;
            state.tell(Tone::Error, error.line());
        }
    }
}

/// Asks for a preview whenever the selection has come to rest on something new.
pub fn keep_preview_current(state: &mut State, effects: &mut Effects) {
    let Some(Dialog::Picker(picker)) = &mut state.dialog else {
        return;
    };
    let previews = matches!(picker.purpose, Purpose::Open | Purpose::Place { .. });
    let target = picker
        .target()
        .filter(|target| previews && !import::is_data_file(target));
    if target != picker.previewing {
        (picker.preview, picker.previewing) = (None, target.clone());
        effects.extend(target.map(Effect::Preview));
    }
}

pub fn listed(state: &mut State, entries: Vec<Entry>) {
    if let Some(Dialog::Picker(picker)) = &mut state.dialog {
        picker.fill(entries);
    }
}

pub fn previewed(state: &mut State, document: Result<Document>) {
    if let Some(Dialog::Picker(picker)) = &mut state.dialog {
        picker.preview = Some(document.and_then(|document| Forecast::new(document.scenario)));
    }
}

fn start_import(state: &mut State, job: ImportJob, effects: &mut Effects) {
    state.job += 1;
    state.dialog = Some(Dialog::Working(Work::Reading, job.file.clone()));
    effects.push(Effect::Import(state.job, job));
}

pub fn run(state: &mut State, command: Command, effects: &mut Effects) {
    let Some(Dialog::Picker(picker)) = &mut state.dialog else {
        return;
    };
    if let Command::Move(by) = command {
        let count = picker.matches().len();
        picker.selected = moved(picker.selected, by, count);
    }
    let Some(target) = picker.target().filter(|_| command == Command::Enter) else {
        return;
    };
    let (index, label) = picker
        .current()
        .map(|(index, entry)| (index, entry.label.clone()))
        .unwrap_or_default();
    match &picker.purpose {
        Purpose::Open if !import::is_data_file(&target) => effects.push(Effect::Open(target)),
        Purpose::Open | Purpose::Import => start_import(
            state,
            ImportJob {
                file: target,
                options: Options::default(),
            },
            effects,
        ),
        Purpose::Answer(job, setting) => {
            let mut job = job.clone();
            match job.options.set(*setting, &target.to_string_lossy()) {
                Ok(()) => start_import(state, job, effects),
                Err(error) => state.tell(Tone::Error, error.line()),
            }
        }
        &Purpose::Place { switch_model } => {
            let place = Value::from(label.as_str());
            state.dialog = None;
            if switch_model {
                models::commit_switch(
                    state,
                    models::in_next_model(state).with(Key::Place.top(), place),
                );
            } else {
                attempt(state, Ok(state.scenario().with(Key::Place.top(), place)));
            }
        }
        Purpose::Starter(records) => {
            let record = records.get(index).cloned().unwrap_or_default();
            let first = if record.contains_key(&Key::NeedSource) {
                Key::Capacity
            } else {
                Key::NeedName
            };
            state.dialog = None;
            fields::add(state, List::Needs, record, first);
            state.need_row = state.forecast.needs().len().saturating_sub(1);
        }
    }
}
