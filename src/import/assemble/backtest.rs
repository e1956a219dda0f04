//! A file's areas as they were known in an earlier year, beside what became of them.

use std::sync::Arc;

use rayon::prelude::*;

use crate::analysis::Log;
use crate::analysis::backtest::{Entrant, Trial};
use crate::analysis::figures::Measure;
use crate::base::{Error, Result, format};
use crate::import::choose::{Examination, Survey, Trouble, examine};
use crate::import::guess::Source;
use crate::import::reading::Options;

fn trial(
    survey: &Survey,
    area: usize,
    options: &Options,
    from: i32,
) -> std::result::Result<Trial, Trouble> {
    let whole = survey.read(area, options)?.extract.figures;
    let (last_year, actual) = (whole.year.unwrap_or(from), whole.population);
    let has_both =
        last_year > from && actual > 0.0 && whole.history[Measure::Population].contains_key(&from);
    let until = Options {
        year: Some(from),
        ..options.clone()
    };
    let known = has_both.then(|| survey.read(area, &until)).transpose()?;
    Ok(Trial {
        known: known.map(|found| found.extract.figures),
        last_year,
        actual,
        actual_ages: whole.ages,
        actual_grades: whole.grades,
    })
}

/// Each area's past for a backtest from the year `from`. Totals of other areas are left out.
pub fn entrants(
    source: &Arc<Source>,
    options: &Options,
    from: i32,
    log: &mut Log,
) -> Result<Vec<Entrant>> {
    let examination = examine(source, options);
    let refusal = |examination: &Examination| examination.refusal(source, options);
    let survey = examination
        .survey()
        .filter(|survey| !survey.areas.is_empty())
        .ok_or_else(|| refusal(&examination))?;
    let areas = match (&options.area, examination.area) {
        (None, _) => survey.parts(),
        (Some(_), Some(area)) => vec![area],
        (Some(_), None) => return Err(refusal(&examination)),
    };
    if options.area.is_none() && areas.len() < survey.listed() {
        let totals = format::count(survey.listed() - areas.len(), "total");
        log.skipped(format!("{totals}, which would count people twice"));
    }
    // A jump is just what a backtest should be judged on.
    let lenient = Options {
        accept: true,
        ..survey.options.clone()
    };
    let trials: Vec<_> = areas
        .par_iter()
        .map(|area| trial(survey, *area, &lenient, from))
        .collect();
    if let Some(first) = areas.first().filter(|_| {
        trials
            .iter()
            .all(|trial| matches!(trial, Err(Trouble::Doubt { .. })))
    }) {
        return Err(refusal(&examination.for_area(*first)));
    }
    let entrant = |(area, trial): (usize, std::result::Result<Trial, Trouble>)| {
        let name = Some(survey.areas[area].name.clone()).filter(|name| !name.is_empty());
        let error = |trouble| {
            if let Trouble::Fault(error) = trouble {
                error
            } else {
                Error::new(trouble.text())
            }
        };
        (name.unwrap_or_else(|| source.stem()), trial.map_err(error))
    };
    Ok(areas.into_iter().zip(trials).map(entrant).collect())
}
