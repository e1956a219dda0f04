//! Reads a region's areas: those selected in the latest file, and the same in each of the others.

use rayon::prelude::*;

use super::region_sum;
use super::selection::{self, Selection, selected};
use crate::analysis::{Log, compose};
use crate::base::text::listed;
use crate::base::{Error, Result, format};
use crate::import::areas::identity::Identity;
use crate::import::choose::{Chosen, Picked, TableReader, Trouble};
use crate::import::reading::Correction;

/// Any of so many areas that can be read shows what the rest are like.
const SAMPLE: usize = 50;

/// One area of a region, as each file has it.
pub(super) struct Member {
    pub name: String,
    pub picked: Vec<Picked>,
    /// Why any file has nothing for it.
    pub log: Log,
}

/// An area's figures up to its table's year, though it may have later ones.
fn pick(file: &Chosen, reader: &TableReader, area: usize) -> std::result::Result<Picked, Trouble> {
    let year = reader.hierarchy().year;
    let Some(year) = year.filter(|_| reader.headline(area).is_some_and(|own| own.year > year))
    else {
        return file.for_area(area).into_picked();
    };
    let mut picked = file
        .for_area_with(area, &reader.options.with([Correction::Year(year)]))
        .into_picked()?;
    picked
        .found
        .extract
        .log
        .skipped(format!("the figures after {year}, which most areas lack"));
    Ok(picked)
}

/// The areas that a region lacks.
#[derive(Default)]
struct LeftOut {
    /// They have no figure for its year.
    ended: Vec<usize>,
    unreadable: Vec<usize>,
}

impl LeftOut {
    fn write_to(&self, file: &Chosen, reader: &TableReader, log: &mut Log) {
        let names = |areas: &[usize]| {
            listed(
                &areas
                    .iter()
                    .map(|area| reader.areas[*area].name.as_str())
                    .collect::<Vec<_>>(),
            )
        };
        if !self.ended.is_empty() {
            let (count, year) = (
                format::count(self.ended.len(), "area"),
                reader.hierarchy().year.unwrap_or_default(),
            );
            log.skipped(format!(
                "{count} with no figure for {year}, as if closed or merged: {}",
                names(&self.ended)
            ));
        }
        if let Some(first) = self
            .unreadable
            .first()
            .and_then(|area| pick(file, reader, *area).err())
        {
            let count = format::count(self.unreadable.len(), "area");
            let has_failed_a_check = first
                .provisional()
                .is_some_and(|own| own.checks.failure().is_some());
            let way_on = if has_failed_a_check {
                " (--accept takes it)"
            } else {
                ""
            };
            log.unconfirmed(format!(
                "the region lacks {count} that could not be read: {}. In the first, {}{way_on}",
                names(&self.unreadable),
                first.cause()
            ));
        }
    }
}

/// What stands in the way of one area, as the reason why there is no region.
fn refusal(file: &Chosen, reader: &TableReader, area: usize) -> Error {
    let refusal = file.for_area(area).refusal(&reader.source, &reader.options);
    if reader.listed() > 1 {
        refusal.within(&reader.areas[area].name)
    } else {
        refusal
    }
}

/// Those of the `areas` that can be read for the table's year, if most can. The rest are named in the
/// log, and so are the `absent`, which have no figure for it.
fn read(file: &Chosen, areas: &[usize], absent: &[usize], log: &mut Log) -> Result<Vec<Picked>> {
    let reader = file.table_of_areas()?;
    let outcomes: Vec<_> = areas
        .par_iter()
        .map(|area| pick(file, reader, *area))
        .collect();
    let (mut read, mut left_out, year) = (Vec::new(), LeftOut::default(), reader.hierarchy().year);
    // A school with nobody in any grade has closed.
    let is_open = |picked: &Picked| {
        let figures = &picked.found.extract.figures;
        figures.year == year && (figures.listed_grades.is_empty() || !figures.grades.is_empty())
    };
    let has_ended = |area: usize| reader.headline(area).is_some_and(|own| own.year < year);
    for (area, outcome) in areas.iter().zip(outcomes) {
        match outcome {
            Ok(own) if is_open(&own) => read.push(own),
            Err(_) if !has_ended(*area) => left_out.unreadable.push(*area),
            _ => left_out.ended.push(*area),
        }
    }
    for area in absent {
        match reader.headline(*area) {
            Some(_) => left_out.ended.push(*area),
            None => left_out.unreadable.push(*area),
        }
    }
    if read.len() < left_out.unreadable.len().max(1) {
        let first = left_out.unreadable.first().or(areas.first());
        return Err(refusal(file, reader, first.copied().unwrap_or(0)));
    }
    left_out.write_to(file, reader, log);
    Ok(read)
}

fn sample(file: &Chosen) -> Option<Picked> {
    let listed = file.reader()?.listed();
    let spread = (0..listed).step_by(listed.div_ceil(SAMPLE).max(1));
    spread
        .into_iter()
        .find_map(|area| file.for_area(area).into_picked().ok())
}

/// Before the work of reading so many `areas`.
fn check_size(file: &Chosen, areas: usize) -> Result<()> {
    let Some(sample) = sample(file) else {
        return Ok(());
    };
    let size = compose::size(&sample.found.extract.figures, areas);
    let most = format::count(size.most_areas(), "area");
    size.check().map_err(|error| {
        error.help(format!(
            "import at most {most} at a time, with --within, --level or --area"
        ))
    })
}

/// The selected areas of one file, with its account of their sum.
fn select(file: &Chosen, selection: &Selection, log: &mut Log) -> Result<Vec<Member>> {
    let reader = file.table_of_areas()?;
    if *selection == Selection::ALL {
        // Finding the totals takes reading every area, and no more than half of them are totals.
        check_size(file, reader.listed() / 2)?;
    }
    let areas = selected(reader, selection)?;
    check_size(file, areas.len())?;
    let read = read(file, &areas, &selection::absent(reader, selection), log)?;
    let sum = read
        .iter()
        .map(|own| own.found.extract.figures.population)
        .sum();
    let checks = region_sum::check(reader, selection, &areas, sum);
    region_sum::unless_failed(reader, &checks)?;
    checks.write_to(log);
    region_sum::account_for_the_rest(reader, selection, &areas, log);
    let member = |picked: Picked| Member {
        name: reader.areas[picked.area].name.clone(),
        picked: vec![picked],
        log: Log::default(),
    };
    Ok(read.into_iter().map(member).collect())
}

/// Each member's area in another file.
fn find_in(members: &[Member], reader: &TableReader) -> Result<Vec<Option<usize>>> {
    let identity = |own| -> Identity {
        let Member { name, picked, .. }: &Member = own;
        Identity {
            name,
            code: picked[0].found.extract.figures.code.as_deref(),
        }
    };
    let identities: Vec<Identity> = members.iter().map(identity).collect();
    reader.directory().find_all(&reader.areas, &identities)
}

/// Gives each member its figures from another file, or says why it has none.
fn add(members: &mut [Member], found: &[Option<usize>], file: &Chosen, name: &str) {
    members.par_iter_mut().zip(found).for_each(|(own, area)| {
        match area.map(|area| file.for_area(area).into_picked()) {
            Some(Ok(picked)) => own.picked.push(picked),
            Some(Err(trouble)) => own
                .log
                .unconfirmed(format!("{name} is not used, as {}", trouble.cause())),
            None => own.log.unconfirmed(format!(
                "{name} is not used, as it has no area of that code or name"
            )),
        }
    });
}

/// The files, with those that may list the region's areas first: those like the first with a population, the latest first.
fn in_order(files: &[Chosen]) -> Vec<(&Chosen, Option<Picked>)> {
    let mut all: Vec<_> = files.iter().map(|file| (file, sample(file))).collect();
    let kind = |sample: &Option<Picked>| {
        let extract = sample
            .as_ref()
            .map(|own| &own.found.extract)
            .filter(|own| own.has_population());
        extract.map(|own| own.figures.has_detail())
    };
    let leading = all.iter().find_map(|(_, sample)| kind(sample));
    if files.len() > 1 {
        let year = |file: &Chosen| file.reader().and_then(|reader| reader.hierarchy().year);
        all.sort_by_cached_key(|(file, sample)| {
            std::cmp::Reverse((kind(sample) == leading).then(|| year(file)))
        });
    }
    all
}

/// `logs` are those of the files that gave areas. No one file can confirm the sum of several.
fn account_for_files(logs: Vec<(String, Log)>, members: &[Member], log: &mut Log) {
    if logs.len() == 1 {
        return logs.into_iter().for_each(|(_, own)| log.append(own));
    }
    let sum = members
        .iter()
        .map(|own| own.picked[0].found.extract.figures.population)
        .sum();
    let (count, sum) = (format::count(logs.len(), "file"), format::whole(sum));
    log.unconfirmed(format!("the areas of {count} are added up to {sum}, which holds only if nobody is in two of the files"));
    logs.into_iter()
        .for_each(|(file, own)| log.append_doubts(own, &file));
}

/// With how one area was read in each file, the leading file first. A file of the same year with none
/// of the areas so far adds its own, as where each state has a file.
pub(super) fn of(
    files: &[Chosen],
    selection: &Selection,
    log: &mut Log,
) -> Result<(Vec<Member>, Vec<Picked>)> {
    let (mut members, mut samples) = (Vec::<Member>::new(), Vec::new());
    let mut logs = Vec::new();
    for (file, sample) in in_order(files) {
        let reader = file.table_of_areas()?;
        let in_file = |error: Error| error.in_file(&reader.source.name.display().to_string());
        let found = find_in(&members, reader).map_err(in_file)?;
        let is_beside = |first: &Member| {
            let is_same_year =
                first.picked[0].found.extract.figures.year == reader.hierarchy().year;
            matches!(selection, Selection::Level { within: None, .. })
                && is_same_year
                && found.iter().all(Option::is_none)
        };
        if members.first().is_none_or(is_beside) {
            let mut own_log = Log::default();
            let own = select(file, selection, &mut own_log).map_err(in_file)?;
            logs.push((reader.source.file_name(), own_log));
            samples.push(own[0].picked[0].clone());
            members.extend(own);
        } else {
            add(&mut members, &found, file, &reader.source.file_name());
            samples.extend(sample);
        }
    }
    account_for_files(logs, &members, log);
    Ok((members, samples))
}
