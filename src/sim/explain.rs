//! Reads a trace back: what a packet waited for, and what a port is doing at an instant.

use std::collections::BTreeMap;

use dashu_int::IBig;

use super::history::Corner;
use super::tick::Ticks;
use super::trace::{Fragment, PacketId, Trace};
use super::turns::Slope;
use crate::id::{PortId, QueueId, Rank};
use crate::quantity::{Data, Time};
use crate::search::count_while;

/// A wait is itemised up to this many changes, so that selecting a packet stays quick in an overload.
const MOST_STRETCHES: usize = 5000;

/// Why a queue's packets are not moving up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Hold {
    Regulator,
    OwnQueue,
    HigherQueue,
    LowerPacket,
    Credit,
    Gate,
    /// The head packet does not fit before the gate closes.
    NoRoom,
    NotItemised,
}

/// A part of a packet's wait that has one cause.
#[derive(Clone, Debug)]
pub(crate) struct Stretch {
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
        places.flat_map(move |place| trace.fragments(place).map(move |fragment| (PacketId { port, place }, fragment)))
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
        let next_corner = next_corner.map(|ticks| self.time(ticks));
        let zero = (slope == Slope::Rising && level < Data::ZERO).then(|| time - &level / idle_slope);
        Some((level, slope, next_corner.into_iter().chain(zero).min()))
    }

    /// What holds a queue with waiting packets just after `time`, and until when at least.
    pub fn hold_at(&self, id: QueueId, time: &Time) -> (Hold, Option<Time>) {
        let (sending, link_change) = self.link_at(id.port, time);
        let sender = sending.map(|packet| self.queue_of(packet).rank);
        let gate = self.network.queue(id).gate.as_ref().map(|gate| gate.state_at(time));
        let credit = self.credit_at(id, time);
        let hold = match sender {
            Some(sender) if sender == id.rank => Hold::OwnQueue,
            _ if gate.as_ref().is_some_and(|(open, _)| !open) => Hold::Gate,
            _ if credit.as_ref().is_some_and(|(level, slope, _)| *level < Data::ZERO && *slope != Slope::Frozen) => {
                Hold::Credit
            }
            Some(sender) if sender < id.rank => Hold::HigherQueue,
            Some(_) => Hold::LowerPacket,
            None => Hold::NoRoom,
        };
        (hold, [link_change, gate.map(|gate| gate.1), credit.and_then(|credit| credit.2)].into_iter().flatten().min())
    }

    /// The time from reaching the port to starting, in order. Neighbours differ in their cause or their sender.
    pub fn stretches(&self, id: PacketId) -> Vec<Stretch> {
        let (packet, queue) = (self.packet(id), self.queue_of(id));
        let held = Stretch { hold: Hold::Regulator, sender: None, from: packet.reached, until: packet.arrival.clone() };
        let (mut stretches, mut now) = (Vec::from_iter((held.from < held.until).then_some(held)), packet.arrival);
        for count in 0.. {
            if now >= packet.start {
                break;
            }
            let (hold, until) =
                if count < MOST_STRETCHES { self.hold_at(queue, &now) } else { (Hold::NotItemised, None) };
            let until = until.filter(|until| *until < packet.start).unwrap_or_else(|| packet.start.clone());
            let is_by_another = matches!(hold, Hold::HigherQueue | Hold::LowerPacket);
            let sender =
                is_by_another.then(|| self.link_at(id.port, &now).0).flatten().map(|other| self.queue_of(other).rank);
            match stretches.last_mut() {
                Some(last) if (last.hold, last.sender) == (hold, sender) => last.until = until.clone(),
                _ => stretches.push(Stretch { hold, sender, from: now, until: until.clone() }),
            }
            now = until;
        }
        stretches
    }

    /// The same, summed by cause.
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
        let (port, places, now) = (&self.ports[id.port], &self.queue(id).places, self.ticks(time));
        let by_now = |column: &Ticks| places.partition_point(|&place| column.get(place as usize) <= now);
        by_now(&port.arrivals) - by_now(&port.starts)
    }

    /// The nearest arrival, edge of a fragment, credit corner or gate change at a port, after or before `time`.
    pub fn next_event(&self, port: PortId, time: &Time, forward: bool) -> Option<Time> {
        let (trace, floor) = (&self.ports[port], self.ticks(time));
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
