//! JSON-stat: a dataset of version 2, a collection of them, or a bundle of version 1.

use serde_json::Value;

use super::Sheet;
use super::cube::{Axis, Cube, Observation, exact};
use crate::base::{Error, Result};
use crate::import::labels;

pub(super) fn is_one(text: &str) -> bool {
    text.trim_start().starts_with('{')
}

fn malformed(what: &str) -> Error {
    Error::new(format!("this is JSON, but not JSON-stat: {what}"))
        .help("download the table as JSON-stat or CSV")
}

/// The ids of a dimension's categories, in their order.
fn category_ids(category: &Value) -> Vec<&str> {
    match (&category["index"], &category["label"]) {
        (Value::Array(ids), _) => ids.iter().filter_map(Value::as_str).collect(),
        (Value::Object(places), _) => {
            let mut ids: Vec<_> = places.iter().collect();
            ids.sort_by_key(|(_, place)| place.as_u64());
            ids.into_iter().map(|(id, _)| id.as_str()).collect()
        }
        (_, Value::Object(labels)) => labels.keys().map(String::as_str).collect(),
        _ => Vec::new(),
    }
}

/// The power of ten of a category's unit: its multiplier, or what its words say.
fn scale(unit: &Value) -> Option<i32> {
    let multiplier = unit["multiplier"]
        .as_i64()
        .and_then(|power| i32::try_from(power).ok());
    let mut words = ["base", "label", "symbol"]
        .into_iter()
        .filter_map(|key| unit[key].as_str());
    multiplier
        .filter(|power| *power != 0)
        .or_else(|| words.find_map(labels::scale))
}

fn parents(category: &Value) -> Vec<(String, String)> {
    let mut parents = Vec::new();
    for (whole, parts) in category["child"].as_object().into_iter().flatten() {
        let parts = parts
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(Value::as_str);
        parents.extend(parts.map(|part| (part.to_owned(), whole.clone())));
    }
    parents
}

/// Its label, and what its role says that it is where the label does not.
fn axis_name(id: &str, dimension: &Value, roles: &Value) -> String {
    let name = dimension["label"]
        .as_str()
        .filter(|name| !name.is_empty())
        .unwrap_or(id);
    let has = |role: &str| {
        roles[role]
            .as_array()
            .is_some_and(|ids| ids.iter().any(|own| own == id))
    };
    match labels::dimension(name) {
        None if has("geo") => format!("{name} (area)"),
        None if has("time") => format!("{name} (time)"),
        _ => name.to_owned(),
    }
}

fn axis(id: &str, dimension: &Value, roles: &Value) -> Result<Axis> {
    let category = &dimension["category"];
    let ids = category_ids(category);
    if ids.is_empty() {
        return Err(malformed(&format!("`{id}` has no categories")));
    }
    let label = |id: &&str| category["label"][id].as_str().unwrap_or(id).to_owned();
    Ok(Axis {
        name: axis_name(id, dimension, roles),
        labels: ids.iter().map(label).collect(),
        scales: ids.iter().map(|id| scale(&category["unit"][id])).collect(),
        parents: parents(category),
        codes: ids.into_iter().map(str::to_owned).collect(),
    })
}

/// A status is given for all values, for each, or for some by their places. Its label is the
/// better word for it, where the dataset has one.
fn status(dataset: &Value, place: usize) -> &str {
    let own = match &dataset["status"] {
        Value::Array(each) if each.len() == 1 => each.first(),
        Value::Array(each) => each.get(place),
        Value::Object(some) => some.get(&place.to_string()),
        all => Some(all),
    };
    let code = own.and_then(Value::as_str).unwrap_or_default();
    dataset["extension"]["status"]["label"][code]
        .as_str()
        .unwrap_or(code)
}

fn figure(value: &Value) -> String {
    match value {
        Value::Number(number) => exact(&number.to_string()),
        Value::String(text) => exact(text),
        _ => "..".to_owned(),
    }
}

fn sheet(dataset: &Value) -> Result<Sheet> {
    let dimensions = &dataset["dimension"];
    let ids = dataset["id"].as_array().or(dimensions["id"].as_array());
    let ids = ids
        .ok_or_else(|| malformed("it lists no dimensions"))?
        .iter()
        .filter_map(Value::as_str);
    let roles = dataset.get("role").unwrap_or(&dimensions["role"]);
    let axes = ids
        .map(|id| axis(id, &dimensions[id], roles))
        .collect::<Result<_>>()?;
    let source = dataset["source"]
        .as_str()
        .map(|source| format!("Source: {source}"));
    let titles = dataset["label"]
        .as_str()
        .map(str::to_owned)
        .into_iter()
        .chain(source)
        .collect();
    let cube = Cube {
        titles,
        axes,
        has_statuses: !dataset["status"].is_null(),
    };
    let observation = |(place, figure): (usize, String)| Observation {
        place,
        figure,
        status: status(dataset, place),
    };
    match &dataset["value"] {
        Value::Array(values) => {
            cube.check_size(values.len())?;
            cube.into_sheet(values.iter().map(figure).enumerate().map(observation))
        }
        Value::Object(sparse) => {
            let placed = |(place, value): (&String, &Value)| {
                let place = place
                    .parse()
                    .ok()
                    .filter(|place| cube.size().is_some_and(|size| *place < size));
                Ok((
                    place.ok_or_else(|| malformed("a value lies outside its dimensions"))?,
                    figure(value),
                ))
            };
            let mut figures = sparse.iter().map(placed).collect::<Result<Vec<_>>>()?;
            figures.sort_unstable();
            cube.into_sheet(figures.into_iter().map(observation))
        }
        _ => Err(malformed("it has no values")),
    }
}

pub(super) fn read(text: &str) -> Result<Vec<Sheet>> {
    let top: Value = serde_json::from_str(text).map_err(|error| {
        let help = "the file may be cut short: download it again";
        Error::new(format!("not valid JSON: {error}")).help(help)
    })?;
    let bundled = top
        .as_object()
        .into_iter()
        .flat_map(|bundle| bundle.values());
    let collected = top["link"]["item"].as_array().into_iter().flatten();
    let datasets = std::iter::once(&top).chain(bundled).chain(collected);
    let datasets = datasets.filter(|dataset| dataset["dimension"].is_object());
    let mut sheets = datasets.map(sheet).collect::<Result<Vec<_>>>()?;
    if sheets.is_empty() {
        return Err(malformed("it has no `dimension`"));
    } else if sheets.len() > 1 {
        for (number, sheet) in (1..).zip(&mut sheets) {
            sheet.name = format!("Dataset {number}");
        }
    }
    Ok(sheets)
}
