//! Reading the file of a scenario, which may list millions of packets.

use std::path::PathBuf;

use lastbit_engine::Error;
use lastbit_engine::model::scenario::Scenario;
use lastbit_engine::support::progress::Progress;
use lastbit_figures::lesson::Lesson;
use serde::{Deserialize, Serialize};

use crate::app::digest::Digest;
use crate::app::platform::{self, Task};

/// What a text in RON holds.
#[derive(Serialize, Deserialize)]
pub(in crate::app) enum Parsed {
    /// Its text, as that is short.
    Lesson(String),
    /// With its mistakes, if it parses but is not valid.
    Scenario { scenario: Box<Scenario>, digest: Digest, mistakes: Option<Error> },
}

impl Parsed {
    pub fn of(text: String) -> Result<Self, Error> {
        if Lesson::is_lesson(&text) {
            return Ok(Self::Lesson(text));
        }
        let (scenario, mistakes) = match Scenario::from_ron(&text) {
            Ok(scenario) => (scenario, None),
            Err(mistakes) => (Scenario::draft_from_ron(&text)?, Some(mistakes)),
        };
        Ok(Self::Scenario { scenario: Box::new(scenario), digest: Digest::of(&text), mistakes })
    }
}

#[derive(Serialize, Deserialize)]
pub(in crate::app) struct ParseFile(pub PathBuf);

impl Task for ParseFile {
    type Output = Result<Parsed, Error>;

    fn run(self, progress: &Progress) -> Self::Output {
        let text = platform::read_text(&self.0)?;
        progress.report(1, 4);
        Parsed::of(text).map_err(|error| error.within(self.0.display()))
    }
}
