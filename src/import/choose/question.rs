//! Why an import has stopped, and the ways on. Every choice on offer has been tried.

use crate::base::{Error, format};
use crate::import::extract::Extract;
use crate::import::reading::{Flag, as_typed};

/// What a reading comes to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Headline {
    pub population: f64,
    pub year: Option<i32>,
}

impl Headline {
    pub fn of(extract: &Extract) -> Self {
        Self {
            population: extract.figures.population,
            year: extract.figures.year,
        }
    }
}

impl std::fmt::Display for Headline {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&format::significant(self.population, 3))?;
        self.year.map_or(Ok(()), |year| write!(f, " in {year}"))
    }
}

/// A way to settle a doubt, which has yet to be tried.
#[derive(Clone, Debug)]
pub struct Answer {
    pub flags: Vec<Flag>,
    /// In words that name no flag.
    pub label: String,
}

impl Answer {
    pub fn new(flags: impl Into<Vec<Flag>>, label: impl Into<String>) -> Self {
        Self {
            flags: flags.into(),
            label: label.into(),
        }
    }
}

/// Why one attempt gave nothing that can be taken.
#[derive(Clone, Debug)]
pub enum Trouble {
    Fault(Error),
    Doubt {
        text: String,
        answers: Vec<Answer>,
        /// What came out, where that is what is in doubt.
        provisional: Option<Box<Extract>>,
    },
    /// With the areas that could be meant.
    WhichArea {
        text: String,
        areas: Vec<usize>,
    },
}

impl Trouble {
    pub fn doubt(text: String, answers: Vec<Answer>) -> Self {
        Self::Doubt {
            text,
            answers,
            provisional: None,
        }
    }

    pub fn provisional(&self) -> Option<&Extract> {
        if let Self::Doubt { provisional, .. } = self {
            provisional.as_deref()
        } else {
            None
        }
    }

    /// Without any advice on flags.
    pub fn cause(&self) -> String {
        if let Self::Fault(error) = self {
            error.cause().to_owned()
        } else {
            self.text()
        }
    }

    pub fn text(&self) -> String {
        match self {
            Self::Fault(error) => error.line(),
            Self::Doubt { text, .. } | Self::WhichArea { text, .. } => text.clone(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Choice {
    pub answer: Answer,
    pub outcome: Headline,
}

#[derive(Clone, Debug)]
pub struct Question {
    pub text: String,
    pub choices: Vec<Choice>,
    /// How many more there may be, which have not been tried.
    pub untried: usize,
}

impl Question {
    pub fn shortened(mut self, most: usize) -> Self {
        self.untried += self.choices.drain(most.min(self.choices.len())..).count();
        self
    }
    /// As the command line puts it.
    pub fn into_error(self) -> Error {
        let line =
            |choice: &Choice| format!("{}  ({})", as_typed(&choice.answer.flags), choice.outcome);
        let more =
            (self.untried > 0).then(|| format!("and {} more", format::whole(self.untried as f64)));
        let help = if self.choices.is_empty() {
            "correct the file"
        } else {
            "settle it with one of these"
        };
        Error::new(self.text)
            .help(help)
            .all_choices(self.choices.iter().map(line).chain(more))
    }
}
