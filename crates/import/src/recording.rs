//! The packets of a capture or a table, sorted into flows.

use std::borrow::Borrow;
use std::collections::HashMap;
use std::hash::Hash;

use lastbit_engine::model::scenario::{MOST_FLOWS, Port};
use lastbit_engine::numbers::exact::Exact;
use lastbit_engine::numbers::quantity::{Quantity, Rate, Time};
use lastbit_engine::words::counted;

use super::Account;
use crate::Error;

/// A recording's clock. Decimal times to 10⁻¹⁸ s and binary ones to 2⁻⁴⁸ s are whole numbers on it.
pub(super) const TICKS_PER_SECOND: i128 = 1_000_000_000_000_000_000 << 30;
/// Times further than this from the epoch, in seconds, are refused, so that differences cannot overflow.
pub(super) const LATEST: i128 = 50_000_000_000;
pub(super) const MOST_PACKETS: usize = 20_000_000;
pub(super) const LARGEST_BITS: u64 = 800_000_000;
/// Ethernet pads a frame to so many bytes before its checksum. A capture on the sender is taken before that.
pub(super) const SHORTEST_FRAME: u32 = 60;
/// The longest frame of plain Ethernet: with two tags, and without its checksum.
pub(super) const LONGEST_PLAIN: u32 = 1522;
/// What a capture's lengths and Linux's lack of the wire: 4 bytes of checksum, 8 of preamble and 12 of gap.
pub(super) const CAPTURE_OVERHEAD: u64 = 24;

#[derive(Clone, Copy, Debug)]
pub(super) struct Packet {
    pub ticks: i128,
    pub bits: u32,
}

#[derive(Clone, Debug)]
pub struct RecordedFlow {
    pub name: String,
    pub priority: Option<u8>,
    /// The queue that the file names for it.
    pub queue: Option<String>,
    /// In a new port, the queue of a greater one goes first.
    pub(super) rank: i16,
    /// In order of time once the recording is finished.
    pub(super) packets: Vec<Packet>,
}

#[derive(Clone, Debug, Default)]
pub struct Recording {
    pub flows: Vec<RecordedFlow>,
    pub account: Account,
    /// The link rate, if the file gives it.
    pub(super) rate: Option<Rate>,
    /// The bytes that its lengths lack of the wire. `None` if that is not known.
    pub(super) overhead: Option<u64>,
    /// The clauses of the open assumptions that its flows rest on.
    pub(super) open: Vec<String>,
}

/// Sorts packets into flows by a key.
pub(super) struct Recorder<K> {
    flows: Vec<RecordedFlow>,
    places: HashMap<K, usize>,
    count: usize,
}

impl<K: Eq + Hash> Recorder<K> {
    pub fn new() -> Self {
        Self { flows: Vec::new(), places: HashMap::new(), count: 0 }
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub fn keys(&self) -> impl Iterator<Item = &K> {
        self.places.keys()
    }

    /// `describe` gives a new flow's name, priority and queue.
    pub fn add<Q: ToOwned<Owned = K> + Eq + Hash + ?Sized>(
        &mut self,
        key: &Q,
        ticks: i128,
        bits: u32,
        describe: impl FnOnce() -> (String, Option<u8>, Option<String>),
    ) -> Result<(), Error>
    where
        K: Borrow<Q>,
    {
        let place = match self.places.get(key) {
            Some(&place) => place,
            None => {
                let (name, priority, queue) = describe();
                let rank = priority.map_or(-1, i16::from);
                self.places.insert(key.to_owned(), self.flows.len());
                self.flows.push(RecordedFlow { name, priority, queue, rank, packets: Vec::new() });
                self.flows.len() - 1
            }
        };
        self.flows[place].packets.push(Packet { ticks, bits });
        self.count += 1;
        if self.flows.len() > MOST_FLOWS || self.count > MOST_PACKETS {
            return Err(Error::new(format!(
                "the limit is {MOST_FLOWS} flows and {MOST_PACKETS} packets; filter the file first"
            )));
        }
        Ok(())
    }

    /// Returns how many packets that leaves out.
    pub fn retain(&mut self, keeps: impl Fn(&K) -> bool) -> usize {
        let mut left_out = 0;
        for (_, place) in self.places.extract_if(|key, _| !keeps(key)) {
            left_out += self.flows[place].packets.len();
            self.flows[place].packets = Vec::new();
        }
        self.count -= left_out;
        left_out
    }

    /// Puts the packets in order, and starts time at the first.
    pub fn finish(self, source: &str) -> Recording {
        let mut flows = self.flows;
        flows.retain(|flow| !flow.packets.is_empty());
        let first = flows.iter().flat_map(|flow| &flow.packets).map(|packet| packet.ticks).min().unwrap_or(0);
        for flow in &mut flows {
            flow.packets.sort_by_key(|packet| packet.ticks);
            for packet in &mut flow.packets {
                packet.ticks -= first;
            }
        }
        let mut recording = Recording { flows, ..Recording::default() };
        let packets = counted(self.count, "packet");
        let flows = counted(recording.flows.len(), "flow");
        let span = recording.span();
        recording
            .account
            .notes
            .push(format!("Read {packets} in {flows} from {source}, over {span}. Time starts at the first packet."));
        if span.is_zero() && self.count > 1 {
            recording.account.warnings.push("all the packets have the same time".into());
        }
        recording
    }
}

pub(super) fn seconds(ticks: i128) -> Time {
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
    pub(super) fn names_queue_of(&self, port: &Port) -> bool {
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
    pub(super) fn rank_as_vlan_priorities(&mut self) {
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
