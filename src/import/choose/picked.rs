//! The area that a choice has come to, or why there is none.

use std::sync::Arc;

use super::question::{Question, Trouble};
use super::reader::{Found, Survey};
use super::{Examination, examine};
use crate::analysis::Log;
use crate::base::{Error, Result};
use crate::import::guess::Source;
use crate::import::reading::Options;

/// One area of one file, read and checked.
#[derive(Clone, Debug)]
pub struct Picked {
    pub survey: Arc<Survey>,
    pub area: usize,
    pub found: Found,
}

impl Picked {
    /// Of its table alone.
    pub fn examination(&self) -> Examination {
        Examination {
            tables: vec![self.survey.clone()],
            table: 0,
            area: Some(self.area),
            outcome: Ok(self.found.clone()),
        }
    }

    /// Whether no figures follow its data rows in the sheet.
    pub fn reaches_the_end(&self) -> bool {
        let blocks = &self.survey.source.blocks[self.found.reading.sheet];
        blocks
            .last()
            .is_none_or(|block| block.rows.end <= self.found.reading.data_rows.end)
    }

    pub fn of(survey: &Arc<Survey>, area: usize) -> std::result::Result<Self, Trouble> {
        let found = survey.read(area, &survey.options)?;
        Ok(Self {
            survey: survey.clone(),
            area,
            found,
        })
    }

    pub fn write_to(&self, log: &mut Log) {
        self.found.extract.checks.write_to(log);
        log.append(self.found.extract.log.clone());
        if let Some(encoding) = self.survey.source.book.guessed_encoding {
            log.assumed(format!(
                "the text is {} (--encoding changes that)",
                encoding.name()
            ));
        }
    }
}

impl Examination {
    pub fn picked(&self) -> Option<Picked> {
        let found = self.outcome.as_ref().ok()?.clone();
        Some(Picked {
            survey: self.survey()?.clone(),
            area: self.area?,
            found,
        })
    }

    /// The table that the outcome is of, if it has any area.
    pub fn table_of_areas(&self) -> Result<&Arc<Survey>> {
        self.survey()
            .filter(|survey| !survey.areas.is_empty())
            .ok_or_else(|| self.fault())
    }

    /// Why there is no table at all.
    pub fn fault(&self) -> Error {
        match &self.outcome {
            Err(Trouble::Fault(error)) => error.clone(),
            _ => Error::new("no table of population was found")
                .help("`popcast import --show` shows how the file is read"),
        }
    }

    /// Why nothing was picked, as the command line puts it.
    pub fn refusal(&self, source: &Source, options: &Options) -> Error {
        source.refusal(
            self.question(options)
                .map_or_else(|error| error, Question::into_error),
        )
    }
}

pub fn pick(source: &Arc<Source>, options: &Options) -> Result<Picked> {
    let examination = examine(source, options);
    examination
        .picked()
        .ok_or_else(|| examination.refusal(source, options))
}
