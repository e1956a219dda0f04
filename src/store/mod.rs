//! Scenarios on disk: finding, opening, saving, and keeping unsaved work.

pub mod catalog;
pub mod drafts;
mod open;
mod save;

#[cfg(test)]
mod tests;

pub use open::{
    example, from_bytes, from_file, from_import, from_text, is_scenario, open, set, together,
};
pub use save::{Saved, save};
