//! Many areas of one file, as a region.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::{figures_of, record};
use crate::analysis::Log;
use crate::analysis::compose::{self, Given, Imported};
use crate::analysis::figures::Figures;
use crate::analysis::school;
use crate::base::text::{excerpt, fold, listed, some_of};
use crate::base::{Error, Progress, Result, format};
use crate::import::areas::identity::{Directory, Identity};
use crate::import::areas::{matching, smallest};
use crate::import::choose::{Chosen, Picked, TableReader, Trouble, choose_table};
use crate::import::guess::Source;
use crate::import::labels;
use crate::import::reading::{Naming, Options};
use crate::import::sums::Agreement;
use crate::scenario::{Key, SHARED_KEYS, Scenario};

/// Against any area of a file being the sum of those after it by chance, for that to be a doubt.
const ODDS_AGAINST_CHANCE: f64 = 100.0;

/// Which of a table's areas are wanted.
#[derive(Clone, Debug, PartialEq)]
pub enum Selection {
    /// But for totals of others.
    All,
    Within(String),
    Named(Vec<String>),
}

/// One area's figures from one file or two, with the log of their reading.
struct Read {
    area: usize,
    figures: Vec<Figures>,
    log: Log,
}

fn is_within(reader: &TableReader, area: usize, parent: &str) -> bool {
    reader.areas[area]
        .names
        .iter()
        .skip(1)
        .any(|name| fold(name) == parent)
}

fn named(reader: &TableReader, name: &str) -> Result<usize> {
    match matching::find(&reader.areas, name, &Naming::Typed)
        .map(|(_, areas)| areas)
        .as_deref()
    {
        Some(&[only]) => Ok(only),
        found => {
            let areas =
                found.map_or_else(|| matching::near(&reader.areas, name), <[usize]>::to_vec);
            let cause = format!("the file has no one area called `{}`", excerpt(name));
            Err(Error::new(cause)
                .help("give --area its whole name")
                .choices(areas.iter().map(|area| &reader.areas[*area].name)))
        }
    }
}

fn selected(reader: &TableReader, selection: &Selection) -> Result<Vec<usize>> {
    let mut areas = match selection {
        Selection::Named(names) => names
            .iter()
            .map(|name| named(reader, name))
            .collect::<Result<_>>()?,
        _ => reader.parts(),
    };
    if let Selection::Within(parent) = selection {
        let folded = fold(parent);
        areas.retain(|area| is_within(reader, *area, &folded));
        if areas.is_empty() {
            let cause = format!("the file has no areas within `{}`", excerpt(parent));
            return Err(Error::new(cause)
                .help("give --within one of these, or leave it out")
                .choices(reader.parents()));
        }
    }
    areas.sort_unstable();
    areas.dedup();
    let lies_in = |area: usize, other: usize| {
        area != other && reader.areas[area].names.get(1..) == Some(&reader.areas[other].names[..])
    };
    match areas
        .iter()
        .filter(|_| matches!(selection, Selection::Named(_)))
        .find_map(|area| Some((area, areas.iter().find(|other| lies_in(*area, **other))?)))
    {
        Some((area, other)) => {
            let cause = format!(
                "`{}` is a part of `{}`",
                reader.areas[*area].name, reader.areas[*other].name
            );
            Err(Error::new(cause).help("leave one of them out, or people are counted twice"))
        }
        None => Ok(areas),
    }
}

/// Holds the areas that were read against the file's own totals of them.
fn check_totals(reader: &TableReader, read: &[Read], is_everything: bool, log: &mut Log) {
    let mut sums: BTreeMap<&[String], f64> = BTreeMap::new();
    for Read { area, figures, .. } in read {
        let names = &reader.areas[*area].names;
        (1..=names.len())
            .for_each(|level| *sums.entry(&names[level..]).or_default() += figures[0].population);
    }
    let is_part = |area: usize| read.binary_search_by_key(&area, |own| own.area).is_ok();
    let (mut agreeing, mut worst, mut others) = (0, Agreement::Exact, Vec::new());
    for (index, area) in reader.areas[..reader.listed()]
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
        let Some((sum, stated)) =
            sum.and_then(|sum| Some((*sum, reader.headline(index)?.population)))
        else {
            continue;
        };
        let agreement = Agreement::of(sum, stated);
        if agreement <= Agreement::Close {
            agreeing += 1;
            worst = worst.max(agreement);
        } else {
            let (sum, stated) = (format::whole(sum), format::whole(stated));
            others.push(format!("{} ({sum} against {stated})", area.name));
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
            "the parts add up to {}{}, which would count people twice and so is left out",
            format::count(agreeing, "total"),
            worst.proviso().unwrap_or_default()
        ));
    }
    check_for_unnamed_totals(read, log);
}

/// Doubts the sum where an area has just as many people as those that follow it in the file.
fn check_for_unnamed_totals(read: &[Read], log: &mut Log) {
    let sums_so_far: Vec<f64> = read
        .iter()
        .scan(0.0, |sum, own| {
            *sum += own.figures[0].population;
            Some(*sum)
        })
        .collect();
    let is_total = |(index, own): &(usize, &Read)| {
        let population = own.figures[0].population;
        let wanted = sums_so_far[*index] + population;
        let Ok(last) = sums_so_far.binary_search_by(|sum| sum.total_cmp(&wanted)) else {
            return false;
        };
        // A run of small areas hits a given figure by chance about once in their mean size.
        let parts = last.saturating_sub(*index);
        parts > 1 && population / parts as f64 >= ODDS_AGAINST_CHANCE * read.len() as f64
    };
    let totals: Vec<String> = read
        .iter()
        .enumerate()
        .filter(is_total)
        .map(|(_, own)| own.figures[0].name.clone())
        .collect();
    if !totals.is_empty() {
        log.unconfirmed(format!(
            "the region's sum may count people twice, as an area equals those that follow it: {}. \
             Name the areas that you want with --area, or delete the totals from the scenario's file",
            some_of(&totals)
        ));
    }
}

/// The areas that can be read for the latest year that any has. The rest are named in the log.
fn read(reader: &Arc<TableReader>, areas: &[usize], log: &mut Log) -> Vec<Read> {
    let one = |area: &usize| {
        let (figures, log) = figures_of(&[Picked::of(reader, *area)?]);
        Ok(Read {
            area: *area,
            figures,
            log,
        })
    };
    let outcomes: Vec<std::result::Result<Read, Trouble>> = areas.par_iter().map(one).collect();
    let latest = outcomes
        .iter()
        .flatten()
        .filter_map(|read| read.figures[0].year)
        .max();
    let (mut read, mut ended, mut failed, mut first) = (Vec::new(), Vec::new(), Vec::new(), None);
    // A school with nobody in any grade has closed.
    let is_open = |figures: &Figures| {
        figures.year == latest && (figures.past_grades.is_empty() || !figures.grades.is_empty())
    };
    for (area, outcome) in areas.iter().zip(outcomes) {
        let name = reader.areas[*area].name.as_str();
        match outcome {
            Ok(own) if is_open(&own.figures[0]) => read.push(own),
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
    let found = Directory::new(&reader.areas).find_all(&identities)?;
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
    match selection {
        Selection::Within(parent) => reader
            .parents()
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

/// The selected areas of the chosen table, each as it would be imported alone. A second file
/// adds to those that it has too.
pub fn import(
    main: &Chosen,
    second: Option<&Chosen>,
    selection: &Selection,
    (options, progress): (&Options, &Progress),
) -> Result<Imported> {
    let reader = main.table_of_areas()?;
    if *selection == Selection::All {
        // Telling the last total from its parts takes reading them all, which can wait for this.
        check_size(reader, smallest(&reader.areas).get(1..).unwrap_or_default())?;
    }
    let (areas, mut log) = (selected(reader, selection)?, Log::default());
    check_size(reader, &areas)?;
    let mut read = read(reader, &areas, &mut log);
    let sample = main.for_area(read.first().map_or(areas[0], |own| own.area));
    let mut samples = vec![
        sample
            .picked()
            .filter(|_| !read.is_empty())
            .ok_or_else(|| sample.refusal(&reader.source, &reader.options))?,
    ];
    if !matches!(selection, Selection::Named(_)) {
        check_totals(reader, &read, *selection == Selection::All, &mut log);
    }
    if let Some(second) = second {
        samples.extend(add_second(&mut read, second)?);
    }
    school::list_all_grades(read.iter_mut().flat_map(|own| &mut own.figures));
    let given = Given {
        name: None,
        place: options.place,
        this_year: reader.source.this_year,
    };
    let name = name(reader, selection, read.len());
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
    let (mut scenarios, logs): (Vec<Scenario>, Vec<(&str, Log)>) =
        fitted.into_iter().collect::<Result<_>>()?;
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
