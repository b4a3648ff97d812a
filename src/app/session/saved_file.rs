//! What a scenario's file held when the window last read or wrote it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lastbit_engine::model::scenario::Scenario;

/// Tells one text of a file from another, also from one start of the window to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::app) struct Digest(pub u64);

impl Digest {
    pub fn of(text: &str) -> Self {
        let mut check = flate2::Crc::new();
        check.update(text.as_bytes());
        Self(u64::from(check.amount()) << 32 | u64::from(check.sum()))
    }
}

#[derive(Clone)]
pub(in crate::app) struct SavedFile {
    /// Absolute.
    pub path: PathBuf,
    pub scenario: Arc<Scenario>,
    pub digest: Digest,
}

impl SavedFile {
    /// `text` is the file's, and states this scenario.
    pub fn new(path: &Path, text: &str, scenario: impl Into<Arc<Scenario>>) -> Self {
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        Self { path, scenario: scenario.into(), digest: Digest::of(text) }
    }
}
