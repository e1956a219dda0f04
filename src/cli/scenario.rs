//! From a SCENARIO argument and its `--set`s to a forecast, the same way for every command.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::console;
use super::import::{RegionFlags, import_from};
use crate::analysis::Forecast;
use crate::analysis::Surface;
use crate::base::{Error, Progress, Result, files, text, this_year};
use crate::import::{self, Options, Setting, Source};
use crate::scenario::{Document, Key, Kind, Slot};
use crate::store;

#[derive(clap::Args)]
pub struct Changes {
    /// Change a field, such as birth_rate=11 or "fertility=1.3 to 1.8 by 2050"; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = assignment, allow_hyphen_values = true)]
    set: Vec<(String, String)>,
    /// Which area to read, where SCENARIO is a data file; several make a region
    #[arg(long, value_name = "NAME")]
    area: Vec<String>,
    #[command(flatten)]
    region: RegionFlags,
}

/// What a SCENARIO argument names.
pub enum Input {
    Scenario(Box<Document>),
    Data(Arc<Source>),
}

fn assignment(argument: &str) -> std::result::Result<(String, String), &'static str> {
    let (key, value) = argument
        .split_once('=')
        .ok_or("write it as KEY=VALUE, such as birth_rate=11")?;
    Ok((key.to_owned(), value.to_owned()))
}

impl Changes {
    pub fn import_options(&self) -> Result<Options> {
        Options::of(self.area.iter().cloned().map(|area| (Setting::Area, area)))
    }

    /// Whether a data file can be left to the dashboard's preview.
    pub fn is_empty(&self) -> bool {
        self.set.is_empty() && self.region.selection(&self.area).is_none()
    }

    /// No name at all is the example. Standard input is a scenario or a data file, by what it
    /// holds.
    pub fn input(&self, name: &Path) -> Result<Input> {
        let data = |bytes: Vec<u8>| {
            let progress = Progress::default();
            let read = || Source::new(name, bytes, &Options::default(), this_year(), &progress);
            console::with_progress(|| import::job::stage(&progress), read).map(Input::Data)
        };
        let document = if name.as_os_str().is_empty() {
            store::example()?
        } else if import::is_data_file(name) {
            return data(import::read_bytes(name)?);
        } else if name == Path::new("-") {
            let bytes = import::read_bytes(name)?;
            if !store::is_scenario(&bytes) {
                return data(bytes);
            }
            store::from_bytes(&bytes, "Untitled", Path::new(""))
                .map_err(|error| error.in_file("<stdin>"))?
        } else {
            store::open(name)?
        };
        if !self.area.is_empty() || self.region.selection(&[]).is_some() {
            let error =
                Error::new("--area and --all-areas pick from a data file, and this is a scenario");
            return Err(error.help("for its ages file, use --set area=NAME"));
        }
        Ok(Input::Scenario(Box::new(document)))
    }

    /// The document with the changes made, and its forecast.
    pub fn open(&self, name: &Path, input: Input) -> Result<(Document, Forecast)> {
        let mut document = match input {
            Input::Scenario(document) => *document,
            Input::Data(source) => {
                let imported = import_from(
                    &[source],
                    &self.import_options()?,
                    self.region.selection(&self.area),
                )?;
                store::from_import(&imported, &[name.to_owned()])
            }
        };
        self.apply(&mut document)?;
        let shown = if name == Path::new("-") {
            "<stdin>".to_owned()
        } else {
            name.display().to_string()
        };
        let forecast =
            Forecast::new(document.scenario.clone()).map_err(|error| error.in_file(&shown))?;
        Ok((document, forecast))
    }

    fn apply(&self, document: &mut Document) -> Result<()> {
        let place = |key: &str, value: &str| text::excerpt(&format!("--set {key}={value}"));
        let named = self.set.iter().map(|(key, value)| {
            Ok((
                Slot::named(key).map_err(|error| error.in_file(&place(key, value)))?,
                key,
                value,
            ))
        });
        let mut changes = named.collect::<Result<Vec<_>>>()?;
        // A count that is given for a rate depends on the population.
        changes.sort_by_key(|(slot, ..)| {
            (
                !Key::READ_FIRST.contains(&slot.key),
                slot.key != Key::Population,
            )
        });
        for (slot, key, value) in &changes {
            // A file named on the command line is relative to where the user is, not to the
            // scenario.
            let elsewhere = !files::same(
                &Path::new(".").join(&document.source.folder),
                Path::new("."),
            );
            let is_file = matches!(slot.key.field().kind, Kind::AgeTable(_)) && !value.is_empty();
            let typed = if is_file && elsewhere {
                std::path::absolute(value)
                    .unwrap_or_else(|_| PathBuf::from(value))
                    .display()
                    .to_string()
            } else {
                (*value).clone()
            };
            store::set(
                &mut document.scenario,
                *slot,
                &typed,
                &document.source.folder,
                &mut document.remarks,
            )
            .map_err(|error| error.in_file(&place(key, value)))?;
        }
        changes.iter().try_for_each(|(slot, key, value)| {
            check_is_used(&document.scenario, *slot)
                .map_err(|error| error.in_file(&place(key, value)))
        })
    }

    /// Several scenarios as one region. The changes are made to each of them.
    pub fn open_together(&self, names: &[PathBuf]) -> Result<(Document, Forecast)> {
        let opened = names.iter().map(|name| self.open(name, self.input(name)?));
        let (documents, forecasts): (Vec<_>, Vec<_>) =
            opened.collect::<Result<Vec<_>>>()?.into_iter().unzip();
        let names: Vec<String> = forecasts
            .iter()
            .map(|forecast| forecast.name().to_owned())
            .collect();
        let document = store::together(&documents, &names)?;
        let forecast = Forecast::new(document.scenario.clone())?;
        Ok((document, forecast))
    }

    /// One scenario, or several as a region, having told the user what there is to know about it.
    pub fn open_and_tell(&self, names: &[PathBuf]) -> Result<(Document, Forecast)> {
        let (document, forecast) = match names {
            [name] => self.open(name, self.input(name)?)?,
            _ => self.open_together(names)?,
        };
        document
            .remarks
            .iter()
            .for_each(|remark| console::say(&format!("note: {remark}")));
        for note in &forecast.notes {
            let severity = if note.is_warning() { "warning" } else { "note" };
            console::say(&format!("{severity}: {}", note.text(Surface::Written)));
        }
        Ok((document, forecast))
    }
}

/// A value for another model than the scenario's would silently do nothing.
fn check_is_used(scenario: &crate::scenario::Scenario, slot: Slot) -> Result<()> {
    let model = if scenario.is_region() {
        scenario.area(0).model()
    } else {
        scenario.model()
    };
    let Some(owner) = model
        .other_owner(slot.key)
        .filter(|_| scenario.get(slot).is_some())
    else {
        return Ok(());
    };
    let own: Vec<&str> = model.assumptions().iter().map(|key| key.name()).collect();
    let cause = format!(
        "the {} model does not use `{}`",
        model.name(),
        slot.key.name()
    );
    Err(Error::new(cause).help(format!(
        "it uses {}; or add --set model={}",
        own.join(", "),
        owner.name()
    )))
}
