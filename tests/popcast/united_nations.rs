//! popcast against the UN's own projection. With --nocapture these print the figures in
//! docs/accuracy.md.

use std::collections::{BTreeMap, HashMap};

use popcast::{Case, Scenario};

use crate::support::{Home, number, reference};

type Record = HashMap<String, String>;

/// The rows of a reference file, by ISO code.
fn by_place(file: &str) -> BTreeMap<String, Vec<Record>> {
    let mut places = BTreeMap::<String, Vec<Record>>::new();
    for record in csv::Reader::from_path(reference(&format!("wpp2024/{file}.csv")))
        .unwrap()
        .deserialize::<Record>()
    {
        let record = record.unwrap();
        places
            .entry(record["iso3"].clone())
            .or_default()
            .push(record);
    }
    places
}

fn figure(rows: &[Record], year: i32, column: &str) -> f64 {
    rows.iter()
        .find(|row| row["year"] == year.to_string())
        .unwrap()[column]
        .parse()
        .unwrap()
}

fn above_a_million() -> BTreeMap<String, Vec<Record>> {
    by_place("un_projection")
        .into_iter()
        .filter(|(_, rows)| figure(rows, 2024, "population") > 1e6)
        .collect()
}

fn built_in_above_a_million() -> BTreeMap<String, Vec<Record>> {
    let list = Home::new().stdout(&["list"]);
    above_a_million()
        .into_iter()
        .filter(|(code, _)| code != "WLD" && list.contains(&format!("  {code}  ")))
        .collect()
}

/// Checks the median and the 95th percentile of each year's absolute errors, in percent.
fn judge(
    what: &str,
    scenarios: &[(&String, Scenario)],
    truth: impl Fn(&str, i32) -> f64,
    targets: [(i32, f64, f64); 2],
) {
    let projections: Vec<_> = scenarios
        .iter()
        .map(|(code, scenario)| (*code, scenario.project().unwrap()))
        .collect();
    for (year, most_median, most_95th) in targets {
        let error = |(code, projection): &(&String, popcast::Projection)| {
            let row = projection
                .rows(Case::Expected)
                .iter()
                .find(|row| row.year == year)
                .unwrap();
            (
                100.0 * (row.population / truth(code, year) - 1.0).abs(),
                (*code).clone(),
            )
        };
        let mut errors: Vec<(f64, String)> = projections.iter().map(error).collect();
        errors.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (median, high) = (
            errors[errors.len() / 2].0,
            errors[(errors.len() * 95).div_ceil(100) - 1].0,
        );
        println!(
            "{what}, {} places, {year}: median {median:.3}%, 95th percentile {high:.3}%; worst \
             {:.2?}",
            errors.len(),
            &errors[errors.len() - 5..]
        );
        assert!(median <= most_median && high <= most_95th);
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_cohort_model_reproduces_the_un_from_its_inputs() {
    let (home, places, assumptions) = (Home::new(), above_a_million(), by_place("assumptions"));
    let tables = [
        ("ages", by_place("population_2024"), "age,male,female"),
        (
            "mortality_pattern",
            by_place("mortality_pattern"),
            "year,age,male,female",
        ),
        (
            "fertility_pattern",
            by_place("fertility_pattern"),
            "year,age,percent",
        ),
        (
            "migration_pattern",
            by_place("migration_pattern"),
            "year,age,male,female",
        ),
    ];
    let paths = [
        ("fertility", "tfr"),
        ("life_expectancy_male", "e0_male"),
        ("life_expectancy_female", "e0_female"),
        ("net_migration", "net_migration"),
        ("sex_ratio_at_birth", "sex_ratio_at_birth"),
    ];
    let scenario = |code: &String| {
        let mut text = "model = 'cohort'\nstart_year = 2024\nyears = 76\n".to_owned();
        for (key, column) in paths {
            let points: Vec<String> = assumptions[code]
                .iter()
                .map(|row| format!("{} = {}", row["year"], row[column]))
                .collect();
            text += &format!("{key} = {{ {} }}\n", points.join(", "));
        }
        for (key, rows, header) in &tables {
            let line = |row: &Record| {
                let cells: Vec<&str> = header
                    .split(',')
                    .map(|column| row[column].as_str())
                    .collect();
                cells.join(",") + "\n"
            };
            let lines: String = rows[code].iter().map(line).collect();
            home.write(&format!("{key}.csv"), format!("{header}\n{lines}"));
            text += &format!("{key} = '{key}.csv'\n");
        }
        home.write("place.toml", text);
        Scenario::from_file(home.path("place.toml"))
            .unwrap_or_else(|error| panic!("{code}: {error}"))
    };
    let scenarios: Vec<_> = places.keys().map(|code| (code, scenario(code))).collect();
    assert_eq!(scenarios.len(), 162);
    judge(
        "The UN's inputs",
        &scenarios,
        |code, year| figure(&places[code], year, "population"),
        [(2050, 0.1, 0.5), (2100, 0.4, 2.0)],
    );
}

#[test]
#[ignore = "needs ../shared/data"]
fn built_in_countries_follow_the_un_at_mid_year() {
    let (places, assumptions) = (built_in_above_a_million(), by_place("assumptions"));
    let scenarios: Vec<_> = places
        .keys()
        .map(|code| {
            (
                code,
                Scenario::from_toml(&format!("place = '{code}'")).unwrap(),
            )
        })
        .collect();
    assert_eq!(scenarios.len(), 159);
    let mid_year = |code: &str, year: i32| {
        let [population, births, deaths] =
            ["population", "births", "deaths"].map(|column| figure(&places[code], year, column));
        population + (births - deaths + figure(&assumptions[code], year, "net_migration")) / 2.0
    };
    judge(
        "Built in",
        &scenarios,
        mid_year,
        [(2025, 0.5, 2.5), (2075, 1.5, 5.0)],
    );
    judge(
        "Built in",
        &scenarios,
        mid_year,
        [(2050, 0.5, 2.5), (2100, 1.5, 5.0)],
    );
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_80_percent_band_is_about_as_wide_as_the_uns() {
    let places = built_in_above_a_million();
    let codes: Vec<&str> = places.keys().map(String::as_str).collect();
    let lines = Home::new().stdout(
        &[
            &[
                "run", "--set", "years=25", "--runs", "1000", "--format", "json",
            ],
            &codes[..],
        ]
        .concat(),
    );
    let widths = lines.lines().zip(places.values()).map(|(line, un)| {
        let band =
            &serde_json::from_str::<serde_json::Value>(line).unwrap()["uncertainty"]["bands"][25];
        let own = (number(&band["upper_80"]) - number(&band["lower_80"])) / number(&band["median"]);
        (
            own,
            (figure(un, 2050, "upper_80") - figure(un, 2050, "lower_80"))
                / figure(un, 2050, "population"),
        )
    });
    let widths: Vec<(f64, f64)> = widths.collect();
    let median = |of: fn(&(f64, f64)) -> f64| {
        let mut values: Vec<f64> = widths.iter().map(of).collect();
        values.sort_by(f64::total_cmp);
        values[values.len() / 2]
    };
    let (own, un, ratio, miss) = (
        median(|w| w.0),
        median(|w| w.1),
        median(|w| w.0 / w.1),
        median(|w| (w.0 / w.1 - 1.0).abs()),
    );
    println!(
        "Width in 2050, medians: own {own:.3}, UN {un:.3}, ratio {ratio:.3}, each country's miss \
         {miss:.3}"
    );
    assert!((own / un - 1.0).abs() <= 0.25 && (ratio - 1.0).abs() <= 0.25 && miss <= 0.25);
}
