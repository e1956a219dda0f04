//! Parses one place's section of config/places/tables.txt, and of past.txt.

use std::sync::Arc;

use crate::engine::{AGES, AgeSex, ByAge, FEMALE, MALE, Pattern, TimePath, split};

const TABLES: &str = include_str!("../../config/places/tables.txt");
const PAST: &str = include_str!("../../config/places/past.txt");

#[derive(Debug)]
pub struct Tables {
    /// The UN's own figure on 1 July of every tenth year from 1950.
    pub un_totals: TimePath,
    /// The UN's net migration per 1,000 in every tenth year from 1950 to 2020.
    past_migration_rates: TimePath,
    /// In the base year, and in every tenth year of the past.
    pub ages: Pattern,
    pub fertility: TimePath,
    pub sex_ratio_at_birth: TimePath,
    pub life_expectancy: [TimePath; 2],
    pub mortality: Arc<Pattern>,
    pub fertility_pattern: Arc<Pattern>,
    pub migration: Arc<Pattern>,
}

/// A place's lines for the past, if wanted, and then for the future.
struct Section([&'static str; 2]);

impl Section {
    fn of(iso3: &str, with_past: bool) -> Self {
        let within = |text: &'static str| {
            let from_heading = text
                .split_once(&format!("[{iso3}]"))
                .map_or("", |(_, rest)| rest);
            from_heading.split('[').next().unwrap_or_default()
        };
        Self([if with_past { within(PAST) } else { "" }, within(TABLES)])
    }
    fn rows(&self, key: &str) -> impl Iterator<Item = impl Iterator<Item = &'static str>> {
        let rests = self
            .0
            .into_iter()
            .flat_map(str::lines)
            .filter_map(move |line| line.strip_prefix(key)?.strip_prefix(' '));
        rests.map(|rest| rest.split(' '))
    }

    fn path(&self, key: &str) -> TimePath {
        let point = |word: &str| {
            let (year, value) = word.split_once(':')?;
            Some((year.parse().ok()?, value.parse().ok()?))
        };
        TimePath::Points(self.rows(key).flatten().filter_map(point).collect())
    }

    fn pattern(
        &self,
        key: &str,
        starts: &[usize],
        split: impl Fn(&[(usize, f64)]) -> ByAge,
    ) -> Pattern {
        let mut knots = std::collections::BTreeMap::new();
        for mut row in self.rows(key) {
            let year: i32 = row
                .next()
                .and_then(|year| year.parse().ok())
                .unwrap_or_default();
            let sex = if row.next() == Some("male") {
                MALE
            } else {
                FEMALE
            };
            let groups: Vec<_> = starts
                .iter()
                .copied()
                .zip(row.filter_map(|word| word.parse().ok()))
                .collect();
            knots.entry(year).or_insert(AgeSex::ZERO).0[sex] = split(&groups);
        }
        Pattern(knots.into_iter().collect())
    }
}

impl Tables {
    /// How much the place's net migration has varied, per 1,000: the standard deviation of its past
    /// rates. Eight years can miss a crisis or hit one, so it is kept within 2 to 12.
    pub fn migration_error(&self) -> f64 {
        let rates = self.past_migration_rates.points();
        let mean = rates.iter().map(|(_, rate)| rate).sum::<f64>() / rates.len() as f64;
        let variance = rates
            .iter()
            .map(|(_, rate)| (rate - mean).powi(2))
            .sum::<f64>()
            / (rates.len() as f64 - 1.0);
        (10.0 * variance.sqrt().clamp(2.0, 12.0)).round() / 10.0
    }

    pub(super) fn of(iso3: &str, with_past: bool) -> Self {
        let section = Section::of(iso3, with_past);
        let fives: Vec<usize> = (0..AGES).step_by(5).collect();
        let abridged = [&[0, 1], &fives[1..]].concat();
        let shares = |groups: &[(usize, f64)]| {
            let total: f64 = groups.iter().map(|(_, percent)| percent).sum();
            split::counts(groups, Some(55)).map(|percent| percent / total)
        };
        let per_million = |groups: &[(usize, f64)]| {
            split::death_rates(
                &groups
                    .iter()
                    .map(|&(age, rate)| (age, rate / 1e6))
                    .collect::<Vec<_>>(),
            )
        };
        Self {
            un_totals: section.path("total"),
            past_migration_rates: section.path("migration_rate"),
            ages: section.pattern("ages", &fives, |groups| split::counts(groups, None)),
            fertility: section.path("fertility"),
            sex_ratio_at_birth: section.path("sex_ratio_at_birth"),
            life_expectancy: ["life_expectancy_male", "life_expectancy_female"]
                .map(|key| section.path(key)),
            mortality: Arc::new(section.pattern("mortality", &abridged, per_million)),
            fertility_pattern: Arc::new(section.pattern("births", &fives[2..], shares)),
            migration: Arc::new(section.pattern("migration", &fives, |groups| {
                split::counts(groups, Some(85))
            })),
        }
    }
}
