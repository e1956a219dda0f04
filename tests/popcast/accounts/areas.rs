//! Totals are told from their parts, and a region's sum is checked.

use super::{assert_has_all, cases, import, refusal};
use crate::support::{Home, assert_has};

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
fn there_is_no_region_where_most_areas_cannot_be_read() {
    let home = Home::new();
    home.write(
        "a.csv",
        "Town,2022,2023\nAsh,500,510\nElm,7oo,710\nOak,900,9oo\n",
    );
    assert_has_all(&refusal(&home, "a.csv --all-areas"), &["`Elm`", "`7oo`"]);
}
