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
    /// The text of its file.
    Text(Arc<str>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LinkedLesson {
    source: Source,
    /// By its key, as a built-in lesson may gain steps.
    step: String,
}

impl LinkedLesson {
    pub fn of(lesson: &Lesson, step: usize) -> Self {
        let built_in = LESSONS.iter().find(|(_, text)| **text == *lesson.text);
        let source =
            built_in.map_or_else(|| Source::Text(lesson.text.clone()), |(name, _)| Source::BuiltIn((*name).into()));
        Self { source, step: lesson.step_key(step) }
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
        let step = (0..lesson.steps.len()).find(|&index| lesson.step_key(index) == self.step);
        Ok((lesson, step.unwrap_or(0)))
    }
}
