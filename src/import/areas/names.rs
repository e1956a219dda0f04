//! An area's name and codes, from its cells. No two areas are left with one name.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use super::Area;
use crate::base::text;
use crate::import::labels;

/// In one Unicode form, and without the dots and dashes that indent it.
fn tidy(name: &str) -> String {
    let name = name.trim_start_matches(['.', '-', '…', '>', '*', ' ']);
    text::printable(
        &name
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ")
            .nfc()
            .collect::<String>(),
    )
}

/// Whether a name only says that its row is the whole of `around`: `County Total` in `Ash County`.
fn is_whole_of(name: &str, around: &str) -> bool {
    let (own, theirs) = (labels::tokens(name), labels::tokens(around));
    let rest: Vec<&str> = own
        .iter()
        .filter(|word| !theirs.contains(word))
        .map(String::as_str)
        .collect();
    name == around || labels::is_total(&rest.join(" "))
}

pub(super) fn new_area(cells: &[&str], codes: &[&str], across: Option<&str>) -> Area {
    let labelled = across
        .into_iter()
        .chain(cells.iter().copied())
        .filter(|cell| !cell.is_empty());
    let (mut names, inner_codes): (Vec<String>, Vec<Option<&str>>) = labelled
        .map(labels::split_code)
        .map(|(name, code)| (tidy(name), code))
        .unzip();
    let mut is_total = false;
    while names.len() > 1 && is_whole_of(&names[0], &names[1]) {
        names.remove(0);
        is_total = true;
    }
    names.dedup();
    // The most specific code first; and a county's is asked for after its state's, as one number.
    let given = codes.iter().rev().copied().filter(|code| !code.is_empty());
    let is_digits =
        |code: &&str| !code.is_empty() && code.bytes().all(|byte| byte.is_ascii_digit());
    let numbers = codes
        .last_chunk::<2>()
        .filter(|pair| pair.iter().all(is_digits));
    let joined = numbers.map(|pair| pair.concat());
    let own = inner_codes
        .first()
        .copied()
        .flatten()
        .into_iter()
        .chain(given)
        .map(text::printable);
    let codes: Vec<String> = own.chain(joined).collect();
    Area {
        name: names.join(", "),
        names,
        code: codes.first().cloned(),
        numbers: numbers.map(|pair| pair.map(str::to_owned)),
        codes,
        across: across.map(str::to_owned),
        is_total,
        ..Area::default()
    }
}

/// The same for areas that differ only as typing slips do. Accents count: Habo is not Håbo.
pub(super) fn identity(area: &Area) -> String {
    let names = area
        .names
        .iter()
        .map(|name| name.trim_end_matches('.').to_lowercase());
    let total = area.is_total.then(|| "total".to_owned());
    names
        .chain(area.codes.iter().cloned())
        .chain(total)
        .collect::<Vec<_>>()
        .join("\n")
}

/// Namesakes are told apart by their codes, or else by their order.
fn tell_apart(areas: &mut [Area]) {
    for by_code in [true, false] {
        let mut bearers: HashMap<String, Vec<usize>> = HashMap::new();
        for (index, area) in areas.iter().enumerate() {
            bearers.entry(area.name.clone()).or_default().push(index);
        }
        for namesakes in bearers
            .into_values()
            .filter(|namesakes| namesakes.len() > 1)
        {
            let codes: HashSet<_> = namesakes
                .iter()
                .map(|index| areas[*index].codes.first().cloned())
                .collect();
            for (number, index) in (1..).zip(&namesakes) {
                let area = &mut areas[*index];
                match area.codes.first() {
                    Some(code) if by_code && codes.len() > 1 => area.name += &format!(" ({code})"),
                    _ if !by_code => area.name += &format!(" (no. {number})"),
                    _ => {}
                }
            }
        }
    }
}

/// A spreadsheet drops leading zeros, without which state 1's county 11 is state 11's county 1.
fn join_numbers(areas: &mut [Area]) {
    let widest = |part: usize| {
        areas
            .iter()
            .filter_map(|area| Some(area.numbers.as_ref()?[part].len()))
            .max()
            .unwrap_or(0)
    };
    let (outer_width, own_width) = (widest(0), widest(1));
    for area in areas {
        if let Some([outer, own]) = &area.numbers {
            let code = format!("{outer:0>outer_width$}{own:0>own_width$}");
            if !area.codes.contains(&code) {
                area.codes.push(code.clone());
            }
            area.code = Some(code);
        }
    }
}

fn forget_shared_codes(areas: &mut [Area]) {
    let mut bearers: HashMap<String, usize> = HashMap::new();
    for code in areas.iter().filter_map(|area| area.code.clone()) {
        *bearers.entry(code).or_default() += 1;
    }
    for area in areas {
        area.code.take_if(|code| bearers[code] > 1);
    }
}

/// Settles the names and codes that can only be judged among those of all areas.
pub(super) fn settle(areas: &mut [Area]) {
    tell_apart(areas);
    join_numbers(areas);
    forget_shared_codes(areas);
}
