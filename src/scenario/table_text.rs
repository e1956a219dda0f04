//! A table by age as lines of text. It takes a third of the room of inline rows, and a fiftieth of
//! the memory to parse, which is what lets thousands of areas stand in one file.

use std::fmt::Write;

use super::age_table::{Group, Placed, Span};
use super::value::path_year;
use super::{AgeTable, AgeTableKind};
use crate::base::{Error, Result, text};

/// Which columns a table has, besides the age.
#[derive(Clone, Copy)]
struct Layout {
    has_years: bool,
    by_sex: bool,
}

impl Layout {
    fn heading(self, kind: AgeTableKind) -> String {
        let year = if self.has_years { "year," } else { "" };
        format!("{year}age,{}", kind.columns(self.by_sex).join(","))
    }

    fn of(kind: AgeTableKind, heading: &str) -> Option<Self> {
        let heading = heading.to_lowercase().replace([' ', '\t'], "");
        let all =
            [false, true].map(|has_years| [false, true].map(|by_sex| Self { has_years, by_sex }));
        all.into_iter()
            .flatten()
            .find(|layout| layout.heading(kind) == heading)
    }

    fn group(self, kind: AgeTableKind, line: &str) -> Option<Group> {
        let mut cells = line.split(',').map(str::trim);
        let year = if self.has_years {
            Some(path_year(cells.next()?).ok()?)
        } else {
            None
        };
        let (span, mut values) = (Span::parse(cells.next()?)?, [0.0; 2]);
        for value in &mut values[..kind.columns(self.by_sex).len()] {
            *value = cells
                .next()?
                .parse()
                .ok()
                .filter(|value: &f64| value.is_finite())?;
        }
        cells
            .next()
            .is_none()
            .then_some(Group { year, span, values })
    }
}

/// `first_line` is where the text starts in its file.
pub(super) fn read(kind: AgeTableKind, lines: &str, first_line: usize) -> Result<AgeTable> {
    let mut rows = (first_line..)
        .zip(lines.lines())
        .filter(|(_, line)| !line.trim().is_empty());
    let (number, heading) = rows.next().unwrap_or((first_line, ""));
    let layout = Layout::of(kind, heading).ok_or_else(|| {
        let help = format!(
            "start it with the line [year,]age,{}",
            kind.columns(true).join(",")
        );
        Error::new("the table's headings were not found")
            .at(number)
            .help(help)
    })?;
    let row = |(number, line): (usize, &str)| -> Result<Placed> {
        let group = layout.group(kind, line).ok_or_else(|| {
            let help = format!(
                "give {}, in plain numbers with commas between",
                layout.heading(kind)
            );
            Error::new(format!("`{}` does not fit the table", text::excerpt(line)))
                .at(number)
                .help(help)
        })?;
        Ok((number, group))
    };
    AgeTable::new(kind, layout.by_sex, rows.map(row).collect::<Result<_>>()?)
}

pub(super) fn write(table: &AgeTable) -> String {
    let layout = Layout {
        has_years: table.groups.iter().any(|group| group.year.is_some()),
        by_sex: table.by_sex,
    };
    let mut text = layout.heading(table.kind) + "\n";
    for group in &table.groups {
        text.extend(group.year.map(|year| format!("{year},")));
        text += &group.span.spelled();
        for value in &group.values[..table.kind.columns(table.by_sex).len()] {
            // Writing to a string cannot fail.
            let _ = write!(text, ",{value}");
        }
        text.push('\n');
    }
    text
}
