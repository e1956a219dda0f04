//! The US Census Bureau, whose files number their years and ages.

use crate::import::sums;
use crate::scenario::age_table::{End, Span};

pub(super) const ALL_AGES: [(&str, &str); 2] = [("999", "total"), ("999.0", "total")];
/// Its five-year groups are numbered from 1 to this, and 0 is everyone.
pub const AGE_GROUPS: usize = 18;

pub fn is_its_table(headings: &[&str]) -> bool {
    headings.contains(&"SUMLEV")
}

/// The year of the highest code. Twelve codes are the 2010s in full, and fewer the 2020s so far.
pub fn year_of_code(latest_code: u32) -> i32 {
    const CODES_OF_A_DECADE: u32 = 12;
    let year_of_code_zero = if latest_code >= CODES_OF_A_DECADE {
        2007
    } else {
        2018
    };
    year_of_code_zero + latest_code as i32
}

/// The code of a decade's first July estimate, which follows one or two April bases.
pub fn first_july(latest_code: u32, year: i32) -> Option<u32> {
    let julys = (year - 1).rem_euclid(10) as u32 + 2;
    latest_code
        .checked_sub(julys)
        .filter(|bases| (1..=2).contains(bases))
        .map(|bases| bases + 1)
}

/// The meanings of the age codes, if the people `by_code` show that these are its own.
pub fn age_codes(by_code: &[f64]) -> Option<Vec<(String, String)>> {
    let meaning = |code: usize| match code {
        0 => "total".to_owned(),
        AGE_GROUPS => format!("{}+", 5 * (code - 1)),
        _ => format!("{}-{}", 5 * (code - 1), 5 * code - 1),
    };
    let are_its_own = by_code.len() == AGE_GROUPS + 1 && sums::total_among(by_code) == Some(0);
    are_its_own.then(|| {
        (0..=AGE_GROUPS)
            .map(|code| (code.to_string(), meaning(code)))
            .collect()
    })
}

/// `AGE04`, `AGE513` and `AGE2024` as 0-4, 5-13 and 20-24.
pub fn packed_span(words: &[String]) -> Option<Span> {
    let digits = words.windows(2).find(|pair| pair[0] == "age")?[1].as_str();
    let (first, last) = digits.split_at_checked(digits.len() / 2)?;
    let (first, last): (usize, usize) = (first.parse().ok()?, last.parse().ok()?);
    (first < last && !words.iter().any(|word| word == "plus")).then_some(Span {
        first,
        end: End::At(last),
    })
}
