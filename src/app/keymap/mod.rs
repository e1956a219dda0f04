//! The one table of keys. Dispatch, the footer, the help overlay and docs/keys.md all come from it.

mod context;
mod keys;

use crossterm::event::KeyEvent;
use tui_input::InputRequest;

pub use keys::Keyboard;

use super::{Action, Command, State};
use context::{Context, contexts};
use keys::{line_editing, name};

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
    Binding {
        keys,
        contexts,
        shown,
        help,
        hint,
    }
}

const UNLISTED: (&str, &str) = ("", "");
const FAR: i32 = 100_000;

use Command::*;
use Context as In;
const ARROWS: &[(&str, Command)] = &[
    ("left", Adjust(-1)),
    ("right", Adjust(1)),
    ("h", Adjust(-1)),
    ("l", Adjust(1)),
];
const ENTER: &[(&str, Command)] = &[("enter", Enter)];
const ESCAPE: &[(&str, Command)] = &[("esc", Cancel)];

/// In the footer's order.
#[rustfmt::skip]
pub const BINDINGS: &[Binding] = &[
    bind(&[In::NoAges], &[("m", SwitchModel)], "m", "", ("m", "project by age")),
    bind(&[In::Ages], &[("space", Play)], "space", "", ("space", "play")),
    bind(&[In::Ages], &[], "tab", "", ("tab", "table")),
    bind(&[In::Needs], &[], "a", "", ("a", "add need")),
    bind(&[In::List], &[("up", Move(-1)), ("down", Move(1)), ("k", Move(-1)), ("j", Move(1))], "↑↓ k j", "move in the pane", UNLISTED),
    bind(&[In::List], &[("pgup", Move(-10)), ("pgdn", Move(10))], "pgup pgdn", "move ten rows", UNLISTED),
    bind(&[In::List], &[("home", Move(-FAR)), ("end", Move(FAR))], "home end", "first or last row", UNLISTED),
    bind(&[In::Field, In::Item], ENTER, "enter 0-9", "edit; typing replaces", ("enter", "edit")),
    bind(&[In::AddRow], ENTER, "enter", "", ("enter", "add")),
    bind(&[In::Number], ARROWS, "←→ h l", "nudge a field or the year", ("←→", "nudge")),
    bind(&[In::Timeline], ARROWS, "←→", "", ("←→", "year")),
    bind(&[In::Ages], &[], "< >", "", ("< >", "year")),
    bind(&[In::Choice], ARROWS, "←→", "", ("←→", "choose")),
    bind(&[In::Number, In::Timeline], &[("shift-left", Adjust(-10)), ("shift-right", Adjust(10)), ("H", Adjust(-10)), ("L", Adjust(10))], "H L", "ten steps; also shift-←→", UNLISTED),
    bind(&[In::Main], &[("<", MoveYear(-1)), (">", MoveYear(1))], "< >", "move the year, anywhere", UNLISTED),
    bind(&[In::Override], &[], "r", "", ("r", "reset")),
    bind(&[In::Field], &[("r", Reset)], "r", "reset the field", UNLISTED),
    bind(&[In::Item], &[("x", Remove), ("delete", Remove)], "x delete", "remove an event or need", ("x", "remove")),
    bind(&[In::Main], &[("a", Add)], "a", "add an event, or a need", UNLISTED),
    bind(&[In::Trajectory], &[], "t", "", ("t", "1/5/10 years")),
    bind(&[In::Main], &[("t", Checkpoints)], "t", "every 1, 5 or 10 years", UNLISTED),
    bind(&[In::Unsaved], &[], "w", "", ("w", "save")),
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
    bind(&[In::Main], &[("i", Import), ("U", Update)], "i U", "import data; newer data", ("i", "import")),
    bind(&[In::Main], &[("m", SwitchModel)], "m", "annual or cohort model", UNLISTED),
    bind(&[In::Main], &[("u", Undo), ("ctrl-r", Redo)], "u ctrl-r", "undo; redo", ("u", "undo")),
    bind(&[In::Main], &[("y", Copy)], "y", "copy the table", UNLISTED),
    bind(&[In::Main], &[("n", Notes)], "n", "reading, notes and sources", UNLISTED),
    bind(&[In::Main], &[("?", Help), ("f1", Help)], "?", "this help", ("?", "help")),
    bind(&[In::Main], &[("q", Quit)], "q", "quit", ("q", "quit")),
    bind(&[In::Always], &[("ctrl-c", Interrupt)], "ctrl-c", "quit, keeping unsaved work", UNLISTED),
    bind(&[In::Always], &[("ctrl-z", Suspend)], "ctrl-z", "suspend", UNLISTED),
    bind(&[In::Always], &[("ctrl-l", Repaint)], "ctrl-l", "repaint", UNLISTED),

    bind(&[In::PreviewAreas], ENTER, "enter", "", ("enter", "import")),
    bind(&[In::PreviewAreas], &[("tab", NextPane(1)), ("shift-tab", NextPane(-1))], "tab", "", ("tab", "correct, or add a file")),
    bind(&[In::PreviewCells], ENTER, "enter", "", ("enter", "correct")),
    bind(&[In::PreviewCells], ARROWS, "←→", "", UNLISTED),
    bind(&[In::PreviewCells], &[("s", NextView(1))], "s", "", ("s", "sheet")),
    bind(&[In::PreviewCells], &[("a", Add)], "a", "", ("a", "add a file")),
    bind(&[In::PreviewCells], &[("u", Undo)], "u", "", ("u", "undo")),
    bind(&[In::PreviewCells], &[("tab", NextPane(1)), ("shift-tab", NextPane(-1))], "tab", "", ("tab", "areas")),
    bind(&[In::Picker], &[("pgup", Move(-10)), ("pgdn", Move(10))], "↑↓", "", ("↑↓", "choose")),
    bind(&[In::Typing], &[("up", Move(-1)), ("down", Move(1)), ("tab", Move(1)), ("shift-tab", Move(-1))], "↑↓", "", UNLISTED),
    bind(&[In::Typing], ENTER, "enter", "", ("enter", "accept")),
    bind(&[In::Answer], ENTER, "enter", "", ("enter", "apply")),
    bind(&[In::Form], &[("tab", Move(1)), ("shift-tab", Move(-1)), ("enter", Enter)], "↑↓", "", ("↑↓", "move")),
    bind(&[In::Confirm], &[("y", Yes), ("Y", Yes), ("enter", Enter), ("n", No), ("N", No), ("esc", Cancel)], "y n", "", ("y n", "answer")),
    bind(&[In::Page], &[("q", Cancel), ("?", Cancel), ("n", Cancel), ("enter", Cancel)], "↑↓", "", ("↑↓", "scroll")),
    bind(&[In::Typing, In::PreviewCells], ESCAPE, "esc", "", ("esc", "cancel")),
    bind(&[In::Form, In::Page], ESCAPE, "esc", "", ("esc", "close")),
];

/// The bindings that hold now.
pub fn active(state: &State) -> impl Iterator<Item = &'static Binding> {
    let contexts = contexts(state);
    BINDINGS.iter().filter(move |binding| {
        binding
            .contexts
            .iter()
            .any(|context| contexts.contains(context))
    })
}

pub fn action(state: &State, key: KeyEvent) -> Option<Action> {
    let (name, contexts) = (name(key)?, contexts(state));
    // On a field of text, a name that is simply typed must not fire its letters as commands.
    let starts_text =
        |c: &char| c.is_alphabetic() && (!c.is_ascii_lowercase() || contexts.contains(&In::Form));
    if let Some(letter) = name
        .parse()
        .ok()
        .filter(starts_text)
        .filter(|_| contexts.contains(&In::Text))
    {
        return Some(Action::Edit(InputRequest::InsertChar(letter)));
    }
    let bound = active(state)
        .flat_map(|binding| binding.keys)
        .find(|(key, _)| *key == name);
    if let Some((_, command)) = bound {
        return Some(Action::Command(*command));
    }
    let request = line_editing(&name)?;
    let starts_number =
        matches!(request, InputRequest::InsertChar(c) if c.is_ascii_digit() || "-+.−".contains(c));
    (contexts.contains(&In::Typing) || (contexts.contains(&In::Field) && starts_number))
        .then_some(Action::Edit(request))
}
