//! The starter lists of needs, from config.

use super::{Detail, List, Record, Scenario, read};
use crate::base::{Error, Result};

fn listed_in(text: &str) -> Result<Vec<Record>> {
    let mut holder = Scenario::empty("", 0);
    read::read(text, &mut holder, &mut |_, file, _| Err(Error::new(file)))?;
    Ok(holder.list(List::Needs).to_vec())
}

pub fn needs(detail: Detail) -> Result<Vec<Record>> {
    listed_in(match detail {
        Detail::Totals | Detail::Ages => include_str!("../../config/needs.toml"),
        Detail::Stages => include_str!("../../config/stage-needs.toml"),
    })
}
