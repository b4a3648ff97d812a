//! A copy of unsaved work, which outlives a crash.

use std::path::{Path, PathBuf};

use lastbit_engine::Error;
use lastbit_engine::model::scenario::Scenario;

use crate::app::digest::Digest;
use crate::app::platform::{Home, LeftCopy, OwnCopy, Writing};
use crate::app::session::Document;

/// These open the first two lines of an autosave whose work has a file.
const PATH_COMMENT: &str = "// unsaved changes to ";
const DIGEST_COMMENT: &str = "// whose text had the digest ";

/// What the text of an autosave holds.
#[derive(Clone, PartialEq)]
pub(in crate::app) struct Work {
    pub scenario: Scenario,
    pub path: Option<PathBuf>,
    pub digest: Option<Digest>,
}

/// Unsaved work that a window left behind when it died.
#[derive(Clone)]
pub(in crate::app) struct RecoveredWork {
    pub copy: LeftCopy,
    pub work: Work,
}

pub(in crate::app) struct Autosave {
    home: Option<Home>,
    copy: Option<OwnCopy>,
    /// The revision that the copy holds.
    kept: Option<u64>,
    writing: Option<Writing>,
    /// Why the last write failed. The next edit tries again.
    pub failure: Option<Error>,
}

impl Work {
    /// The lines that come before a document's scenario.
    pub fn header(document: &Document) -> String {
        let path = document.path.as_deref().and_then(Path::to_str).filter(|path| !path.contains('\n'));
        let mut header = path.map(|path| format!("{PATH_COMMENT}{path}\n")).unwrap_or_default();
        header.extend(document.digest.map(|Digest(digest)| format!("{DIGEST_COMMENT}{digest}\n")));
        header
    }

    pub fn read(text: &str) -> Option<Self> {
        let mut lines = text.lines();
        let path = lines.next()?.strip_prefix(PATH_COMMENT).map(PathBuf::from);
        let digest = lines.next().and_then(|line| line.strip_prefix(DIGEST_COMMENT)?.parse().ok()).map(Digest);
        Some(Self { scenario: Scenario::draft_from_ron(text).ok()?, path, digest })
    }
}

impl Autosave {
    pub(super) fn new(home: Option<Home>) -> Self {
        Self { home, copy: None, kept: None, writing: None, failure: None }
    }

    pub fn recovered(&self) -> impl Iterator<Item = RecoveredWork> {
        let copies = self.home.iter().flat_map(Home::left_copies);
        copies.filter_map(|(copy, text)| Some(RecoveredWork { copy, work: Work::read(&text)? }))
    }

    pub(super) fn is_out_of_date(&self, document: &Document) -> bool {
        self.home.is_some() && document.is_modified() && self.kept != Some(document.revision)
    }

    /// Does nothing until the last write is done.
    pub fn keep(&mut self, document: &Document) {
        if !self.is_out_of_date(document) || self.is_writing() {
            return;
        }
        let Some(home) = &self.home else { return };
        self.kept = Some(document.revision);
        match self.copy.take().map_or_else(|| home.new_copy(), Ok) {
            Ok(copy) => {
                self.writing = Some(self.copy.insert(copy).write(Work::header(document), document.draft.clone()))
            }
            Err(error) => self.failure = Some(error),
        }
    }

    /// As [`Self::keep`], and waits until it is stored.
    pub fn keep_now(&mut self, document: &Document) -> Result<(), Error> {
        self.settle();
        self.kept = None;
        self.keep(document);
        self.settle();
        self.failure.clone().map_or(Ok(()), Err)
    }

    /// Takes in the outcome of a write that has ended.
    pub(super) fn is_writing(&mut self) -> bool {
        if self.writing.as_ref().is_some_and(Writing::has_ended) {
            self.settle();
        }
        self.writing.is_some()
    }

    /// Waits for the write under way.
    pub fn settle(&mut self) {
        if let Some(writing) = self.writing.take() {
            self.failure = writing.wait().err();
        }
    }

    /// Removes the copy, once the work is saved or given up.
    pub fn forget(&mut self) {
        self.settle();
        if let Some(copy) = self.copy.take() {
            copy.remove();
        }
        self.kept = None;
        self.failure = None;
    }
}
