//! Files saved by a release open, whole, in every later one. Nothing in tests/samples is ever
//! edited.

use popcast::{Case, Scenario};

use crate::support::{Home, number, project};

#[test]
fn an_annual_scenario_in_format_1_opens_whole() {
    let path = project("tests/samples/format-1/annual.toml");
    let projection = Scenario::from_file(&path).unwrap().project().unwrap();
    let flows = |case: Case, row: usize| projection.rows(case)[row].flows.unwrap();
    assert_eq!(
        (
            flows(Case::Expected, 0).births,
            flows(Case::Expected, 1).net_migration
        ),
        (625.0, -950.0)
    );
    assert_eq!(
        (
            flows(Case::Conservative, 0).births,
            flows(Case::Conservative, 0).net_migration
        ),
        (500.0, -100.0)
    );
    assert_eq!(flows(Case::HighGrowth, 0).deaths, 300.0);

    let result = Home::new().json(&["run", path.to_str().unwrap(), "--runs", "10"]);
    assert_eq!(
        (result["name"].as_str(), result["unit"].as_str()),
        (Some("Sample"), Some("residents"))
    );
    assert_eq!(
        result["scenarios"]["expected"]["needs"][0]["required"][0],
        20_000.0
    );
    assert!(
        result["uncertainty"]["note"]
            .as_str()
            .unwrap()
            .contains("12% in births, 6% in deaths and 2 net migrants")
    );
}

#[test]
fn a_cohort_scenario_in_format_1_opens_whole() {
    let result = Home::new().json(&[
        "run",
        project("tests/samples/format-1/cohort.toml")
            .to_str()
            .unwrap(),
    ]);
    let expected = &result["scenarios"]["expected"];
    let first = ["population", "under_15", "age_65_plus", "net_migration"]
        .map(|key| number(&expected["trajectory"][0][key]).round());
    assert_eq!(first, [20_000.0, 4_000.0, 3_000.0, 40.0]);
    assert_eq!(number(&expected["needs"][0]["required"][0]).round(), 150.0);
}

#[cfg(unix)]
#[test]
fn a_draft_in_format_1_is_offered_back() {
    let home = Home::new();
    home.write(
        ".local/state/popcast/drafts/1-1.toml",
        std::fs::read(project("tests/samples/format-1/draft.toml")).unwrap(),
    );
    crate::dashboard::start(&home, &[])
        .sees("Unsaved work on Sample")
        .press("y")
        .sees("57,500");
}

#[test]
fn an_imported_scenario_in_format_1_still_knows_its_source_and_what_was_fitted() {
    let home = Home::new();
    home.write(
        "2024.csv",
        "Town,Year,Population,Births,Deaths\nElm,2024,505,5,5\n\
         Ash,2023,10200,204,102\nAsh,2024,10302,204,102\n",
    );
    let sample = project("tests/samples/format-1-imported/ash.toml");
    let updated = home.stdout(&["update", sample.to_str().unwrap(), "2024.csv"]);
    assert!(
        updated.contains("population = 10_302") && updated.contains("birth_rate = 20"),
        "{updated}"
    );
}
