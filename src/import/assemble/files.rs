//! One area, found in each of several files.

use std::sync::Arc;

use super::{figures_of, region};
use crate::base::Result;
use crate::import::areas::identity::Identity;
use crate::import::choose::{Chosen, Picked, TableReader, choose_table};
use crate::import::guess::Source;
use crate::import::reading::{Correction, Options};

/// What the user's `options` mean for one of the files.
pub fn options_for(source: &Source, all: &[Arc<Source>], options: &Options) -> Options {
    let is_like_the_first = source.is_laid_out_like(&all[0]);
    let mut own = options.keeping(|correction| is_like_the_first || !correction.is_positional());
    own.is_shared = all.len() > 1;
    own
}

fn note_lacking(picked: &mut Picked, source: &Source) {
    let words = format!("{} is not used, as it has no such area", source.file_name());
    picked.found.extract.log.unconfirmed(words);
}

/// The same area from each file that has it. Rows, roles and labels are for the first file, and for
/// any other with the same headings.
pub fn pick_from_each(sources: &[Arc<Source>], options: &Options) -> Result<Vec<Picked>> {
    let (mut all, mut lacking) = (Vec::<Picked>::new(), Vec::new());
    for source in sources {
        let mut options = options_for(source, sources, options);
        let named = all
            .iter()
            .map(|own| &own.found.extract.figures.name)
            .find(|name| !name.is_empty());
        let by_that_name = named.map(|name| options.with([Correction::Area(name.clone())]));
        let tried = by_that_name.map(|named| (choose_table(source, &named), named));
        let chosen =
            match tried.filter(|(chosen, _)| chosen.area.is_some() || options.area.is_none()) {
                Some((chosen, named)) => {
                    options = named;
                    chosen
                }
                None => choose_table(source, &options),
            };
        match chosen.picked() {
            Some(picked) => all.push(picked),
            None if chosen.lacks_the_area(&options) => lacking.push((source, chosen, options)),
            None => return Err(chosen.refusal(source, &options)),
        }
    }
    for (source, chosen, options) in lacking {
        let Some(first) = all.first_mut() else {
            return Err(chosen.refusal(source, &options));
        };
        note_lacking(first, source);
    }
    Ok(all)
}

/// One table's area in another, by its code or its whole name.
fn counterpart(reader: &TableReader, area: usize, other: &TableReader) -> Option<usize> {
    let own = &reader.areas[area];
    let identity = Identity {
        name: &own.name,
        code: own.code().map(String::as_str),
    };
    other.directory().find_all(&other.areas, &[identity]).ok()?[0]
}

/// The area that is picked in the last of some files, with the same one in each of the `earlier`. Where
/// two files call it differently, the one that was picked in each holds.
pub fn pick_alongside(earlier: &[Chosen], mut last: Picked) -> Result<Vec<Picked>> {
    let mut all = Vec::new();
    for file in earlier {
        let reader = file.table_of_areas()?;
        let is_unmatched = |area: &usize| counterpart(reader, *area, last.reader()).is_none();
        let Some(area) =
            counterpart(last.reader(), last.area, reader).or(file.area.filter(is_unmatched))
        else {
            note_lacking(&mut last, &reader.source);
            continue;
        };
        let chosen = file.for_area(area);
        all.push(
            chosen
                .picked()
                .ok_or_else(|| chosen.refusal(&reader.source, &reader.options))?,
        );
    }
    all.push(last);
    Ok(all)
}

/// Whether the files are of the same areas, and not each of its own.
pub fn belong_together(sources: &[Arc<Source>], options: &Options) -> bool {
    let files = region::choose_for_all(sources, options);
    let readers: Vec<&TableReader> = files
        .iter()
        .filter_map(|file| file.reader().map(Arc::as_ref))
        .collect();
    let shares_a_name = |pair: &[&TableReader]| {
        let mut named = (0..pair[0].listed()).filter(|area| !pair[0].areas[*area].name.is_empty());
        named.any(|area| counterpart(pair[0], area, pair[1]).is_some())
    };
    let can_be_joined = || {
        let picked = pick_from_each(sources, options);
        picked.is_ok_and(|all| all.len() == sources.len() && figures_of(all).is_ok())
    };
    readers.windows(2).any(shares_a_name) || can_be_joined()
}
