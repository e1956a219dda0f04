//! The report: one page with no scripts and nothing to fetch, fit to print.

use super::grids::{self, Digits};
use super::plot::Plot;
use super::{Report, escape, reading, svg};
use crate::base::format::{self, signed, whole};
use crate::scenario::{Case, Forecast, Key, List, Model, Section};

/// More charts of needs than this would bury the rest of the report.
const MAX_NEED_CHARTS: usize = 4;

fn table(grid: &[Vec<String>]) -> String {
    let Some((heading, rows)) = grid.split_first() else {
        return String::new();
    };
    let titles: String = heading.iter().map(|title| format!("<th scope=\"col\">{}</th>", escape(title))).collect();
    let row = |row: &Vec<String>| {
        let span =
            if row.len() < heading.len() { format!(" colspan=\"{}\"", heading.len() - 1) } else { String::new() };
        let cells = row.iter().enumerate().map(|(column, cell)| match column {
            0 => format!("<th scope=\"row\">{}</th>", escape(cell)),
            _ => format!("<td{span}>{}</td>", escape(cell)),
        });
        format!("<tr>{}</tr>\n", cells.collect::<String>())
    };
    format!(
        "<table>\n<thead><tr>{titles}</tr></thead>\n<tbody>\n{}</tbody>\n</table>\n",
        rows.iter().map(row).collect::<String>()
    )
}

fn note(text: &str) -> String {
    format!("<p class=\"note\">{}</p>\n", escape(text))
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    let items: String = items.into_iter().map(|item| format!("<li>{}</li>\n", escape(&item))).collect();
    if items.is_empty() { items } else { format!("<ul>\n{items}</ul>\n") }
}

fn section(title: &str, body: &str) -> String {
    format!("<section>\n<h2>{title}</h2>\n{body}</section>\n")
}

fn opening(Report { forecast, odds }: Report) -> String {
    let ((start, end), (low, high), expected) =
        (forecast.years(), forecast.range(), forecast.trajectory(Case::Expected));
    let cards = [
        (format!("{} in {end}", crate::base::text::capitalised(forecast.unit())), whole(expected.last().population)),
        (
            format!("Change since {start}"),
            format!(
                "{} ({})",
                signed(format::brief(expected.change())),
                format::percent_change(expected.change_percent(), 1)
            ),
        ),
        ("Growth a year".to_owned(), format::percent_change(expected.cagr_percent(), 2)),
        ("Range of scenarios".to_owned(), format!("{} – {}", format::brief(low), format::brief(high))),
    ];
    let cards: String =
        cards.iter().map(|(title, figure)| format!("<div><dt>{}</dt><dd>{figure}</dd></div>", escape(title))).collect();
    format!(
        "<header>\n<p class=\"kicker\">Population projection, {start} to {end}</p>\n<h1>{}</h1>\n{}</header>\n<p class=\"reading\">{}</p>\n<dl class=\"cards\">{cards}</dl>\n{}",
        escape(forecast.name()),
        forecast.scenario().text(Key::Description.top()).map(note).unwrap_or_default(),
        escape(&reading::sentences(forecast, Case::Expected).join(" ")),
        svg::chart(&Plot::population(forecast, odds), "Population under three scenarios", 360.0),
    )
}

fn ages(forecast: &Forecast) -> Option<String> {
    let ((start, end), expected) = (forecast.years(), forecast.trajectory(Case::Expected));
    let pyramid = svg::pyramid((expected.ages.last()?, end), (expected.ages.first()?, start));
    let columns = [start, end].map(|year| (year.to_string(), expected, year));
    Some(section("Ages", &(pyramid + &table(&grids::structure(&columns)) + &note(grids::DEPENDENCY_NOTE))))
}

fn needs(forecast: &Forecast) -> Option<String> {
    let needs = Some(forecast.needs()).filter(|needs| !needs.is_empty())?;
    let grid = grids::needs(forecast, Case::Expected, forecast.years().1, Digits::Full);
    let charted = needs
        .iter()
        .filter(|need| need.capacity.is_some() && forecast.outlook(need, Case::Expected).is_some())
        .take(MAX_NEED_CHARTS);
    let charts = charted.map(|need| {
        format!(
            "<section>\n<h3>{}</h3>\n{}</section>\n",
            escape(&need.name),
            svg::chart(&Plot::need(forecast, need), &need.name, 210.0)
        )
    });
    Some(section("Needs", &(table(&grid) + &note(grids::NEEDS_NOTE))) + &charts.collect::<String>())
}

fn assumptions(forecast: &Forecast) -> String {
    let (sides, inputs) = (grids::sides(forecast), &forecast.inputs);
    let rows = grids::assumptions(&sides, Digits::Full);
    let grid: Vec<_> = std::iter::once(grids::heading(&sides)).chain(rows).collect();
    let shown = |slot: crate::scenario::Slot| {
        inputs.value(slot).map_or_else(String::new, |(value, _)| slot.key.show(value, forecast.years(), false))
    };
    let [births, deaths, migration] =
        [Key::SpreadBirths, Key::SpreadDeaths, Key::SpreadMigration].map(|key| shown(key.of(Section::Spread)));
    let spread = format!(
        "An arrow runs from the first year's value to the last's. Unless set directly, Conservative has {births}% fewer births, \
         {deaths}% higher death rates and {migration}% weaker migration than Expected; High growth has the reverse."
    );
    let paths = Case::ALL
        .into_iter()
        .flat_map(|case| inputs.model.assumptions().iter().map(move |key| (case, key)))
        .filter_map(|(case, key)| {
            let points = forecast.scenario().path(key.in_case(case))?.points().iter();
            let points: Vec<String> = points
                .map(|(year, value)| format!("{} in {year}", key.show(&(*value).into(), (0, 0), false)))
                .collect();
            (!points.is_empty()).then(|| format!("{}, {}: {}", key.field().label, case.label(), points.join("; ")))
        });
    let events = forecast
        .events()
        .iter()
        .map(|event| format!("{}: {} ({})", event.year, event.label, signed(whole(event.people))));
    let ratios = forecast.needs().iter().enumerate().map(|(index, need)| {
        let field = |key: Key| Some(shown(key.of(Section::Item(List::Needs, index)))).filter(|shown| !shown.is_empty());
        let ratio = reading::ratio(&forecast.scenario().list(List::Needs)[index], forecast.years());
        let parts = [
            Some(ratio),
            field(Key::UnitCost).map(|cost| format!("{cost} each")),
            need.limits_growth.then(|| "limits growth".to_owned()),
            field(Key::NeedSource),
        ];
        format!("{}: {}", need.name, parts.into_iter().flatten().collect::<Vec<_>>().join("; "))
    });
    section(
        "Assumptions",
        &(table(&grid) + &note(&spread) + &list(paths.chain(events).chain(ratios)) + &table(&grids::levers(forecast))),
    )
}

pub(super) fn render(report: Report) -> String {
    let Report { forecast, odds } = report;
    let (sides, expected) = (grids::sides(forecast), forecast.trajectory(Case::Expected));
    let checkpoints = expected.checkpoints(grids::checkpoint_step(forecast));
    let results: Vec<_> = std::iter::once(grids::heading(&sides)).chain(grids::results(&sides, Digits::Full)).collect();
    let method = match forecast.inputs.model {
        Model::Annual => "Annual model: each year adds births and net migration and takes away deaths.",
        Model::Cohort => "Cohort-component model: each age and sex is followed from year to year.",
    };
    let method = format!(
        "{method} A projection shows what follows from its assumptions; it is not a promise. Made with popcast {}.",
        env!("CARGO_PKG_VERSION")
    );
    let chances = |odds| {
        table(&grids::chances(forecast, odds))
            + &table(&grids::bands(odds, &checkpoints))
            + &note(&reading::uncertainty(forecast, odds))
    };
    let by_period = table(&grids::trajectory(expected, &checkpoints, Digits::Full))
        + &note("Expected. Population is at the start of the year; flows are summed up to the next row.");
    let sections = [
        Some(opening(report)),
        Some(section("Three scenarios", &table(&results))),
        ages(forecast),
        needs(forecast),
        Some(section("Checkpoints", &by_period)),
        odds.map(|odds| section("Odds", &chances(odds))),
        Some(assumptions(forecast)),
        Some(section("Sources and notes", &list(reading::notes(forecast).into_iter().chain([method])))),
    ];
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{}: population projection</title>\n<style>\n{}</style>\n</head>\n<body>\n{}</body>\n</html>\n",
        escape(forecast.name()),
        include_str!("report.css"),
        sections.into_iter().flatten().collect::<String>()
    )
}
