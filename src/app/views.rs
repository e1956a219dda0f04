//! The views in their order, each with its name and its panes.

use super::{Pane, State};
use crate::scenario::Detail;

/// A way of looking at a result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum View {
    /// A region's list of its areas, whatever the model.
    Areas,
    Trajectory,
    Components,
    Ages,
    Stages,
    Needs,
    Compare,
}

impl View {
    /// Where a model shows what the population is made of. One that follows totals alone says
    /// there how to get ages.
    pub fn of_detail(detail: Detail) -> Self {
        match detail {
            Detail::Totals | Detail::Ages => Self::Ages,
            Detail::Stages => Self::Stages,
        }
    }

    pub fn is_of_detail(self) -> bool {
        matches!(self, Self::Ages | Self::Stages)
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Areas => "Areas",
            Self::Trajectory => "Trajectory",
            Self::Components => "Components",
            Self::Ages => "Ages",
            Self::Stages => "Stages",
            Self::Needs => "Needs",
            Self::Compare => "Compare",
        }
    }
}

impl State {
    pub fn views(&self) -> Vec<View> {
        let mut views = vec![
            View::Trajectory,
            View::Components,
            View::of_detail(self.forecast.detail()),
            View::Needs,
            View::Compare,
        ];
        if self.whole_scenario().is_region() {
            views.insert(0, View::Areas);
        }
        views
    }

    /// In the order that Tab visits them. A view with nothing to list has no table.
    pub fn panes(&self) -> &'static [Pane] {
        use Pane::{Chart, Inputs, Table};
        match self.view {
            View::Needs if self.forecast.needs().is_empty() => &[Inputs, Chart],
            View::Ages if self.forecast.detail() != Detail::Ages => &[Inputs, Chart],
            View::Trajectory | View::Components | View::Ages | View::Stages => {
                &[Inputs, Chart, Table]
            }
            View::Areas => &[Table],
            View::Needs => &[Inputs, Table, Chart],
            View::Compare => &[Inputs, Table],
        }
    }
}
