//! The scenarios and the pin side by side, and which assumption matters most.

use ratatui::layout::Rect;

use super::layout;
use super::theme::{BOLD, MUTED, PLAIN};
use super::widgets::{Painter, from, grid, has_focus, padded, row};
use crate::app::{Pane, State};
use crate::base::format::{compact, signed};
use crate::report::plot::SeriesKind;
use crate::scenario::Case;

pub fn table(p: &mut Painter, state: &State, area: Rect) {
    let focused = has_focus(state, Pane::Table);
    let inside = p.pane(area, "Side by side", focused);
    let grid = grid::fitted(inside.width.saturating_sub(10), |digits| {
        state.comparison(digits)
    });
    let theme = *p.theme;
    let colour = |column: usize| {
        Case::ALL
            .get(column - 1)
            .map_or(PLAIN, |case| theme.case(*case))
    };
    grid::scrolled(
        p,
        (area, inside),
        &grid,
        (state.compare_row.min(grid.len() - 2), focused),
        |row, column| match (row, column) {
            (1, 0) => BOLD,
            (_, 0) => PLAIN,
            (0 | 1, _) => colour(column).bold(),
            _ => PLAIN,
        },
    );
    match state.shown_pin() {
        Some((pin, case)) => p.caption(
            area,
            &format!("Pin: {}, {}", pin.name(), case.label()),
            MUTED,
        ),
        None => p.caption(area, "p pins a result to compare with", MUTED),
    }
}

pub fn levers(p: &mut Painter, state: &State, area: Rect) {
    let inside = padded(p.pane(
        area,
        &format!("What moves Expected in {}", state.forecast.years().1),
        false,
    ));
    let Some(levers) = &state.levers else { return };
    let labels: Vec<String> = levers
        .iter()
        .map(|lever| format!("{} {}", state.scenario().label_of(lever.key), lever.change))
        .collect();
    let label_width = labels.iter().map(String::len).max().unwrap_or(0);
    let strongest = levers
        .first()
        .map_or(0.0, |lever| lever.effect.abs())
        .max(1e-9);
    let spacing = if usize::from(inside.height) + 1 >= 2 * labels.len() {
        2
    } else {
        1
    };
    let first =
        (usize::from(inside.height) + spacing - 1).saturating_sub(spacing * labels.len()) / 2;
    for (index, (lever, label)) in levers.iter().zip(&labels).enumerate() {
        let line = row(inside, first + index * spacing);
        p.text(line, label, PLAIN);
        let (figure, bar) = layout::left(from(line, label_width), 8);
        p.right(
            figure,
            &signed(if lever.effect.abs() < 1000.0 {
                crate::base::format::whole(lever.effect)
            } else {
                compact(lever.effect)
            }),
            BOLD,
        );
        let halves = (2.0 * f64::from(bar.width.saturating_sub(1)) * lever.effect.abs() / strongest)
            .round() as usize;
        let style = p.theme.series(if lever.effect < 0.0 {
            SeriesKind::Deaths
        } else {
            SeriesKind::Births
        });
        p.text(
            from(bar, 1),
            &("█".repeat(halves / 2) + &"▌".repeat(halves % 2)),
            style,
        );
    }
}
