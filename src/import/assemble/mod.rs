//! Makes a scenario of what was read: one area's, a region's, or an older one brought up to date.

pub mod age_files;
pub mod backtest;
pub mod job;
mod patterns;
pub mod record;
pub mod region;
pub mod region_sum;
pub mod selection;
pub mod update;

use std::sync::Arc;

use crate::analysis::Log;
use crate::analysis::compose::{self, Given, Imported};
use crate::analysis::figures::Figures;
use crate::base::Result;
use crate::import::choose::{Picked, choose_table, pick};
use crate::import::guess::Source;
use crate::import::reading::{Correction, Options};

/// The same area from one file or two. Rows, roles and labels are those of the first.
pub fn pick_from_each(sources: &[Arc<Source>], options: &Options) -> Result<Vec<Picked>> {
    let mut options = options.clone();
    options.is_shared = sources.len() > 1;
    let mut all = Vec::new();
    for source in sources {
        let picked = pick(source, &options)?;
        options = options.keeping(|own| !own.is_positional());
        let name = &picked.found.extract.figures.name;
        if !name.is_empty()
            && sources
                .get(all.len() + 1)
                .is_some_and(|next| options.area.is_none() || knows(next, name, &options))
        {
            options.set(Correction::Area(name.clone()));
        }
        all.push(picked);
    }
    Ok(all)
}

/// Whether the file has an area of this name.
fn knows(source: &Arc<Source>, name: &str, options: &Options) -> bool {
    choose_table(source, &options.with([Correction::Area(name.to_owned())]))
        .area
        .is_some()
}

/// Each file's figures, with the log of their reading.
fn figures_of(picked: &[Picked]) -> (Vec<Figures>, Log) {
    let mut log = Log::default();
    picked.iter().for_each(|picked| picked.write_to(&mut log));
    (
        picked
            .iter()
            .map(|picked| picked.found.extract.figures.clone())
            .collect(),
        log,
    )
}

/// The scenario for what was picked from one file, or from a history and a population by age.
pub fn finish(picked: &[Picked], options: &Options, this_year: i32) -> Result<Imported> {
    let (figures, mut log) = figures_of(picked);
    let given = Given {
        name: options.area.as_deref(),
        place: options.place,
        this_year,
    };
    let scenario = compose::imported(&figures, given, &mut log)?;
    compose::commented(&record::with_records(scenario, picked)?, log, &[])
}
