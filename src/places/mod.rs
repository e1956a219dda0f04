//! The built-in countries. config/places/README.md describes their tables and where they come from.

mod tables;

use std::collections::HashMap;
use std::sync::{LazyLock, OnceLock};

pub use tables::Tables;

use crate::base::{Error, Result, text};

pub const FIRST_YEAR: i32 = 1950;
pub const BASE_YEAR: i32 = 2025;
pub const LAST_YEAR: i32 = 2100;
pub const CREDIT: &str = "Derived from UN World Population Prospects 2024, with fertility by age \
                          from the 2022 revision (CC BY 3.0 IGO). These are not the UN's own \
                          projections.";

#[derive(Debug)]
pub struct Place {
    pub iso3: &'static str,
    pub iso2: &'static str,
    pub name: &'static str,
    /// On 1 July of [`BASE_YEAR`].
    pub population: f64,
    aliases: &'static str,
    tables: OnceLock<Tables>,
    tables_with_past: OnceLock<Tables>,
}

static PLACES: LazyLock<Vec<Place>> = LazyLock::new(|| {
    let rows = include_str!("../../config/places/index.tsv")
        .lines()
        .skip(1);
    rows.filter_map(|row| {
        let mut cells = row.split('\t');
        Some(Place {
            iso3: cells.next()?,
            iso2: cells.next()?,
            name: cells.next()?,
            population: cells.next()?.parse().ok()?,
            aliases: cells.next().unwrap_or_default(),
            tables: OnceLock::new(),
            tables_with_past: OnceLock::new(),
        })
    })
    .collect()
});

impl Place {
    /// Parsed when first asked for.
    pub fn tables(&self) -> &Tables {
        self.tables.get_or_init(|| Tables::of(self.iso3, false))
    }

    /// Those that reach back to `year`, or as far as any do.
    pub fn tables_since(&self, year: i32) -> &Tables {
        if year >= BASE_YEAR {
            return self.tables();
        }
        self.tables_with_past
            .get_or_init(|| Tables::of(self.iso3, true))
    }

    fn names(&self) -> impl Iterator<Item = &'static str> {
        std::iter::once(self.name)
            .chain(self.aliases.split('|'))
            .filter(|name| !name.is_empty())
    }

    /// Its names and codes.
    pub fn spellings(&self) -> impl Iterator<Item = &'static str> {
        self.names()
            .chain([self.iso3, self.iso2])
            .filter(|code| !code.is_empty())
    }
}

/// Every country, then the world.
pub fn all() -> &'static [Place] {
    &PLACES
}

/// The sum of the countries, whose rates stand in where a scenario names no place.
pub fn world() -> &'static Place {
    &PLACES[PLACES.len() - 1]
}

/// By name, alias or ISO code, in any case, with or without accents and punctuation.
pub fn find(name: &str) -> Option<&'static Place> {
    fn key(name: &str) -> String {
        text::fold(name).replace(' ', "")
    }
    // Import asks this of each of thousands of areas. Of two with one spelling, the first keeps it.
    static BY_KEY: LazyLock<HashMap<String, &Place>> = LazyLock::new(|| {
        let places = all().iter().rev();
        places
            .flat_map(|place| place.spellings().map(move |name| (key(name), place)))
            .collect()
    });
    let exact = all().iter().find(|place| place.name == name);
    exact.or_else(|| BY_KEY.get(&key(name)).copied())
}

/// Every name and alias, each with the place's usual name: the candidates for a suggestion.
pub fn names() -> impl Iterator<Item = (&'static str, &'static str)> {
    all()
        .iter()
        .flat_map(|place| place.names().map(|name| (name, place.name)))
}

pub fn lookup(name: &str) -> Result<&'static Place> {
    find(name).ok_or_else(|| {
        let help = text::did_you_mean(&text::similar(name, names()));
        Error::new(format!(
            "no built-in country is called `{}`",
            text::excerpt(name)
        ))
        .help(help.as_deref().unwrap_or("`popcast list` shows them all"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_aliases_and_codes_find_a_country_in_any_spelling() {
        for (typed, code) in [
            ("JAPAN", "JPN"),
            ("jp", "JPN"),
            ("cote d’ivoire", "CIV"),
            ("Ivory Coast", "CIV"),
            ("turkiye", "TUR"),
            ("Turkey", "TUR"),
            ("NA", "NAM"),
            ("south-korea", "KOR"),
            ("U.S.A.", "USA"),
        ] {
            assert_eq!(find(typed).map(|place| place.iso3), Some(code), "{typed}");
        }
    }

    #[test]
    fn a_miss_gets_suggestions_and_never_a_guess() {
        assert!(
            lookup("Japn")
                .unwrap_err()
                .to_string()
                .contains("did you mean `Japan`?")
        );
        let korea = lookup("korea").unwrap_err().to_string();
        assert!(
            korea.contains("North Korea") && korea.contains("South Korea"),
            "{korea}"
        );
        assert!(find("").is_none());
    }

    #[test]
    fn no_spelling_belongs_to_two_places() {
        let mut owners = std::collections::HashMap::new();
        for place in all() {
            for spelling in place.spellings() {
                let owner = *owners
                    .entry(text::fold(spelling).replace(' ', ""))
                    .or_insert(place.iso3);
                assert_eq!(owner, place.iso3, "{spelling}");
            }
        }
    }

    #[test]
    fn every_place_has_whole_tables() {
        assert_eq!((all().len(), world().iso3), (188, "WLD"));
        for place in all() {
            let tables = place.tables();
            assert!(
                (tables.ages.at(BASE_YEAR).total() / place.population - 1.0).abs() < 1e-9,
                "{}",
                place.name
            );
            let knots = [
                &tables.mortality,
                &tables.fertility_pattern,
                &tables.migration,
            ]
            .map(|pattern| pattern.0.len());
            assert_eq!(knots, [9, 9, 8], "{}", place.name);
            assert_eq!(
                place.tables_since(FIRST_YEAR).ages.0.len(),
                9,
                "{}",
                place.name
            );
            assert_eq!(tables.un_totals.points().len(), 16, "{}", place.name);
        }
    }
}
