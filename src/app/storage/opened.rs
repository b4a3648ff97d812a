//! What a file, a name or a pasted text turns out to be.

use std::path::{Path, PathBuf};

use lastbit_engine::Error;
use lastbit_engine::model::scenario::Scenario;
use lastbit_engine::support::progress::Progress;
use lastbit_figures::lesson::Lesson;
use lastbit_import::{Kind, Source};

use super::autosave::RecoveredWork;
use crate::app::link::LinkedView;
use crate::app::platform::{self, Task, UserFile};
use crate::app::session::{Document, SavedFile};
use crate::app::tasks::{ParseFile, Parsed};
use crate::lessons;

const MOST_QUICK_BYTES: u64 = 1 << 20;

pub(in crate::app) enum Opened {
    Scenario(Box<Document>),
    Lesson(Lesson, Origin),
    /// A scenario that parses but has these mistakes can still be opened, to mend it in the editor.
    Mistaken(Error, Box<Document>),
    /// A file in RON that is too long to be parsed within a frame.
    Long(PathBuf),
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
    pub fn of_parsed(parsed: Parsed, path: Option<&Path>) -> Result<Self, Error> {
        let located = |error: Error| path.map_or(error.clone(), |path| error.within(path.display()));
        match parsed {
            Parsed::Lesson(text) => match path {
                Some(path) => Self::of_lesson(&text, path),
                None => Ok(Self::Lesson(lessons::parse(&text)?, Origin::Given)),
            },
            Parsed::Scenario { scenario, digest, mistakes } => {
                let document = Box::new(match path {
                    Some(path) => Document::at(SavedFile::new(path, digest, scenario)),
                    None => Document::unsaved(*scenario),
                });
                Ok(match mistakes {
                    Some(mistakes) => Self::Mistaken(located(mistakes), document),
                    None => Self::Scenario(document),
                })
            }
        }
    }

    pub fn of_lesson(text: &str, path: &Path) -> Result<Self, Error> {
        let (lesson, named) = lessons::parse_at(text, path, platform::read_named)?;
        Ok(Self::Lesson(lesson, Origin::Files([path.to_owned()].into_iter().chain(named).collect())))
    }

    /// A file in RON, however long that takes.
    pub fn parsed_now(path: &Path) -> Result<Self, Error> {
        Self::of_parsed(ParseFile(path.to_owned()).run(&Progress::default())?, Some(path))
    }

    pub fn of_file(path: &Path) -> Result<Self, Error> {
        let is_long = || UserFile(path).open().is_ok_and(|(_, length)| length > MOST_QUICK_BYTES);
        match platform::kind_of(path)? {
            Kind::Ron if is_long() => Ok(Self::Long(path.to_owned())),
            Kind::Ron => Self::parsed_now(path),
            _ => Ok(Self::Import(vec![path.to_owned()])),
        }
    }

    pub fn example(scenario: Scenario) -> Self {
        Self::Scenario(Box::new(Document::new(scenario)))
    }
}

/// Where a lesson has come from.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::app) enum Origin {
    /// Built in, pasted, or from a link or a page.
    Given,
    /// The lesson's file, and then the scenario files that it names.
    Files(Vec<PathBuf>),
    /// Its author tries it, and nothing is remembered.
    Preview,
}

impl Origin {
    pub fn has(&self, file: &Path) -> bool {
        matches!(self, Self::Files(paths) if paths.iter().any(|path| path.file_name() == file.file_name()))
    }
}
