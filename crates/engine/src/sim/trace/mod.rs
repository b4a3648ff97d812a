//! What a run leaves behind.

pub(super) mod explain;
pub(super) mod history;
pub(super) mod port;
pub(super) mod record;
pub(super) mod snapshot;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use dashu_int::{IBig, UBig};
use serde::{Deserialize, Serialize};

use self::port::{Fragment, PortTrace, QueueTrace};
use super::port::queue::Label;
use super::run::clock::seconds;
use crate::model::id::{ByFlow, ByPort, FlowId, FlowPacket, PortId, QueueId};
use crate::model::network::Network;
use crate::numbers::exact::Exact;
use crate::numbers::quantity::{Data, Quantity, Time};
use crate::support::transfer::shared;

/// A transmission: a port, and a place in the order of that port's starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PacketId {
    pub port: PortId,
    pub place: usize,
}

/// A transmission in exact quantities.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sent {
    pub identity: FlowPacket,
    /// Without overhead.
    pub size: Data,
    /// When it reached the port. Only a regulator makes this earlier than `arrival`.
    pub reached: Time,
    /// When it joined the queue.
    pub arrival: Time,
    /// The start of its first fragment, and the end of its last.
    pub start: Time,
    pub departure: Time,
    pub fragments: Vec<Fragment<Time>>,
    /// For each cut, the express packet that was ready. Without one it was for a hold.
    pub cutters: Vec<Option<FlowPacket>>,
}

/// The first listed packet of a flow that its contract does not allow.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Breach {
    pub packet: FlowPacket,
    pub time: Time,
    /// When the contract would have allowed it; `None` if its size is wrong.
    pub allowed: Option<Time>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FlowTrace {
    /// End to end, with regulators and latencies.
    pub worst_delay: Option<Time>,
    pub breach: Option<Breach>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Trace {
    /// What was simulated. The ids here are its own.
    #[serde(with = "shared")]
    pub network: Arc<Network>,
    pub ticks_per_second: UBig,
    pub ports: ByPort<PortTrace>,
    pub flows: ByFlow<FlowTrace>,
    /// When the last packet has left and the last credit is back at 0.
    pub end: Time,
}

impl Trace {
    /// The last tick at or before a time.
    pub(super) fn ticks(&self, time: &Time) -> IBig {
        (time.exact() * Exact::from(self.ticks_per_second.clone())).floor()
    }

    pub fn time(&self, ticks: IBig) -> Time {
        seconds(ticks, &self.ticks_per_second)
    }

    pub fn queue(&self, id: QueueId) -> &QueueTrace {
        &self.ports[id.port].queues[id.rank]
    }

    pub fn packet(&self, id: PacketId) -> Sent {
        let port = &self.ports[id.port];
        let in_seconds = |Fragment { start, end }| Fragment { start: self.time(start), end: self.time(end) };
        let label = port.labels[id.place];
        let arrival = self.time(port.arrivals.get(id.place));
        let cutters = port.pieces.get(&id.place).into_iter().flat_map(|pieces| &pieces.cutters);
        Sent {
            identity: label.identity(),
            size: Data::bits(label.bits.into()),
            reached: if port.reached.is_empty() { arrival.clone() } else { self.time(port.reached.get(id.place)) },
            arrival,
            start: self.time(port.starts.get(id.place)),
            departure: self.time(port.departure(id.place)),
            fragments: port.fragments(id.place).map(in_seconds).collect(),
            cutters: cutters.map(|cutter| cutter.map(Label::identity)).collect(),
        }
    }

    pub fn nth_of(&self, id: QueueId, index: usize) -> PacketId {
        PacketId { port: id.port, place: self.queue(id).places[index] as usize }
    }

    /// A queue's packets, in order.
    pub fn packets_of(&self, id: QueueId) -> impl DoubleEndedIterator<Item = Sent> {
        (0..self.queue(id).places.len()).map(move |index| self.packet(self.nth_of(id, index)))
    }

    /// When each of a flow's packets left its source, and its size.
    pub fn sent_by(&self, flow: FlowId) -> impl Iterator<Item = (Time, Data)> {
        let own =
            self.packets_of(self.network.flows[flow].first_queue()).filter(move |packet| packet.identity.flow == flow);
        own.map(|packet| (packet.reached, packet.size))
    }

    /// Every transmission in order of its start; at one instant, ports in file order.
    pub fn in_order(&self) -> impl Iterator<Item = PacketId> {
        let entry = |port: PortId, place: usize| {
            let starts = &self.ports[port].starts;
            (place < starts.len()).then(|| Reverse((starts.get(place), port, place)))
        };
        let mut next: BinaryHeap<_> = self.ports.keys().filter_map(|port| entry(port, 0)).collect();
        std::iter::from_fn(move || {
            let Reverse((_, port, place)) = next.pop()?;
            next.extend(entry(port, place + 1));
            Some(PacketId { port, place })
        })
    }

    /// The queue that sent a packet.
    pub fn queue_of(&self, id: PacketId) -> QueueId {
        let sent = |queue: &QueueTrace| queue.places.binary_search(&(id.place as u32)).is_ok();
        QueueId { port: id.port, rank: self.ports[id.port].queues.position(sent).unwrap_or_default() }
    }

    /// Where a flow's packet is among a port's transmissions.
    pub fn find(&self, port: PortId, packet: FlowPacket) -> Option<PacketId> {
        let labels = &self.ports[port].labels;
        let place = labels.iter().position(|label| label.identity() == packet)?;
        Some(PacketId { port, place })
    }

    pub fn breaches(&self) -> impl Iterator<Item = &Breach> {
        self.flows.iter().filter_map(|flow| flow.breach.as_ref())
    }

    /// If not, the trace says nothing against any bound.
    pub fn keeps_contracts(&self) -> bool {
        self.breaches().next().is_none()
    }
}
