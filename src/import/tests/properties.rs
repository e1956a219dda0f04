//! Whatever its spelling or its jumble, a table is read rightly or refused.

use proptest::prelude::*;

use super::*;
use crate::engine::tests::seeded;

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_spelling_of_a_history_reads_like_the_clean_one(
        counts in prop::collection::vec(800..1_500_u32, 2..6),
        size in prop::sample::select(vec![1, 40, 9_000]),
        separator in prop::sample::select(vec![",", ";", "\t", "|"]),
        mark in prop::sample::select(vec!["", ",", ".", " ", "\u{A0}", "'"]),
        date in prop::sample::select(vec!["Y", "31.12.Y", "Y-06-30", "7/1/Y", "1 July Y", "mid-Y"]),
        (wide, upper, titled, crlf, encoding) in (any::<bool>(), any::<bool>(), any::<bool>(), any::<bool>(), 0..4),
    ) {
        prop_assume!(separator != "," || mark != ".");
        let counts: Vec<f64> = counts.iter().map(|count| f64::from(count * size)).collect();
        let cells = |(year, count): (i32, &f64)| (date.replace('Y', &year.to_string()), crate::base::format::whole(*count).replace(',', mark));
        let (dates, figures): (Vec<String>, Vec<String>) = (2015..).zip(&counts).map(cells).unzip();
        let rows: Vec<Vec<String>> = if wide {
            vec![[vec!["Area".into()], dates].concat(), [vec!["Doña Ana".into()], figures].concat()]
        } else {
            let rows = dates.into_iter().zip(figures).map(|(date, figure)| vec!["Doña Ana".into(), date, figure]);
            std::iter::once(["Area", "Date", "Population"].map(String::from).into()).chain(rows).collect()
        };
        let line = |row: &Vec<String>| row.iter().map(|cell| if cell.contains(separator) { format!("\"{cell}\"") } else { cell.clone() }).collect::<Vec<_>>().join(separator);
        let mut text = rows.iter().map(line).collect::<Vec<_>>().join(if titled { "\n\n" } else { "\n" });
        if titled { text = format!("Table 3: residents\nPublished 2026\n\n{text}\n\nSource: a \
             register"); }
        if upper { text = text.to_uppercase(); }
        if crlf { text = text.replace('\n', "\r\n"); }
        let bytes = match encoding {
            0 => text.into_bytes(),
            1 => format!("\u{FEFF}{text}").into_bytes(),
            2 => format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ => encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
        };
        let (forecast, _) = import_all(&[&bytes], &[(Setting::Area, "Doña Ana")]).map_err(TestCaseError::fail)?;
        let read: Vec<(i32, f64)> = forecast.past().iter().copied().chain([start_of(&forecast)]).collect();
        prop_assert_eq!(read, (2015..).zip(counts).collect::<Vec<_>>());
    }

    #[test]
    fn any_jumble_of_cells_is_refused_or_runs(rows in prop::collection::vec(prop::collection::vec(
        "year|age|sex|area|population|births|deaths|male|female|total|Ash|20[12][05]|0|5|[0-9]{1,3}|0-4|5\\+|1\\.500|1e15|-3|:|\"|é|", 0..5), 0..8)) {
        let text = rows.iter().map(|row| row.join(",")).collect::<Vec<_>>().join("\n");
        match import_all(&[text.as_bytes()], &[]) {
            Ok((forecast, _)) => prop_assert!(start_of(&forecast).1 >= 0.0),
            Err(message) => prop_assert!(message.contains("help:"), "{}", message),
        }
    }
}

#[test]
fn a_correction_is_recorded_as_it_was_typed() {
    let typed = "--area \"Ash \\\"Vale\\\"\" --place \"Norway\" --year \"2020\" --scale \"1000\" \
        --decimal \"comma\" --age-step \"5\" --encoding \"windows-1250\" --column \"C:H/2\" \
        --sheet \"Table 1\" --heading-rows \"2-4,6\" --data-rows \"7-\" --role \"A=area\" \
        --role \"B=0-4 male 2020\" --role \"C=total births female\" --role \"D=grade K\" \
        --role \"E:=areas years 2015 by -1\" --role \"F:=ages 0 by 5\" --role \"G=age 7\" \
        --label \"Hane=male\" --where \"Kind=Estimate\" --sum \"Race\" --accept";
    assert_eq!(reading::as_typed(&parse_typed(typed).unwrap()), typed);
}
