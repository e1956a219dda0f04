//! Fills in whatever a scenario leaves out, and turns it into the engine's three plans.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::fields::MAX_YEARS;
use super::value::age_range;
use super::{Case, Key, Kind, List, Model, Record, Scenario, Section, Slot, Value};
use crate::base::{Error, Result, format};
use crate::engine::simulate::Uncertainty;
use crate::engine::{
    AgeSex, Annual, Cohort, Event, FEMALE, LifeTable, MALE, MAX_POPULATION, Need, Overflow, Pattern, Plan, Ratio,
    TimePath, Vitals,
};
use crate::places::{self, BASE_YEAR, LAST_YEAR, Place};

const LIFE_KEYS: [Key; 2] = [Key::LifeMale, Key::LifeFemale];

/// Where the value in use comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    Given,
    Default,
    Place,
    /// Worked out from a table by age.
    Table,
    /// Derived from Expected by the spread.
    Spread,
}

/// A scenario with nothing left open.
#[derive(Debug)]
pub struct Complete {
    pub scenario: Scenario,
    pub model: Model,
    pub start_year: i32,
    pub end_year: i32,
    /// The place whose figures fill gaps, where any are used.
    pub lender: Option<&'static Place>,
    /// This population as a multiple of the lender's.
    pub scale: f64,
    filled: BTreeMap<Slot, (Value, Origin)>,
}

pub(super) fn check_item(list: List, record: &Record) -> Result<()> {
    let (required, example): (&[&[Key]], _) = match list {
        List::Events => (&[&[Key::EventYear], &[Key::EventPeople]], "year = 2031 and people = -1200"),
        List::Needs => {
            (&[&[Key::NeedName], &[Key::Per1000, Key::PeoplePerUnit]], "name = \"Homes\" and people_per_unit = 2.4")
        }
    };
    match required.iter().find(|keys| !keys.iter().any(|key| record.contains_key(key))) {
        Some(keys) => {
            let names: Vec<String> = keys.iter().map(|key| format!("`{}`", key.name())).collect();
            Err(Error::new(format!("this {} has no {}", list.name(), names.join(" or ")))
                .help(format!("it takes, for example, {example}")))
        }
        None => Ok(()),
    }
}

pub(super) fn too_large(case: Case, overflow: Overflow) -> Error {
    Error::new(format!("{} passes the population limit of 1e15 in {}", case.label(), overflow.year))
        .help("use fewer years or slower growth")
}

fn missing(key: Key) -> Error {
    let example = match key {
        Key::Years => "30",
        Key::Population => "50_000",
        Key::BirthRate => "12.5",
        _ => "8",
    };
    let or = if key.model().is_some() { ", or `model = \"cohort\"` to project by age" } else { "" };
    Error::new(format!("`{}` is missing", key.name()))
        .help(format!("give one, such as `{} = {example}`{or}", key.name()))
}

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
    /// The scenario completed, and its Expected plan.
    pub(super) fn new(scenario: Scenario) -> Result<(Self, Plan)> {
        let (model, start_year) = (scenario.model(), scenario.start_year());
        let place = scenario.text(Key::Place.top()).map(places::lookup).transpose()?;
        let mut this = Self {
            scenario,
            model,
            start_year,
            end_year: start_year,
            lender: place,
            scale: 1.0,
            filled: BTreeMap::new(),
        };
        this.fill_defaults(place.is_some());
        let years = this.path(Key::Years.top())?.at(0) as i32;
        this.end_year += years;

        let (events, needs) = (this.events()?, this.needs()?);
        let plan = |this: &mut Self, vitals: Vitals| -> Result<Plan> {
            this.fill(Key::NetMigration.top(), 0.0.into(), Origin::Default);
            let net_migration = this.path(Key::NetMigration.top())?;
            // A closed population (an island, the world) has no migration to be wrong about.
            let closed = (net_migration.extent() == (0.0, 0.0)).then_some((0.0.into(), Origin::Default));
            let of_country = this.country().map(|place| (place.tables().migration_error().into(), Origin::Place));
            this.filled
                .extend(closed.or(of_country).map(|error| (Key::ErrorMigration.of(Section::Uncertainty), error)));
            Ok(Plan { start_year, years, net_migration, events: events.clone(), needs: needs.clone(), vitals })
        };
        if model == Model::Cohort || this.scenario.has_age_structure() {
            let cohort = this.cohort()?;
            let by_age = plan(&mut this, Vitals::Cohort(cohort))?;
            if model == Model::Cohort {
                return Ok((this, by_age));
            }
            this.fill_crude_rates(&by_age)?;
        }
        let annual = Annual {
            population: this.path(Key::Population.top())?.at(0),
            birth_rate_per_1000: this.path(Key::BirthRate.top())?,
            death_rate_per_1000: this.path(Key::DeathRate.top())?,
        };
        let annual = plan(&mut this, Vitals::Annual(annual))?;
        Ok((this, annual))
    }

    /// The value in use, and where it comes from.
    pub fn value(&self, slot: Slot) -> Option<(&Value, Origin)> {
        match self.scenario.get(slot) {
            Some(value) => Some((value, Origin::Given)),
            None => self.filled.get(&slot).map(|(value, origin)| (value, *origin)),
        }
    }

    pub fn origin(&self, slot: Slot) -> Option<Origin> {
        self.value(slot).map(|(_, origin)| origin)
    }

    pub fn path(&self, slot: Slot) -> Result<TimePath> {
        self.value(slot).and_then(|(value, _)| value.path().cloned()).ok_or_else(|| missing(slot.key))
    }

    fn setting(&self, slot: Slot) -> f64 {
        self.value(slot).and_then(|(value, _)| value.number()).unwrap_or_default()
    }

    /// The first value offered for a slot stands.
    fn fill(&mut self, slot: Slot, value: Value, origin: Origin) {
        self.filled.entry(slot).or_insert((value, origin));
    }

    fn fill_defaults(&mut self, has_place: bool) {
        self.fill(Key::StartYear.top(), f64::from(self.start_year).into(), Origin::Default);
        self.fill(Key::Model.top(), self.model.name().into(), Origin::Default);
        self.fill(Key::Unit.top(), "people".into(), Origin::Default);
        if has_place {
            let years = if self.start_year < LAST_YEAR { (LAST_YEAR - self.start_year).min(MAX_YEARS) } else { 30 };
            self.fill(Key::Years.top(), f64::from(years).into(), Origin::Default);
        }
        let needs = (0..self.scenario.list(List::Needs).len()).map(|index| Section::Item(List::Needs, index));
        for section in [Section::Spread, Section::Uncertainty].into_iter().chain(needs) {
            for key in section.keys() {
                match key.field().kind {
                    Kind::Flag(on) => self.fill(key.of(section), Value::Flag(on), Origin::Default),
                    Kind::Number(super::fields::Numeric { default: Some(value), .. }) => {
                        self.fill(key.of(section), value.into(), Origin::Default)
                    }
                    _ => {}
                }
            }
        }
    }

    fn events(&self) -> Result<Vec<Event>> {
        let event = |record: &Record| {
            check_item(List::Events, record)?;
            let number = |key: Key| record.get(&key).and_then(Value::number).unwrap_or_default();
            let label = record.get(&Key::EventLabel).and_then(Value::text).unwrap_or("Event").to_owned();
            Ok(Event { year: number(Key::EventYear) as i32, people: number(Key::EventPeople), label })
        };
        self.scenario.list(List::Events).iter().map(event).collect()
    }

    fn needs(&self) -> Result<Vec<Need>> {
        let need = |record: &Record| {
            check_item(List::Needs, record)?;
            let path = |key: Key| record.get(&key).and_then(Value::path).cloned();
            let text = |key: Key| record.get(&key).and_then(Value::text);
            let ratio =
                path(Key::Per1000).map(Ratio::Per1000).or_else(|| path(Key::PeoplePerUnit).map(Ratio::PeoplePerUnit));
            Ok(Need {
                name: text(Key::NeedName).unwrap_or_default().to_owned(),
                ages: text(Key::NeedAges)
                    .map(age_range)
                    .transpose()?
                    .filter(|ages| *ages != crate::engine::AgeRange::ALL),
                ratio: ratio.ok_or_else(|| missing(Key::Per1000))?,
                capacity: path(Key::Capacity),
                unit_cost: record.get(&Key::UnitCost).and_then(Value::number),
                limits_growth: record.get(&Key::LimitsGrowth) == Some(&Value::Flag(true)),
            })
        };
        self.scenario.list(List::Needs).iter().map(need).collect()
    }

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

    fn cohort(&mut self) -> Result<Cohort> {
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
    fn fill_crude_rates(&mut self, by_age: &Plan) -> Result<()> {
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

    /// The plan for Conservative or High growth.
    pub(super) fn outer(&mut self, case: Case, expected: &Plan) -> Result<Plan> {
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

    pub fn uncertainty(&self) -> Uncertainty {
        let setting = |key: Key| self.setting(key.of(Section::Uncertainty));
        Uncertainty {
            births_percent: setting(Key::ErrorBirths),
            deaths_percent: setting(Key::ErrorDeaths),
            migration_per_1000: setting(Key::ErrorMigration),
            persistence: setting(Key::Persistence),
            chance: self.scenario.get(Key::Chance.of(Section::Uncertainty)) != Some(&Value::Flag(false)),
        }
    }

    /// The place, where this is a projection of that place itself rather than a borrowing from it.
    pub fn country(&self) -> Option<&'static Place> {
        let given = |key: Key| self.scenario.get(key.top()).is_some();
        self.lender.filter(|_| given(Key::Place) && !given(Key::Ages) && (0.9..=1.1).contains(&self.scale))
    }
}
