//! One egress port: strict priority, shapers, gates, round robin and preemption, by the rules in `docs/theory.md`.

pub(super) mod credit;
pub(super) mod credit_graph;
pub(super) mod gate;
pub(super) mod latency;
pub(super) mod merge;
pub(super) mod preemption;
pub(super) mod queue;
pub(super) mod round;

use self::credit_graph::Slope;
use self::gate::Gate;
use self::latency::Latency;
use self::preemption::Unfinished;
use self::queue::{Log, Packet, QueueState};
use self::round::Round;
use super::tick::Tick;
use crate::model::meter::Convert;
use crate::model::network::{Port, Queue};

/// A queue's own bytes on the wire.
#[derive(Clone)]
pub(super) struct Transmission<T> {
    pub queue: usize,
    pub wire_bits: u64,
    pub end: T,
}

#[derive(Clone)]
pub(super) struct PortState<T> {
    /// 1/c.
    pub per_bit: T,
    /// Both in bits.
    pub overhead: u64,
    pub min_fragment: u64,
    pub latency: Latency<T>,
    pub queues: Vec<QueueState<T>>,
    /// Bit sets of the queues: with packets waiting, with a shaper, with a quantum, and preemptable.
    pub waiting: u32,
    shaped: u32,
    grouped: u32,
    pub preemptable: u32,
    /// Those that need a look at every instant: with a gate, a quantum or a credit that freezes or has limits, and all
    /// if packets can be cut. The others change only with their own packets.
    stepped: u32,
    pub is_regulated: bool,
    pub round: Round<T>,
    /// It is open while no hold is on.
    pub release: Option<Gate<T>>,
    pub unfinished: Option<Unfinished<T>>,
    pub sending: Option<Transmission<T>>,
    /// The next time that something happens here without a packet arriving.
    pub wake: Option<T>,
    /// The time up to which all is decided.
    pub now: T,
    /// If no queue is stepped: from when each has a packet and the credit to send it.
    pub ready: Vec<Option<T>>,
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
        let set = |member: &dyn Fn(&Queue) -> bool| {
            port.queues.iter().rev().fold(0, |set, queue| set << 1 | u32::from(member(queue)))
        };
        let preemptable = set(&|queue| queue.is_preemptable);
        let is_held_back = |queue: &Queue| queue.freezes || queue.credit_limits.is_some();
        Self {
            queues: port.queues.iter().map(|queue| QueueState::new(queue, largest + overhead, keep, convert)).collect(),
            per_bit: convert(&port.rate.per_bit(), largest + overhead),
            overhead,
            min_fragment: port.min_fragment.whole_bits(),
            latency: Latency::new(port, convert),
            waiting: 0,
            shaped: set(&|queue| queue.idle_slope.is_some()),
            grouped: set(&|queue| queue.quantum.is_some()),
            preemptable,
            stepped: set(&|queue| {
                queue.gate.is_some() || is_held_back(queue) || queue.quantum.is_some() || preemptable != 0
            }),
            is_regulated: port.queues.iter().any(|queue| queue.is_regulated),
            round: Round::new(port, keep),
            release: port.release.as_ref().map(|release| Gate::new(release, convert)),
            unfinished: None,
            sending: None,
            wake: None,
            now: T::default(),
            ready: vec![None; port.queues.len()],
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

    pub fn is_watched(&self) -> bool {
        self.stepped != 0
    }

    /// A packet joins its queue. If it comes through a regulator, `reached` is when it came to that.
    #[inline(always)]
    pub fn join(&mut self, packet: Packet<T>, reached: Option<T>) {
        let queue = &mut self.queues[usize::from(packet.queue)];
        if self.is_regulated && self.log.is_some() {
            queue.reached.push_back(reached.unwrap_or_else(|| packet.arrival.clone()));
        }
        if (self.shaped | self.grouped) & !self.waiting & (1 << packet.queue) != 0 {
            match &mut queue.credit {
                Some(_) if queue.has_unfinished => {}
                Some(credit) => credit.resume(&packet.arrival),
                None => self.round.join(packet.queue.into(), &packet.arrival),
            }
        }
        self.waiting |= 1 << packet.queue;
        queue.waiting.push_back(packet);
    }

    /// At a port with a stepped queue: the rest of an instant, once its packets have joined. Returns a packet that has
    /// become sure to end, and when.
    #[inline(always)]
    pub fn settle(&mut self, now: &T) -> Option<(Packet<T>, T)> {
        if let Some(ended) = self.sending.take_if(|sending| sending.end == *now)
            && self.shaped & (1 << ended.queue) != 0
            && let Some(credit) = &mut self.queues[ended.queue].credit
        {
            credit.pay(now, ended.wire_bits);
        }
        self.wake = None;
        for index in self.in_need_of_a_look() {
            if let Some(gate) = &mut self.queues[index].gate {
                gate.advance(now);
            }
        }
        let sure = match (self.preemptable, &self.sending) {
            (0, None) => self.send_whole(u32::MAX, now),
            (0, Some(_)) => None,
            _ => self.merge(now),
        };
        if let Some(sending) = &self.sending {
            self.wake = Some(sending.end.clone());
        }
        if self.preemptable != 0 {
            self.watch_unfinished(now);
        }
        for index in self.in_need_of_a_look() {
            if let Some(wake) = self.steer(index, now) {
                self.wake_by(wake);
            }
        }
        sure
    }

    /// The stepped queues, but for those that have neither a packet waiting nor a credit.
    #[inline(always)]
    fn in_need_of_a_look(&self) -> impl Iterator<Item = usize> + use<T> {
        members(self.stepped & (self.waiting | self.shaped))
    }

    #[inline(always)]
    pub fn wake_by(&mut self, time: T) {
        if self.wake.as_ref().is_none_or(|earliest| time < *earliest) {
            self.wake = Some(time);
        }
    }

    /// The wire bits of a queue's head packet and when it would end, if its gate lets it start now.
    #[inline(always)]
    fn fitting_head(queue: &QueueState<T>, now: &T, per_bit: &T, overhead: u64) -> Option<(u64, T)> {
        let wire_bits = u64::from(queue.waiting.front()?.label.bits) + overhead;
        let end = now.plus(&per_bit.times(wire_bits));
        queue.is_open_until(&end).then_some((wire_bits, end))
    }

    /// The first of these queues that is ready. The port wakes when one before it has its credit back.
    #[inline(always)]
    pub fn first_ready(&mut self, among: u32, now: &T) -> Option<Transmission<T>> {
        for index in members(self.waiting & among) {
            let queue = &self.queues[index];
            let level = queue.credit.as_ref().map(|credit| credit.level_at(now));
            if let Some(debt) = level.filter(|level| *level < T::default()) {
                if self.stepped & (1 << index) == 0 {
                    self.wake_by(now.minus(&debt));
                }
            } else if let Some((wire_bits, end)) = Self::fitting_head(queue, now, &self.per_bit, self.overhead) {
                return Some(Transmission { queue: index, wire_bits, end });
            }
        }
        None
    }

    /// The round robin has the link.
    #[inline(never)]
    fn take_turn(&mut self, now: &T) -> Option<Transmission<T>> {
        let head = |index: usize| Self::fitting_head(&self.queues[index], now, &self.per_bit, self.overhead);
        let queue = self.round.choose(now, |index| Some(head(index)?.0))?;
        let (wire_bits, end) = head(queue)?;
        if self.queues[queue].waiting.len() == 1 {
            self.round.leave(queue, now);
        }
        Some(Transmission { queue, wire_bits, end })
    }

    /// The packet of these queues that a free link takes.
    #[inline(always)]
    pub fn select(&mut self, among: u32, now: &T) -> Option<Transmission<T>> {
        let first = self.first_ready(among, now)?;
        if self.grouped & (1 << first.queue) != 0 { self.take_turn(now) } else { Some(first) }
    }

    /// Returns the packet, and its end if it is not cut. `is_whole` says that it cannot be.
    #[inline(always)]
    pub fn start(&mut self, next: Transmission<T>, is_whole: bool, now: &T) -> Option<(Packet<T>, T)> {
        let queue = &mut self.queues[next.queue];
        let packet = queue.start(now, self.log.as_mut())?;
        let end = next.end.clone();
        if is_whole {
            queue.finish(&packet, &end);
        }
        self.waiting &= !(u32::from(queue.waiting.is_empty()) << next.queue);
        self.sending = Some(next);
        Some((packet, end))
    }

    /// Starts a packet of these express queues if one may go.
    #[inline(always)]
    pub fn send_whole(&mut self, among: u32, now: &T) -> Option<(Packet<T>, T)> {
        let next = self.select(among, now)?;
        self.start(next, true, now)
    }

    /// Sets a stepped queue's credit slope, and returns when the queue next needs attention.
    #[inline(always)]
    fn steer(&mut self, index: usize, now: &T) -> Option<T> {
        let sender = self.sending.as_ref().map(|sending| sending.queue);
        let queue = &mut self.queues[index];
        let waits = queue.has_work();
        let is_open = queue.gate.as_ref().is_none_or(|gate| gate.open);
        let gate_change = queue.gate.as_ref().map(|gate| gate.until.clone());
        let Some(credit) = &mut queue.credit else {
            return gate_change.filter(|_| waits && (sender.is_none() || self.unfinished.is_some()));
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
        let room = credit.room_above(&level);
        let slope = if !is_open {
            Slope::Closed
        } else if credit.freezes && sender.is_some_and(|sender| sender < index && self.shaped & (1 << sender) == 0) {
            Slope::Frozen
        } else if room == Some(T::default()) {
            Slope::Clamped
        } else {
            Slope::Rising
        };
        credit.turn(slope, now);
        let next_turn = match slope {
            Slope::Rising if level < T::default() => Some(now.minus(&level)),
            Slope::Rising => room.map(|room| now.plus(&room)),
            _ => None,
        };
        next_turn.into_iter().chain(gate_change).min()
    }

    /// Once the port has drained: lets its credits come back to 0, and returns when it is then at rest.
    pub fn wind_down(&mut self) -> T {
        let credits = self.queues.iter_mut().filter_map(|queue| queue.credit.as_mut());
        let ends = credits.map(|credit| {
            credit.rest();
            credit.since.clone()
        });
        ends.fold(self.now.clone(), Ord::max)
    }
}
