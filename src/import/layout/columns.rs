//! Decides what each column of a table is: labels of some kind, figures, or neither.

use std::collections::HashSet;

use super::blocks::Block;
use super::role::{Column, Role};
use crate::base::text::fold;
use crate::import::labels::{self, Age, Cell, Dimension, Heading, Sex, kind};
use crate::import::sheet::Sheet;
use crate::import::{Choice, Options};

const SAMPLE_ROWS: usize = 400;

/// Each column's heading cells. A higher heading spans the empty cells to its right, as a merged
/// cell does.
fn heading_cells<'a>(sheet: &'a Sheet, block: &Block, width: usize) -> Vec<Vec<&'a str>> {
    let mut cells = vec![Vec::new(); width];
    for (level, row) in block
        .headers
        .iter()
        .map(|index| sheet.row(*index))
        .enumerate()
    {
        let mut spanning = "";
        for (column, parts) in cells.iter_mut().enumerate() {
            let below = block.headers[level + 1..]
                .iter()
                .any(|lower| !sheet.row(*lower).cell(column).is_empty());
            let own = row.cell(column);
            // Some offices pack several levels of heading into one cell.
            let levels = if own.is_empty() && below {
                spanning
            } else {
                own
            }
            .split("!!")
            .flat_map(|level| level.split(" ; "));
            let levels = levels
                .flat_map(|level| level.splitn(if level.contains(": ") { 9 } else { 1 }, " - "));
            parts.extend(levels.map(str::trim).filter(|part| !part.is_empty()));
            if !own.is_empty() && column > 0 {
                spanning = own;
            }
        }
    }
    // Beside H for hombres, M is mujeres.
    if cells.iter().flatten().any(|part| *part == "H") {
        cells
            .iter_mut()
            .flatten()
            .filter(|part| **part == "M")
            .for_each(|part| *part = "Mujeres");
    }
    cells
}

/// `None` for a column of numbers that are not labels.
fn label_role(parts: &[&str], cells: &[&str], is_first: bool, year_is_named: bool) -> Option<Role> {
    let title = parts.last().copied().unwrap_or_default();
    let named = labels::dimension(title);
    let says = |dimension: Dimension| named == Some(dimension);
    let most = |test: &dyn Fn(&str) -> bool| {
        10 * cells.iter().filter(|cell| test(cell)).count() >= 6 * cells.len().max(1)
    };
    let numeric = most(&|cell| kind(cell) == Cell::Number);
    let heading = Heading::new(parts.iter().copied());
    let dated = most(&|cell| labels::date(cell, says(Dimension::Year)).is_some());
    if dated && labels::is_other_date(title, cells[0]) && (says(Dimension::Year) || heading.unknown)
    {
        return Some(Role::Skipped);
    }
    let of_figures = heading.when.is_some() || heading.measure.is_some();
    if numeric && (of_figures || (heading.is_meaningful() && !is_first)) {
        return None;
    }
    let is_group = |cell: &str| matches!(labels::age(cell), Some(Age::Group(_)));
    let counts_up = is_first && cells.len() > 10 && cells.first() == Some(&"0");
    let has_ages =
        (says(Dimension::Age) && !heading.not_a_count && most(&|cell| labels::age(cell).is_some()))
            || (cells.len() > 1 && (!numeric || counts_up) && most(&is_group));
    let has_sexes = (says(Dimension::Sex) && !heading.not_a_count)
        || (most(&|cell| labels::sex(cell).is_some())
            && cells
                .iter()
                .any(|cell| labels::sex(cell) == Some(Sex::Female)));
    let is_unit =
        |cell: &str| labels::scale(cell).is_some() && Heading::new([cell]).measure.is_none();
    let is_measure = |cell: &&str| {
        let named = Heading::new([*cell]);
        named.measure.is_some()
            && (!named.unknown || says(Dimension::Measure) && cell.contains(' '))
    };
    let folded = fold(title);
    Some(Role::Labels(match () {
        () if dated
            && (says(Dimension::Year)
                || (!year_is_named && !says(Dimension::Area) && (!numeric || is_first))) =>
        {
            Dimension::Year
        }
        () if has_ages => Dimension::Age,
        () if says(Dimension::Year) && numeric => return Some(Role::YearCodes),
        () if has_sexes => Dimension::Sex,
        () if says(Dimension::Season) => Dimension::Season,
        () if says(Dimension::Area) && (!numeric || folded.ends_with("code")) => Dimension::Area,
        () if says(Dimension::Unit) && (!numeric || folded.contains("mult")) => Dimension::Unit,
        () if numeric => return None,
        () if most(&is_unit) => Dimension::Unit,
        () if cells.iter().any(is_measure) => Dimension::Measure,
        () => return Some(Role::Text),
    }))
}

/// The columns of a table; or, if several could be its population, their headings.
pub fn classify(
    sheet: &Sheet,
    block: &Block,
    options: &Options,
) -> Result<Vec<Column>, Vec<Choice>> {
    let sample: Vec<_> = block
        .rows
        .iter()
        .step_by(block.rows.len().div_ceil(SAMPLE_ROWS) | 1)
        .map(|index| sheet.row(*index))
        .collect();
    let headed = block
        .headers
        .iter()
        .map(|index| sheet.row(*index).width())
        .max();
    let width = headed.unwrap_or_else(|| sample.iter().map(|row| row.width()).min().unwrap_or(0));
    // A column of labels needs no heading, even where it comes last.
    let width = width + usize::from(sample.iter().all(|row| kind(row.cell(width)) == Cell::Text));
    let parts = heading_cells(sheet, block, width);

    let names_years = |(index, parts): (usize, &Vec<&str>)| {
        let title = parts.last().copied().unwrap_or_default();
        let cell = sample.first().map_or("", |row| row.cell(index));
        labels::date(cell, false).is_some()
            && labels::dimension(title) == Some(Dimension::Year)
            && !labels::is_other_date(title, cell)
    };
    let year_is_named = parts.iter().enumerate().any(names_years);

    let mut columns: Vec<Column> = Vec::new();
    let mut numeric = Vec::new();
    for (index, parts) in parts.iter().enumerate() {
        let cells: Vec<&str> = sample
            .iter()
            .map(|row| row.cell(index))
            .filter(|cell| kind(cell) != Cell::Missing)
            .collect();
        let is_first = numeric.is_empty()
            && !columns.iter().any(|column| {
                matches!(column.role, Role::Labels(Dimension::Year | Dimension::Age))
            });
        let heading = Heading::new(parts.iter().copied());
        let mut role = if cells.is_empty() {
            heading.when.is_none().then_some(Role::Text)
        } else {
            label_role(parts, &cells, is_first, year_is_named)
        };
        match &role {
            // A second column of the same labels is their code, or their translation.
            Some(taken @ Role::Labels(dimension))
                if !matches!(dimension, Dimension::Area | Dimension::Unit)
                    && columns.iter().any(|column| column.role == *taken) =>
            {
                role = Some(Role::Text);
            }
            Some(Role::Text)
                if heading.is_meaningful()
                    && !heading.unknown
                    && cells.iter().any(|cell| kind(cell) == Cell::Number) =>
            {
                role = None
            }
            _ => {}
        }
        if role.is_none() {
            numeric.push((index, heading));
        }
        columns.push(Column {
            title: parts.join(" "),
            role: role.unwrap_or(Role::Skipped),
        });
    }
    super::series::choose(&mut columns, &parts, numeric, options)?;
    choose_areas(&mut columns, |column| {
        sample
            .iter()
            .map(|row| row.cell(column))
            .collect::<HashSet<_>>()
            .len()
    });
    Ok(columns)
}

/// Where no heading names an area, the first text that varies does.
fn choose_areas(columns: &mut [Column], distinct: impl Fn(usize) -> usize) {
    let has_areas = columns.iter().any(Column::names_areas);
    let first_figures = columns
        .iter()
        .position(|column| column.heading().is_some())
        .unwrap_or(0);
    let texts: Vec<usize> = (0..first_figures)
        .filter(|index| {
            columns[*index].role == Role::Text && !columns[*index].title.is_empty()
                || *index == 0 && columns[0].role == Role::Text
        })
        .collect();
    let varying: Vec<usize> = texts
        .iter()
        .copied()
        .filter(|index| distinct(*index) > 1)
        .take(2)
        .collect();
    if !has_areas {
        for index in if varying.is_empty() {
            texts.into_iter().take(1).collect()
        } else {
            varying
        } {
            columns[index].role = Role::Labels(Dimension::Area);
        }
    }
}
