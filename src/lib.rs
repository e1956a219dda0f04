//! Population projections: read a scenario, project it, read the result.
//!
//! This is the library behind the `popcast` dashboard and command line. What it exports is small
//! on purpose, and stays as it is in every later version.
//!
//! ```
//! use popcast::{Case, Scenario};
//!
//! let scenario = Scenario::from_toml(
//!     "start_year = 2025
//!      years = 30
//!      population = 50_000
//!      birth_rate = 12.5
//!      death_rate = 8.0
//!      net_migration = 250",
//! )?;
//! let projection = scenario.project()?;
//! let last = projection.rows(Case::Expected).last().unwrap();
//! assert_eq!((last.year, last.population.round()), (2055, 65_220.0));
//! # Ok::<(), popcast::Error>(())
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]
#![deny(clippy::unwrap_used, clippy::expect_used, clippy::panic, clippy::todo)]

mod analysis;
mod app;
mod base;
mod cli;
mod engine;

mod import;
mod places;
mod report;
mod scenario;
mod store;
mod terminal;
mod ui;

#[cfg(test)]
mod tests;

use std::path::Path;

pub use base::Error;
pub use engine::{Flows, Row};
pub use scenario::Case;

/// The program, for the binary alone. It is not part of the library's interface.
#[doc(hidden)]
pub use cli::main;

/// A population and the assumptions about its future.
#[derive(Clone, Debug)]
pub struct Scenario(scenario::Scenario);

impl Scenario {
    /// Reads the text of a scenario file. Files that it names are relative to the current folder.
    ///
    /// # Errors
    ///
    /// If the text is not TOML, has an unknown key or a value out of range, is in a newer format,
    /// or names a table that cannot be read.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        Ok(Self(
            store::from_text(text, "Untitled", Path::new(""))?.scenario,
        ))
    }

    /// Reads a scenario file. Files that it names are relative to it.
    ///
    /// # Errors
    ///
    /// As [`Scenario::from_toml`], or if the file cannot be read or is larger than 32 MiB.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self(store::from_file(path.as_ref())?.scenario))
    }

    /// Projects all three cases.
    ///
    /// # Errors
    ///
    /// If an input that the model needs is missing, or a population would pass 1e15.
    pub fn project(&self) -> Result<Projection, Error> {
        analysis::Forecast::new(self.0.clone()).map(Projection)
    }
}

/// The result of [`Scenario::project`].
#[derive(Debug)]
pub struct Projection(analysis::Forecast);

impl Projection {
    /// One row a year, from the start year to the end year.
    pub fn rows(&self, case: Case) -> &[Row] {
        &self.0.trajectory(case).rows
    }
}
