//! `popcast list`

use super::{Outcome, console};
use crate::base::format;
use crate::places;
use crate::scenario::presets::PRESETS;

pub fn run() -> Outcome {
    let mut text = "Presets\n".to_owned();
    text.extend(
        PRESETS
            .iter()
            .map(|preset| format!("  {:<18}{}\n", preset.name, preset.summary)),
    );
    text += &format!(
        "\nCountries, with their population in {}\n",
        places::BASE_YEAR
    );
    text.extend(places::all().iter().map(|place| {
        format!(
            "  {}  {:<34}{:>13}\n",
            place.iso3,
            place.name,
            format::whole(place.population)
        )
    }));
    text += &format!(
        "\n{}\n",
        crate::base::text::wrap(places::CREDIT, 80).join("\n")
    );
    console::print(text.as_bytes())
}
