//! Everything that the screen shows.

use std::sync::Arc;

use super::Editor;
use super::dialog::Dialog;
use super::preview::{Intent, Preview};
use crate::analysis::Forecast;
use crate::analysis::age_groups::PLANNING;
use crate::analysis::sensitivity::Lever;
use crate::analysis::{Note, Surface};
use crate::engine::simulate::{Odds, Request};
use crate::engine::{Row, Trajectory};
use crate::report::ages;
use crate::report::grids::{self, Digits, Grid, Side};
use crate::scenario::{Case, Document, Resolved, Scenario, Slot, Source, View};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pane {
    Inputs,
    Chart,
    /// The trajectory, the list of needs or the comparison.
    Table,
}

impl View {
    pub const ALL: [Self; 5] = [
        Self::Trajectory,
        Self::Components,
        Self::Ages,
        Self::Needs,
        Self::Compare,
    ];

    pub fn label(self) -> &'static str {
        match self {
            Self::Trajectory => "Trajectory",
            Self::Components => "Components",
            Self::Ages => "Ages",
            Self::Needs => "Needs",
            Self::Compare => "Compare",
        }
    }

    /// In the order that Tab visits them.
    pub fn panes(self) -> &'static [Pane] {
        match self {
            Self::Trajectory | Self::Components | Self::Ages => {
                &[Pane::Inputs, Pane::Chart, Pane::Table]
            }

            Self::Needs => &[Pane::Inputs, Pane::Table, Pane::Chart],
            Self::Compare => &[Pane::Inputs, Pane::Table],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tone {
    Plain,
    Warning,
    Error,
}

impl Tone {
    pub fn of(note: &Note) -> Self {
        if note.is_warning() {
            Self::Warning
        } else {
            Self::Plain
        }
    }
}

#[derive(Clone, Debug)]
pub struct Message {
    pub text: String,
    pub tone: Tone,
}

#[derive(Clone, Debug)]
pub enum Bands {
    Off,
    /// `extent` is that of the bands before, which keeps the chart's axis from jumping meanwhile.
    Running {
        runs_done: u32,
        extent: Option<(f64, f64)>,
    },
    Ready(Arc<Odds>),
}

pub struct State {
    pub forecast: Arc<Forecast>,
    /// Counts changes of the forecast.
    pub revision: u64,
    /// The inputs as they were opened: what a shift is measured from.
    pub opened: Arc<Resolved>,
    pub source: Source,
    pub remarks: Vec<String>,
    /// The scenario as last opened or saved.
    pub saved: Scenario,
    pub undo: Vec<Scenario>,
    pub redo: Vec<Scenario>,
    pub pin: Option<(Arc<Forecast>, Case)>,
    pub bands: Bands,
    pub runs: Request,
    /// Kept current while the Compare view shows them.
    pub levers: Vec<Lever>,

    pub case: Case,
    pub view: View,
    pub focus: Pane,
    pub zoomed: bool,
    /// The cursor that the chart, the table and the pyramid share.
    pub year: i32,
    /// Years between the table's rows.
    pub step: i32,
    pub playing: bool,
    /// The selected row of the inputs, of the needs and of the comparison.
    pub input_row: usize,
    pub need_row: usize,
    pub compare_row: usize,

    /// The field being typed in.
    pub editing: Option<(Slot, Editor)>,
    pub dialog: Option<Dialog>,
    pub message: Option<Message>,
    /// Stands in place of the dashboard, and behind any dialog.
    pub preview: Option<Box<Preview>>,
    pub intent: Intent,
    /// Counts imports, so that the result of a cancelled one is ignored.
    pub job: u64,
    pub size: (u16, u16),
}

impl State {
    pub fn new(document: Document, forecast: Forecast) -> Self {
        let forecast = Arc::new(forecast);
        let mut state = Self {
            revision: 0,
            opened: forecast.inputs.clone(),
            source: document.source,
            remarks: document.remarks,
            saved: document.scenario,
            undo: Vec::new(),
            redo: Vec::new(),
            pin: None,
            bands: Bands::Off,
            runs: crate::report::USUAL_RUNS,
            levers: Vec::new(),
            case: Case::Expected,
            view: View::Trajectory,
            focus: Pane::Inputs,
            zoomed: false,
            year: forecast.years().0,
            step: 1,
            playing: false,
            input_row: 0,
            need_row: 0,
            compare_row: 0,
            editing: None,
            dialog: None,
            message: None,
            preview: None,
            intent: Intent::default(),
            job: 0,
            size: (80, 24),
            forecast,
        };
        state.greet();
        state
    }

    /// Says the first thing worth knowing about a scenario that has just been opened.
    pub(super) fn greet(&mut self) {
        let note = self
            .forecast
            .notes
            .first()
            .map(|note| (note.text(Surface::Dashboard), Tone::of(note)));
        let more = if self.remarks.len() + self.forecast.notes.len() > 1 {
            " Press n for more."
        } else {
            ""
        };
        let first = self
            .remarks
            .first()
            .map(|remark| (remark.clone(), Tone::Plain))
            .or(note);
        self.message = first.map(|(text, tone)| Message {
            text: text + more,
            tone,
        });
    }

    pub(super) fn say(&mut self, text: impl AsRef<str>) {
        self.tell(Tone::Plain, text);
    }

    pub(super) fn tell(&mut self, tone: Tone, text: impl AsRef<str>) {
        self.message = Some(Message {
            text: crate::base::text::printable(text.as_ref()),
            tone,
        });
    }

    pub fn scenario(&self) -> &Scenario {
        self.forecast.scenario()
    }

    pub fn trajectory(&self) -> &Trajectory {
        self.forecast.trajectory(self.case)
    }

    pub fn pinned(&self) -> Option<&Trajectory> {
        self.pin
            .as_ref()
            .map(|(forecast, case)| forecast.trajectory(*case))
    }

    pub fn is_unsaved(&self) -> bool {
        *self.scenario() != self.saved
    }

    /// Only ever those of the current forecast.
    pub fn odds(&self) -> Option<&Arc<Odds>> {
        if let Bands::Ready(odds) = &self.bands {
            Some(odds)
        } else {
            None
        }
    }

    /// The table's rows, and which of them holds the cursor.
    pub fn table_rows(&self) -> (Vec<Row>, usize) {
        let rows = self.trajectory().checkpoints(self.step);
        let at = rows
            .partition_point(|row| row.year <= self.year)
            .saturating_sub(1);
        (rows, at)
    }

    /// The cursor's year; but the last year while the cursor rests on the first, where a second
    /// column of the same figures would say nothing.
    pub fn later_year(&self) -> i32 {
        let (start, end) = self.forecast.years();
        if self.year == start { end } else { self.year }
    }

    /// The planning ages in the start year and a later one, in a model by age.
    pub fn age_table(&self, digits: Digits) -> Option<Grid> {
        let selection = ages::Selection {
            case: self.case,
            year: self.later_year(),
            groups: &PLANNING,
            odds: self.odds().map(AsRef::as_ref),
        };
        ages::table(&self.forecast, selection, digits)
    }

    pub fn sides(&self) -> Vec<Side<'_>> {
        let pin = self.pin.as_ref().map(|(forecast, case)| Side {
            title: "Pin",
            forecast,
            case: *case,
        });
        grids::sides(&self.forecast)
            .into_iter()
            .chain(pin)
            .collect()
    }

    /// The headline results, the assumptions, then the other results.
    pub fn comparison(&self, digits: Digits) -> Grid {
        let sides = self.sides();
        let mut headline = grids::results(&sides, digits);
        let rest = headline.split_off(4);
        let assumptions = grids::assumptions(&sides, digits);
        std::iter::once(grids::heading(&sides))
            .chain(headline)
            .chain(assumptions)
            .chain(rest)
            .collect()
    }
}
