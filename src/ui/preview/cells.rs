//! The file's cells as a scrolling grid, with each column's role above it.

use ratatui::layout::Rect;
use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use crate::app::preview::Preview;
use crate::base::text::printable;
use crate::import::reading::{Reading, Role, RowUse, positions};
use crate::import::{Sheet, as_shown};
use crate::ui::layout;
use crate::ui::theme::{BOLD, MUTED, PLAIN};
use crate::ui::widgets::{Painter, row, scroll};

const WIDEST: usize = 18;
/// The heading rows that stay in sight when the figures scroll.
const MOST_PINNED: usize = 2;

/// One column of the part in sight.
struct Column<'a> {
    index: usize,
    role: &'a Role,
    label: String,
    width: usize,
}

fn rows_in_sight(preview: &Preview, room: usize) -> Vec<usize> {
    let count = preview.size().0;
    let first = scroll(preview.cursor.0, count, room);
    let mut rows: Vec<usize> = (first..count.min(first + room)).collect();
    let headings = preview
        .reading()
        .map_or(&[][..], |reading| &reading.heading_rows);
    let pinned = &headings[headings.len().saturating_sub(MOST_PINNED.min(room / 3))..];
    if pinned.first().is_some_and(|heading| *heading < first) {
        rows.iter_mut()
            .zip(pinned)
            .for_each(|(row, heading)| *row = *heading);
    }
    rows
}

fn column<'a>(
    sheet: &Sheet,
    reading: Option<&'a Reading>,
    rows: &[usize],
    index: usize,
) -> Column<'a> {
    let role = reading
        .and_then(|reading| reading.columns.get(index))
        .map_or(&Role::Skip, |column| &column.role);
    let words = if *role == Role::Skip {
        String::new()
    } else {
        role.words()
    };
    let label = format!("{} {words}", positions::letters(index));
    let is_read =
        |row: &&usize| reading.is_none_or(|reading| reading.use_of(**row) != RowUse::Unread);
    let cells = rows
        .iter()
        .filter(is_read)
        .map(|row| as_shown(sheet.row(*row).cell(index)).width());
    // Columns that are not read make way for those that are.
    let widest = if *role == Role::Skip && reading.is_some() {
        WIDEST / 2
    } else {
        WIDEST
    };
    let width = cells.max().unwrap_or(0).clamp(4, widest).max(label.width());
    Column {
        index,
        role,
        label,
        width,
    }
}

/// As many columns as fit, starting as far left as keeps the cursor's in sight.
fn columns_in_sight<'a>(
    preview: &'a Preview,
    sheet: &Sheet,
    rows: &[usize],
    room: usize,
) -> Vec<Column<'a>> {
    let of = |index: usize| column(sheet, preview.reading(), rows, index);
    let mut used = 0;
    let mut fits = |column: &Column| {
        used += column.width + 2;
        used <= room + 2 || column.index == preview.cursor.1
    };
    let mut columns: Vec<Column> = (0..=preview.cursor.1)
        .rev()
        .map(of)
        .take_while(&mut fits)
        .collect();
    columns.reverse();
    columns.extend(
        (preview.cursor.1 + 1..preview.size().1)
            .map(of)
            .take_while(&mut fits),
    );
    columns
}

fn style(row: RowUse, role: &Role) -> Style {
    match row {
        RowUse::Heading => BOLD,
        RowUse::Figures if *role != Role::Skip => PLAIN,
        _ => MUTED,
    }
}

pub fn draw(p: &mut Painter, preview: &Preview, area: Rect, title: &str, focused: bool) {
    let inside = p.pane(area, title, focused);
    let Some(sheet) = preview.sheet().filter(|_| inside.height > 1) else {
        return;
    };
    let rows = rows_in_sight(preview, usize::from(inside.height) - 1);
    let (margin, mut rest) = layout::left(inside, (sheet.len().max(1).ilog10() + 3) as u16);
    let use_of = |row: usize| {
        preview
            .reading()
            .map_or(RowUse::Unread, |reading| reading.use_of(row))
    };
    for (line, index) in (1..).zip(&rows) {
        let mark = if *index == preview.cursor.0 {
            "▸"
        } else {
            " "
        };
        p.right(row(margin, line), &format!("{}{mark}", index + 1), MUTED);
    }
    let columns = columns_in_sight(preview, sheet, &rows, usize::from(rest.width));
    for column in &columns {
        let own = layout::left(rest, column.width as u16).0;
        rest = layout::left(rest, column.width as u16 + 2).1;
        let write = if column.role.facets().is_some() {
            Painter::right
        } else {
            Painter::left
        };
        write(
            p,
            row(own, 0),
            &column.label,
            if *column.role == Role::Skip {
                MUTED
            } else {
                p.theme.accent().bold()
            },
        );
        for (line, index) in (1..).zip(&rows) {
            let cell = printable(as_shown(sheet.row(*index).cell(column.index)));
            write(p, row(own, line), &cell, style(use_of(*index), column.role));
            if focused && (*index, column.index) == preview.cursor {
                p.highlight(row(own, line));
            }
        }
    }
    let shown = columns
        .first()
        .zip(columns.last())
        .filter(|_| columns.len() < preview.size().1);
    if let Some((first, last)) = shown {
        let [first, last, end] =
            [first.index, last.index, preview.size().1 - 1].map(positions::letters);
        p.caption(area, &format!("columns {first}-{last} of A-{end}"), MUTED);
    }
}
