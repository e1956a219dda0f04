//! Known figures, written out in random layouts, come back as they were.

use proptest::prelude::*;

use super::{import_all, import_region, start_of};
use crate::engine::tests::seeded;
use crate::import::Setting;
use crate::import::selection::Selection;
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
    /// A dimension of which the table holds one value alone, which its title gives.
    only: Option<(usize, usize)>,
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

    fn table(&self, size: usize) -> Vec<Vec<String>> {
        let order: Vec<usize> = self
            .order
            .iter()
            .copied()
            .filter(|own| self.only.is_none_or(|(left_out, _)| left_out != *own))
            .collect();
        let (down, across) = order.split_at(order.len() - self.across);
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
                if let Some((dimension, index)) = self.only {
                    place[dimension] = index;
                }
                order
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
        rows
    }

    fn render(&self, size: usize) -> String {
        let title = self.only.map(|(dimension, index)| {
            format!(
                "{}: {}\n\n",
                HEADINGS[dimension],
                self.label(dimension, index)
            )
        });
        let lines = self
            .table(size)
            .into_iter()
            .map(|row| row.join(self.separator) + "\n");
        let table: String = title.into_iter().chain(lines).collect();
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
                only: None,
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

fn workbook(texts: &[String], separator: &str) -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    for text in texts {
        let sheet = workbook.add_worksheet();
        for (row, line) in (0..).zip(text.lines()) {
            sheet.write_row(row, 0, line.split(separator)).unwrap();
        }
    }
    workbook.save_to_buffer().unwrap()
}

proptest! {
    #![proptest_config(seeded(120))]

    /// Files may each have a layout of their own.
    #[test]
    fn a_table_split_over_sheets_or_files_gives_the_figures_of_the_whole(
        layouts in prop::collection::vec(layouts(), 3),
        (dimension, are_sheets, is_backwards, area) in (0..3_usize, any::<bool>(), any::<bool>(), 0..3_usize),
    ) {
        const SIZE: usize = 31_000;
        let part = |index: usize| {
            let layout = layouts[if are_sheets { 0 } else { index }].clone();
            Layout { only: Some((dimension, index)), across: layout.across.min(1), has_share_column: false, ..layout }.render(SIZE)
        };
        let mut texts: Vec<String> = (0..[3, 3, 2][dimension]).map(part).collect();
        if is_backwards {
            texts.reverse();
        }
        let files = match are_sheets {
            true => vec![workbook(&texts, layouts[0].separator)],
            false => texts.iter().map(|text| text.clone().into_bytes()).collect(),
        };
        let (files, shown) = (files.iter().map(Vec::as_slice).collect::<Vec<_>>(), texts.join("\n"));
        let failure = |refusal| TestCaseError::fail(format!("{refusal}\n{shown}"));
        let people = |area, year| count(SIZE, [area, year, 2, 3]) as f64;

        let (forecast, _) = import_all(&files, &[(Setting::Area, AREAS[area])]).map_err(failure)?;
        prop_assert_eq!(start_of(&forecast), (2023, people(area, 2)), "{}", shown);
        prop_assert_eq!(forecast.past(), [(2021, people(area, 0)), (2022, people(area, 1))], "{}", shown);
        let old = forecast.trajectory(Case::Expected).ages().map(|ages| ages[0].structure().age_65_plus.round());
        prop_assert_eq!(old, Some(count(SIZE, [area, 2, 2, 2]) as f64), "{}", shown);

        let (region, _) = import_region(&files, &Selection::ALL).map_err(failure)?;
        prop_assert_eq!(start_of(&region), (2023, (0..3).map(|area| people(area, 2)).sum()), "{}", shown);
    }
}
