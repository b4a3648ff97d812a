//! A lesson in a link, and the step that it opens on.

use std::sync::Arc;

use lastbit_engine::Error;
use lastbit_figures::lesson::Lesson;
use serde::{Deserialize, Serialize};

use crate::lessons::{self, LESSONS};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Source {
    /// By its name, which keeps the link short.
    BuiltIn(String),
    /// The text that students get.
    Text(Arc<str>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LinkedLesson {
    source: Source,
    /// By its key, as a built-in lesson may gain steps.
    step: String,
}

impl LinkedLesson {
    pub fn of(lesson: &Lesson, step: usize) -> Result<Self, Error> {
        let built_in = LESSONS.iter().find(|(_, text)| **text == *lesson.text);
        let source = match built_in {
            Some((name, _)) => Source::BuiltIn((*name).into()),
            None => Source::Text(lesson.text_for_students()?),
        };
        Ok(Self { source, step: lesson.step_key(step) })
    }

    /// The same lesson, at the step with this key.
    pub fn at(&self, step: String) -> Self {
        Self { source: self.source.clone(), step }
    }

    /// With the index of the step, or of the first if that is gone.
    pub fn open(&self) -> Result<(Lesson, usize), Error> {
        let lesson = match &self.source {
            Source::Text(text) => lessons::parse(text)?,
            Source::BuiltIn(name) => {
                let unknown = || Error::new(format!("this Lastbit has no lesson \"{name:.80}\"; please upgrade"));
                lessons::parse(LESSONS.iter().find(|(known, _)| known == name).ok_or_else(unknown)?.1)?
            }
        };
        let step = lesson.step_named(&self.step);
        Ok((lesson, step.unwrap_or(0)))
    }
}
