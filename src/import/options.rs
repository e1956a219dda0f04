//! The flags that settle what a file leaves ambiguous, and the questions that ask for them.

use encoding_rs::Encoding;

use crate::base::{Error, Result, text};
use crate::places::{self, Place};

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub area: Option<String>,
    pub place: Option<&'static Place>,
    /// The last year to use; or the year of a file that names none.
    pub year: Option<i32>,
    /// People for each unit in the file, as a power of ten.
    pub scale: Option<i32>,
    pub decimal: Option<char>,
    pub encoding: Option<&'static Encoding>,
    /// The heading of the population column.
    pub column: Option<String>,
    pub sheet: Option<String>,
    /// Only rows whose column has the value are read.
    pub filters: Vec<(String, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Setting {
    Area,
    Place,
    Scale,
    Decimal,
    Encoding,
    Column,
    Sheet,
    Where,
}

impl Setting {
    fn flag(self) -> &'static str {
        match self {
            Self::Area => "--area",
            Self::Place => "--place",
            Self::Scale => "--scale",
            Self::Decimal => "--decimal",
            Self::Encoding => "--encoding",
            Self::Column => "--column",
            Self::Sheet => "--sheet",
            Self::Where => "--where",
        }
    }
}

impl Options {
    pub fn set(&mut self, setting: Setting, value: &str) -> Result<()> {
        let refuse = |help: &str| {
            Error::new(format!(
                "`{}` is not a value for {}",
                text::excerpt(value),
                setting.flag()
            ))
            .help(help)
        };
        match (setting, value.to_lowercase().as_str()) {
            (Setting::Area, _) => self.area = Some(value.to_owned()),
            (Setting::Column, _) => self.column = Some(value.to_owned()),
            (Setting::Sheet, _) => self.sheet = Some(value.to_owned()),
            (Setting::Place, _) => self.place = Some(places::lookup(value)?),
            (Setting::Scale, "1") => self.scale = Some(0),
            (Setting::Scale, "1000" | "1k" | "thousands") => self.scale = Some(3),
            (Setting::Scale, "1000000" | "1m" | "millions") => self.scale = Some(6),
            (Setting::Scale, _) => return Err(refuse("use 1, 1000 or 1000000")),
            (Setting::Decimal, "point" | ".") => self.decimal = Some('.'),
            (Setting::Decimal, "comma" | ",") => self.decimal = Some(','),
            (Setting::Decimal, _) => return Err(refuse("use point or comma")),
            (Setting::Encoding, _) => {
                self.encoding = Some(Encoding::for_label(value.as_bytes()).ok_or_else(|| {
                    refuse("use a name such as utf-8, windows-1250 or shift_jis")
                })?);
            }
            (Setting::Where, _) => {
                let (column, wanted) = value
                    .split_once('=')
                    .ok_or_else(|| refuse("write it as COLUMN=VALUE"))?;
                self.filters.push((column.to_owned(), wanted.to_owned()));
            }
        }
        Ok(())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Choice {
    /// What to give the flag.
    pub value: String,
    pub note: String,
}

impl Choice {
    pub(super) fn new(value: impl Into<String>, note: impl Into<String>) -> Self {
        Self {
            value: value.into(),
            note: note.into(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Question {
    pub file: String,
    pub text: String,
    pub setting: Setting,
    pub choices: Vec<Choice>,
}

/// Why an import did not finish.
#[derive(Clone, Debug)]
pub enum Stop {
    Ask(Question),
    Fail(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Fail(error)
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Fail(error) => error,
            Stop::Ask(Question {
                file,
                text,
                setting,
                choices,
            }) => {
                let flag = setting.flag();
                let lines = choices.iter().map(|Choice { value, note }| {
                    let note = if note.is_empty() {
                        String::new()
                    } else {
                        format!("  ({note})")
                    };
                    format!("{flag} \"{value}\"{note}")
                });
                Self::new(text)
                    .in_file(&file)
                    .help(format!("settle it with {flag}"))
                    .choices(lines)
            }
        }
    }
}
