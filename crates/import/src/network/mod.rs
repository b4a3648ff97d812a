//! Whole networks, from other tools' files and from lists of streams.

mod draft;
mod dtu;
mod file;
mod list;
mod saihu;
mod sheet;
#[cfg(test)]
pub(super) mod tests;
mod thales;
mod topology;
mod tsnkit;
mod wopanet;

use self::draft::Draft;
pub(super) use self::dtu::check_units;
pub(super) use self::file::File;
pub use self::file::Role;
pub(super) use self::list::is_duration;
use self::list::links;
use self::topology::Topology;
pub use self::wopanet::{Wopanet, to_wopanet};
use super::{Imported, Options};
use crate::Error;

/// Goes by the start of the text alone.
pub(super) fn role_of(text: &str) -> Option<Role> {
    let text = text.trim_start();
    let after = |marks: &[char]| text.strip_prefix(marks).map(str::trim_start);
    if after(&['<']).is_some_and(|rest| rest.starts_with(|next: char| "?!".contains(next) || next.is_alphabetic())) {
        Some(Role::Wopanet)
    } else if after(&['{', '[']).is_some_and(|rest| rest.starts_with(['"', '{', '[', '}'])) {
        Some(Role::Saihu)
    } else if thales::is_thales(text) {
        Some(Role::Thales)
    } else {
        let samples = crate::cells::samples(text).ok()?;
        let recognisers = [tsnkit::role_of, dtu::role_of, list::role_of, links::role_of];
        recognisers.iter().find_map(|recognise| samples.iter().find_map(|(_, sample)| recognise(sample)))
    }
}

/// The file with the streams, if the others all belong to it.
fn main_file<'a>(files: &[File<'a>]) -> Result<File<'a>, Error> {
    let Some(place) = files.iter().position(|file| file.role.has_streams()) else {
        let first = files.first().ok_or_else(|| Error::new("there is nothing to read"))?;
        return first.refuse("which needs the file of streams too");
    };
    let main = files[place];
    for (index, file) in files.iter().enumerate().filter(|(index, _)| *index != place) {
        let is_alike =
            |other: &&File<'_>| other.role == file.role || (other.role.is_topology() && file.role.is_topology());
        if let Some(twin) = files[..index].iter().find(is_alike) {
            return file.refuse(&format!("but {} has given that already", twin.name));
        }
        if !main.role.takes(file.role) {
            return file.refuse(&format!("which does not go with {}", main.role.name()));
        }
    }
    Ok(main)
}

fn topology(file: File<'_>, options: &Options, draft: &mut Draft) -> Result<Topology, Error> {
    let topology = match file.role {
        Role::TsnkitTopology => tsnkit::topology(file.text),
        Role::DtuTopology => dtu::topology(file.text),
        _ => links::topology(file.text, options, draft),
    };
    topology.map_err(|error| file.locate(error))
}

pub(super) fn read(files: &[File<'_>], options: &Options) -> Result<Imported, Error> {
    let main = main_file(files)?;
    let mut draft = Draft::default();
    draft.leave_unknown_open(files.iter().flat_map(tsnkit::unknown_columns));
    let given = files.iter().find(|file| file.role.is_topology());
    let topology = given.map(|file| topology(*file, options, &mut draft)).transpose()?;
    let outcome = match (main.role, topology) {
        (Role::Wopanet, _) => wopanet::read(main.text, options, &mut draft),
        (Role::Saihu, _) => saihu::read(main.text, &mut draft),
        (Role::Thales, _) => thales::read(main.text, &mut draft),
        (Role::StreamList, topology) => list::read(main.text, topology, options, &mut draft),
        (Role::TsnkitStreams, Some(topology)) => {
            let schedule = tsnkit::Schedule::read(files, &topology)?;
            tsnkit::streams(main.text, topology, schedule, &mut draft)
        }
        (Role::DtuStreams, Some(topology)) => dtu::streams(main.text, topology, &mut draft),
        _ => return main.refuse("which need the file of their topology too"),
    };
    outcome.map_err(|error| main.locate(error))?;
    draft::build(draft, main.role.name(), options).map_err(|error| main.locate(error))
}
