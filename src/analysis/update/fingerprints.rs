//! An import leaves a fingerprint of each value that it fitted. A value that still matches its
//! fingerprint is fitted again; any other is the user's.

use crate::scenario::{Case, Key, List, Scenario, Section, Slot, Value};

pub(super) fn fitted_slots() -> impl Iterator<Item = Slot> {
    let assumptions = Case::Conservative.section().keys().iter().copied();
    let top = assumptions
        .chain([Key::Description, Key::DepartureRates, Key::Arrivals])
        .map(Key::top);
    top.chain([Key::ErrorBirths, Key::ErrorMigration].map(|key| key.of(Section::Uncertainty)))
}

/// `net_migration:1f3a9c02`. The hash is FNV-1a, which never changes.
pub(super) fn fingerprint(slot: Slot, value: &Value) -> String {
    let figures = value
        .age_table()
        .into_iter()
        .flat_map(|table| &table.groups)
        .flat_map(|group| group.values);
    let spelled: String = std::iter::once(slot.key.typed(value))
        .chain(figures.map(|figure| figure.to_string()))
        .collect();
    let hash = spelled.bytes().fold(0x811c_9dc5_u32, |hash, byte| {
        (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193)
    });
    format!("{}:{hash:08x}", slot.name())
}

/// One for a rate in all the stages that give it.
pub(super) fn stage_fingerprint(scenario: &Scenario, key: Key) -> Option<String> {
    let spelled: Vec<String> = scenario
        .list(List::Stages)
        .iter()
        .filter_map(|stage| Some(key.typed(stage.get(&key)?)))
        .collect();
    (!spelled.is_empty()).then(|| fingerprint(key.of_stage(0), &spelled.join(";").as_str().into()))
}

/// The scenario, with every value that a fit can give marked as fitted.
pub fn with_fingerprints(mut scenario: Scenario) -> Scenario {
    let prints = fitted_slots().filter_map(|slot| Some(fingerprint(slot, scenario.get(slot)?)));
    let of_stages = Key::STAGE_RATES
        .into_iter()
        .filter_map(|key| stage_fingerprint(&scenario, key));
    let prints = prints.chain(of_stages).collect::<Vec<_>>().join(" ");
    scenario.set(Key::Fitted.top(), Some(prints.as_str().into()));
    scenario
}

/// Whether the user has set, changed or removed the value since it was fitted.
pub(super) fn is_users(scenario: &Scenario, slot: Slot) -> bool {
    let mut prints = scenario
        .text(Key::Fitted.top())
        .unwrap_or_default()
        .split(' ');
    let recorded = prints.find(|print| {
        print
            .split_once(':')
            .is_some_and(|(name, _)| name == slot.name())
    });
    recorded.map(str::to_owned) != scenario.get(slot).map(|value| fingerprint(slot, value))
}
