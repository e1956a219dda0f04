//! The views in their order, each with its name and its panes.

use super::{Pane, State, View};

impl View {
    pub(super) const ALL: [Self; 6] = [
        Self::Areas,
        Self::Trajectory,
        Self::Components,
        Self::Ages,
        Self::Needs,
        Self::Compare,
    ];

    pub fn label(self, state: &State) -> &'static str {
        match self {
            Self::Ages if !state.forecast.stages().is_empty() => "Stages",
            Self::Areas => "Areas",
            Self::Trajectory => "Trajectory",
            Self::Components => "Components",
            Self::Ages => "Ages",
            Self::Needs => "Needs",
            Self::Compare => "Compare",
        }
    }

    pub(super) fn panes(self) -> &'static [Pane] {
        match self {
            Self::Trajectory | Self::Components | Self::Ages => {
                &[Pane::Inputs, Pane::Chart, Pane::Table]
            }

            Self::Areas => &[Pane::Table],
            Self::Needs => &[Pane::Inputs, Pane::Table, Pane::Chart],
            Self::Compare => &[Pane::Inputs, Pane::Table],
        }
    }
}
