//! What a file, a name or a pasted text turns out to be.

use std::path::{Path, PathBuf};

use lastbit_engine::Error;
use lastbit_engine::model::scenario::Scenario;
use lastbit_figures::lesson::Lesson;
use lastbit_import::Kind;

use super::autosave::RecoveredWork;
use crate::app::link::LinkedView;
use crate::app::platform;
use crate::app::session::{Document, SavedFile};
use crate::lessons;

pub(in crate::app) enum Opened {
    Scenario(Box<Document>),
    /// With its file, if it has one.
    Lesson(Lesson, Option<PathBuf>),
    Import(Vec<PathBuf>),
}

/// What happens once unsaved work has been saved or given up.
pub(in crate::app) enum AfterClose {
    Open(Box<Document>),
    OpenLinked(Box<Document>, Box<LinkedView>),
    Restore(Box<RecoveredWork>),
    Quit,
}

impl Opened {
    pub fn of_text(text: &str, path: Option<&Path>) -> Result<Self, Error> {
        if Lesson::is_lesson(text) {
            return lessons::parse(text).map(|lesson| Self::Lesson(lesson, path.map(Path::to_owned)));
        }
        let scenario = Scenario::from_ron(text)?;
        Ok(Self::Scenario(Box::new(match path {
            Some(path) => Document::at(SavedFile::new(path, text, scenario)),
            None => Document::unsaved(scenario),
        })))
    }

    pub fn of_file(path: &Path) -> Result<Self, Error> {
        match platform::kind_of(path)? {
            Kind::Ron => {
                Self::of_text(&platform::read_text(path)?, Some(path)).map_err(|error| error.within(path.display()))
            }
            _ => Ok(Self::Import(vec![path.to_owned()])),
        }
    }

    pub fn example(scenario: Scenario) -> Self {
        Self::Scenario(Box::new(Document::new(scenario)))
    }
}
