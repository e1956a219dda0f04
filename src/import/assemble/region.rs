//! Many areas of one file, as a region.

use std::sync::Arc;

use rayon::prelude::*;

use super::selection::{self, Selection, selected};
use super::{figures_of, record, region_sum};
use crate::analysis::Log;
use crate::analysis::compose::{self, Given, Imported};
use crate::analysis::figures::Figures;
use crate::analysis::school;
use crate::base::text::{fold, listed};
use crate::base::{Progress, Result, format};
use crate::import::areas::identity::Identity;

use crate::import::choose::{Chosen, Picked, TableReader, Trouble, choose_table};
use crate::import::guess::Source;

use crate::import::reading::{Correction, Options};

use crate::scenario::{Key, SHARED_KEYS, Scenario};

/// One area's figures from one file or two, with the log of their reading.
struct Read {
    area: usize,
    figures: Vec<Figures>,
    log: Log,
}

/// An area's figures up to the region's year, though it may have later ones.
fn pick(reader: &Arc<TableReader>, area: usize) -> std::result::Result<Picked, Trouble> {
    let year = reader.hierarchy().year;
    match year.filter(|_| reader.headline(area).is_some_and(|own| own.year > year)) {
        Some(year) => {
            let mut picked =
                Picked::with(reader, area, &reader.options.with([Correction::Year(year)]))?;
            picked
                .found
                .extract
                .log
                .skipped(format!("the figures after {year}, which most areas lack"));
            Ok(picked)
        }
        None => Picked::of(reader, area),
    }
}

/// Those of the `areas` that can be read for the region's year. The rest are named in the log, and so
/// are the `absent`, which have no figure for it.
fn read(reader: &Arc<TableReader>, areas: &[usize], absent: &[usize], log: &mut Log) -> Vec<Read> {
    let one = |area: &usize| {
        let (figures, log) = figures_of(&[pick(reader, *area)?]);
        Ok(Read {
            area: *area,
            figures,
            log,
        })
    };
    let outcomes: Vec<std::result::Result<Read, Trouble>> = areas.par_iter().map(one).collect();
    let (mut read, mut ended, mut failed) = (Vec::new(), Vec::new(), Vec::new());
    let year = reader.hierarchy().year;
    // A school with nobody in any grade has closed.
    let is_open = |figures: &Figures| {
        figures.year == year && (figures.past_grades.is_empty() || !figures.grades.is_empty())
    };
    for (area, outcome) in areas.iter().zip(outcomes) {
        match outcome {
            Ok(own) if is_open(&own.figures[0]) => read.push(own),
            Ok(_) => ended.push(*area),
            Err(_) if reader.headline(*area).is_some_and(|own| own.year < year) => {
                ended.push(*area)
            }
            Err(_) => failed.push(*area),
        }
    }
    for area in absent {
        if reader.headline(*area).is_some() {
            &mut ended
        } else {
            &mut failed
        }
        .push(*area);
    }
    let names = |areas: &[usize]| {
        listed(
            &areas
                .iter()
                .map(|area| reader.areas[*area].name.as_str())
                .collect::<Vec<_>>(),
        )
    };
    if !ended.is_empty() {
        log.skipped(format!(
            "{} with no figure for {}, as if closed or merged: {}",
            format::count(ended.len(), "area"),
            year.unwrap_or_default(),
            names(&ended)
        ));
    }
    if let Some(first) = failed.first().and_then(|area| pick(reader, *area).err()) {
        log.unconfirmed(format!(
            "the region lacks {} that could not be read: {}. In the first, {}",
            format::count(failed.len(), "area"),
            names(&failed),
            first.cause()
        ));
    }
    read
}

/// Adds each area's figures from a second file, or says why it has none. Returns how one was read.
fn add_second(read: &mut [Read], second: &Chosen) -> Result<Option<Picked>> {
    let reader = second.table_of_areas()?;
    let identities: Vec<Identity> = read
        .iter()
        .map(|own| Identity {
            name: &own.figures[0].name,
            code: own.figures[0].code.as_deref(),
        })
        .collect();
    let found = reader.directory().find_all(&reader.areas, &identities)?;
    let file = reader.source.file_name();
    read.par_iter_mut().zip(&found).for_each(|(own, area)| {
        match area.map(|area| Picked::of(reader, area)) {
            Some(Ok(picked)) => {
                picked.write_to(&mut own.log);
                own.figures.push(picked.found.extract.figures);
            }
            Some(Err(trouble)) => own
                .log
                .unconfirmed(format!("{file} is not used, as {}", trouble.cause())),
            None => own.log.unconfirmed(format!(
                "{file} is not used, as it has no area of that code or name"
            )),
        }
    });
    Ok(found
        .into_iter()
        .flatten()
        .find_map(|area| Picked::of(reader, area).ok()))
}

/// Before the work of reading them all. The first that can be read shows what they are like.
fn check_size(reader: &Arc<TableReader>, areas: &[usize]) -> Result<()> {
    let Some(sample) = areas.iter().find_map(|area| Picked::of(reader, *area).ok()) else {
        return Ok(());
    };
    let size = compose::size(&sample.found.extract.figures, areas.len());
    let help = format!(
        "import at most {} at a time, with --within or --area",
        format::count(size.most_areas(), "area")
    );
    size.check().map_err(|error| error.help(help))
}

fn name(reader: &TableReader, selection: &Selection, count: usize) -> String {
    match selection.within() {
        Some(parent) => selection::parents(reader)
            .into_iter()
            .find(|own| fold(own) == fold(parent))
            .unwrap_or(parent)
            .to_owned(),
        _ => format!(
            "{} of {}",
            format::count(count, "area"),
            reader.source.stem()
        ),
    }
}

/// Each area's scenario, and its name with its log.
type Fitted<'a> = (Vec<Scenario>, Vec<(&'a str, Log)>);

fn fit_all<'a>(
    reader: &'a TableReader,
    mut read: Vec<Read>,
    given: Given,
    progress: &Progress,
) -> Result<Fitted<'a>> {
    school::list_all_grades(read.iter_mut().flat_map(|own| &mut own.figures));
    progress.start(read.len());
    let fitted = |Read {
                      area,
                      figures,
                      mut log,
                  }: Read| {
        let name = reader.areas[area].name.as_str();
        let scenario =
            compose::imported(&figures, given, &mut log).map_err(|error| error.within(name))?;
        progress.add(1);
        Ok((scenario, (name, log)))
    };
    let fitted: Vec<Result<_>> = read.into_par_iter().map(fitted).collect();
    fitted.into_iter().collect()
}

/// The selected areas of the chosen table, each as it would be imported alone. A second file
/// adds to those that it has too.
pub fn import(
    main: &Chosen,
    second: Option<&Chosen>,
    selection: &Selection,
    (options, progress): (&Options, &Progress),
) -> Result<Imported> {
    let reader = main.table_of_areas()?;
    let given = Given {
        name: None,
        place: options.place,
        this_year: reader.source.this_year,
    };
    if *selection == Selection::ALL {
        // Finding the totals takes reading every area, and no more than half of them are totals.
        check_size(reader, &(0..reader.listed() / 2).collect::<Vec<_>>())?;
    }
    let (areas, mut log) = (selected(reader, selection)?, Log::default());
    check_size(reader, &areas)?;
    let mut read = read(
        reader,
        &areas,
        &selection::absent(reader, selection),
        &mut log,
    );
    let sample = main.for_area(
        read.first()
            .map(|own| own.area)
            .or(areas.first().copied())
            .unwrap_or(0),
    );
    let mut samples = vec![
        sample
            .picked()
            .filter(|_| !read.is_empty())
            .ok_or_else(|| sample.refusal(&reader.source, &reader.options))?,
    ];
    let sum = read.iter().map(|own| own.figures[0].population).sum();
    let checks = region_sum::check(reader, selection, &areas, sum);
    region_sum::unless_failed(reader, &checks)?;
    checks.write_to(&mut log);
    region_sum::account_for_the_rest(reader, selection, &areas, &mut log);
    if let Some(second) = second {
        samples.extend(add_second(&mut read, second)?);
    }
    let name = name(reader, selection, read.len());
    let (mut scenarios, logs) = fit_all(reader, read, given, progress)?;
    let files: Vec<String> = samples
        .iter()
        .map(|sample| sample.reader.source.file_name())
        .collect();
    let (count, files) = (format::count(logs.len(), "area"), files.join(" and "));
    log.read(format!(
        "{count} from {files}. The scenario's file has each one's own notes above it"
    ));
    let own_logs = log.gather(&logs);
    scenarios
        .iter_mut()
        .for_each(|area| area.set(Key::Description.top(), None));
    let mut region = Scenario::region_of(&name, scenarios, &SHARED_KEYS, given.this_year)?;
    region.set(
        Key::Description.top(),
        Some(format!("Imported from {files}.").as_str().into()),
    );
    compose::commented(&record::with_records(region, &samples)?, log, &own_logs)
}

/// Looks over a file for all of its areas.
pub fn choose_for_all(source: &Arc<Source>, options: &Options) -> Chosen {
    choose_table(source, &options.without_area())
}
