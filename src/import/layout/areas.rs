//! The areas in a file: naming them, finding the one that was asked for, and spotting totals.

use std::collections::{HashMap, HashSet};

use super::role::Role;
use super::{Dataset, Table};
use crate::base::format;
use crate::base::text::{self, fold};
use crate::import::labels::{self, Dimension};
use crate::import::sheet::Sheet;
use crate::import::{Choice, Log, Setting, Stop};
use crate::places;

/// Where some of an area's figures are.
#[derive(Clone, Copy, Debug)]
pub struct Source {
    pub table: usize,
    pub row: usize,
    /// The one column, where areas run across the table.
    pub column: Option<usize>,
}

#[derive(Debug, Default)]
pub struct Area {
    /// `Travis County, Texas`; empty where the file names none.
    pub name: String,
    /// Its own name, then those of the larger areas around it.
    pub names: Vec<String>,
    pub codes: Vec<String>,
    pub sources: Vec<Source>,
}

impl Area {
    pub fn spellings(&self) -> impl Iterator<Item = &str> {
        self.names
            .first()
            .into_iter()
            .chain(&self.codes)
            .map(String::as_str)
    }

    /// The built-in country that this area is.
    pub fn country(&self) -> Option<&'static places::Place> {
        // Eurostat writes Greece as EL.
        self.spellings()
            .find_map(|name| places::find(if name == "EL" { "GR" } else { name }))
            .filter(|_| self.names.len() <= 1)
    }
}

/// The table's area columns, the most specific first: names, then codes.
fn area_columns(sheet: &Sheet, table: &Table) -> (Vec<usize>, Vec<usize>) {
    let cells = |column: usize| {
        table
            .block
            .rows
            .iter()
            .map(move |row| sheet.row(*row).cell(column))
    };
    let mut columns: Vec<usize> = table.columns_of(Dimension::Area).collect();
    columns.reverse();
    columns.sort_by_cached_key(|column| {
        std::cmp::Reverse(cells(*column).collect::<HashSet<_>>().len())
    });
    let (mut codes, mut names): (Vec<usize>, Vec<usize>) =
        columns.into_iter().partition(|column| {
            cells(*column)
                .take(50)
                .all(|cell| cell.is_empty() || labels::is_code(cell))
        });
    if names.is_empty() && !codes.is_empty() {
        names.push(codes.remove(0));
    }
    (names, codes)
}

/// The same for names that differ only as typing slips do. Accents count: Habo is not Håbo.
fn identity(names: &[&str]) -> String {
    let words = names
        .iter()
        .flat_map(|name| name.trim_end_matches('.').split_whitespace().chain(["\n"]));
    words.collect::<Vec<_>>().join(" ").to_lowercase()
}

pub(super) fn collect(sheets: &[Sheet], tables: &[Table]) -> Vec<Area> {
    let mut areas: Vec<Area> = Vec::new();
    let mut known: HashMap<String, usize> = HashMap::new();
    for (index, table) in tables.iter().enumerate() {
        let sheet = &sheets[table.sheet];
        let (name_columns, code_columns) = area_columns(sheet, table);
        let across: Vec<(Option<usize>, &str)> = (table.columns.iter().enumerate())
            .filter_map(|(column, about)| {
                if let Role::AreaFigures(name, _) = &about.role {
                    Some((Some(column), name.as_str()))
                } else {
                    None
                }
            })
            .collect();
        // Beside rows of years or ages, a name is often written only on the first.
        let carries = table.columns.iter().any(|column| {
            matches!(
                column.role,
                Role::Labels(
                    Dimension::Year | Dimension::Age | Dimension::Sex | Dimension::Measure
                )
            )
        });
        let (mut above, mut code_above): (Vec<&str>, &str) = (Vec::new(), "");
        for &row_index in &table.block.rows {
            let row = sheet.row(row_index);
            let mut own: Vec<&str> = name_columns
                .iter()
                .map(|column| row.cell(*column).trim_start_matches('.'))
                .filter(|name| !name.is_empty())
                .collect();
            if own.is_empty() && carries {
                own.clone_from(&above);
            }
            own.dedup();
            above.clone_from(&own);
            let code = code_columns
                .first()
                .map(|column| row.cell(*column))
                .filter(|code| !code.is_empty() || !carries);
            code_above = code.unwrap_or(code_above);
            let context = table
                .context_of(row_index)
                .area
                .as_deref()
                .unwrap_or_default();
            for &(column, heading) in if across.is_empty() {
                &[(None, "")][..]
            } else {
                &across
            } {
                let names: Vec<&str> = [heading]
                    .into_iter()
                    .chain(own.iter().copied())
                    .chain([context])
                    .filter(|name| !name.is_empty())
                    .collect();
                let at = *known
                    .entry(identity(&names) + code_above)
                    .or_insert_with(|| {
                        let names: Vec<String> =
                            names.iter().map(|name| text::printable(name)).collect();
                        let codes = code_columns
                            .iter()
                            .map(|column| text::printable(row.cell(*column)))
                            .filter(|code| !code.is_empty())
                            .collect();
                        areas.push(Area {
                            name: names.join(", "),
                            names,
                            codes,
                            sources: Vec::new(),
                        });
                        areas.len() - 1
                    });
                areas[at].sources.push(Source {
                    table: index,
                    row: row_index,
                    column,
                });
            }
        }
    }
    // Namesakes are told apart by their codes.
    let mut bearers: HashMap<String, usize> = HashMap::new();
    areas
        .iter()
        .for_each(|area| *bearers.entry(area.name.clone()).or_default() += 1);
    for area in areas.iter_mut().filter(|area| bearers[&area.name] > 1) {
        area.name += &area
            .codes
            .first()
            .map(|code| format!(" ({code})"))
            .unwrap_or_default();
    }
    areas
}

impl Dataset {
    fn ask_area<'a>(&self, text: String, areas: impl IntoIterator<Item = &'a Area>) -> Stop {
        let choice = |area: &Area| {
            let country = labels::is_code(&area.name)
                .then(|| area.country())
                .flatten();
            Choice::new(
                &area.name,
                country
                    .map(|place| place.name)
                    .or(area.codes.first().map(String::as_str))
                    .unwrap_or_default(),
            )
        };
        self.ask(text, Setting::Area, areas.into_iter().map(choice).collect())
    }

    pub fn choose(&self, wanted: Option<&str>, log: &mut Log) -> Result<&Area, Stop> {
        let wanted = match (wanted, &self.areas[..]) {
            (None, [only]) => return Ok(only),
            (Some(name), [only]) if only.name.is_empty() => {
                log.assumed(format!(
                    "the figures are those of `{}`, as the file lists no areas",
                    text::excerpt(name)
                ));
                return Ok(only);
            }
            (None, all) => {
                return Err(self.ask_area(
                    format!(
                        "the file has {}: which one?",
                        format::count(all.len(), "area")
                    ),
                    all,
                ));
            }
            (Some(wanted), _) => wanted,
        };
        let (folded, place) = (fold(wanted), places::find(wanted).map(|place| place.iso3));
        let has_every_word = |area: &Area| {
            let name = fold(&area.name);
            folded
                .split(' ')
                .all(|word| name.split(' ').any(|own| own == word))
        };
        let tests: [&dyn Fn(&Area) -> bool; 5] = [
            &|area| area.name == wanted,
            &|area| fold(&area.name) == folded,
            &|area| area.spellings().any(|name| fold(name) == folded),
            &|area| place.is_some() && area.country().map(|country| country.iso3) == place,
            &has_every_word,
        ];
        let shown = text::excerpt(wanted);
        for (looseness, test) in tests.iter().enumerate() {
            match self
                .areas
                .iter()
                .filter(|area| test(area))
                .collect::<Vec<_>>()[..]
            {
                [] => {}
                [area] => {
                    if looseness > 2 {
                        log.assumed(format!("`{shown}` is the file's `{}`", area.name));
                    }
                    return Ok(area);
                }
                ref several => {
                    return Err(self.ask_area(
                        format!("{} areas match `{shown}`: which one?", several.len()),
                        several.iter().copied(),
                    ));
                }
            }
        }
        let candidates = self.areas.iter().enumerate().flat_map(|(at, area)| {
            area.spellings()
                .chain([area.name.as_str()])
                .map(move |name| (name, at))
        });
        let near: Vec<&Area> = text::similar(wanted, candidates)
            .into_iter()
            .map(|at| &self.areas[at])
            .collect();
        let text = format!("the file has no area called `{shown}`");
        Err(if near.is_empty() {
            self.ask_area(text, &self.areas)
        } else {
            self.ask_area(text, near)
        })
    }

    /// The areas that are not totals of others: a state beside its counties is left out.
    pub fn smallest_areas(&self) -> Vec<&Area> {
        let parents: HashSet<&[String]> = self
            .areas
            .iter()
            .filter_map(|area| area.names.get(1..))
            .filter(|names| !names.is_empty())
            .collect();
        let is_total = |area: &Area| {
            parents.contains(&area.names[..])
                || area
                    .names
                    .first()
                    .is_some_and(|name| labels::is_total(name) || fold(name) == "world")
        };
        self.areas
            .iter()
            .filter(|area| self.areas.len() == 1 || !is_total(area))
            .collect()
    }
}
