//! Keeps `-o` off the files that a command reads.

use std::path::PathBuf;

use clap::ArgMatches;
use lastbit_engine::Error;

use crate::files;

const OUTPUT: &str = "output";

/// Each command that may update a scenario in place, with the argument that names it.
const UPDATED: [(&str, &str); 3] = [("import", "into"), ("reserve", "scenario"), ("worst", "scenario")];

/// Every path but the output counts as an input, so a new command or flag is covered as it comes.
pub(super) fn spare(matches: &ArgMatches) -> Result<(), Error> {
    let Some((command, arguments)) = matches.subcommand() else { return Ok(()) };
    let paths = |id: &str| arguments.try_get_many::<PathBuf>(id).ok().flatten().into_iter().flatten();
    let Some(output) = paths(OUTPUT).next() else { return Ok(()) };
    let others = arguments.ids().map(|id| id.as_str()).filter(|id| *id != OUTPUT);
    files::spare(others.filter(|id| !UPDATED.contains(&(command, id))).flat_map(paths), output)
}
