//! Which port, queue or flow. An id holds for one version of a scenario, and for all that is computed from it.

use std::ops::{Index, IndexMut};

use serde::{Deserialize, Serialize};
use typed_index_collections::TiVec;

macro_rules! id {
    ($name:ident, $doc:literal) => {
        #[doc = $doc]
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub struct $name(u32);

        impl From<usize> for $name {
            #[inline]
            fn from(place: usize) -> Self {
                Self(place as u32)
            }
        }

        impl From<$name> for usize {
            #[inline]
            fn from(id: $name) -> Self {
                id.0 as Self
            }
        }
    };
}

id!(PortId, "A port. The default is the first.");
id!(FlowId, "A flow. At one instant, the packets of a lesser id come first.");
id!(NodeId, "A station or a switch on the map.");
id!(Rank, "A queue's place in its port. A lesser rank is a higher priority.");

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct QueueId {
    pub port: PortId,
    pub rank: Rank,
}

/// One packet, at every port of its path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FlowPacket {
    pub flow: FlowId,
    /// Its place in its flow's list, or in the order generated.
    pub number: usize,
}

pub type ByPort<T> = TiVec<PortId, T>;
pub type ByFlow<T> = TiVec<FlowId, T>;
pub type ByNode<T> = TiVec<NodeId, T>;
pub type ByRank<T> = TiVec<Rank, T>;

/// A value for each queue of each port.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ByQueue<T>(pub ByPort<ByRank<T>>);

impl<T> Index<QueueId> for ByQueue<T> {
    type Output = T;

    fn index(&self, id: QueueId) -> &T {
        &self.0[id.port][id.rank]
    }
}

impl<T> IndexMut<QueueId> for ByQueue<T> {
    fn index_mut(&mut self, id: QueueId) -> &mut T {
        &mut self.0[id.port][id.rank]
    }
}
