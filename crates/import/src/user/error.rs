//! Why an import stopped.

use std::fmt::Display;

use serde::{Deserialize, Serialize};

use crate::ImportQuestion;

/// A refusal, or a question that the user can answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, Serialize, Deserialize)]
#[error("{cause}")]
pub struct Error {
    cause: lastbit_engine::Error,
    question: Option<Box<ImportQuestion>>,
}

impl From<lastbit_engine::Error> for Error {
    fn from(cause: lastbit_engine::Error) -> Self {
        Self { cause, question: None }
    }
}

/// For a caller that has no way to answer a question.
impl From<Error> for lastbit_engine::Error {
    fn from(error: Error) -> Self {
        error.cause
    }
}

impl Error {
    pub fn new(message: impl Into<String>) -> Self {
        lastbit_engine::Error::new(message).into()
    }

    pub(crate) fn cancelled() -> Self {
        Self::new("the import was cancelled")
    }

    /// Says where it happened, such as in which file.
    pub fn within(self, place: impl Display) -> Self {
        Self { cause: self.cause.within(place), ..self }
    }

    /// Makes it a question, which the user can answer by settling this.
    pub fn asking(self, question: impl Into<Option<ImportQuestion>>) -> Self {
        Self { question: question.into().map(Box::new), ..self }
    }

    pub fn question(&self) -> Option<&ImportQuestion> {
        self.question.as_deref()
    }
}
