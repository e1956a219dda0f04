//! The cohort model's inputs: the scenario's own, or borrowed from a place.

use std::sync::Arc;

use super::{Complete, LIFE_KEYS, Origin, too_large};
use crate::base::{Error, Result, format};
use crate::engine::{
    AgeSex, Cohort, FEMALE, LifeTable, MALE, MAX_POPULATION, Overflow, Pattern, Plan, TimePath, Vitals,
};
use crate::places::{self, BASE_YEAR, LAST_YEAR, Place};
use crate::scenario::{Case, Key, Value};

fn migration_of(pattern: &Pattern, scale: f64) -> TimePath {
    // A borrowed figure does not deserve many digits; a table's own sum loses only float dust.
    pattern.path(|migrants| format::rounded(migrants.total() * scale, if scale == 1.0 { 10 } else { 4 }))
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
        mortality_scale: [MALE, FEMALE]
            .map(|sex| LifeTable::scales(&tables.mortality, sex, &tables.life_expectancy[sex], BASE_YEAR..year)),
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
        vitals: Vitals::Cohort(cohort),
    };
    let ages = plan
        .project()
        .ok()
        .and_then(|mut trajectory| trajectory.ages.pop())
        .map_or_else(|| tables.ages.clone(), Arc::new);
    let total = if year < BASE_YEAR { tables.un_totals.at(year) } else { ages.total() };
    (ages, total.round())
}

impl Complete {
    fn own_pattern(&self, key: Key) -> Option<Arc<Pattern>> {
        self.scenario.get(key.top())?.table().map(|table| table.pattern.clone())
    }

    /// The start population by age, and its total.
    fn base(&mut self, lender: &'static Place, named: bool) -> Result<(Arc<AgeSex>, f64)> {
        let (theirs, their_total) = structure_in(lender, self.start_year);
        let mut ages = theirs.clone();
        if let Some(table) = self.scenario.get(Key::Ages.top()).and_then(Value::table).cloned() {
            let own = table.pattern.at(self.start_year);
            let sex_share =
                |sex: usize, age: usize| 2.0 * theirs.0[sex][age] / (theirs.0[MALE][age] + theirs.0[FEMALE][age]);
            let share = |sex: usize, age: usize| {
                Some(sex_share(sex, age)).filter(|share| !table.by_sex && share.is_finite()).unwrap_or(1.0)
            };
            ages = Arc::new(AgeSex::from_fn(|sex, age| own.0[sex][age] * share(sex, age)));
            self.fill(Key::Population.top(), table.total().into(), Origin::Table);
        } else if named {
            self.fill(Key::Population.top(), their_total.into(), Origin::Place);
        }
        let (population, total) = (self.path(Key::Population.top())?.at(0), ages.total());
        if population > MAX_POPULATION {
            return Err(too_large(Case::Expected, Overflow { year: self.start_year }));
        }
        let factor = if population > 0.0 { population / total } else { 0.0 };
        if !factor.is_finite() {
            return Err(Error::new("the ages table is all zeros, so it cannot be scaled to `population`")
                .help("fill in the table"));
        }
        self.scale = population / their_total;
        Ok((Arc::new(ages.map(|people| people * factor)), population))
    }

    pub(super) fn cohort(&mut self) -> Result<Cohort> {
        let named = self.lender.is_some();
        let lender = *self.lender.get_or_insert(places::world());
        let tables = lender.tables();
        let (ages, population) = self.base(lender, named)?;

        let own_mortality = self.own_pattern(Key::MortalityPattern);
        let mortality_pattern = own_mortality.clone().unwrap_or_else(|| tables.mortality.clone());
        let mut mortality_scale = [TimePath::Constant(1.0), TimePath::Constant(1.0)];
        for (sex, key) in LIFE_KEYS.into_iter().enumerate() {
            match own_mortality.as_ref().filter(|_| !named) {
                Some(own) => {
                    let implied =
                        own.path(|rates| format::rounded(LifeTable::new(&rates.0[sex], 1.0).life_expectancy(), 4));
                    self.fill(key.top(), Value::Number(implied), Origin::Table);
                }
                None => self.fill(key.top(), Value::Number(tables.life_expectancy[sex].clone()), Origin::Place),
            }
            if self.origin(key.top()) != Some(Origin::Table) {
                mortality_scale[sex] =
                    LifeTable::scales(&mortality_pattern, sex, &self.path(key.top())?, self.start_year..self.end_year);
            }
        }

        let (migration_pattern, migration_scale, origin) = match self.own_pattern(Key::MigrationPattern) {
            Some(own) => (own, 1.0, Origin::Table),
            None if named => (tables.migration.clone(), self.scale, Origin::Place),
            None => (Arc::default(), 1.0, Origin::Default),
        };
        self.fill(Key::NetMigration.top(), Value::Number(migration_of(&migration_pattern, migration_scale)), origin);
        self.fill(Key::Fertility.top(), Value::Number(tables.fertility.clone()), Origin::Place);
        if named {
            self.fill(Key::SexRatio.top(), Value::Number(tables.sex_ratio_at_birth.clone()), Origin::Place);
        }
        self.fill(Key::SexRatio.top(), 1.05.into(), Origin::Default);
        Ok(Cohort {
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
        })
    }

    /// Gives the annual model the crude rates that the cohort model would have, every fifth year.
    pub(super) fn fill_crude_rates(&mut self, by_age: &Plan) -> Result<()> {
        let keys = [Key::BirthRate, Key::DeathRate];
        if keys.iter().all(|key| self.value(key.top()).is_some()) {
            return Ok(());
        }
        let trajectory = by_age.project().map_err(|overflow| too_large(Case::Expected, overflow))?;
        let knots =
            trajectory.rows.iter().filter(|row| (row.year - self.start_year) % 5 == 0 || row.year + 1 == self.end_year);
        let knots: Vec<_> = knots.filter_map(|row| Some((row, row.flows?))).collect();
        for key in keys {
            let points = knots.iter().map(|(row, flows)| {
                let events = if key == Key::BirthRate { flows.births } else { flows.deaths.min(row.population) };
                (
                    row.year,
                    if row.population > 0.0 { format::rounded(1000.0 * events / row.population, 4) } else { 0.0 },
                )
            });
            self.fill(key.top(), Value::Number(TimePath::Points(points.collect())), Origin::Table);
        }
        Ok(())
    }
}
