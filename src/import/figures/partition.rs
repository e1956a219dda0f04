//! Counts one year's people once each, from totals, sexes and age bands that may overlap.

use std::collections::BTreeMap;

use super::Fact;
use crate::analysis::EntryKind;
use crate::base::{Error, Result, format};
use crate::import::labels::{Age, Measure, Sex};
use crate::import::{Log, some_of};
use crate::scenario::age_table::{End, Group, MAX_LABELLED_AGE, Placed, Span};
use crate::scenario::{AgeTable, AgeTableKind};

pub struct ByAge {
    pub total: f64,
    pub table: Option<AgeTable>,
}

/// The figures for one age group, indexed by [`Sex`], and the first line that they are on.
#[derive(Clone, Copy, Default)]
struct Sexes([Option<f64>; 3], usize);

impl Sexes {
    fn pair(self) -> Option<[f64; 2]> {
        match self.0 {
            [Some(male), Some(female), _] => Some([male, female]),
            [Some(male), None, Some(both)] => Some([male, both - male]),
            [None, Some(female), Some(both)] => Some([both - female, female]),
            _ => None,
        }
    }

    fn total(self) -> Option<f64> {
        self.0[Sex::Both as usize].or(self.pair().map(|[male, female]| male + female))
    }
}

/// Offices round each cell on its own, so sums may miss a little.
fn agrees(sum: f64, stated: f64) -> bool {
    (sum - stated).abs() <= (0.01 * stated).max(2.0 * stated.sqrt().min(12.0))
}

/// One past the band's last age.
fn end_of(span: Span, starts: &[usize]) -> usize {
    match span.end {
        End::At(last) => last + 1,
        End::Open => MAX_LABELLED_AGE + 1,
        // Among single years it is one; otherwise it runs up to the next band.
        End::Unstated => starts
            .iter()
            .copied()
            .find(|start| *start > span.first)
            .unwrap_or(MAX_LABELLED_AGE + 1),
    }
}

/// The most bands that cover every age once, end to end.
fn finest(spans: &[Span]) -> Option<Vec<Span>> {
    let starts: Vec<usize> = spans.iter().map(|span| span.first).collect();
    let mut best: BTreeMap<usize, Vec<Span>> = BTreeMap::from([(0, Vec::new())]);
    for span in spans {
        if let Some(chain) = best
            .get(&span.first)
            .map(|chain| [&chain[..], &[*span]].concat())
        {
            let rival = best.entry(end_of(*span, &starts)).or_default();
            if chain.len() > rival.len() {
                *rival = chain;
            }
        }
    }
    best.remove(&spans.iter().map(|span| end_of(*span, &starts)).max()?)
}

/// Sees through labels that do not mean what they say, where the figures prove it.
fn mend_labels(all: &mut Sexes, bands: &mut BTreeMap<Span, Sexes>, log: &mut Log) -> Result<()> {
    let spans: Vec<Span> = bands.keys().copied().collect();
    let totals: Vec<f64> = bands
        .values()
        .map(|sexes| sexes.total().unwrap_or(0.0))
        .collect();
    let relabel = |bands: &mut BTreeMap<Span, Sexes>, label: &dyn Fn(Span) -> Span| {
        *bands = bands
            .iter()
            .map(|(span, sexes)| (label(*span), *sexes))
            .collect()
    };
    let numbered = spans.iter().enumerate().all(|(index, span)| {
        *span
            == Span {
                first: index,
                end: End::Unstated,
            }
    });
    let shares_its_end = |pair: &[Span]| pair[0].end == End::At(pair[1].first);

    if numbered
        && spans.len() > 10
        && totals[0] > 0.0
        && totals[0] == totals[1..].iter().sum::<f64>()
    {
        // As the US Census Bureau numbers them: 0 for everyone, then 18 groups of five years.
        *all = bands.remove(&spans[0]).unwrap_or_default();
        if bands.len() != 18 {
            return Err(
                Error::new("the ages are codes, since 0 is the sum of the rest")
                    .at(all.1)
                    .help("replace them with ages such as 0-4"),
            );
        }
        relabel(bands, &|span| Span {
            first: 5 * (span.first - 1),
            end: End::Unstated,
        });
        log.assumed("the age codes are 0 for everyone and 1 to 18 for five-year groups");
    } else if spans.len() > 3 && spans.windows(2).all(shares_its_end) {
        relabel(bands, &|span| {
            if let End::At(last) = span.end {
                Span {
                    end: End::At(last.max(span.first + 1) - 1),
                    ..span
                }
            } else {
                span
            }
        });
        log.assumed(format!(
            "`{}` stops short of {}, and so on",
            spans[0], spans[1].first
        ));
    } else if let [_, _, .., before, last] = spans[..]
        && last.end == End::Open
        && shares_its_end(&[before, last])
        && before.first < last.first
    {
        relabel(bands, &|span| {
            if span == last {
                Span {
                    first: last.first + 1,
                    ..last
                }
            } else {
                span
            }
        });
        log.assumed(format!("the last age group is those over {}", last.first));
    } else if (1..=3).contains(&spans.len())
        && all.total().is_some()
        && finest(&spans).is_none_or(|chain| chain.len() == 1)
    {
        log.skipped(format!(
            "ages {}, which are not the whole population",
            some_of(&spans.iter().map(Span::to_string).collect::<Vec<_>>())
        ));
        bands.clear();
    }
    Ok(())
}

pub fn count(facts: &[Fact], log: &mut Log) -> Result<ByAge> {
    let (mut all, mut unknown, mut bands) = (
        Sexes::default(),
        Sexes::default(),
        BTreeMap::<Span, Sexes>::new(),
    );
    for fact in facts {
        let sexes = match fact.age {
            Age::All => &mut all,
            Age::Unknown => &mut unknown,
            Age::Group(span) => bands.entry(span).or_default(),
        };
        sexes.0[fact.sex as usize] = Some(fact.value);
        sexes.1 = if sexes.1 == 0 { fact.line } else { sexes.1 };
    }
    if facts[0].measure == Measure::Population {
        mend_labels(&mut all, &mut bands, log)?;
    }
    let one_sex = |line: usize| {
        Error::new("this row has a figure for only one sex")
            .at(line)
            .help("give both, or their total")
    };
    if facts[0].measure.is_rate() && all.0[Sex::Both as usize].is_none() {
        return Err(Error::new("rates by age or sex cannot be summed"));
    }
    if bands.is_empty() || (facts[0].measure != Measure::Population && all.total().is_some()) {
        return Ok(ByAge {
            total: all.total().ok_or_else(|| one_sex(all.1))?,
            table: None,
        });
    }
    let total_of = |span: &Span| bands[span].total().ok_or_else(|| one_sex(bands[span].1));
    let spans: Vec<Span> = bands.keys().copied().collect();
    let chain = finest(&spans);
    if facts[0].measure != Measure::Population {
        return Ok(ByAge {
            total: chain
                .as_ref()
                .unwrap_or(&spans)
                .iter()
                .map(total_of)
                .sum::<Result<f64>>()?,
            table: None,
        });
    }

    // Without a chain every band goes in, for the table to name the gap or overlap.
    let chain = chain.unwrap_or_else(|| spans.clone());
    let by_sex = chain.iter().all(|span| bands[span].pair().is_some());
    let row = |span: &Span| -> Result<Placed> {
        let values = bands[span]
            .pair()
            .filter(|_| by_sex)
            .map_or_else(|| total_of(span).map(|total| [total, 0.0]), Ok)?;
        Ok((
            bands[span].1,
            Group {
                year: None,
                span: *span,
                values,
            },
        ))
    };
    let rows = |spans: &[Span]| spans.iter().map(row).collect::<Result<Vec<_>>>();
    let table = AgeTable::new(AgeTableKind::Ages, by_sex, rows(&chain)?)?;
    let unknown = unknown.total().unwrap_or(0.0);
    let sum = table.total() + unknown;

    let left_out: Vec<Span> = spans
        .iter()
        .copied()
        .filter(|span| !chain.contains(span))
        .collect();
    let starts: Vec<usize> = spans.iter().map(|span| span.first).collect();
    let is_subtotal = |band: &Span| {
        let inside = chain.iter().filter(|span| {
            span.first >= band.first && end_of(**span, &starts) <= end_of(*band, &starts)
        });
        inside
            .map(total_of)
            .sum::<Result<f64>>()
            .is_ok_and(|sum| total_of(band).is_ok_and(|stated| agrees(sum, stated)))
    };
    match all.total() {
        Some(stated) if !agrees(sum, stated) => {
            let cause = format!(
                "the ages sum to {}, but this total is {}",
                format::whole(sum),
                format::whole(stated)
            );
            return Err(Error::new(cause)
                .at(all.1)
                .help("look for a missing or repeated age"));
        }
        Some(stated) if stated != sum => log.assumed(format!(
            "the ages, which sum to {}, are scaled to the file's total",
            format::whole(sum)
        )),
        Some(_) => log.skipped("the total row, which the ages sum to"),
        None if !left_out.iter().all(is_subtotal) => name_the_overlap(by_sex, rows(&spans)?)?,
        None => {}
    }
    if !left_out.is_empty() {
        log.skipped(format!(
            "age bands that overlap finer ones: {}",
            some_of(&left_out.iter().map(Span::to_string).collect::<Vec<_>>())
        ));
    }
    if unknown > 0.0 {
        log.assumed(format!(
            "the {} of unknown age are spread like the rest",
            format::whole(unknown)
        ));
    }
    if let Some(last) = chain.last().filter(|last| last.end != End::Open) {
        log.add(
            EntryKind::AssumedOpen,
            format!("the last age group is {} and over", last.first),
        );
    }
    Ok(ByAge {
        total: all.total().unwrap_or(sum),
        table: Some(table),
    })
}

/// Fails with the first two bands that overlap, as a table of all of them does.
fn name_the_overlap(by_sex: bool, rows: Vec<Placed>) -> Result<()> {
    AgeTable::new(AgeTableKind::Ages, by_sex, rows).map(drop)
}
