//! The starter list of needs, from config/needs.toml.

use super::{List, Record, Scenario, read};
use crate::base::{Error, Result};

pub fn needs() -> Result<Vec<Record>> {
    let mut holder = Scenario::empty("", 0);
    read::read(
        include_str!("../../config/needs.toml"),
        &mut holder,
        &mut |_, file, _| Err(Error::new(file)),
    )?;
    Ok(holder.list(List::Needs).to_vec())
}
