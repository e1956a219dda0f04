//! A grid of dots. Lines that cross in a cell merge their dots, and the last one drawn gives the
//! colour.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::Painter;
use crate::ui::Charset;

/// How a line is told apart without colour.
#[derive(Clone, Copy)]
pub struct Pen {
    pub style: Style,
    /// Dots drawn, then dots skipped.
    pub dashes: (usize, usize),
    /// Its mark in an ASCII chart.
    pub ascii: char,
}

#[derive(Clone, Copy, Default)]
struct Cell {
    dots: u8,
    mark: Option<char>,
    style: Style,
}

pub struct Canvas {
    charset: Charset,
    width: usize,
    height: usize,
    cells: Vec<Cell>,
}

impl Canvas {
    pub fn new(charset: Charset, area: Rect) -> Self {
        let (width, height) = (usize::from(area.width), usize::from(area.height));
        Self {
            charset,
            width,
            height,
            cells: vec![Cell::default(); width * height],
        }
    }

    /// Dots across and down in one cell.
    fn density(&self) -> (usize, usize) {
        match self.charset {
            Charset::Braille => (2, 4),
            Charset::Block => (1, 2),
            Charset::Ascii => (1, 1),
        }
    }

    /// The dot at a point given in cells from the top left corner.
    fn dot_at(&self, (x, y): (f64, f64)) -> (i64, i64) {
        let (across, down) = self.density();
        let place = |at: f64, per_cell: usize, cells: usize| {
            ((at * per_cell as f64) as i64)
                .min((cells * per_cell) as i64 - 1)
                .max(0)
        };
        (place(x, across, self.width), place(y, down, self.height))
    }

    fn dot(&mut self, (x, y): (usize, usize), pen: Pen) {
        const BRAILLE: [[u8; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];
        let (across, down) = self.density();
        if let Some(cell) = self.cells.get_mut(y / down * self.width + x / across) {
            cell.dots |= BRAILLE[y % down][x % across];
            cell.mark = (self.charset == Charset::Ascii).then_some(pen.ascii);
            cell.style = pen.style;
        }
    }

    pub fn line(&mut self, points: impl Iterator<Item = (f64, f64)>, pen: Pen) {
        let (on, off) = match self.charset {
            Charset::Braille => pen.dashes,
            Charset::Block => (pen.dashes.0.div_ceil(2), pen.dashes.1.div_ceil(2)),
            Charset::Ascii => (1, 0),
        };
        let (mut last, mut travelled): (Option<(f64, f64)>, usize) = (None, 0);
        let (across, down) = self.density();
        let mut dots: Vec<(i64, i64)> = Vec::new();
        for point in points {
            // Stepping along the true segment, not between rounded ends, keeps shallow lines
            // smooth.
            let from = last.replace(point).unwrap_or(point);
            let length = ((point.0 - from.0).abs() * across as f64)
                .max((point.1 - from.1).abs() * down as f64);
            let steps = (2.0 * length).ceil().clamp(1.0, 4096.0);
            for step in 1..=steps as usize {
                let t = step as f64 / steps;
                let dot = self.dot_at((
                    from.0 + (point.0 - from.0) * t,
                    from.1 + (point.1 - from.1) * t,
                ));
                // A dot at the corner of two that already touch would only thicken the line.
                if dots.len() >= 2
                    && dots.last() != Some(&dot)
                    && dots.get(dots.len() - 2).is_some_and(|before| {
                        (before.0 - dot.0).abs() == 1 && (before.1 - dot.1).abs() == 1
                    })
                {
                    dots.pop();
                }
                if dots.last() != Some(&dot) {
                    dots.push(dot);
                }
            }
        }
        for (x, y) in dots {
            if travelled % (on + off) < on {
                self.dot((x as usize, y as usize), pen);
            }
            travelled += 1;
        }
    }

    /// A separate point, which takes nothing from a line that runs through its cell.
    pub fn point(&mut self, at: (f64, f64), pen: Pen) {
        let ((x, y), (column, row)) = (self.dot_at(at), self.cell_at(at));
        if self.charset == Charset::Braille {
            // Two dots square, within the cell.
            let (left, top) = (x as usize / 2 * 2, (y as usize).min(4 * row + 2));
            [(0, 0), (0, 1), (1, 0), (1, 1)]
                .into_iter()
                .for_each(|(across, down)| self.dot((left + across, top + down), pen));
        } else if self
            .cells
            .get(row * self.width + column)
            .is_some_and(|cell| cell.dots == 0)
        {
            self.mark((column, row), 'o', pen.style);
        }
    }

    /// The cell that holds a point.
    pub fn cell_at(&self, point: (f64, f64)) -> (usize, usize) {
        let ((x, y), (across, down)) = (self.dot_at(point), self.density());
        (x as usize / across, y as usize / down)
    }

    /// A whole-cell mark. Lines drawn later replace it.
    pub fn mark(&mut self, (x, y): (usize, usize), mark: char, style: Style) {
        if let Some(cell) = self.cells.get_mut(y * self.width + x) {
            *cell = Cell {
                dots: 0,
                mark: Some(mark),
                style,
            };
        }
    }

    pub fn paint(&self, p: &mut Painter, area: Rect) {
        for (index, cell) in self.cells.iter().enumerate() {
            let dots = match self.charset {
                _ if cell.dots == 0 => None,
                Charset::Block => [' ', '▀', '▄', '█'].get(usize::from(cell.dots)).copied(),
                _ => char::from_u32(0x2800 + u32::from(cell.dots)),
            };
            if let Some(glyph) = cell.mark.or(dots) {
                p.glyph(
                    area.x + (index % self.width) as u16,
                    area.y + (index / self.width) as u16,
                    glyph,
                    cell.style,
                );
            }
        }
    }
}
