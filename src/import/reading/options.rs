//! What a user has settled about a file. A flag, a key in the preview and a scenario's record of
//! its source all come down to the same settings.

use std::ops::Range;

use encoding_rs::Encoding;

use super::{RoleChange, positions};
use crate::base::{Error, Result, text};
use crate::places::{self, Place};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Setting {
    Area,
    Place,
    Year,
    Scale,
    Decimal,
    AgeStep,
    Encoding,
    Column,
    Sheet,
    HeadingRows,
    DataRows,
    Role,
    Label,
    Where,
    Sum,
    Accept,
}

impl Setting {
    pub const ALL: [Self; 16] = [
        Self::AgeStep,
        Self::Area,
        Self::Place,
        Self::Year,
        Self::Scale,
        Self::Decimal,
        Self::Encoding,
        Self::Column,
        Self::Sheet,
        Self::HeadingRows,
        Self::DataRows,
        Self::Role,
        Self::Label,
        Self::Where,
        Self::Sum,
        Self::Accept,
    ];

    pub fn flag(self) -> &'static str {
        match self {
            Self::Area => "--area",
            Self::Place => "--place",
            Self::Year => "--year",
            Self::Scale => "--scale",
            Self::Decimal => "--decimal",
            Self::AgeStep => "--age-step",
            Self::Encoding => "--encoding",
            Self::Column => "--column",
            Self::Sheet => "--sheet",
            Self::HeadingRows => "--heading-rows",
            Self::DataRows => "--data-rows",
            Self::Role => "--role",
            Self::Label => "--label",
            Self::Where => "--where",
            Self::Sum => "--sum",
            Self::Accept => "--accept",
        }
    }

    fn may_repeat(self) -> bool {
        matches!(self, Self::Role | Self::Label | Self::Where | Self::Sum)
    }

    /// Whether it goes by the rows and columns of one table, and means nothing in another.
    pub fn is_positional(self) -> bool {
        matches!(
            self,
            Self::HeadingRows | Self::DataRows | Self::Role | Self::Label
        )
    }
}

/// Where a name comes from, which decides how nearly it must fit.
#[derive(Clone, Debug, Default)]
pub enum Naming {
    /// A person has typed it.
    #[default]
    Typed,
    /// It is a scenario's identity, with any code that that has.
    Recorded(Option<String>),
    /// A scenario names it for its file of ages. Such files have been saved with any of its words.
    OfAges,
}

/// A setting and its value as it would be typed.
pub type Flag = (Setting, String);

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub area: Option<String>,
    pub naming: Naming,
    pub place: Option<&'static Place>,
    /// The last year to use; or the year of a file that names none.
    pub year: Option<i32>,
    /// Individuals for each unit in the file, as a power of ten.
    pub scale: Option<i32>,
    pub decimal: Option<char>,
    pub age_step: Option<usize>,
    pub encoding: Option<&'static Encoding>,
    /// The heading of the population column.
    pub column: Option<String>,
    pub sheet: Option<String>,
    pub heading_rows: Option<Vec<usize>>,
    pub data_rows: Option<Range<usize>>,
    /// By heading or position. A later one overrules an earlier.
    pub roles: Vec<(String, RoleChange)>,
    /// Labels, and what each is to be read as.
    pub labels: Vec<(String, String)>,
    /// Only rows whose column has the value are read.
    pub filters: Vec<(String, String)>,
    pub sums: Vec<String>,
    /// Whether to take a reading that fails its checks.
    pub accept: bool,
    /// Whether a heading or a sheet that the file lacks is passed over, as meant for another file.
    pub is_shared: bool,
    pub(in crate::import) flags: Vec<Flag>,
}

fn scale(value: &str) -> Option<i32> {
    match value {
        "1" => Some(0),
        "1000" | "1k" | "thousands" => Some(3),
        "10000" => Some(4),
        "1000000" | "1m" | "millions" => Some(6),
        _ => None,
    }
}

fn encoding(name: &str) -> Option<&'static Encoding> {
    Encoding::for_label(if name == "cp949" { "euc-kr" } else { name }.as_bytes())
}

fn decimal(value: &str) -> Option<char> {
    match value {
        "point" | "." => Some('.'),
        "comma" | "," => Some(','),
        _ => None,
    }
}

impl Options {
    pub fn of(flags: impl IntoIterator<Item = Flag>) -> Result<Self> {
        Self::default().with(&flags.into_iter().collect::<Vec<_>>())
    }

    pub fn with(&self, flags: &[Flag]) -> Result<Self> {
        let mut options = self.clone();
        flags
            .iter()
            .try_for_each(|(setting, value)| options.set(*setting, value))?;
        Ok(options)
    }

    /// Only the settings that pass the test.
    pub fn keeping(&self, is_kept: impl Fn(Setting) -> bool) -> Self {
        let kept = self
            .flags
            .iter()
            .filter(|(setting, _)| is_kept(*setting))
            .cloned();
        // Each was accepted once already.
        Self {
            is_shared: self.is_shared,
            ..Self::of(kept).unwrap_or_default()
        }
    }

    /// Everything that has been set, in order.
    pub fn flags(&self) -> &[Flag] {
        &self.flags
    }

    pub fn set(&mut self, setting: Setting, value: &str) -> Result<()> {
        self.parse(setting, value)?;
        self.flags
            .retain(|(own, _)| *own != setting || setting.may_repeat());
        self.flags.push((setting, value.to_owned()));
        Ok(())
    }

    fn parse(&mut self, setting: Setting, value: &str) -> Result<()> {
        let refusal = |help: &str| {
            let (value, flag) = (text::excerpt(value), setting.flag());
            Error::new(format!("`{value}` is not a value for {flag}")).help(help)
        };
        let pair = |form: &str| {
            let (name, rest) = value
                .split_once('=')
                .ok_or_else(|| refusal(&format!("write it as {form}")))?;
            Ok((name.trim().to_owned(), rest.trim().to_owned()))
        };
        let lower = value.trim().to_lowercase();
        match setting {
            Setting::Area => (self.area, self.naming) = (Some(value.to_owned()), Naming::Typed),
            Setting::Column => self.column = Some(value.to_owned()),
            Setting::Sheet => self.sheet = Some(value.to_owned()),
            Setting::Place => self.place = Some(places::lookup(value)?),
            Setting::Year => {
                let year = lower
                    .parse()
                    .ok()
                    .filter(|year| (1700..=2200).contains(year));
                self.year = Some(year.ok_or_else(|| refusal("use a year from 1700 to 2200"))?);
            }
            Setting::Scale => {
                self.scale =
                    Some(scale(&lower).ok_or_else(|| refusal("use 1, 1000, 10000 or 1000000"))?)
            }
            Setting::Decimal => {
                self.decimal = Some(decimal(&lower).ok_or_else(|| refusal("use point or comma"))?)
            }
            Setting::AgeStep => {
                let step = lower.parse().ok().filter(|step| (1..=10).contains(step));
                self.age_step = Some(step.ok_or_else(|| refusal("use 1, 5 or 10"))?);
            }
            Setting::Encoding => {
                let help = "use a name such as utf-8, windows-1250 or shift_jis";
                self.encoding = Some(encoding(&lower).ok_or_else(|| refusal(help))?);
            }
            Setting::HeadingRows => self.heading_rows = Some(positions::heading_rows(&lower)?),
            Setting::DataRows => {
                let rows = positions::row_range(&lower);
                self.data_rows = Some(rows.ok_or_else(|| refusal("write them like 5-120, or 5-"))?);
            }
            Setting::Role => {
                let (columns, role) = pair("COLUMN=ROLE, such as C=population")?;
                self.roles.push((columns, RoleChange::parse(&role)?));
            }
            Setting::Label => self.labels.push(pair("LABEL=MEANING, such as Hane=male")?),
            Setting::Where => self.filters.push(pair("COLUMN=VALUE")?),
            Setting::Sum => self.sums.push(value.to_owned()),
            Setting::Accept => self.accept = true,
        }
        Ok(())
    }
}

/// The flags as they would be typed: `--area "Ash" --accept`.
pub fn as_typed(flags: &[Flag]) -> String {
    let quoted = |value: &str| {
        let escaped = value
            .chars()
            .flat_map(|c| "\"\\$`".contains(c).then_some('\\').into_iter().chain([c]));
        format!("\"{}\"", escaped.collect::<String>())
    };
    let typed = flags.iter().map(|(setting, value)| match setting {
        Setting::Accept => setting.flag().to_owned(),
        _ => format!("{} {}", setting.flag(), quoted(value)),
    });
    typed.collect::<Vec<_>>().join(" ")
}

/// Reads what [`as_typed`] wrote.
pub fn parse_typed(typed: &str) -> Result<Vec<Flag>> {
    let (mut words, mut word, mut is_quoted) = (Vec::new(), None::<String>, false);
    let mut chars = typed.chars();
    while let Some(c) = chars.next() {
        match c {
            ' ' if !is_quoted => words.extend(word.take()),
            '"' => (is_quoted, word) = (!is_quoted, Some(word.unwrap_or_default())),
            '\\' => word.get_or_insert_default().extend(chars.next()),
            _ => word.get_or_insert_default().push(c),
        }
    }
    let mut words = words.into_iter().chain(word);
    let mut flags = Vec::new();
    while let Some(name) = words.next() {
        let unknown = || {
            let help = "`popcast import --help` lists the flags";
            Error::new(format!(
                "`{}` is not a flag with its value",
                text::excerpt(&name)
            ))
            .help(help)
        };
        let setting = Setting::ALL
            .into_iter()
            .find(|setting| setting.flag() == name)
            .ok_or_else(unknown)?;
        let value = if setting == Setting::Accept {
            Some(String::new())
        } else {
            words.next()
        };
        flags.push((setting, value.ok_or_else(unknown)?));
    }
    Ok(flags)
}
