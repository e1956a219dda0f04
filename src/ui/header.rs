//! The top line: the scenario's name and the views.

use ratatui::layout::Rect;
use ratatui::text::Span;

use super::theme::{BOLD, MUTED};
use super::widgets::{Painter, padded};
use crate::app::{State, View};
use crate::base::text::clip;

pub fn draw(p: &mut Painter, state: &State, area: Rect) {
    // Where one is matters more than the other views' names.
    let least_width = match state.area {
        Some(_) => 110,
        None if !state.views().contains(&View::Areas) => 72,
        None => 67 + state.whole.name().chars().count().min(30) as u16,
    };
    let fits_all = area.width >= least_width;
    let shown = state
        .views()
        .into_iter()
        .filter(|view| fits_all || *view == state.view);
    let tab = |view: View| {
        Span::styled(
            format!(" {} ", view.label()),
            if view == state.view {
                p.theme.accent().bold().reversed()
            } else {
                MUTED
            },
        )
    };
    let tabs: Vec<Span> = shown.map(tab).collect();
    let room =
        usize::from(area.width).saturating_sub(tabs.iter().map(Span::width).sum::<usize>() + 14);
    let name = match state.area {
        _ if state.pending.is_some() => "Working…".to_owned(),
        Some(_) => format!(
            "{} › {}",
            clip(state.whole.name(), room / 3),
            state.forecast.name()
        ),
        None => state.whole.name().to_owned(),
    };
    let name = clip(&name, room) + if state.is_unsaved() { " *" } else { "" };
    p.spans(
        area,
        &[
            Span::styled(" popcast  ", p.theme.accent().bold()),
            Span::styled(name, BOLD),
        ],
    );
    p.spans_right(padded(area), tabs);
}
