//! Reads a trace back: what a packet waited for, and what a port is doing at an instant.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use dashu_int::IBig;

use super::history::Corner;
use super::port::Fragment;
use super::{PacketId, Trace};
use crate::model::id::{PortId, QueueId, Rank};
use crate::numbers::quantity::{Data, Time};
use crate::sim::port::credit_graph::Slope;
use crate::sim::port::round::Deficits;
use crate::sim::tick::Ticks;
use crate::support::bisect::count_while;

/// A wait is itemised up to this many changes, so that selecting a packet stays quick in an overload.
const MOST_STRETCHES: usize = 5000;

/// Why a queue's packets are not moving up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Hold {
    Regulator,
    OwnQueue,
    HigherQueue,
    /// Another queue of its round robin has the link.
    Turn,
    LowerPacket,
    Credit,
    /// Its credit is negative, and a queue that goes after it keeps that frozen.
    FrozenCredit,
    Gate,
    /// The head packet does not fit before the gate closes.
    NoRoom,
    /// A gate entry holds preemptable packets back.
    Release,
    /// The packet was cut, and express packets have the link.
    Interruption,
    /// The link carries the bytes that a cut adds.
    CutCost,
    NotItemised,
}

/// A part of a packet's wait that has one cause.
#[derive(Clone, Debug)]
pub struct Stretch {
    pub hold: Hold,
    /// The other queue that has the link, if that is the cause.
    pub sender: Option<Rank>,
    pub from: Time,
    pub until: Time,
}

impl Trace {
    /// The fragments that may be the last to begin by a tick or the next after it, with their packets. At most one
    /// packet is interrupted at a time, so they are those of the packets around it and of the last one in pieces.
    fn fragments_around(&self, port: PortId, now: &IBig) -> impl Iterator<Item = (PacketId, Fragment<IBig>)> {
        let trace = &self.ports[port];
        let started = count_while(trace.labels.len(), |place| trace.starts.get(place) <= *now);
        let interrupted = trace.pieces.range(..started).next_back().map(|(place, _)| *place);
        let places = (started.saturating_sub(1)..trace.labels.len().min(started + 1)).chain(interrupted);
        places.flat_map(move |place| {
            trace.fragments_near(place, now).map(move |fragment| (PacketId { port, place }, fragment))
        })
    }

    /// The packet on the wire just after `time`, and when the link next changes.
    pub fn link_at(&self, port: PortId, time: &Time) -> (Option<PacketId>, Option<Time>) {
        let now = self.ticks(time);
        let ahead = self.fragments_around(port, &now).filter(|(_, fragment)| fragment.end > now);
        match ahead.min_by_key(|(_, fragment)| fragment.start.clone()) {
            Some((packet, Fragment { start, end })) if start <= now => (Some(packet), Some(self.time(end))),
            next => (None, next.map(|(_, fragment)| self.time(fragment.start))),
        }
    }

    /// The packet that has been cut, and is not on the wire just after `time`.
    pub fn interrupted_at(&self, port: PortId, time: &Time) -> Option<PacketId> {
        let trace = &self.ports[port];
        let now = self.ticks(time);
        let started = count_while(trace.labels.len(), |place| trace.starts.get(place) <= now);
        let (&place, _) = trace.pieces.range(..started).next_back()?;
        let is_sent = self.link_at(port, time).0.is_some_and(|sent| sent.place == place);
        (!is_sent && trace.departure::<IBig>(place) > now).then_some(PacketId { port, place })
    }

    /// A queue's deficit just after `time`, if it has a quantum.
    pub fn deficit_at(&self, id: QueueId, time: &Time) -> Option<Data> {
        let Deficits { times, levels } = self.queue(id).deficits.as_ref()?;
        let now = self.ticks(time);
        let last = count_while(levels.len(), |index| times.get(index) <= now).checked_sub(1);
        Some(Data::bits(last.map_or(0, |last| levels[last])))
    }

    /// A shaped queue's credit just after `time`, its slope, and when its slope or sign next changes.
    pub fn credit_at(&self, id: QueueId, time: &Time) -> Option<(Data, Slope, Option<Time>)> {
        let idle_slope = self.network.queue(id).idle_slope.as_ref()?;
        let (corner, next_corner) = self.ports[id.port].corners_around(id.rank, &self.ticks(time))?;
        let Corner { time: since, level, slope } = corner?;
        let elapsed = time - self.time(since);
        let level = idle_slope * self.time(level)
            + match slope {
                Slope::Rising => idle_slope * elapsed,
                Slope::Sending => (idle_slope - &self.network.ports[id.port].rate) * elapsed,
                _ => Data::ZERO,
            };
        let level = self.network.queue(id).credit_limits.iter().map(|(low, _)| low.clone()).fold(level, Ord::max);
        let next_corner = next_corner.map(|ticks| self.time(ticks));
        let zero = (slope == Slope::Rising && level < Data::ZERO).then(|| time - &level / idle_slope);
        Some((level, slope, next_corner.into_iter().chain(zero).min()))
    }

    /// What holds a queue with waiting packets just after `time`, and until when at least.
    pub fn hold_at(&self, id: QueueId, time: &Time) -> (Hold, Option<Time>) {
        let (sending, link_change) = self.link_at(id.port, time);
        let sender = sending.map(|packet| self.queue_of(packet));
        let queue = self.network.queue(id);
        let gate = queue.gate.as_ref().map(|gate| gate.state_at(time));
        let release = self.network.ports[id.port].release.as_ref().filter(|_| queue.is_preemptable);
        let release = release.map(|release| release.state_at(time));
        let credit = self.credit_at(id, time);
        let debt = credit.as_ref().filter(|(level, ..)| *level < Data::ZERO).map(|(_, slope, _)| *slope);
        let hold = match sender {
            Some(sender) if sender == id => Hold::OwnQueue,
            _ if gate.as_ref().is_some_and(|(open, _)| !open) => Hold::Gate,
            _ if debt.is_some_and(|slope| slope != Slope::Frozen) => Hold::Credit,
            Some(sender) => match self.network.order(sender, id) {
                Ordering::Less => Hold::HigherQueue,
                Ordering::Equal => Hold::Turn,
                Ordering::Greater if debt.is_some() => Hold::FrozenCredit,
                Ordering::Greater => Hold::LowerPacket,
            },
            None if release.as_ref().is_some_and(|(released, _)| !released) => Hold::Release,
            None => Hold::NoRoom,
        };
        let changes = [
            link_change,
            gate.map(|gate| gate.1),
            release.map(|release| release.1),
            credit.and_then(|credit| credit.2),
        ];
        (hold, changes.into_iter().flatten().min())
    }

    /// The time from reaching the port to leaving it in which a packet's own bytes are not sent, in order.
    pub fn stretches(&self, id: PacketId) -> Vec<Stretch> {
        let packet = self.packet(id);
        let queue = self.queue_of(id);
        let mut stretches = Vec::new();
        let mut add = |[from, until]: [&Time; 2], cause: &dyn Fn(&Time) -> (Hold, Option<Time>)| {
            self.itemise(&mut stretches, id.port, [from, until], cause);
        };
        add([&packet.reached, &packet.arrival], &|_| (Hold::Regulator, None));
        add([&packet.arrival, &packet.start], &|now| self.hold_at(queue, now));
        for costs in self.ports[id.port].cut_costs::<IBig>(id.place) {
            let [closing, preamble] = costs.map(|Fragment { start, end }| [self.time(start), self.time(end)]);
            add(closing.each_ref(), &|_| (Hold::CutCost, None));
            add([&closing[1], &preamble[0]], &|now| match self.link_at(id.port, now) {
                (Some(_), until) => (Hold::Interruption, until),
                (None, until) => (Hold::Release, until),
            });
            add(preamble.each_ref(), &|_| (Hold::CutCost, None));
        }
        stretches
    }

    /// Adds a span by its causes. `cause` gives the one at a time, and until when it lasts at least.
    /// Neighbours differ in their cause or their sender.
    fn itemise(
        &self,
        stretches: &mut Vec<Stretch>,
        port: PortId,
        [from, end]: [&Time; 2],
        cause: &dyn Fn(&Time) -> (Hold, Option<Time>),
    ) {
        let mut now = from.clone();
        let mut count = stretches.len();
        while now < *end {
            let (hold, until) = if count < MOST_STRETCHES { cause(&now) } else { (Hold::NotItemised, None) };
            let until = until.filter(|until| until < end).unwrap_or_else(|| end.clone());
            let is_by_another = matches!(hold, Hold::HigherQueue | Hold::Turn | Hold::LowerPacket | Hold::Interruption);
            let sender =
                is_by_another.then(|| self.link_at(port, &now).0).flatten().map(|other| self.queue_of(other).rank);
            match stretches.last_mut() {
                Some(last) if (last.hold, last.sender, &last.until) == (hold, sender, &now) => {
                    last.until = until.clone()
                }
                _ => stretches.push(Stretch { hold, sender, from: now, until: until.clone() }),
            }
            now = until;
            count += 1;
        }
    }

    /// When a packet's own bytes were on the wire.
    pub fn own_spans(&self, id: PacketId) -> Vec<[Time; 2]> {
        let port = &self.ports[id.port];
        let pauses = port.cut_costs::<IBig>(id.place).flat_map(|[closing, preamble]| [closing.start, preamble.end]);
        let edges = [port.starts.get(id.place)].into_iter().chain(pauses).chain([port.departure(id.place)]);
        edges.map(|edge| self.time(edge)).collect::<Vec<_>>().as_chunks().0.to_vec()
    }

    /// A packet's stretches, summed by cause.
    pub fn waits(&self, id: PacketId) -> BTreeMap<Hold, Time> {
        let mut waits: BTreeMap<Hold, Time> = BTreeMap::new();
        for Stretch { hold, from, until, .. } in self.stretches(id) {
            let total = waits.entry(hold).or_default();
            *total = &*total + until - from;
        }
        waits
    }

    /// How many of a queue's packets have arrived by `time` and not started.
    pub fn waiting_at(&self, id: QueueId, time: &Time) -> usize {
        let port = &self.ports[id.port];
        let places = &self.queue(id).places;
        let now = self.ticks(time);
        let by_now = |column: &Ticks| places.partition_point(|&place| column.get(place as usize) <= now);
        by_now(&port.arrivals) - by_now(&port.starts)
    }

    /// The nearest arrival, edge of a fragment, credit corner or gate change at a port, after or before `time`.
    pub fn next_event(&self, port: PortId, time: &Time, forward: bool) -> Option<Time> {
        let trace = &self.ports[port];
        let floor = self.ticks(time);
        let last_before = if self.time(floor.clone()) == *time && !forward { floor - 1_u8 } else { floor };
        let nearest = |length: usize, at: &dyn Fn(usize) -> IBig| {
            let before = count_while(length, |index| at(index) <= last_before);
            let index = if forward { Some(before).filter(|&index| index < length) } else { before.checked_sub(1) };
            index.map(|index| self.time(at(index)))
        };
        let edges = self.fragments_around(port, &last_before).flat_map(|(_, fragment)| [fragment.start, fragment.end]);
        let mut events: Vec<Option<Time>> =
            edges.map(|edge| ((edge > last_before) == forward).then(|| self.time(edge))).collect();
        for (index, queue) in trace.queues.iter_enumerated() {
            events.push(nearest(queue.places.len(), &|index| trace.arrivals.get(queue.places[index] as usize)));
            let (last, next) = trace.corners_around(index, &last_before).unwrap_or_default();
            events.push(if forward { next } else { last.map(|corner| corner.time) }.map(|ticks| self.time(ticks)));
            let gate = self.network.ports[port].queues[index].gate.as_ref();
            let change = gate.and_then(|gate| gate.next_change(time, forward));
            events.push(change.filter(|change| (Time::ZERO..=self.end.clone()).contains(change)));
        }
        let events = events.into_iter().flatten();
        if forward { events.min() } else { events.max() }
    }
}
