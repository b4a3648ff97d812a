//! The scenarios that commands read and write.

use std::path::Path;

use super::remark;
use crate::import::Kind;
use crate::scenario::{Outline, Scenario};
use crate::{Error, files};

/// A file or a preset.
pub(super) fn open(argument: &Path) -> Result<Scenario, Error> {
    Scenario::open_or_preset(argument).map_err(|error| match Kind::of_file(argument) {
        Ok(kind) if kind != Kind::Ron => Error::new(format!(
            "{}: this is not a scenario; `lastbit import` makes one from tc lines, a capture, a table or another tool's network",
            argument.display()
        )),
        _ => error,
    })
}

/// Saving does not keep comments, so a file that has any is copied aside first.
pub(super) fn save(scenario: &Scenario, path: &Path) -> Result<(), Error> {
    if path.is_file() && files::read_text(path).is_ok_and(|text| Outline(&text).has_comments()) {
        let copy = files::backup_path(path);
        files::write_atomically(&copy, &files::read_bytes(path)?)?;
        remark(&format!("warning: {} had comments, so the old file is kept as {}", path.display(), copy.display()));
    }
    scenario.save(path)
}
