//! Files as statistical offices publish them.

use crate::support::{Home, assert_has, number, reference};

fn file(name: &str) -> String {
    reference(&format!("published/{name}"))
}

const WORLD_BANK: &str = "API_SP.POP.TOTL_DS2_en_csv_v2_38144.csv";
const EUROSTAT: &str = "demo_pjan__custom_6542521_tabular.tsv";

#[test]
#[ignore = "needs ../shared/data"]
#[expect(clippy::too_many_lines, reason = "a table of answers")]
fn each_file_imports_to_its_known_answer() {
    let home = Home::new();
    for (name, area, year, population, place) in [
        (
            "co-est2025-alldata.csv",
            "Travis County, Texas",
            2025,
            1_389_670.0,
            "",
        ),
        (
            "co-est2025-alldata.csv",
            "dona ana county",
            2025,
            229_091.0,
            "",
        ),
        (
            "cc-est2024-syasex-49.csv",
            "Cache County",
            2024,
            145_487.0,
            "United States",
        ),
        ("Japan-2019.csv", "Japan", 2019, 126_860_299.0, "Japan"),
        (WORLD_BANK, "Kenya", 2024, 56_432_944.0, ""),
        ("12411-0005.csv", "Germany", 2021, 83_237_124.0, "Germany"),
        (EUROSTAT, "DE", 2022, 83_237_124.0, ""),
        (
            "nomis_2021_11_22_110504.xlsx",
            "London",
            2020,
            9_002_488.0,
            "United Kingdom",
        ),
    ] {
        home.stdout(&[
            "import",
            &file(name),
            "--area",
            area,
            "--output",
            "area.toml",
        ]);
        let first = &home.json(&["run", "area.toml"])["scenarios"]["expected"]["trajectory"][0];
        assert_eq!(
            (&first["year"], number(&first["population"])),
            (&year.into(), population),
            "{name}"
        );
        assert_eq!(
            home.read("area.toml")
                .contains(&format!("place = \"{place}\"")),
            !place.is_empty(),
            "{name}"
        );
    }
    let question = home.failure(
        1,
        &[
            "import",
            &file("co-est2025-alldata.csv"),
            "--area",
            "Washington County",
        ],
    );
    assert_eq!(question.matches("--area \"Washington County, ").count(), 30);
}

#[test]
#[ignore = "needs ../shared/data"]
fn a_countys_two_files_make_one_scenario() {
    let text = Home::new().stdout(&[
        "import",
        &file("co-est2025-alldata.csv"),
        &file("cc-est2024-syasex-49.csv"),
        "--area",
        "Cache County",
    ]);
    [
        "borrowed fertility is multiplied",
        "population = 145_487",
        "history = { 2020",
    ]
    .into_iter()
    .for_each(|part| assert_has(&text, part));
}

/// With --nocapture this prints the table in docs/accuracy.md.
#[test]
#[ignore = "needs ../shared/data"]
fn the_backtest_meets_its_target_and_holds_elsewhere() {
    let home = Home::new();
    let history = reference("wpp2024/history.csv");
    let cases = [
        (file("co-est2019-alldata.csv"), "2014"),
        (file("co-est2025-alldata.csv"), "2023"),
        (file(EUROSTAT), "2017"),
        (file(WORLD_BANK), "2019"),
        (file(WORLD_BANK), "2014"),
        (history.clone(), "2018"),
        (history, "2013"),
    ];
    for (index, (path, from)) in cases.iter().enumerate() {
        let test = home.json(&["backtest", path, "--from", from]);
        let [mean, median, baseline, coverage] = [
            "mean_error_percent",
            "median_error_percent",
            "baseline_mean_error_percent",
            "coverage_80_percent",
        ]
        .map(|key| number(&test[key]));
        println!(
            "| {} | {from}-{} | {} | {mean:.2}% | {median:.2}% | {baseline:.2}% | {coverage:.0}% |",
            path.rsplit('/').next().unwrap(),
            test["to"],
            test["areas"]
        );
        if index == 0 {
            assert!(test["areas"] == 3142 && mean <= 2.9 && (75.0..=85.0).contains(&coverage));
        }
        assert!(mean < baseline && coverage >= 70.0, "{path}");
    }
}
