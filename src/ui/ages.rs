//! The population pyramid and its indicators.

use ratatui::layout::Rect;

use super::layout;
use super::theme::{BOLD, MUTED, PLAIN};
use super::widgets::grid::Table;
use super::widgets::{Painter, has_focus, padded, row};
use crate::app::{Pane, State};
use crate::base::format;
use crate::engine::{AgeSex, FEMALE, MALE, Trajectory};
use crate::report::grids;
use crate::report::plot::{Bar, Role};

const GUTTER: u16 = 7;

/// What the cursor's year is compared with: the pin in that year, or else the start.
fn outline(state: &State) -> (String, &Trajectory, i32) {
    let start = state.forecast.years().0;
    match state.pinned().filter(|pin| pin.ages_in(state.year).is_some()) {
        Some(pin) => ("Pin".to_owned(), pin, state.year),
        None => (start.to_string(), state.trajectory(), start),
    }
}

/// The finest bars that fit. Five-year bars may stop at 80+ rather than give way to ten-year ones.
fn bars(rows: usize) -> Vec<Bar> {
    let shapes = [(1, 101, 101), (2, 51, 46), (5, 21, 17), (10, 11, 8), (20, 6, 1)];
    let (width, most, _) = shapes.into_iter().find(|(_, _, least)| rows >= *least).unwrap_or((20, 1, 1));
    Bar::stack(width, most.min(rows).max(1))
}

pub fn pyramid(p: &mut Painter, state: &State, area: Rect) {
    let (focused, trajectory) = (has_focus(state, Pane::Chart), state.trajectory());
    let Some(people) = trajectory.ages_in(state.year) else {
        let inside = p.pane(area, "Ages", focused);
        return p.notice(inside, "The annual model counts totals only. Press m to project by age: you borrow a country's ages and rates, and m again brings yours back.");
    };
    let inside = padded(p.pane(area, &format!("Ages in {} · {}", state.year, state.case.label()), focused));
    // In a short pane the axis stands on the frame, to leave a row for one more bar.
    let on_frame = inside.height < 22;
    let (body, axis) =
        layout::bottom(Rect { height: inside.height + u16::from(on_frame && !inside.is_empty()), ..inside }, 1);
    let half = body.width.saturating_sub(GUTTER) / 2;
    if half < 4 || body.is_empty() {
        return;
    }
    let (name, other, year) = outline(state);
    let before: Option<&AgeSex> = other.ages_in(year).filter(|before| *before != people);
    if before.is_some() {
        p.right(padded(row(area, 0)), &format!(" │ {name} "), PLAIN);
    }
    if let Some(credit) =
        super::charts::credit(state).iter().find(|credit| !on_frame && credit.len() + 4 <= usize::from(area.width))
    {
        p.caption(area, credit, MUTED);
    }
    let bars = bars(usize::from(body.height));
    // One scale for all years, so that playing shows growth rather than hiding it.
    let sampled = trajectory.ages.iter().step_by(trajectory.ages.len().div_ceil(120));
    let longest = Bar::longest(&bars, sampled.chain([people]).chain(before));
    let cells = |count: f64| f64::from(half) * count / longest;
    let x = |sex: usize, cell: u16| if sex == MALE { body.x + half - 1 - cell } else { body.x + half + GUTTER + cell };
    let styles = [p.theme.role(Role::Migration), p.theme.role(Role::Deaths)];

    let top = body.bottom() - bars.len() as u16;
    for (index, (y, bar)) in (top..).zip(&bars).enumerate() {
        p.centred(Rect::new(body.x + half, y, GUTTER, 1), &bar.label, MUTED);
        for sex in [MALE, FEMALE] {
            let halves = (2.0 * cells(bar.sides(people)[sex])).round() as u16;
            for cell in 0..halves.div_ceil(2).min(half) {
                p.glyph(x(sex, cell), y, if 2 * cell + 1 < halves { '█' } else { ['▐', '▌'][sex] }, styles[sex]);
            }
            let Some(before) = before else {
                continue;
            };
            // The outline steps along the foot of each row to where it stands in the next.
            let edge = |bar: &Bar| (cells(bar.sides(before)[sex]) as u16).min(half - 1);
            let (here, next) = (edge(bar), bars.get(index + 1).map_or(edge(bar), edge));
            for (cell, mark) in (here.min(next) + 1..here.max(next)).map(|cell| (cell, '_')).chain([(here, '│')]) {
                p.glyph(x(sex, cell), y, mark, if 2 * cell < halves { styles[sex].reversed() } else { PLAIN });
            }
        }
    }
    // Six cells apart, compact labels do not touch.
    let ticks = format::round_ticks(0.0, longest, usize::from(half), 6.0 * longest / f64::from(half));
    for (tick, label) in ticks.iter().map(|tick| (tick, format::compact(*tick))).skip(1) {
        for sex in [MALE, FEMALE] {
            let label = format!(" {label} ");
            let (at, width) = (x(sex, (cells(*tick) as u16).min(half - 1)), label.len() as u16);
            let start = at.saturating_sub(width / 2).min(axis.right().saturating_sub(width)).max(axis.x);
            p.text(Rect::new(start, axis.y, width, 1), &label, MUTED);
        }
    }
    p.text(Rect { x: body.x + half, width: GUTTER, ..axis }, " M     ", styles[MALE].bold());
    p.right(Rect { x: body.x + half + 2, width: GUTTER - 2, ..axis }, "F ", styles[FEMALE].bold());
}

pub fn indicators(p: &mut Painter, state: &State, area: Rect) {
    let inside = p.pane(area, "Age structure", false);
    let (name, other, year) = outline(state);
    let own_year = if name == "Pin" { state.year } else { state.later_year() };
    let grid = grids::structure(&[(name, other, year), (own_year.to_string(), state.trajectory(), own_year)]);
    let table = Table { widths: grids::widths(&grid), grid: &grid, selected: None, focused: false };
    table.draw(p, inside, |row, column| match (row, column) {
        (0, _) => MUTED,
        (_, 2) => BOLD,
        _ => PLAIN,
    });
    p.text(padded(row(inside, grid.len())), grids::DEPENDENCY_NOTE, MUTED);
}
