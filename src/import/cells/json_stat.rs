//! JSON-stat: a dataset of version 2, a collection of them, or a bundle of version 1.

use serde_json::Value;

use super::Sheet;
use super::cube::{Axis, Cube, exact};
use crate::base::{Error, Result};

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

fn axis(id: &str, dimension: &Value) -> Result<Axis> {
    let category = &dimension["category"];
    let ids = category_ids(category);
    if ids.is_empty() {
        return Err(malformed(&format!("`{id}` has no categories")));
    }
    let label = |id: &&str| {
        let label = category["label"][id].as_str().unwrap_or(id);
        let multiplier = category["unit"][id]["multiplier"].as_u64();
        match multiplier {
            Some(3) => format!("{label} (thousands)"),
            Some(6) => format!("{label} (millions)"),
            _ => label.to_owned(),
        }
    };
    Ok(Axis {
        name: dimension["label"]
            .as_str()
            .filter(|name| !name.is_empty())
            .unwrap_or(id)
            .to_owned(),
        labels: ids.iter().map(label).collect(),
        codes: ids.into_iter().map(str::to_owned).collect(),
    })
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
    let axes = ids
        .map(|id| axis(id, &dimensions[id]))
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
    let cube = Cube { titles, axes };
    match &dataset["value"] {
        Value::Array(values) => {
            cube.check_size(values.len())?;
            cube.into_sheet(values.iter().map(figure).enumerate())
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
            cube.into_sheet(figures.into_iter())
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
