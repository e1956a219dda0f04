use std::io::{Read, Write};
use std::process::Stdio;

use serde_json::Value;

use crate::support::{Home, TOWN, assert_has, number};

fn projected(result: &Value) -> String {
    format!(
        "{:.3}",
        number(&result["scenarios"]["expected"]["projected_population"])
    )
}

#[test]
fn run_prints_the_specified_json() {
    let result = Home::with_town().json(&["run", "town.toml"]);
    let header =
        ["format", "name", "model", "start_year", "end_year"].map(|key| result[key].to_string());
    assert_eq!(header, ["1", "\"Riverside\"", "\"annual\"", "2025", "2055"]);
    let expected = &result["scenarios"]["expected"];
    assert_eq!(projected(&result), "65220.079");
    assert_eq!(
        format!(
            "{:.3} {:.5}",
            number(&expected["absolute_change"]),
            number(&expected["cagr_percent"])
        ),
        "15220.079 0.88975"
    );
    assert_eq!(
        ["year", "population", "births", "deaths", "net_migration"]
            .map(|key| number(&expected["trajectory"][0][key])),
        [2025.0, 50e3, 625.0, 400.0, 250.0]
    );
    assert!(expected["trajectory"][30]["births"].is_null() && result.get("uncertainty").is_none());
}

#[test]
fn exported_rows_add_up_exactly_in_both_models() {
    let csv = Home::new().stdout(&["run", "shrinking-town", "qatar", "--format", "csv"]);
    let rows: Vec<Vec<&str>> = csv.lines().map(|line| line.split(',').collect()).collect();
    let rows: Vec<_> = rows.iter().filter(|row| row[0] != "name").collect();
    assert!(csv.starts_with("name,scenario,year,population,births,deaths,net_migration,under_15,"));
    assert_eq!(rows.len(), 3 * 31 + 3 * 76);
    for pair in rows.windows(2).filter(|pair| !pair[0][4].is_empty()) {
        let [population, births, deaths, migration] =
            [3, 4, 5, 6].map(|column| pair[0][column].parse::<f64>().unwrap());
        assert_eq!(
            population + births - deaths + migration,
            pair[1][3].parse::<f64>().unwrap()
        );
    }
}

#[test]
fn set_takes_what_a_field_takes() {
    let home = Home::with_town();
    let run = |sets: &[&str]| {
        home.json(
            &[
                &["run", "town.toml"],
                &sets
                    .iter()
                    .flat_map(|set| ["--set", set])
                    .collect::<Vec<_>>()[..],
            ]
            .concat(),
        )
    };
    assert_eq!(
        projected(&run(&[
            "birth_rate=0.8%",
            "population=60k",
            "net_migration=−100"
        ])),
        "57000.000"
    );
    assert_eq!(
        projected(&run(&[
            "birth_rate=8",
            "event.1.year=2030",
            "event.1.people=-500"
        ])),
        "57000.000"
    );
    assert_has(
        &home.failure(1, &["run", "town.toml", "--set", "brith_rate=1"]),
        "did you mean `birth_rate`?",
    );
    assert_has(
        &home.failure(1, &["run", "japan", "--set", "birth_rate=9"]),
        "the cohort model does not use `birth_rate`",
    );
}

#[test]
fn any_usual_encoding_reads_like_utf8() {
    let home = Home::new();
    let text = TOWN.replace("Riverside", "Besançon").replace('\n', "\r\n");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let marked = format!("\u{FEFF}{text}");
    for bytes in [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&text, u16::to_be_bytes),
        text.chars().map(|c| c as u8).collect(),
    ] {
        home.write("town.toml", bytes);
        let result = home.json(&["run", "town.toml"]);
        assert_eq!(
            (result["name"].as_str(), projected(&result).as_str()),
            (Some("Besançon"), "65220.079")
        );
    }
}

#[test]
fn a_scenario_comes_from_standard_input_or_the_users_folder() {
    let home = Home::new();
    let mut child = home
        .command(&["run", "-"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(TOWN.as_bytes())
        .unwrap();
    assert_has(
        &String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap(),
        "65,220",
    );
    home.write(".config/popcast/scenarios/mine.toml", TOWN);
    assert_has(&home.stdout(&["run", "mine"]), "65,220");
}

#[test]
fn mistakes_get_a_message_and_the_right_exit_code() {
    let home = Home::with_town();
    home.write("huge.toml", vec![b'#'; (32 << 20) + 1]);
    std::fs::File::create(home.path("huge.csv"))
        .unwrap()
        .set_len((256 << 20) + 1)
        .unwrap();
    for (code, arguments, expected) in [
        (1, &["run", "nowhere.toml"][..], "no such file"),
        (1, &["run", "japn"], "did you mean `Japan`?"),
        (1, &["run", "huge.toml"], "limit of 32 MiB"),
        (1, &["import", "huge.csv"], "limit of 256 MiB"),
        (
            1,
            &[
                "run",
                "town.toml",
                "--set",
                "years=1000",
                "--set",
                "birth_rate=60",
            ],
            "limit of 1e15",
        ),
        (2, &["run"], "SCENARIO"),
        (
            2,
            &["run", "town.toml", "--runs", "1000001"],
            "1 to 1,000,000",
        ),
        (2, &["run", "town.toml", "--output", "x.pdf"], ".html"),
        (2, &["town.toml"], "`popcast run town.toml`"),
        (2, &[], "popcast run"),
    ] {
        assert_has(&home.failure(code, arguments), expected);
    }
}

#[test]
fn a_bad_age_table_names_its_file_and_row() {
    let home = Home::new();
    home.write(
        "in/town.toml",
        "place = 'Peru'\nages = 'ages.csv'\nmortality_pattern = 'm.csv'",
    );
    assert_has(
        &home.failure(1, &["run", "in/town.toml"]),
        "ages.csv`: no such file",
    );
    home.write("in/ages.csv", "age,male,female\n0,5,5\n\n5,-5,5\n");
    assert_has(&home.failure(1, &["run", "in/town.toml"]), "ages.csv:4");
    home.write(
        "in/ages.csv",
        "Alter;männlich;weiblich\nunter 20;1.200;1.100\n20 bis unter 65;3.000;3.100\n65 und \
         älter;700;900\n",
    );
    home.write(
        "in/m.csv",
        "age,male,female\n0-49,0.001,0.001\n55+,0.05,0.04\n",
    );
    assert_has(&home.failure(1, &["run", "in/town.toml"]), "m.csv:3");
    home.write("in/m.csv", "age,male,female\n0,0.001,0.001\n50,0.05,0.04\n");
    assert_eq!(
        home.json(&["run", "in/town.toml"])["scenarios"]["expected"]["trajectory"][0]["population"],
        10_000.0
    );
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let home = Home::with_town();
    let mut command = home.command(&[
        "run",
        "town.toml",
        "--set",
        "years=1000",
        "--format",
        "json",
    ]);
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdout
        .take()
        .unwrap()
        .read_exact(&mut [0; 10])
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.len()), (Some(0), 0));
}

#[test]
fn list_help_and_completions_say_what_there_is() {
    let home = Home::new();
    ["wildlife-herd", "JPN  Japan", "CC BY 3.0 IGO"]
        .into_iter()
        .for_each(|part| assert_has(&home.stdout(&["list"]), part));
    assert_has(&home.stdout(&["--help"]), "popcast japan --set");
    assert_has(&home.stdout(&["completions", "bash"]), "backtest");
}

#[test]
fn what_solve_finds_reaches_the_goal_when_it_is_set() {
    let home = Home::new();
    let answer = home.json(&[
        "solve",
        "japan",
        "--for",
        "net_migration",
        "--population",
        "120M",
        "--year",
        "2060",
    ]);
    let result = home.json(&[
        "run",
        "japan",
        "--set",
        &format!("{}={}", answer["key"].as_str().unwrap(), answer["value"]),
        "--set",
        "years=35",
    ]);
    assert_eq!(
        number(&result["scenarios"]["expected"]["projected_population"]).round(),
        120e6
    );
    assert_has(
        &home.failure(
            1,
            &[
                "solve",
                "japan",
                "--for",
                "fertility",
                "--population",
                "5",
                "--year",
                "2060",
            ],
        ),
        "reachable range",
    );
}

#[test]
fn needs_and_odds_are_in_the_results() {
    let home = Home::new();
    let result = home.json(&[
        "run",
        "growing-town",
        "--runs",
        "600",
        "--seed",
        "9",
        "--threads",
        "1",
    ]);
    let homes = &result["scenarios"]["expected"]["needs"][0];
    // 25,000 homes of 2.2 hold 55,000, which Riverside passes in its eleventh year.
    assert_eq!(
        (
            &homes["first_shortfall_year"],
            number(&homes["required"][0])
        ),
        (&2036.into(), 50_000.0 / 2.2)
    );
    let band = ["lower_95", "lower_80", "median", "upper_80", "upper_95"]
        .map(|key| number(&result["uncertainty"]["bands"][30][key]));
    assert!(band.is_sorted() && (band[1]..band[3]).contains(&65_220.0));
    assert_eq!(
        result,
        home.json(&[
            "run",
            "growing-town",
            "--runs",
            "600",
            "--seed",
            "9",
            "--threads",
            "4"
        ])
    );
    let herd = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/small-herd.toml");
    assert!(
        number(&home.json(&["run", herd, "--runs", "1000"])["uncertainty"]["extinct_percent"])
            > 0.0
    );
    assert_has(
        &home.stdout(&["run", "growing-town", "--set", "need.1.ages=18+"]),
        "takes the cohort model",
    );
}

#[cfg(unix)]
#[test]
fn a_data_file_on_standard_input_is_imported() {
    let home = Home::new();
    home.write("data.csv", "area,2023,2024\nAsh,900,950\nElm,7000,7100\n");
    assert_has(
        &home.shell("popcast run - --area Elm --format csv < data.csv"),
        "Elm,expected,2024,7100,",
    );
    assert_has(
        &home.shell("echo 'years = 3,5' | popcast run -"),
        "not valid TOML",
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_line_of_200_million_commas_is_refused_within_a_gigabyte() {
    let home = Home::new();
    home.write("commas.csv", vec![b','; 200_000_000]);
    assert_has(
        &home.shell("ulimit -v 1000000; popcast import commas.csv"),
        "more than 16384 cells",
    );
}
