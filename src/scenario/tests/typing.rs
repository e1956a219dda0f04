use proptest::prelude::*;

use super::*;
use crate::engine::tests::seeded;

fn typed(key: Key, text: &str) -> f64 {
    key.parse(text, 2025).unwrap().unwrap().number().unwrap()
}

fn refusal(key: Key, text: &str) -> String {
    key.parse(text, 2025).unwrap_err().line()
}

#[test]
fn numbers_are_read_as_people_type_them() {
    for text in [
        "50000",
        "50,000",
        "50 000",
        "50\u{202F}000",
        "50'000",
        "50_000",
        "50k",
        "50 K",
        "0.05M",
        "5e4",
        "+50000",
        "50.000,0",
    ] {
        assert_eq!(typed(Key::Population, text), 50_000.0, "{text}");
    }
    assert_eq!(typed(Key::Population, "1.2M"), 1_200_000.0);
    assert_eq!(typed(Key::Population, "1.234.567"), 1_234_567.0);
    assert_eq!(typed(Key::Population, "12,34,567"), 1_234_567.0);
    assert_eq!(typed(Key::NetMigration, "−1,200"), -1_200.0);
    assert_eq!(typed(Key::Fertility, "1,250"), 1.25);
    for text in ["12.5", "12,5", "1.25%", "1,25 %", "12.5‰", "12.500"] {
        assert_eq!(typed(Key::BirthRate, text), 12.5, "{text}");
    }
}

#[test]
fn an_ambiguous_number_is_refused_with_both_readings() {
    assert_eq!(
        refusal(Key::Population, "50.000"),
        "`50.000` is ambiguous; type 50000 or 50"
    );
    assert_eq!(
        refusal(Key::BirthRate, "12,500"),
        "`12,500` is ambiguous; type 12500 or 12.5"
    );
}

#[test]
fn what_is_not_a_legal_value_is_refused() {
    for text in [
        "abc", "nan", "inf", "1e999", "1,2,3", "5 0", "--5", "-1", "2e15", "5%", "k", ".",
        "2025: 5",
    ] {
        assert!(Key::Population.parse(text, 2025).is_err(), "{text}");
    }
    assert!(refusal(Key::Years, "2.5").contains("a whole number from 1 to 1000"));
    assert!(refusal(Key::DeathRate, "8 to 1001 by 2050").contains("0 to 1,000"));
    assert!(refusal(Key::BirthRate, "2030: 1; 2030: 2").contains("2030 twice"));
    assert!(refusal(Key::NeedAges, "11-5").contains("5-11"));
}

#[test]
fn a_path_is_typed_in_either_form() {
    let expected = Some(Value::Number(TimePath::Points(vec![
        (2025, 12.5),
        (2050, 9.0),
    ])));
    for text in [
        "2025: 12.5; 2050: 9",
        "2050:9;2025:12,5;",
        "12.5 to 9 by 2050",
        "1.25% TO 0.9% BY 2050",
    ] {
        assert_eq!(
            Key::BirthRate.parse(text, 2025).unwrap(),
            expected,
            "{text}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_value_reads_back_from_its_editor(thousandths in 0..2_000_000_u32, key in prop::sample::select(vec![Key::Population, Key::BirthRate, Key::NetMigration])) {
        let value = Value::from(f64::from(thousandths) / 1000.0);
        prop_assert_eq!(key.parse(&key.typed(&value), 2025).unwrap(), Some(value));
    }

    #[test]
    fn whatever_is_accepted_is_in_range(text in "[-−+0-9.,:; eEkM%]{0,10}|\\PC{0,8}", key in prop::sample::select(fields::KEYS)) {
        if let (Ok(Some(Value::Number(path))), Some(numeric)) = (key.parse(&text, 2025), key.numeric()) {
            prop_assert!(path.extent().0 >= numeric.min && path.extent().1 <= numeric.max);
        }
    }
}
