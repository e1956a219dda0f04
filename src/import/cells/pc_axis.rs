//! PC-Axis files: `KEYWORD("subject")="value","value";` statements, and then the figures.

use encoding_rs::Encoding;

use super::Sheet;
use super::cube::{Axis, Cube, exact};
use crate::base::{Error, Result};

pub(super) fn is_one(text: &str) -> bool {
    let mut lines = text.lines().take(20_000).map(str::trim_start);
    let starts = lines
        .clone()
        .find(|line| !line.is_empty())
        .is_some_and(|line| {
            let keyword = line.split_once('=').map_or("", |(keyword, _)| keyword);
            !keyword.is_empty() && keyword.starts_with(|c: char| c.is_ascii_uppercase())
        });
    starts && lines.any(|line| line.starts_with("VALUES("))
}

/// Many files say `iso-8859-1` and are UTF-8, so the statement counts only for those that are not.
pub(super) fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(2000)]);
    let (_, rest) = head.split_once("CODEPAGE=\"")?;
    let declared = Encoding::for_label(rest.split('"').next()?.as_bytes())?;
    let is_code_page = declared.output_encoding() == declared && declared != encoding_rs::UTF_8;
    (is_code_page && std::str::from_utf8(bytes).is_err()).then_some(declared)
}

/// The text up to the first `mark` outside quotes, and the text after it.
fn split_outside_quotes(text: &str, mark: char) -> Option<(&str, &str)> {
    let mut is_quoted = false;
    let at = text.find(|c: char| {
        is_quoted ^= c == '"';
        c == mark && !is_quoted
    })?;
    Some((&text[..at], &text[at + 1..]))
}

/// The items of a list. Quoted pieces with no comma between them are one item on several lines.
fn items(mut list: &str) -> Vec<String> {
    let unquoted = |item: &str| match item.contains('"') {
        true => item
            .split('"')
            .skip(1)
            .step_by(2)
            .collect::<String>()
            .trim()
            .to_owned(),
        false => item.trim().to_owned(),
    };
    let mut items = Vec::new();
    while let Some((item, rest)) = split_outside_quotes(list, ',') {
        items.push(unquoted(item));
        list = rest;
    }
    items.push(unquoted(list));
    items
}

/// Keywords with their subjects, each with its value. Those of other languages match no look-up.
struct Statements<'a>(Vec<(String, &'a str)>);

impl<'a> Statements<'a> {
    /// With the text that follows `DATA=`.
    fn parse(mut text: &'a str) -> Result<(Self, &'a str)> {
        let mut statements = Vec::new();
        while let Some((keyword, rest)) = split_outside_quotes(text, '=') {
            if keyword.trim() == "DATA" {
                return Ok((Self(statements), rest));
            }
            let (value, rest) = split_outside_quotes(rest, ';').unwrap_or_default();
            let keyword: String = keyword.split('"').map(str::trim).collect();
            statements.push((keyword, value));
            text = rest;
        }
        Err(Error::new("this PC-Axis file has no `DATA=`")
            .help("the file may be cut short: download it again"))
    }

    fn get(&self, keyword: &str) -> Vec<String> {
        let found = self.0.iter().find(|(own, _)| own == keyword);
        found.map(|(_, value)| items(value)).unwrap_or_default()
    }

    fn axis(&self, name: String) -> Result<Axis> {
        let labels = self.get(&format!("VALUES({name})"));
        if labels.is_empty() {
            let error = Error::new(format!("this PC-Axis file lists no values for `{name}`"));
            return Err(error.help("download it again, or save it as CSV"));
        }
        Ok(Axis {
            codes: self.get(&format!("CODES({name})")),
            labels,
            name,
        })
    }
}

pub(super) fn read(text: &str) -> Result<Sheet> {
    let (statements, data) = Statements::parse(text)?;
    if statements
        .0
        .iter()
        .any(|(keyword, _)| keyword.starts_with("KEYS("))
    {
        return Err(
            Error::new("this PC-Axis file is in the sparse form, with `KEYS`")
                .help("download it as CSV or JSON-stat instead"),
        );
    }
    let names = ["STUB", "HEADING"]
        .into_iter()
        .flat_map(|side| statements.get(side));
    let axes = names
        .map(|name| statements.axis(name))
        .collect::<Result<_>>()?;
    let titles = [
        ("", "TITLE"),
        ("", "CONTENTS"),
        ("Unit: ", "UNITS"),
        ("Period: ", "REFPERIOD"),
        ("Source: ", "SOURCE"),
    ];
    let titles = titles.iter().flat_map(|(label, keyword)| {
        let values = statements.get(keyword).into_iter();
        values.map(move |value| format!("{label}{value}"))
    });
    let cube = Cube {
        titles: titles.collect(),
        axes,
    };
    let figures = data.split(|c: char| c.is_whitespace() || c == ';' || c == ',');
    let figures = figures.filter(|figure| !figure.is_empty());
    cube.check_size(figures.clone().count())?;
    // A quoted dash is nobody; quoted dots are a missing figure.
    let figures = figures.map(|figure| {
        if figure == "\"-\"" {
            "0"
        } else {
            figure.trim_matches('"')
        }
    });
    cube.into_sheet(figures.map(exact).enumerate())
}
