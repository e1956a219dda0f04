//! A cube of figures, as PC-Axis and JSON-stat hold them, laid out as a sheet with one row a
//! figure.

use super::Sheet;
use crate::base::{Error, Result, format};
use crate::import::labels::{self, Dimension};

pub(super) struct Axis {
    pub name: String,
    pub labels: Vec<String>,
    /// One a label, or none.
    pub codes: Vec<String>,
}

impl Axis {
    /// Only an area is asked for by its code.
    fn shows_codes(&self) -> bool {
        let is_area = labels::dimension(&self.name) == Some(Dimension::Area);
        is_area && self.codes.len() == self.labels.len() && self.codes != self.labels
    }
}

pub(super) struct Cube {
    pub titles: Vec<String>,
    /// The last varies fastest.
    pub axes: Vec<Axis>,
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

    /// `figures` come with their places in the cube.
    pub fn into_sheet(
        self,
        figures: impl Iterator<Item = (usize, impl AsRef<str>)>,
    ) -> Result<Sheet> {
        let mut sheet = Sheet::default();
        for title in &self.titles {
            sheet.push_row([title])?;
        }
        let has_codes: Vec<bool> = self.axes.iter().map(Axis::shows_codes).collect();
        let mut headings = Vec::new();
        for (axis, has_codes) in self.axes.iter().zip(&has_codes) {
            headings.push(axis.name.clone());
            headings.extend(has_codes.then(|| format!("{} code", axis.name)));
        }
        sheet.push_row(headings.iter().map(String::as_str).chain(["value"]))?;
        for (mut place, figure) in figures {
            let mut backwards = vec![figure.as_ref()];
            for (axis, has_codes) in self.axes.iter().zip(&has_codes).rev() {
                let index = place % axis.labels.len();
                place /= axis.labels.len();
                backwards.extend(has_codes.then(|| axis.codes[index].as_str()));
                backwards.push(&axis.labels[index]);
            }
            sheet.push_row(backwards.iter().rev())?;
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
