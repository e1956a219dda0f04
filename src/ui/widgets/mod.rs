//! The pieces that panes are drawn with. All of them clip, so no size can make them panic.

mod canvas;
pub mod chart;
mod fan;
pub mod grid;
mod scale;

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Clear, Widget};
use unicode_width::UnicodeWidthStr;

use super::theme::{BOLD, MUTED, PLAIN, SELECTED, Theme};
use crate::app::{Editor, Pane, State};
use crate::base::text::{clip, wrap};

pub struct Painter<'a> {
    pub buffer: &'a mut Buffer,
    pub theme: &'a Theme,
    /// Where the terminal's cursor goes, if something is being typed.
    pub cursor: Option<Position>,
}

pub fn has_focus(state: &State, pane: Pane) -> bool {
    state.focus == pane && state.dialog.is_none()
}

/// Row `index` of the area; empty if it has no such row.
pub fn row(area: Rect, index: usize) -> Rect {
    if index < usize::from(area.height) {
        Rect {
            y: area.y + index as u16,
            height: 1,
            ..area
        }
    } else {
        Rect::default()
    }
}

/// The area without its first `columns` columns.
pub fn from(area: Rect, columns: usize) -> Rect {
    super::layout::left(area, columns.min(usize::from(area.width)) as u16).1
}

/// The area less a column on each side.
pub fn padded(area: Rect) -> Rect {
    area.inner(Margin::new(1, 0))
}

/// The first row to show, so that the selected one stays in the middle where it can.
pub fn scroll(selected: usize, count: usize, room: usize) -> usize {
    selected
        .saturating_sub(room.saturating_sub(1) / 2)
        .min(count.saturating_sub(room))
}

/// The first of the wordings that fits, or else the last.
pub fn fitting<const N: usize>(width: usize, wordings: [String; N]) -> String {
    let at = wordings
        .iter()
        .position(|text| text.width() <= width)
        .unwrap_or(N - 1);
    wordings.into_iter().nth(at).unwrap_or_default()
}

/// The values' shape in `width` cells, from `floor` or else from the lowest of them.
pub fn sparkline(values: &[f64], floor: Option<f64>, width: usize) -> String {
    const LEVELS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
    let low = floor.unwrap_or_else(|| values.iter().copied().fold(f64::INFINITY, f64::min));
    let range = values.iter().copied().fold(low, f64::max) - low;
    let level = |cell: usize| {
        let at = (cell * (values.len() - 1)) as f64 / (width - 1).max(1) as f64;
        let (before, after) = (values[at.floor() as usize], values[at.ceil() as usize]);
        let height = if range > 0.0 {
            (before + (after - before) * at.fract() - low) / range
        } else {
            0.5
        };
        LEVELS[((height * 7.0).round() as usize).min(7)]
    };
    (0..width)
        .filter(|_| !values.is_empty())
        .map(level)
        .collect()
}

impl Painter<'_> {
    pub fn left(&mut self, area: Rect, text: &str, style: Style) {
        self.text(area, text, style);
    }
    pub fn glyph(&mut self, x: u16, y: u16, glyph: char, style: Style) {
        if let Some(cell) = self.buffer.cell_mut((x, y)) {
            cell.reset();
            cell.set_char(glyph).set_style(style);
        }
    }

    /// On the area's first row, from the left. Returns the rest of that row.
    pub fn text(&mut self, area: Rect, text: &str, style: Style) -> Rect {
        let area = area.intersection(self.buffer.area);
        if area.is_empty() {
            return Rect::default();
        }
        let text = clip(text, usize::from(area.width));
        self.buffer.set_stringn(
            area.x,
            area.y,
            &text,
            usize::from(area.width),
            Style::reset().patch(style),
        );
        from(row(area, 0), text.width())
    }

    pub fn right(&mut self, area: Rect, text: &str, style: Style) {
        self.text(
            from(area, usize::from(area.width).saturating_sub(text.width())),
            text,
            style,
        );
    }

    pub fn centred(&mut self, area: Rect, text: &str, style: Style) {
        self.text(
            from(
                area,
                usize::from(area.width).saturating_sub(text.width()) / 2,
            ),
            text,
            style,
        );
    }

    pub fn spans(&mut self, area: Rect, spans: &[Span]) -> Rect {
        spans.iter().fold(area, |rest, span| {
            self.text(rest, &span.content, span.style)
        })
    }

    pub fn spans_right(&mut self, area: Rect, spans: Vec<Span>) {
        let line = Line::from(spans);
        self.spans(
            from(area, usize::from(area.width).saturating_sub(line.width())),
            &line.spans,
        );
    }

    /// Wrapped, and cut with an ellipsis if too long. Returns the area below it.
    pub fn paragraph(&mut self, area: Rect, text: &str, style: Style) -> Rect {
        let mut lines = wrap(text, usize::from(area.width));
        if lines.len() > usize::from(area.height) {
            lines.truncate(usize::from(area.height));
            lines.last_mut().into_iter().for_each(|last| last.push('…'));
        }
        for (index, line) in lines.iter().enumerate() {
            self.text(row(area, index), line, style);
        }
        super::layout::top(area, lines.len() as u16).1
    }

    /// A few lines in the middle of an empty pane.
    pub fn notice(&mut self, area: Rect, text: &str) {
        let lines = wrap(text, usize::from(area.width).saturating_sub(4).min(56));
        let first = usize::from(area.height).saturating_sub(lines.len()) / 2;
        for (index, line) in lines.iter().enumerate() {
            self.centred(row(area, first + index), line, PLAIN);
        }
    }

    pub fn clear(&mut self, area: Rect) {
        let area = area.intersection(self.buffer.area);
        // Half of a wide character must not be left standing at the edge.
        for y in area.top()..area.bottom() {
            if let Some(cell) = area
                .x
                .checked_sub(1)
                .and_then(|x| self.buffer.cell_mut((x, y)))
                .filter(|cell| cell.symbol().width() > 1)
            {
                cell.set_char(' ');
            }
        }
        Clear.render(area, self.buffer);
    }

    pub fn highlight(&mut self, area: Rect) {
        self.buffer.set_style(area, Style::reset().patch(SELECTED));
    }

    /// Draws a frame, and returns the area inside. Focus shows as reverse video as well as colour.
    pub fn pane(&mut self, area: Rect, title: &str, focused: bool) -> Rect {
        let border = if focused { self.theme.accent() } else { MUTED };
        Block::bordered()
            .border_type(BorderType::Rounded)
            .border_style(border)
            .render(area, self.buffer);
        self.text(
            padded(row(area, 0)),
            &format!(" {title} "),
            if focused {
                border.bold().reversed()
            } else {
                BOLD
            },
        );
        area.inner(Margin::new(1, 1))
    }

    /// Words on the right of a pane's lower edge.
    pub fn caption(&mut self, pane: Rect, text: &str, style: Style) {
        if pane.height > 1 && !text.is_empty() {
            self.right(
                padded(row(pane, usize::from(pane.height) - 1)),
                &format!(" {text} "),
                style,
            );
        }
    }

    /// On the pane's right edge, if not all of `count` rows fit in `rows`.
    pub fn scrollbar(&mut self, pane: Rect, rows: Rect, first: usize, count: usize) {
        let room = usize::from(rows.height);
        if count > room && room > 0 && !pane.is_empty() {
            let length = (room * room / count).max(1);
            let start = (first * (room - length) + (count - room) / 2) / (count - room);
            for y in start..start + length {
                self.glyph(
                    pane.right() - 1,
                    rows.y + y as u16,
                    '┃',
                    self.theme.accent(),
                );
            }
        }
    }

    pub fn editor(&mut self, area: Rect, editor: &Editor) {
        if area.is_empty() {
            return;
        }
        let style = if editor.refusal.is_some() {
            self.theme.tone(crate::app::Tone::Error)
        } else {
            BOLD
        };
        // Text that has just been opened is shown from its start.
        let hidden = if editor.selected {
            0
        } else {
            editor.input.visual_scroll(usize::from(area.width) - 1)
        };
        let mut passed = 0;
        let shown: String = (editor.text().chars())
            .skip_while(|c| {
                passed += unicode_width::UnicodeWidthChar::width(*c).unwrap_or(0);
                passed <= hidden && hidden > 0
            })
            .take(2 * usize::from(area.width))
            .collect();
        self.text(
            area,
            &" ".repeat(usize::from(area.width)),
            PLAIN.underlined(),
        );
        self.text(
            area,
            &shown,
            if editor.selected {
                SELECTED
            } else {
                style.underlined()
            },
        );
        if hidden > 0 {
            self.text(area, "…", style);
        }
        let x = editor
            .input
            .visual_cursor()
            .saturating_sub(hidden)
            .min(usize::from(area.width) - 1);
        self.cursor = Some(Position::new(area.x + x as u16, area.y));
    }
}
