//! What a population requires, against the capacity there is.

use super::{AgeRange, TimePath, Trajectory};

#[derive(Clone, Debug)]
pub enum Ratio {
    Per1000(TimePath),
    PeoplePerUnit(TimePath),
}

#[derive(Clone, Debug)]
pub struct Need {
    pub name: String,
    /// `None` is everyone. Only a model by age can count anything else.
    pub ages: Option<AgeRange>,
    pub ratio: Ratio,
    pub capacity: Option<TimePath>,
    pub unit_cost: Option<f64>,
    pub limits_growth: bool,
}

/// One need along one trajectory.
#[derive(Clone, Debug)]
pub struct Outlook {
    /// Units, one value a row.
    pub required: Vec<f64>,
    pub first_shortfall_year: Option<i32>,
    /// The widest gap in any year, which is what must be built; `None` without a capacity.
    pub largest_shortfall: Option<f64>,
    pub cost: Option<f64>,
}

impl Need {
    fn units(&self, people: f64, year: i32) -> f64 {
        match &self.ratio {
            Ratio::Per1000(units) => people * units.at(year) / 1000.0,
            Ratio::PeoplePerUnit(size) => people / size.at(year),
        }
    }

    /// How many people the capacity serves in `year`.
    fn people_served(&self, year: i32) -> Option<f64> {
        let capacity = self.capacity.as_ref()?.at(year);
        match &self.ratio {
            Ratio::Per1000(units) => {
                Some(capacity * 1000.0 / units.at(year)).filter(|n| n.is_finite())
            }
            Ratio::PeoplePerUnit(size) => Some(capacity * size.at(year)),
        }
    }

    pub(super) fn limit(&self, year: i32) -> Option<f64> {
        self.people_served(year).filter(|_| self.limits_growth)
    }

    /// More people than this is a shortfall. The margin keeps rounding from making one out of a
    /// capacity that is exactly full.
    pub(super) fn shortfall_above(&self, year: i32) -> f64 {
        self.people_served(year)
            .map_or(f64::INFINITY, |people| people * (1.0 + 1e-12))
    }

    /// Whether the trajectory tells how many people the need serves.
    pub fn can_be_counted(&self, trajectory: &Trajectory) -> bool {
        self.ages.is_none() || trajectory.ages().is_some()
    }

    /// `None` where it cannot be counted.
    pub fn outlook(&self, trajectory: &Trajectory) -> Option<Outlook> {
        let mut required = Vec::with_capacity(trajectory.rows.len());
        let (mut first_shortfall_year, mut largest) = (None, 0.0_f64);
        for row in &trajectory.rows {
            let people = match self.ages {
                Some(ages) => trajectory.ages_in(row.year)?.within(ages),
                None => row.population,
            };
            let units = self.units(people, row.year);
            required.push(units);
            if let Some(capacity) = self
                .capacity
                .as_ref()
                .filter(|_| people > self.shortfall_above(row.year))
            {
                first_shortfall_year.get_or_insert(row.year);
                largest = largest.max(units - capacity.at(row.year));
            }
        }
        let largest_shortfall = self.capacity.is_some().then_some(largest);
        let cost = largest_shortfall
            .zip(self.unit_cost)
            .map(|(units, price)| units * price);
        Some(Outlook {
            required,
            first_shortfall_year,
            largest_shortfall,
            cost,
        })
    }
}
