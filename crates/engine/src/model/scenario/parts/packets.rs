//! A flow's listed packets, of which an import may bring millions.

use std::ops::Deref;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use serde::de::{Error, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::contract::Contract;
use crate::model::scenario::{Field, out_of_range};
use crate::numbers::quantity::{Data, Quantity, Time};
use crate::support::transfer::{Transfer, shared};

type Packets = Vec<(Time, Data)>;

/// A contract, with lᵐ, lᴹ and the overhead that it counts.
type Terms = (Contract, [Data; 3]);

/// A run takes no more.
const MOST_PACKETS: usize = 50_000_000;

/// Arrival times and sizes, in any order. Copies share the list and what is known of it, so an edit elsewhere in the
/// scenario costs the same however long the list is.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub struct PacketList {
    #[serde(serialize_with = "shared::serialize", deserialize_with = "within_limit")]
    packets: Arc<Packets>,
    #[serde(skip)]
    survey: Arc<OnceLock<Survey>>,
    #[serde(skip)]
    last_check: Arc<Mutex<Option<(Terms, bool)>>>,
}

#[derive(Debug)]
pub(crate) struct Survey {
    /// The place of the first packet whose time or size is out of range.
    pub first_wrong: Option<usize>,
    pub largest: Data,
}

/// A list takes several times the memory of its text, so a lack of that is an error too.
fn within_limit<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Arc<Packets>, D::Error> {
    struct List;
    impl<'de> Visitor<'de> for List {
        type Value = Packets;

        fn expecting(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            formatter.write_str("a list of packets")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut entries: A) -> Result<Packets, A::Error> {
            let mut packets = Packets::new();
            while let Some(packet) = entries.next_element()? {
                if packets.len() == MOST_PACKETS {
                    return Err(A::Error::custom("a flow lists at most 50 million packets"));
                }
                let more = if packets.len() == packets.capacity() { 16 + packets.len() / 4 } else { 0 };
                packets
                    .try_reserve_exact(more)
                    .map_err(|_| A::Error::custom("there is no memory for so many packets"))?;
                packets.push(packet);
            }
            packets.shrink_to_fit();
            Ok(packets)
        }
    }
    if Transfer::is_under_way() {
        return shared::deserialize(deserializer);
    }
    deserializer.deserialize_seq(List).map(Arc::new)
}

impl PacketList {
    pub fn to_mut(&mut self) -> &mut Packets {
        self.survey = Arc::default();
        self.last_check = Arc::default();
        Arc::make_mut(&mut self.packets)
    }

    /// What `check` says of the list under these terms. It is asked again only when they change.
    pub fn keeps(&self, terms: Terms, check: impl FnOnce() -> bool) -> bool {
        let last_check = || self.last_check.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, is_kept)) = last_check().as_ref().filter(|(known, _)| *known == terms) {
            return *is_kept;
        }
        let is_kept = check();
        *last_check() = Some((terms, is_kept));
        is_kept
    }

    pub(crate) fn survey(&self) -> &Survey {
        let is_wrong = |(time, size): &(Time, Data)| {
            out_of_range(Field::Time, time.exact()).or_else(|| out_of_range(Field::Size, size.exact())).is_some()
        };
        self.survey.get_or_init(|| Survey {
            first_wrong: self.iter().position(is_wrong),
            largest: self.iter().map(|packet| &packet.1).max().cloned().unwrap_or_default(),
        })
    }
}

impl Deref for PacketList {
    type Target = [(Time, Data)];

    fn deref(&self) -> &Self::Target {
        &self.packets
    }
}

impl PartialEq for PacketList {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.packets, &other.packets) || self.packets == other.packets
    }
}

impl Eq for PacketList {}

impl FromIterator<(Time, Data)> for PacketList {
    fn from_iter<I: IntoIterator<Item = (Time, Data)>>(packets: I) -> Self {
        Self { packets: Arc::new(packets.into_iter().collect()), ..Self::default() }
    }
}
