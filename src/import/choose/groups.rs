//! Why rows that differ by a group, such as a race or a variant, are filtered or added up.

use super::{Answer, Trouble};
use crate::analysis::Log;
use crate::base::text;
use crate::import::extract::checks::{Checks, Test};
use crate::import::labels;
use crate::import::reading::{Correction, Reading, Role};

/// The value that stands for all of a column's groups: by its name, or by being the sum of the
/// rest. With it come the sum of the rest, and its own figure.
fn total_among(totals: &[(String, f64)]) -> Option<(&str, (f64, f64))> {
    let sum: f64 = totals.iter().map(|(_, total)| total).sum();
    let (largest, most) = totals.iter().max_by(|a, b| {
        (a.1, labels::is_total(&a.0))
            .partial_cmp(&(b.1, labels::is_total(&b.0)))
            .unwrap_or(std::cmp::Ordering::Equal)
    })?;
    let is_sum = (sum - 2.0 * most).abs() <= 0.002 * most;
    (labels::is_total(largest) || (is_sum && totals.len() > 2))
        .then_some((largest, (sum - most, *most)))
}

/// Filters or sums a column of groups where the file shows how; otherwise asks.
pub fn settle(
    reading: &mut Reading,
    column: usize,
    totals: &[(String, f64)],
    said: &mut (Checks, Log),
) -> Result<(), Trouble> {
    let (name, title) = (
        reading.column_name(column),
        text::excerpt(&reading.columns[column].title),
    );
    if let Some((total, figures)) = total_among(totals) {
        said.1.skipped(format!(
            "rows whose `{title}` is not `{}`",
            text::excerpt(total)
        ));
        let claim = format!("the groups under `{title}` add up to their total");
        said.0.compare(Test::StatedTotal, &claim, figures);
        reading.filters.push((column, total.to_owned()));
        return Ok(());
    }
    if labels::is_partition(&title) && reading.columns[column].role == Role::Group {
        said.1
            .read(format!("the sum of the groups under `{title}`"));
        reading.sums.push(column);
        return Ok(());
    }
    let one = |(value, _): &(String, f64)| {
        Answer::new(
            [Correction::Where(name.clone(), value.clone())],
            format!("only `{value}`"),
        )
    };
    let sum = Answer::new([Correction::Sum(name.clone())], "all of them, added up");
    let answers = std::iter::once(sum)
        .filter(|_| reading.columns[column].role == Role::Group)
        .chain(totals.iter().map(one));
    Err(Trouble::doubt(
        format!("the rows differ by `{name}`: which ones?"),
        answers.collect(),
    ))
}
