//! Where features meet: the inputs of tests/cases/regions, each of which stands for a kind.

mod updates;

use calamine::{Data, DataType, Reader};
use serde_json::Value;

use crate::support::{Home, assert_has, number};

fn cases() -> Home {
    Home::holding("tests/cases/regions")
}

fn words(command: &str) -> Vec<&str> {
    command.split(' ').collect()
}

/// What a command that must succeed says on standard error.
fn said(home: &Home, command: &str) -> String {
    let output = home.command(&words(command)).output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{message}");
    message
}

fn population(result: &Value, case: &str, row: usize) -> f64 {
    number(&result["scenarios"][case]["trajectory"][row]["population"])
}

fn end(result: &Value) -> f64 {
    number(&result["scenarios"]["expected"]["projected_population"]).round()
}

fn sheet(home: &Home, scenario: &str, name: &str) -> Vec<Vec<Data>> {
    home.stdout(&["run", scenario, "--output", "a.xlsx"]);
    let mut workbook = calamine::open_workbook_auto(home.path("a.xlsx")).unwrap();
    workbook
        .worksheet_range(name)
        .unwrap()
        .rows()
        .map(<[Data]>::to_vec)
        .collect()
}

#[test]
fn a_region_with_ages_at_one_date_is_imported() {
    let result = cases().json(&words("run ages-one-year.csv --all-areas"));
    assert_eq!(result["subareas"].as_array().unwrap().len(), 2);
    assert_eq!(population(&result, "expected", 0), 29_800.0);
}

#[test]
fn an_event_in_percent_keeps_the_cases_in_order_and_meets_a_limit() {
    let home = cases();
    let town = home.json(&words(
        "run college-town --set event.1.year=2027 --set event.1.percent=-30",
    ));
    let [low, expected, high] =
        ["conservative", "expected", "high_growth"].map(|case| population(&town, case, 30));
    assert!(low < expected && expected < high);
    let limited = home.json(&["run", "percent-limit.toml"]);
    assert_eq!(
        (
            end(&limited),
            number(&limited["scenarios"]["expected"]["turned_away"])
        ),
        (1_100.0, 400.0)
    );
    assert_eq!(
        sheet(&home, "percent-limit.toml", "Assumptions")[2][5].as_f64(),
        Some(500.0)
    );
}

#[test]
fn a_regions_need_and_assumptions_are_its_areas() {
    let home = cases();
    let need = &home.json(&["run", "need-cost.toml"])["scenarios"]["expected"]["needs"][0];
    let figures =
        ["cost", "areas_short", "first_area_shortfall_year"].map(|name| number(&need[name]));
    assert_eq!(figures, [450_000.0, 1.0, 2026.0]);
    assert_has(
        &home.stdout(&words("run need-limit.toml --format csv")),
        ",turned_away,",
    );
    assert_eq!(
        sheet(&home, "county", "Assumptions")[1][2].to_string(),
        "by area"
    );
    assert_eq!(
        sheet(&home, "county", "Assumptions by area")[1][3].as_f64(),
        Some(12.5)
    );
}

#[test]
fn a_control_total_is_met_where_the_areas_would_die_out_and_is_the_regions_when_set() {
    let home = cases();
    assert_eq!(end(&home.json(&["run", "control-dies.toml"])), 4_000.0);
    let together = home.json(&words(
        "run --together growing-town shrinking-town --set control_total=2055:100000",
    ));
    assert_eq!(end(&together), 100_000.0);
}

#[test]
fn a_value_set_for_a_region_is_used_or_a_note_says_why_not() {
    let home = cases();
    let county = home.json(&words("run county --set need.1.people_per_unit=1"));
    assert_eq!(
        county["scenarios"]["expected"]["needs"][0]["required"][0],
        132_000.0
    );
    let imported = home.json(&words("run four-2022.csv --all-areas --set birth_rate=40"));
    let births = number(&imported["scenarios"]["expected"]["trajectory"][0]["births"]);
    assert!((births - 0.04 * 103_080.0).abs() < 1e-6);
    assert_has(
        &said(&home, "run county --set birth_rate=9"),
        "3 keep their own",
    );
    assert_has(
        &said(&home, "run shrinking-town --set carrying_capacity=9"),
        "That changes no figure",
    );
}

#[test]
fn a_file_of_ages_is_read_for_the_start_year() {
    let home = Home::new();
    home.write(
        "f.csv",
        "year,age,total\n2025,0-39,600\n2025,40+,400\n2060,0-39,900\n2060,40+,1100\n",
    );
    home.write("a.toml", "start_year = 2025\nyears = 5\nages = 'f.csv'");
    assert_eq!(
        population(&home.json(&["run", "a.toml"]), "expected", 0),
        1_000.0
    );
    assert_eq!(
        population(
            &home.json(&words("run a.toml --set start_year=2060")),
            "expected",
            0
        ),
        2_000.0
    );
    assert_has(
        &said(&home, "run a.toml --set start_year=2030"),
        "those of 2025",
    );
}

#[test]
fn what_is_too_large_is_refused_with_its_limit() {
    let home = cases();
    for file in ["far-cell.ods", "repeated-rows.ods", "far-cells.xls"] {
        assert_has(&home.failure(1, &["import", file]), "million cells");
    }
    let areas = |count: usize| -> String {
        (0..count)
            .map(|n| format!("[[subarea]]\nname = '{n}'\n"))
            .collect()
    };
    home.write(
        "ages.toml",
        format!("place = 'Peru'\nyears = 30\n{}", areas(4_000)),
    );
    assert_has(
        &home.failure(1, &["run", "ages.toml"]),
        "4,000 areas by age over 30 years pass the limit",
    );
    home.write(
        "long.toml",
        format!(
            "population = 9\nbirth_rate = 0\ndeath_rate = 0\nyears = 1000\n{}",
            areas(350)
        ),
    );
    assert_has(
        &home.failure(1, &words("run long.toml --output a.xlsx")),
        "1,051,050 rows",
    );
}

#[test]
fn a_fault_in_a_table_of_text_is_placed_on_its_line() {
    let home = Home::new();
    home.write(
        "a.toml",
        "years = 5\nages = \"\"\"\nage,male,female\n0,5,5\n40,x,5\n\"\"\"\n",
    );
    assert_has(&home.failure(1, &["run", "a.toml"]), "a.toml:5");
}

#[test]
fn a_control_total_keeps_the_range_of_a_town_with_learned_migration() {
    let together =
        "run --together college-town growing-town --set model=cohort --set start_year=2025";
    let [alone, controlled] = ["", " --set control_total=2055:85000"].map(|more| {
        let town = &Home::new().json(&words(&format!("{together}{more}")))["subareas"][0];
        population(town, "high_growth", 30) / population(town, "expected", 30)
    });
    assert!((controlled / alone - 1.0).abs() < 1e-9);
}

#[test]
fn a_need_that_only_the_areas_have_is_edited_in_all_of_them() {
    let home = cases();
    let need = |set: &str| {
        home.json(&words(&format!("run need-cost.toml {set}")))["scenarios"]["expected"]["needs"]
            .clone()
    };
    // Birch comes to 1,500, and pays 900 for each that it lacks.
    assert_eq!(
        need("--set need.1.capacity=x1.25")[0]["cost"],
        250.0 * 900.0
    );
    assert_eq!(need("--set need.1.capacity=2000")[0]["areas_short"], 0);
    assert_eq!(
        need("--set need.1.per_1000=5 --set need.1.name=Beds")
            .as_array()
            .unwrap()
            .len(),
        2
    );
    let partly_priced = home.stdout(&words(
        "run need-limit.toml --set net_migration=200 --set need.1.limits_growth=false",
    ));
    assert_has(
        &partly_priced.replace('\n', " "),
        "leaving out 1 area with no price",
    );
}

#[test]
fn a_districts_workbook_has_each_schools_rates() {
    let home = cases();
    said(&home, "import district.csv --all-areas --output a.toml");
    let oak_k = &sheet(&home, "a.toml", "Stages by area")[7];
    assert_eq!(
        (oak_k[0].to_string().as_str(), oak_k[6].as_f64()),
        ("Oak", Some(86.0))
    );
}
