//! Many areas of one file, as a region.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::extract::checks::agrees;
use super::{
    Examination, Options, Picked, Setting, Source, Survey, Trouble, examine, labels, matching,
    record,
};
use crate::analysis::Log;
use crate::analysis::compose::{self, Imported, Wishes};
use crate::analysis::figures::Figures;
use crate::analysis::school;
use crate::analysis::update::{self, Updated};
use crate::base::text::{excerpt, fold, some_of};
use crate::base::{Error, Progress, Result, format};
use crate::scenario::{Key, List, SHARED_KEYS, Scenario};

/// Which of a table's areas are wanted.
#[derive(Clone, Debug, PartialEq)]
pub enum Selection {
    /// But for totals of others.
    All,
    Within(String),
    Named(Vec<String>),
}

fn is_within(survey: &Survey, area: usize, parent: &str) -> bool {
    survey.areas[area]
        .names
        .iter()
        .skip(1)
        .any(|name| fold(name) == parent)
}

fn named(survey: &Survey, name: &str) -> Result<usize> {
    match matching::find(&survey.areas, name)
        .map(|(_, areas)| areas)
        .as_deref()
    {
        Some(&[only]) => Ok(only),
        found => {
            let areas =
                found.map_or_else(|| matching::near(&survey.areas, name), <[usize]>::to_vec);
            let cause = format!("the file has no one area called `{}`", excerpt(name));
            Err(Error::new(cause)
                .help("give --area its whole name")
                .choices(areas.iter().map(|area| &survey.areas[*area].name)))
        }
    }
}

fn selected(survey: &Survey, selection: &Selection) -> Result<Vec<usize>> {
    let mut areas = match selection {
        Selection::Named(names) => names
            .iter()
            .map(|name| named(survey, name))
            .collect::<Result<_>>()?,
        _ => survey.parts(),
    };
    if let Selection::Within(parent) = selection {
        let folded = fold(parent);
        areas.retain(|area| is_within(survey, *area, &folded));
        if areas.is_empty() {
            let cause = format!("the file has no areas within `{}`", excerpt(parent));
            return Err(Error::new(cause)
                .help("give --within one of these, or leave it out")
                .choices(survey.parents()));
        }
    }
    areas.sort_unstable();
    areas.dedup();
    let lies_in = |area: usize, other: usize| {
        area != other && survey.areas[area].names.get(1..) == Some(&survey.areas[other].names[..])
    };
    match areas
        .iter()
        .filter(|_| matches!(selection, Selection::Named(_)))
        .find_map(|area| Some((area, areas.iter().find(|other| lies_in(*area, **other))?)))
    {
        Some((area, other)) => {
            let cause = format!(
                "`{}` is a part of `{}`",
                survey.areas[*area].name, survey.areas[*other].name
            );
            Err(Error::new(cause).help("leave one of them out, or people are counted twice"))
        }
        None => Ok(areas),
    }
}

/// Holds the areas that were read against the file's own totals of them.
fn check_totals(survey: &Survey, read: &[(usize, Figures)], is_everything: bool, log: &mut Log) {
    let mut sums: BTreeMap<&[String], f64> = BTreeMap::new();
    for (area, figures) in read {
        let names = &survey.areas[*area].names;
        (1..=names.len())
            .for_each(|level| *sums.entry(&names[level..]).or_default() += figures.population);
    }
    let is_part = |area: usize| read.binary_search_by_key(&area, |(own, _)| *own).is_ok();
    let (mut agreeing, mut others) = (0, Vec::new());
    for (index, area) in survey.areas[..survey.listed()]
        .iter()
        .enumerate()
        .filter(|(index, _)| !is_part(*index))
    {
        let is_whole = is_everything
            && area.names.len() == 1
            && (labels::is_total(&area.name) || area.country().is_some());
        let sum = sums
            .get(&area.names[..])
            .or(sums.get(&[][..]).filter(|_| is_whole));
        match sum.and_then(|sum| Some((*sum, survey.headline(index)?.population))) {
            Some((sum, stated)) if agrees(sum, stated) => agreeing += 1,
            Some((sum, stated)) => others.push(format!(
                "{} ({} against {})",
                area.name,
                format::whole(sum),
                format::whole(stated)
            )),
            None => {}
        }
    }
    if !others.is_empty() {
        log.unconfirmed(format!(
            "the parts do not add up to the file's total for {}",
            some_of(&others)
        ));
    }
    if agreeing > 0 {
        log.confirmed(format!(
            "the parts add up to {}, which would count people twice and so is left out",
            format::count(agreeing, "total")
        ));
    }
}

/// The areas that can be read for the latest year that any has. The rest are named in the log.
fn read(survey: &Survey, areas: &[usize], log: &mut Log) -> Vec<(usize, Figures)> {
    let outcomes: Vec<_> = areas
        .par_iter()
        .map(|area| {
            (
                *area,
                survey
                    .read(*area, &survey.options)
                    .map(|found| found.extract.figures),
            )
        })
        .collect();
    let latest = outcomes
        .iter()
        .filter_map(|(_, outcome)| outcome.as_ref().ok()?.year)
        .max();
    let (mut read, mut ended, mut failed, mut first) = (Vec::new(), Vec::new(), Vec::new(), None);
    for (area, outcome) in outcomes {
        let name = survey.areas[area].name.as_str();
        match outcome {
            // A school with nobody in any grade has closed.
            Ok(figures)
                if figures.year == latest
                    && (figures.past_grades.is_empty() || !figures.grades.is_empty()) =>
            {
                read.push((area, figures))
            }
            Ok(_) => ended.push(name),
            Err(trouble)
                if trouble
                    .provisional()
                    .is_some_and(|extract| extract.figures.year < latest) =>
            {
                ended.push(name)
            }
            Err(trouble) => {
                failed.push(name);
                first.get_or_insert(trouble);
            }
        }
    }
    if !ended.is_empty() {
        log.skipped(format!(
            "{} with no figure for {}, as if closed or merged: {}",
            format::count(ended.len(), "area"),
            latest.unwrap_or_default(),
            listed(&ended)
        ));
    }
    if let Some(first) = first.as_ref().map(Trouble::cause) {
        log.unconfirmed(format!(
            "the region lacks {} that could not be read: {}. In the first, {first}",
            format::count(failed.len(), "area"),
            listed(&failed)
        ));
    }
    read
}

/// Every name, unless there are very many.
fn listed(names: &[&str]) -> String {
    const MOST: usize = 40;
    let more = names
        .len()
        .checked_sub(MOST + 1)
        .map(|more| format!("; and {} more", more + 1));
    names[..names.len().min(MOST)].join("; ") + &more.unwrap_or_default()
}

/// An area's figures in another file, if that has it.
fn companion(other: &Examination, name: &str) -> Option<Figures> {
    let survey = other.survey()?;
    Some(
        survey
            .read(named(survey, name).ok()?, &survey.options)
            .ok()?
            .extract
            .figures,
    )
}

fn name(survey: &Survey, selection: &Selection, count: usize) -> String {
    match selection {
        Selection::Within(parent) => survey
            .parents()
            .into_iter()
            .find(|own| fold(own) == fold(parent))
            .unwrap_or(parent)
            .to_owned(),
        _ => format!(
            "{} of {}",
            format::count(count, "area"),
            survey.source.stem()
        ),
    }
}

/// The region's record of how the file was read, which names no area.
fn with_source(mut scenario: Scenario, sample: &Picked) -> Result<Scenario> {
    let mut source = record::of(sample);
    source.remove(&Key::SourceArea);
    let superseded = record::likest(
        &sample.survey.source.file_name(),
        scenario.list(List::Sources),
    );
    superseded.and_then(|index| scenario.remove(List::Sources, index));
    scenario.add(List::Sources, source)?;
    Ok(scenario)
}

/// The selected areas of the examined table. A second file adds to those that it has too.
pub fn import(
    main: &Examination,
    second: Option<&Examination>,
    selection: &Selection,
    (options, progress): (&Options, &Progress),
) -> Result<Imported> {
    let survey = main
        .survey()
        .filter(|survey| !survey.areas.is_empty())
        .ok_or_else(|| main.fault())?;
    let (areas, mut log) = (selected(survey, selection)?, Log::default());
    let mut read = read(survey, &areas, &mut log);
    school::list_all_grades(read.iter_mut().map(|(_, figures)| figures));
    let sample = main.for_area(read.first().map_or(areas[0], |(area, _)| *area));
    let sample = sample
        .picked()
        .ok_or_else(|| sample.refusal(&survey.source, &survey.options))?;
    if !matches!(selection, Selection::Named(_)) {
        check_totals(survey, &read, *selection == Selection::All, &mut log);
    }
    let wishes = Wishes {
        name: None,
        place: options.place,
        this_year: survey.source.this_year,
    };
    let fitted = |figures: &Figures, log: &mut Log| {
        let all: Vec<Figures> = std::iter::once(figures.clone())
            .chain(second.and_then(|second| companion(second, &figures.name)))
            .collect();
        let mut scenario = compose::build(&all, wishes, log)?;
        scenario.set(Key::Description.top(), None);
        Ok(update::with_fingerprints(scenario))
    };
    progress.start(read.len());
    let scenarios = read
        .par_iter()
        .map(|(_, figures)| fitted(figures, &mut Log::default()).inspect(|_| progress.add(1)));
    let scenarios: Vec<Scenario> = scenarios.collect::<Result<_>>()?;
    log.read(format!(
        "{} from {}. What follows is of the first, and the others are read alike",
        format::count(read.len(), "area"),
        survey.source.file_name()
    ));
    sample.write_to(&mut log);
    fitted(&read[0].1, &mut log)?;
    let mut region = Scenario::region_of(
        &name(survey, selection, read.len()),
        scenarios,
        &SHARED_KEYS,
        wishes.this_year,
    )?;
    region.set(
        Key::Description.top(),
        Some(
            format!("Imported from {}.", survey.source.file_name())
                .as_str()
                .into(),
        ),
    );
    compose::commented(&with_source(region, &sample)?, log)
}

/// Looks over a file for all of its areas.
pub fn examine_all(source: &Arc<Source>, options: &Options) -> Examination {
    examine(source, &options.keeping(|setting| setting != Setting::Area))
}

/// The region moved on to newer files, in which its areas are found by name.
pub fn bring_up_to_date(old: &Scenario, files: &[Examination]) -> Result<Updated> {
    let figures = |own: &Arc<Scenario>| {
        files
            .iter()
            .filter_map(|file| companion(file, own.text(Key::Name.top())?))
            .collect()
    };
    let all: Vec<Vec<Figures>> = old.subareas().par_iter().map(figures).collect();
    let survey = files[0].survey().ok_or_else(|| files[0].fault())?;
    let sample = all.iter().flatten().find_map(|figures| {
        files[0]
            .for_area(named(survey, &figures.name).ok()?)
            .picked()
    });
    let mut log = Log::default();
    sample.iter().for_each(|sample| sample.write_to(&mut log));
    let updated = update::update_region(old, all, survey.options.accept, log)?;
    Ok(Updated {
        scenario: sample.iter().try_fold(updated.scenario, with_source)?,
        ..updated
    })
}
