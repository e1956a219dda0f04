//! Conservative and High growth: Expected moved by the spread, unless overridden.

use super::{Complete, LIFE_KEYS, Origin};
use crate::base::{Result, format};
use crate::engine::{LifeTable, Plan, TimePath, Vitals};
use crate::scenario::{Case, Key, Section, Value};

impl Complete {
    /// The plan for Conservative or High growth.
    pub(in crate::scenario) fn outer(&mut self, case: Case, expected: &Plan) -> Result<Plan> {
        let sign = if case == Case::Conservative { -1.0 } else { 1.0 };
        let [births, deaths, migration] = [Key::SpreadBirths, Key::SpreadDeaths, Key::SpreadMigration]
            .map(|key| sign * self.setting(key.of(Section::Spread)) / 100.0);
        let start_year = self.start_year;
        let mut plan = expected.clone();
        let moved = plan.net_migration.cut_at(0.0).map(|people| people + migration * people.abs());
        plan.net_migration = self.derive(Key::NetMigration, case, moved)?;
        match &mut plan.vitals {
            Vitals::Annual(annual) => {
                let born = annual.birth_rate_per_1000.map(|rate| rate + rate * births);
                let dying = annual
                    .death_rate_per_1000
                    .cut_at(1000.0 / (1.0 - deaths))
                    .map(|rate| (rate - rate * deaths).min(1000.0));
                annual.birth_rate_per_1000 = self.derive(Key::BirthRate, case, born)?;
                annual.death_rate_per_1000 = self.derive(Key::DeathRate, case, dying)?;
            }
            Vitals::Cohort(cohort) => {
                cohort.fertility =
                    self.derive(Key::Fertility, case, cohort.fertility.map(|children| children + children * births))?;
                cohort.sex_ratio_at_birth = self.derive(Key::SexRatio, case, cohort.sex_ratio_at_birth.clone())?;
                for (sex, key) in LIFE_KEYS.into_iter().enumerate() {
                    if let Some(own) = self.scenario.path(key.in_case(case)) {
                        cohort.mortality_scale[sex] =
                            LifeTable::scales(&cohort.mortality_pattern, sex, own, start_year..self.end_year);
                        continue;
                    }
                    cohort.mortality_scale[sex] = cohort.mortality_scale[sex].map(|scale| scale * (1.0 - deaths));
                    // The spread acts on death rates; this is only what they come to, for display.
                    let implied = self.path(key.top())?.map_years(start_year, |year, years| {
                        let rates = cohort.mortality_pattern.of_sex(sex, year);
                        let scale = LifeTable::scale_for(&rates, years, 1.0) * (1.0 - deaths);
                        format::rounded(LifeTable::new(&rates, scale).life_expectancy(), 4)
                    });
                    self.derive(key, case, implied)?;
                }
            }
        }
        Ok(plan)
    }

    /// The case's override of `key`, or else `derived`.
    fn derive(&mut self, key: Key, case: Case, derived: TimePath) -> Result<TimePath> {
        self.fill(key.in_case(case), Value::Number(derived), Origin::Spread);
        self.path(key.in_case(case))
    }
}
