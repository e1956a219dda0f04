//! The user's own terms: counts for rates, a percentage for migration, and names for the flows.

use super::{Detail, Key, Scenario, Value};
use crate::base::{Error, Result, format, text};
use crate::engine::TimePath;

/// What follows a count that is typed for a rate.
const COUNTED: [&str; 7] = [
    "a year", "per year", "/year", "yearly", "births", "deaths", "born",
];
const USUAL_NAMES: [&str; 3] = ["births", "deaths", "migration"];
const LONGEST_NAME: usize = 16;
/// A converted figure keeps this many digits, so that it gives the typed one back.
const DIGITS: usize = 8;

/// The unit of a scenario that names none.
pub const PEOPLE: &str = "people";
/// Other words for everyone who lives in a place, as [`text::fold`] spells them.
const RESIDENTS: [&str; 23] = [
    "persons",
    "person",
    "residents",
    "resident",
    "inhabitants",
    "citizens",
    "humans",
    "townspeople",
    "villagers",
    "islanders",
    "habitants",
    "personnes",
    "habitantes",
    "personas",
    "pessoas",
    "abitanti",
    "einwohner",
    "personen",
    "inwoners",
    "innbyggere",
    "invanare",
    "indbyggere",
    "asukkaat",
];

/// What a scenario's `unit` says is counted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Counted {
    People,
    /// The same under another name.
    Residents,
    /// Pupils, customers or animals, whose rates may be anything.
    Other,
}

impl Counted {
    pub fn of(unit: &str) -> Self {
        let unit = text::fold(unit);
        // The last word decides: `usual residents` are people, and `resident geese` are not.
        match unit.rsplit(' ').next().unwrap_or_default() {
            _ if unit == PEOPLE => Self::People,
            _ if unit == "population" => Self::Residents,
            last if last == PEOPLE || RESIDENTS.contains(&last) => Self::Residents,
            _ => Self::Other,
        }
    }

    /// Whether rates and ages should be those of a whole human population.
    pub fn is_human(self) -> bool {
        self != Self::Other
    }
}

impl Scenario {
    pub fn unit(&self) -> &str {
        self.text(Key::Unit.top()).unwrap_or(PEOPLE)
    }

    pub fn counted(&self) -> Counted {
        Counted::of(self.unit())
    }

    /// For births, deaths and migration.
    pub fn flow_names(&self) -> [String; 3] {
        std::array::from_fn(|flow| {
            text::clip(
                self.text(Key::FLOW_NAMES[flow].top())
                    .unwrap_or(USUAL_NAMES[flow]),
                LONGEST_NAME,
            )
        })
    }

    pub fn renames_flows(&self) -> bool {
        Key::FLOW_NAMES
            .iter()
            .any(|key| self.get(key.top()).is_some())
    }

    /// A field's label, in the scenario's word for its flow where it has one.
    pub fn label_of(&self, key: Key) -> String {
        let (flow, after) = match key {
            // The stages' own arrivals come first.
            Key::NetMigration if self.model().detail() == Detail::Stages => {
                return format!("Extra {}", self.flow_names()[2]);
            }
            Key::BirthRate | Key::SpreadBirths => (0, ""),
            Key::DeathRate | Key::SpreadDeaths => (1, ""),
            Key::NetMigration | Key::SpreadMigration => (2, ""),
            Key::ErrorBirths => (0, " error"),
            Key::ErrorDeaths => (1, " error"),
            Key::ErrorMigration => (2, " error"),
            _ => return key.field().label.to_owned(),
        };
        match self.get(Key::FLOW_NAMES[flow].top()) {
            Some(_) => text::capitalised(&self.flow_names()[flow]) + after,
            None => key.field().label.to_owned(),
        }
    }

    /// The count in `700 births`, `700 a year` or both.
    fn count_in<'a>(&self, typed: &'a str) -> Option<&'a str> {
        let own = self.flow_names().map(|name| name.to_lowercase());
        let words = || COUNTED.into_iter().chain(own.iter().map(String::as_str));
        let strip = |typed: &'a str| {
            words()
                .find_map(|word| typed.strip_suffix(word))
                .map(str::trim_end)
        };
        strip(typed).map(|rest| strip(rest).unwrap_or(rest))
    }

    /// Reads what was typed in other terms than the field's, at the start `population`. With the
    /// value comes a sentence on what it became. `None` if it is in the field's own terms.
    pub fn convert(
        &self,
        key: Key,
        typed: &str,
        population: impl FnOnce() -> f64,
    ) -> Option<Result<(Value, String)>> {
        let typed = text::printable(typed).trim().to_lowercase();
        let (digits, read_as, convert): (&str, Key, fn(f64, f64) -> f64) = match key {
            Key::BirthRate | Key::DeathRate => {
                (self.count_in(&typed)?, Key::Population, |count, people| {
                    1000.0 * count / people
                })
            }
            Key::NetMigration => (
                self.count_in(&typed).unwrap_or(&typed).strip_suffix('%')?,
                Key::EventPercent,
                |percent, people| percent * people / 100.0,
            ),
            _ => return None,
        };
        let (numeric, population) = (read_as.numeric()?, population());
        if population <= 0.0 {
            let cause = format!(
                "`{}` cannot be converted with no population",
                text::excerpt(&typed)
            );
            return Some(Err(Error::new(cause).help("give the population first")));
        }
        Some(numeric.parse(digits).and_then(|number| {
            let value = key.check(TimePath::Constant(format::rounded(
                convert(number, population),
                DIGITS,
            )))?;
            let became = key.with_unit(&key.show(&value, (0, 0), false));
            Ok((
                value,
                format!(
                    "{} is {became}, in a population of {}.",
                    text::excerpt(&typed),
                    format::whole(population)
                ),
            ))
        }))
    }
}
