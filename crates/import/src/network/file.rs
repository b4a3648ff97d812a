//! The files that a network comes in, and which of them go together.

use crate::Error;

/// What one file holds. A network may take several.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Wopanet,
    Saihu,
    Thales,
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
pub(crate) struct File<'a> {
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
            Self::Thales => "the streams of the Resilient TSN challenge",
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
        match self {
            Wopanet | Saihu | Thales | TsnkitStreams | DtuStreams | StreamList => true,
            TsnkitTopology | Gates | Routes | Queues | Offsets | Delays | DtuTopology | LinkList => false,
        }
    }

    pub(super) fn is_topology(self) -> bool {
        matches!(self, Self::TsnkitTopology | Self::DtuTopology | Self::LinkList)
    }

    /// Whether a file of these streams can have the other file with it.
    pub(super) fn takes(self, other: Self) -> bool {
        match self {
            Self::TsnkitStreams => !other.has_streams(),
            Self::DtuStreams | Self::StreamList => other.is_topology(),
            _ => false,
        }
    }

    /// Whether two files are likely to be parts of one network.
    pub fn goes_with(self, other: Self) -> bool {
        let family = |role: Self| match role {
            Self::Wopanet | Self::Saihu | Self::Thales | Self::Delays => None,
            Self::DtuStreams | Self::DtuTopology => Some(Self::DtuStreams),
            Self::StreamList | Self::LinkList => Some(Self::StreamList),
            Self::TsnkitStreams | Self::TsnkitTopology | Self::Gates | Self::Routes | Self::Queues | Self::Offsets => {
                Some(Self::TsnkitStreams)
            }
        };
        self != other && family(self).is_some() && family(self) == family(other)
    }
}

impl File<'_> {
    /// Puts the file's name before an error.
    pub(super) fn locate(&self, error: Error) -> Error {
        if self.name.is_empty() { error } else { error.within(self.name) }
    }

    pub(super) fn refuse<T>(&self, cause: &str) -> Result<T, Error> {
        Err(self.locate(Error::new(format!("this is {}, {cause}", self.role.name()))))
    }
}
