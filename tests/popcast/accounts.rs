//! Import accounts for every area and every figure: each is used, or set aside for a reason.

use std::io::Write;

use crate::importing::words;
use crate::support::{Home, assert_has, number, project};

/// A home that holds the files of tests/cases/accounts.
fn cases() -> Home {
    let home = Home::new();
    for entry in std::fs::read_dir(project("tests/cases/accounts")).unwrap() {
        let path = entry.unwrap().path();
        home.write(
            path.file_name().unwrap().to_str().unwrap(),
            std::fs::read(&path).unwrap(),
        );
    }
    home
}

/// The scenario, with its comments on one line each.
fn import(home: &Home, arguments: &str) -> String {
    home.stdout(&[&["import"], &words(arguments)[..]].concat())
        .replace("\n#  ", "")
}

fn refusal(home: &Home, arguments: &str) -> String {
    home.failure(1, &[&["import"], &words(arguments)[..]].concat())
}

fn assert_has_all(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert_has(text, part));
}

fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    for (name, text) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        for (row, line) in (0..).zip(text.lines()) {
            sheet.write_row(row, 0, line.split(',')).unwrap();
        }
    }
    workbook.save_to_buffer().unwrap()
}

/// answers.tsv has the file, flags, year, population, model, number of areas and what is hard.
#[test]
fn every_hard_case_gives_its_answer() {
    let home = cases();
    for line in home.read("answers.tsv").lines().skip(1) {
        let [name, flags, year, population, model, areas, _] =
            line.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{line}");
        };
        if population.is_empty() {
            assert_has_all(&refusal(&home, &format!("{name} {flags}")), &[name, "row "]);
            continue;
        }
        import(&home, &format!("{name} {flags} --output out.toml"));
        let result = home.json(&["run", "out.toml"]);
        let first = &result["scenarios"]["expected"]["trajectory"][0];
        let subareas = home.read("out.toml").matches("[[subarea]]").count();
        assert_eq!(
            (
                first["year"].to_string(),
                number(&first["population"]).round().to_string(),
                result["model"].as_str(),
                subareas
            ),
            (
                year.into(),
                population.into(),
                Some(model),
                areas.parse().unwrap_or(0)
            ),
            "{name}"
        );
    }
}

#[test]
fn what_belongs_together_is_all_used() {
    let home = cases();
    for (arguments, part) in [
        (
            "sex-in-total-heading.xlsx --area Ashby",
            "4 age groups by sex",
        ),
        (
            "area-group-sex-outline.xlsx --area Birchall",
            "2 age groups by sex",
        ),
        (
            "ages-and-history-sheets.xlsx --area Ashby",
            "history = { 2018 = 18_400",
        ),
        (
            "ages-and-history-sheets.xlsx --all-areas",
            "history = { 2018 = 10_000",
        ),
        ("notes-above-deaths.xlsx --area Ashby", "deaths for 2022"),
        ("country-in-codes.csv --area Eschau", "place = \"Austria\""),
        ("sdmx-structure-name.csv --area Ash", "name = \"Ash\""),
        ("letters-for-sexes.csv --area Koivula", "name = \"Koivula\""),
        // 135 of 150 and 117 of 130 go on to grade 10.
        ("roll-2024.csv roll-2022.csv roll-2023.csv", "= 90"),
    ] {
        assert_has(&import(&home, arguments), part);
    }
}

#[test]
fn a_level_is_chosen_by_number_and_each_is_shown_with_its_count_and_sum() {
    let home = cases();
    let provinces = import(&home, "region-nested-levels.csv --all-areas --level 1");
    assert_has_all(
        &provinces,
        &[
            "name = \"Eastmark\"",
            "name = \"Westmark\"",
            "the areas add up to the file's figure for `Norland`, 101,000",
        ],
    );
    assert!(!provinces.contains("name = \"Ashby\""));
    let beyond = refusal(&home, "region-nested-levels.csv --all-areas --level 3");
    assert_has_all(
        &beyond,
        &[
            "--level 1  (2 areas, 101,000)",
            "--level 2  (4 areas, 101,000)",
        ],
    );
    let within = import(&home, "region-nested-levels.csv --within Westmark");
    assert_has_all(&within, &["name = \"Corvale\"", "`Westmark`, 40,400"]);
    assert_has(
        &refusal(
            &home,
            "region-nested-levels.csv --area Eastmark --area Ashby",
        ),
        "`Ashby` is a part of `Eastmark`",
    );
}

#[test]
fn a_sum_that_the_file_has_no_row_for_counts_nobody_twice() {
    let home = Home::new();
    home.write("a.csv", "County,Place,Population 2020\nAsh,Towns,60613\nAsh,Ashby,40512\nAsh,Birchall,20101\nAsh,Countryside,9150\nElm,Corvale,25318\nElm,Dunmere,15119\n");
    assert_has(&import(&home, "a.csv --area Ash"), "population = 69_763");
}

/// Twelve towns of 33,032 in all, between two other rows.
fn towns(first: &str, last: &str) -> String {
    let sizes = [
        5210, 873, 12044, 2318, 761, 1502, 944, 2271, 688, 4105, 1339, 977,
    ];
    let rows: String = ('A'..)
        .zip(sizes)
        .map(|(letter, size)| format!("{letter}ston,{size}\n"))
        .collect();
    format!("Town,Population 2023\n{first}{rows}{last}")
}

#[test]
fn parts_need_not_fill_their_whole() {
    let home = Home::new();
    home.write("a.csv", towns("", "State of Norland,50000\n"));
    let region = import(&home, "a.csv --all-areas");
    assert_has(
        &region,
        "the areas hold 33,032, which is 16,968 fewer than the file's figure for `State of Norland`, 50,000",
    );
    assert_eq!(region.matches("[[subarea]]").count(), 12);
}

#[test]
fn a_sum_that_may_count_people_twice_is_a_question() {
    let home = Home::new();
    home.write("a.csv", towns("Norland,50000\n", ""));
    assert_has_all(
        &refusal(&home, "a.csv --all-areas"),
        &[
            "`Norland`",
            "may be their total",
            "--label \"Norland=skip\"",
        ],
    );
    assert_eq!(
        import(&home, "a.csv --all-areas --label Norland=skip")
            .matches("[[subarea]]")
            .count(),
        12
    );
    assert_eq!(
        import(&home, "a.csv --all-areas --accept")
            .matches("[[subarea]]")
            .count(),
        13
    );

    home.write("a.csv", towns("Total,20000\n", ""));
    assert_has(
        &refusal(&home, "a.csv --all-areas"),
        "`Total` looks like the total, but the other areas add up to more",
    );

    home.write(
        "a.csv",
        "Population of Iceland\nTown,2023\nAsh,390211\nElm,250007\nOak,141950\nYew,60013\n",
    );
    assert_has_all(
        &refusal(&home, "a.csv --all-areas"),
        &["842,181", "of today's population of Iceland"],
    );
}

#[test]
fn what_looks_as_if_it_should_be_read_is_a_question() {
    let home = Home::new();
    for (text, arguments, parts) in [
        (
            "Town,Population 2019,Blorp 2023\nAsh,5000,9000\nElm,700,1300\n",
            "--area Ash",
            ["may be the population of 2023", "(9,000 in 2023)"],
        ),
        (
            "Town,Year,Total blorp,0-14,15-64,65+\nAsh,2023,2000,200,600,200\nElm,2023,230,20,60,20\n",
            "--area Ash",
            ["looks like the total", "--accept  (1,000 in 2023)"],
        ),
        (
            "Year,Race,Population\n2023,Hill,5000\n2023,Shore,100\n",
            "--area Ash",
            [
                "no row or title of the file names `Ash`",
                "--accept  (5,100 in 2023)",
            ],
        ),
        (
            "Population projections\nYear,Total\n2020,5000\n2025,5100\n",
            "",
            [
                "calls its figure for 2025 a projection",
                "--year \"2020\"  (5,000 in 2020)",
            ],
        ),
    ] {
        home.write("a.csv", text);
        assert_has_all(&refusal(&home, &format!("a.csv {arguments}")), &parts);
        assert_has(
            &import(&home, &format!("a.csv {arguments} --accept")),
            "taken as you asked",
        );
    }
}

#[test]
fn every_other_sheet_is_used_or_named_and_a_richer_one_that_fails_is_a_question() {
    let (home, history) = (
        Home::new(),
        "Town,Population 2021,Population 2022\nAsh,990,1000\nElm,98,100",
    );
    let sheets = [
        ("History", history),
        ("Flows", "Town,Births 2022,Deaths 2022\nAsh,12,9\nElm,1,2"),
        (
            "Homes",
            "Households\nTown,2021,2022\nAsh,400,410\nElm,40,41",
        ),
        ("Wards", "Ward,Population 2022\nNorth,300\nSouth,700"),
    ];
    home.write("a.xlsx", workbook(&sheets));
    assert_has_all(
        &import(&home, "a.xlsx --area Ash"),
        &[
            "births and deaths from sheet `Flows`",
            "sheet `Homes`, of something other than population",
            "sheet `Wards`, with no row for this area",
        ],
    );

    let ages =
        "Population in 2022\nTown,0-14,15-39,40-64,65+\nAsh,200,3oo,300,200\nElm,20,30,30,20";
    home.write("a.xlsx", workbook(&[("History", history), ("Ages", ages)]));
    assert_has_all(
        &refusal(&home, "a.xlsx --area Ash"),
        &[
            "sheet `Ages` has figures by age, but cannot be read",
            "`3oo`",
        ],
    );
}

#[test]
fn files_of_births_alone_of_other_people_and_without_the_area_are_each_accounted_for() {
    let home = Home::new();
    home.write(
        "totals.csv",
        "Town,Year,Population\nAsh,2021,10000\nAsh,2022,10000\n",
    );
    home.write(
        "flows.csv",
        "Town,Year,Births,Deaths\nAsh,2021,120,90\nAsh,2022,120,90\n",
    );
    assert_has_all(
        &import(&home, "flows.csv totals.csv"),
        &["birth_rate = 12", "death_rate = 9"],
    );
    assert_has(&refusal(&home, "flows.csv"), "no population figure");

    home.write(
        "other.csv",
        "Town,Year,Population\nAsh,2020,400\nAsh,2021,410\n",
    );
    assert_has(
        &refusal(&home, "totals.csv other.csv"),
        "they give 10,000 and 410 for 2021",
    );
    home.write(
        "elsewhere.csv",
        "Town,Year,Population\nElm,2020,400\nOak,2020,410\n",
    );
    assert_has(
        &import(&home, "elsewhere.csv totals.csv --area Ash"),
        "elsewhere.csv is not used, as it has no such area",
    );
}

fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(
            *name,
            zip::write::SimpleFileOptions::default().compression_level(Some(1)),
        )
        .unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn a_zip_of_a_file_a_year_is_one_history_and_no_archive_unpacks_past_the_limit() {
    let home = Home::new();
    let files: [(&str, &[u8]); 4] = [
        (
            "data/towns 2022.csv",
            b"Town,Population\nAsh,5000\nElm,700\n",
        ),
        (
            "data/towns 2023.csv",
            b"Town,Population\nAsh,5100\nElm,710\n",
        ),
        ("data/broken.json", b"{ \"cut"),
        ("licence.pdf", b"%PDF"),
    ];
    home.write("a.zip", zip(&files));
    assert_has_all(
        &import(&home, "a.zip --area Ash"),
        &[
            "population = 5100",
            "2022 = 5000",
            "broken.json in the zip is not used",
        ],
    );
    home.write("a.zip", zip(&files[3..]));
    assert_has(&refusal(&home, "a.zip"), "holds no data file");

    // One gzip may follow another, so this is 257 MiB.
    let mut mebibyte = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    mebibyte.write_all(&[b' '; 1 << 20]).unwrap();
    let packed = mebibyte.finish().unwrap();
    home.write("a.csv.gz", packed.repeat(257));
    assert_has(
        &refusal(&home, "a.csv.gz"),
        "more than the limit of 256 MiB",
    );
    home.write("a.csv.gz", &packed[..packed.len() / 2]);
    assert_has(&refusal(&home, "a.csv.gz"), "cannot be unpacked");
}

#[test]
fn a_pattern_with_an_age_and_no_figure_is_refused() {
    let home = Home::new();
    home.write(
        "m.csv",
        "age,male,female\n0,0.003,0.002\n40,0.004,0.003\n80,,\n",
    );
    let refusal = home.failure(1, &["run", "peru", "--set", "mortality_pattern=m.csv"]);
    assert_has_all(&refusal, &["m.csv:4", "lacks a figure"]);
}

#[test]
fn a_join_that_no_figure_proves_is_in_doubt_and_any_shared_year_can_refuse_one() {
    let home = Home::new();
    let sheets = [
        (
            "New",
            "Town,Population 2021,Population 2022\nAsh,9900,10000\nElm,98,100",
        ),
        ("Old", "Town,Population 2012\nAsh,7900\nElm,80"),
    ];
    home.write("a.xlsx", workbook(&sheets));
    assert_has(
        &import(&home, "a.xlsx --area Ash"),
        "Unconfirmed: sheet `Old` is taken to be of the same people",
    );

    home.write(
        "a.csv",
        "Town,Population 2023\nTotal,10200\nAsh,4800\nElm,5400\n",
    );
    home.write("b.csv", "Region,Population 2023\nNorth,10200\nSouth,4250\n");
    let region = import(&home, "a.csv b.csv --all-areas");
    assert_has(
        &region,
        "added up to 24,650, which holds only if nobody is in two of the files",
    );
    assert!(!region.contains("Confirmed: the areas add up"));

    home.write(
        "a.csv",
        "year,population\n2020,1000\n2021,1010\n2022,1020\n",
    );
    home.write("b.csv", "year,population\n2020,510\n2021,1010\n");
    assert_has(
        &refusal(&home, "a.csv b.csv"),
        "they give 1,000 and 510 for 2020",
    );
}

#[test]
fn what_cannot_be_known_of_a_plain_table_is_said_and_does_not_stop_it() {
    let home = Home::new();
    home.write(
        "a.csv",
        "Population estimates and projections\nYear,Population\n2021,5000\n2022,5100\n",
    );
    let parts = [
        "name = \"Ash\"",
        "population = 5100",
        "the file names no area",
        "nothing says which the start is",
    ];
    assert_has_all(&import(&home, "a.csv --area Ash"), &parts);
}

#[test]
fn a_zip_of_a_file_a_state_has_the_areas_of_all() {
    let home = Home::new();
    let files: [(&str, &[u8]); 2] = [
        (
            "east.csv",
            b"Year,County,Population\n2023,Ash,5100\n2023,Elm,710\n",
        ),
        (
            "west.csv",
            b"Year,County,Population\n2023,Oak,3300\n2023,Yew,920\n",
        ),
    ];
    home.write("a.zip", zip(&files));
    assert_eq!(
        import(&home, "a.zip --all-areas")
            .matches("[[subarea]]")
            .count(),
        4
    );
}

#[test]
fn there_is_no_region_where_most_areas_cannot_be_read() {
    let home = Home::new();
    home.write(
        "a.csv",
        "Town,2022,2023\nAsh,500,510\nElm,7oo,710\nOak,900,9oo\n",
    );
    assert_has_all(&refusal(&home, "a.csv --all-areas"), &["`Elm`", "`7oo`"]);
}
