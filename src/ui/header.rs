//! The top line: the scenario's name and the views.

use ratatui::layout::Rect;
use ratatui::text::Span;

use super::theme::{BOLD, MUTED};
use super::widgets::{Painter, padded};
use crate::app::{State, View};
use crate::base::text::clip;

pub fn draw(p: &mut Painter, state: &State, area: Rect) {
    let shown = View::ALL
        .into_iter()
        .filter(|view| area.width >= 72 || *view == state.view);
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
    let name = clip(state.forecast.name(), room) + if state.is_unsaved() { " *" } else { "" };
    p.spans(
        area,
        &[
            Span::styled(" popcast  ", p.theme.accent().bold()),
            Span::styled(name, BOLD),
        ],
    );
    p.spans_right(padded(area), tabs);
}
