//! The scenarios that commands read and write.

use std::path::Path;

use lastbit_engine::Error;
use lastbit_engine::model::scenario::{Outline, Scenario};
use lastbit_import::Kind;

use super::remark;
use crate::files;

/// A file or a preset.
pub(super) fn open(argument: &Path) -> Result<Scenario, Error> {
    files::scenario_or_preset(argument).map_err(|error| match files::kind_of(argument) {
        Ok(kind) if kind != Kind::Ron => Error::new(format!(
            "{}: this is not a scenario; `lastbit import` makes one from tc lines, a capture, a table or another tool's network",
            argument.display()
        )),
        _ => error,
    })
}

/// Saving does not keep comments, so a file that has any is copied aside first.
pub(super) fn save(scenario: &Scenario, path: &Path) -> Result<(), Error> {
    if path.is_file() && files::read_long_text(path).is_ok_and(|text| Outline(&text).has_comments()) {
        keep_copy(path, "had comments")?;
    }
    files::save_scenario(scenario, path)
}

/// For a scenario that has replaced a part of the one in `origin`. If it goes there, that file is copied aside first.
pub(super) fn save_changed(scenario: &Scenario, origin: &Path, path: &Path) -> Result<(), Error> {
    if !files::is_same(origin, path) {
        return save(scenario, path);
    }
    keep_copy(path, "is also the input")?;
    files::save_scenario(scenario, path)
}

fn keep_copy(path: &Path, reason: &str) -> Result<(), Error> {
    let copy = files::backup_path(path);
    files::copy_atomically(path, &copy)?;
    remark(&format!("warning: {} {reason}, so the old file is kept as {}", path.display(), copy.display()));
    Ok(())
}
