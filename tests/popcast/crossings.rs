//! Where features meet: the inputs of tests/cases/regions, each of which stands for a kind.

use calamine::{Data, DataType, Reader};
use serde_json::Value;

use crate::support::{Home, assert_has, number, project};

fn cases() -> Home {
    let home = Home::new();
    for entry in std::fs::read_dir(project("tests/cases/regions")).unwrap() {
        let entry = entry.unwrap();
        home.write(
            entry.file_name().to_str().unwrap(),
            std::fs::read(entry.path()).unwrap(),
        );
    }
    home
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
fn no_area_takes_the_figures_of_one_with_a_like_name() {
    let home = cases();
    said(&home, "import towns-2022.csv --all-areas --output a.toml");
    let message = said(
        &home,
        "update a.toml towns-2024-renamed.csv --output a.toml",
    );
    assert_has(&message, "with the same rates: Ash.");
    assert_has(&message, "does not have: Ashton.");
    assert!(population(&home.json(&["run", "a.toml"])["subareas"][0], "expected", 0) < 2_200.0);
    assert_has(
        &home.failure(1, &words("import towns-2024-renamed.csv --area Ash")),
        "no area called `Ash`",
    );
}

#[test]
fn an_area_that_grows_tenfold_refuses_the_update_until_it_is_accepted() {
    let home = cases();
    said(&home, "import four-2022.csv --all-areas --output a.toml");
    assert_has(
        &home.failure(1, &words("update a.toml four-2024-tenfold.csv")),
        "in `Ash`, the file gives 21,874",
    );
    assert_has(
        &said(&home, "update a.toml four-2024-tenfold.csv --accept"),
        "in `Ash`, taken as you asked",
    );
    assert_has(&said(&home, "update a.toml four-2024-newarea.csv"), "Dale");
}

#[test]
fn codes_that_cross_the_names_are_refused() {
    let home = Home::new();
    home.write(
        "a.csv",
        "Code,Name,2021,2022\nE01,Ash,900,910\nE02,Elm,950,960\n",
    );
    home.write(
        "b.csv",
        "Code,Name,2022,2023\nE01,Elm,960,970\nE02,Ash,910,920\n",
    );
    said(&home, "import a.csv --all-areas --output a.toml");
    assert_has(
        &home.failure(1, &words("update a.toml b.csv")),
        "`Ash` has the code E01, which the file gives to `Elm`",
    );
    said(
        &home,
        "update a.toml b.csv --role Code=skip --output a.toml",
    );
    assert_eq!(
        population(&home.json(&["run", "a.toml"])["subareas"][0], "expected", 0),
        920.0
    );
}

#[test]
fn an_update_invents_no_trend_and_loses_no_stage() {
    let home = cases();
    let updated = |scenario: &str, file: &str| {
        let message = said(
            &home,
            &format!("update {scenario} {file} --output new.toml"),
        );
        (home.json(&["run", "new.toml"]), message)
    };
    let (hand, _) = updated("hand.toml", "four-2024.csv");
    assert_eq!((end(&hand), number(&hand["end_year"])), (23_902.0, 2052.0));
    assert_eq!(
        end(&updated("missing-area.toml", "four-2024.csv").0["subareas"][0]),
        8_000.0
    );
    let (school, message) = updated("school-own-stage.toml", "school-2024.csv");
    assert_eq!(
        school["scenarios"]["expected"]["trajectory"][0]["stages"][6],
        25.0
    );
    assert_has(&message, "`Special unit`");
}

#[test]
fn a_stage_that_the_user_has_removed_stays_out_and_one_that_has_emptied_is_empty() {
    let home = Home::new();
    let stage = |name: &str| format!("[[stage]]\nname = '{name}'\npopulation = 20\nstay = 100\n");
    let stages = ["Grade 1", "Grade 2", "Grade 3", "Grade 4"]
        .map(stage)
        .concat();
    home.write("a.toml", format!("start_year = 2023\nyears = 5\n{stages}"));
    home.write(
        "b.csv",
        "Year,K,Grade 1,Grade 2,Grade 3,Grade 4\n2024,30,21,22,23,0\n",
    );
    assert_has(
        &said(&home, "update a.toml b.csv --output a.toml"),
        "in `K` are left out",
    );
    let result = home.json(&["run", "a.toml"]);
    assert_eq!(
        result["scenarios"]["expected"]["trajectory"][0]["stages"],
        serde_json::json!([21.0, 22.0, 23.0, 0.0])
    );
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
fn a_grade_that_the_newer_file_lacks_is_still_fed_and_still_feeds() {
    let home = cases();
    said(&home, "import district.csv --area Elm --output a.toml");
    let pupils = |csv: &str| {
        home.write("b.csv", csv);
        let message = said(&home, "update a.toml b.csv --output b.toml");
        assert!(!message.contains("your own"), "{message}");
        assert_has(&home.read("b.toml"), "2023 = 390");
        end(&home.json(&["run", "b.toml"]))
    };
    // Every class keeps its size, and K takes in the mean of its last two, or else the 66 that it did.
    assert_eq!(
        pupils(
            "School,Year,K,Grade 1,Grade 2,Grade 3,Grade 4\nElm,2023,70,68,66,64,62\nElm,2024,72,70,68,66,64\n"
        ),
        6.0 * 71.0
    );
    assert_eq!(
        pupils(
            "School,Year,Grade 1,Grade 2,Grade 3,Grade 4,Grade 5\nElm,2023,68,66,64,62,60\nElm,2024,70,68,66,64,62\n"
        ),
        6.0 * 66.0
    );
}

#[test]
fn a_regions_shared_population_does_not_outlast_new_counts_of_its_stages() {
    let home = Home::new();
    let stages = "[[stage]]\nname = 'K'\npopulation = 1\nstay = 100\n[[stage]]\nname = 'Grade 1'\npopulation = 1\nstay = 100\n";
    home.write("a.toml", format!("start_year = 2023\nyears = 5\npopulation = 400\n{stages}[[subarea]]\nname = 'Ash'\n[[subarea]]\nname = 'Elm'\n"));
    home.write(
        "b.csv",
        "School,Year,K,Grade 1\nAsh,2024,200,160\nElm,2024,250,260\n",
    );
    said(&home, "update a.toml b.csv --output a.toml");
    assert_eq!(
        population(&home.json(&["run", "a.toml"]), "expected", 0),
        870.0
    );
}

#[test]
fn one_areas_later_year_or_mistyped_figure_does_not_cost_the_others_theirs() {
    let home = cases();
    said(&home, "import four-2022.csv --all-areas --output a.toml");
    let newer = home.read("four-2024.csv");
    home.write("b.csv", format!("{}\nAsh,2025,2210\n", newer.trim_end()));
    assert_has(
        &said(&home, "update a.toml b.csv --output b.toml"),
        "in `Ash`, the figure of 2025",
    );
    assert_eq!(
        population(&home.json(&["run", "b.toml"]), "expected", 0),
        103_495.0
    );
    home.write("b.csv", newer.replace("2187", "21x7"));
    assert_has(&home.failure(1, &words("update a.toml b.csv")), "21x7");
    assert_has(
        &said(&home, "update a.toml b.csv --accept"),
        "with the same rates: Ash.",
    );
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
fn a_missing_area_gains_no_history_and_is_doubted_until_it_has_a_figure() {
    let home = cases();
    let update = |rows: &str| {
        home.write("b.csv", format!("area,year,population\n{rows}"));
        said(
            &home,
            "update missing-area.toml b.csv --output missing-area.toml",
        );
        said(&home, "run missing-area.toml")
    };
    update("Birch,2024,50000\nElm,2024,9\n");
    assert_has(
        &update("Birch,2025,50000\nElm,2025,9\n"),
        "In Mill: The population of 2025 is only projected: no update has found a figure since 2022.",
    );
    assert!(!update("Birch,2026,50000\nMill,2026,8100\n").contains("only projected"));
    assert_has(
        &home.read("missing-area.toml"),
        "history = { 2022 = 10_000 }",
    );
}

#[test]
fn codes_without_their_zeros_are_the_same_codes_and_a_redrawn_state_is_named() {
    let home = Home::new();
    let heading = "STATE,COUNTY,STNAME,CTYNAME";
    home.write("a.csv", format!("{heading},2021,2022\n1,11,North,Ash,900,910\n1,101,North,Oak,70,70\n11,1,South,Elm,500,500\n9,1,East,Fir,40,40\n"));
    home.write("b.csv", format!("{heading},2022,2023\n01,011,North,Ashby,910,920\n01,101,North,Oak,70,70\n11,001,South,Elmton,500,510\n09,110,East,Shore,40,40\n"));
    said(&home, "import a.csv --all-areas --output a.toml");
    let message = said(&home, "update a.toml b.csv --output a.toml");
    assert_has(&message, "does not have: Shore, East.");
    assert_eq!(
        population(&home.json(&["run", "a.toml"]), "expected", 0),
        920.0 + 70.0 + 510.0 + 40.0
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
