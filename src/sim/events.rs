//! The event loop: sources, regulators and ports.
//!
//! A packet is handed on once it can no longer be cut, for the time at which it will arrive. So nothing that one port
//! does at an instant can reach another at that instant, and each runs on alone until another has something to do.

use std::cmp::{Ordering, Reverse};
use std::collections::binary_heap::PeekMut;
use std::collections::{BinaryHeap, HashMap, VecDeque};

use super::meter::{Convert, Meter};
use super::port::PortState;
use super::queue::{Label, Packet};
use super::source::Sender;
use super::tick::Tick;
use crate::id::{ByFlow, ByPort, FlowId, PortId, QueueId};
use crate::network::{self, Network};
use crate::progress::Progress;

/// A run may take this many instants, and this many more for each packet. Only gates can make it need more.
const FREE_INSTANTS: u64 = 2_000_000;
const INSTANTS_PER_PACKET: u64 = 100;
/// Instants, or packets, between two reports of progress.
const LOOK_UP_EVERY: u64 = 8192;

/// Why a run ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    Overflow,
    Cancelled,
    Crawling,
}

struct Hop<T> {
    queue: QueueId,
    regulator: Option<Box<Regulated<T>>>,
    /// The hops that this one leads to.
    next: Vec<usize>,

    /// When the flow's packets here were sent; they stay in order. `None` if that is when they join their only queue.
    origins: Option<VecDeque<T>>,
}

/// One flow in a regulator.
struct Regulated<T> {
    meter: Meter<T>,
    group: usize,
    /// When the packets that it holds reached it.
    reached: VecDeque<T>,
}

pub(super) struct FlowState<T> {
    pub sender: Sender<T>,
    hops: Vec<Hop<T>>,

    /// The longest delay end to end, or 0.
    pub worst: T,
}

/// A packet that will join a queue. The earliest is greatest; at one instant, flows come in file order.
struct Due<T> {
    packet: Packet<T>,
    serial: u64,
}

impl<T: Ord> Ord for Due<T> {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        let rest = |due: &Self| (due.packet.label.flow, due.serial);
        other.packet.arrival.cmp(&self.packet.arrival).then_with(|| rest(other).cmp(&rest(self)))
    }
}

impl<T: Ord> PartialOrd for Due<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T: Ord> PartialEq for Due<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T: Ord> Eq for Due<T> {}

/// What is shared by all the packets that reach a port.
struct Admissions<T> {
    /// G: when each regulator group last released a packet.
    groups: Vec<T>,
    count: u64,
    overflowed: bool,
}

pub(super) struct Simulator<T> {
    pub ports: ByPort<PortState<T>>,
    pub flows: ByFlow<FlowState<T>>,
    admissions: Admissions<T>,
    due: ByPort<BinaryHeap<Due<T>>>,
    /// When each port next has something to do, soonest first. Entries that no longer hold are skipped.
    agenda: BinaryHeap<Reverse<(T, PortId)>>,
    instants: u64,
    pub now: T,
}

impl<T: Tick> Simulator<T> {
    /// Passes every constant of the network through `convert`.
    pub fn new(network: &Network, keep: bool, convert: Convert<'_, T>) -> Self {
        let largest = network
            .flows
            .iter()
            .map(|flow| flow.source.largest_listed().max(flow.largest.clone()).whole_bits())
            .max()
            .unwrap_or(0);
        let stop = convert(&network.duration, 1);
        // A group is one queue and one previous port. A flow at its first port is a group of its own.
        let mut groups = HashMap::new();
        let mut flows = ByFlow::new();
        for (index, flow) in network.flows.iter_enumerated() {
            let mut hops: Vec<Hop<T>> = Vec::new();
            for (place, &network::Hop { queue, before }) in flow.hops.iter().enumerate() {
                let regulator = network.queue(queue).is_regulated.then(|| {
                    let (key, next) = ((queue, before.map(|hop| hops[hop].queue.port).ok_or(index)), groups.len());
                    Box::new(Regulated {
                        meter: Meter::of_regulator(flow, largest, convert),
                        group: *groups.entry(key).or_insert(next),
                        reached: VecDeque::new(),
                    })
                });
                let origins = (flow.hops.len() > 1 || regulator.is_some()).then(VecDeque::new);
                hops.push(Hop { queue, regulator, next: Vec::new(), origins });
                before.into_iter().for_each(|before| hops[before].next.push(place));
            }

            flows.push(FlowState {
                sender: Sender::new(network, flow, stop.clone(), convert),
                hops,
                worst: T::default(),
            });
        }
        Self {
            ports: network.ports.iter().map(|port| PortState::new(port, largest, keep, convert)).collect(),
            flows,
            admissions: Admissions { groups: vec![T::default(); groups.len()], count: 0, overflowed: false },
            due: network.ports.iter().map(|_| BinaryHeap::new()).collect(),
            agenda: BinaryHeap::new(),
            instants: 0,
            now: T::default(),
        }
    }

    /// Runs until every queue has drained and every credit is back at 0.
    pub fn run(&mut self, expected_packets: usize, progress: &Progress) -> Result<(), Stop> {
        let share = expected_packets / self.ports.len().max(1);
        self.ports.iter_mut().for_each(|port| port.expect(share));
        for (index, flow) in self.flows.iter_mut_enumerated() {
            if let Some(due) = flow.pull(index, &mut self.admissions) {
                self.due[flow.hops[0].queue.port].push(due);
            }
        }
        self.ports.keys().for_each(|port| self.put_on_agenda(port));
        while let Some(Reverse((time, port))) = self.agenda.pop() {
            if self.next_instant(port) != Some(time) {
                continue;
            }
            let mut due = std::mem::take(&mut self.due[port]);
            self.run_port(port, &mut due, |packets| {
                progress.report(packets as usize, expected_packets);
                progress.is_cancelled()
            })?;
            self.due[port] = due;
            self.put_on_agenda(port);
        }
        self.now = self.ports.iter_mut().filter_map(PortState::wind_down).fold(self.now.clone(), Ord::max);
        Ok(())
    }

    fn next_instant(&self, port: PortId) -> Option<T> {
        self.ports[port].next_instant(self.due[port].peek().map(|due| &due.packet.arrival))
    }

    fn put_on_agenda(&mut self, port: PortId) {
        self.agenda.extend(self.next_instant(port).map(|time| Reverse((time, port))));
    }

    /// Runs one port until another may have something to do. Now and then it tells `is_cancelled` the packets so far.
    #[inline(never)]
    fn run_port(
        &mut self,
        index: PortId,
        due: &mut BinaryHeap<Due<T>>,

        is_cancelled: impl Fn(u64) -> bool,
    ) -> Result<(), Stop> {
        let mut horizon = self.agenda.peek().map(|Reverse((time, _))| time.clone());
        let mut receivers = Vec::new();
        let (port, flows, admissions) = (&mut self.ports[index], self.flows.as_mut_slice(), &mut self.admissions);
        while let Some(now) = port.next_instant(due.peek().map(|due| &due.packet.arrival))
            && horizon.as_ref().is_none_or(|horizon| now <= *horizon)
        {
            if !now.has_room() {
                return Err(Stop::Overflow);
            }
            while let Some(mut first) = due.peek_mut().filter(|due| due.packet.arrival <= now) {
                let (number, hop) = (first.packet.label.flow, usize::from(first.packet.hop));
                let flow = &mut flows[number];
                // A source's next packet takes the place of its last in the heap.
                let Due { packet, .. } = match if hop == 0 { flow.pull(number, admissions) } else { None } {
                    Some(next) => std::mem::replace(&mut *first, next),
                    None => PeekMut::pop(first),
                };
                port.join(packet, || flow.hops[hop].regulator.as_mut()?.reached.pop_front());
                if admissions.count.is_multiple_of(LOOK_UP_EVERY) && is_cancelled(admissions.count) {
                    return Err(Stop::Cancelled);
                }
            }
            if let Some((packet, end)) = port.settle(&now) {
                flows[packet.label.flow].forward(packet, end.plus(&port.latency), admissions, |next_port, next| {
                    horizon = horizon.take().into_iter().chain([next.packet.arrival.clone()]).min();
                    self.due[next_port].push(next);
                    receivers.push(next_port);
                });
            }
            if admissions.overflowed {
                return Err(Stop::Overflow);
            }
            self.instants += 1;
            if self.instants.is_multiple_of(LOOK_UP_EVERY) {
                if is_cancelled(admissions.count) {
                    return Err(Stop::Cancelled);
                }
                if self.instants > FREE_INSTANTS + INSTANTS_PER_PACKET * admissions.count {
                    return Err(Stop::Crawling);
                }
            }
            self.now = now;
        }
        receivers.into_iter().for_each(|port| self.put_on_agenda(port));
        Ok(())
    }
}

impl<T: Tick> FlowState<T> {
    /// The next packet from its source.
    #[inline(always)]
    fn pull(&mut self, flow: FlowId, admissions: &mut Admissions<T>) -> Option<Due<T>> {
        let (time, bits, number) = self.sender.next()?;
        if let Some(origins) = &mut self.hops[0].origins {
            origins.push_back(time.clone());
        }
        Some(admissions.admit(&mut self.hops[0], 0, Label { flow, bits, number }, time))
    }

    /// Hands a packet that leaves a port at `time` on to each port that comes next.
    #[inline(always)]
    fn forward(
        &mut self,
        packet: Packet<T>,
        time: T,
        admissions: &mut Admissions<T>,
        mut hand_on: impl FnMut(PortId, Due<T>),
    ) {
        let here = usize::from(packet.hop);
        let origin = self.hops[here].origins.as_mut().and_then(VecDeque::pop_front).unwrap_or(packet.arrival);
        for branch in 0..self.hops[here].next.len() {
            let place = self.hops[here].next[branch];
            let hop = &mut self.hops[place];
            hop.origins.iter_mut().for_each(|origins| origins.push_back(origin.clone()));
            hand_on(hop.queue.port, admissions.admit(hop, place as u16, packet.label, time.clone()));
        }
        // A delay only grows along the way, so the longest is one to a destination.
        let delay = time.minus(&origin);
        if delay > self.worst {
            self.worst = delay;
        }
    }
}

impl<T: Tick> Admissions<T> {
    /// Schedules a packet that reaches a hop. A regulator gives it the eligibility time e = max(a, G, s).
    #[inline(always)]
    fn admit(&mut self, hop: &mut Hop<T>, place: u16, label: Label, reached: T) -> Due<T> {
        let arrival = match &mut hop.regulator {
            Some(regulator) => self.release(regulator, label.bits.into(), reached),
            None => reached,
        };
        self.count += 1;
        Due {
            packet: Packet { arrival, label, hop: place, queue: usize::from(hop.queue.rank) as u16 },
            serial: self.count,
        }
    }

    fn release(&mut self, Regulated { meter, group, reached: held }: &mut Regulated<T>, bits: u64, reached: T) -> T {
        held.push_back(reached.clone());
        let eligible = meter.earliest(bits, reached.max(self.groups[*group].clone()));
        if eligible.has_room() {
            meter.record(bits, &eligible);
        } else {
            self.overflowed = true;
        }
        self.groups[*group] = eligible.clone();
        eligible
    }
}
