//! The cohort model's inputs: the scenario's own, or borrowed from a place.

use std::sync::Arc;

use super::spread::Spread;
use super::{Origin, Resolved, too_large};
use crate::base::{Error, Result, format};
use crate::engine::{
    AgeSex, AnyModel, Cohort, FEMALE, LifeTable, MALE, MAX_POPULATION, Overflow, Pattern, Plan,
    TimePath,
};
use crate::places::{self, BASE_YEAR, LAST_YEAR, Place, Tables};
use crate::scenario::{Case, Key, Value};

/// By sex.
const LIFE_KEYS: [Key; 2] = [Key::LifeMale, Key::LifeFemale];

fn migration_of(pattern: &Pattern, scale: f64) -> TimePath {
    // A borrowed figure does not deserve many digits; a table's own sum loses only float dust.
    pattern.path(|migrants| {
        format::rounded(migrants.total() * scale, if scale == 1.0 { 10 } else { 4 })
    })
}

/// The place's own age structure in `year`: projected up to its last year, and scaled to the UN's
/// total before its first.
fn structure_in(place: &Place, year: i32) -> (Arc<AgeSex>, f64) {
    let tables = place.tables();
    if year == BASE_YEAR {
        return (tables.ages.clone(), place.population);
    }
    let cohort = Cohort {
        population: place.population,
        ages: tables.ages.clone(),
        fertility: tables.fertility.clone(),
        sex_ratio_at_birth: tables.sex_ratio_at_birth.clone(),
        mortality_scale: [MALE, FEMALE].map(|sex| {
            LifeTable::scales(
                &tables.mortality,
                sex,
                &tables.life_expectancy[sex],
                BASE_YEAR..year,
            )
        }),
        mortality_pattern: tables.mortality.clone(),
        fertility_pattern: tables.fertility_pattern.clone(),
        migration_pattern: tables.migration.clone(),
        migration_scale: 1.0,
    };
    let plan = Plan {
        start_year: BASE_YEAR,
        years: year.clamp(BASE_YEAR, LAST_YEAR) - BASE_YEAR,
        net_migration: migration_of(&tables.migration, 1.0),
        events: Vec::new(),
        needs: Vec::new(),
        model: AnyModel::Cohort(cohort),
    };
    let projected = plan
        .project()
        .ok()
        .and_then(|trajectory| trajectory.ages()?.last().cloned());
    let ages = projected.map_or_else(|| tables.ages.clone(), Arc::new);
    let total = if year < BASE_YEAR {
        tables.un_totals.at(year)
    } else {
        ages.total()
    };
    (ages, total.round())
}

impl Resolved {
    fn own_pattern(&self, key: Key) -> Option<Arc<Pattern>> {
        self.scenario
            .get(key.top())?
            .age_table()
            .map(|table| table.pattern.clone())
    }

    /// The start population by age, and its total.
    fn base(&mut self, lender: &'static Place, named: bool) -> Result<(Arc<AgeSex>, f64)> {
        let (theirs, their_total) = structure_in(lender, self.start_year);
        let mut ages = theirs.clone();
        if let Some(table) = self
            .scenario
            .get(Key::Ages.top())
            .and_then(Value::age_table)
            .cloned()
        {
            let own = table.pattern.at(self.start_year);
            let sex_share = |sex: usize, age: usize| {
                2.0 * theirs.0[sex][age] / (theirs.0[MALE][age] + theirs.0[FEMALE][age])
            };
            let share = |sex: usize, age: usize| {
                Some(sex_share(sex, age))
                    .filter(|share| !table.by_sex && share.is_finite())
                    .unwrap_or(1.0)
            };
            ages = Arc::new(AgeSex::from_fn(|sex, age| {
                own.0[sex][age] * share(sex, age)
            }));
            self.fill(
                Key::Population.top(),
                table.total().into(),
                Origin::AgeTable,
            );
        } else if named {
            self.fill(Key::Population.top(), their_total.into(), Origin::Place);
        }
        let (population, total) = (self.path(Key::Population.top())?.at(0), ages.total());
        if population > MAX_POPULATION {
            return Err(too_large(
                Case::Expected,
                Overflow {
                    year: self.start_year,
                },
            ));
        }
        let factor = if population > 0.0 {
            population / total
        } else {
            0.0
        };
        if !factor.is_finite() {
            return Err(Error::new(
                "the ages table is all zeros, so it cannot be scaled to `population`",
            )
            .help("fill in the table"));
        }
        self.scale = population / their_total;
        Ok((Arc::new(ages.map(|people| people * factor)), population))
    }

    /// The pattern of death rates, and by sex the multiple of it that meets the life expectancy.
    fn mortality(&mut self, tables: &Tables, named: bool) -> Result<(Arc<Pattern>, [TimePath; 2])> {
        let own_mortality = self.own_pattern(Key::MortalityPattern);
        let mortality_pattern = own_mortality
            .clone()
            .unwrap_or_else(|| tables.mortality.clone());
        let mut mortality_scale = [TimePath::Constant(1.0), TimePath::Constant(1.0)];
        for (sex, key) in LIFE_KEYS.into_iter().enumerate() {
            match own_mortality.as_ref().filter(|_| !named) {
                Some(own) => {
                    let implied = own.path(|rates| {
                        format::rounded(LifeTable::new(&rates.0[sex], 1.0).life_expectancy(), 4)
                    });
                    self.fill(key.top(), Value::Number(implied), Origin::AgeTable);
                }
                None => self.fill(
                    key.top(),
                    Value::Number(tables.life_expectancy[sex].clone()),
                    Origin::Place,
                ),
            }
            if self.origin(key.top()) != Some(Origin::AgeTable) {
                mortality_scale[sex] = LifeTable::scales(
                    &mortality_pattern,
                    sex,
                    &self.path(key.top())?,
                    self.start_year..self.end_year,
                );
            }
        }

        Ok((mortality_pattern, mortality_scale))
    }

    pub(super) fn cohort(&mut self) -> Result<Plan> {
        let named = self.lender.is_some();
        let lender = *self.lender.get_or_insert(places::world());
        let tables = lender.tables();
        let (ages, population) = self.base(lender, named)?;
        let (mortality_pattern, mortality_scale) = self.mortality(tables, named)?;
        let (migration_pattern, migration_scale, origin) =
            match self.own_pattern(Key::MigrationPattern) {
                Some(own) => (own, 1.0, Origin::AgeTable),
                None if named => (tables.migration.clone(), self.scale, Origin::Place),
                None => (Arc::default(), 1.0, Origin::Default),
            };
        self.fill(
            Key::NetMigration.top(),
            Value::Number(migration_of(&migration_pattern, migration_scale)),
            origin,
        );
        self.fill(
            Key::Fertility.top(),
            Value::Number(tables.fertility.clone()),
            Origin::Place,
        );
        if named {
            self.fill(
                Key::SexRatio.top(),
                Value::Number(tables.sex_ratio_at_birth.clone()),
                Origin::Place,
            );
        }
        self.fill(Key::SexRatio.top(), 1.05.into(), Origin::Default);
        let cohort = Cohort {
            population,
            ages,
            fertility: self.path(Key::Fertility.top())?,
            sex_ratio_at_birth: self.path(Key::SexRatio.top())?,
            mortality_scale,
            mortality_pattern,
            fertility_pattern: self
                .own_pattern(Key::FertilityPattern)
                .unwrap_or_else(|| tables.fertility_pattern.clone()),
            migration_pattern,
            migration_scale,
        };
        self.plan(AnyModel::Cohort(cohort))
    }

    pub(super) fn spread_cohort(&mut self, cohort: &mut Cohort, spread: Spread) -> Result<()> {
        let Spread {
            case,
            births,
            deaths,
        } = spread;
        let fertility = cohort
            .fertility
            .map(|children| children + children * births);
        cohort.fertility = self.derive(Key::Fertility, case, fertility)?;
        cohort.sex_ratio_at_birth =
            self.derive(Key::SexRatio, case, cohort.sex_ratio_at_birth.clone())?;
        for (sex, key) in LIFE_KEYS.into_iter().enumerate() {
            if let Some(own) = self.scenario.path(key.in_case(case)) {
                cohort.mortality_scale[sex] = LifeTable::scales(
                    &cohort.mortality_pattern,
                    sex,
                    own,
                    self.start_year..self.end_year,
                );
                continue;
            }
            cohort.mortality_scale[sex] =
                cohort.mortality_scale[sex].map(|scale| scale * (1.0 - deaths));
            // The spread acts on death rates; this is only what they come to, for display.
            let implied = self
                .path(key.top())?
                .map_years(self.start_year, |year, years| {
                    let rates = cohort.mortality_pattern.of_sex(sex, year);
                    let scale = LifeTable::scale_for(&rates, years, 1.0) * (1.0 - deaths);
                    format::rounded(LifeTable::new(&rates, scale).life_expectancy(), 4)
                });
            self.derive(key, case, implied)?;
        }
        Ok(())
    }
}
