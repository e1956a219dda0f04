//! What every layer shares: errors, text and numbers, and safe access to files.

pub mod decode;
mod error;
pub mod files;
pub mod format;
mod memo;
pub mod number;
mod progress;
pub mod replace;
pub mod text;

pub use error::{Error, Result};
pub use memo::Memo;
pub use progress::Progress;

/// The calendar year now, in UTC.
pub fn this_year() -> i32 {
    let seconds = std::time::UNIX_EPOCH
        .elapsed()
        .map_or(0, |time| time.as_secs());
    let mut days = (seconds / 86_400) as i64;
    let length = |year: i32| 365 + i64::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0));
    let mut year = 1970;
    while days >= length(year) {
        days -= length(year);
        year += 1;
    }
    year
}

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, std::num::NonZero::get)
}
