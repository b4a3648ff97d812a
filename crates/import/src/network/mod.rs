//! Whole networks, from other tools' files and from lists of streams.

mod challenge;
mod class_words;
mod classes;
mod columns;
mod contracts;
mod draft;
mod dtu;
mod links;
mod list;
mod order;
mod ports;
mod saihu;
mod scenario;
mod schedule;
mod sheet;
mod sizes;
mod slips;
#[cfg(test)]
pub(super) mod tests;
mod topology;
mod tsnkit;
mod unknown;
mod ways;
mod wopanet;

use self::draft::Draft;
pub(super) use self::dtu::check_units;
pub(super) use self::list::is_duration;
use self::topology::Topology;
pub use self::wopanet::{Wopanet, to_wopanet};
use super::{Imported, Options};
use crate::Error;

/// What one file holds. A network may take several.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Wopanet,
    Saihu,
    Challenge,
    TsnkitStreams,
    TsnkitTopology,
    Gates,
    Routes,
    Queues,
    Offsets,
    /// tsnkit's results, which are no input.
    Delays,
    DtuStreams,
    DtuTopology,
    StreamList,
    LinkList,
}

#[derive(Clone, Copy)]
pub(super) struct File<'a> {
    /// Empty for pasted text.
    pub name: &'a str,
    pub text: &'a str,
    pub role: Role,
}

impl Role {
    /// Goes by the start of the text alone.
    pub fn of(text: &str) -> Option<Self> {
        let text = text.trim_start();
        let after = |marks: &[char]| text.strip_prefix(marks).map(str::trim_start);
        if after(&['<']).is_some_and(|rest| rest.starts_with(|next: char| "?!".contains(next) || next.is_alphabetic()))
        {
            Some(Self::Wopanet)
        } else if after(&['{', '[']).is_some_and(|rest| rest.starts_with(['"', '{', '[', '}'])) {
            Some(Self::Saihu)
        } else if challenge::is_challenge(text) {
            Some(Self::Challenge)
        } else {
            let samples = super::cells::samples(text).ok()?;
            let judges = [tsnkit::role_of, dtu::role_of, list::role_of, links::role_of];
            judges.iter().find_map(|judge| samples.iter().find_map(|(_, sample)| judge(sample)))
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Wopanet => "a WOPANet network",
            Self::Saihu => "a Saihu network",
            Self::Challenge => "the streams of the Resilient TSN challenge",
            Self::TsnkitStreams => "tsnkit's streams",
            Self::TsnkitTopology => "tsnkit's topology",
            Self::Gates => "tsnkit's GCL",
            Self::Routes => "tsnkit's ROUTE",
            Self::Queues => "tsnkit's QUEUE",
            Self::Offsets => "tsnkit's OFFSET",
            Self::Delays => "tsnkit's DELAY",
            Self::DtuStreams => "the DTU course's streams",
            Self::DtuTopology => "the DTU course's topology",
            Self::StreamList => "a list of streams",
            Self::LinkList => "a list of links",
        }
    }

    pub fn has_streams(self) -> bool {
        use Role::*;
        matches!(self, Wopanet | Saihu | Challenge | TsnkitStreams | DtuStreams | StreamList)
    }

    fn is_topology(self) -> bool {
        matches!(self, Self::TsnkitTopology | Self::DtuTopology | Self::LinkList)
    }

    /// Whether a file of these streams can have the other file with it.
    fn takes(self, other: Self) -> bool {
        match self {
            Self::TsnkitStreams => !other.has_streams(),
            Self::DtuStreams | Self::StreamList => other.is_topology(),
            _ => false,
        }
    }

    /// Whether two files are likely to be parts of one network.
    pub fn goes_with(self, other: Self) -> bool {
        let family = |role: Self| match role {
            Self::Wopanet | Self::Saihu | Self::Challenge | Self::Delays => None,
            Self::DtuStreams | Self::DtuTopology => Some(Self::DtuStreams),
            Self::StreamList | Self::LinkList => Some(Self::StreamList),
            _ => Some(Self::TsnkitStreams),
        };
        self != other && family(self).is_some() && family(self) == family(other)
    }
}

impl File<'_> {
    /// Puts the file's name before an error.
    fn blame(&self, error: Error) -> Error {
        if self.name.is_empty() { error } else { error.within(self.name) }
    }

    fn refuse<T>(&self, cause: &str) -> Result<T, Error> {
        Err(self.blame(Error::new(format!("this is {}, {cause}", self.role.name()))))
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
    topology.map_err(|error| file.blame(error))
}

pub(super) fn read(files: &[File<'_>], options: &Options) -> Result<Imported, Error> {
    let main = main_file(files)?;
    let mut draft = Draft::default();
    draft.leave_unknown_open(files.iter().flat_map(tsnkit::unknown_columns));
    let given = files.iter().find(|file| file.role.is_topology());
    let topology = given.map(|file| topology(*file, options, &mut draft)).transpose()?;
    let schedule = match (main.role, &topology) {
        (Role::TsnkitStreams, Some(topology)) => Some(schedule::Schedule::read(files, topology)?),
        _ => None,
    };
    let filled = match (main.role, topology, schedule) {
        (Role::Wopanet, ..) => wopanet::read(main.text, options, &mut draft),
        (Role::Saihu, ..) => saihu::read(main.text, &mut draft),
        (Role::Challenge, ..) => challenge::read(main.text, &mut draft),
        (Role::StreamList, topology, _) => list::read(main.text, topology, options, &mut draft),
        (_, Some(topology), Some(schedule)) => tsnkit::streams(main.text, topology, schedule, &mut draft),
        (_, Some(topology), None) => dtu::streams(main.text, topology, &mut draft),
        (_, None, _) => return main.refuse("which need the file of their topology too"),
    };
    filled.map_err(|error| main.blame(error))?;
    scenario::build(draft, main.role.name(), options).map_err(|error| main.blame(error))
}
