//! The cohort-component model: single ages, two sexes, one year a step, migrants at the year's end.

use std::sync::{Arc, LazyLock};

use super::ages::by_age;
use super::draws::{Draws, Shock};
use super::model::Model;
use super::{
    AgeRange, AgeSex, Breakdown, ByAge, FEMALE, Flows, LifeTable, MALE, MAX_POPULATION, OLDEST,
    Pattern, Plan, TimePath,
};

/// Shares of migrants by age, the same for both sexes and summing to one: Rogers and Castro's
/// (1981) standard schedule of rates, weighted by a survival curve to turn rates into numbers.
pub(super) static MIGRANT_PROFILE: LazyLock<ByAge> = LazyLock::new(|| {
    let weights: ByAge = std::array::from_fn(|age| {
        let x = age as f64 + 0.5;
        let children = 0.02 * (-0.1 * x).exp();
        let workers = 0.06 * (-0.1 * (x - 20.0) - (-0.4 * (x - 20.0)).exp()).exp();
        (children + workers + 0.003) * (-(x / 65.0).powi(4)).exp()
    });
    let total = 2.0 * weights.iter().sum::<f64>();
    weights.map(|weight| weight / total)
});

#[derive(Clone, Debug)]
pub struct Cohort {
    pub population: f64,
    /// The population by age and sex.
    pub ages: Arc<AgeSex>,
    pub fertility: TimePath,
    pub sex_ratio_at_birth: TimePath,
    /// By sex. Multiplies the pattern's death rates: see [`LifeTable::scales`].
    pub mortality_scale: [TimePath; 2],
    pub mortality_pattern: Arc<Pattern>,
    /// The share of a woman's births at each age; sums to one.
    pub fertility_pattern: Arc<Pattern>,
    pub migration_pattern: Arc<Pattern>,
    /// Multiplies the migration pattern, for a town that borrows a country's.
    pub migration_scale: f64,
}

/// One year's assumptions, by age and sex.
#[derive(PartialEq)]
pub(super) struct Year {
    /// The chance of dying within the year, by age at its start.
    pub dying: AgeSex,
    pub newborns_dying: [f64; 2],
    /// Births in the year to a woman of each age at its start.
    pub births_per_woman: ByAge,
    pub share_of_boys: f64,
    /// Net migrants, by age at the end of the year.
    pub migrants: AgeSex,
    /// What the year's events take away. It falls on every age alike, since a large loss could not
    /// come from the ages that usually migrate.
    pub loss: f64,
    /// The most people of some ages that a capacity limiting growth can hold at the year's end.
    pub ceilings: Vec<(AgeRange, f64)>,
}

impl Cohort {
    /// A woman spends half of the year at her present age and, if she lives, half at the next.
    fn births_per_woman(&self, year: i32, women_dying: &ByAge) -> ByAge {
        let shares = self.fertility_pattern.of_sex(FEMALE, year);
        let fertility = self.fertility.at(year);
        by_age(|age| {
            let next = (1.0 - women_dying[age]) * shares[(age + 1).min(OLDEST)];
            fertility * (shares[age] + next) / 2.0
        })
    }

    /// The pattern, with whatever it lacks of `total` added along the standard profile.
    fn migrants(&self, year: i32, total: f64) -> AgeSex {
        let pattern = self.migration_pattern.at(year);
        let difference = total - pattern.total() * self.migration_scale;
        let profile = &*MIGRANT_PROFILE;
        AgeSex::from_fn(|sex, age| {
            pattern.0[sex][age] * self.migration_scale + difference * profile[age]
        })
    }
}

impl Model for Cohort {
    type State = AgeSex;
    type Year = Year;

    /// Drawing for each age and sex is slow, and in a larger population it changes little.
    const WHOLE_BELOW: f64 = 1_000.0;

    fn population(&self) -> f64 {
        self.population
    }

    fn start(&self) -> AgeSex {
        AgeSex::clone(&self.ages)
    }

    fn year(&self, plan: &Plan, year: i32) -> Year {
        let life_table = |sex: usize| {
            LifeTable::new(
                &self.mortality_pattern.of_sex(sex, year),
                self.mortality_scale[sex].at(year),
            )
        };
        let (male, female) = (life_table(MALE), life_table(FEMALE));
        let dying = AgeSex([male.dying(), female.dying()]);
        let loss = -plan.events_in(year).min(0.0);
        let sex_ratio = self.sex_ratio_at_birth.at(year);
        let ceilings = plan
            .needs
            .iter()
            .filter_map(|need| Some((need.ages.unwrap_or(AgeRange::ALL), need.limit(year + 1)?)));
        Year {
            births_per_woman: self.births_per_woman(year, &dying.0[FEMALE]),
            dying,
            newborns_dying: [male.newborns_dying(), female.newborns_dying()],
            share_of_boys: sex_ratio / (1.0 + sex_ratio),
            migrants: self.migrants(year, plan.wanted_migration(year) + loss),
            loss,
            ceilings: ceilings.collect(),
        }
    }

    fn step(people: &mut AgeSex, year: &Year, shock: Shock, draws: &mut impl Draws) -> Flows {
        let extra_migrants = shock.migration * people.total();
        let by_mothers_age = by_age(|age| people.0[FEMALE][age] * year.births_per_woman[age]);
        let expected = shock.births * AgeRange::ALL.sum(&by_mothers_age);
        let born = [year.share_of_boys, 1.0 - year.share_of_boys]
            .map(|share| draws.births(expected * share));
        let deaths = age_a_year(people, born, year, shock, draws);
        let mut flows = Flows {
            births: born[MALE] + born[FEMALE],
            deaths,
            ..Flows::default()
        };
        migrate(people, year, extra_migrants, &mut flows, draws);
        if year.loss > 0.0 {
            lose(people, year.loss, &mut flows, draws);
        }
        flows
    }

    fn total(people: &AgeSex) -> f64 {
        people.total()
    }

    fn ages(people: &AgeSex) -> Option<&AgeSex> {
        Some(people)
    }

    fn drawn(people: &AgeSex, draws: &mut impl Draws) -> AgeSex {
        AgeSex::from_fn(|sex, age| draws.people(people.0[sex][age]).max(0.0))
    }

    /// Only births can run away.
    fn cap(people: &mut AgeSex) {
        for ages in &mut people.0 {
            ages[0] = ages[0].min(MAX_POPULATION);
        }
    }

    /// Sums over 202 cells round differently from the row's own sum. Deaths absorb that last-digit
    /// difference, so rows add up exactly and never drift from the ages they describe.
    fn reconcile(mut flows: Flows, assumed_migration: f64, before: f64, people: &AgeSex) -> Flows {
        if flows.turned_away == 0.0 && flows.unmet_departures == 0.0 {
            flows.net_migration = assumed_migration;
        }
        let (present, after) = (before + flows.births, people.total());
        flows.deaths = (present + flows.net_migration - after).clamp(0.0, present);
        if after == 0.0 || flows.after(before) < 0.0 {
            flows.net_migration = flows.deaths - present;
        }
        flows
    }

    fn breakdown(states: Vec<AgeSex>) -> Breakdown {
        Breakdown::ByAge(states)
    }
}

/// Everyone is a year older, and the year's births are aged 0. Returns the deaths.
fn age_a_year(
    people: &mut AgeSex,
    born: [f64; 2],
    year: &Year,
    shock: Shock,
    draws: &mut impl Draws,
) -> f64 {
    let mut deaths = 0.0;
    let mut survivors = |people: f64, dying: f64| {
        let died = draws.deaths(people, (dying * shock.deaths).min(1.0));
        deaths += died;
        people - died
    };
    for (sex, ages) in people.0.iter_mut().enumerate() {
        let dying = &year.dying.0[sex];
        let oldest = survivors(ages[OLDEST], dying[OLDEST]);
        for age in (0..OLDEST).rev() {
            ages[age + 1] = survivors(ages[age], dying[age]);
        }
        ages[OLDEST] += oldest;
        ages[0] = survivors(born[sex], year.newborns_dying[sex]);
    }
    deaths
}

fn migrate(
    people: &mut AgeSex,
    year: &Year,
    extra_migrants: f64,
    flows: &mut Flows,
    draws: &mut impl Draws,
) {
    let profile = &*MIGRANT_PROFILE;
    let wanted =
        AgeSex::from_fn(|sex, age| year.migrants.0[sex][age] + extra_migrants * profile[age]);
    let admitted = share_admitted(people, &wanted, &year.ceilings);
    for (present, &wanted) in people
        .0
        .as_flattened_mut()
        .iter_mut()
        .zip(wanted.0.as_flattened())
    {
        let let_in = if wanted > 0.0 {
            wanted * admitted
        } else {
            wanted
        };
        let (turned_away, allowed) = (wanted - let_in, draws.people(let_in));
        let moved = allowed.max(-*present);
        *present += moved;
        flows.net_migration += moved;
        flows.turned_away += turned_away;
        flows.unmet_departures += moved - allowed;
    }
}

/// Takes the same share from every age.
fn lose(people: &mut AgeSex, loss: f64, flows: &mut Flows, draws: &mut impl Draws) {
    let total = people.total();
    let share = (loss / total).min(1.0);
    for present in people.0.as_flattened_mut() {
        let left = draws.people(*present * share).clamp(0.0, *present);
        *present -= left;
        flows.net_migration -= left;
    }
    flows.unmet_departures += (loss - total).max(0.0);
}

/// The share of arrivals that every capacity has room for. Arrivals who only replace departures
/// always get in, so that a limit never turns net migration into a loss.
fn share_admitted(present: &AgeSex, wanted: &AgeSex, ceilings: &[(AgeRange, f64)]) -> f64 {
    if ceilings.is_empty() {
        return 1.0;
    }
    let arrivals = wanted.map(|people| people.max(0.0));
    let departures =
        AgeSex::from_fn(|sex, age| (-wanted.0[sex][age]).clamp(0.0, present.0[sex][age]));
    let share = |room: f64, asking: f64| {
        if asking > 0.0 {
            (room / asking).clamp(0.0, 1.0)
        } else {
            1.0
        }
    };
    let fitting = ceilings.iter().map(|&(ages, ceiling)| {
        share(
            ceiling - present.within(ages) + departures.within(ages),
            arrivals.within(ages),
        )
    });
    fitting
        .fold(1.0, f64::min)
        .max(share(departures.total(), arrivals.total()))
}
