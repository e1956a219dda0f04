//! The arithmetic of projection: no I/O, no terminal, no file formats. docs/method.md has the formulas.

mod ages;
mod annual;
mod cohort;
mod life_table;
mod luck;
mod need;
mod path;
mod plan;
pub mod simulate;
pub mod split;
mod trajectory;

#[cfg(test)]
pub mod tests;

pub use ages::{AGES, AgeRange, AgeSex, ByAge, FEMALE, MALE, Pattern, Structure};
pub use life_table::LifeTable;
pub use need::{Need, Outlook, Ratio};
pub use path::TimePath;
pub use plan::{Annual, Cohort, Event, MAX_POPULATION, Overflow, Plan, Vitals};
pub use trajectory::{Flows, Row, Trajectory};
