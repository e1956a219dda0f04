//! The structure of a file: its tables, what their columns hold, and the areas that they cover.

mod areas;
mod blocks;
mod columns;
mod context;
mod role;
mod series;

use std::path::Path;

pub use areas::{Area, Source};
pub use context::Context;
pub use role::Role;

use super::labels::{self, Dimension, Marks};
use super::sheet::{self, Sheet};
use super::{Choice, Log, Options, Question, Setting, Stop, some_of};
use crate::base::text::fold;
use crate::base::{Error, files, format};
use blocks::Block;
use role::Column;

pub struct Table {
    pub sheet: usize,
    block: Block,
    pub columns: Vec<Column>,
    /// Each with the row from which it holds.
    contexts: Vec<(usize, Context)>,
}

impl Table {
    pub fn columns_of(&self, dimension: Dimension) -> impl Iterator<Item = usize> {
        (0..self.columns.len())
            .filter(move |index| self.columns[*index].role == Role::Labels(dimension))
    }

    pub fn context_of(&self, row: usize) -> &Context {
        &self.contexts[self.contexts.partition_point(|(from, _)| *from <= row) - 1].1
    }

    fn has_areas(&self) -> bool {
        self.columns.iter().any(Column::names_areas)
    }

    pub fn first_row(&self) -> usize {
        self.block.rows.first().copied().unwrap_or(0)
    }

    fn new(index: usize, sheet: &Sheet, block: Block, columns: Vec<Column>) -> Self {
        let mut context = Context::default();
        context.read_name(&sheet.name);
        block
            .titles
            .iter()
            .for_each(|title| context.read_title(sheet.row(*title)));
        let mut table = Self {
            sheet: index,
            block,
            columns,
            contexts: vec![(0, context.clone())],
        };
        let has_areas = table.has_areas();
        // Dividers name areas only if the rows below them start over.
        let first_key = table.block.rows.first().map(|row| sheet.row(*row).cell(0));
        let restarts = table
            .block
            .rows
            .iter()
            .skip(1)
            .any(|row| Some(sheet.row(*row).cell(0)) == first_key);
        for &divider in &table.block.dividers {
            context.read_divider(sheet.row(divider), !has_areas && restarts);
            table.contexts.push((divider, context.clone()));
        }
        table
    }
}

pub struct Dataset {
    /// As the user gave it.
    pub file: String,
    /// The file's name without its folder or extension.
    pub stem: String,
    pub sheets: Vec<Sheet>,
    pub tables: Vec<Table>,
    pub areas: Vec<Area>,
    pub decimal: char,
}

impl Dataset {
    pub fn new(bytes: &[u8], path: &Path, options: &Options, log: &mut Log) -> Result<Self, Stop> {
        let file = path.display().to_string();
        let sheets = sheet::read(bytes, options, log).map_err(|error| error.in_file(&file))?;
        let mut dataset = Self {
            file,
            stem: files::stem(path),
            sheets,
            tables: Vec::new(),
            areas: Vec::new(),
            decimal: '.',
        };
        dataset.find_tables(options, log)?;
        dataset.name_tables();
        dataset.filter_rows(options)?;
        dataset.decimal = dataset.decimal_mark(options, log)?;
        dataset.areas = areas::collect(&dataset.sheets, &dataset.tables);
        Ok(dataset)
    }

    pub fn ask(&self, text: String, setting: Setting, choices: Vec<Choice>) -> Stop {
        Stop::Ask(Question {
            file: self.file.clone(),
            text,
            setting,
            choices,
        })
    }

    pub fn fail(&self, error: Error) -> Stop {
        Stop::Fail(error.in_file(&self.file))
    }

    /// The lines above the tables.
    pub fn titles(&self) -> impl Iterator<Item = String> {
        self.tables.iter().flat_map(|table| {
            table
                .block
                .titles
                .iter()
                .map(|row| self.sheets[table.sheet].row(*row).joined())
        })
    }

    /// The power of ten that a footnote mentions. A footnote may be about anything, so it is only a
    /// doubt.
    pub fn footnoted_scale(&self) -> Option<i32> {
        let footnotes = self.tables.iter().flat_map(|table| {
            table
                .block
                .footnotes
                .iter()
                .map(|row| self.sheets[table.sheet].row(*row))
        });
        footnotes
            .take(50)
            .find_map(|row| labels::scale(&row.joined()))
    }

    fn find_tables(&mut self, options: &Options, log: &mut Log) -> Result<(), Stop> {
        let (mut prose, mut unused) = (0, Vec::new());
        for (index, sheet) in self.sheets.iter().enumerate() {
            for block in blocks::find(sheet) {
                let columns = columns::classify(sheet, &block, options).map_err(|choices| {
                    self.ask(
                        "which column is the population?".to_owned(),
                        Setting::Column,
                        choices,
                    )
                })?;
                prose += block.titles.len() + block.footnotes.len();
                let says_what = |column: &Column| match &column.role {
                    Role::Labels(Dimension::Year | Dimension::Age) | Role::YearCodes => true,
                    _ => column.heading().is_some_and(|heading| {
                        heading.when.is_some() || heading.age.is_some() || heading.measure.is_some()
                    }),
                };
                if columns.iter().any(says_what)
                    && columns.iter().any(|column| column.heading().is_some())
                {
                    unused.extend(
                        columns
                            .iter()
                            .filter(|column| column.role == Role::Skipped)
                            .map(|column| column.title.clone()),
                    );
                    self.tables.push(Table::new(index, sheet, block, columns));
                } else if let Some(first) = block.rows.first() {
                    log.skipped(format!(
                        "{} from line {}, with no years, ages or population",
                        format::count(block.rows.len(), "row"),
                        sheet.row(*first).line
                    ));
                }
            }
        }
        if self.tables.is_empty() {
            let help = "it takes a row of headings, such as `year,population` or \
                 `age,male,female`, with figures below";
            return Err(self.fail(Error::new("no table of population was found").help(help)));
        }
        if let Some(name) = options.column.as_deref().map(fold) {
            let is_it = |column: &Column| {
                column.heading().is_some_and(|heading| {
                    fold(&column.title) == name || heading.series.trim() == name
                })
            };
            let mut columns = self.tables.iter().flat_map(|table| &table.columns);
            if !columns.clone().any(is_it) {
                let titles = columns.by_ref().map(|column| &column.title);
                return Err(self.fail(
                    Error::new("no column of figures has that heading")
                        .help("give --column one of these")
                        .choices(titles),
                ));
            }
        }
        if prose > 0 {
            log.skipped(format!(
                "{} of titles and notes",
                format::count(prose, "line")
            ));
        }
        if !unused.is_empty() {
            log.skipped(format!(
                "{}: {}",
                format::count(unused.len(), "other column"),
                some_of(&unused)
            ));
        }
        Ok(())
    }

    /// Tables that only a title or a sheet's name tells apart are areas, not parts of one.
    fn name_tables(&mut self) {
        if self
            .tables
            .iter()
            .any(|table| table.has_areas() || table.context_of(usize::MAX).area.is_some())
        {
            return;
        }
        let title = |table: &Table| {
            table
                .block
                .titles
                .last()
                .map(|row| self.sheets[table.sheet].row(*row).joined())
                .unwrap_or_default()
        };
        let candidates: [Vec<String>; 2] = [
            self.tables.iter().map(title).collect(),
            self.tables
                .iter()
                .map(|table| self.sheets[table.sheet].name.clone())
                .collect(),
        ];
        // The words of a name that are not its sex, year or measure.
        let own_words = |name: &String| {
            Some(labels::Heading::new([name.as_str()]))
                .filter(|heading| heading.unknown)
                .map(|heading| heading.series)
        };
        let differ = |names: &Vec<String>| {
            let by_measure = self
                .tables
                .iter()
                .any(|table| table.context_of(0).measure != self.tables[0].context_of(0).measure);
            !by_measure
                && names.iter().all(|name| own_words(name).is_some())
                && names
                    .iter()
                    .any(|name| own_words(name) != own_words(&names[0]))
        };
        for (table, name) in candidates
            .into_iter()
            .find(differ)
            .into_iter()
            .flatten()
            .enumerate()
        {
            self.tables[table]
                .contexts
                .iter_mut()
                .for_each(|(_, context)| context.area = Some(name.clone()));
        }
    }

    fn filter_rows(&mut self, options: &Options) -> Result<(), Stop> {
        for (title, value) in &options.filters {
            let (wanted_title, wanted) = (fold(title), value.trim().to_lowercase());
            let mut matched = false;
            for table in &mut self.tables {
                if let Some(column) = table
                    .columns
                    .iter()
                    .position(|column| fold(&column.title) == wanted_title)
                {
                    table.block.rows.retain(|row| {
                        self.sheets[table.sheet]
                            .row(*row)
                            .cell(column)
                            .to_lowercase()
                            == wanted
                    });
                    matched |= !table.block.rows.is_empty();
                }
            }
            if !matched {
                return Err(self.fail(
                    Error::new(format!("no row has `{value}` in a column `{title}`"))
                        .help("check the spelling after --where"),
                ));
            }
        }
        Ok(())
    }

    fn decimal_mark(&self, options: &Options, log: &mut Log) -> Result<char, Stop> {
        let mut marks = Marks::default();
        let (mut scaled, mut by_commas) = (options.scale.is_some_and(|scale| scale > 0), false);
        for table in &self.tables {
            let sheet = &self.sheets[table.sheet];
            let figures: Vec<usize> = (0..table.columns.len())
                .filter(|index| table.columns[*index].heading().is_some())
                .collect();
            for row in table.block.rows.iter().map(|row| sheet.row(*row)) {
                figures
                    .iter()
                    .for_each(|column| marks.see(row.cell(*column)));
            }
            let first = sheet.row(table.first_row());
            scaled |= table.context_of(0).scale.is_some()
                || table
                    .columns
                    .iter()
                    .filter_map(Column::heading)
                    .any(|heading| heading.scale.is_some())
                || table
                    .columns_of(Dimension::Unit)
                    .any(|column| labels::scale(first.cell(column)).is_some());
            by_commas |= sheet.comma_separated;
        }
        let (None, Some(cell)) = (options.decimal.or(marks.proven()), &marks.doubtful) else {
            return Ok(options.decimal.or(marks.proven()).unwrap_or('.'));
        };
        // People come whole, so `50.123` is 50,123 whether its point groups thousands or the
        // figures are in thousands. But comma-separated files seldom group with points.
        if scaled || (by_commas && marks.if_whole() == ',') {
            let reading = |mark: char| {
                labels::figure(cell, mark, 0)
                    .map(|value| format!("it is {value}"))
                    .unwrap_or_default()
            };
            let choices = vec![
                Choice::new("point", reading('.')),
                Choice::new("comma", reading(',')),
            ];
            return Err(self.ask(
                format!("`{cell}` is ambiguous: which mark is the decimal one?"),
                Setting::Decimal,
                choices,
            ));
        }
        log.assumed(format!(
            "the mark in `{cell}` groups thousands (--decimal changes that)"
        ));
        Ok(marks.if_whole())
    }
}
