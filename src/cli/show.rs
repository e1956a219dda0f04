//! `popcast import --show`: the table as it will be read, and what comes of that.

use std::collections::BTreeSet;
use std::sync::Arc;

use unicode_width::UnicodeWidthStr;

use crate::analysis::Surface;
use crate::base::text::{capitalised, clip, printable, wrap};
use crate::import::reading::{Reading, Role, RowUse, positions};
use crate::import::{
    self, Chosen, Extract, Headline, Options, Sheet, Source, Trouble, Verdict, as_shown, record,
};

const WIDTH: usize = 100;
const CELL: usize = 16;
/// How many rows are shown around each place of interest, and how many columns of a long run.
const FEW: usize = 4;

const CORRECTING: &str = "To correct it: --sheet NAME, --heading-rows 3, --data-rows 4-120, \
     --role C=population (or area, year, age, sex, group, skip, male, female, births, \
     deaths, 2020, 0-4), --role \"D:=years 2015\", --role \"D:=ages 0 by 5\", --label \
     Hane=male, --where C=VALUE, --sum C.";

/// The top of the sheet, the headings, and the first and last rows of figures.
fn rows_shown(sheet: &Sheet, reading: Option<&Reading>) -> BTreeSet<usize> {
    let filled = |rows: std::ops::Range<usize>| rows.filter(|row| !sheet.row(*row).is_blank());
    let Some(Reading {
        heading_rows,
        data_rows,
        ..
    }) = reading
    else {
        return filled(0..sheet.len()).take(4 * FEW).collect();
    };
    let around = filled(0..data_rows.start)
        .take(FEW)
        .chain(filled(data_rows.end..sheet.len()).take(2));
    let figures = filled(data_rows.clone())
        .take(FEW + 2)
        .chain(filled(data_rows.clone()).rev().take(2));
    around
        .chain(heading_rows.iter().copied())
        .chain(figures)
        .collect()
}

/// All but the middles of long runs with one kind of role.
fn columns_shown(roles: &[&Role]) -> Vec<usize> {
    let kind = |column: usize| {
        roles.get(column).map(|role| {
            (
                std::mem::discriminant(*role),
                role.facets().map(|facets| facets.measure),
            )
        })
    };
    let is_inner = |column: &usize| {
        *column >= 2 && (column - 2..=column + 2).all(|other| kind(other) == kind(*column))
    };
    (0..roles.len())
        .filter(|column| roles.len() <= 3 * FEW || !is_inner(column))
        .take(15 * FEW)
        .collect()
}

/// One column of the grid: its letter, its role, then its cells.
fn column(sheet: &Sheet, rows: &BTreeSet<usize>, index: usize, role: &Role) -> Vec<String> {
    let cells = rows
        .iter()
        .map(|row| clip(&printable(as_shown(sheet.row(*row).cell(index))), CELL));
    [positions::letters(index), role.words()]
        .into_iter()
        .chain(cells)
        .collect()
}

/// The columns side by side, in as many pages as the width calls for.
fn pages(margin: &[String], columns: &[Vec<String>]) -> String {
    let width = |cells: &[String]| cells.iter().map(|cell| cell.width()).max().unwrap_or(0) + 2;
    let (mut text, mut rest) = (String::new(), columns);
    while !rest.is_empty() {
        let ends = rest.iter().scan(width(margin), |used, cells| {
            *used += width(cells);
            Some(*used)
        });
        let page;
        (page, rest) = rest.split_at(ends.take_while(|end| *end <= WIDTH).count().max(1));
        for line in 0..margin.len() {
            let cells = std::iter::once(margin).chain(page.iter().map(Vec::as_slice));
            let padded: String = cells
                .map(|cells| {
                    format!(
                        "{}{}",
                        cells[line],
                        " ".repeat(width(cells) - cells[line].width())
                    )
                })
                .collect();
            text += &format!("{}\n", padded.trim_end());
        }
        text.push('\n');
    }
    text
}

fn grid(sheet: &Sheet, reading: Option<&Reading>) -> String {
    let rows = rows_shown(sheet, reading);
    let width = rows
        .iter()
        .map(|row| sheet.row(*row).width())
        .max()
        .unwrap_or(0);
    let roles: Vec<&Role> = match reading {
        Some(reading) => reading.columns.iter().map(|column| &column.role).collect(),
        None => vec![&Role::Skip; width],
    };
    let label = |row: &usize| match reading.map(|reading| reading.use_of(*row)) {
        Some(RowUse::Heading) => format!("{:>5} head", row + 1),
        Some(RowUse::Figures) => format!("{:>5} data", row + 1),
        _ => format!("{:>5}", row + 1),
    };
    let margin: Vec<String> = [String::new(), "      role".to_owned()]
        .into_iter()
        .chain(rows.iter().map(label))
        .collect();
    let columns = columns_shown(&roles)
        .into_iter()
        .map(|index| column(sheet, &rows, index, roles[index]));
    pages(&margin, &columns.collect::<Vec<_>>())
}

fn result(extract: &Extract) -> String {
    let name = Some(extract.figures.name.as_str())
        .filter(|name| !name.is_empty())
        .unwrap_or("Population");
    let mut text = format!("{name}: {}\n", Headline::of(extract));
    for check in extract.checks.all() {
        let verdict = match check.verdict {
            Verdict::Passed => "passed     ",
            Verdict::Unconfirmed => "unconfirmed",
            Verdict::Failed => "FAILED     ",
        };
        text += &format!("  {verdict}  {}\n", check.text(Surface::Written));
    }
    text + &extract
        .log
        .lines()
        .iter()
        .map(|line| format!("  {line}\n"))
        .collect::<String>()
}

fn outcome(chosen: &Chosen, options: &Options) -> String {
    let trouble = match &chosen.outcome {
        Ok(found) => return result(&found.extract),
        Err(trouble) => trouble,
    };
    let example = match trouble {
        Trouble::WhichArea { areas, .. } => areas
            .first()
            .and_then(|first| chosen.for_area(*first).outcome.ok()),
        _ => None,
    };
    let example = example.map(|found| format!("For example, {}\n", result(&found.extract)));
    let stop = chosen.question(options).map_or_else(
        |error| error,
        |question| question.shortened(FEW * 2).into_error(),
    );
    format!(
        "{}{}\n",
        example
            .or(trouble.provisional().map(result))
            .unwrap_or_default(),
        capitalised(&stop.to_string())
    )
}

fn one(source: &Arc<Source>, options: &Options) -> String {
    let chosen = import::choose_table(source, options);
    let found = chosen.outcome.as_ref().ok().map(|found| &found.reading);
    let reading = found.or(chosen.reader().map(|reader| reader.reading()));
    let Some(sheet) = source
        .book
        .sheets
        .get(reading.map_or(source.sheet_named(options), |reading| reading.sheet))
    else {
        return outcome(&chosen, options);
    };
    let described = reading
        .map(|reading| format!(": {}", record::describe(reading, &sheet.name)))
        .unwrap_or_default();
    let mut text = wrap(
        &printable(&format!("{}{described}", source.file_name())),
        WIDTH,
    )
    .join("\n")
        + "\n\n";
    text += &(grid(sheet, reading) + &outcome(&chosen, options));
    let others = (0..chosen.tables.len()).filter(|table| *table != chosen.table);
    let others: Vec<String> = others
        .take(3 * FEW)
        .map(|table| import::table_answer(&chosen.tables, table).label)
        .collect();
    if !others.is_empty() {
        text += &format!(
            "\n{}\n",
            wrap(
                &printable(&format!("Other tables: {}.", others.join("; "))),
                WIDTH
            )
            .join("\n")
        );
    }
    text
}

pub fn render(sources: &[Arc<Source>], options: &Options) -> String {
    let shown = sources
        .iter()
        .map(|source| one(source, &import::options_for(source, sources, options)));
    format!(
        "{}\n{}\n",
        shown.collect::<Vec<_>>().join("\n"),
        wrap(CORRECTING, WIDTH).join("\n")
    )
}
