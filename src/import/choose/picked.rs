//! The area that a choice has come to, or why there is none.

use std::sync::Arc;

use super::questions::{Question, Trouble};
use super::reader::{Found, TableReader};
use super::{Chosen, choose_table};
use crate::analysis::Log;
use crate::base::{Error, Result};
use crate::import::guess::Source;
use crate::import::reading::Options;

/// One area of one file, read and checked.
#[derive(Clone, Debug)]
pub struct Picked {
    pub reader: Arc<TableReader>,
    pub area: usize,
    pub found: Found,
}

impl Picked {
    /// Of its table alone.
    pub fn chosen(&self) -> Chosen {
        Chosen {
            tables: vec![self.reader.clone()],
            table: 0,
            area: Some(self.area),
            outcome: Ok(self.found.clone()),
        }
    }

    /// Whether no figures follow its data rows in the sheet.
    pub fn reaches_the_end(&self) -> bool {
        let blocks = &self.reader.source.blocks[self.found.reading.sheet];
        blocks
            .last()
            .is_none_or(|block| block.rows.end <= self.found.reading.data_rows.end)
    }

    pub fn of(reader: &Arc<TableReader>, area: usize) -> std::result::Result<Self, Trouble> {
        Self::with(reader, area, &reader.options)
    }

    pub fn with(
        reader: &Arc<TableReader>,
        area: usize,
        options: &Options,
    ) -> std::result::Result<Self, Trouble> {
        let found = reader.read(area, options)?;
        Ok(Self {
            reader: reader.clone(),
            area,
            found,
        })
    }

    pub fn write_to(&self, log: &mut Log) {
        self.found.extract.checks.write_to(log);
        log.append(self.found.extract.log.clone());
        for (name, error) in &self.reader.source.book.unread_files {
            log.unconfirmed(format!(
                "{name} in the zip is not used, as {}",
                error.cause()
            ));
        }
        if let Some(encoding) = self.reader.source.book.guessed_encoding {
            log.assumed(format!(
                "the text is {} (--encoding changes that)",
                encoding.name()
            ));
        }
    }
}

impl Chosen {
    pub fn picked(&self) -> Option<Picked> {
        let found = self.outcome.as_ref().ok()?.clone();
        Some(Picked {
            reader: self.reader()?.clone(),
            area: self.area?,
            found,
        })
    }

    /// The table that the outcome is of, if it has any area.
    pub fn table_of_areas(&self) -> Result<&Arc<TableReader>> {
        self.reader()
            .filter(|reader| !reader.areas.is_empty())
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
    let chosen = choose_table(source, options);
    chosen
        .picked()
        .ok_or_else(|| chosen.refusal(source, options))
}
