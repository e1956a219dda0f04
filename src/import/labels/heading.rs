//! What the heading of a column of figures says: `POPESTIMATE2020`, `Males 0-4`, `31.12.2021`.

use super::age::{span, tokens};
use super::date::{When, date, year};
use super::words::{FILLER, NOT_A_COUNT, Sex, TOTAL, UNIT, VALUE, measure_word, scale, sex_word};
use super::{Age, Dimension, Measure, dimension};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Heading {
    pub when: Option<When>,
    pub age: Option<Age>,
    pub sex: Option<Sex>,
    pub measure: Option<Measure>,
    pub scale: Option<i32>,
    /// It says `(number)`, whatever a title says about thousands.
    pub in_units: bool,
    /// It says `Total` or `Value`.
    pub generic: bool,
    /// It is a rate, a share, a code or the like.
    pub not_a_count: bool,
    /// Whether any word is left that means nothing here, as a place name would be.
    pub unknown: bool,
    /// Its words without the year, age and sex: the same for every column of one series.
    pub series: String,
}

/// `Birth rate`, `Deaths per 1,000 people`.
fn crude_rate(heading: &str) -> Option<Measure> {
    let words = tokens(heading);
    let vital = words.iter().filter_map(|word| measure_word(word)).max()?;
    let of_rate = |word: &String| ["rate", "rates", "per", "1000"].contains(&word.as_str());
    let fits = |word: &String| {
        of_rate(word)
            || measure_word(word).is_some()
            || ["crude", "live", "1", "000", "people", "thousand"].contains(&word.as_str())
    };
    let is_rate = words.iter().any(of_rate)
        && words.iter().all(fits)
        && scale(heading).is_none()
        && !heading.contains('%');
    [
        (Measure::Births, Measure::BirthRate),
        (Measure::Deaths, Measure::DeathRate),
    ]
    .into_iter()
    .find(|(count, _)| is_rate && *count == vital)
    .map(|(_, rate)| rate)
}

impl Heading {
    /// From a column's heading cells, top to bottom.
    pub fn new<'a>(parts: impl IntoIterator<Item = &'a str>) -> Self {
        let mut heading = Self::default();
        for part in parts.into_iter().filter(|part| part.len() <= 200) {
            match date(part, false) {
                Some(when) => heading.when = Some(when),
                None => heading.add_words(part),
            }
        }
        heading
    }

    fn add_words(&mut self, part: &str) {
        self.scale = self.scale.or(scale(part));
        self.not_a_count |= part.contains(['%', '‰', '=']);
        if let Some(rate) = crude_rate(part) {
            (self.measure, self.not_a_count) = (Some(rate), false);
            return;
        }
        let words = tokens(part);
        // In-migration is only a part of migration.
        self.unknown |= words
            .windows(2)
            .any(|pair| pair[0] == "in" && measure_word(&pair[1]) == Some(Measure::Migration));
        self.in_units |= words.iter().any(|word| {
            ["number", "persons", "anzahl", "aantal", "nombre"].contains(&word.as_str())
        });
        let mut rest = Vec::new();
        for token in words {
            if let Some(year) = year(&token) {
                self.when = Some(When { year, part: 0 });
            } else if let Some(sex) = sex_word(&token) {
                self.sex = Some(if self.sex.is_some_and(|other| other != sex) {
                    Sex::Both
                } else {
                    sex
                });
            } else if let Some(measure) = measure_word(&token) {
                self.measure = self.measure.max(Some(measure));
                self.series += &format!("{token} ");
            } else if TOTAL.has(&token) || VALUE.has(&token) {
                self.generic = true;
            } else if !(self.scale.is_some() && UNIT.has(&token)) {
                rest.push(token);
            }
        }
        if let Some(span) = span(&rest).filter(|_| self.scale.is_none()) {
            self.age = Some(Age::Group(span));
            return;
        }
        let is_day = |word: &str| word.len() <= 2 && word.parse::<u8>().is_ok();
        for word in rest {
            self.not_a_count |= NOT_A_COUNT.has(&word);
            self.unknown |=
                !FILLER.has(&word) && !is_day(&word) && dimension(&word) != Some(Dimension::Year);
            self.series += &format!("{word} ");
        }
    }

    /// Whether it is one of the whole population's flows, as `Foreign born` and `Infant deaths` are
    /// not.
    pub fn is_whole_flow(&self) -> bool {
        !self.unknown
            && self
                .measure
                .is_some_and(|measure| measure != Measure::Population)
    }

    /// Whether it says anything about the figures below it.
    pub fn is_meaningful(&self) -> bool {
        self.when.is_some()
            || self.age.is_some()
            || self.sex.is_some()
            || self.measure.is_some()
            || self.generic
    }
}
