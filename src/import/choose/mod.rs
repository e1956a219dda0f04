//! Tries the proposed Readings of a file, and takes the best that has the area.

mod country;
mod groups;
mod hierarchy;
mod picked;
mod questions;
mod reader;
mod units;
mod year;

use std::sync::Arc;

pub use picked::{Picked, pick};
pub use questions::{Answer, Headline, Question, Trouble};
pub use reader::{Found, TableReader};

use crate::analysis::figures::Measure;
use crate::base::text::{self, fold};
use crate::base::{Error, format};
use crate::import::areas::RowLabel;
use crate::import::areas::matching::{self, Fit};
use crate::import::extract::checks::Test;
use crate::import::guess::{self, Source};
use crate::import::labels::{self, Content};
use crate::import::reading::{Columns, Correction, Options, Role, RoleChange, positions};

/// The likeliest tables that are tried.
const MAX_TABLES: usize = 40;

/// How far an import has come with one file.
#[derive(Clone, Debug)]
pub struct Chosen {
    /// Every table that could be read, the likeliest first.
    pub tables: Vec<Arc<TableReader>>,
    /// The one that the outcome is of.
    pub table: usize,
    pub area: Option<usize>,
    pub outcome: Result<Found, Trouble>,
}

/// One table's figures for one area.
pub(super) struct Attempt {
    table: usize,
    area: Option<usize>,
    pub outcome: Result<Found, Trouble>,
}

impl Attempt {
    fn failed(table: usize, trouble: Trouble) -> Self {
        Self {
            table,
            area: None,
            outcome: Err(trouble),
        }
    }

    /// Later figures beat sounder ones, so that a fault in the main table is not hidden by an old
    /// one.
    fn merit(&self) -> impl Ord + use<> {
        let extract = self
            .outcome
            .as_ref()
            .map(|found| &found.extract)
            .map_or_else(Trouble::provisional, Some);
        let figures = extract.map(|extract| &extract.figures);
        let ages = figures.and_then(|figures| figures.ages.as_ref());
        let grades = figures
            .map(|figures| figures.grades.len())
            .filter(|count| *count > 0);
        let detail = ages
            .map(|table| (table.groups.len().min(18), table.by_sex))
            .or(grades.map(|_| (1, false)));
        let years = figures.map(|figures| figures.history[Measure::Population].len());
        let is_answerable = !matches!(self.outcome, Err(Trouble::Fault(_)));
        (
            is_answerable,
            figures.and_then(|figures| figures.year),
            self.outcome.is_ok(),
            detail,
            years,
            std::cmp::Reverse(self.table),
        )
    }
}

fn readers(source: &Arc<Source>, options: &Options) -> Result<Vec<Arc<TableReader>>, Error> {
    let mut proposals = guess::propose(source, options)?;
    let is_found = options.is_shared || proposals.iter().any(|proposal| proposal.has_column);
    if let (Some(first), Some(column), false) = (proposals.first(), &options.column, is_found) {
        return Err(column.not_among(&first.reading.titles()));
    }
    proposals.retain(|proposal| proposal.has_column || options.is_shared);
    let with_figures = proposals
        .iter()
        .filter(|proposal| proposal.reading.figures().next().is_some())
        .count();
    // One without figures is kept where there is no other, for the user to correct.
    proposals.truncate(with_figures.clamp(1, MAX_TABLES));
    let has_rivals = proposals.len() > 1;
    let readers: Vec<_> = proposals
        .into_iter()
        .map(|proposal| TableReader::new(source, proposal, options, has_rivals))
        .collect();
    match readers.first() {
        Some(Err(error)) if readers.iter().all(Result::is_err) => Err(error.clone()),
        _ => Ok(readers.into_iter().flatten().map(Arc::new).collect()),
    }
}

/// The flags that single a table out.
pub fn table_answer(tables: &[Arc<TableReader>], table: usize) -> Answer {
    let reading = tables[table].reading();
    let sheets = &tables[table].source.book.sheets;
    let (name, rows) = (
        &sheets[reading.sheet].name,
        positions::show_range(&reading.data_rows),
    );
    let shares_sheet = tables
        .iter()
        .filter(|other| other.reading().sheet == reading.sheet)
        .count()
        > 1;
    let sheet =
        (sheets.len() > 1).then(|| (Correction::Sheet(name.clone()), format!("sheet `{name}`")));
    let rows = (shares_sheet || sheet.is_none()).then(|| {
        (
            Correction::DataRows(reading.data_rows.clone()),
            format!("rows {rows}"),
        )
    });
    let (corrections, words): (Vec<Correction>, Vec<String>) =
        sheet.into_iter().chain(rows).unzip();
    Answer::new(corrections, words.join(", "))
}

/// Of several areas that fit a name, the one whose row is labelled as the total of the rest.
fn around_its_namesakes(reader: &TableReader, areas: &[usize]) -> Option<usize> {
    let is_labelled = |area: &usize| reader.areas[*area].label == RowLabel::Total;
    let holds_the_rest = |outer: &usize| {
        let is_within = |area: &usize| {
            reader
                .hierarchy()
                .tree
                .totals_around(*area)
                .any(|total| total == *outer)
        };
        areas.iter().all(|area| area == outer || is_within(area))
    };
    areas
        .iter()
        .copied()
        .filter(|_| areas.len() > 1)
        .filter(is_labelled)
        .find(holds_the_rest)
}

/// Several areas that fit a name are one where all that can be read give the same figure.
fn attempt(
    tables: &[Arc<TableReader>],
    table: usize,
    areas: &[usize],
    options: &Options,
) -> Attempt {
    let reader = &tables[table];
    if let Some(outer) = around_its_namesakes(reader, areas) {
        let mut attempt = attempt(tables, table, &[outer], options);
        if let Ok(Found { extract, .. }) = &mut attempt.outcome {
            let inner = areas.iter().filter(|area| **area != outer);
            let inner: Vec<&str> = inner
                .map(|area| reader.areas[*area].name.as_str())
                .collect();
            extract.log.assumed(format!(
                "the whole area is meant, and not {} within it",
                text::some_of(&inner)
            ));
        }
        return attempt;
    }
    let few = areas.len() > 1 && areas.len() <= 4;
    let readable: Vec<usize> = areas
        .iter()
        .copied()
        .filter(|area| !few || !matches!(reader.read(*area, options), Err(Trouble::Fault(_))))
        .collect();
    let are_one = || {
        readable.iter().all(|area| {
            reader.headline(*area).is_some()
                && reader.headline(*area) == reader.headline(readable[0])
        })
    };
    if readable.len() > 1 && !(few && are_one()) {
        let wanted = text::excerpt(options.area.as_deref().unwrap_or_default());
        let text = format!("{} areas match `{wanted}`: which one?", readable.len());
        return Attempt::failed(
            table,
            Trouble::WhichArea {
                text,
                areas: readable,
            },
        );
    }
    let area = readable.first().copied().unwrap_or(areas[0]);
    Attempt {
        table,
        area: Some(area),
        outcome: reader.read(area, options),
    }
}

/// Takes the best attempt, and holds it against the others.
fn best_of(mut attempts: Vec<Attempt>, tables: &[Arc<TableReader>]) -> Option<Attempt> {
    attempts.sort_by_key(Attempt::merit);
    let mut best = attempts.pop()?;
    let others = attempts
        .iter()
        .rev()
        .filter_map(|other| Some((other.table, other.outcome.as_ref().ok()?)));
    let offers = others.clone().map(|(table, _)| table_answer(tables, table));
    match &mut best.outcome {
        Err(Trouble::Doubt {
            answers,
            provisional: Some(_),
            ..
        }) => answers.extend(offers),
        Err(_) => {}
        Ok(Found { extract, .. }) => {
            let own = extract.figures.clone();
            for (table, other) in others.filter(|(_, other)| other.extract.figures.year == own.year)
            {
                let (theirs, place) = (&other.extract.figures, table_answer(tables, table).label);
                let both = (theirs.population, own.population);
                if extract.checks.compare(
                    Test::OtherTable,
                    "another table gives the same figure",
                    both,
                ) {
                    continue;
                } else if theirs.population < own.population && theirs.name == own.name {
                    extract.log.skipped(format!(
                        "{place}, whose {} is taken for a part",
                        format::whole(theirs.population)
                    ));
                } else {
                    let answers = std::iter::once(table_answer(tables, best.table))
                        .chain(offers)
                        .collect();
                    let text = "several tables give different figures: which one?".to_owned();
                    return Some(Attempt {
                        outcome: Err(Trouble::doubt(text, answers)),
                        ..best
                    });
                }
            }
        }
    }
    Some(best)
}

/// Whether it starts with a nameless whole, and goes on with the likes of `Total Hill People`.
fn is_whole_with_groups(reader: &TableReader) -> bool {
    let [whole, groups @ ..] = &reader.areas[..reader.listed()] else {
        return false;
    };
    let totals = groups
        .iter()
        .filter(|group| labels::has_word_for_total(&group.name));
    whole.name.is_empty() && 2 * totals.count() > groups.len()
}

fn without_a_name(tables: &[Arc<TableReader>], options: &Options) -> Option<Attempt> {
    let first = tables.first()?;
    if is_whole_with_groups(first) {
        let mut whole = attempt(tables, 0, &[0], options);
        if let Ok(Found { extract, .. }) = &mut whole.outcome {
            let groups: Vec<&str> = first.areas[1..first.listed()]
                .iter()
                .map(|area| area.name.as_str())
                .collect();
            extract.log.skipped(format!(
                "groups within the whole: {} (--area takes one)",
                text::some_of(&groups)
            ));
        }
        return Some(whole);
    } else if first.listed() > 1 {
        // The table that is best for one area is likely to be so for all: the latest year's, say.
        let sample =
            by_name(tables, &first.areas[0].name, options).filter(|attempt| attempt.area.is_some());
        let table = sample
            .map(|attempt| attempt.table)
            .filter(|table| tables[*table].listed() > 1)
            .unwrap_or(0);
        let text = format!(
            "the file has {}: which one?",
            format::count(tables[table].listed(), "area")
        );
        return Some(Attempt::failed(
            table,
            Trouble::WhichArea {
                text,
                areas: (0..tables[table].areas.len()).collect(),
            },
        ));
    }
    let is_peer = |table: &usize| {
        tables[*table].proposal.standing.rank() == first.proposal.standing.rank()
            && tables[*table].listed() == 1
    };
    best_of(
        (0..tables.len())
            .filter(is_peer)
            .map(|table| attempt(tables, table, &[0], options))
            .collect(),
        tables,
    )
}

/// Whether the file's name or the table's titles have the name in them.
fn is_titled(reader: &TableReader, wanted: &str) -> bool {
    let padded = |text: &str| format!(" {} ", fold(text));
    let mut titles = reader
        .proposal
        .titles
        .iter()
        .cloned()
        .chain([reader.source.stem()]);
    titles.any(|title| padded(&title).contains(&padded(wanted)))
}

/// The table's areas that fit. A name that only its title has is that of its one area, or its
/// total.
fn fitting(
    reader: &TableReader,
    wanted: &str,
    others_list_areas: bool,
) -> Option<(Fit, Vec<usize>)> {
    matching::find(&reader.areas, wanted, &reader.options.naming).or_else(|| {
        let is_total = |area: &usize| labels::is_total(&reader.areas[*area].name);
        let whole = if reader.listed() == 1 {
            Some(0)
        } else {
            (0..reader.listed()).find(is_total)
        }?;
        let is_nameless = reader.listed() == 1 && (reader.areas[0].name.is_empty() || is_total(&0));
        (is_titled(reader, wanted) || (is_nameless && !others_list_areas))
            .then(|| (Fit::Unnamed, vec![whole]))
    })
}

/// What would make the name that of an area: it heads a column, or stands in one of groups.
fn repair(reader: &TableReader, wanted: &str) -> Option<Correction> {
    let (reading, folded) = (reader.reading(), fold(wanted));
    let sheet = &reader.source.book.sheets[reading.sheet];
    let unused = reading.columns_that(|role| matches!(role, Role::Skip | Role::Group));
    let is_figures = |column: &usize| {
        labels::content(sheet.row(reading.data_rows.start).cell(*column)) == Content::Number
    };
    let headed = unused.iter().find(|column| {
        !folded.is_empty() && fold(&reading.columns[**column].title) == folded && is_figures(column)
    });
    if let Some(column) = headed.filter(|_| !reading.has(&Role::Area)) {
        return Some(Correction::Column(Columns::At(vec![*column])));
    }
    let (lower, is_wanted) = (wanted.to_lowercase(), |cell: &str| {
        cell.len() < 2 * wanted.len() + 20
    });
    let holder = |row: usize| {
        let mut cells = sheet
            .row(row)
            .filled()
            .filter(|(column, cell)| is_wanted(cell) && unused.contains(column));
        cells.find(|(_, cell)| {
            cell.to_lowercase() == lower || labels::split_code(cell).0.to_lowercase() == lower
        })
    };
    let is_name = labels::content(wanted) == Content::Text && !unused.is_empty();
    let (column, _) = reading
        .data_rows
        .clone()
        .filter(|_| is_name)
        .find_map(holder)?;
    Some(Correction::Role(
        Columns::At(vec![column]),
        RoleChange::Labels(Role::Area),
    ))
}

pub(super) fn by_name(
    tables: &[Arc<TableReader>],
    wanted: &str,
    options: &Options,
) -> Option<Attempt> {
    let others_list_areas = tables.iter().any(|reader| {
        reader.listed() > 1 && reader.proposal.standing.rank() >= tables[0].proposal.standing.rank()
    });
    let fits = tables.iter().enumerate().filter_map(|(table, reader)| {
        let (fit, areas) = fitting(reader, wanted, others_list_areas)?;
        let rank = reader.proposal.standing.rank();
        Some(((rank > 0, fit, rank), table, areas))
    });
    let fits: Vec<_> = fits.collect();
    let Some(top) = fits.iter().map(|(key, ..)| *key).max() else {
        let near = tables
            .iter()
            .enumerate()
            .map(|(table, reader)| (table, matching::near(&reader.areas, wanted)));
        let (table, areas) = near
            .into_iter()
            .find(|(_, areas)| !areas.is_empty())
            .unwrap_or_else(|| {
                let (listed, all) = (tables[0].listed(), tables[0].areas.len());
                // The name may be that of the whole, so its sum comes first.
                (0, (listed..all).rev().take(1).chain(0..listed).collect())
            });
        let text = format!("the file has no area called `{}`", text::excerpt(wanted));
        return Some(Attempt::failed(table, Trouble::WhichArea { text, areas }));
    };
    let attempts = fits
        .iter()
        .filter(|(key, ..)| *key == top)
        .map(|(_, table, areas)| attempt(tables, *table, areas, options));
    let mut best = best_of(attempts.collect(), tables)?;
    if let Ok(Found { extract, .. }) = &mut best.outcome {
        let (wanted, own) = (text::excerpt(wanted), &mut extract.figures.name);
        match top.1 {
            Fit::Exact => {}
            Fit::Loose => extract
                .log
                .assumed(format!("`{wanted}` is the file's `{own}`")),
            Fit::Unnamed => {
                extract.log.assumed(format!(
                    "the figures are those of `{wanted}`, which no row names"
                ));
                own.clear();
            }
        }
    }
    Some(best)
}

fn no_table() -> Error {
    Error::new("no table of population was found").help(
        "it takes a row of headings, such as `year,population` or `age,male,female`, \
             with figures below",
    )
}

pub fn choose_table(source: &Arc<Source>, options: &Options) -> Chosen {
    let tables = match readers(source, options) {
        Ok(tables) => tables,
        Err(error) => {
            return Chosen {
                tables: Vec::new(),
                table: 0,
                area: None,
                outcome: Err(Trouble::Fault(error)),
            };
        }
    };
    let is_usable = tables
        .first()
        .is_some_and(|first| first.reading().figures().next().is_some() && !first.areas.is_empty());
    let attempt = match options.area.as_deref() {
        _ if !is_usable => None,
        Some(wanted) => {
            let is_listed = tables.iter().any(|reader| {
                matching::find(&reader.areas, wanted, &reader.options.naming).is_some()
            });
            if !is_listed && let Some(repair) = repair(&tables[0], wanted) {
                let repaired = options.with([repair]);
                // A repair that has been made, and has not helped, is not made again.
                if repaired.column != options.column
                    || repaired.roles.last() != options.roles.last()
                {
                    return choose_table(source, &repaired);
                }
            }
            by_name(&tables, wanted, options)
        }
        None => without_a_name(&tables, options),
    };
    let Attempt {
        table,
        area,
        outcome,
    } = attempt.unwrap_or_else(|| Attempt::failed(0, Trouble::Fault(no_table())));
    Chosen {
        tables,
        table,
        area,
        outcome,
    }
}

impl Chosen {
    pub fn reader(&self) -> Option<&Arc<TableReader>> {
        self.tables.get(self.table)
    }

    /// The same table's outcome for another area.
    pub fn for_area(&self, area: usize) -> Self {
        let outcome = self
            .reader()
            .map(|reader| reader.read(area, &reader.options));
        Self {
            area: Some(area),
            outcome: outcome.unwrap_or_else(|| self.outcome.clone()),
            tables: self.tables.clone(),
            table: self.table,
        }
    }
}
