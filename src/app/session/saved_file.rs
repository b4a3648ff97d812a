//! What a scenario's file held when the window last read or wrote it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lastbit_engine::model::scenario::Scenario;

use crate::app::digest::Digest;

#[derive(Clone)]
pub(in crate::app) struct SavedFile {
    /// Absolute.
    pub path: PathBuf,
    pub scenario: Arc<Scenario>,
    pub digest: Digest,
}

impl SavedFile {
    /// The digest is of the file's text, which states this scenario.
    pub fn new(path: &Path, digest: Digest, scenario: impl Into<Arc<Scenario>>) -> Self {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        Self { path, scenario: scenario.into(), digest }
    }
}
