//! The tables that the dashboard, the text output and the report all show, as formatted text.

use unicode_width::UnicodeWidthStr;

use crate::base::format::{self, NOT_AVAILABLE, signed, whole};
use crate::engine::simulate::Odds;
use crate::engine::{Flows, Need, Row, Trajectory};
use crate::scenario::{Case, Forecast, Key, Model, sensitivity};

pub const BY_AGE_ONLY: &str = "takes the cohort model";

/// The first row is the heading, and the first column the labels.
pub type Grid = Vec<Vec<String>>;

pub fn widths(grid: &[Vec<String>]) -> Vec<usize> {
    let columns = grid.first().map_or(0, Vec::len);
    (0..columns)
        .map(|column| {
            grid.iter()
                .filter(|row| row.len() == columns || (column == 0 && !row.is_empty()))
                .map(|row| row[column].width())
                .max()
                .unwrap_or(0)
        })
        .collect()
}

fn row(label: impl Into<String>, cells: impl IntoIterator<Item = String>) -> Vec<String> {
    std::iter::once(label.into()).chain(cells).collect()
}

/// How much room there is for each figure.
#[derive(Clone, Copy, PartialEq)]
pub enum Digits {
    Full,
    Compact,
}

impl Digits {
    pub fn show(self, value: f64) -> String {
        if self == Self::Compact && value.abs() >= 1e5 { format::compact(value) } else { whole(value) }
    }

    /// A few units deserve a decimal: 2.4 doctors.
    fn units(self, value: f64) -> String {
        if value.abs() < 100.0 { format::significant(value, 3) } else { self.show(value) }
    }
}

/// One column of a comparison.
#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub title: &'a str,
    pub forecast: &'a Forecast,
    pub case: Case,
}

pub fn sides(forecast: &Forecast) -> Vec<Side<'_>> {
    Case::ALL.map(|case| Side { title: case.label(), forecast, case }).into()
}

/// The inputs of every model among the sides.
pub fn assumptions(sides: &[Side], digits: Digits) -> Grid {
    let used = |key: Key, side: &Side| key.model().is_none_or(|model| model == side.forecast.inputs.model);
    let keys = [
        Key::Population,
        Key::BirthRate,
        Key::DeathRate,
        Key::Fertility,
        Key::LifeMale,
        Key::LifeFemale,
        Key::NetMigration,
    ];
    let cell = |key: Key, side: &Side| {
        let value = side.forecast.inputs.value(key.in_case(side.case)).filter(|_| used(key, side));
        value.map_or_else(String::new, |(value, _)| key.show(value, side.forecast.years(), digits == Digits::Compact))
    };
    let label = |key: Key| match (key, digits, key.field().unit) {
        (Key::Population, ..) => "Start population".to_owned(),
        (_, Digits::Compact, _) | (_, _, "") => key.field().label.to_owned(),
        (_, _, unit) => format!("{} ({unit})", key.field().label),
    };
    let keys = keys.into_iter().filter(|key| sides.iter().any(|side| used(*key, side)));
    keys.map(|key| row(label(key), sides.iter().map(|side| cell(key, side)))).collect()
}

pub fn heading(sides: &[Side]) -> Vec<String> {
    row("", sides.iter().map(|side| side.title.to_owned()))
}

pub fn results(sides: &[Side], digits: Digits) -> Grid {
    let each = |label: &str, cell: &dyn Fn(&Trajectory) -> String| {
        row(label, sides.iter().map(|side| cell(side.forecast.trajectory(side.case))))
    };
    let end = sides.first().map_or(0, |side| side.forecast.years().1);
    let total = |part: fn(Flows) -> f64| move |trajectory: &Trajectory| digits.show(part(Flows::sum(&trajectory.rows)));
    let mut grid = vec![
        each(&format!("Population {end}"), &|t| {
            digits.show(t.last().population)
                + &if t.last().year == end { String::new() } else { format!(" ({})", t.last().year) }
        }),
        each("Change", &|t| signed(digits.show(t.change()))),
        each("Change %", &|t| format::percent_change(t.change_percent(), 1)),
        each("CAGR", &|t| format::percent_change(t.cagr_percent(), 2)),
        each("Births in all", &total(|flows| flows.births)),
        each("Deaths in all", &total(|flows| flows.deaths)),
        each("Migration in all", &|t| signed(total(|flows| flows.net_migration)(t))),
    ];
    if sides.iter().any(|side| side.forecast.needs().iter().any(|need| need.limits_growth)) {
        grid.push(each("Turned away", &total(|flows| flows.turned_away)));
    }
    if sides.iter().any(|side| side.forecast.inputs.model == Model::Cohort) {
        let last = |t: &Trajectory| t.ages.last().map(|ages| ages.structure());
        let show = |value: Option<f64>, unit: &str| {
            value.map_or_else(|| NOT_AVAILABLE.to_owned(), |value| format::fixed(value, 1) + unit)
        };
        grid.push(each("Median age", &|t| show(last(t).and_then(|ages| ages.median_age), "")));
        grid.push(each("Aged 65+", &|t| show(last(t).and_then(|ages| ages.percent(ages.age_65_plus)), "%")));
    }
    grid
}

/// The indicators of an age structure, for each of some trajectories and years.
pub fn structure(columns: &[(String, &Trajectory, i32)]) -> Grid {
    type Indicator = fn(crate::engine::Structure) -> Option<f64>;
    let indicators: [(&str, &str, Indicator); 7] = [
        ("Median age", "", |s| s.median_age),
        ("Under 15", "%", |s| s.percent(s.under_15)),
        ("15 to 64", "%", |s| s.percent(s.age_15_64)),
        ("65 and over", "%", |s| s.percent(s.age_65_plus)),
        ("Dependency*", "", |s| s.dependency_ratio(s.under_15 + s.age_65_plus)),
        ("  child", "", |s| s.dependency_ratio(s.under_15)),
        ("  old-age", "", |s| s.dependency_ratio(s.age_65_plus)),
    ];
    let cells = |unit: &'static str, indicator: Indicator| {
        let values = columns.iter().map(move |(_, trajectory, year)| indicator(trajectory.ages_in(*year)?.structure()));
        values.map(move |value| {
            value.map_or_else(
                || NOT_AVAILABLE.to_owned(),
                |value| if value < 1e4 { format::fixed(value, 1) } else { format::compact(value) } + unit,
            )
        })
    };
    let rows = indicators.into_iter().map(|(label, unit, indicator)| row(label, cells(unit, indicator)));
    std::iter::once(row("", columns.iter().map(|(title, ..)| title.clone()))).chain(rows).collect()
}

pub const DEPENDENCY_NOTE: &str = "* per 100 aged 15 to 64";

/// The heading and `rows`, which are some of the trajectory's rows or checkpoints.
pub fn trajectory(trajectory: &Trajectory, rows: &[Row], digits: Digits) -> Grid {
    let start = trajectory.first();
    // Whole numbers would hide most of what happens to a herd of twenty.
    let small = trajectory.rows.iter().all(|row| row.population < 1000.0);
    let show = |value: f64| if small { format::fixed(value, 1) } else { digits.show(value) };
    let titles =
        ["Population", "Births", "Deaths", "Migration", "Change", &format!("Since {}", start.year)].map(str::to_owned);
    let cells = |of: &Row| {
        let flows = of.flows.map(|f| {
            [
                show(f.births),
                show(f.deaths),
                signed(show(f.net_migration)),
                signed(show(f.births - f.deaths + f.net_migration)),
            ]
        });
        let since = signed(show(of.population - start.population));
        row(of.year.to_string(), std::iter::once(show(of.population)).chain(flows.unwrap_or_default()).chain([since]))
    };
    std::iter::once(row("Year", titles)).chain(rows.iter().map(cells)).collect()
}

/// Each need in the start year and in `year` under `case`. One that cannot be counted has a short row.
pub fn needs(forecast: &Forecast, case: Case, year: i32, digits: Digits) -> Grid {
    let start = forecast.years().0;
    let cases = Case::ALL.map(Case::label);
    let titles = [start.to_string(), year.to_string(), "Capacity".to_owned()]
        .into_iter()
        .chain(cases.map(str::to_owned))
        .chain(["Cost".to_owned()]);
    let cells = |need: &Need| {
        let Some(outlook) = forecast.outlook(need, case) else {
            return row(&need.name, [BY_AGE_ONLY.to_owned()]);
        };
        let required = [start, year].map(|year| {
            outlook.required.get((year - start) as usize).map_or_else(String::new, |units| digits.units(*units))
        });
        let capacity = need.capacity.as_ref().map_or("-".to_owned(), |capacity| digits.units(capacity.at(year)));
        let short =
            Case::ALL.map(|case| match forecast.outlook(need, case).and_then(|outlook| outlook.first_shortfall_year) {
                Some(year) => year.to_string(),
                None => if need.capacity.is_some() { "none" } else { "-" }.to_owned(),
            });
        row(
            &need.name,
            required
                .into_iter()
                .chain([capacity])
                .chain(short)
                .chain([outlook.cost.map_or("-".to_owned(), format::brief)]),
        )
    };
    std::iter::once(row("Need", titles)).chain(forecast.needs().iter().map(cells)).collect()
}

pub const NEEDS_NOTE: &str =
    "Under each scenario is its first year of shortfall. Cost closes Expected's largest shortfall.";

pub fn chances(forecast: &Forecast, odds: &Odds) -> Grid {
    let rows = super::reading::chances(forecast, odds)
        .into_iter()
        .map(|(outcome, percent)| row(outcome, [format::chance(percent)]));
    std::iter::once(row("Outcome", ["Chance".to_owned()])).chain(rows).collect()
}

pub fn bands(odds: &Odds, rows: &[Row]) -> Grid {
    let titles = ["95% low", "80% low", "Median", "80% high", "95% high"].map(str::to_owned);
    let bands = odds.bands.iter().filter(|band| rows.iter().any(|row| row.year == band.year));
    let rows =
        bands.map(|b| row(b.year.to_string(), [b.lower_95, b.lower_80, b.median, b.upper_80, b.upper_95].map(whole)));
    std::iter::once(row("Year", titles)).chain(rows).collect()
}

pub fn levers(forecast: &Forecast) -> Grid {
    let rows = sensitivity::rank(forecast)
        .into_iter()
        .map(|lever| row(format!("{} {}", lever.key.field().label, lever.change), [signed(whole(lever.effect))]));
    std::iter::once(row("What moves it most", [format!("In {}", forecast.years().1)])).chain(rows).collect()
}

/// A round number of years that makes a table of about a dozen rows.
pub fn checkpoint_step(forecast: &Forecast) -> i32 {
    let (start, end) = forecast.years();
    [1, 5, 10, 25, 50].into_iter().find(|step| (end - start) / step <= 12).unwrap_or(100)
}
