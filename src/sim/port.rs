//! One egress port: strict priority, shapers and gates, by the rules in `docs/theory.md`.

use std::collections::VecDeque;

use super::credit::Credit;
use super::gate::Gate;
use super::meter::Convert;
use super::tick::Tick;
use super::turns::Slope;
use crate::id::{FlowId, FlowPacket};
use crate::network::Port;

/// Which packet this is, at every port of its path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Label {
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
pub(super) struct Packet<T> {
    /// When it joins the queue.
    pub arrival: T,
    pub label: Label,
    /// Its place among its flow's hops, and its queue at that port.
    pub hop: u16,
    pub queue: u16,
}

pub(super) struct QueueState<T> {
    waiting: VecDeque<Packet<T>>,
    /// When the waiting packets reached the port, if the log has a column for that.
    reached: VecDeque<T>,
    gate: Option<Gate<T>>,
    pub credit: Option<Credit<T>>,
    pub sent: u64,
    /// The longest delay or 0, and how many of the queue's packets went before the one that had it.
    pub worst: (T, u64),
    /// The places of its packets in the port's log.
    pub places: Vec<u32>,
}

impl<T: Tick> QueueState<T> {
    /// Takes the head packet for a transmission from `now` to `end`.
    #[inline(always)]
    fn start(&mut self, now: &T, end: &T, log: Option<&mut Log<T>>) -> Option<Packet<T>> {
        let packet = self.waiting.pop_front()?;
        if let Some(log) = log {
            self.places.push(log.labels.len() as u32);
            log.labels.push(packet.label);
            log.arrivals.push(packet.arrival.clone());
            log.starts.push(now.clone());
            if let Some(reached) = self.reached.pop_front() {
                log.reached.push(reached);
            }
        }
        if let Some(credit) = &mut self.credit {
            credit.turn(Slope::Sending, now);
        }
        let delay = end.minus(&packet.arrival);
        if delay > self.worst.0 {
            self.worst = (delay, self.sent);
        }
        self.sent += 1;
        Some(packet)
    }
}

/// The packets that a port has sent, in order of their start.
#[derive(Default)]
pub(super) struct Log<T> {
    pub labels: Vec<Label>,
    pub arrivals: Vec<T>,
    pub starts: Vec<T>,
    /// Empty unless the port has a regulator.
    pub reached: Vec<T>,
}

struct Transmission<T> {
    queue: usize,
    wire_bits: u64,
    end: T,
}

pub(super) struct PortState<T> {
    /// 1/c.
    pub per_bit: T,
    overhead: u64,
    pub latency: T,
    pub queues: Vec<QueueState<T>>,
    /// Bit sets of the queues: with packets waiting, with a shaper, and with a gate or a credit that freezes.
    /// Only the last need a look at every instant. The others change only with their own packets.
    waiting: u32,
    shaped: u32,
    watched: u32,
    regulated: bool,
    sending: Option<Transmission<T>>,
    /// The next time that something happens here without a packet arriving.
    wake: Option<T>,
    pub log: Option<Log<T>>,
}

/// The members of a bit set, highest priority first.
fn members(mut set: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let next = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        next
    })
}

impl<T: Tick> PortState<T> {
    /// No packet is above `largest` bits.
    pub fn new(port: &Port, largest: u64, keep: bool, convert: Convert<'_, T>) -> Self {
        let overhead = port.overhead.whole_bits();
        let mut queues = Vec::new();
        for queue in &port.queues {
            let gate = queue.gate.as_ref().map(|gate| Gate::new(gate, convert));
            let credit = queue
                .idle_slope
                .as_ref()
                .map(|slope| Credit::new(convert(&slope.per_bit(), largest + overhead), queue.freezes, keep));
            queues.push(QueueState {
                waiting: VecDeque::new(),
                reached: VecDeque::new(),
                gate,
                credit,
                sent: 0,
                worst: Default::default(),
                places: Vec::new(),
            });
        }
        let set = |member: fn(&QueueState<T>) -> bool| {
            queues.iter().rev().fold(0, |set, queue| set << 1 | u32::from(member(queue)))
        };
        Self {
            per_bit: convert(&port.rate.per_bit(), largest + overhead),
            overhead,
            latency: convert(&port.latency, 1),
            waiting: 0,
            shaped: set(|queue| queue.credit.is_some()),
            watched: set(|queue| queue.gate.is_some() || queue.credit.as_ref().is_some_and(|credit| credit.freezes)),
            regulated: port.queues.iter().any(|queue| queue.is_regulated),
            queues,
            sending: None,
            wake: None,
            log: keep.then(Log::default),
        }
    }

    /// Makes room for about so many packets, as a log that has to move is slow to keep.
    pub fn expect(&mut self, packets: usize) {
        if let Some(log) = &mut self.log {
            log.labels.reserve(packets);
            log.arrivals.reserve(packets);
            log.starts.reserve(packets);
        }
    }

    /// When it next has to decide anything. Arrivals during a transmission can wait for its end, unless a queue is watched.
    #[inline(always)]
    pub fn next_instant(&self, next_arrival: Option<&T>) -> Option<T> {
        match (&self.wake, next_arrival) {
            (Some(wake), Some(arrival)) if self.watched != 0 || self.sending.is_none() => {
                Some(wake.min(arrival).clone())
            }
            (wake, arrival) => wake.as_ref().or(arrival).cloned(),
        }
    }

    /// A packet joins its queue. If it comes through a regulator, `reached` is when it came to that.
    #[inline(always)]
    pub fn join(&mut self, packet: Packet<T>, reached: impl FnOnce() -> Option<T>) {
        let queue = &mut self.queues[usize::from(packet.queue)];
        if self.regulated {
            let reached = reached().unwrap_or_else(|| packet.arrival.clone());
            queue.reached.extend(self.log.is_some().then_some(reached));
        }
        if let Some(credit) = queue.credit.as_mut().filter(|_| queue.waiting.is_empty()) {
            credit.resume(&packet.arrival);
        }
        self.waiting |= 1 << packet.queue;
        queue.waiting.push_back(packet);
    }

    /// The rest of an instant, once its packets have joined. Returns the packet that starts, and when it will end.
    #[inline(always)]
    pub fn settle(&mut self, now: &T) -> Option<(Packet<T>, T)> {
        if let Some(ended) = self.sending.take_if(|sending| sending.end == *now)
            && self.shaped & (1 << ended.queue) != 0
            && let Some(credit) = &mut self.queues[ended.queue].credit
        {
            credit.pay(now, ended.wire_bits);
        }
        for index in members(self.watched) {
            self.queues[index].gate.iter_mut().for_each(|gate| gate.advance(now));
        }
        self.wake = None;
        let started = if self.sending.is_none() { self.select(now) } else { None };
        if let Some(sending) = &self.sending {
            self.wake = Some(sending.end.clone());
        }
        for index in members(self.watched) {
            if let Some(wake) = self.steer(index, now) {
                self.wake_by(wake);
            }
        }
        started
    }

    #[inline(always)]
    fn wake_by(&mut self, time: T) {
        if self.wake.as_ref().is_none_or(|earliest| time < *earliest) {
            self.wake = Some(time);
        }
    }

    /// Starts a packet if one may go. Otherwise the port wakes when a waiting queue has its credit back.
    #[inline(always)]
    fn select(&mut self, now: &T) -> Option<(Packet<T>, T)> {
        for index in members(self.waiting) {
            let queue = &mut self.queues[index];
            let level = queue.credit.as_ref().map(|credit| credit.level_at(now));
            if let Some(debt) = level.filter(|level| *level < T::default()) {
                if self.watched & (1 << index) == 0 {
                    self.wake_by(now.minus(&debt));
                }
                continue;
            }
            let wire_bits = u64::from(queue.waiting.front()?.label.bits) + self.overhead;
            let end = now.plus(&self.per_bit.times(wire_bits));
            if queue.gate.as_ref().is_some_and(|gate| !gate.open || end > gate.until) {
                continue;
            }
            let packet = queue.start(now, &end, self.log.as_mut())?;
            self.waiting &= !(u32::from(queue.waiting.is_empty()) << index);
            self.sending = Some(Transmission { queue: index, wire_bits, end: end.clone() });
            return Some((packet, end));
        }
        None
    }

    /// Sets a watched queue's credit slope, and returns when the queue next needs attention.
    fn steer(&mut self, index: usize, now: &T) -> Option<T> {
        let sender = self.sending.as_ref().map(|sending| sending.queue);
        let queue = &mut self.queues[index];
        let (waits, is_open) = (!queue.waiting.is_empty(), queue.gate.as_ref().is_none_or(|gate| gate.open));
        let gate_change = queue.gate.as_ref().map(|gate| gate.until.clone());
        let Some(credit) = &mut queue.credit else {
            return gate_change.filter(|_| waits && sender.is_none());
        };
        if matches!(credit.slope, Slope::Sending | Slope::Resting) {
            return None;
        }
        let level = credit.level_at(now);
        if !waits && (level == T::default() || (level > T::default() && is_open)) {
            credit.turn(Slope::Rising, now);
            credit.rest();
            return None;
        }
        let slope = if !is_open {
            Slope::Closed
        } else if credit.freezes && sender.is_some_and(|sender| sender < index && self.shaped & (1 << sender) == 0) {
            Slope::Frozen
        } else {
            Slope::Rising
        };
        credit.turn(slope, now);
        (slope == Slope::Rising && level < T::default()).then(|| now.minus(&level)).into_iter().chain(gate_change).min()
    }

    /// Once the port has drained: lets its credits come back to 0, and returns when the last of them does.
    pub fn wind_down(&mut self) -> Option<T> {
        let credits = self.queues.iter_mut().filter_map(|queue| queue.credit.as_mut());
        credits
            .map(|credit| {
                credit.rest();
                credit.since.clone()
            })
            .max()
    }
}
