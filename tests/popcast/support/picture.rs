//! A terminal screen as SVG. Braille, lines and blocks are drawn as shapes, and each phrase starts
//! in its own cell, so the picture holds together whatever fonts the viewer has.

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
    /// `None` for the terminal's default.
    fn colour(&self, colour: vt100::Color) -> Option<u32> {
        let level = |step: u8| {
            if step == 0 {
                0
            } else {
                55 + 40 * u32::from(step)
            }
        };
        match colour {
            vt100::Color::Idx(index @ 1..=6) => Some(self.named[usize::from(index) - 1]),
            vt100::Color::Idx(index @ 232..) => Some(0x010101 * (8 + 10 * u32::from(index - 232))),
            vt100::Color::Idx(index @ 16..) => Some(
                level((index - 16) / 36) << 16
                    | level((index - 16) / 6 % 6) << 8
                    | level((index - 16) % 6),
            ),
            _ => None,
        }
    }
    fn ink(&self, cell: &vt100::Cell) -> u32 {
        let colour = self.colour(cell.fgcolor()).unwrap_or(self.foreground);
        if cell.dim() {
            self.faded(colour, 55)
        } else {
            colour
        }
    }

    /// `percent` of the colour, on the background.
    fn faded(&self, colour: u32, percent: u32) -> u32 {
        let blend = |shift: u32| {
            (((colour >> shift & 255) * percent
                + (self.background >> shift & 255) * (100 - percent))
                / 100)
                << shift
        };
        blend(16) | blend(8) | blend(0)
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

        '╭' => line("m9 9.5q-4.5 0 -4.5 4.5v5"),
        '╮' => line("m0 9.5q4.5 0 4.5 4.5v5"),
        '╰' => line("m9 9.5q-4.5 0 -4.5 -4.5v-5"),
        '╯' => line("m0 9.5q4.5 0 4.5 -4.5v-5"),
        '└' => line("m4.5 0v9.5h4.5"),
        '┤' => line("m4.5 0v19m0 -9.5h-4.5"),
        '┬' => line("m0 9.5h9m-4.5 0v9.5"),
        '┴' => line("m0 9.5h9m-4.5 0v-9.5"),
        '┃' => line("m3.5 0v19m1 0v-19m1 0v19"),
        '▁'..='█' => {
            let height = 2.375 * f64::from(glyph as u32 - 0x2580);
            Some((format!("m0 19h9v-{height}h-9z"), 0))
        }
        '▀' => Some(("h9v9.5h-9z".to_owned(), 0)),
        '░' | '▓' => shape('█'),
        '▌' => Some(("h4.5v19h-4.5z".to_owned(), 0)),
        '▐' => Some(("m4.5 0h4.5v19h-4.5z".to_owned(), 0)),
        _ => None,
    }
}

/// Outlines by layer, pen and colour.
type Paths = BTreeMap<(u8, u8, u32), String>;

/// Letters in one style, with single spaces at most between them.
struct Phrase {
    row: u16,
    columns: std::ops::Range<u16>,
    /// The colour, bold and italic.
    style: (u32, bool, bool),
    text: String,
}

fn place(row: u16, column: u16) -> (f64, f64) {
    (
        MARGIN + CELL.0 * f64::from(column),
        MARGIN + CELL.1 * f64::from(row),
    )
}

fn add_letter(
    phrases: &mut Vec<Phrase>,
    (row, column): (u16, u16),
    style: (u32, bool, bool),
    letter: char,
) {
    let letter = letter
        .to_string()
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;");
    match phrases.last_mut() {
        Some(last) if (last.row, last.style) == (row, style) && column <= last.columns.end + 1 => {
            last.text += &(" ".repeat(usize::from(column - last.columns.end)) + &letter);
            last.columns.end = column + 1;
        }
        _ => phrases.push(Phrase {
            row,
            columns: column..column + 1,
            style,
            text: letter,
        }),
    }
}

fn gather(screen: &vt100::Screen, scheme: &Scheme) -> (Paths, Vec<Phrase>) {
    let (rows, columns) = (screen.size().0.get(), screen.size().1.get());
    let (mut paths, mut phrases) = (Paths::new(), Vec::new());
    for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
        let (cell, (x, y)) = (screen.cell(row, column).unwrap(), place(row, column));
        let mut draw = |layer: u8, colour: u32, (path, pen): (String, u8)| {
            *paths.entry((layer, pen, colour)).or_default() += &format!("M{x} {y}{path}")
        };
        let (ink, paper) = if cell.inverse() {
            (scheme.background, Some(scheme.ink(cell)))
        } else {
            (scheme.ink(cell), scheme.colour(cell.bgcolor()))
        };
        paper
            .into_iter()
            .for_each(|paper| draw(0, paper, shape('█').unwrap()));
        if cell.underline() {
            draw(1, ink, ("m0 17.5h9".to_owned(), 1));
        }
        let glyph = cell.contents().chars().next().unwrap_or(' ');
        match (glyph, shape(glyph)) {
            ('░', Some(shape)) => draw(1, scheme.faded(ink, 35), shape),
            ('▓', Some(shape)) => draw(1, scheme.faded(ink, 65), shape),
            (_, Some(shape)) => draw(1, ink, shape),
            (' ', _) => {}
            _ => add_letter(
                &mut phrases,
                (row, column),
                (ink, cell.bold(), cell.italic()),
                glyph,
            ),
        }
    }
    (paths, phrases)
}

/// One screen's shapes and words.
pub fn frame(screen: &vt100::Screen, scheme: &Scheme) -> String {
    let ((paths, phrases), mut svg) = (gather(screen, scheme), String::new());
    for ((_, pen, colour), path) in paths {
        svg += &match pen {
            0 => format!("<path fill=\"#{colour:06x}\" d=\"{path}\"/>\n"),
            1 => format!("<path fill=\"none\" stroke=\"#{colour:06x}\" d=\"{path}\"/>\n"),
            _ => format!(
                "<path stroke=\"#{colour:06x}\" stroke-width=\"{pen}\" stroke-linecap=\"round\" \
                 d=\"{path}\"/>\n"
            ),
        };
    }
    for Phrase {
        row,
        columns,
        style: (colour, bold, italic),
        text,
    } in phrases
    {
        let ((x, y), width) = (place(row, columns.start), CELL.0 * columns.len() as f64);
        let style = [
            (bold, " font-weight=\"bold\""),
            (italic, " font-style=\"italic\""),
        ]
        .map(|(is, style)| if is { style } else { "" })
        .concat();
        svg += &format!(
            "<text x=\"{x}\" y=\"{}\" textLength=\"{width}\" \
             fill=\"#{colour:06x}\"{style}>{text}</text>\n",
            y + 14.5
        );
    }
    svg
}

/// The frames in turn, each with its caption. A viewer that does not animate shows the first.
pub fn animation(
    frames: &[(String, &str)],
    (columns, rows): (u16, u16),
    scheme: &Scheme,
) -> String {
    const SECONDS_A_FRAME: f64 = 1.4;
    let (whole, share) = (
        SECONDS_A_FRAME * frames.len() as f64,
        100.0 / frames.len() as f64,
    );
    let mut body = format!(
        "<style>g{{animation:turn {whole:.1}s step-end infinite}}@keyframes \
         turn{{0%{{opacity:1}}{share:.3}%,100%{{opacity:0}}}}</style>\n"
    );
    let ((x, y), ink) = (place(rows + 1, columns / 2), scheme.named[2]);
    for (index, (frame, caption)) in frames.iter().enumerate() {
        let (opacity, delay) = (u8::from(index == 0), SECONDS_A_FRAME * index as f64);
        body +=
            &format!("<g opacity=\"{opacity}\" style=\"animation-delay:{delay:.1}s\">\n{frame}");
        body += &format!(
            "<text x=\"{x}\" y=\"{}\" text-anchor=\"middle\" \
             fill=\"#{ink:06x}\">{caption}</text></g>\n",
            y + 10.0
        );
    }
    svg(&body, (columns, rows + 2), scheme)
}

pub fn svg(body: &str, (columns, rows): (u16, u16), scheme: &Scheme) -> String {
    let (width, height) = (
        place(rows, columns).0 + MARGIN,
        place(rows, columns).1 + MARGIN,
    );
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" width=\"{width}\" height=\"{height}\" \
         font-family=\"'DejaVu Sans Mono', Menlo, Consolas, monospace\" font-size=\"15\">\n\
         <rect width=\"100%\" height=\"100%\" rx=\"9\" fill=\"#{:06x}\"/>\n{body}</svg>\n",
        scheme.background
    )
}
