//! What a column of a table can be.

use crate::import::labels::{Dimension, Heading};

#[derive(Clone, Debug, PartialEq)]
pub enum Role {
    Labels(Dimension),
    /// Numbered periods in place of years.
    YearCodes,
    Figures(Heading),
    /// Figures for the area that the heading names.
    AreaFigures(String, Heading),
    /// Text of no known kind.
    Text,
    /// Numbers of no use here.
    Skipped,
}

#[derive(Clone, Debug)]
pub struct Column {
    pub title: String,
    pub role: Role,
}

impl Column {
    pub fn heading(&self) -> Option<&Heading> {
        match &self.role {
            Role::Figures(heading) | Role::AreaFigures(_, heading) => Some(heading),
            _ => None,
        }
    }

    pub fn names_areas(&self) -> bool {
        matches!(
            self.role,
            Role::Labels(Dimension::Area) | Role::AreaFigures(..)
        )
    }
}
