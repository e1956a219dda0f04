//! Files as statistical offices publish them.

use crate::support::{Home, assert_has, number, reference};

fn file(name: &str) -> String {
    reference(&format!("published/{name}"))
}

const WORLD_BANK: &str = "API_SP.POP.TOTL_DS2_en_csv_v2_38144.csv";
const EUROSTAT: &str = "demo_pjan__custom_6542521_tabular.tsv";

/// The file, the area, the year, the population, and the country that it should borrow from.
const ANSWERS: &str = "\
co-est2025-alldata.csv|Travis County, Texas|2025|1389670|
co-est2025-alldata.csv|dona ana county|2025|229091|
cc-est2024-syasex-49.csv|Cache County|2024|145487|United States
Japan-2019.csv|Japan|2019|126860299|Japan
API_SP.POP.TOTL_DS2_en_csv_v2_38144.csv|Kenya|2024|56432944|
12411-0005.csv|Germany|2021|83237124|Germany
demo_pjan__custom_6542521_tabular.tsv|DE|2022|83237124|
nomis_2021_11_22_110504.xlsx|London|2020|9002488|United Kingdom
cc-est2019-agesex-31.csv|Lancaster County|2019|319090|United States
E-4_2023_InternetVersion.xlsx|Irvine|2023|303051|
E-4_2023_InternetVersion.xlsx|Fresno County|2023|1011499|
ukpopestimatesmid2020on2021geography.xls|Leeds|2020|798786|United Kingdom
mid-year-pop-est-21-data.xlsx|Fife|2021|374730|United Kingdom
3101059.xlsx|Australia|2024|27194369|Australia
Bridged-Race Population Estimates 1990-2020.txt|Oregon|2020|4241507|
202312_202312_연령별인구현황_월간.csv|서울특별시|2023|9386034|South Korea
ine-example.px|Agreda||3259|";

#[test]
#[ignore = "needs ../shared/data"]
fn each_file_imports_to_its_known_answer() {
    let home = Home::new();
    for line in ANSWERS.lines() {
        let [name, area, year, population, place] = line.split('|').collect::<Vec<_>>()[..] else {
            panic!("{line}");
        };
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
            number(&first["population"]).round().to_string(),
            population,
            "{line}"
        );
        assert!(
            year.is_empty() || first["year"] == year.parse::<i32>().unwrap(),
            "{line}"
        );
        assert!(
            place.is_empty()
                || home
                    .read("area.toml")
                    .contains(&format!("place = \"{place}\"")),
            "{line}"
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
