//! The bands behind a chart's lines: shaded in two tones, or stippled where there are no shades.

use ratatui::layout::Rect;
use ratatui::style::{Color, Style};
use ratatui::text::Span;

use super::Painter;
use super::scale::Scale;
use crate::engine::simulate::Band;
use crate::ui::Theme;
use crate::ui::theme::{MUTED, PLAIN};

/// For the 95% band and the 80% one.
const STIPPLES: [char; 2] = ['.', '░'];

pub fn legend(theme: &Theme, is_stale: bool) -> Vec<Span<'static>> {
    let sample = |tone: usize| match theme.shades() {
        Some(shades) => Span::styled("  ", PLAIN.bg(shades[tone])),
        None => Span::styled(STIPPLES[tone].to_string().repeat(2), MUTED),
    };
    if is_stale {
        return vec![
            Span::raw(" "),
            sample(1),
            Span::styled(" as before ", MUTED),
        ];
    }
    vec![
        Span::raw(" "),
        sample(1),
        Span::raw(" 80% "),
        sample(0),
        Span::raw(" 95% "),
    ]
}

/// Fills a cell whose halves lie in the given bands, around whatever is drawn there.
fn paint(p: &mut Painter, (x, y): (u16, u16), [upper, lower]: [Option<usize>; 2]) {
    let (Some(deeper), Some(cell)) = (upper.max(lower), p.buffer.cell_mut((x, y))) else {
        return;
    };
    let is_free = cell.symbol() == " ";
    let Some(shades) = p.theme.shades() else {
        if let Some(tone) = upper.min(lower).filter(|_| is_free) {
            cell.set_char(STIPPLES[tone]).set_style(MUTED);
        }
        return;
    };
    if upper == lower || !is_free {
        cell.set_bg(shades[deeper]);
    } else {
        let behind = upper.min(lower).map_or(Color::Reset, |tone| shades[tone]);
        cell.set_char(if upper > lower { '▀' } else { '▄' })
            .set_style(Style::new().fg(shades[deeper]).bg(behind));
    }
}

/// `x` gives a year's distance from the field's left edge.
pub fn draw(p: &mut Painter, bands: &[Band], field: Rect, scale: &Scale, x: &dyn Fn(i32) -> f64) {
    for pair in bands.windows(2) {
        let (left, right) = (x(pair[0].year), x(pair[1].year));
        let column = |edge: f64| ((edge - 0.5).ceil().max(0.0) as u16).min(field.width);
        for column in column(left)..column(right) {
            let between =
                |a: f64, b: f64| a + (b - a) * (f64::from(column) + 0.5 - left) / (right - left);
            let [lowest, low, _, high, highest] =
                std::array::from_fn(|at| between(pair[0].bounds()[at], pair[1].bounds()[at]));
            let tone = |depth: f64| {
                [lowest..=highest, low..=high]
                    .iter()
                    .rposition(|band| band.contains(&scale.at(depth)))
            };
            for y in 0..field.height {
                paint(
                    p,
                    (field.x + column, field.y + y),
                    [0.25, 0.75].map(|half| tone(f64::from(y) + half)),
                );
            }
        }
    }
}
