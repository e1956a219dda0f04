//! An area's name and codes, from its cells. No two areas are left with one name.

use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use super::{Area, RowLabel};
use crate::base::text;
use crate::import::cells::INDENTING;
use crate::import::labels;

/// Without the marks of footnotes: `Ash*`, `Ash 1)`, `Ash [note 2]`, `Ash¹`.
fn without_marks(name: &str) -> &str {
    let is_short_number = |mark: &str| {
        (1..=2).contains(&mark.len()) && mark.bytes().all(|byte| byte.is_ascii_digit())
    };
    let bare = name.trim_end_matches(|c: char| "*†‡¹²³⁴⁵⁶⁷⁸⁹ ".contains(c));
    let noted = bare
        .strip_suffix(']')
        .and_then(|rest| rest.rsplit_once('['));
    let noted = noted.filter(|(_, mark)| mark.starts_with("note") || is_short_number(mark));
    let numbered = bare
        .strip_suffix(')')
        .filter(|rest| !rest.contains('('))
        .and_then(|rest| rest.rsplit_once(' '));
    let numbered = numbered.filter(|(_, mark)| is_short_number(mark));
    let bare = noted.or(numbered).map_or(bare, |(name, _)| name.trim_end());
    if bare.is_empty() { name } else { bare }
}

/// In one Unicode form, and without the dots and dashes that indent it.
fn tidy(name: &str) -> String {
    let name = name.trim_start_matches(|c| c == ' ' || INDENTING.contains(&c));
    let words: Vec<&str> = name.split_whitespace().collect();
    match words.join(" ") {
        spaced if spaced.is_ascii() => text::printable(&spaced),
        spaced => text::printable(&spaced.nfc().collect::<String>()),
    }
}

/// Whether a name only says that its row is the whole of `around`: `County Total` in `Ash County`.
fn is_whole_of(name: &str, around: &str) -> bool {
    let (own, theirs) = (labels::tokens(name), labels::tokens(around));
    let rest: Vec<&str> = own
        .iter()
        .filter(|word| !theirs.contains(word))
        .map(String::as_str)
        .collect();
    labels::is_total(&rest.join(" "))
}

pub(super) fn new_area(cells: &[&str], codes: &[&str], across: Option<&str>) -> Area {
    let labelled = across
        .into_iter()
        .chain(cells.iter().copied())
        .filter(|cell| !cell.is_empty());
    let (mut names, inner_codes): (Vec<String>, Vec<Option<&str>>) = labelled
        .map(|cell| labels::split_code(cell.trim_start_matches(INDENTING).trim_start()))
        .map(|(name, code)| (tidy(name), code))
        .filter(|(name, _)| !name.is_empty())
        .unzip();
    let mut label = RowLabel::OwnName;
    while names.len() > 1 {
        if is_whole_of(&names[0], &names[1]) {
            label = RowLabel::Total;
        } else if names[0] == names[1] {
            label = if label == RowLabel::Total {
                label
            } else {
                RowLabel::SameName
            };
        } else {
            break;
        }
        names.remove(0);
    }
    names.dedup();
    let written = names.join(", ");
    for name in &mut names {
        name.truncate(without_marks(name).len());
    }
    let name = names.join(", ");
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
        as_written: (written != name).then_some(written),
        name,
        names,
        code: codes.first().cloned(),
        numbers: numbers.map(|pair| pair.map(str::to_owned)),
        codes,
        across: across.map(str::to_owned),
        label,
        ..Area::default()
    }
}

/// The same for areas that differ only as typing slips do. Accents count: Habo is not Håbo.
pub(super) fn identity(area: &Area) -> String {
    let names = area
        .names
        .iter()
        .map(|name| name.trim_end_matches('.').to_lowercase());
    let label = (area.label != RowLabel::OwnName).then(|| format!("{:?}", area.label));
    names
        .chain(area.codes.iter().cloned())
        .chain(label)
        .chain(area.level.clone())
        .collect::<Vec<_>>()
        .join("\n")
}

/// The numbers before a name, and the name: `09113040 040 Kamppi`.
fn split_numbers(name: &str) -> Option<(&str, &str)> {
    let rest = name.trim_start_matches(|c: char| c.is_ascii_digit() || " .-".contains(c));
    let numbers = &name[..name.len() - rest.len()];
    let is_parted = numbers.ends_with([' ', '-']) && !numbers.ends_with(". ");
    (is_parted && rest.starts_with(char::is_uppercase)).then_some((numbers, rest))
}

/// Where most names start with a number, those are codes. One that does is a name, as `100 Mile House` is.
pub(super) fn take_off_numbers(areas: &mut [Area]) {
    let numbered = areas
        .iter()
        .filter(|area| split_numbers(&area.name).is_some())
        .count();
    if numbered < 2 || 2 * numbered <= areas.len() {
        return;
    }
    for area in areas {
        let written = area.name.clone();
        for (place, name) in area.names.iter_mut().enumerate() {
            let Some((numbers, rest)) = split_numbers(name) else {
                continue;
            };
            let own = numbers
                .split([' ', '-'])
                .filter(|number| place == 0 && !number.is_empty());
            area.codes.extend(own.map(str::to_owned));
            *name = rest.to_owned();
        }
        (area.name, area.code) = (area.names.join(", "), area.codes.first().cloned());
        area.as_written.get_or_insert(written);
    }
}

/// Where most names end in one of a few others, as `Ash County, Norland` does, those are the areas around them.
pub(super) fn part_from_parents(areas: &mut [Area]) {
    let split = |area: &Area| match &area.names[..] {
        [only] => only
            .rsplit_once(", ")
            .map(|(own, around)| [own, around].map(str::to_owned)),
        _ => None,
    };
    let parents: Vec<String> = areas
        .iter()
        .filter_map(split)
        .map(|[_, around]| around)
        .collect();
    let distinct = parents.iter().collect::<HashSet<_>>().len();
    if 2 * parents.len() <= areas.len() || 2 * distinct > parents.len() {
        return;
    }
    for area in areas {
        if let Some(names) = split(area) {
            area.names = names.into();
        }
    }
}

/// Gives each of the areas that share a name its `mark`, where that is not the same for all of them.
fn mark_namesakes(areas: &mut [Area], mark: impl Fn(&Area, usize) -> Option<String>) {
    let mut bearers: HashMap<&str, Vec<usize>> = HashMap::with_capacity(areas.len());
    for (index, area) in areas.iter().enumerate() {
        bearers.entry(&area.name).or_default().push(index);
    }
    let shared: Vec<Vec<usize>> = bearers.into_values().filter(|all| all.len() > 1).collect();
    for namesakes in shared {
        let marks: Vec<Option<String>> = (1..)
            .zip(&namesakes)
            .map(|(number, index)| mark(&areas[*index], number))
            .collect();
        if marks.iter().any(|own| *own != marks[0]) {
            for (index, mark) in namesakes.into_iter().zip(marks) {
                areas[index]
                    .name
                    .extend(mark.map(|mark| format!(" ({mark})")));
            }
        }
    }
}

/// Namesakes are told apart by their codes, or else by their levels, or else by their order.
fn tell_apart(areas: &mut [Area]) {
    mark_namesakes(areas, |area, _| area.codes.first().cloned());
    mark_namesakes(areas, |area, _| area.level.clone());
    mark_namesakes(areas, |_, number| Some(format!("no. {number}")));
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
