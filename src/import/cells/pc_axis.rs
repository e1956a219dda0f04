//! PC-Axis files: `KEYWORD("subject")="value","value";` statements, and then the figures.

use std::collections::HashMap;

use encoding_rs::Encoding;

use super::Sheet;
use super::cube::{Axis, Cube, Observation, exact};
use crate::base::{Error, Result, text};
use crate::import::labels;

/// A file's keywords start within this many bytes.
const HEAD_BYTES: usize = 1 << 16;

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

/// Bytes 0x80 to 0xFF in code page 850.
const DOS: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
    └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{AD}±‗¾¶§÷¸°¨·¹³²■\u{A0}";
/// DOS has its usual letters below this byte, and Windows from it on.
const FIRST_WINDOWS_LETTER: u8 = 0xC0;

/// A file that states no character set is DOS text, by the standard. Many that leave it out are
/// not, so its letters must agree. Gives any other bytes back as they are.
pub(super) fn without_dos_text(bytes: Vec<u8>) -> Vec<u8> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(HEAD_BYTES)]);
    let is_unstated =
        is_one(&head) && !head.contains("CHARSET=\"ANSI") && !head.contains("CODEPAGE=");
    if !is_unstated || std::str::from_utf8(&bytes).is_ok() {
        return bytes;
    }
    let letters = bytes.iter().filter(|byte| !byte.is_ascii());
    if 2 * letters
        .clone()
        .filter(|byte| **byte >= FIRST_WINDOWS_LETTER)
        .count()
        >= letters.count()
    {
        return bytes;
    }
    let table: Vec<char> = (0..128).map(char::from).chain(DOS.chars()).collect();
    let text: String = bytes.iter().map(|byte| table[usize::from(*byte)]).collect();
    text.into_bytes()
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

/// The pieces of a list, between the `mark`s that are outside quotes.
fn pieces(mut list: &str, mark: char) -> Vec<&str> {
    let mut pieces = Vec::new();
    while let Some((piece, rest)) = split_outside_quotes(list, mark) {
        pieces.push(piece);
        list = rest;
    }
    pieces.push(list);
    pieces
}

/// Quoted pieces with no comma between them are one item on several lines.
fn unquoted(item: &str) -> String {
    if !item.contains('"') {
        return item.trim().to_owned();
    }
    let within: String = item.split('"').skip(1).step_by(2).collect();
    within.trim().to_owned()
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

    fn pieces(&self, keyword: &str) -> Vec<&'a str> {
        let found = self.0.iter().find(|(own, _)| own == keyword);
        found
            .map(|(_, value)| pieces(value, ','))
            .unwrap_or_default()
    }

    fn get(&self, keyword: &str) -> Vec<String> {
        self.pieces(keyword).into_iter().map(unquoted).collect()
    }

    /// A content's own unit overrules the table's.
    fn scales(&self, axis: &str, labels: &[String]) -> Vec<Option<i32>> {
        if self.get("CONTVARIABLE") != [axis] {
            return Vec::new();
        }
        let of_table = self
            .get("UNITS")
            .first()
            .and_then(|unit| labels::scale(unit));
        let scale = |label: &String| {
            let own = self.get(&format!("UNITS({label})"));
            labels::scale(own.first()?).or(of_table.map(|_| 0))
        };
        labels.iter().map(scale).collect()
    }

    /// They are written `"whole":"part"`.
    fn parents(&self, axis: &str) -> Vec<(String, String)> {
        let pairs = self.pieces(&format!("HIERARCHIES({axis})")).into_iter();
        let pairs = pairs.filter_map(|pair| split_outside_quotes(pair, ':'));
        pairs
            .map(|(whole, part)| (unquoted(part), unquoted(whole)))
            .collect()
    }

    fn axis(&self, name: String) -> Result<Axis> {
        let labels = self.get(&format!("VALUES({name})"));
        if labels.is_empty() {
            let error = Error::new(format!("this PC-Axis file lists no values for `{name}`"));
            return Err(error.help("download it again, or save it as CSV"));
        }
        Ok(Axis {
            codes: self.get(&format!("CODES({name})")),
            scales: self.scales(&name, &labels),
            parents: self.parents(&name),
            labels,
            name,
        })
    }
}

fn figures(data: &str) -> impl Iterator<Item = &str> {
    let figures = data.split(|c: char| c.is_whitespace() || c == ';' || c == ',');
    figures.filter(|figure| !figure.is_empty())
}

/// A quoted dash is nobody; quoted dots are a missing figure.
fn observation((place, figure): (usize, &str)) -> Observation<'static> {
    let figure = if figure == "\"-\"" {
        "0"
    } else {
        figure.trim_matches('"')
    };
    Observation {
        place,
        figure: exact(figure),
        status: "",
    }
}

/// The sparse form: a line starts with a label or a code of each of the first `keyed` axes, and has
/// a figure for every combination of the rest.
fn by_keys(cube: &Cube, keyed: usize, data: &str) -> Result<Vec<Observation<'static>>> {
    let faulty = |cause: String| Error::new(cause).help("download it again, or save it as CSV");
    if keyed > cube.axes.len() || cube.size().is_none() {
        return Err(faulty(
            "this PC-Axis file's `KEYS` do not fit its variables".to_owned(),
        ));
    }
    let (down, across) = cube.axes.split_at(keyed);
    let width: usize = across.iter().map(|axis| axis.labels.len()).product();
    let places: Vec<HashMap<&String, usize>> = down
        .iter()
        .map(|axis| {
            axis.labels
                .iter()
                .zip(0..)
                .chain(axis.codes.iter().zip(0..axis.labels.len()))
                .collect()
        })
        .collect();
    let mut observations = Vec::new();
    for line in data.lines().filter(|line| figures(line).next().is_some()) {
        let (mut row, mut rest) = (0, line);
        let unfit = || {
            faulty(format!(
                "the line `{}` does not fit the file's `KEYS`",
                text::excerpt(line)
            ))
        };
        for (axis, places) in down.iter().zip(&places) {
            let key;
            (key, rest) = split_outside_quotes(rest, ',').ok_or_else(unfit)?;
            row = row * axis.labels.len() + places.get(&unquoted(key)).ok_or_else(unfit)?;
        }
        if figures(rest).count() != width {
            return Err(unfit());
        }
        observations.extend((row * width..).zip(figures(rest)).map(observation));
    }
    Ok(observations)
}

pub(super) fn read(text: &str) -> Result<Sheet> {
    let (statements, data) = Statements::parse(text)?;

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
        has_statuses: false,
    };
    let keyed = statements
        .0
        .iter()
        .filter(|(keyword, _)| keyword.starts_with("KEYS("))
        .count();
    if keyed > 0 {
        let observations = by_keys(&cube, keyed, data)?;
        return cube.into_sheet(observations.into_iter());
    }
    cube.check_size(figures(data).count())?;
    cube.into_sheet(figures(data).enumerate().map(observation))
}
