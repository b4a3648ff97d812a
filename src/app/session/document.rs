//! The scenario being edited, with its history and its file.

use std::path::PathBuf;
use std::sync::Arc;

use lastbit_engine::model::scenario::{Edit, Problem, Scenario};

use super::saved_file::SavedFile;
use crate::app::digest::Digest;

const MOST_UNDO_STEPS: usize = 10_000;

pub(in crate::app) struct Document {
    /// It may have problems. The plots show the last draft that had none.
    pub draft: Arc<Scenario>,
    pub problems: Vec<Problem>,
    /// Rises with every change.
    pub revision: u64,
    pub path: Option<PathBuf>,
    /// Of the text in that file which the user knows of. Saving asks before it replaces any other.
    pub digest: Option<Digest>,
    /// As it was opened or last saved; `None` if that is nowhere to be had again.
    saved: Option<Arc<Scenario>>,
    modified: bool,
    undo: Vec<Arc<Scenario>>,
    redo: Vec<Arc<Scenario>>,
    /// Whether the gesture under way has its undo step already.
    in_gesture: bool,
}

impl Document {
    pub fn new(scenario: impl Into<Arc<Scenario>>) -> Self {
        let scenario = scenario.into();
        let problems = scenario.problems();
        let saved = Some(scenario.clone());
        Self {
            draft: scenario,
            problems,
            revision: 0,
            path: None,
            digest: None,
            saved,
            modified: false,
            undo: Vec::new(),
            redo: Vec::new(),
            in_gesture: false,
        }
    }

    pub fn at(SavedFile { path, scenario, digest }: SavedFile) -> Self {
        Self { path: Some(path), digest: Some(digest), ..Self::new(scenario) }
    }

    /// Work that exists nowhere else yet, such as an import.
    pub fn unsaved(scenario: Scenario) -> Self {
        Self { saved: None, modified: true, ..Self::new(scenario) }
    }

    /// What an autosave kept.
    pub fn restored(scenario: Scenario, path: Option<PathBuf>, digest: Option<Digest>) -> Self {
        Self { path, digest, ..Self::unsaved(scenario) }
    }

    pub fn is_modified(&self) -> bool {
        self.modified
    }

    pub fn name(&self) -> String {
        let file = self.path.as_ref().and_then(|path| path.file_name()).map(|name| name.to_string_lossy().into_owned());
        file.unwrap_or_else(|| if self.draft.title.is_empty() { "Untitled".into() } else { self.draft.title.clone() })
    }

    /// As it was opened or last saved.
    pub fn saved(&self) -> Option<&Scenario> {
        self.saved.as_deref()
    }

    /// Whether this is what the file held when it was opened or last saved.
    pub fn was_saved_as(&self, scenario: &Scenario) -> bool {
        self.saved.as_deref() == Some(scenario)
    }

    /// Records what the file now holds.
    pub fn mark_saved(&mut self, SavedFile { path, scenario, digest }: SavedFile) {
        self.modified = scenario != self.draft;
        self.path = Some(path);
        self.digest = Some(digest);
        self.saved = Some(scenario);
    }

    fn changed(&mut self) {
        self.modified = !self.was_saved_as(&self.draft);
        self.problems = self.draft.problems();
        self.revision += 1;
    }

    /// All the edits of one gesture, such as a drag, are one undo step.
    pub fn apply(&mut self, edit: Edit, is_gesture: bool) {
        let mut next = Scenario::clone(&self.draft);
        if next.apply(edit).is_none() || next == *self.draft {
            return;
        }
        let before = std::mem::replace(&mut self.draft, Arc::new(next));
        if !self.in_gesture {
            self.undo.push(before);
            self.undo.drain(..self.undo.len().saturating_sub(MOST_UNDO_STEPS));
        }
        self.in_gesture = is_gesture;
        self.redo.clear();
        self.changed();
    }

    pub fn end_gesture(&mut self) {
        self.in_gesture = false;
    }

    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }

    pub fn undo(&mut self) {
        if let Some(earlier) = self.undo.pop() {
            self.redo.push(self.draft.clone());
            self.restore(earlier);
        }
    }

    pub fn redo(&mut self) {
        if let Some(later) = self.redo.pop() {
            self.undo.push(self.draft.clone());
            self.restore(later);
        }
    }

    fn restore(&mut self, draft: Arc<Scenario>) {
        self.draft = draft;
        self.in_gesture = false;
        self.changed();
    }
}
