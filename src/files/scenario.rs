//! Scenarios as files, and the presets that an argument may name in their place.

use std::path::Path;

use lastbit_engine::Error;
use lastbit_engine::model::scenario::Scenario;

use super::read::read_long_text;
use super::write::write_atomically;
use crate::presets::preset;

pub(crate) fn open_scenario(path: &Path) -> Result<Scenario, Error> {
    Scenario::from_ron(&read_long_text(path)?).map_err(|error| error.within(path.display()))
}

pub(crate) fn save_scenario(scenario: &Scenario, path: &Path) -> Result<(), Error> {
    write_atomically(path, scenario.to_ron()?.as_bytes())
}

/// The argument, if it means something built in: it names no file, and does not look like a path.
pub(crate) fn built_in_name(argument: &Path) -> Option<&str> {
    argument.to_str().filter(|name| !argument.is_file() && !name.contains(['.', '/', '\\']))
}

/// The file at this path, or else the preset with this name.
pub(crate) fn scenario_or_preset(argument: &Path) -> Result<Scenario, Error> {
    match built_in_name(argument) {
        Some(name) => preset(name).map_err(|error| Error::new(format!("\"{name}\" is not a file, and {error}"))),
        None => open_scenario(argument),
    }
}
