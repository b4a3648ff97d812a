//! What an import tells its user.

use std::fmt::Display;

use lastbit_engine::model::scenario::Scenario;
use serde::{Deserialize, Serialize};

use crate::ImportQuestion;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Imported {
    pub scenario: Scenario,
    pub report: Report,
}

/// Something that was taken one way, and could be taken another.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Choice {
    pub question: ImportQuestion,
    /// What was taken, in a word or a number.
    pub value: String,
    /// It names no flag and no control, as the terminal and the window each add their own.
    pub sentence: String,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Report {
    /// What was read.
    pub notes: Vec<String>,
    pub choices: Vec<Choice>,
    /// What looks wrong, or was left out.
    pub warnings: Vec<String>,
    /// The clauses of what the whole file leaves open, until there is a scenario to keep them.
    pub(crate) open: Vec<String>,
}

impl Report {
    /// The same choice is kept once.
    pub(crate) fn assume(&mut self, question: ImportQuestion, value: impl Display, sentence: impl Into<String>) {
        let choice = Choice { question, value: value.to_string(), sentence: sentence.into() };
        if !self.choices.contains(&choice) {
            self.choices.push(choice);
        }
    }

    /// Adds the report of a part, whose name goes before each sentence.
    pub(crate) fn absorb(&mut self, part: Self, name: Option<&String>) {
        let within = |sentence: String| name.map_or_else(|| sentence.clone(), |name| format!("{name}: {sentence}"));
        self.notes.extend(part.notes.into_iter().map(within));
        self.warnings.extend(part.warnings.into_iter().map(within));
        for Choice { question, value, sentence } in part.choices {
            self.assume(question, value, within(sentence));
        }
    }
}
