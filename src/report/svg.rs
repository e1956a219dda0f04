//! Charts as SVG, for a file of their own or for the report.

use super::plot::{Bar, Plot, Role};
use super::{Report, escape};
use crate::base::{format, text};
use crate::engine::AgeSex;
use crate::engine::simulate::Band;
use crate::scenario::Case;

const WIDTH: f64 = 760.0;
const INK: &str = "#1f2933";
const FAINT: &str = "#616e7c";
const BLUE: &str = "#1d5fa8";

/// Colour, width and dashes: the dashes tell lines apart on a black and white printer.
fn pen(role: Role) -> String {
    let (colour, width, dashes) = match role {
        Role::Case(Case::HighGrowth) | Role::Births => ("#1a7f4b", 2.0, "8 4"),
        Role::Case(Case::Conservative) | Role::Deaths => ("#a8367a", 2.0, "2 4"),
        Role::Case(Case::Expected) | Role::Migration => (BLUE, 2.8, "none"),
        Role::Capacity => ("#b42318", 1.6, "12 3 2 3"),
        Role::Past | Role::Reference | Role::Pin => (INK, 1.6, "none"),
    };
    format!(
        r#"fill="none" stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dashes}" stroke-linecap="round" stroke-linejoin="round""#
    )
}

fn label(x: f64, y: f64, anchor: &str, colour: &str, words: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\" fill=\"{colour}\">{}</text>\n", escape(words))
}

fn line(from: (f64, f64), to: (f64, f64), pen: &str) -> String {
    format!("<path d=\"M{:.1} {:.1}L{:.1} {:.1}\" {pen}/>\n", from.0, from.1, to.0, to.1)
}

fn frame(title: &str, height: f64, body: &str) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {WIDTH} {height}\" width=\"{WIDTH}\" height=\"{height}\" role=\"img\" \
         font-family=\"system-ui, Helvetica, Arial, sans-serif\" font-size=\"12\">\n<title>{}</title>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{body}</svg>\n",
        escape(title)
    )
}

/// The legend above, then the axes, the bands and the lines.
fn plot_body(plot: &Plot, top: f64, bottom: f64) -> String {
    let ((first, last), (low, high)) = (plot.years(), plot.extent());
    let margin = 0.04 * (high - low);
    let (low, high) = (if low >= 0.0 { (low - margin).max(0.0) } else { low - margin }, high + margin);
    let ticks = format::round_ticks(low, high, 7, 1e-6);
    let labels = format::tick_labels(&ticks);
    let left = 18.0 + 7.5 * labels.iter().map(String::len).max().unwrap_or(0) as f64;
    let (right, ceiling) = (WIDTH - 20.0, top + 26.0);
    let x = |year: f64| left + (right - left) * (year - f64::from(first)) / f64::from(last - first);
    let y = |value: f64| bottom - (bottom - ceiling) * (value - low) / (high - low);
    let at = |&(year, value): &(i32, f64)| format!("{:.1},{:.1} ", x(f64::from(year)), y(value));

    let mut svg = String::new();
    for (tick, words) in ticks.iter().zip(&labels) {
        svg += &(line((left, y(*tick)), (right, y(*tick)), r##"stroke="#e4e7eb""##)
            + &label(left - 8.0, y(*tick) + 4.0, "end", FAINT, words));
    }
    let axis = format!(r#"stroke="{FAINT}""#);
    svg += &line((left, bottom), (right, bottom), &axis);
    for year in format::round_ticks(f64::from(first), f64::from(last), 10, 1.0) {
        svg += &(line((x(year), bottom), (x(year), bottom + 4.0), &axis)
            + &label(x(year), bottom + 18.0, "middle", FAINT, &year.to_string()));
    }
    let mut legend: Vec<(String, &str)> = Vec::new();
    type Ends = fn(&Band) -> (f64, f64);
    let bands: [(&str, &str, Ends); 2] =
        [("95%", "#e3edf8", |b| (b.lower_95, b.upper_95)), ("80%", "#c5d9ef", |b| (b.lower_80, b.upper_80))];
    for (name, colour, ends) in bands.into_iter().filter(|_| !plot.bands.is_empty()) {
        let outline = plot
            .bands
            .iter()
            .map(|band| (band.year, ends(band).0))
            .chain(plot.bands.iter().rev().map(|band| (band.year, ends(band).1)));
        svg += &format!(
            "<polygon points=\"{}\" fill=\"{colour}\" fill-opacity=\".85\"/>\n",
            outline.map(|point| at(&point)).collect::<String>()
        );
        legend.insert(0, (format!("<rect y=\"-5\" width=\"24\" height=\"10\" fill=\"{colour}\"/>"), name));
    }
    for year in &plot.event_years {
        svg += &format!("<path d=\"M{:.1} {bottom}m0 -9l5 9h-10z\" fill=\"{INK}\"/>\n", x(f64::from(*year)));
    }
    legend.extend(
        (!plot.event_years.is_empty()).then(|| (format!("<path d=\"M18 -5l5 9h-10z\" fill=\"{INK}\"/>"), "Event")),
    );
    for series in plot.series.iter().rev() {
        let pen = pen(series.role);
        if series.role == Role::Reference {
            svg.extend(series.points.iter().map(|(year, value)| {
                format!("<circle cx=\"{:.1}\" cy=\"{:.1}\" r=\"3.5\" {pen}/>\n", x(f64::from(*year)), y(*value))
            }));
            legend.insert(0, (format!("<circle cx=\"18\" r=\"3.5\" {pen}/>"), series.label));
        } else {
            svg += &format!("<polyline points=\"{}\" {pen}/>\n", series.points.iter().map(at).collect::<String>());
            legend.insert(0, (line((0.0, 0.0), (24.0, 0.0), &pen), series.label));
        }
    }
    let mut along = 8.0;
    for (sample, name) in legend {
        svg += &format!(
            "<g transform=\"translate({along:.1} {:.1})\">{sample}{}</g>\n",
            top + 8.0,
            label(29.0, 4.0, "start", INK, name)
        );
        along += 42.0 + 6.8 * name.len() as f64;
    }
    svg
}

pub(super) fn chart(plot: &Plot, title: &str, height: f64) -> String {
    frame(title, height, &plot_body(plot, 4.0, height - 26.0))
}

/// `people` as bars, with `before` as an outline.
pub(super) fn pyramid((people, year): (&AgeSex, i32), (before, start): (&AgeSex, i32)) -> String {
    const BAR: f64 = 14.0;
    const GUTTER: f64 = 26.0;
    let (bars, middle, top) = (Bar::stack(5, 21), WIDTH / 2.0, 28.0);
    let longest = Bar::longest(&bars, [people, before]);
    let x = |sex: usize, count: f64| {
        middle + (2.0 * sex as f64 - 1.0) * (GUTTER + (middle - GUTTER - 30.0) * count / longest)
    };
    let bottom = top + BAR * bars.len() as f64;
    let mut svg = label(middle, 14.0, "middle", FAINT, &format!("bars {year}, outline {start}"));
    for (sex, (name, colour)) in [("Male", "#7fa9d6"), ("Female", "#d99bbd")].into_iter().enumerate() {
        svg += &label(x(sex, longest / 2.0), 14.0, "middle", INK, name);
        let mut outline = format!("M{:.1} {top}", x(sex, 0.0));
        for (index, bar) in bars.iter().enumerate() {
            let (y, end) = (top + BAR * index as f64, x(sex, bar.sides(people)[sex]));
            svg += &format!("<path d=\"M{:.1} {y}H{end:.1}v{}H{0:.1}z\" fill=\"{colour}\"/>\n", x(sex, 0.0), BAR - 1.0);
            outline += &format!("H{:.1}v{BAR}", x(sex, bar.sides(before)[sex]));
        }
        svg += &format!("<path d=\"{outline}\" fill=\"none\" stroke=\"{INK}\" stroke-width=\"1.2\"/>\n");
        let ticks = format::round_ticks(0.0, longest, 6, 1e-6);
        svg.extend(
            ticks
                .iter()
                .zip(format::tick_labels(&ticks))
                .map(|(tick, words)| label(x(sex, *tick), bottom + 16.0, "middle", FAINT, &words)),
        );
    }
    svg.extend(
        bars.iter()
            .enumerate()
            .map(|(index, bar)| label(middle, top + BAR * index as f64 + 11.0, "middle", FAINT, &bar.label)),
    );
    frame("Population by age and sex", bottom + 24.0, &svg)
}

pub(super) fn render(Report { forecast, odds }: Report) -> String {
    let (start, end) = forecast.years();
    let title = format!("{}: {}, {start} to {end}", forecast.name(), forecast.unit());
    let heading = format!(
        "<g font-size=\"17\" font-weight=\"600\">{}</g>\n",
        label(8.0, 24.0, "start", INK, &text::clip(&title, 75))
    );
    let small_print =
        [odds.map(|_| super::reading::CONDITIONAL), forecast.inputs.lender.map(|_| crate::places::CREDIT)];
    let lines: Vec<String> = small_print.into_iter().flatten().flat_map(|words| text::wrap(words, 115)).collect();
    let notes: String = lines
        .iter()
        .enumerate()
        .map(|(index, words)| label(8.0, 462.0 + 15.0 * index as f64, "start", FAINT, words))
        .collect();
    frame(
        &title,
        454.0 + 15.0 * lines.len() as f64,
        &(heading + &plot_body(&Plot::population(forecast, odds), 38.0, 420.0) + &notes),
    )
}
