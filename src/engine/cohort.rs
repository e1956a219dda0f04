//! The cohort-component model: single ages, two sexes, one year a step, migrants at the year's end.

use std::sync::LazyLock;

use super::ages::by_age;
use super::luck::{Average, Luck, Shock};
use super::{AGES, AgeRange, AgeSex, ByAge, Cohort, FEMALE, Flows, LifeTable, MALE, Overflow, Plan, Trajectory};

const OLDEST: usize = AGES - 1;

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

pub(super) fn years<'a>(plan: &'a Plan, cohort: &'a Cohort) -> impl Iterator<Item = Year> + 'a {
    (plan.start_year..plan.end_year()).map(|year| {
        let table = |sex: usize| {
            LifeTable::new(&cohort.mortality_pattern.of_sex(sex, year), cohort.mortality_scale[sex].at(year))
        };
        let (male, female) = (table(MALE), table(FEMALE));
        let dying = AgeSex([male.dying(), female.dying()]);

        // A woman spends half of the year at her present age and, if she lives, half at the next.
        let shares = cohort.fertility_pattern.of_sex(FEMALE, year);
        let fertility = cohort.fertility.at(year);
        let births_per_woman = by_age(|age| {
            let next = (1.0 - dying.0[FEMALE][age]) * shares[(age + 1).min(OLDEST)];
            fertility * (shares[age] + next) / 2.0
        });

        let pattern = cohort.migration_pattern.at(year);
        let loss = -plan.events_in(year).min(0.0);
        let difference = plan.wanted_migration(year) + loss - pattern.total() * cohort.migration_scale;
        let profile = &*MIGRANT_PROFILE;
        let sex_ratio = cohort.sex_ratio_at_birth.at(year);
        Year {
            dying,
            newborns_dying: [male.newborns_dying(), female.newborns_dying()],
            births_per_woman,
            share_of_boys: sex_ratio / (1.0 + sex_ratio),
            migrants: AgeSex::from_fn(|sex, age| {
                pattern.0[sex][age] * cohort.migration_scale + difference * profile[age]
            }),
            loss,
            ceilings: (plan.needs.iter())
                .filter_map(|need| Some((need.ages.unwrap_or(AgeRange::ALL), need.limit(year + 1)?)))
                .collect(),
        }
    })
}

/// Moves `people` on by a year.
pub(super) fn step(people: &mut AgeSex, year: &Year, shock: Shock, luck: &mut impl Luck) -> Flows {
    let extra_migrants = shock.migration * people.total();
    let expected = shock.births * AgeRange::ALL.sum(&by_age(|age| people.0[FEMALE][age] * year.births_per_woman[age]));
    let born = [year.share_of_boys, 1.0 - year.share_of_boys].map(|share| luck.births(expected * share));

    let mut deaths = 0.0;
    let mut survivors = |people: f64, dying: f64| {
        let died = luck.deaths(people, (dying * shock.deaths).min(1.0));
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

    let profile = &*MIGRANT_PROFILE;
    let wanted = AgeSex::from_fn(|sex, age| year.migrants.0[sex][age] + extra_migrants * profile[age]);
    let admitted = share_admitted(people, &wanted, &year.ceilings);
    let mut flows = Flows { births: born[MALE] + born[FEMALE], deaths, ..Flows::default() };
    for (present, &wanted) in people.0.as_flattened_mut().iter_mut().zip(wanted.0.as_flattened()) {
        let let_in = if wanted > 0.0 { wanted * admitted } else { wanted };
        let (turned_away, allowed) = (wanted - let_in, luck.people(let_in));
        let moved = allowed.max(-*present);
        *present += moved;
        flows.net_migration += moved;
        flows.turned_away += turned_away;
        flows.unmet_departures += moved - allowed;
    }
    if year.loss > 0.0 {
        let total = people.total();
        let share = (year.loss / total).min(1.0);
        for present in people.0.as_flattened_mut() {
            let left = luck.people(*present * share).clamp(0.0, *present);
            *present -= left;
            flows.net_migration -= left;
        }
        flows.unmet_departures += (year.loss - total).max(0.0);
    }
    flows
}

/// The share of arrivals that every capacity has room for. Arrivals who only replace departures
/// always get in, so that a limit never turns net migration into a loss.
fn share_admitted(present: &AgeSex, wanted: &AgeSex, ceilings: &[(AgeRange, f64)]) -> f64 {
    if ceilings.is_empty() {
        return 1.0;
    }
    let arrivals = wanted.map(|people| people.max(0.0));
    let departures = AgeSex::from_fn(|sex, age| (-wanted.0[sex][age]).clamp(0.0, present.0[sex][age]));
    let share = |room: f64, asking: f64| if asking > 0.0 { (room / asking).clamp(0.0, 1.0) } else { 1.0 };
    let fitting = ceilings
        .iter()
        .map(|&(ages, ceiling)| share(ceiling - present.within(ages) + departures.within(ages), arrivals.within(ages)));
    fitting.fold(1.0, f64::min).max(share(departures.total(), arrivals.total()))
}

pub(super) fn project(plan: &Plan, cohort: &Cohort) -> Result<Trajectory, Overflow> {
    let mut people = AgeSex::clone(&cohort.ages);
    let mut trajectory = Trajectory::start(plan.start_year, cohort.population, plan.years);
    trajectory.ages.reserve_exact(plan.years as usize + 1);
    trajectory.ages.push(people.clone());
    for year in years(plan, cohort) {
        let flows = step(&mut people, &year, Shock::NONE, &mut Average);
        let assumed = plan.wanted_migration(trajectory.last().year);
        trajectory.advance(reconcile(flows, assumed, trajectory.last().population, people.total()))?;
        trajectory.ages.push(people.clone());
    }
    Ok(trajectory)
}

/// Sums over 202 cells round differently from the row's own sum. Deaths absorb that last-digit
/// difference, so rows add up exactly and never drift from the ages they describe.
fn reconcile(mut flows: Flows, assumed_migration: f64, before: f64, after: f64) -> Flows {
    if flows.turned_away == 0.0 && flows.unmet_departures == 0.0 {
        flows.net_migration = assumed_migration;
    }
    let present = before + flows.births;
    flows.deaths = (present + flows.net_migration - after).clamp(0.0, present);
    if after == 0.0 || flows.after(before) < 0.0 {
        flows.net_migration = flows.deaths - present;
    }
    flows
}
