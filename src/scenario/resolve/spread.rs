//! Conservative and High growth: Expected moved by the spread, unless overridden.

use super::{Origin, Resolved};
use crate::base::Result;
use crate::engine::{AnyModel, Plan, TimePath};
use crate::scenario::{Case, Key, Section, Value};

/// How far one case lies from Expected, as fractions that are positive towards growth.
#[derive(Clone, Copy)]
pub(super) struct Spread {
    pub case: Case,
    pub births: f64,
    pub deaths: f64,
}

impl Resolved {
    /// The plan for Conservative or High growth.
    pub fn outer(&mut self, case: Case, expected: &Plan) -> Result<Plan> {
        let sign = if case == Case::Conservative {
            -1.0
        } else {
            1.0
        };
        let [births, deaths, migration] =
            [Key::SpreadBirths, Key::SpreadDeaths, Key::SpreadMigration]
                .map(|key| sign * self.setting(key.of(Section::Spread)) / 100.0);
        let mut plan = expected.clone();
        let moved = plan
            .net_migration
            .cut_at(0.0)
            .map(|people| people + migration * people.abs());
        plan.net_migration = self.derive(Key::NetMigration, case, moved)?;
        let spread = Spread {
            case,
            births,
            deaths,
        };
        match &mut plan.model {
            AnyModel::Annual(annual) => self.spread_annual(annual, spread)?,
            AnyModel::Cohort(cohort) => self.spread_cohort(cohort, spread)?,
        }
        Ok(plan)
    }

    /// The case's override of `key`, or else `derived`.
    pub(super) fn derive(&mut self, key: Key, case: Case, derived: TimePath) -> Result<TimePath> {
        self.fill(key.in_case(case), Value::Number(derived), Origin::Spread);
        self.path(key.in_case(case))
    }
}
