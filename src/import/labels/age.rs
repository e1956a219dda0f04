//! Age labels: `7`, `0-4`, `0 to 4 years`, `Aged 90+`, `unter 1 Jahr`, `Y_GE85`.

use super::words::{AGE, Words, is_total};
use crate::scenario::age_table::{End, MAX_LABELLED_AGE, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Age {
    Group(Span),
    All,
    /// People whose age was not recorded.
    Unknown,
}

const YEARS: Words = Words(
    "y yr yrs year years old jahr jahre jahren jahrige jahriger jaehrige an ans ano anos anni \
     anno jaar ar lat",
);
const JOINING: Words = Words(
    "to through och og eller and or bis und oder a et ou o e de von from of than als tot en que \
     di the",
);
const OPENING: Words = Words("y de von from years");
const BELOW: Words =
    Words("under less below lt younger unter moins menos menor menores meno jonger");
const ABOVE: Words = Words(
    "over older greater higher upward upwards aldre eldre more plus above ge up mehr alter uber \
     mas mais piu oltre ouder meer",
);
const UNKNOWN: [&str; 8] = [
    "unk",
    "unknown",
    "not stated",
    "age unknown",
    "unknown age",
    "unbekannt",
    "inconnu",
    "no consta",
];

/// Words and numbers, split apart even where they touch, with `+` and `<` as words.
pub(super) fn tokens(label: &str) -> Vec<String> {
    let spelled = label
        .replace(['+', '≥'], " plus ")
        .replace(">=", " plus ")
        .replace('<', " under ");
    let mut tokens: Vec<String> = Vec::new();
    for word in crate::base::text::fold(&spelled)
        .split(' ')
        .filter(|word| !word.is_empty())
    {
        let parts = word
            .as_bytes()
            .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        tokens.extend(parts.map(|part| String::from_utf8_lossy(part).into_owned()));
    }
    tokens
}

pub fn age(label: &str) -> Option<Age> {
    if let Ok(number) = label.strip_suffix(".0").unwrap_or(label).parse::<u16>() {
        // The US Census Bureau codes all ages as 999.
        return if number == 999 {
            Some(Age::All)
        } else {
            span(&[number.to_string()]).map(Age::Group)
        };
    }
    if label.len() > 60
        || label.starts_with(['-', '−', '>']) && !label.starts_with(">=")
        || label.parse::<f64>().is_ok()
    {
        return None;
    }
    let (label, aside) = label.split_once(['(', '[']).unwrap_or((label, ""));
    let (tokens, aside) = (tokens(label), tokens(aside));
    if UNKNOWN.contains(&tokens.join(" ").as_str()) {
        return Some(Age::Unknown);
    }
    // `Children (0-17)` is an age group, but `Note [5]` is not.
    let bracketed = || span(&aside).filter(|span| span.end != End::Unstated);
    span(&tokens)
        .or_else(bracketed)
        .map(Age::Group)
        .or_else(|| is_total(label).then_some(Age::All))
}

pub(super) fn span(tokens: &[String]) -> Option<Span> {
    let (mut numbers, mut below, mut above) = (Vec::new(), false, false);
    for token in tokens {
        match token.parse::<usize>() {
            Ok(number) if number <= MAX_LABELLED_AGE => numbers.push(number),
            Ok(_) => return None,
            // German `Alter` is "age" before the number and `älter`, "older", after it.
            Err(_) if numbers.is_empty() && AGE.has(token) => {}
            Err(_) if BELOW.has(token) => below = true,
            Err(_) if ABOVE.has(token) => above = true,
            Err(_) if token == "one" => numbers.push(1),
            // `e0`, the life expectancy at birth, is no age.
            Err(_) if numbers.is_empty() && !below && !above && !OPENING.has(token) => return None,
            Err(_) if YEARS.has(token) || JOINING.has(token) || AGE.has(token) => {}
            Err(_) => return None,
        }
    }
    let (first, end) = match (&numbers[..], below, above) {
        (&[age], false, false) => (age, End::Unstated),
        (&[age], false, true) => (age, End::Open),
        // `4 and under` includes the age that `under 5` does not.
        (&[age], true, false) if tokens.last().is_some_and(|last| BELOW.has(last)) => {
            (0, End::At(age))
        }
        (&[age], true, false) => (0, End::At(age.checked_sub(1)?)),
        (&[first, last], _, false) => (
            first,
            End::At(
                last.checked_sub(usize::from(below))
                    .filter(|last| *last >= first)?,
            ),
        ),
        _ => return None,
    };
    Some(Span { first, end })
}
