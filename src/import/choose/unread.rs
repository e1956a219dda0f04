//! Accounts for the blocks and the columns of figures that no Reading takes.

use super::questions::about;
use super::{Answer, Found, Trouble};
use crate::base::text::{excerpt, joined};
use crate::import::extract::checks::Test;
use crate::import::guess::{Proposal, Source, Unread};
use crate::import::reading::{Correction, Options, positions};

/// Tells each proposal of the blocks of figures that are in none.
pub(super) fn note_blocks(source: &Source, proposals: &mut [Proposal], options: &Options) {
    let mut labels = Vec::new();
    for (index, (sheet, blocks)) in source.book.sheets.iter().zip(&source.blocks).enumerate() {
        let segments = proposals
            .iter()
            .flat_map(|proposal| &proposal.reading.segments);
        let read: Vec<_> = segments
            .filter(|segment| segment.sheet == index)
            .map(|segment| &segment.rows)
            .collect();
        if read.is_empty() && !blocks.is_empty() && !sheet.name.is_empty() {
            labels.push(format!("sheet `{}`", excerpt(&sheet.name)));
            continue;
        }
        let place = if source.book.sheets.len() > 1 {
            format!(" of `{}`", excerpt(&sheet.name))
        } else {
            String::new()
        };
        let unread = blocks.iter().filter(|block| {
            read.iter()
                .all(|rows| rows.end <= block.rows.start || block.rows.end <= rows.start)
        });
        labels.extend(
            unread.map(|block| format!("rows {}{place}", positions::show_range(&block.rows))),
        );
    }
    if labels.is_empty() {
        return;
    }
    let is_chosen = options.sheet.is_some()
        || options.data_rows.is_some()
        || options.heading_rows.is_some()
        || options.column.is_some();
    let reason = if is_chosen {
        "as you chose other figures"
    } else {
        "where no table of population was found"
    };
    let labels: Vec<&str> = labels.iter().map(String::as_str).collect();
    let words = format!("{}, {reason}", joined(&labels));
    proposals
        .iter_mut()
        .for_each(|proposal| proposal.log.skipped(&words));
}

/// A column that is not read, and looks as if it should be, makes a question.
pub(super) fn doubt_columns(
    proposal: &Proposal,
    found: &mut Found,
    options: &Options,
) -> Result<(), Trouble> {
    let is_wanted = |(_, unread): &&(usize, Unread)| match unread {
        Unread::LaterYear(year) => options.year.is_none_or(|last| *year <= last),
        Unread::Total => true,
    };
    let Some((column, unread)) = proposal.unread.iter().find(is_wanted) else {
        return Ok(());
    };
    let (name, title) = (
        proposal.reading.column_name(*column),
        excerpt(&proposal.reading.columns[*column].title),
    );
    let finding = match unread {
        Unread::LaterYear(year) => {
            format!("the column `{title}` is not read, and may be the population of {year}")
        }
        Unread::Total => format!("the column `{title}` is not read, and looks like the total"),
    };
    found.extract.checks.fail(Test::NothingUnread, &finding);
    if options.accept {
        return Ok(());
    }
    let answers = vec![
        Answer::new(
            [Correction::Column(name)],
            format!("`{title}` is the population"),
        ),
        Answer::new([Correction::Accept], "leave it unread"),
    ];
    Err(about(finding, answers, found))
}
