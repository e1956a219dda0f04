//! Infers the country whose rates an area should borrow, where its file makes that plain.

use super::layout::{Area, Dataset};
use crate::base::text::fold;
use crate::places::{self, Place};

/// The country of a state, province or region in config/regions.tsv.
fn country_of_region(name: &str) -> Option<&'static Place> {
    let name = fold(name);
    let mut rows = include_str!("../../config/regions.tsv")
        .lines()
        .filter_map(|row| row.split_once('\t'));
    rows.find(|(_, regions)| regions.split('|').any(|region| fold(region) == name))
        .and_then(|(code, _)| places::find(code))
}

pub fn infer(dataset: &Dataset, area: &Area) -> Option<(&'static Place, &'static str)> {
    let by_name = |name: &str| places::find(name).filter(|_| name.len() > 3);
    let largest = |area: &Area| area.names.last().cloned().unwrap_or_default();
    let sample: Vec<&Area> = dataset
        .areas
        .iter()
        .step_by(dataset.areas.len().div_ceil(20))
        .collect();

    // `Georgia` among states is not the country, and `Victoria` alone could be anywhere.
    let regions: Vec<_> = sample
        .iter()
        .filter_map(|area| country_of_region(&largest(area)))
        .collect();
    let region = regions.first().filter(|first| {
        let agreeing = regions
            .iter()
            .filter(|other| other.iso3 == first.iso3)
            .count();
        2 * agreeing > sample.len() && (agreeing > 1 || area.names.len() > 1)
    });
    let titled = || {
        dataset.titles().take(20).find_map(|title| {
            title
                .split([',', ':', ';'])
                .find_map(|part| by_name(part.trim()))
        })
    };
    let in_name = || by_name(dataset.stem.trim_matches(|c: char| !c.is_alphabetic()));
    // Likewise `DE` among states' codes.
    let among_countries = 2 * sample
        .iter()
        .filter(|area| area.country().is_some())
        .count()
        > sample.len();
    let own = || {
        area.country()
            .filter(|_| among_countries || !crate::import::labels::is_code(&area.name))
    };
    (region.map(|place| (*place, "its regions")))
        .or_else(|| {
            own()
                .or_else(|| by_name(&largest(area)))
                .map(|place| (place, "the area's name"))
        })
        .or_else(|| titled().map(|place| (place, "its title")))
        .or_else(|| in_name().map(|place| (place, "its name")))
}
