//! What a run leaves behind.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::sync::Arc;

use dashu_int::{IBig, UBig};

use super::clock::seconds;
use super::events::Simulator;
use super::port::PortState;
use super::preemption::{CLOSING, PREAMBLE};
use super::queue::{Label, Pieces, QueueState};
use super::round::{Account, Deficits};
use super::tick::{Tick, Ticks};
use super::turns::CreditTrace;
use crate::model::id::{ByFlow, ByPort, ByRank, FlowId, FlowPacket, PortId, QueueId};
use crate::model::network::{Network, Port};
use crate::numbers::exact::Exact;
use crate::numbers::quantity::{Data, Quantity, Rate, Time};
use crate::support::bisect::count_while;

/// A transmission: a port, and a place in the order of that port's starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PacketId {
    pub port: PortId,
    pub place: usize,
}

/// A stretch of time for which a packet has the link without a break, with the bytes that cuts add.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fragment<T> {
    pub start: T,
    pub end: T,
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

#[derive(Clone, Debug)]
pub struct QueueTrace {
    pub count: u64,
    pub worst_delay: Option<Time>,
    /// The place of the packet that had it.
    pub worst_place: Option<usize>,
    /// The lowest and the highest credit.
    pub credit_range: Option<(Data, Data)>,
    pub(super) credit: Option<CreditTrace>,
    pub deficits: Option<Deficits<Ticks>>,
    /// The places of its packets at the port.
    pub places: Vec<u32>,
}

/// A port's packets in order of their start, as columns.
#[derive(Clone, Debug)]
pub struct PortTrace {
    pub queues: ByRank<QueueTrace>,
    pub labels: Vec<Label>,
    pub arrivals: Ticks,
    pub starts: Ticks,
    /// Empty unless the port has a regulator.
    pub reached: Ticks,
    /// By place, the fragments of each packet that has several. A single fragment follows from the packet's start and
    /// size, and storing it would add a quarter to the trace.
    pub(super) pieces: BTreeMap<usize, Pieces<Ticks>>,
    /// The places in order of departure, if a cut makes that another order.
    pub by_departure: Option<Vec<u32>>,
    /// One entry: 1/c.
    per_bit: Ticks,
    pub overhead: u64,
}

/// The first listed packet of a flow that its contract does not allow.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Breach {
    pub packet: FlowPacket,
    pub time: Time,
    /// When the contract would have allowed it; `None` if its size is wrong.
    pub allowed: Option<Time>,
}

#[derive(Clone, Debug)]
pub struct FlowTrace {
    /// End to end, with regulators and latencies.
    pub worst_delay: Option<Time>,
    pub breach: Option<Breach>,
}

#[derive(Clone, Debug)]
pub struct Trace {
    /// What was simulated. The ids here are its own.
    pub network: Arc<Network>,
    pub ticks_per_second: UBig,
    pub ports: ByPort<PortTrace>,
    pub flows: ByFlow<FlowTrace>,
    /// When the last packet has left and the last credit is back at 0.
    pub end: Time,
}

impl PortTrace {
    pub fn wire_bits(&self, place: usize) -> u64 {
        u64::from(self.labels[place].bits) + self.overhead
    }

    /// 1/c in ticks. Here and below, `T` is no narrower than the run's ticks.
    #[inline(always)]
    pub fn per_bit<T: Tick>(&self) -> T {
        T::read(&self.per_bit, 0)
    }

    /// The one fragment of a packet that was not interrupted.
    #[inline(always)]
    fn in_one_piece<T: Tick>(&self, place: usize) -> Fragment<T> {
        let start = T::read(&self.starts, place);
        Fragment { end: start.plus(&self.per_bit::<T>().times(self.wire_bits(place))), start }
    }

    /// When a packet was on the wire.
    #[inline]
    pub fn fragments<T: Tick>(&self, place: usize) -> impl Iterator<Item = Fragment<T>> {
        self.fragments_from(place, 0)
    }

    #[inline]
    fn fragments_from<T: Tick>(&self, place: usize, first: usize) -> impl Iterator<Item = Fragment<T>> {
        let edges = self.pieces.get(&place).map(|pieces| &pieces.edges);
        (first..edges.map_or(1, |edges| edges.len() / 2)).map(move |index| match edges {
            Some(edges) => Fragment { start: T::read(edges, 2 * index), end: T::read(edges, 2 * index + 1) },
            None => self.in_one_piece(place),
        })
    }

    /// Of a packet's fragments, the last to begin by a tick and the next after it.
    pub(super) fn fragments_near(&self, place: usize, now: &IBig) -> impl Iterator<Item = Fragment<IBig>> {
        let begun =
            |Pieces { edges, .. }: &Pieces<Ticks>| count_while(edges.len() / 2, |index| edges.get(2 * index) <= *now);
        self.fragments_from(place, self.pieces.get(&place).map_or(0, begun).saturating_sub(1)).take(2)
    }

    /// For each cut of a packet, when the bytes that it added were on the wire: before the interruption, and after it.
    pub fn cut_costs<T: Tick>(&self, place: usize) -> impl Iterator<Item = [Fragment<T>; 2]> {
        let edges = self.pieces.get(&place).map(|pieces| &pieces.edges);
        let cuts = edges.into_iter().flat_map(|edges| (1..edges.len() / 2).map(move |next| (edges, next)));
        cuts.map(|(edges, next)| {
            let [end, start] = [2 * next - 1, 2 * next].map(|edge| T::read(edges, edge));
            let per_bit = self.per_bit::<T>();
            [
                Fragment { start: end.minus(&per_bit.times(CLOSING)), end },
                Fragment { end: start.plus(&per_bit.times(PREAMBLE)), start },
            ]
        })
    }

    /// When the link was last done with the packets before this one.
    pub fn free_before(&self, place: usize) -> IBig {
        let last_cut = self.pieces.range(..place).next_back().map(|(place, _)| *place);
        place.checked_sub(1).into_iter().chain(last_cut).map(|before| self.departure(before)).max().unwrap_or_default()
    }

    /// The end of a packet's last fragment.
    #[inline(always)]
    pub fn departure<T: Tick>(&self, place: usize) -> T {
        match self.pieces.get(&place) {
            Some(Pieces { edges, .. }) => T::read(edges, edges.len() - 1),
            None => self.in_one_piece(place).end,
        }
    }

    fn of<T: Tick>(port: &Port, state: PortState<T>, per_second: &UBig) -> Self {
        let log = state.log.unwrap_or_default();
        let queues = state
            .queues
            .into_iter()
            .zip(state.round.accounts)
            .zip(&port.queues)
            .map(|((state, account), queue)| QueueTrace::of(state, account, queue.idle_slope.as_ref(), per_second));
        let pieces = log
            .pieces
            .into_iter()
            .map(|(place, Pieces { edges, cutters })| (place, Pieces { edges: T::store(edges), cutters }));
        let mut trace = Self {
            queues: queues.collect(),
            labels: log.labels,
            arrivals: T::store(log.arrivals),
            starts: T::store(log.starts),
            reached: T::store(log.reached),
            pieces: pieces.collect(),
            by_departure: None,
            per_bit: T::store(vec![state.per_bit]),
            overhead: port.overhead.whole_bits(),
        };
        if !trace.pieces.is_empty() {
            let mut places: Vec<u32> = (0..trace.labels.len() as u32).collect();
            places.sort_by_cached_key(|&place| trace.departure::<T>(place as usize));
            trace.by_departure = Some(places);
        }
        trace
    }
}

impl QueueTrace {
    fn of<T: Tick>(state: QueueState<T>, account: Account<T>, idle_slope: Option<&Rate>, per_second: &UBig) -> Self {
        let credit_range = state.credit.as_ref().zip(idle_slope).map(|(credit, slope)| {
            (slope * seconds(credit.lowest.clone(), per_second), slope * seconds(credit.highest.clone(), per_second))
        });
        Self {
            count: state.sent,
            worst_place: state.places.get(state.worst.1 as usize).map(|place| *place as usize),
            worst_delay: (state.sent > 0).then(|| seconds(state.worst.0, per_second)),
            credit_range,
            credit: state.credit.and_then(|credit| Some(CreditTrace::of(credit.turns?, credit.per_bit))),
            deficits: account.log.map(|Deficits { times, levels }| Deficits { times: T::store(times), levels }),
            places: state.places,
        }
    }
}

impl Trace {
    pub(super) fn of<T: Tick>(network: &Arc<Network>, simulator: Simulator<T>, per_second: UBig) -> Self {
        let flows =
            simulator.traffic.flows.into_iter().zip(network.flows.iter_enumerated()).map(|(state, (id, flow))| {
                FlowTrace {
                    worst_delay: (state.worst > T::default()).then(|| seconds(state.worst, &per_second)),
                    breach: state.sender.breach.map(|(place, allowed)| Breach {
                        packet: FlowPacket { flow: id, number: place as usize },
                        time: flow.source.packets()[place as usize].0.clone(),
                        allowed: allowed.map(|time| seconds(time, &per_second)),
                    }),
                }
            });
        Self {
            network: network.clone(),
            flows: flows.collect(),
            ports: simulator
                .ports
                .into_iter()
                .zip(network.ports.iter())
                .map(|(state, port)| PortTrace::of(port, state, &per_second))
                .collect(),
            end: seconds(simulator.end, &per_second),
            ticks_per_second: per_second,
        }
    }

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
            reached: if port.reached.len() == 0 { arrival.clone() } else { self.time(port.reached.get(id.place)) },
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
