//! The one table of keys. Dispatch, the footer, the help overlay and docs/keys.md all come from it.

use crossterm::event::{KeyCode, KeyEvent, KeyEventKind, KeyModifiers};
use tui_input::InputRequest;

use super::dialog::{Dialog, Search};
use super::form::{self, FormRow};
use super::{Action, Command, Pane, State, View};
use crate::scenario::{Kind, Model};

/// Where a binding holds. Several may at once.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Context {
    Always,
    /// No dialog is open and nothing is being typed.
    Main,
    /// Up and down move through something, and letters are not text.
    List,
    Field,
    Number,
    Override,
    /// An event or need is selected.
    Item,
    AddRow,
    Timeline,
    Trajectory,
    Ages,
    NoAges,
    Needs,
    Typing,
    Picker,
    Form,
    Choice,
    Answer,
    Confirm,
    Page,
}

pub struct Binding {
    /// Key names, each with its command.
    pub keys: &'static [(&'static str, Command)],
    pub contexts: &'static [Context],
    /// The keys as the help shows them.
    pub shown: &'static str,
    /// For the help overlay and the manual; empty to leave it out.
    pub help: &'static str,
    /// The key and a word for the footer; empty to leave it out.
    pub hint: (&'static str, &'static str),
}

const fn bind(
    contexts: &'static [Context],
    keys: &'static [(&'static str, Command)],
    shown: &'static str,
    help: &'static str,
    hint: (&'static str, &'static str),
) -> Binding {
    Binding { keys, contexts, shown, help, hint }
}

const UNLISTED: (&str, &str) = ("", "");
const FAR: i32 = 100_000;

use Command::*;
use Context as In;
const ARROWS: &[(&str, Command)] = &[("left", Adjust(-1)), ("right", Adjust(1)), ("h", Adjust(-1)), ("l", Adjust(1))];
const ENTER: &[(&str, Command)] = &[("enter", Enter)];
const ESCAPE: &[(&str, Command)] = &[("esc", Cancel)];

/// In the footer's order. Nothing is bound to `[`, `O` or `A` to `D`: on a slow link an arrow key
/// can arrive as Esc and those characters.
#[rustfmt::skip]
pub const BINDINGS: &[Binding] = &[
    bind(&[In::NoAges], &[("m", SwitchModel)], "m", "", ("m", "project by age")),
    bind(&[In::Ages], &[("space", Play)], "space", "", ("space", "play")),
    bind(&[In::Ages], &[], "< >", "", ("< >", "year")),
    bind(&[In::Needs], &[], "a", "", ("a", "add need")),
    bind(&[In::List], &[("up", Move(-1)), ("down", Move(1)), ("k", Move(-1)), ("j", Move(1))], "↑↓ k j", "move in the pane", UNLISTED),
    bind(&[In::List], &[("pgup", Move(-10)), ("pgdn", Move(10))], "pgup pgdn", "move ten rows", UNLISTED),
    bind(&[In::List], &[("home", Move(-FAR)), ("end", Move(FAR))], "home end", "first or last row", UNLISTED),
    bind(&[In::Field, In::Item], ENTER, "enter 0-9", "edit; typing replaces", ("enter", "edit")),
    bind(&[In::AddRow], ENTER, "enter", "", ("enter", "add")),
    bind(&[In::Number], ARROWS, "←→ h l", "nudge a field or the year", ("←→", "nudge")),
    bind(&[In::Timeline], ARROWS, "←→", "", ("←→", "year")),
    bind(&[In::Choice], ARROWS, "←→", "", ("←→", "choose")),
    bind(&[In::Number, In::Timeline], &[("shift-left", Adjust(-10)), ("shift-right", Adjust(10)), ("H", Adjust(-10)), ("L", Adjust(10))], "H L", "ten steps; also shift-←→", UNLISTED),
    bind(&[In::Main], &[("<", MoveYear(-1)), (">", MoveYear(1))], "< >", "move the year, anywhere", UNLISTED),
    bind(&[In::Override], &[], "r", "", ("r", "reset")),
    bind(&[In::Field], &[("r", Reset)], "r", "reset the field", UNLISTED),
    bind(&[In::Item], &[("x", Remove), ("delete", Remove)], "x delete", "remove an event or need", ("x", "remove")),
    bind(&[In::Main], &[("a", Add)], "a", "add an event, or a need", UNLISTED),
    bind(&[In::Trajectory], &[], "t", "", ("t", "1/5/10 years")),
    bind(&[In::Main], &[("t", Checkpoints)], "t", "every 1, 5 or 10 years", UNLISTED),
    bind(&[In::Main], &[("tab", NextPane(1)), ("shift-tab", NextPane(-1))], "tab", "next pane (shift: back)", ("tab", "pane")),
    bind(&[In::Main], &[("v", NextView(1)), ("V", NextView(-1))], "v V", "next or previous view", ("v", "view")),
    bind(&[In::Timeline], &[], "z", "", ("z", "zoom")),
    bind(&[In::Main], &[("s", NextCase(1)), ("S", NextCase(-1))], "s S", "next or previous scenario", ("s", "scenario")),
    bind(&[In::Main], &[("z", Zoom), ("esc", Cancel)], "z", "zoom the pane; esc leaves", UNLISTED),
    bind(&[], &[], "space", "play the pyramid, in Ages", UNLISTED),
    bind(&[In::Main], &[("o", Open)], "o", "open a file or country", ("o", "open")),
    bind(&[In::Main], &[("w", Save), ("ctrl-s", Save), ("W", SaveAs)], "w W", "save; save as", ("w", "save")),
    bind(&[In::Main], &[("p", Pin), ("P", Unpin)], "p P", "pin this result; unpin", ("p", "pin")),
    bind(&[In::Main], &[("b", Bands)], "b", "uncertainty bands and odds", ("b", "bands")),
    bind(&[In::Main], &[("g", Goal)], "g", "solve for a goal", ("g", "goal")),
    bind(&[In::Main], &[("e", Export)], "e", "export a report or table", ("e", "export")),
    bind(&[In::Main], &[("i", Import)], "i", "import a data file", ("i", "import")),
    bind(&[In::Main], &[("m", SwitchModel)], "m", "annual or cohort model", UNLISTED),
    bind(&[In::Main], &[("u", Undo), ("ctrl-r", Redo)], "u ctrl-r", "undo; redo", ("u", "undo")),
    bind(&[In::Main], &[("y", Copy)], "y", "copy the table", UNLISTED),
    bind(&[In::Main], &[("n", Notes)], "n", "reading, notes and sources", UNLISTED),
    bind(&[In::Main], &[("?", Help), ("f1", Help)], "?", "this help", ("?", "help")),
    bind(&[In::Main], &[("q", Quit)], "q", "quit", ("q", "quit")),
    bind(&[In::Always], &[("ctrl-c", Interrupt)], "ctrl-c", "quit, keeping unsaved work", UNLISTED),
    bind(&[In::Always], &[("ctrl-z", Suspend)], "ctrl-z", "suspend", UNLISTED),
    bind(&[In::Always], &[("ctrl-l", Repaint)], "ctrl-l", "repaint", UNLISTED),

    bind(&[In::Picker], &[("pgup", Move(-10)), ("pgdn", Move(10))], "↑↓", "", ("↑↓", "choose")),
    bind(&[In::Typing], &[("up", Move(-1)), ("down", Move(1)), ("tab", Move(1)), ("shift-tab", Move(-1))], "↑↓", "", UNLISTED),
    bind(&[In::Typing], ENTER, "enter", "", ("enter", "accept")),
    bind(&[In::Answer], ENTER, "enter", "", ("enter", "apply")),
    bind(&[In::Form], &[("tab", Move(1)), ("shift-tab", Move(-1)), ("enter", Enter)], "↑↓", "", ("↑↓", "move")),
    bind(&[In::Confirm], &[("y", Yes), ("Y", Yes), ("enter", Enter), ("n", No), ("N", No), ("esc", Cancel)], "y n", "", ("y n", "answer")),
    bind(&[In::Page], &[("q", Cancel), ("?", Cancel), ("n", Cancel), ("enter", Cancel)], "↑↓", "", ("↑↓", "scroll")),
    bind(&[In::Typing], ESCAPE, "esc", "", ("esc", "cancel")),
    bind(&[In::Form, In::Page], ESCAPE, "esc", "", ("esc", "close")),
];

fn row_contexts(state: &State) -> Vec<Context> {
    match form::focused(state) {
        Some(FormRow::Field(slot)) => {
            let adjusts = match slot.key.field().kind {
                Kind::Number(_) => Some(In::Number),
                Kind::Flag(_) | Kind::Model => Some(In::Choice),
                _ => None,
            };
            [Some(In::Field), adjusts, form::is_override(state, slot).then_some(In::Override)]
                .into_iter()
                .flatten()
                .collect()
        }
        Some(FormRow::Event(_)) => vec![In::Item],
        Some(FormRow::AddEvent) => vec![In::AddRow],
        _ => Vec::new(),
    }
}

fn main_contexts(state: &State) -> Vec<Context> {
    let mut contexts = row_contexts(state);
    contexts.extend([In::Main, In::List]);
    contexts.extend(match (state.view, state.forecast.inputs.model) {
        (View::Ages, Model::Cohort) => Some(In::Ages),
        (View::Ages, Model::Annual) => Some(In::NoAges),
        (View::Needs, _) => Some(In::Needs),
        _ => None,
    });
    contexts.extend_from_slice(match (state.focus, state.view) {
        (Pane::Inputs, _) | (_, View::Compare) => &[],
        (Pane::Table, View::Needs) if state.forecast.needs().is_empty() => &[In::AddRow],
        (Pane::Table, View::Needs) => &[In::Item, In::Timeline],
        (_, View::Trajectory | View::Components) => &[In::Timeline, In::Trajectory],
        _ => &[In::Timeline],
    });
    contexts
}

fn contexts(state: &State) -> Vec<Context> {
    let mut contexts = match &state.dialog {
        _ if state.editing.is_some() => vec![In::Typing],
        None => main_contexts(state),
        Some(Dialog::Picker(_)) => vec![In::Picker, In::Typing],
        Some(Dialog::Prompt(..)) => vec![In::Typing],
        Some(Dialog::Confirm(_)) => vec![In::Confirm],
        Some(Dialog::Page(..)) => vec![In::Page, In::List],
        Some(Dialog::Working(_)) => vec![In::Page],
        Some(Dialog::Item(..)) => [row_contexts(state), vec![In::Form, In::List]].concat(),
        Some(Dialog::Goal(search)) => {
            let of_row: &[Context] = match search.row {
                Search::KEY_ROW => &[In::Choice],
                Search::POPULATION_ROW | Search::YEAR_ROW => &[In::Field, In::Number],
                _ => &[In::Answer],
            };
            [of_row, &[In::Form, In::List]].concat()
        }
    };
    contexts.push(In::Always);
    contexts
}

/// The bindings that hold now.
pub fn active(state: &State) -> impl Iterator<Item = &'static Binding> {
    let contexts = contexts(state);
    BINDINGS.iter().filter(move |binding| binding.contexts.iter().any(|context| contexts.contains(context)))
}

fn name(key: KeyEvent) -> Option<String> {
    let held = |modifier: KeyModifiers| key.modifiers.contains(modifier);
    // Windows reports AltGr, which types characters such as @, as Ctrl and Alt together.
    let modifier = match (held(KeyModifiers::CONTROL), held(KeyModifiers::ALT)) {
        (true, false) => "ctrl-",
        (false, true) => "alt-",
        _ => "",
    };
    let base = match key.code {
        KeyCode::Char('h') if modifier == "ctrl-" => return Some("backspace".to_owned()),
        KeyCode::Char('j' | 'm') if modifier == "ctrl-" => return Some("enter".to_owned()),
        KeyCode::Char(' ') => "space",
        KeyCode::Char(c) => return Some(format!("{modifier}{c}")),
        KeyCode::Left if held(KeyModifiers::SHIFT) => "shift-left",
        KeyCode::Right if held(KeyModifiers::SHIFT) => "shift-right",
        KeyCode::Left => "left",
        KeyCode::Right => "right",
        KeyCode::Up => "up",
        KeyCode::Down => "down",
        KeyCode::PageUp => "pgup",
        KeyCode::PageDown => "pgdn",
        KeyCode::Home => "home",
        KeyCode::End => "end",
        KeyCode::Tab => "tab",
        KeyCode::BackTab => "shift-tab",
        KeyCode::Enter => "enter",
        KeyCode::Esc => "esc",
        KeyCode::Backspace => "backspace",
        KeyCode::Delete => "delete",
        KeyCode::F(1) => "f1",
        _ => return None,
    };
    Some(format!("{modifier}{base}"))
}

fn line_editing(name: &str) -> Option<InputRequest> {
    use InputRequest::*;
    Some(match name {
        "backspace" => DeletePrevChar,
        "delete" | "ctrl-d" => DeleteNextChar,
        "left" | "ctrl-b" => GoToPrevChar,
        "right" | "ctrl-f" => GoToNextChar,
        "ctrl-left" => GoToPrevWord,
        "ctrl-right" => GoToNextWord,
        "home" | "ctrl-a" => GoToStart,
        "end" | "ctrl-e" => GoToEnd,
        "ctrl-w" | "alt-backspace" => DeletePrevWord,
        "ctrl-u" => DeleteLine,
        "ctrl-k" => DeleteTillEnd,
        "space" => InsertChar(' '),
        _ => InsertChar(name.parse().ok()?),
    })
}

/// A key as the keys that were really pressed: on a slow link, Esc and the key after it arrive
/// together and read as one with Alt.
pub fn presses(key: KeyEvent) -> Vec<KeyEvent> {
    match key.modifiers {
        _ if key.kind == KeyEventKind::Release => Vec::new(),
        held if held - KeyModifiers::SHIFT == KeyModifiers::ALT
            && key.code != KeyCode::Backspace
            && !matches!(key.code, KeyCode::Left | KeyCode::Right | KeyCode::Up | KeyCode::Down) =>
        {
            vec![KeyCode::Esc.into(), KeyEvent::new(key.code, held - KeyModifiers::ALT)]
        }
        _ => vec![key],
    }
}

pub fn action(state: &State, key: KeyEvent) -> Option<Action> {
    let name = name(key)?;
    let bound = active(state).flat_map(|binding| binding.keys).find(|(key, _)| *key == name);
    if let Some((_, command)) = bound {
        return Some(Action::Command(*command));
    }
    let (contexts, request) = (contexts(state), line_editing(&name)?);
    let starts_number = matches!(request, InputRequest::InsertChar(c) if c.is_ascii_digit() || "-+.−".contains(c));
    (contexts.contains(&In::Typing) || (contexts.contains(&In::Field) && starts_number))
        .then_some(Action::Edit(request))
}
