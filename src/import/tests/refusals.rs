//! Files that get a question or a refusal.

use super::*;

#[test]
fn what_is_ambiguous_is_asked_and_the_flag_settles_it() {
    for (text, flag, setting, value, population) in [
        (
            "state,county,2020,2021\nOhio,Lake,5,6\nUtah,Lake,7,8\nUtah,Pine,1,1",
            "--area \"Lake, Utah\"",
            Setting::Area,
            "Lake, Utah",
            8.0,
        ),
        (
            "year,population\n2020,50.5\n2021,51.2",
            "--scale \"1000\"  (51,200 in 2021)",
            Setting::Scale,
            "1000",
            51_200.0,
        ),
        (
            "year,population\n2020,50\n2021,51\nFigures are in thousands",
            "--scale",
            Setting::Scale,
            "1000",
            51_000.0,
        ),
        (
            "year,population\n2020,50.100\n2021,51.200",
            "--decimal \"comma\"",
            Setting::Decimal,
            "comma",
            51_200.0,
        ),
        (
            "area,year,urban population,rural population\nAsh,2020,5,6\nAsh,2021,7,8",
            "--column \"rural population\"",
            Setting::Column,
            "rural population",
            8.0,
        ),
        (
            "area,variant,2020,2021\nAsh,low,5,6\nAsh,high,7,8",
            "--where \"variant=high\"",
            Setting::Where,
            "variant=high",
            8.0,
        ),
    ] {
        assert!(refusal(text).contains(flag), "{}", refusal(text));
        assert_eq!(start_of(&read(text, &[(setting, value)])).1, population);
    }
}

#[test]
fn a_faulty_file_is_refused_with_its_row() {
    for (text, expected) in [
        (
            "year,population\n2020,5000\n\n2021,about 5100\n2022,5200",
            "a.csv:4",
        ),
        (
            "year,population\n2020,5000\n2021,5l00",
            "`5l00` under `population` is not a number",
        ),
        (
            "year,population\n2020,5000\n2020,5100",
            "2020 is given twice",
        ),
        (
            "year,population\n2019,4900\n2020,5000\n2O21,5100",
            "`2O21` is not a year",
        ),
        (
            "year,population,births\n2020,5,000,60\n2021,5,100,61",
            "more figures than",
        ),
        (
            "age,male,female\n0-4,1,1\n10-14,1,1\n15+,1,1",
            "age 5-9 is missing",
        ),
        (
            "age,male,female\n0,1,1\n5,1,1\n5,1,1\n10,1,1",
            "overlaps row 3",
        ),
        (
            "age,male,female\n0-4,50,50\n5-9,50,50\n7-12,900,900\n10+,50,50",
            "overlaps",
        ),
        ("age,male,female\n0,1,1\n5,-1,1", "is negative\n"),
        ("age,male,female\n0,1,1\n5,,1", "only one sex"),
        (
            "age,total\n0-14,200\n15-64,600\nTotal,1000",
            "the ages sum to 800",
        ),
        (
            "age,total\n0-4,1\n05-Sep,1\n10-14,1\n15+,1",
            "turned it into a date",
        ),
        ("just some words", "no table of population"),
    ] {
        assert!(refusal(text).contains(expected), "{}", refusal(text));
    }
}
