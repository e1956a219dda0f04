//! The dashboard's behaviour: keys become actions, and `update` applies them to the state. No I/O.

mod action;
pub mod dialog;
mod editor;
pub mod form;
pub mod keymap;
pub mod pages;
mod state;
mod update;

#[cfg(test)]
mod tests;

pub use crate::scenario::View;
pub use action::{Action, Command, Effect, ImportJob, Next};
pub use editor::Editor;
pub use state::{Bands, Pane, State, Tone};
pub use update::update;
