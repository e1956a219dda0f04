//! A terminal screen as SVG. Braille, lines and blocks are drawn as shapes and every letter is
//! placed in its own cell, so the picture is the same whatever fonts the viewer has.

use std::collections::BTreeMap;

const CELL: (f64, f64) = (9.0, 19.0);
const MARGIN: f64 = 14.0;

pub struct Scheme {
    background: u32,
    foreground: u32,
    /// Red, green, yellow, blue, magenta, cyan.
    named: [u32; 6],
}

pub const DARK: Scheme = Scheme {
    background: 0x14171f,
    foreground: 0xdde1e8,
    named: [0xf27983, 0x8fd477, 0xe5c07b, 0x61afef, 0xd58aec, 0x56c8dc],
};
pub const LIGHT: Scheme = Scheme {
    background: 0xfcfcf9,
    foreground: 0x24292f,
    named: [0xc62828, 0x1a7f37, 0x9a6700, 0x0b5fc7, 0x9c2f9f, 0x1b7c83],
};

impl Scheme {
    fn ink(&self, cell: &vt100::Cell) -> u32 {
        let colour = if let vt100::Color::Idx(index @ 1..=6) = cell.fgcolor() {
            self.named[usize::from(index) - 1]
        } else {
            self.foreground
        };
        let blend = |shift: u32| {
            (((colour >> shift & 255) * 55 + (self.background >> shift & 255) * 45) / 100) << shift
        };
        if cell.dim() {
            blend(16) | blend(8) | blend(0)
        } else {
            colour
        }
    }
}

/// The glyph as a path from its cell's top left corner, with the width of the pen.
fn shape(glyph: char) -> Option<(String, u8)> {
    let line = |path: &str| Some((path.to_owned(), 1));
    match glyph {
        '\u{2800}'..='\u{28FF}' => {
            let dots = [
                (0, 0),
                (0, 1),
                (0, 2),
                (1, 0),
                (1, 1),
                (1, 2),
                (0, 3),
                (1, 3),
            ]
            .into_iter()
            .enumerate();
            let dots = dots
                .filter(|(bit, _)| glyph as u32 >> bit & 1 == 1)
                .map(|(_, (x, y))| (2.25 + 4.5 * f64::from(x), 2.375 + 4.75 * f64::from(y)));
            Some((
                dots.map(|(x, y)| format!("m{x} {y}h0m-{x} -{y}")).collect(),
                3,
            ))
        }
        '─' => line("m0 9.5h9"),
        '│' => line("m4.5 0v19"),
        '┊' => line("m4.5 2v3m0 3v3m0 3v3"),
        '╷' => line("m4.5 9.5v9.5"),
        '╵' => line("m4.5 0v9.5"),
        '╭' => line("m9 9.5q-4.5 0 -4.5 4.5v5"),
        '╮' => line("m0 9.5q4.5 0 4.5 4.5v5"),
        '╰' => line("m9 9.5q-4.5 0 -4.5 -4.5v-5"),
        '╯' => line("m0 9.5q4.5 0 4.5 -4.5v-5"),
        '└' => line("m4.5 0v9.5h4.5"),
        '┤' => line("m4.5 0v19m0 -9.5h-4.5"),
        '┬' => line("m0 9.5h9m-4.5 0v9.5"),
        '┴' => line("m0 9.5h9m-4.5 0v-9.5"),
        '┃' => line("m3.5 0v19m1 0v-19m1 0v19"),
        '╻' => line("m3.5 19v-9m1 0v9m1 0v-9"),
        '╹' => line("m3.5 0v9m1 0v-9m1 0v9"),
        '╽' => line("m3.5 19v-9m2 0v9m-1 0v-19"),
        '╿' => line("m3.5 0v9m2 0v-9m-1 0v19"),
        '█' => Some(("h9v19h-9z".to_owned(), 0)),
        '▌' => Some(("h4.5v19h-4.5z".to_owned(), 0)),
        '▐' => Some(("m4.5 0h4.5v19h-4.5z".to_owned(), 0)),
        _ => None,
    }
}

/// Outlines by pen and colour.
type Paths = BTreeMap<(u8, u32), String>;
/// Positions and letters by row, colour, bold and italic.
type Words = BTreeMap<(u16, u32, bool, bool), (String, String)>;

fn gather(screen: &vt100::Screen, scheme: &Scheme) -> (Paths, Words) {
    let (rows, columns) = (screen.size().0.get(), screen.size().1.get());
    let (mut paths, mut words) = (Paths::new(), Words::new());
    for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
        let cell = screen.cell(row, column).unwrap();
        let (x, y) = (
            MARGIN + CELL.0 * f64::from(column),
            MARGIN + CELL.1 * f64::from(row),
        );
        let mut draw = |colour: u32, (path, pen): (String, u8)| {
            *paths.entry((pen, colour)).or_default() += &format!("M{x} {y}{path}")
        };
        let ink = if cell.inverse() {
            scheme.background
        } else {
            scheme.ink(cell)
        };
        if cell.inverse() {
            draw(scheme.ink(cell), shape('█').unwrap());
        }
        if cell.underline() {
            draw(ink, ("m0 17.5h9".to_owned(), 1));
        }
        match cell
            .contents()
            .chars()
            .next()
            .filter(|glyph| *glyph != ' ')
            .map(|glyph| (glyph, shape(glyph)))
        {
            Some((_, Some(shape))) => draw(ink, shape),
            Some((glyph, None)) => {
                let (positions, text) = words
                    .entry((row, ink, cell.bold(), cell.italic()))
                    .or_default();
                *positions += &format!("{x} ");
                *text += &glyph
                    .to_string()
                    .replace('&', "&amp;")
                    .replace('<', "&lt;")
                    .replace('>', "&gt;");
            }
            None => {}
        }
    }
    (paths, words)
}

pub fn svg(screen: &vt100::Screen, scheme: &Scheme) -> String {
    let (rows, columns) = (screen.size().0.get(), screen.size().1.get());
    let (paths, words) = gather(screen, scheme);
    let (width, height) = (
        2.0 * MARGIN + CELL.0 * f64::from(columns),
        2.0 * MARGIN + CELL.1 * f64::from(rows),
    );
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" width=\"{width}\" height=\"{height}\" \
         font-family=\"'DejaVu Sans Mono', Menlo, Consolas, monospace\" font-size=\"15\">\n\
         <rect width=\"100%\" height=\"100%\" rx=\"9\" fill=\"#{:06x}\"/>\n",
        scheme.background
    );
    for ((pen, colour), path) in paths {
        svg += &match pen {
            0 => format!("<path fill=\"#{colour:06x}\" d=\"{path}\"/>\n"),
            1 => format!("<path fill=\"none\" stroke=\"#{colour:06x}\" d=\"{path}\"/>\n"),
            _ => format!(
                "<path stroke=\"#{colour:06x}\" stroke-width=\"{pen}\" stroke-linecap=\"round\" \
                 d=\"{path}\"/>\n"
            ),
        };
    }
    for ((row, colour, bold, italic), (positions, text)) in words {
        let style = [
            (bold, " font-weight=\"bold\""),
            (italic, " font-style=\"italic\""),
        ]
        .map(|(is, style)| if is { style } else { "" })
        .concat();
        svg += &format!(
            "<text x=\"{}\" y=\"{}\" fill=\"#{colour:06x}\"{style}>{text}</text>\n",
            positions.trim_end(),
            MARGIN + CELL.1 * f64::from(row) + 14.5
        );
    }
    svg + "</svg>\n"
}
