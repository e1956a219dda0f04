//! What is typed for a field, which may be in other terms than its own: a count for a rate, a
//! percentage for migration, or a multiple of what it is.

use super::{Change, Edited};
use crate::base::{Error, Result, format, text};
use crate::engine::TimePath;
use crate::scenario::{Key, Scenario, Slot};

/// What follows a count that is typed for a rate.
const COUNTED: [&str; 7] = [
    "a year", "per year", "/year", "yearly", "births", "deaths", "born",
];
/// What stands before a multiple.
pub const TIMES: [char; 3] = ['x', '×', '*'];
/// A converted figure keeps this many digits, so that it gives the typed one back.
const DIGITS: usize = 8;

/// Reads the digits by the rules of a field that takes that kind of number.
fn number_like(key: Key, digits: &str) -> Result<f64> {
    key.numeric()
        .ok_or_else(|| Error::new("this is not a number"))?
        .parse(digits)
}

fn factor(digits: &str) -> Result<f64> {
    let factor = number_like(Key::Fertility, digits)
        .ok()
        .filter(|factor| *factor >= 0.0);
    factor.ok_or_else(|| {
        Error::new(format!("`x{}` is not a multiple", text::excerpt(digits)))
            .help("type x0.9 for a tenth less, or x2 for twice as much")
    })
}

impl Scenario {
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

    /// With the field changed as `typed` says. Nothing at all takes its value away.
    pub fn typed_into(&self, slot: Slot, typed: &str) -> Result<Edited> {
        let lower = text::printable(typed).trim().to_lowercase();
        let counted = self.count_in(&lower);
        let percent = counted.unwrap_or(&lower).strip_suffix('%');
        match (slot.key, lower.strip_prefix(TIMES), counted, percent) {
            (key, Some(digits), ..) if key.numeric().is_some() => {
                self.edited(slot, &Change::Scale(factor(digits)?))
            }
            (Key::BirthRate | Key::DeathRate, _, Some(digits), _) => {
                let count = number_like(Key::Population, digits)?;
                self.converted(slot, &lower, |population| {
                    let rate = format::rounded(1000.0 * count / population, DIGITS);
                    Ok(Change::Set(Some(slot.key.check(TimePath::Constant(rate))?)))
                })
            }
            (Key::NetMigration, .., Some(digits)) => {
                let percent = number_like(Key::EventPercent, digits)?;
                self.converted(slot, &lower, |_| Ok(Change::Percent(percent)))
            }
            (key, ..) => self.edited(
                slot,
                &Change::Set(key.parse(typed, self.area(0).start_year())?),
            ),
        }
    }

    /// Makes a change that depends on the start population, and says what it came to.
    fn converted(
        &self,
        slot: Slot,
        typed: &str,
        change: impl FnOnce(f64) -> Result<Change>,
    ) -> Result<Edited> {
        let (population, typed) = (
            self.sum_over_areas(Key::Population.top()),
            text::excerpt(typed),
        );
        if population <= 0.0 {
            let cause = format!("`{typed}` cannot be converted with no population");
            return Err(Error::new(cause).help("give the population first"));
        }
        let change = change(population)?;
        let Edited { scenario, remark } = self.edited(slot, &change)?;
        // A percentage comes to another count in each area of a region, which its own remark tells.
        let value = if matches!(change, Change::Percent(_)) && remark.is_some() {
            None
        } else {
            scenario.get(slot)
        };
        let became = value.map(|value| {
            let value = slot.key.with_unit(&slot.key.show(value, (0, 0), false));
            format!(
                "{typed} is {value}, in a population of {}.",
                format::whole(population)
            )
        });
        let remarks: Vec<String> = became.into_iter().chain(remark).collect();
        Ok(Edited {
            scenario,
            remark: Some(remarks.join(" ")),
        })
    }
}
