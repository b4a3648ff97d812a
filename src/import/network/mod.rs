//! Whole networks, from other tools' files and from lists of streams.

mod challenge;
mod classes;
mod columns;
mod draft;
mod dtu;
mod links;
mod list;
mod saihu;
mod schedule;
mod sheet;
mod topology;
mod tsnkit;
mod ways;
mod wopanet;
mod write;
mod xml;
use crate::Error;
/// What one file holds. A network may take several.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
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

