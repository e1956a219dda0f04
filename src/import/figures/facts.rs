//! Reads an area's cells, each with the year, age, sex and measure that its row, column and
//! title give it.

use crate::base::{Error, format, text};
use crate::import::labels::{self, Age, Cell, Dimension, Heading, Measure, Sex, When, kind};
use crate::import::layout::{Area, Dataset, Role, Source, Table};
use crate::import::sheet::Row;
use crate::import::{Log, Options, Stop, some_of};

#[derive(Clone, Debug)]
pub struct Fact {
    pub measure: Measure,
    pub year: Option<i32>,
    /// Where in the year it falls.
    pub part: u32,
    pub age: Age,
    pub sex: Sex,
    pub value: f64,
    /// The power of ten that it was multiplied by, where the file or a flag gave one.
    pub scale: Option<i32>,
    /// Whether its measure was named with no other words, as `Urban population` is not.
    pub plain: bool,
    pub source: Source,
    pub column: usize,
    pub line: usize,
}

/// What a row's labels say.
struct RowLabels {
    heading: Heading,
    year_code: Option<u32>,
    season: Option<u32>,
}

struct Reader<'a> {
    dataset: &'a Dataset,
    options: &'a Options,
    log: &'a mut Log,
    skipped: Vec<String>,
    blanks: usize,
}

impl Reader<'_> {
    /// The row's label in a column. An empty one repeats the last above it, as under a merged cell.
    fn label(&self, table: &Table, row: usize, column: usize) -> &str {
        let sheet = &self.dataset.sheets[table.sheet];
        (table.first_row()..=row)
            .rev()
            .take(1000)
            .map(|row| sheet.row(row).cell(column))
            .find(|cell| !cell.is_empty())
            .unwrap_or_default()
    }

    /// `None` for a row that is not counts of people: an average age, say.
    fn labels(
        &mut self,
        table: &Table,
        source: Source,
        row: Row,
    ) -> Result<Option<RowLabels>, Error> {
        let mut labels = RowLabels {
            heading: Heading::default(),
            year_code: None,
            season: None,
        };
        for (index, column) in table.columns.iter().enumerate() {
            if !matches!(column.role, Role::Labels(_) | Role::YearCodes) {
                continue;
            }
            let cell = self.label(table, source.row, index);
            let cell = cell.strip_suffix(".0").unwrap_or(cell).to_owned();
            let unreadable = |what: &str, help: &str| {
                Error::new(format!("`{}` is not {what}", text::excerpt(&cell)))
                    .at(row.line)
                    .help(help)
            };
            let has_digit = cell.contains(|c: char| c.is_ascii_digit());
            let heading = &mut labels.heading;
            let understood = match column.role {
                Role::YearCodes => {
                    let code = cell.parse().ok().filter(|code| *code <= 31);
                    labels.year_code =
                        Some(code.ok_or_else(|| {
                            unreadable("a year", "write it in full, such as 2024")
                        })?);
                    true
                }
                Role::Labels(Dimension::Year) => {
                    heading.when = labels::date(&cell, true);
                    if heading.when.is_none()
                        && has_digit
                        && !cell.contains(' ')
                        && !cell.parse().is_ok_and(|year: i32| year < 1700)
                    {
                        return Err(unreadable("a year", "write it in full, such as 2024"));
                    }
                    heading.when.is_some()
                }
                Role::Labels(Dimension::Age) => {
                    heading.age = labels::age(
                        if row.cell(index).is_empty()
                            && table.columns_of(Dimension::Sex).all(|sex| sex < index)
                        {
                            "total"
                        } else {
                            &cell
                        },
                    );
                    if heading.age.is_none()
                        && has_digit
                        && !Heading::new([cell.as_str()]).not_a_count
                    {
                        return Err(unreadable(
                            "an age",
                            "write it like 7, 5-9 or 85+; a spreadsheet may have turned it into \
                             a date",
                        ));
                    }
                    heading.age.is_some()
                }
                Role::Labels(Dimension::Season) => {
                    labels.season = Some(labels::season(&cell));
                    true
                }
                Role::Labels(Dimension::Sex) => {
                    let coded = [
                        ("1", Sex::Male),
                        ("2", Sex::Female),
                        ("0", Sex::Both),
                        ("9", Sex::Both),
                    ]
                    .into_iter()
                    .find(|(code, _)| *code == cell);
                    if coded.is_some() {
                        self.log.assumed("sex 1 is male and 2 is female");
                    }
                    heading.sex = coded.map(|(_, sex)| sex).or_else(|| labels::sex(&cell));
                    heading.sex.is_some()
                }
                Role::Labels(Dimension::Measure) => {
                    // Eurostat calls the population on 1 January `JAN`.
                    let named = Heading::new([if cell == "JAN" { "population" } else { &cell }]);
                    (heading.measure, heading.unknown) = (named.measure, named.unknown);
                    (heading.sex, heading.age, heading.scale) = (
                        named.sex.or(heading.sex),
                        named.age.or(heading.age),
                        named.scale.or(heading.scale),
                    );
                    let is_population = named.measure.map_or(named.sex.is_some(), |measure| {
                        measure == Measure::Population
                    });
                    (is_population || named.is_whole_flow()) && !named.not_a_count
                }
                Role::Labels(Dimension::Unit) => {
                    let exponent = cell
                        .parse()
                        .ok()
                        .filter(|exponent| (1..=9).contains(exponent));
                    heading.scale = exponent.or(labels::scale(&cell)).or(heading.scale);
                    !Heading::new([cell.as_str()]).not_a_count || heading.scale.is_some()
                }
                _ => true,
            };
            if !understood {
                if !self.skipped.contains(&cell) && self.skipped.len() < 1000 {
                    self.skipped.push(cell);
                }
                return Ok(None);
            }
        }
        Ok(Some(labels))
    }

    /// `2020,50,000` under two headings is one figure that its own commas have split.
    fn cell(table: &Table, row: Row, column: usize) -> Result<String, Error> {
        let mut extra = (table.columns.len()..row.width()).map(|column| row.cell(column));
        if !extra.clone().any(|cell| kind(cell) == Cell::Number) {
            return Ok(row.cell(column).to_owned());
        }
        let only_figure = table
            .columns
            .iter()
            .filter(|column| column.heading().is_some())
            .count()
            == 1
            && column + 1 == table.columns.len();
        if only_figure
            && row.cell(column).len() <= 3
            && extra
                .clone()
                .all(|cell| cell.len() == 3 && cell.parse::<u16>().is_ok())
        {
            return Ok(extra
                .by_ref()
                .fold(row.cell(column).to_owned(), |digits, group| digits + group));
        }
        Err(
            Error::new("this row has more figures than the table has headings")
                .at(row.line)
                .help("put quotes around figures and names that hold the separator"),
        )
    }

    fn row(&mut self, source: Source, facts: &mut Vec<(Option<u32>, Fact)>) -> Result<(), Error> {
        let table = &self.dataset.tables[source.table];
        let row = self.dataset.sheets[table.sheet].row(source.row);
        let context = table.context_of(source.row);
        let Some(RowLabels {
            heading: own,
            year_code,
            season,
        }) = self
            .labels(table, source, row)?
            .filter(|_| !context.not_a_count)
        else {
            return Ok(());
        };
        for column in source
            .column
            .map_or(0..table.columns.len(), |only| only..only + 1)
        {
            let Some(above) = table.columns[column].heading() else {
                continue;
            };
            let cell = Self::cell(table, row, column)?;
            let age = own.age.or(above.age).unwrap_or(Age::All);
            // In a table by age a dash is nobody; elsewhere it is a year without a figure.
            let cell = if age != Age::All && ["-", "–", "—"].contains(&cell.as_str()) {
                "0"
            } else {
                &cell
            };
            if kind(cell) == Cell::Missing {
                self.blanks += 1;
                continue;
            }
            let measure = own
                .measure
                .or(above.measure)
                .or(context.measure)
                .unwrap_or(Measure::Population);
            let title = || text::excerpt(&table.columns[column].title);
            let stated = own.scale.or(above.scale).or(context.scale);
            let scale = match measure {
                Measure::BirthRate | Measure::DeathRate => None,
                Measure::Births | Measure::Deaths | Measure::Migration
                    if above.in_units && above.scale.is_none() =>
                {
                    None
                }
                _ => self.options.scale.or(stated),
            };
            if let Some(scale) = scale.filter(|_| self.options.scale.is_none()) {
                self.log.read(format!(
                    "figures in units of {}, as the file says (--scale changes that)",
                    format::whole(10_f64.powi(scale))
                ));
            } else if above.unknown
                && above.when.is_none()
                && above.age.is_none()
                && scale.is_none()
            {
                self.log.assumed(format!(
                    "`{}` is the population, in individuals (--column and --scale change that)",
                    title()
                ));
            }
            if season.is_some() && measure != Measure::Population {
                self.log
                    .skipped("births, deaths and migration by month or quarter");
                continue;
            }
            let refuse = |fault: &str, help: &str| {
                Error::new(format!(
                    "`{}` under `{}` is {fault}",
                    text::excerpt(cell),
                    title()
                ))
                .at(row.line)
                .help(help)
            };
            let value = labels::figure(cell, self.dataset.decimal, scale.unwrap_or(0));
            let value = value
                .ok_or_else(|| refuse("not a number", "correct it, or leave the cell empty"))?;
            if value < 0.0 && measure != Measure::Migration {
                return Err(refuse("negative", "a count is zero or more"));
            }
            if value.abs() > crate::engine::MAX_POPULATION {
                return Err(refuse("too large", "the limit is 1e15"));
            }
            let when = own
                .when
                .as_ref()
                .or(above.when.as_ref())
                .or(context.when.as_ref().filter(|_| year_code.is_none()));
            let When { year, part } = when.cloned().unwrap_or_default();
            let sex = own.sex.or(above.sex).or(context.sex).unwrap_or(Sex::Both);
            let (year, part, plain, line) = (
                when.map(|_| year),
                season.unwrap_or(part),
                !own.unknown,
                row.line,
            );
            facts.push((
                year_code,
                Fact {
                    measure,
                    year,
                    part,
                    age,
                    sex,
                    value,
                    scale,
                    plain,
                    source,
                    column,
                    line,
                },
            ));
        }
        Ok(())
    }
}

pub fn of(
    dataset: &Dataset,
    area: &Area,
    options: &Options,
    log: &mut Log,
) -> Result<Vec<Fact>, Stop> {
    let mut reader = Reader {
        dataset,
        options,
        log,
        skipped: Vec::new(),
        blanks: 0,
    };
    let mut facts = Vec::new();
    for source in &area.sources {
        reader
            .row(*source, &mut facts)
            .map_err(|error| dataset.fail(error))?;
    }
    if !reader.skipped.is_empty() {
        reader
            .log
            .skipped(format!("rows labelled {}", some_of(&reader.skipped)));
    }
    if reader.blanks > 0 {
        reader.log.skipped(format!(
            "{} without a figure",
            format::count(reader.blanks, "cell")
        ));
    }
    let latest_code = facts.iter().map(|(code, _)| *code).max().flatten();
    if let Some(code) = latest_code {
        reader.log.assumed(format!(
            "the year column holds codes, and {code} is the latest; the others are skipped"
        ));
    }
    Ok(facts
        .into_iter()
        .filter(|(code, _)| *code == latest_code)
        .map(|(_, fact)| fact)
        .collect())
}
