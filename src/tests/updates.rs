//! Rules 7 and 8: a region's areas are imported and updated as they would be alone, and an update
//! leaves the user's own as it is.

use std::path::Path;
use std::sync::Arc;

use super::file_pairs::{Area, FIRST_YEAR, File, LATER_YEAR, Pair, pair};
use super::{assert_close, for_seeds};
use crate::analysis::Forecast;
use crate::analysis::compose::Imported;
use crate::analysis::update::Updated;
use crate::base::{Progress, Result};
use crate::import::region;
use crate::import::selection::Selection;
use crate::import::{self, Correction, Options, Source, record};
use crate::scenario::tests::read;
use crate::scenario::{Case, Key, List, Record, Scenario, Section};

const THIS_YEAR: i32 = 2026;

pub fn source(text: String) -> Arc<Source> {
    Source::new(
        Path::new("areas.csv"),
        text.into_bytes(),
        &Options::default(),
        THIS_YEAR,
        &Progress::default(),
    )
    .unwrap()
}

fn whole(file: &File) -> Imported {
    let options = Options::default();
    let chosen = region::choose_for_all(&[source(file.text())], &options);
    region::import(&chosen, &Selection::ALL, (&options, &Progress::default())).unwrap()
}

fn alone(file: &File, area: &Area) -> Imported {
    let options = Options::of([Correction::Area(area.name.to_owned())]);
    let picked = import::pick_from_each(&[source(file.text())], &options).unwrap();
    import::finish(&picked, &options, THIS_YEAR).unwrap()
}

fn updated(old: &Scenario, file: &File) -> Result<Updated> {
    let options = record::options_for(Path::new("areas.csv"), old)?;
    import::update::bring_up_to_date(old, &[import::choose_table(&source(file.text()), &options)])
}

/// All that an area has alone and as a subarea alike.
fn substance(area: &Scenario) -> Vec<Record> {
    let mut top = area.record(Section::Top);
    top.retain(|key, _| ![Key::Description, Key::Fitted].contains(key));
    let mut records = vec![top, area.record(Section::Uncertainty)];
    records.extend_from_slice(area.list(List::Stages));
    records
}

fn start(scenario: Scenario) -> f64 {
    Forecast::new(scenario)
        .unwrap()
        .trajectory(Case::Expected)
        .first()
        .population
}

#[test]
fn a_region_is_imported_as_its_areas_would_be_with_all_their_notes() {
    for_seeds(40, pair, |Pair { first, .. }| {
        let region = whole(first);
        let scenario = read(&region.text).unwrap();
        let comments = region.text.replace("\n#  ", "");
        for (index, area) in first.areas.iter().enumerate() {
            let own = alone(first, area);
            assert_eq!(substance(&scenario.area(index)), substance(&own.scenario));
            assert_eq!(start(scenario.area(index)), first.population(area));
            for line in own.log.lines() {
                let (_, words) = line.trim_end_matches('.').split_once(": ").unwrap();
                assert!(
                    words.split("; ").all(|part| comments.contains(part)),
                    "{line}"
                );
            }
        }
    });
}

#[test]
fn an_update_gives_each_area_its_own_figures_and_names_the_missing_and_the_new() {
    for_seeds(80, pair, |pair| {
        let old = whole(&pair.first).scenario;
        let (before, new) = (
            Forecast::new(old.clone()).unwrap(),
            updated(&old, &pair.later).unwrap(),
        );
        let lines = new.log.lines();
        let is_named = |name: &str, about: &str| {
            let lists = lines.iter().filter_map(|line| line.split_once(about));
            lists
                .flat_map(|(_, names)| names.trim_end_matches('.').split("; "))
                .any(|own| own == name)
        };
        for (index, area) in pair.first.areas.iter().enumerate() {
            let (moved, on_its_own) = (
                new.scenario.area(index),
                updated(&alone(&pair.first, area).scenario, &pair.later),
            );
            assert_eq!(
                is_named(area.name, "with the same rates: "),
                pair.successor(area).is_none()
            );
            if let Some(successor) = pair.successor(area) {
                assert_eq!(substance(&moved), substance(&on_its_own.unwrap().scenario));
                assert_eq!(start(moved), pair.later.population(successor));
            } else {
                assert!(on_its_own.is_err());
                let projected = before
                    .area(index)
                    .trajectory(Case::Expected)
                    .population_in(LATER_YEAR);
                assert!((start(moved) / projected.unwrap() - 1.0).abs() < 1e-8);
            }
        }
        for area in &pair.later.areas {
            let is_known = pair
                .first
                .areas
                .iter()
                .any(|old| pair.successor(old).is_some_and(|own| own.code == area.code));
            assert_eq!(is_named(area.name, "does not have: "), !is_known);
        }
    });
}

/// The last area with a value typed, one removed, an event and a shorter horizon.
fn customised(scenario: &Scenario) -> Scenario {
    let scenario = scenario.typed_into(Key::Years.top(), "9").unwrap().scenario;
    let index = scenario.area_count() - 1;
    let mut area = scenario
        .area(index)
        .with(Key::ErrorMigration.of(Section::Uncertainty), 1.25.into());
    area.set(Key::NetMigration.top(), None);
    area.set(Key::Advance.of_stage(0), Some(77.0.into()));
    let event = [
        (Key::EventYear, 2023.0.into()),
        (Key::EventPeople, (-50.0).into()),
    ];
    area.add(List::Events, event.into()).unwrap();
    scenario.with_area(index, &area).unwrap()
}

#[test]
fn an_update_keeps_what_is_the_users_and_names_all_that_it_changes() {
    for_seeds(60, pair, |Pair { first, later }| {
        for imported in [whole(first), alone(first, first.areas.last().unwrap())] {
            let (old, index) = (
                customised(&imported.scenario),
                imported.scenario.area_count() - 1,
            );
            let new = updated(&old, later).unwrap();
            // A second time shows that the first has not forgotten whose they are.
            let [before, after, again] = [
                &old,
                &new.scenario,
                &updated(&new.scenario, later).unwrap().scenario,
            ]
            .map(|own| own.area(index));
            let mut own = vec![
                Key::ErrorMigration.of(Section::Uncertainty),
                Key::Advance.of_stage(0),
                Key::Name.top(),
            ];
            own.extend(
                imported
                    .scenario
                    .area(index)
                    .get(Key::NetMigration.top())
                    .map(|_| Key::NetMigration.top()),
            );
            for slot in own {
                assert_eq!([after.get(slot), again.get(slot)], [before.get(slot); 2]);
            }
            assert_eq!(after.list(List::Events), before.list(List::Events));
            assert_eq!(
                Forecast::new(new.scenario.clone()).unwrap().years(),
                (LATER_YEAR, FIRST_YEAR + 9)
            );
            let said = new.log.lines().join("\n");
            for key in Section::Top
                .keys()
                .iter()
                .filter(|key| **key != Key::Fitted)
            {
                assert!(
                    before.get(key.top()) == after.get(key.top())
                        || said.contains(&format!("`{}`", key.name())),
                    "{key:?}"
                );
            }
        }
    });
}

#[test]
fn a_scenario_written_by_hand_gains_no_rate() {
    for_seeds(20, pair, |Pair { first, later }| {
        let area = first.areas.last().unwrap();
        let (name, population) = (area.name, first.population(area));
        let old = read(&format!("name = '{name}'\nstart_year = 2022\nyears = 9\npopulation = {population}\nbirth_rate = 9\ndeath_rate = 9")).unwrap();
        let new = Forecast::new(updated(&old, later).unwrap().scenario).unwrap();
        assert_close(
            new.trajectory(Case::Expected).last().population,
            later.population(area),
            "the end",
        );
    });
}
