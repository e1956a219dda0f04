//! A table of text, spread over the width that there is.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::{Painter, from, row};
use crate::report::grids::{self, Digits, Grid};
use crate::ui::layout;
use crate::ui::theme::MUTED;

/// A long label may be cut to this before figures lose digits.
const SHORTEST_LABEL: usize = 16;

fn least_width(widths: &[usize]) -> usize {
    widths.first().map_or(0, |label| *label.min(&SHORTEST_LABEL))
        + widths.iter().skip(1).map(|width| width + 1).sum::<usize>()
        + 2
}

/// The grid with every digit if that fits, and otherwise compact.
pub fn fitted(width: u16, grid: impl Fn(Digits) -> Grid) -> Grid {
    let full = grid(Digits::Full);
    if least_width(&grids::widths(&full)) <= usize::from(width) { full } else { grid(Digits::Compact) }
}

pub struct Table<'a> {
    /// The heading, then the rows to show.
    pub grid: &'a [Vec<String>],
    pub widths: Vec<usize>,
    /// Among the rows shown.
    pub selected: Option<usize>,
    pub focused: bool,
}

/// A whole grid in a pane, scrolled to keep the `selected` row in sight. `style` is asked with the
/// grid's own row numbers.
pub fn scrolled(
    p: &mut Painter,
    (pane, inside): (Rect, Rect),
    grid: &Grid,
    (selected, focused): (usize, bool),
    style: impl Fn(usize, usize) -> Style,
) {
    let (body, count) = (layout::top(inside, 1).1, grid.len() - 1);
    let first = super::scroll(selected, count, usize::from(body.height));
    let shown: Grid =
        grid.iter().take(1).chain(grid.iter().skip(1 + first).take(usize::from(body.height))).cloned().collect();
    let table = Table { grid: &shown, widths: grids::widths(grid), selected: selected.checked_sub(first), focused };
    table.draw(p, inside, |row, column| style(if row == 0 { 0 } else { first + row }, column));
    p.scrollbar(pane, body, first, count);
}

impl Table<'_> {
    /// `style` is asked for each row and column, the heading being row 0.
    pub fn draw(&self, p: &mut Painter, area: Rect, style: impl Fn(usize, usize) -> Style) {
        let Some((label, figures)) = self.widths.split_first() else {
            return;
        };
        let room = usize::from(area.width).saturating_sub(2 + figures.iter().sum::<usize>());
        let label = (*label).min(room.saturating_sub(figures.len()).max(4));
        let spare = room.saturating_sub(label);
        let gap = |column: usize| ((column + 1) * spare / figures.len() - column * spare / figures.len()).clamp(1, 14);
        for (index, cells) in self.grid.iter().enumerate() {
            let line = row(area, index);
            let (first, mut rest) = layout::left(from(line, 1), label as u16);
            p.text(first, cells.first().map_or("", String::as_str), style(index, 0));
            if cells.len() < self.widths.len() {
                p.text(from(rest, 2), cells.get(1).map_or("", String::as_str), MUTED);
            } else {
                for (column, (cell, width)) in cells[1..].iter().zip(figures).enumerate() {
                    let own;
                    (own, rest) = layout::left(rest, (width + gap(column)) as u16);
                    // Half a figure would read as another figure.
                    if usize::from(own.width) > *width {
                        p.right(own, cell, style(index, column + 1));
                    }
                }
            }
            if self.selected.is_some_and(|selected| selected + 1 == index) {
                p.text(line, "▸", p.theme.accent());
                if self.focused {
                    p.highlight(line);
                }
            }
        }
    }
}
