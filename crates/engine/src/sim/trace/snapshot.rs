//! Where each packet of a port is at one instant.

use std::ops::Range;

use dashu_int::IBig;

use super::explain::Hold;
use super::{PacketId, Trace};
use crate::model::id::{ByRank, PortId, QueueId};
use crate::numbers::quantity::{Data, Time};
use crate::sim::port::credit_graph::Slope;
use crate::support::bisect::count_while;

/// So many of a queue's next packets are looked for in its regulators.
const MOST_HELD: usize = 200;

/// A port just after an instant.
pub struct PortSnapshot {
    pub queues: ByRank<QueueSnapshot>,
    pub on_the_wire: Option<Crossing>,
    pub interrupted: Option<Crossing>,
    /// How many packets have left with their last bit.
    pub departed: usize,
}

/// Its packets go by their indices for [`Trace::nth_of`].
pub struct QueueSnapshot {
    pub waiting: Range<usize>,
    pub in_the_regulator: Vec<usize>,
    /// Why its head does not move, if it has one that is not on the wire.
    pub hold: Option<Hold>,
    pub credit: Option<(Data, Slope)>,
    pub deficit: Option<Data>,
    /// `None` if it has no gate.
    pub is_open: Option<bool>,
}

/// A packet that has started and not ended. Its two parts make its wire bits.
pub struct Crossing {
    pub packet: PacketId,
    pub sent: Data,
    pub unsent: Data,
}

impl Trace {
    pub fn snapshot(&self, port: PortId, time: &Time) -> PortSnapshot {
        let now = self.ticks(time);
        let has_left = |order: usize| self.ports[port].departure::<IBig>(self.nth_to_depart(port, order).place) <= now;
        PortSnapshot {
            queues: self.network.queues_at(port).map(|id| self.queue_snapshot(id, time)).collect(),
            on_the_wire: self.link_at(port, time).0.map(|packet| self.crossing(packet, time)),
            interrupted: self.interrupted_at(port, time).map(|packet| self.crossing(packet, time)),
            departed: count_while(self.ports[port].labels.len(), has_left),
        }
    }

    pub fn nth_to_depart(&self, port: PortId, order: usize) -> PacketId {
        let place = self.ports[port].by_departure.as_ref().map_or(order, |places| places[order] as usize);
        PacketId { port, place }
    }

    fn crossing(&self, packet: PacketId, time: &Time) -> Crossing {
        let so_far = |[from, until]: [Time; 2]| (until.min(time.clone()) - from).max(Time::ZERO);
        let sending: Time = self.own_spans(packet).into_iter().map(so_far).sum();
        let sent = &self.network.ports[packet.port].rate * sending;
        Crossing { packet, unsent: Data::bits(self.ports[packet.port].wire_bits(packet.place)) - &sent, sent }
    }

    fn queue_snapshot(&self, id: QueueId, time: &Time) -> QueueSnapshot {
        let port = &self.ports[id.port];
        let places = &self.queue(id).places;
        let now = self.ticks(time);
        let started = places.partition_point(|&place| port.starts.get(place as usize) <= now);
        let waiting = started..started + self.waiting_at(id, time);
        let is_held = |&index: &usize| !port.reached.is_empty() && port.reached.get(places[index] as usize) <= now;
        let held: Vec<usize> = (waiting.end..places.len()).take(MOST_HELD).filter(is_held).collect();
        let is_cut = self.interrupted_at(id.port, time).is_some_and(|packet| self.queue_of(packet) == id);
        let hold = match self.link_at(id.port, time).0 {
            Some(_) if is_cut => Some(Hold::Interruption),
            None if is_cut => Some(Hold::Release),
            _ if !waiting.is_empty() => Some(self.hold_at(id, time).0),
            _ => (!held.is_empty()).then_some(Hold::Regulator),
        };
        QueueSnapshot {
            in_the_regulator: held,
            waiting,
            hold: hold.filter(|hold| *hold != Hold::OwnQueue),
            credit: self.credit_at(id, time).map(|(level, slope, _)| (level, slope)),
            deficit: self.deficit_at(id, time),
            is_open: self.network.queue(id).gate.as_ref().map(|gate| gate.state_at(time).0),
        }
    }
}
