//! Decides what each column of a table is: labels of some kind, figures, or neither.

use std::collections::HashSet;

use super::blocks::Block;
use crate::base::text::fold;
use crate::import::labels::{self, Age, Cell, Dimension, Heading, Measure, Sex, kind};
use crate::import::sheet::Sheet;
use crate::import::{Choice, Options};

const SAMPLE_ROWS: usize = 400;

#[derive(Clone, Debug, PartialEq)]
pub enum Role {
    Labels(Dimension),
    /// Numbered periods in place of years.
    YearCodes,
    Figures(Heading),
    /// Figures for the area that the heading names.
    AreaFigures(String, Heading),
    /// Text of no known kind.
    Text,
    /// Numbers of no use here.
    Skipped,
}

#[derive(Clone, Debug)]
pub struct Column {
    pub title: String,
    pub role: Role,
}

impl Column {
    pub fn heading(&self) -> Option<&Heading> {
        match &self.role {
            Role::Figures(heading) | Role::AreaFigures(_, heading) => Some(heading),
            _ => None,
        }
    }
}

/// Each column's heading cells. A higher heading spans the empty cells to its right, as a merged
/// cell does.
fn heading_cells<'a>(sheet: &'a Sheet, block: &Block, width: usize) -> Vec<Vec<&'a str>> {
    let mut cells = vec![Vec::new(); width];
    for (level, row) in block.headers.iter().map(|index| sheet.row(*index)).enumerate() {
        let mut spanning = "";
        for (column, parts) in cells.iter_mut().enumerate() {
            let below = block.headers[level + 1..].iter().any(|lower| !sheet.row(*lower).cell(column).is_empty());
            let own = row.cell(column);
            parts.extend(
                [if own.is_empty() && below { spanning } else { own }].into_iter().filter(|part| !part.is_empty()),
            );
            if !own.is_empty() && column > 0 {
                spanning = own;
            }
        }
    }
    cells
}

fn label_role(parts: &[&str], cells: &[&str], is_first: bool) -> Option<Role> {
    let named = parts.last().and_then(|title| labels::dimension(title));
    let most =
        |test: &dyn Fn(&str) -> bool| 10 * cells.iter().filter(|cell| test(cell)).count() >= 6 * cells.len().max(1);
    let numeric = most(&|cell| kind(cell) == Cell::Number);
    let heading = Heading::new(parts.iter().copied());
    let of_figures =
        heading.when.is_some() || heading.measure.is_some() || heading.age.is_some() || heading.sex.is_some();
    if numeric && (of_figures || heading.generic) && !(is_first && heading.when.is_none() && heading.measure.is_none())
    {
        return None;
    }
    let says = |dimension: Dimension| named == Some(dimension);
    let is_group = |cell: &str| matches!(labels::age(cell), Some(Age::Group(_)));
    let counts_up = is_first && cells.len() > 10 && cells.first() == Some(&"0");
    Some(Role::Labels(
        if most(&|cell| labels::date(cell, says(Dimension::Year)).is_some())
            && (says(Dimension::Year) || !numeric || is_first)
            && !says(Dimension::Area)
        {
            Dimension::Year
        } else if (says(Dimension::Age) && !heading.not_a_count && most(&|cell| labels::age(cell).is_some()))
            || (most(&is_group) && (!numeric || counts_up))
        {
            Dimension::Age
        } else if says(Dimension::Year) && numeric {
            return Some(Role::YearCodes);
        } else if (says(Dimension::Sex) && !heading.not_a_count)
            || (most(&|cell| labels::sex(cell).is_some())
                && cells.iter().any(|cell| labels::sex(cell) == Some(Sex::Female)))
        {
            Dimension::Sex
        } else if numeric {
            return None;
        } else if says(Dimension::Unit)
            || most(&|cell| labels::scale(cell).is_some() && Heading::new([cell]).measure.is_none())
        {
            Dimension::Unit
        } else if !says(Dimension::Area)
            && cells.iter().any(|cell| Heading::new([*cell]).measure.is_some())
            && !cells.iter().all(|cell| labels::is_code(cell) || cell.contains('.') && !cell.contains(' '))
        {
            Dimension::Measure
        } else if says(Dimension::Area) {
            Dimension::Area
        } else {
            return Some(Role::Text);
        },
    ))
}

/// The columns of a table; or, if several could be its population, their headings.
pub fn classify(sheet: &Sheet, block: &Block, options: &Options) -> Result<Vec<Column>, Vec<Choice>> {
    let sample: Vec<_> =
        block.rows.iter().step_by(block.rows.len().div_ceil(SAMPLE_ROWS) | 1).map(|index| sheet.row(*index)).collect();
    let headed = block.headers.iter().map(|index| sheet.row(*index).width()).max();
    let width = headed.unwrap_or_else(|| sample.iter().map(|row| row.width()).min().unwrap_or(0));
    let parts = heading_cells(sheet, block, width);

    let mut columns: Vec<Column> = Vec::new();
    let mut numeric = Vec::new();
    for (index, parts) in parts.iter().enumerate() {
        let cells: Vec<&str> =
            sample.iter().map(|row| row.cell(index)).filter(|cell| kind(cell) != Cell::Missing).collect();
        let is_first = numeric.is_empty()
            && !columns.iter().any(|column| matches!(column.role, Role::Labels(Dimension::Year | Dimension::Age)));
        let heading = Heading::new(parts.iter().copied());
        let mut role = if cells.is_empty() {
            heading.when.is_none().then_some(Role::Text)
        } else {
            label_role(parts, &cells, is_first)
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
        columns.push(Column { title: parts.join(" "), role: role.unwrap_or(Role::Skipped) });
    }
    choose_figures(&mut columns, &parts, numeric, options)?;
    choose_areas(&mut columns, |column| sample.iter().map(|row| row.cell(column)).collect::<HashSet<_>>().len());
    Ok(columns)
}

/// Where no heading names an area, the first text that varies does.
fn choose_areas(columns: &mut [Column], distinct: impl Fn(usize) -> usize) {
    let has_areas =
        columns.iter().any(|column| matches!(column.role, Role::Labels(Dimension::Area) | Role::AreaFigures(..)));
    let first_figures = columns.iter().position(|column| column.heading().is_some()).unwrap_or(0);
    let texts: Vec<usize> = (0..first_figures)
        .filter(|index| {
            columns[*index].role == Role::Text && !columns[*index].title.is_empty()
                || *index == 0 && columns[0].role == Role::Text
        })
        .collect();
    let varying: Vec<usize> = texts.iter().copied().filter(|index| distinct(*index) > 1).take(2).collect();
    if !has_areas {
        for index in if varying.is_empty() { texts.into_iter().take(1).collect() } else { varying } {
            columns[index].role = Role::Labels(Dimension::Area);
        }
    }
}

/// Of the numeric columns, keeps the best series for each measure.
fn choose_figures(
    columns: &mut [Column],
    parts: &[Vec<&str>],
    mut numeric: Vec<(usize, Heading)>,
    options: &Options,
) -> Result<(), Vec<Choice>> {
    let chosen = |index: usize, heading: &Heading| {
        options
            .column
            .as_deref()
            .map(fold)
            .is_some_and(|name| name == fold(&columns[index].title) || name == heading.series.trim())
    };
    if numeric.iter().any(|(index, heading)| chosen(*index, heading)) {
        numeric.retain_mut(|(index, heading)| {
            let keep = chosen(*index, heading);
            if keep {
                *heading = Heading {
                    measure: Some(Measure::Population),
                    not_a_count: false,
                    unknown: false,
                    ..heading.clone()
                };
            }
            keep || heading.measure.is_some_and(|measure| measure != Measure::Population)
        });
    }
    let is_area_code = |index: usize| {
        labels::dimension(&columns[index].title) == Some(Dimension::Area)
            && parts[index].iter().all(|part| !part.trim().contains(' '))
    };
    numeric.retain(|(index, heading)| !heading.not_a_count && (heading.is_meaningful() || !is_area_code(*index)));
    let has = |dimension: Dimension| columns.iter().any(|column| column.role == Role::Labels(dimension));
    let (keyed, has_areas) = (has(Dimension::Year) || has(Dimension::Age), has(Dimension::Area));

    // Headings that are names, over rows of years or ages, are areas.
    let plain_population = |heading: &Heading| {
        matches!(heading.measure, None | Some(Measure::Population))
            && !heading.unknown
            && (heading.measure.is_some() || heading.sex.is_some() || heading.when.is_some())
    };
    let only_flows = |heading: &Heading| heading.measure.is_some_and(|measure| measure != Measure::Population);
    let named = numeric.iter().filter(|(_, heading)| heading.unknown && !only_flows(heading)).count();
    if keyed && !has_areas && named > 1 && !numeric.iter().any(|(_, heading)| plain_population(heading)) {
        for (index, _) in numeric {
            let (names, others): (Vec<&str>, Vec<&str>) = parts[index]
                .iter()
                .partition(|part| !Heading::new([**part]).is_meaningful() || Heading::new([**part]).unknown);
            let name = names.iter().find(|name| !labels::is_code(name)).or(names.first()).or(others.first());
            columns[index].role = Role::AreaFigures(name.copied().unwrap_or_default().to_owned(), Heading::new(others));
        }
        return Ok(());
    }

    for measure in [Measure::Population, Measure::Births, Measure::Deaths, Measure::Migration] {
        let rank = |heading: &Heading| match (heading.is_meaningful(), heading.unknown) {
            (true, false) => 3,
            (true, true) if heading.measure.is_some() || heading.sex.is_some() => 2,
            (meaningful, _) => usize::from(meaningful),
        };
        let mut candidates: Vec<&(usize, Heading)> =
            numeric.iter().filter(|(_, heading)| heading.measure.unwrap_or(Measure::Population) == measure).collect();
        let best = candidates.iter().map(|(_, heading)| rank(heading)).max().unwrap_or(0);
        // Part of migration (international, inward) is not migration.
        candidates.retain(|(_, heading)| rank(heading) == best && (measure != Measure::Migration || best == 3));
        let size = |series: &str| candidates.iter().filter(|(_, heading)| heading.series == series).count();
        let mut series: Vec<(usize, &str)> = candidates
            .iter()
            .map(|(_, heading)| heading.series.as_str())
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .map(|name| (size(name), name))
            .collect();
        series.sort_by_key(|(size, _)| std::cmp::Reverse(*size));

        // A shorter series only fills years that the longest lacks; a rival of equal length is a question.
        let mut taken: std::collections::HashMap<_, (usize, &str, usize)> = std::collections::HashMap::new();
        for (size, name) in series {
            for (index, heading) in candidates.iter().filter(|(_, heading)| heading.series == name) {
                let cell = (heading.when.as_ref().map(|when| when.year), heading.age, heading.sex);
                let (rival_size, rival, rival_index) = *taken.entry(cell).or_insert((size, name, *index));
                if rival == name {
                    columns[*index].role = Role::Figures(heading.clone());
                } else if rival_size == size && measure == Measure::Population {
                    let choice = |name: &str, index: usize| {
                        Choice::new(if size == 1 { &columns[index].title } else { name.trim() }, "")
                    };
                    return Err(vec![choice(rival, rival_index), choice(name, *index)]);
                }
            }
        }
    }
    Ok(())
}
