//! Finds the area that was asked for.

use unicode_normalization::UnicodeNormalization;

use super::extract::areas::Area;
use crate::base::text::{self, fold};
use crate::places;

/// How well a name fits, the worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    /// The table is of one area, and does not say which.
    Unnamed,
    /// The area's name has every word of it, or is another name of the same country.
    Loose,
    /// A name or a code, but for case and accents.
    Exact,
}

/// The areas that fit best, if any does.
pub fn find(areas: &[Area], wanted: &str) -> Option<(Fit, Vec<usize>)> {
    let wanted: String = wanted.trim().nfc().collect();
    let (folded, lower) = (fold(&wanted), wanted.to_lowercase());
    // No two areas share a whole name, and a region looks up thousands of those.
    if let Some(area) = areas.iter().position(|area| area.name == wanted) {
        return Some((Fit::Exact, vec![area]));
    }
    let country = places::find(&wanted).map(|place| place.iso3);
    let has_every_word = |area: &Area| {
        let name = fold(&area.name);
        !folded.is_empty()
            && folded
                .split(' ')
                .all(|word| name.split(' ').any(|own| own == word))
    };
    // `Agreda` is also asked for as the file has it: `42004-Agreda`.
    let with_code = |area: &Area| {
        let (Some(name), Some(code)) = (area.names.first(), area.codes.first()) else {
            return false;
        };
        fold(&format!("{code} {name}")) == folded || fold(&format!("{name} {code}")) == folded
    };
    type Test<'a> = &'a dyn Fn(&Area) -> bool;
    let tests: [(Fit, Test); 6] = [
        (Fit::Exact, &|area| {
            area.names.join(", ").to_lowercase() == lower
        }),
        (Fit::Exact, &|area| {
            area.spellings().any(|name| name.to_lowercase() == lower)
        }),
        (Fit::Exact, &|area| {
            !folded.is_empty() && fold(&area.name) == folded
        }),
        (Fit::Exact, &|area| {
            !folded.is_empty()
                && (area.spellings().any(|name| fold(name) == folded) || with_code(area))
        }),
        (Fit::Loose, &|area| {
            country.is_some() && area.country().map(|place| place.iso3) == country
        }),
        (Fit::Loose, &has_every_word),
    ];
    tests.into_iter().find_map(|(fit, test)| {
        let found: Vec<usize> = (0..areas.len())
            .filter(|index| test(&areas[*index]))
            .collect();
        (!found.is_empty()).then_some((fit, found))
    })
}

/// The areas that a name which fits none may have been meant as.
pub fn near(areas: &[Area], wanted: &str) -> Vec<usize> {
    let names = areas.iter().enumerate().flat_map(|(index, area)| {
        let spellings = area.spellings().chain([area.name.as_str()]);
        spellings.map(move |name| (name, index))
    });
    text::similar(wanted, names)
}
