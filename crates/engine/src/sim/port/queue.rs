//! One queue of a port, the packets in it, and the log that they leave.

use std::cmp::Ordering;
use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::credit::Credit;
use super::credit_graph::{CreditGraph, Slope};
use super::gate::Gate;
use crate::model::id::{FlowId, FlowPacket};
use crate::model::meter::Convert;
use crate::model::network::Queue;
use crate::numbers::quantity::Data;
use crate::sim::tick::Tick;

/// Which packet this is, at every port of its path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Label {
    pub flow: FlowId,
    /// Its size without overhead.
    pub bits: u32,
    /// Its place in its flow's list, or in the order generated.
    pub number: u32,
}

impl Label {
    pub fn identity(self) -> FlowPacket {
        FlowPacket { flow: self.flow, number: self.number as usize }
    }
}

/// A packet on its way.
#[derive(Clone, Debug)]
pub(in crate::sim) struct Packet<T> {
    /// When it joins the queue.
    pub arrival: T,
    pub label: Label,
    /// Its place among its flow's hops, and its queue at that port.
    pub hop: u16,
    pub queue: u16,
}

/// The earliest is greatest. At one instant, flows come in file order.
impl<T: Ord> Ord for Packet<T> {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        other.arrival.cmp(&self.arrival).then(other.label.flow.cmp(&self.label.flow))
    }
}

impl<T: Ord> PartialOrd for Packet<T> {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T: Ord> PartialEq for Packet<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T: Ord> Eq for Packet<T> {}

#[derive(Clone)]
pub(in crate::sim) struct QueueState<T> {
    pub waiting: VecDeque<Packet<T>>,
    /// Whether one of its packets has started and may still be cut, or has been cut and is not yet sure to end.
    pub has_unfinished: bool,
    /// When the waiting packets reached the port, if the log has a column for that.
    pub reached: VecDeque<T>,
    pub gate: Option<Gate<T>>,
    pub credit: Option<Credit<T>>,
    pub sent: u64,
    /// The longest delay or 0, and how many of the queue's packets went before the one that had it.
    pub worst: (T, u64),
    /// The places of its packets in the port's log.
    pub places: Vec<u32>,
}

impl<T: Tick> QueueState<T> {
    /// No packet is above `largest` bits on the wire.
    pub fn new(queue: &Queue, largest: u64, keep: bool, convert: Convert<'_, T>) -> Self {
        let gate = queue.gate.as_ref().map(|gate| Gate::new(gate, convert));
        let graph = || keep.then(|| CreditGraph::new(queue.is_preemptable || queue.credit_limits.is_some()));
        let per_bit = queue.idle_slope.as_ref().map(|slope| convert(&slope.per_bit(), largest));
        // Under a negative limit the queue would never send again, and the run would never end.
        let limits = queue.credit_limits.as_ref().zip(queue.idle_slope.as_ref());
        let limits = limits.map(|((low, high), slope)| {
            [T::default().minus(&convert(&(-low.clone() / slope), 1)), convert(&(high.max(&Data::ZERO) / slope), 1)]
        });
        Self {
            waiting: VecDeque::new(),
            has_unfinished: false,
            reached: VecDeque::new(),
            gate,
            credit: per_bit.map(|per_bit| Credit::new(per_bit, queue.freezes, limits, graph())),
            sent: 0,
            worst: Default::default(),
            places: Vec::new(),
        }
    }

    /// Whether it has a packet that has not started, or is unfinished.
    #[inline(always)]
    pub fn has_work(&self) -> bool {
        !self.waiting.is_empty() || self.has_unfinished
    }

    /// Whether its gate is open, and stays so until a time.
    #[inline(always)]
    pub fn is_open_until(&self, end: &T) -> bool {
        self.gate.as_ref().is_none_or(|gate| gate.open && *end <= gate.until)
    }

    /// Takes the head packet for its first bit to be sent.
    #[inline(always)]
    pub fn start(&mut self, now: &T, log: Option<&mut Log<T>>) -> Option<Packet<T>> {
        let packet = self.waiting.pop_front()?;
        if let Some(log) = log {
            self.places.push(log.enter(&packet, now, self.reached.pop_front()));
        }
        self.spend(now);
        Some(packet)
    }

    /// A packet's own bytes begin to be sent.
    #[inline(always)]
    pub fn spend(&mut self, now: &T) {
        if let Some(credit) = &mut self.credit {
            credit.turn(Slope::Sending, now);
        }
    }

    /// The packet that started last is sure to end at this time.
    #[inline(always)]
    pub fn finish(&mut self, packet: &Packet<T>, end: &T) {
        let delay = end.minus(&packet.arrival);
        if delay > self.worst.0 {
            self.worst = (delay, self.sent);
        }
        self.sent += 1;
    }
}

/// The packets that a port has sent, in order of their start.
#[derive(Clone, Default)]
pub(in crate::sim) struct Log<T> {
    pub labels: Vec<Label>,
    pub arrivals: Vec<T>,
    pub starts: Vec<T>,
    /// Empty unless the port has a regulator.
    pub reached: Vec<T>,
    /// The packets that were cut, by their places.
    pub pieces: Vec<(usize, Pieces<Vec<T>>)>,
}

impl<T: Tick> Log<T> {
    /// Adds a packet that starts now, and returns its place.
    #[inline(always)]
    pub fn enter(&mut self, packet: &Packet<T>, now: &T, reached: Option<T>) -> u32 {
        let place = self.labels.len() as u32;
        self.labels.push(packet.label);
        self.arrivals.push(packet.arrival.clone());
        self.starts.push(now.clone());
        if let Some(reached) = reached {
            self.reached.push(reached);
        }
        place
    }
}

/// The fragments of a packet that was cut. `C` is a column of times.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(in crate::sim) struct Pieces<C> {
    /// The start and the end of each fragment, with the bytes that the cuts add.
    pub edges: C,
    /// For each cut, the express packet that was ready. Without one it was for a hold.
    pub cutters: Vec<Option<Label>>,
}
