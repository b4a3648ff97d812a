//! Recorded traffic: the packets of a capture or a table, sorted into flows, and the scenario that they come to.

pub(crate) mod capture;
mod fit;
mod recorder;
mod scenario;
pub(crate) mod table;

use lastbit_engine::model::scenario::Port;
use lastbit_engine::numbers::exact::Exact;
use lastbit_engine::numbers::quantity::{Quantity, Rate, Time};
use lastbit_engine::words::counted;
use serde::{Deserialize, Serialize};

pub use self::scenario::Selection;
use crate::Report;

/// A recording's clock. Decimal times to 10⁻¹⁸ s and binary ones to 2⁻⁴⁸ s are whole numbers on it.
const TICKS_PER_SECOND: i128 = 1_000_000_000_000_000_000 << 30;
/// Times further than this from the epoch, in seconds, are refused, so that differences cannot overflow.
const LATEST: i128 = 50_000_000_000;
const MOST_PACKETS: usize = 20_000_000;
const LARGEST_BITS: u64 = 800_000_000;
/// Ethernet pads a frame to so many bytes before its checksum. A capture on the sender is taken before that.
pub(crate) const SHORTEST_FRAME: u32 = 60;
/// The longest frame of plain Ethernet: with two tags, and without its checksum.
pub(crate) const LONGEST_PLAIN: u32 = 1522;
/// What a capture's lengths and Linux's lack of the wire: 4 bytes of checksum, 8 of preamble and 12 of gap.
pub(crate) const CAPTURE_OVERHEAD: u64 = 24;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Packet {
    pub ticks: i128,
    pub bits: u32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RecordedFlow {
    pub name: String,
    pub priority: Option<u8>,
    /// The queue that the file names for it.
    pub queue: Option<String>,
    /// In a new port, the queue of a greater one goes first.
    rank: i16,
    /// In order of time once the recording is finished.
    packets: Vec<Packet>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Recording {
    pub flows: Vec<RecordedFlow>,
    pub report: Report,
    /// The link rate, if the file gives it.
    rate: Option<Rate>,
    /// The bytes that its lengths lack of the wire. `None` if that is not known.
    overhead: Option<u64>,
    /// The clauses of the open assumptions that its flows rest on.
    pub(crate) open: Vec<String>,
}

fn seconds(ticks: i128) -> Time {
    // The power of two is taken out first, as most times then fit a machine word.
    let shift = ticks.trailing_zeros().min(30);
    Time::new(Exact::from_parts((ticks >> shift).into(), ((TICKS_PER_SECOND >> shift) as u128).into()))
}

impl RecordedFlow {
    /// Its name and how many packets it has.
    pub fn label(&self) -> String {
        format!("{} ({})", self.name, counted(self.packets.len(), "packet"))
    }

    /// Its queue in a new port.
    pub fn own_queue(&self) -> String {
        self.queue
            .clone()
            .or_else(|| self.priority.map(|priority| format!("priority {priority}")))
            .unwrap_or_else(|| "traffic".into())
    }

    /// Whether it names one of a port's queues.
    fn names_queue_of(&self, port: &Port) -> bool {
        port.queues.iter().any(|queue| Some(&queue.name) == self.queue.as_ref())
    }

    /// Its queue in an existing port: by name, by the port's priority map, or else the lowest.
    pub fn queue_in(&self, port: &Port) -> String {
        let named = port.queues.iter().find(|queue| queue.name == self.own_queue());
        let mapped = || port.queues.iter().find(|queue| queue.priorities.contains(&self.priority.unwrap_or(0)));
        named.or_else(mapped).or(port.queues.last()).map(|queue| queue.name.clone()).unwrap_or_default()
    }
}

impl Recording {
    pub fn span(&self) -> Time {
        seconds(self.flows.iter().filter_map(|flow| flow.packets.last()).map(|packet| packet.ticks).max().unwrap_or(0))
    }

    /// As in 802.1Q: priority 1 is background, below 0, and an untagged frame goes with priority 0.
    fn rank_as_vlan_priorities(&mut self) {
        let has_priority_0 = self.flows.iter().any(|flow| flow.priority == Some(0));
        for flow in &mut self.flows {
            match flow.priority {
                Some(1) => flow.rank = -2,
                None if has_priority_0 && flow.queue.is_none() => flow.priority = Some(0),
                _ => {}
            }
        }
    }
}
