//! Scenarios on disk: finding, opening, saving, and keeping unsaved work.

pub mod catalog;
pub mod drafts;
mod open;
mod save;

pub use open::{example, from_file, from_import, from_text, open, set};
pub use save::{Saved, save};
