//! A [`Scenario`] to TOML text. Only what changed is rewritten, so comments, key order and the
//! spelling of untouched values all survive.

use toml_edit::{Array, ArrayOfTables, DocumentMut, InlineTable, Item, TableLike};

use super::age_table::End;
use super::slot::same_key;
use super::{AgeTable, FORMAT, Key, List, Quantity, Record, Scenario, Section, Value};
use crate::base::{Error, Result};
use crate::engine::TimePath;

/// `source`, which reads as `before`, edited to read as `after`.
pub fn write(source: &str, before: &Scenario, after: &Scenario) -> Result<String> {
    let mut document: DocumentMut =
        source.parse().map_err(|error: toml_edit::TomlError| Error::new(error.message()))?;
    if document.is_empty() {
        // Comments in a file with no keys would otherwise sink below the new ones.
        let heading = document.trailing().as_str().unwrap_or_default().to_owned();
        document.set_trailing("");
        document.decor_mut().set_prefix(heading);
        document.insert("format", toml_edit::value(FORMAT));
    }
    let top = document.as_table_mut();
    let mut comments = update(top, &before.record(Section::Top), &after.record(Section::Top));
    for section in Section::SINGLE {
        let (old, new) = (before.record(section), after.record(section));
        if old != new {
            let name = spelling(top, section.name());
            if let Some(table) = top.entry(&name).or_insert(toml_edit::table()).as_table_like_mut() {
                comments += &update(table, &old, &new);
            }
        }
    }
    for list in List::ALL {
        if before.list(list) != after.list(list) {
            comments += &update_list(top, list, before.list(list), after.list(list));
        }
    }
    Ok(document.to_string() + &comments)
}

/// The key as this file spells it.
fn spelling(table: &dyn TableLike, name: &str) -> String {
    table.iter().map(|(key, _)| key).find(|key| same_key(key, name)).unwrap_or(name).to_owned()
}

/// Returns the comments that stood above removed keys and found no key below to stand above.
fn update(table: &mut dyn TableLike, old: &Record, new: &Record) -> String {
    for (key, value) in new.iter().filter(|(key, value)| old.get(key) != Some(value)) {
        let (name, mut fresh) = (spelling(table, key.name()), to_toml(*key, value));
        match table.get_mut(&name) {
            Some(Item::Value(existing)) => {
                *fresh.decor_mut() = existing.decor().clone();
                *existing = fresh;
            }
            _ => {
                table.remove(&name);
                table.insert(&name, Item::Value(fresh));
            }
        }
    }
    let mut orphans = String::new();
    let above = |key: &toml_edit::Key| {
        key.leaf_decor().prefix().and_then(|prefix| prefix.as_str()).unwrap_or_default().to_owned()
    };
    for key in old.keys().filter(|key| !new.contains_key(key)) {
        let name = spelling(table, key.name());
        let comment = table.key(&name).map(above).filter(|above| above.contains('#')).unwrap_or_default();
        let mut below = table.iter().skip_while(|(key, _)| *key != name).skip(1);
        let next = below.find(|(_, item)| item.is_value()).map(|(key, _)| key.to_owned());
        drop(below);
        match next.and_then(|next| table.key_mut(&next)) {
            Some(mut next) => {
                let own = next.leaf_decor().prefix().and_then(|prefix| prefix.as_str()).unwrap_or_default();
                let both = comment + own;
                next.leaf_decor_mut().set_prefix(both);
            }
            None => orphans += &comment,
        }
        table.remove(&name);
    }
    orphans
}

fn update_list(top: &mut toml_edit::Table, list: List, old: &[Record], new: &[Record]) -> String {
    let name = spelling(top, list.name());
    let existing = top.remove(&name).and_then(|item| item.into_array_of_tables().ok()).unwrap_or_default();
    let mut unused: Vec<(&Record, toml_edit::Table)> = old.iter().zip(existing).collect();
    let (mut tables, mut comments) = (ArrayOfTables::new(), String::new());
    for (index, record) in new.iter().enumerate() {
        // Each item takes over the text of the likest old one that no later item matches exactly.
        let likeness = |old: &Record| record.iter().filter(|(key, value)| old.get(key) == Some(value)).count();
        let free = |old: &Record| old == record || !new[index + 1..].contains(old);
        let candidates = unused.iter().enumerate().take_while(|(_, (old, _))| free(old));
        let likest = candidates.min_by_key(|(_, (old, _))| std::cmp::Reverse(likeness(old))).map(|(at, _)| at);
        let taken = likest.and_then(|at| unused.drain(..=at).next_back());
        let (was, mut table) = taken.map_or_else(Default::default, |(was, table)| (was.clone(), table));
        comments += &update(&mut table, &was, record);
        tables.push(table);
    }
    if !tables.is_empty() {
        top.insert(&name, Item::ArrayOfTables(tables));
    }
    comments
}

fn number(value: f64, grouped: bool) -> toml_edit::Value {
    if value.fract() != 0.0 || value.abs() > 9e15 {
        return value.into();
    }
    let digits = crate::base::format::whole(value).replace(',', "_");
    digits.parse().ok().filter(|_| grouped && value.abs() >= 1e4).unwrap_or_else(|| (value as i64).into())
}

fn to_toml(key: Key, value: &Value) -> toml_edit::Value {
    let grouped = key.numeric().is_some_and(|numeric| numeric.quantity != Quantity::Year);
    match value {
        Value::Text(text) => text.into(),
        Value::Flag(on) => (*on).into(),
        Value::Number(TimePath::Constant(value)) => number(*value, grouped),
        Value::Number(path) => path
            .points()
            .iter()
            .map(|(year, value)| (year.to_string(), number(*value, grouped)))
            .collect::<InlineTable>()
            .into(),
        Value::AgeTable(table) => table.file.as_ref().map_or_else(|| inline(table).into(), Into::into),
    }
}

fn inline(table: &AgeTable) -> Array {
    let mut rows = Array::new();
    for group in &table.groups {
        let mut row = InlineTable::new();
        row.extend(group.year.map(|year| ("year", i64::from(year))));
        row.insert(
            "age",
            if group.span.end == End::Unstated { (group.span.first as i64).into() } else { label(group.span).into() },
        );
        row.extend(
            table
                .kind
                .columns(table.by_sex)
                .iter()
                .zip(group.values)
                .map(|(column, value)| (*column, number(value, true))),
        );
        rows.push_formatted(toml_edit::Value::from(row).decorated("\n  ", ""));
    }
    rows.set_trailing_comma(true);
    rows.set_trailing("\n");
    rows
}

/// A single age keeps both of its ends, so that it reads back as the same span.
fn label(span: super::age_table::Span) -> String {
    if span.end == End::At(span.first) { format!("{0}-{0}", span.first) } else { span.to_string() }
}
