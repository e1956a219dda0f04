mod files;

mod typing;

use std::path::Path;

use super::*;
use crate::analysis::Forecast;

pub const RIVERSIDE: &str = "name = \"Riverside\"
start_year = 2025
years = 30
population = 50_000
birth_rate = 12.5
death_rate = 8.0
net_migration = 250
";

pub fn read(text: &str) -> Result<Scenario> {
    crate::store::from_text(text, "test", Path::new("")).map(|document| document.scenario)
}

pub fn forecast(text: &str) -> Forecast {
    Forecast::new(read(text).unwrap()).unwrap()
}

/// Checks that a page of the manual holds `generated` between its markers. With UPDATE=1 it is
/// written there.
pub fn assert_documented(page: &str, generated: &str) {
    const MARKERS: [&str; 2] = ["<!-- generated -->\n", "<!-- end of generated -->"];
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("docs")
        .join(page);
    let text = std::fs::read_to_string(&path)
        .unwrap()
        .replace("\r\n", "\n");
    let (before, rest) = text.split_once(MARKERS[0]).unwrap();
    let (documented, after) = rest.split_once(MARKERS[1]).unwrap();
    if std::env::var_os("UPDATE").is_some() {
        std::fs::write(
            path,
            [before, MARKERS[0], generated, MARKERS[1], after].concat(),
        )
        .unwrap();
    } else {
        assert_eq!(
            documented, generated,
            "docs/{page} is stale: run UPDATE=1 cargo test"
        );
    }
}

#[test]
fn the_manual_lists_every_field() {
    let mut table = "| key | range | default | meaning |\n|---|---|---|---|\n".to_owned();
    let lists = List::ALL.map(|list| Section::Item(list, 0));
    for section in [Section::Top, Section::Spread, Section::Uncertainty]
        .into_iter()
        .chain(lists)
    {
        for key in section.keys() {
            let name = format!("{}.{}", section.name(), key.name());
            let default = match key.field().kind {
                Kind::Number(numeric) => numeric.default.map(|value| value.to_string()),
                Kind::Flag(on) => Some(on.to_string()),
                _ => None,
            };
            let path = if key.numeric().is_some_and(|numeric| numeric.path) {
                ", or a path"
            } else {
                ""
            };
            let range = if key.range().is_empty() {
                String::new()
            } else {
                key.with_unit(&key.range()) + path
            };
            table += &format!(
                "| `{}` | {range} | {} | {} |\n",
                name.trim_start_matches('.'),
                default.unwrap_or_default(),
                key.field().help
            );
        }
    }
    assert_documented("scenario-files.md", &table);
}
