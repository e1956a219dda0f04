//! What a user should know about a result: doubtful inputs, borrowed figures, limits that bit.

use super::{Case, Forecast, Key, List, Model, Origin, Section, Slot};
use crate::base::format;
use crate::engine::Flows;
use crate::places::{BASE_YEAR, LAST_YEAR};

#[derive(Clone, Debug, PartialEq)]
pub struct Note {
    pub text: String,
    /// For a warning, the input in doubt.
    pub doubt: Option<Slot>,
}

pub(super) fn about(forecast: &Forecast) -> Vec<Note> {
    let doubts = doubts(forecast).into_iter().map(|(slot, text)| Note { text, doubt: Some(slot) });
    let facts = borrowings(forecast).into_iter().chain(limits(forecast)).chain(unused(forecast));
    doubts.chain(facts.map(|text| Note { text, doubt: None })).collect()
}

/// Why a legal value is probably not what was meant.
fn implausible(key: Key, low: f64, high: f64, forecast: &Forecast) -> Option<String> {
    let people = forecast.unit() == "people";
    let population = forecast.trajectory(Case::Expected).first().population;
    let show = |value: f64| format::significant(value, 4);
    let label = key.field().label;
    let largest = low.abs().max(high.abs());
    Some(match key {
        Key::BirthRate | Key::DeathRate if high > 0.0 && high < 0.5 => {
            format!(
                "{label} {} looks like a fraction. Rates are per 1,000: did you mean {}?",
                show(high),
                show(high * 1000.0)
            )
        }
        Key::BirthRate | Key::DeathRate if people && high > 70.0 => {
            let as_count = format::significant(1000.0 * high / population.max(1.0), 3);
            format!("{label} {} is very high for people. If it is a count, the rate is {as_count}.", show(high))
        }
        Key::Fertility if people && high > 9.0 => {
            format!("Fertility {} is very high: it is children per woman.", show(high))
        }
        Key::LifeMale | Key::LifeFemale if people && (low < 20.0 || high > 110.0) => {
            format!("{label} is outside the 20 to 110 years usual for people.")
        }
        Key::SexRatio if people && (low < 0.9 || high > 1.3) => format!("{label} is far from the usual 1.05."),
        Key::NetMigration if people && population > 0.0 && largest > population / 4.0 => {
            format!(
                "Net migration is {}% of the population every year. Is it a total for several?",
                format::whole(100.0 * largest / population)
            )
        }
        Key::Population if population > 0.0 && population < 2.0 && population.fract() != 0.0 => {
            format!("Population {} is a count of individuals. For millions, type {0}M.", show(population))
        }
        _ => return None,
    })
}

fn doubts(forecast: &Forecast) -> Vec<(Slot, String)> {
    let (scenario, (start, end)) = (forecast.scenario(), forecast.years());
    let mut doubts = Vec::new();
    for section in Case::ALL.map(Case::section) {
        for key in section.keys().iter().filter(|key| key.model() != Some(forecast.inputs.model.other())) {
            let extent = scenario.path(key.of(section)).map(|path| path.extent());
            doubts.extend(
                extent
                    .and_then(|(low, high)| implausible(*key, low, high, forecast))
                    .map(|text| (key.of(section), text)),
            );
        }
    }
    for (index, event) in forecast.events().iter().enumerate().filter(|(_, event)| !(start..end).contains(&event.year))
    {
        let text = format!(
            "{} in {} has no effect: the projection's flows run from {start} to {}.",
            event.label,
            event.year,
            end - 1
        );
        doubts.push((Key::EventYear.of(Section::Item(List::Events, index)), text));
    }
    for (index, need) in
        forecast.needs().iter().enumerate().filter(|(_, need)| need.limits_growth && need.capacity.is_none())
    {
        let text = format!("{} cannot limit growth without a capacity.", need.name);
        doubts.push((Key::LimitsGrowth.of(Section::Item(List::Needs, index)), text));
    }
    doubts
}

fn borrowings(forecast: &Forecast) -> Vec<String> {
    let inputs = &forecast.inputs;
    let Some(lender) = inputs.lender else {
        return Vec::new();
    };
    let left_out = |key: Key| inputs.scenario.get(key.top()).is_none();
    let lent = |key: Key| inputs.origin(key.top()) == Some(Origin::Place);
    let named = !left_out(Key::Place);
    let mut notes = Vec::new();
    if inputs.model == Model::Annual && ![Key::BirthRate, Key::DeathRate, Key::NetMigration].into_iter().any(left_out) {
        return notes;
    }
    let borrowed = [
        (left_out(Key::Ages), "age structure"),
        (lent(Key::Fertility), "fertility"),
        (lent(Key::LifeMale) || lent(Key::LifeFemale), "life expectancy"),
        (lent(Key::NetMigration), "migration"),
        (left_out(Key::MortalityPattern) || left_out(Key::FertilityPattern), "patterns by age"),
    ];
    let borrowed: Vec<&str> = borrowed.into_iter().filter_map(|(is, what)| is.then_some(what)).collect();
    if inputs.country().is_none() && !borrowed.is_empty() {
        let (name, hint) = if named { (lender.name, "") } else { ("the world", " Set `place` to use a country's.") };
        let scaled = if left_out(Key::Ages) || lent(Key::NetMigration) { ", scaled to this population" } else { "" };
        notes.push(format!("Borrowed from {name}{scaled}: {}.{hint}", borrowed.join(", ")));
    }
    if inputs.model == Model::Annual && (left_out(Key::BirthRate) || left_out(Key::DeathRate)) {
        notes.push("Birth and death rates are those that the cohort model gives.".to_owned());
    }
    if left_out(Key::Ages) && !(BASE_YEAR..=LAST_YEAR).contains(&inputs.start_year) {
        notes.push(format!(
            "The age structure is that of {}, the nearest year with data.",
            inputs.start_year.clamp(BASE_YEAR, LAST_YEAR)
        ));
    }
    if inputs.end_year > LAST_YEAR && !borrowed.is_empty() {
        notes.push(format!("The data end in {LAST_YEAR}; assumptions stay flat after that."));
    }
    notes
}

fn limits(forecast: &Forecast) -> Vec<String> {
    let mut notes = Vec::new();
    for case in Case::EXPECTED_FIRST {
        let rows = &forecast.trajectory(case).rows;
        let mut report = |part: fn(&Flows) -> f64, what: &str| {
            let total = part(&Flows::sum(rows));
            let first = rows.iter().find(|row| row.flows.as_ref().is_some_and(|flows| part(flows) > 0.0));
            if let Some(row) = first.filter(|_| total >= 0.5) {
                notes.push(format!("{}: {} {what}, from {}.", case.label(), format::whole(total), row.year));
            }
        };
        report(|flows| flows.turned_away, "turned away by a full capacity");
        report(
            |flows| flows.unmet_departures,
            "fewer leave than assumed, as emigration is limited to those who are there",
        );
    }
    notes
}

fn unused(forecast: &Forecast) -> Vec<String> {
    let (scenario, model) = (forecast.scenario(), forecast.inputs.model);
    let mut notes = Vec::new();
    let idle = |key: &&Key| {
        key.model() == Some(model.other()) && Case::ALL.iter().any(|case| scenario.get(key.in_case(*case)).is_some())
    };
    let names: Vec<&str> = Section::Top.keys().iter().filter(idle).map(|key| key.name()).collect();
    let feeds_rates = forecast.inputs.origin(Key::BirthRate.top()) == Some(Origin::Table);
    if !names.is_empty() && !feeds_rates {
        notes.push(format!(
            "Kept for the {} model, and not used by this one: {}.",
            model.other().name(),
            names.join(", ")
        ));
    }
    for need in forecast.needs().iter().filter(|need| need.ages.is_some() && model == Model::Annual) {
        notes.push(format!("{} counts by age, which takes the cohort model: press m in the dashboard, or set `place` and `model = \"cohort\"`.", need.name));
    }
    notes
}
