//! A cube of figures, as PC-Axis and JSON-stat hold them, laid out as a sheet with one row a
//! figure.

use std::collections::HashMap;

use super::Sheet;
use crate::base::{Error, Result, format};
use crate::import::labels::{self, Dimension};

#[derive(Default)]
pub(super) struct Axis {
    pub name: String,
    pub labels: Vec<String>,
    /// One a label, or none.
    pub codes: Vec<String>,
    /// One a label, or none: the power of ten that its figures are in.
    pub scales: Vec<Option<i32>>,
    /// Codes or labels, each with that of the category that it is a part of.
    pub parents: Vec<(String, String)>,
}

/// One figure, and its place in the cube.
pub(super) struct Observation<'a> {
    pub place: usize,
    pub figure: String,
    pub status: &'a str,
}

impl Axis {
    /// Only an area is asked for by its code.
    fn shows_codes(&self) -> bool {
        let is_area = labels::dimension(&self.name) == Some(Dimension::Area);
        is_area && self.codes.len() == self.labels.len() && self.codes != self.labels
    }

    /// Its hierarchy, in the words that the sheet shows.
    fn shown_parents(&self) -> Vec<(String, String)> {
        if self.shows_codes() {
            return self.parents.clone();
        }
        let labels: HashMap<&String, &String> = self.codes.iter().zip(&self.labels).collect();
        let shown = |id: &String| {
            labels::split_code(labels.get(id).unwrap_or(&id))
                .0
                .to_owned()
        };
        self.parents
            .iter()
            .map(|(part, whole)| (shown(part), shown(whole)))
            .collect()
    }
}

pub(super) struct Cube {
    pub titles: Vec<String>,
    /// The last varies fastest.
    pub axes: Vec<Axis>,
    pub has_statuses: bool,
}

impl Cube {
    /// `None` where it is beyond counting.
    pub fn size(&self) -> Option<usize> {
        self.axes
            .iter()
            .try_fold(1_usize, |size, axis| size.checked_mul(axis.labels.len()))
    }

    pub fn check_size(&self, figures: usize) -> Result<()> {
        if self.size() == Some(figures) {
            return Ok(());
        }
        let called_for = format::whole(self.size().map_or(f64::INFINITY, |size| size as f64));
        let cause = format!(
            "there are {}, but the labels call for {called_for}",
            format::count(figures, "figure")
        );
        Err(Error::new(cause).help("the file may be cut short: download it again"))
    }

    /// Units and statuses get the columns that SDMX-CSV has for them.
    pub fn into_sheet<'a>(
        self,
        observations: impl Iterator<Item = Observation<'a>>,
    ) -> Result<Sheet> {
        let mut sheet = Sheet {
            parents: self.axes.iter().flat_map(Axis::shown_parents).collect(),
            ..Sheet::default()
        };
        for title in &self.titles {
            sheet.push_row([title])?;
        }
        let has_codes: Vec<bool> = self.axes.iter().map(Axis::shows_codes).collect();
        let has_scales = self
            .axes
            .iter()
            .any(|axis| axis.scales.iter().any(Option::is_some));
        let mut headings = Vec::new();
        for (axis, has_codes) in self.axes.iter().zip(&has_codes) {
            headings.push(axis.name.clone());
            headings.extend(has_codes.then(|| format!("{} code", axis.name)));
        }
        headings.push("value".to_owned());
        headings.extend(has_scales.then(|| "UNIT_MULT".to_owned()));
        headings.extend(self.has_statuses.then(|| "OBS_STATUS".to_owned()));
        sheet.push_row(headings)?;
        for Observation {
            mut place,
            figure,
            status,
        } in observations
        {
            let (mut cells, mut scale) = (Vec::new(), None);
            for (axis, has_codes) in self.axes.iter().zip(&has_codes).rev() {
                let index = place % axis.labels.len();
                place /= axis.labels.len();
                cells.extend(has_codes.then(|| axis.codes[index].as_str()));
                cells.push(&axis.labels[index]);
                scale = scale.or(axis.scales.get(index).copied().flatten());
            }
            cells.reverse();
            let scale = scale.map(|power| power.to_string()).unwrap_or_default();
            cells.push(&figure);
            cells.extend(has_scales.then_some(scale.as_str()));
            cells.extend(self.has_statuses.then_some(status));
            sheet.push_row(cells)?;
        }
        Ok(sheet)
    }
}

/// A figure whose point is a decimal one, marked so that it cannot be read otherwise.
pub(super) fn exact(figure: &str) -> String {
    let has_fraction =
        figure.parse::<f64>().is_ok() && figure.contains('.') && !figure.contains(['e', 'E']);
    format!(
        "{figure}{}",
        if has_fraction {
            super::workbook::EXACT
        } else {
            ""
        }
    )
}
