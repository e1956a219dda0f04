//! The projection in words, with the odds when there are bands.

use ratatui::layout::Rect;

use super::layout;
use super::theme::{BOLD, MUTED, PLAIN};
use super::widgets::{Painter, padded, row};
use crate::app::{State, Tone};
use crate::base::format;
use crate::base::text::wrap;
use crate::report::reading;

fn fits(text: &str, area: Rect) -> bool {
    wrap(text, usize::from(area.width)).len() <= usize::from(area.height)
}

/// Returns the area below, and whether everything fitted.
fn sentences(p: &mut Painter, state: &State, area: Rect) -> (Rect, bool) {
    let all = reading::sentences(&state.forecast, state.case);
    // Whole sentences only: half of one could mislead.
    let shown = (1..=all.len()).rev().find(|count| fits(&all[..*count].join(" "), area)).unwrap_or(1);
    (p.paragraph(area, &all[..shown].join(" "), PLAIN), shown == all.len())
}

fn odds(p: &mut Painter, chances: &[(String, f64)], area: Rect) -> Rect {
    for (index, (outcome, percent)) in chances.iter().enumerate() {
        let line = row(area, index);
        p.text(layout::left(line, line.width.saturating_sub(5)).0, outcome, PLAIN);
        p.right(line, &format::chance(*percent), BOLD);
    }
    layout::top(area, chances.len() as u16).1
}

pub fn draw(p: &mut Painter, state: &State, area: Rect) {
    if area.height < 3 {
        return;
    }
    let below_gap = |area: Rect| layout::top(area, 1).1;
    let chances = state.odds().map(|odds| reading::chances(&state.forecast, odds));
    let only_odds = chances.as_ref().is_some_and(|chances| usize::from(area.height) < chances.len() + 8);
    let mut rest = padded(p.pane(area, if only_odds { "Odds, as assumed" } else { "Reading" }, false));
    let mut complete = !only_odds;
    if !only_odds {
        let (words, reserved) = layout::bottom(rest, chances.as_ref().map_or(0, |chances| chances.len() as u16 + 2));
        let below;
        (below, complete) = sentences(p, state, words);
        rest = below_gap(Rect { height: below.height + reserved.height, ..below });
    }
    if let Some(chances) = &chances {
        if !only_odds {
            p.text(rest, "Odds, if errors are as assumed", p.theme.accent());
            rest = below_gap(rest);
        }
        rest = below_gap(odds(p, chances, rest));
    }
    let mut unseen = 0;
    for note in &state.forecast.notes {
        if fits(&note.text, rest) {
            rest =
                p.paragraph(rest, &note.text, if note.doubt.is_some() { p.theme.tone(Tone::Warning) } else { MUTED });
        } else {
            unseen += 1;
        }
    }
    match unseen {
        0 if complete => {}
        0 => p.caption(area, "n for more", MUTED),
        _ => p.caption(area, &format!("n for {}", format::count(unseen, "note")), p.theme.accent()),
    }
}
