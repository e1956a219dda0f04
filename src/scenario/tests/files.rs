use proptest::prelude::*;

use super::*;
use crate::engine::tests::seeded;

fn error(text: &str) -> String {
    read(text).and_then(Forecast::new).map(drop).unwrap_err().in_file("town.toml").to_string()
}

fn edited(source: &str, edit: impl FnOnce(&mut Scenario)) -> String {
    let before = read(source).unwrap();
    let mut after = before.clone();
    edit(&mut after);
    let text = write::write(source, &before, &after).unwrap();
    assert_eq!(read(&text).unwrap(), after, "{text}");
    text
}

#[test]
fn an_unknown_key_gets_its_place_and_a_suggestion() {
    let message = error(&RIVERSIDE.replace("birth_rate", "brith_rate"));
    assert_eq!(message, "unknown key `brith_rate`\n --> town.toml:5:1\n  = help: did you mean `birth_rate`?");
    assert!(error(&format!("{RIVERSIDE}[spread]\nyears = 3")).contains("move it above"));
}

#[test]
fn bad_values_get_their_line() {
    for (from, to, expected) in [
        ("8.0", "-8", "town.toml:6:14"),
        ("8.0", "nan", "`nan` is not a number"),
        ("8.0", "[8]", "give a number, or a path"),
        ("8.0", "{ soon = 8 }", "`soon` is not a year"),
        ("50_000", "50,000", "put it in quotes: \"50,000\""),
        ("years = 30", "years = 30\nYEARS = 5", "`years` is given twice"),
        ("years = 30", "", "`years` is missing"),
        ("250", "250\n[[event]]\nyear = 2030", "this event has no `people`\n --> town.toml:8:1"),
        ("250", "250\n[[need]]\nname = 'x'\nper_1000 = 1\npeople_per_unit = 2", "both"),
    ] {
        let message = error(&RIVERSIDE.replace(from, to));
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_newer_format_is_refused_before_its_keys() {
    assert!(error("novelty = 1\nformat = 2").contains("upgrade popcast"));
}

#[test]
fn keys_in_another_case_and_quoted_numbers_read_like_clean_ones() {
    let untidy = "NAME = ' Riverside'\nStartYear = '2025'\nYears = 30.0\nPopulation = '50,000'\n\
        \"Birth Rate\" = '1.25%'\ndeath-rate = '8'\nNET_MIGRATION = '+250'";
    assert_eq!(read(untidy).unwrap(), read(RIVERSIDE).unwrap());
}

#[test]
fn control_characters_never_survive_reading() {
    assert_eq!(forecast(&RIVERSIDE.replace("Riverside", r"a\u001b]0;x\u0007\u009b\u202eb\nc")).name(), "a]0;xb c");
    assert!(!error("\"\\u001b[2J\" = 1").contains('\u{1b}'));
}

#[test]
fn bad_inline_tables_name_their_row() {
    let ages = |rows: &str| {
        error(&format!(
            "years = 5\nages = [\n{}]",
            rows.split(' ').map(|age| format!("{{ age = '{age}', total = 5 }},\n")).collect::<String>()
        ))
    };
    assert!(ages("0-4 10-14 15+").contains("age 5-9 is missing\n --> town.toml:4"));
    assert!(ages("0-4 3-9 10+").contains("age 3-9 overlaps age 0-4"));
    assert!(ages("0 5 10 20 25 30 35").contains("age 15-19 is missing"));
    assert!(ages("5 10").contains("must start at age 0"));
}

#[test]
fn saving_keeps_comments_order_and_spelling() {
    let source = "# My town\nYears = 30 # a generation\n\n# From the census\npopulation = \"50k\"\ndeath_rate = 8.0\nbirth_rate = 12.5\n";
    let text = edited(source, |scenario| scenario.set(Key::Years.top(), Some(40.0.into())));
    assert_eq!(text, source.replace("30", "40"));
    assert!(
        edited(source, |scenario| scenario.set(Key::Population.top(), None)).contains("# From the census\ndeath_rate")
    );
}

#[test]
fn removing_an_event_leaves_the_others_their_comments() {
    let event = |year: i32| format!("\n# about {year}\n[[event]]\nyear = {year}\npeople = 5\n");
    let text = edited(&[RIVERSIDE, &event(2030), &event(2031), &event(2032)].concat(), |scenario| {
        drop(scenario.remove(List::Events, 1))
    });
    assert_eq!(text, [RIVERSIDE, &event(2030), &event(2032)].concat());
}

#[test]
fn every_preset_runs_without_doubts_and_saves_unchanged() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("config/presets");
    assert_eq!(std::fs::read_dir(folder).unwrap().count(), presets::PRESETS.len());
    for preset in presets::PRESETS {
        assert!(forecast(preset.text).notes.iter().all(|note| !note.is_warning()), "{}", preset.name);
        assert!(
            preset.text.contains("invented") || preset.text.contains("World Population Prospects"),
            "{}",
            preset.name
        );
        assert_eq!(edited(preset.text, |_| ()), preset.text);
    }
    assert_eq!(starters::needs().unwrap().len(), 11);
}

fn change() -> impl Strategy<Value = (Section, usize, String)> {
    let lists = [0, 1, 2].into_iter().flat_map(|index| List::ALL.map(|list| Section::Item(list, index)));
    let sections: Vec<Section> = [Section::Top; 3].into_iter().chain(Section::SINGLE).chain(lists).collect();
    let typed = prop_oneof![
        "[0-9]{1,3}(\\.[0-9]{1,9})?",
        "20[0-4][0-9]: [1-9]; 20[5-9][0-9]: [0-9]\\.5",
        "[\"'\\\\#=a-z é中]{0,8}",
        "true|cohort|Peru|5-11"
    ];
    (prop::sample::select(sections), 0..100_usize, typed)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn save_then_load_is_the_identity(preset in 0..=presets::PRESETS.len(), changes in prop::collection::vec(change(), 0..25)) {
        let inline = "spread = { births = 5 }\nconservative.birth_rate = 3\nevent = [{ year = 2030, people = 1 }]\n[death_rate]\n2025 = 8\n";
        edited(presets::PRESETS.get(preset).map_or(inline, |preset| preset.text), |scenario| {
            for (section, key, typed) in changes {
                let key = section.keys()[key % section.keys().len()];
                match (section, key.parse(&typed, 2025)) {
                    (Section::Item(list, index), Ok(None)) => drop(scenario.remove(list, index)),
                    (Section::Item(List::Needs, 2), Err(_)) => drop(scenario.add(List::Needs, starters::needs().unwrap().remove(0))),
                    (_, Ok(value)) => scenario.set(key.of(section), value),
                    _ => {}
                }
            }
        });
    }
}
