//! The one table of models: each one's fields, views and abilities.
//!
//! A new model takes a variant and a row here, a file in `engine` and one in `resolve`. The
//! compiler then points to the few matches that lead from one to the next.

use super::Key;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ModelKind {
    Annual,
    Cohort,
    Stages,
}

/// A way of looking at a result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum View {
    /// A region's list of its areas, whatever the model.
    Areas,
    Trajectory,
    Components,
    /// The make-up of the population: by age, or by stage.
    Ages,
    Needs,
    Compare,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ability {
    /// It follows each age and sex, so needs and exports can count by age.
    CountsByAge,
    /// What the scenario leaves out is taken from a place, or else from the world.
    Borrows,
    /// It follows the scenario's own list of stages.
    CountsByStage,
}

pub struct ModelSpec {
    /// The value of `model` in a file.
    pub name: &'static str,
    /// One sentence for a report.
    pub method: &'static str,
    /// What drives it, in the calculator's order. Each can be solved for, and differs by case.
    pub assumptions: &'static [Key],
    /// Its other fields, in the form's order.
    pub settings: &'static [Key],
    /// Any of these makes it the model of a scenario that names none.
    pub implied_by: &'static [Key],
    /// The views that it has something to show in.
    pub views: &'static [View],
    pub abilities: &'static [Ability],
}

const ANNUAL: ModelSpec = ModelSpec {
    name: "annual",
    method: "Annual model: each year adds births and net migration and takes away deaths.",
    assumptions: &[Key::BirthRate, Key::DeathRate, Key::NetMigration],
    settings: &[Key::CarryingCapacity],
    implied_by: &[],
    views: &[
        View::Trajectory,
        View::Components,
        View::Needs,
        View::Compare,
    ],
    abilities: &[],
};

const COHORT: ModelSpec = ModelSpec {
    name: "cohort",
    method: "Cohort-component model: each age and sex is followed from year to year.",
    assumptions: &[
        Key::Fertility,
        Key::LifeMale,
        Key::LifeFemale,
        Key::NetMigration,
    ],
    settings: &[
        Key::SexRatio,
        Key::Ages,
        Key::Area,
        Key::MortalityPattern,
        Key::FertilityPattern,
        Key::MigrationPattern,
        Key::DepartureRates,
        Key::Arrivals,
        Key::Closed,
    ],
    implied_by: &[Key::Place, Key::Ages],
    views: &[
        View::Trajectory,
        View::Components,
        View::Ages,
        View::Needs,
        View::Compare,
    ],
    abilities: &[Ability::CountsByAge, Ability::Borrows],
};

const STAGES: ModelSpec = ModelSpec {
    name: "stages",
    method: "Stage model: each year a share of each stage advances or stays, and offspring \
         and arrivals join.",
    assumptions: &[Key::NetMigration],
    settings: &[Key::CarryingCapacity],
    implied_by: &[],
    views: COHORT.views,
    abilities: &[Ability::CountsByStage],
};

impl ModelKind {
    /// In the order that the dashboard steps through them.
    pub const ALL: [Self; 3] = [Self::Annual, Self::Cohort, Self::Stages];
    /// The model of a scenario that neither names nor implies one.
    pub const DEFAULT: Self = Self::Annual;

    pub fn spec(self) -> &'static ModelSpec {
        match self {
            Self::Annual => &ANNUAL,
            Self::Cohort => &COHORT,
            Self::Stages => &STAGES,
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|model| model.name() == name)
    }

    pub fn name(self) -> &'static str {
        self.spec().name
    }

    pub fn assumptions(self) -> &'static [Key] {
        self.spec().assumptions
    }

    pub fn can(self, ability: Ability) -> bool {
        self.spec().abilities.contains(&ability)
    }

    pub fn shows(self, view: View) -> bool {
        view == View::Areas || self.spec().views.contains(&view)
    }

    /// The one after this that the scenario has the makings of.
    pub fn next(self, has_stages: bool) -> Self {
        let mut after = Self::ALL
            .into_iter()
            .skip_while(|model| *model != self)
            .skip(1);
        after
            .find(|model| has_stages || !model.can(Ability::CountsByStage))
            .unwrap_or(Self::ALL[0])
    }

    fn lists(self, key: Key) -> bool {
        self.assumptions().contains(&key) || self.spec().settings.contains(&key)
    }

    /// The model that `key` is for, where that is not this one. A key that no model lists is for
    /// all.
    pub fn other_owner(self, key: Key) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|model| model.lists(key) && !self.lists(key))
    }

    pub fn uses(self, key: Key) -> bool {
        self.other_owner(key).is_none()
    }
}
