//! What the lines above a table, or between its rows, say about the figures below them.

use crate::import::labels::{self, Dimension, Heading, Measure, Sex, When};
use crate::import::sheet::Row;

#[derive(Clone, Debug, Default)]
pub struct Context {
    pub when: Option<When>,
    pub sex: Option<Sex>,
    pub measure: Option<Measure>,
    pub area: Option<String>,
    pub scale: Option<i32>,
    /// The figures below are percentages or the like.
    pub not_a_count: bool,
}

impl Context {
    /// Takes in `gender: Male` and its like. Returns whether the line was of that form.
    fn read_pair(&mut self, row: Row) -> bool {
        let cells: Vec<&str> = row.filled().take(3).map(|(_, cell)| cell).collect();
        let (key, value) = match cells[..] {
            [key, value] => (key, value),
            [line] => line.split_once([':', '=']).unwrap_or_default(),
            _ => return false,
        };
        let value = value.trim();
        match labels::dimension(key).filter(|_| key.split_whitespace().count() <= 2) {
            Some(Dimension::Year) => self.when = labels::date(value, true).or(self.when.take()),
            Some(Dimension::Sex) => self.sex = labels::sex(value),
            Some(Dimension::Area) => self.area = Some(value.to_owned()),
            _ => return false,
        }
        true
    }

    /// Takes in a line that is wholly a sex, a year or a measure. Returns whether it was.
    fn read_label(&mut self, line: &str) -> bool {
        let heading = Heading::new([line]);
        let understood = (heading.is_meaningful() || heading.not_a_count)
            && (!heading.unknown || heading.not_a_count && line.split(' ').count() <= 2);
        if understood {
            self.sex = labels::sex(line).or(heading.sex).or(self.sex);
            self.when = heading.when.or(self.when.take());
            self.measure = heading.measure.or(self.measure);
            self.not_a_count = heading.not_a_count;
        }
        understood
    }

    pub fn read_title(&mut self, row: Row) {
        let line = row.joined();
        self.scale = labels::scale(&line).or(self.scale);
        if !self.read_pair(row) {
            self.read_name(&line);
        }
    }

    /// Takes in a title, or the name of a sheet.
    pub fn read_name(&mut self, name: &str) {
        if !self.read_label(name) {
            let (sex, measure) = labels::subject(name);
            (self.sex, self.measure) = (self.sex.or(sex), self.measure.or(measure));
            self.when = self
                .when
                .take()
                .or(labels::stated_year(name).map(|year| When { year, part: 0 }));
        }
    }

    /// A line among the rows. In a table with no areas of its own, any other short line names one.
    pub fn read_divider(&mut self, row: Row, may_name_area: bool) {
        let line = row.joined();
        let understood = self.read_pair(row) || self.read_label(&line);
        let is_name = row.filled().count() == 1
            && line.starts_with(char::is_alphabetic)
            && labels::age(&line).is_none();
        if may_name_area && is_name && !understood {
            self.area = Some(line);
        }
    }
}
