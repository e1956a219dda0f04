//! Turns what stands in the way of a reading into a question, with what each answer would give.

use super::question::{Answer, Choice, Headline, Question, Trouble};
use super::{Chosen, choose_table, no_table, table_answer};
use crate::base::Error;
use crate::import::reading::{Flag, Options, Role, Setting};

/// The choices that are tried for one question.
const MAX_CHOICES: usize = 40;

impl Chosen {
    /// The outcome with more flags. The file is looked over again only if they move a column.
    fn with(&self, flags: &[Flag], options: &Options) -> Option<(Self, Options)> {
        let (reader, options) = (self.reader()?, options.with(flags).ok()?);
        let names_figures = |name: &str| {
            !reader
                .reading()
                .columns_that(|role| *role == Role::Group)
                .iter()
                .any(|column| reader.reading().column_name(*column) == name)
        };
        let moves = |(setting, value): &Flag| {
            matches!(
                setting,
                Setting::Column | Setting::Sheet | Setting::DataRows
            ) || (*setting == Setting::Sum && names_figures(value))
        };
        let area = self.area?;
        if flags.iter().any(moves) {
            let named = options
                .with(&[(Setting::Area, reader.areas[area].name.clone())])
                .ok()
                .filter(|_| options.area.is_none() && reader.listed() > 1);
            return Some((
                choose_table(&reader.source, named.as_ref().unwrap_or(&options)),
                options,
            ));
        }
        Some((
            Self {
                outcome: reader.read(area, &options),
                tables: self.tables.clone(),
                ..*self
            },
            options,
        ))
    }

    /// The choices that an answer leads to: itself, or one for each answer to the doubt that
    /// follows it.
    fn tried(&self, answer: &Answer, options: &Options, depth: usize) -> Vec<Choice> {
        let Some((next, options)) = self.with(&answer.flags, options) else {
            return Vec::new();
        };
        match &next.outcome {
            Ok(found) => vec![Choice {
                answer: answer.clone(),
                outcome: Headline::of(&found.extract),
            }],
            Err(Trouble::Doubt { answers, .. }) if depth > 0 => {
                let is_evasion = |further: &&Answer| {
                    matches!(further.flags[0].0, Setting::Accept | Setting::Year)
                };
                let choices = answers
                    .iter()
                    .filter(|further| !is_evasion(further))
                    .take(8)
                    .flat_map(|further| next.tried(further, &options, depth - 1));
                let joined = |Choice {
                                  answer: further,
                                  outcome,
                              }| {
                    let label = format!("{}; {}", answer.label, further.label);
                    Choice {
                        answer: Answer::new([answer.flags.clone(), further.flags].concat(), label),
                        outcome,
                    }
                };
                choices.map(joined).collect()
            }
            Err(_) => Vec::new(),
        }
    }

    /// Asks which area; but first whatever would then be asked of any of them.
    fn area_question(
        &self,
        text: &str,
        areas: &[usize],
        options: &Options,
    ) -> Result<Question, Error> {
        let reader = self.reader().ok_or_else(no_table)?;
        let elsewhere = (self.table > 0).then(|| table_answer(&self.tables, self.table).flags);
        let choice = |area: &usize| {
            let name = &reader.areas[*area].name;
            let outcome = Headline::of(&reader.read(*area, options).ok()?.extract);
            let flags = [
                vec![(Setting::Area, name.clone())],
                elsewhere.clone().unwrap_or_default(),
            ]
            .concat();
            Some(Choice {
                answer: Answer::new(flags, name),
                outcome,
            })
        };
        let choices: Vec<Choice> = areas.iter().take(MAX_CHOICES).filter_map(choice).collect();
        if let Some(first) = areas.first().filter(|_| choices.is_empty()) {
            let question = self.for_area(*first).question(options)?;
            return Ok(Question {
                text: format!(
                    "{text}\nBefore that, for {}, {}",
                    reader.areas[*first].name, question.text
                ),
                ..question
            });
        }
        Ok(Question {
            text: text.to_owned(),
            untried: areas.len() - choices.len(),
            choices,
        })
    }

    /// The question that the outcome raises, with every choice tried; or the fault that ends it.
    pub fn question(&self, options: &Options) -> Result<Question, Error> {
        match &self.outcome {
            Ok(_) => Err(Error::new("there is nothing to settle")),
            Err(Trouble::Fault(error)) => Err(error.clone()),
            Err(Trouble::WhichArea { text, areas }) => self.area_question(text, areas, options),
            Err(Trouble::Doubt { text, answers, .. }) => {
                let mut left = answers.iter();
                let mut choices = Vec::new();
                while let Some(answer) = left.next().filter(|_| {
                    choices.len() < MAX_CHOICES && answers.len() - left.len() <= MAX_CHOICES
                }) {
                    choices.extend(self.tried(answer, options, 2));
                }
                Ok(Question {
                    text: text.clone(),
                    choices,
                    untried: left.len(),
                })
            }
        }
    }
}
