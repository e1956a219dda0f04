//! The workbook. Figures are written as numbers and words as strings, so no name can become a
//! formula.

use rust_xlsxwriter::{
    Chart, ChartLegendPosition, ChartLine, ChartLineDashType, ChartType, Format, FormatAlign,
    Workbook, Worksheet, XlsxError,
};

use super::csv::{Columns, Unit};
use super::grids::{BY_AREA, Digits, Grid};
use super::{Cell, Report, narrative, needs};
use crate::analysis::{Forecast, Surface, age_groups};
use crate::base::text::capitalised;
use crate::engine::{FEMALE, Flows, MALE, OLDEST, Plan, TimePath, Trajectory};
use crate::scenario::{Case, Key};

type Result<T> = std::result::Result<T, XlsxError>;

const TRAJECTORIES: &str = "Trajectories";
const WHOLE: &str = "#,##0";

/// Writes rows one below another.
struct Rows {
    sheet: Worksheet,
    next: u32,
}

impl Rows {
    fn new(name: &str, first_width: f64) -> Result<Self> {
        Self::of(Worksheet::new(), name, first_width)
    }

    fn of(mut sheet: Worksheet, name: &str, first_width: f64) -> Result<Self> {
        sheet
            .set_name(name)?
            .set_column_range_width(1, 260, 16)?
            .set_column_width(0, first_width)?
            .set_landscape()
            .set_print_fit_to_pages(1, 0);
        Ok(Self { sheet, next: 0 })
    }

    fn titles<T: AsRef<str>>(&mut self, titles: impl IntoIterator<Item = T>) -> Result<()> {
        for (column, title) in (0..).zip(titles) {
            let format = if column == 0 {
                Format::new()
            } else {
                Format::new().set_align(FormatAlign::Right).set_text_wrap()
            };
            self.sheet.write_string_with_format(
                self.next,
                column,
                title.as_ref(),
                &format.set_bold(),
            )?;
        }
        self.next += 1;
        Ok(())
    }

    fn row<'a>(
        &mut self,
        label: &str,
        figures: impl IntoIterator<Item = (Option<f64>, &'a str)>,
    ) -> Result<()> {
        self.labelled(&[label], figures)
    }

    fn labelled<'a>(
        &mut self,
        labels: &[&str],
        figures: impl IntoIterator<Item = (Option<f64>, &'a str)>,
    ) -> Result<()> {
        for (column, label) in (0..).zip(labels) {
            self.sheet.write_string(self.next, column, *label)?;
        }
        for (column, (figure, format)) in (labels.len() as u16..).zip(figures) {
            if let Some(figure) = figure {
                self.sheet.write_number_with_format(
                    self.next,
                    column,
                    figure,
                    &Format::new().set_num_format(format),
                )?;
            }
        }
        self.next += 1;
        Ok(())
    }

    fn words(&mut self, text: &str) -> Result<()> {
        crate::base::text::wrap(text, 80)
            .iter()
            .try_for_each(|line| self.row(line, []))
    }
}

fn chart(report: Report) -> Chart {
    let rows = report.forecast.trajectory(Case::Expected).rows.len() as u32;
    let mut chart = Chart::new(ChartType::ScatterStraight);
    let pens = [
        ("#1D5FA8", ChartLineDashType::Solid),
        ("#A8367A", ChartLineDashType::RoundDot),
        ("#1A7F4B", ChartLineDashType::Dash),
    ];
    for ((index, case), (colour, dashes)) in (0..).zip(Case::EXPECTED_FIRST).zip(pens) {
        let (first, last) = (1 + index * rows, (index + 1) * rows);
        let series = chart.add_series().set_name(case.label());
        series
            .set_categories((TRAJECTORIES, first, 1, last, 1))
            .set_values((TRAJECTORIES, first, 2, last, 2));
        series.set_format(
            ChartLine::new()
                .set_color(colour)
                .set_width(2.25)
                .set_dash_type(dashes),
        );
    }
    let (start, end) = report.forecast.years();
    chart.title().set_name("Population");
    chart
        .x_axis()
        .set_min(start)
        .set_max(end)
        .set_num_format("0");
    chart
        .y_axis()
        .set_num_format(WHOLE)
        .set_major_gridlines_line(ChartLine::new().set_color("#E4E7EB"));
    chart.legend().set_position(ChartLegendPosition::Bottom);
    chart.set_width(640).set_height(380);
    chart
}

fn results(rows: &mut Rows, report: Report) -> Result<()> {
    let (forecast, sides) = (report.forecast, report.sides());
    let [births, deaths, migration] = forecast
        .scenario()
        .flow_names()
        .map(|name| capitalised(&name) + " in all");
    let (start, end) = forecast.years();
    rows.titles(
        [forecast.unit()]
            .into_iter()
            .chain(sides.iter().map(|side| side.title)),
    )?;
    type Figure = fn(&Trajectory) -> Option<f64>;
    let figures: [(&str, &str, Figure); 9] = [
        (&format!("Population {start}"), WHOLE, |t| {
            Some(t.first().population)
        }),
        (&format!("Population {end}"), WHOLE, |t| {
            Some(t.last().population)
        }),
        ("Change", WHOLE, |t| Some(t.change())),
        ("Change %", "0.0%", |t| {
            t.change_percent().map(|percent| percent / 100.0)
        }),
        ("CAGR", "0.00%", |t| {
            t.cagr_percent().map(|percent| percent / 100.0)
        }),
        (&births, WHOLE, |t| Some(Flows::sum(&t.rows).births)),
        (&deaths, WHOLE, |t| Some(Flows::sum(&t.rows).deaths)),
        (&migration, WHOLE, |t| {
            Some(Flows::sum(&t.rows).net_migration)
        }),
        ("Turned away", WHOLE, |t| {
            Some(Flows::sum(&t.rows).turned_away)
        }),
    ];
    for (label, format, figure) in figures {
        rows.row(
            label,
            sides.iter().map(|side| (figure(side.trajectory()), format)),
        )?;
    }
    Ok(())
}

fn shortfall(rows: &mut Rows, forecast: &Forecast, need: usize) -> Result<()> {
    let outlooks = Case::ALL.map(|case| forecast.outlook(need, case));
    let areas = Case::ALL.map(|case| forecast.areas_short(need, case));
    let in_all = if areas[0].is_some() { ", in all" } else { "" };
    rows.titles([&forecast.needs()[need].name])?;
    rows.row(
        &format!("First year of shortfall{in_all}"),
        outlooks.map(|own| {
            (
                own.and_then(|own| own.first_shortfall_year).map(f64::from),
                "0",
            )
        }),
    )?;
    rows.row(
        &format!("Largest shortfall{in_all}"),
        outlooks.map(|own| (own.and_then(|own| own.largest_shortfall), WHOLE)),
    )?;
    rows.row(
        "Cost of closing it",
        outlooks.map(|own| (own.and_then(|own| own.cost), WHOLE)),
    )?;
    if areas[0].is_some() {
        rows.row(
            "Areas that run short",
            areas.map(|own| (own.map(|own| own.short as f64), WHOLE)),
        )?;
        rows.row(
            "First year that one does",
            Case::ALL.map(|case| (forecast.first_shortfall(need, case).map(f64::from), "0")),
        )?;
        rows.words(&needs::verdict(forecast, need, Case::Expected).unwrap_or_default())?;
    }
    Ok(())
}

fn summary(report: Report) -> Result<Worksheet> {
    let Report { forecast, odds, .. } = report;
    let (mut rows, gap) = (Rows::new("Summary", 34.0)?, report.sides().len() as u16 + 1);
    rows.titles([forecast.name()])?;
    rows.words(&narrative::sentences(forecast, Case::Expected).join(" "))?;
    rows.next += 1;
    results(&mut rows, report)?;
    for need in (0..forecast.needs().len()).filter(|need| forecast.is_judged(*need)) {
        rows.next += 1;
        shortfall(&mut rows, forecast, need)?;
    }
    if let Some(odds) = odds {
        rows.next += 1;
        rows.titles(["Outcome", "Chance"])?;
        narrative::probabilities(forecast, odds)
            .iter()
            .try_for_each(|(outcome, percent)| {
                rows.row(outcome, [(Some(percent / 100.0), "0.0%")])
            })?;
        rows.words(&narrative::uncertainty(forecast, odds))?;
    }
    rows.next += 1;
    let description = forecast
        .scenario()
        .text(Key::Description.top())
        .map(str::to_owned);
    description
        .into_iter()
        .chain(narrative::notes(forecast, Surface::Written))
        .try_for_each(|note| rows.words(&note))?;
    rows.sheet
        .insert_chart(1, gap + 1, &chart(report))?
        .set_column_width(gap, 3)?;
    Ok(rows.sheet)
}

/// What one assumption was in each year. `None` where the areas differ.
fn assumed(forecast: &Forecast, key: Key, case: Case) -> Option<TimePath> {
    if key != Key::NetMigration {
        return forecast.in_use(key.in_case(case)).path().cloned();
    }
    // A closed or driven population has other migration than it gives, and a region its areas' sum.
    let plans: Vec<&Plan> = forecast
        .parts()
        .filter_map(|area| area.plan(case))
        .collect();
    let sum = |year: i32| {
        (
            year,
            plans.iter().map(|plan| plan.net_migration.at(year)).sum(),
        )
    };
    Some(TimePath::Points(
        (forecast.years().0..forecast.years().1).map(sum).collect(),
    ))
}

fn assumption_titles(forecast: &Forecast) -> Vec<String> {
    let title = |key: &Key| {
        format!(
            "{} ({})",
            forecast.scenario().label_of(*key),
            key.field().unit
        )
    };
    let keys = forecast.inputs.model.assumptions().iter();
    let mut titles = vec!["Scenario".to_owned(), "Year".to_owned()];
    titles.extend(keys.map(title));
    titles.push("Events".to_owned());
    titles
}

/// A row for each case and year, after the `labels`. Events are in people, whatever they were given in.
fn assumption_rows(rows: &mut Rows, forecast: &Forecast, labels: &[&str]) -> Result<()> {
    let keys = forecast.inputs.model.assumptions();
    for case in Case::EXPECTED_FIRST {
        let paths: Vec<_> = keys
            .iter()
            .map(|key| assumed(forecast, *key, case))
            .collect();
        let years = forecast.trajectory(case).rows.iter();
        for (year, flows) in years.filter_map(|row| Some((row.year, row.flows?))) {
            let first_column = labels.len() as u16 + 2;
            for (column, _) in (first_column..)
                .zip(&paths)
                .filter(|(_, path)| path.is_none())
            {
                rows.sheet.write_string_with_format(
                    rows.next,
                    column,
                    BY_AREA,
                    &Format::new().set_align(FormatAlign::Right),
                )?;
            }
            let mut figures = vec![(Some(f64::from(year)), "0")];
            figures.extend(
                paths
                    .iter()
                    .map(|path| (path.as_ref().map(|path| path.at(year)), "#,##0.00")),
            );
            figures.push((Some(flows.events).filter(|people| *people != 0.0), WHOLE));
            rows.labelled(&[labels, &[case.label()]].concat(), figures)?;
        }
    }
    Ok(())
}

fn assumptions(forecast: &Forecast) -> Result<Worksheet> {
    let mut rows = Rows::new("Assumptions", 16.0)?;
    rows.titles(assumption_titles(forecast))?;
    assumption_rows(&mut rows, forecast, &[])?;
    rows.sheet.set_freeze_panes(1, 2)?;
    Ok(rows.sheet)
}

fn area_assumptions(sheet: Worksheet, forecast: &Forecast) -> Result<Worksheet> {
    let mut rows = Rows::of(sheet, "Assumptions by area", 40.0)?;
    rows.titles([vec!["Area".to_owned()], assumption_titles(forecast)].concat())?;
    for area in forecast.areas() {
        assumption_rows(&mut rows, area, &[area.name()])?;
    }
    rows.sheet.set_freeze_panes(1, 3)?;
    Ok(rows.sheet)
}

fn number_format(unit: Unit) -> &'static str {
    match unit {
        Unit::Year => "0",
        Unit::Age => "0.0",
        Unit::Count => WHOLE,
    }
}

fn ranking(grid: &[Vec<Cell>]) -> Result<Worksheet> {
    let mut rows = Rows::new("Areas", 40.0)?;
    rows.titles(grid[0].iter().map(Cell::text))?;
    for row in &grid[1..] {
        // As the table shows it: a percentage, a year, or a count.
        let format = |cell: &Cell| {
            if cell.text().ends_with('%') {
                "0.00\"%\""
            } else if cell.text().contains(',') {
                WHOLE
            } else {
                "0"
            }
        };
        rows.row(
            row[0].text(),
            row[1..].iter().map(|cell| (cell.value(), format(cell))),
        )?;
    }
    rows.sheet.set_freeze_panes(1, 1)?;
    Ok(rows.sheet)
}

/// The inputs, then the long run. A path is written as the table shows it.
fn stages(forecast: &Forecast, inputs: Grid) -> Result<Worksheet> {
    let mut rows = Rows::new("Stages", 30.0)?;
    for grid in std::iter::once(inputs).chain(super::stages::long_run(forecast)) {
        rows.titles(grid[0].iter().map(Cell::text))?;
        for row in &grid[1..] {
            for (column, cell) in (0..)
                .zip(row)
                .filter(|(_, cell)| matches!(cell, Cell::Text(_) | Cell::Absent(BY_AREA)))
            {
                rows.sheet.write_string(rows.next, column, cell.text())?;
            }
            rows.row(
                row[0].text(),
                row[1..].iter().map(|cell| (cell.value(), "#,##0.000")),
            )?;
        }
        rows.next += 1;
    }
    Ok(rows.sheet)
}

fn area_trajectories(sheet: Worksheet, report: Report) -> Result<Worksheet> {
    let (mut rows, columns) = (
        Rows::of(sheet, "Trajectories by area", 40.0)?,
        Columns::of(&[Report {
            odds: None,
            ..report
        }]),
    );
    let headings = columns.headings();
    rows.titles(
        ["subarea", "scenario"]
            .into_iter()
            .chain(headings.iter().map(|(name, _)| name.as_str())),
    )?;
    for (_, side, area) in report.areas().flat_map(Report::trajectories) {
        for row in columns.rows(area, side.case) {
            let figures = row
                .into_iter()
                .zip(headings.iter().map(|(_, unit)| number_format(*unit)));
            rows.labelled(&[area.forecast.name(), side.title], figures)?;
        }
    }
    rows.sheet.set_freeze_panes(1, 3)?;
    Ok(rows.sheet)
}

fn trajectories(report: Report) -> Result<Worksheet> {
    let (mut rows, columns) = (Rows::new(TRAJECTORIES, 16.0)?, Columns::of(&[report]));
    let headings = columns.headings();
    rows.titles(
        ["scenario"]
            .into_iter()
            .chain(headings.iter().map(|(name, _)| name.as_str())),
    )?;
    let formats = headings.iter().map(|(_, unit)| number_format(*unit));
    for (_, side, report) in report.trajectories() {
        columns
            .rows(report, side.case)
            .into_iter()
            .try_for_each(|row| rows.row(side.title, row.into_iter().zip(formats.clone())))?;
    }
    rows.sheet.set_freeze_panes(1, 2)?;
    Ok(rows.sheet)
}

/// A row for each scenario, year and sex, and a column for each age.
fn ages(
    Report {
        forecast,
        age_groups,
        ..
    }: Report,
) -> Result<Worksheet> {
    let groups = age_groups.map_or_else(|| age_groups::regular(1, OLDEST), <[_]>::to_vec);
    let mut rows = Rows::new("Ages", 16.0)?;
    rows.titles(
        ["scenario", "year", "sex"]
            .map(str::to_owned)
            .into_iter()
            .chain(groups.iter().copied().map(age_groups::label)),
    )?;
    for case in Case::EXPECTED_FIRST {
        let years =
            (forecast.years().0..).zip(forecast.trajectory(case).ages().unwrap_or_default());
        for ((year, people), (sex, name)) in
            years.flat_map(|year| [(MALE, "male"), (FEMALE, "female")].map(|sex| (year, sex)))
        {
            rows.sheet.write_string(rows.next, 2, name)?;
            let counts = groups
                .iter()
                .map(|group| (Some(group.sum(&people.0[sex])), WHOLE));
            rows.row(
                case.label(),
                [(Some(f64::from(year)), "0"), (None, "")]
                    .into_iter()
                    .chain(counts),
            )?;
        }
    }
    rows.sheet.set_freeze_panes(1, 3)?;
    Ok(rows.sheet)
}

pub(super) fn render(report: Report) -> Result<Vec<u8>> {
    let mut workbook = Workbook::new();
    for sheet in [
        summary(report)?,
        assumptions(report.forecast)?,
        trajectories(report)?,
    ] {
        workbook.push_worksheet(sheet);
    }
    if report.forecast.trajectory(Case::Expected).ages().is_some() {
        workbook.push_worksheet(ages(report)?);
    }
    let end = report.forecast.years().1;
    if let Some(grid) = super::stages::table(report.forecast, Case::Expected, end, Digits::Full) {
        workbook.push_worksheet(stages(report.forecast, grid)?);
    }
    if let Some((grid, _)) = super::areas::ranked(report.forecast) {
        workbook.push_worksheet(ranking(&grid)?);
        // These two may have a million rows, and so go to a temporary file as they are written.
        let sheet = workbook.new_worksheet_with_low_memory()?;
        workbook.push_worksheet(area_trajectories(sheet, report)?);
        let sheet = workbook.new_worksheet_with_low_memory()?;
        workbook.push_worksheet(area_assumptions(sheet, report.forecast)?);
    }
    workbook.save_to_buffer()
}
