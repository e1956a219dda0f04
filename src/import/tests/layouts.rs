//! Known figures, written out in random layouts, come back as they were.

use proptest::prelude::*;

use super::{import_all, start_of};
use crate::engine::tests::seeded;
use crate::import::Setting;
use crate::scenario::Case;

const AREAS: [&str; 3] = ["Ashby", "Elm Vale", "Norwick"];
const YEARS: [&str; 3] = ["2021", "2022", "2023"];
const SEXES: [[&str; 3]; 3] = [
    ["Male", "Female", "Total"],
    ["Hommes", "Femmes", "Ensemble"],
    ["M", "F", "Both sexes"],
];
const AGES: [[&str; 4]; 3] = [
    ["0-14", "15-64", "65+", "All ages"],
    ["Under 15", "15 to 64 years", "65 years and over", "Total"],
    ["unter 15", "15 bis unter 65", "65 und mehr", "Insgesamt"],
];
const HEADINGS: [&str; 4] = ["Area", "Year", "Sex", "Age"];

/// An index into each of area, year, sex and age. One past the last sex or age is their total.
type Place = [usize; 4];

#[derive(Clone, Debug)]
struct Layout {
    /// The dimensions, those that run down first.
    order: Vec<usize>,
    across: usize,
    has_totals: bool,
    language: usize,
    /// Whether a label is written only where it changes.
    is_merged: bool,
    has_title: bool,
    has_share_column: bool,
    separator: &'static str,
}

fn count(size: usize, [area, year, sex, age]: Place) -> usize {
    match (sex, age) {
        (2, _) => (0..2).map(|sex| count(size, [area, year, sex, age])).sum(),
        (_, 3) => (0..3).map(|age| count(size, [area, year, sex, age])).sum(),
        _ => size * (area + 1) * [2, 7, 3][age] + 13 * year + 5 * sex,
    }
}

impl Layout {
    fn label(&self, dimension: usize, index: usize) -> String {
        [
            &AREAS[..],
            &YEARS,
            &SEXES[self.language],
            &AGES[self.language],
        ][dimension][index]
            .to_owned()
    }

    fn combinations(&self, dimensions: &[usize]) -> Vec<Vec<usize>> {
        let totals = usize::from(self.has_totals);
        dimensions
            .iter()
            .fold(vec![Vec::new()], |so_far, dimension| {
                let length = [3, 3, 2 + totals, 3 + totals][*dimension];
                so_far
                    .iter()
                    .flat_map(|start| (0..length).map(move |index| [&start[..], &[index]].concat()))
                    .collect()
            })
    }

    /// The label at `level` of a row or column, unless it is merged with the one before.
    fn written(&self, dimensions: &[usize], indices: &[usize], level: usize) -> String {
        let is_first = indices[level + 1..].iter().all(|index| *index == 0);
        if is_first || !self.is_merged {
            self.label(dimensions[level], indices[level])
        } else {
            String::new()
        }
    }

    fn render(&self, size: usize) -> String {
        let (down, across) = self.order.split_at(4 - self.across);
        let columns = self.combinations(across);
        let mut rows: Vec<Vec<String>> = Vec::new();
        for level in 0..across.len().max(1) {
            let is_last = level + 1 >= across.len();
            let corner = down
                .iter()
                .map(|dimension| if is_last { HEADINGS[*dimension] } else { "" }.to_owned());
            let heading = |column: &Vec<usize>| {
                if across.is_empty() {
                    "Population".to_owned()
                } else {
                    self.written(across, column, level)
                }
            };
            let share = (self.has_share_column && is_last).then(|| "Share (%)".to_owned());
            rows.push(
                corner
                    .chain(columns.iter().map(heading))
                    .chain(share)
                    .collect(),
            );
        }
        for row in self.combinations(down) {
            let figure = |column: &Vec<usize>| {
                let mut place = Place::default();
                self.order
                    .iter()
                    .zip(row.iter().chain(column))
                    .for_each(|(dimension, index)| place[*dimension] = *index);
                count(size, place).to_string()
            };
            let labels = (0..down.len()).map(|level| self.written(down, &row, level));
            rows.push(
                labels
                    .chain(columns.iter().map(figure))
                    .chain(self.has_share_column.then(|| "12.5".to_owned()))
                    .collect(),
            );
        }
        let table: String = rows
            .iter()
            .map(|row| row.join(self.separator) + "\n")
            .collect();
        if self.has_title {
            format!("Resident population by age and sex\n\n{table}\nSource: the register\n")
        } else {
            table
        }
    }
}

fn layouts() -> impl Strategy<Value = Layout> {
    let order = Just(vec![0, 1, 2, 3]).prop_shuffle();
    let separator = prop::sample::select(vec![",", ";", "\t"]);
    (order, 0..3_usize, 0..3_usize, any::<[bool; 4]>(), separator).prop_map(
        |(order, across, language, flags, separator)| {
            let [has_totals, is_merged, has_title, has_share_column] = flags;
            Layout {
                order,
                across,
                has_totals,
                language,
                is_merged,
                has_title,
                has_share_column,
                separator,
            }
        },
    )
}

#[test]
fn any_layout_gives_its_figures_or_a_question_and_mostly_the_figures() {
    const CASES: u32 = 400;
    let asked = std::cell::Cell::new(0);
    // With a size of 1,000 some figures look like years.
    let cases = (
        layouts(),
        prop::sample::select(vec![40, 1_000, 31_000]),
        0..3_usize,
    );
    let outcome = proptest::test_runner::TestRunner::new(seeded(CASES)).run(
        &cases,
        |(layout, size, area)| {
            let text = layout.render(size);
            match import_all(&[text.as_bytes()], &[(Setting::Area, AREAS[area])]) {
                Ok((forecast, _)) => {
                    prop_assert_eq!(
                        start_of(&forecast),
                        (2023, count(size, [area, 2, 2, 3]) as f64),
                        "{}",
                        text
                    );
                    let old = forecast
                        .trajectory(Case::Expected)
                        .ages()
                        .map(|ages| ages[0].structure().age_65_plus.round());
                    prop_assert_eq!(old, Some(count(size, [area, 2, 2, 2]) as f64), "{}", text);
                }
                Err(refusal) => {
                    prop_assert!(refusal.contains("--show"), "{}", refusal);
                    println!(
                        "{refusal}\n{}",
                        text.lines().take(6).collect::<Vec<_>>().join("\n")
                    );
                    asked.set(asked.get() + 1);
                }
            }
            Ok(())
        },
    );
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
    assert!(asked.get() <= CASES / 20, "{} were not read", asked.get());
}
