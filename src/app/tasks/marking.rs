//! Marking a class's hand-ins.

use std::sync::Arc;

use lastbit_engine::Error;
use lastbit_engine::support::progress::Progress;
use lastbit_figures::lesson::Marks;
use serde::{Deserialize, Serialize};

use crate::app::platform::Task;
use crate::lessons;

#[derive(Serialize, Deserialize)]
pub(in crate::app) struct MarkHandIns {
    /// The text of the lesson's file.
    pub lesson: Arc<str>,
    /// As [`Marks::of`] takes them.
    pub files: Vec<(String, Result<String, Error>)>,
}

impl Task for MarkHandIns {
    type Output = Result<Marks, Error>;

    fn run(self, progress: &Progress) -> Self::Output {
        Marks::of(&lessons::parse(&self.lesson)?, &self.files, progress)
    }
}
