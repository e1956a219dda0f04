//! What a single cell means: a figure, a date, an age, a sex, a measure.

mod age;
mod date;
mod figure;
mod heading;
mod words;

pub use crate::analysis::figures::Measure;
pub use age::{Age, age};
pub use date::{When, date, is_bare_year, season, stated_year};
pub use figure::{Cell, Marks, figure, kind};
pub use heading::Heading;
pub use words::{Dimension, Sex, dimension, is_code, is_other_date, is_total, scale, sex, subject};
