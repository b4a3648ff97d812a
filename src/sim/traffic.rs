//! The flows' packets outside the ports: from a source or a link, through a regulator, to the time that they are due.

use std::collections::binary_heap::PeekMut;
use std::collections::{BinaryHeap, HashMap, VecDeque};

use super::meter::{Convert, Meter};
use super::queue::{Label, Packet};
use super::source::Sender;
use super::tick::Tick;
use crate::id::{ByFlow, FlowId, PortId, QueueId};
use crate::network::{self, Network};

/// Packets that a port has yet to take, earliest first. It has only the next packet of each flow.
pub(super) type Line<T> = BinaryHeap<Packet<T>>;

/// A flow at one port. Its packets stay in order.
#[derive(Clone)]
struct Hop<T> {
    queue: QueueId,
    regulator: Option<Box<Regulated<T>>>,
    /// The hops that this one leads to.
    next: Vec<usize>,
    /// When the packets here were sent. `None` if that is when they join their only queue.
    origins: Option<VecDeque<T>>,
    /// Past the first hop: whether a packet is in the port's line, and those that come behind it.
    is_in_line: bool,
    behind: VecDeque<Packet<T>>,
}

/// One flow in a regulator.
#[derive(Clone)]
struct Regulated<T> {
    meter: Meter<T>,
    group: usize,
    /// When the packets that it holds reached it.
    reached: VecDeque<T>,
}

#[derive(Clone)]
pub(super) struct FlowState<T> {
    pub sender: Sender<T>,
    hops: Vec<Hop<T>>,
    /// The longest delay end to end, or 0.
    pub worst: T,
}

/// What the regulators share.
#[derive(Clone)]
struct Groups<T> {
    /// G: when each group last released a packet.
    released: Vec<T>,
}

#[derive(Clone)]
pub(super) struct Traffic<T> {
    pub flows: ByFlow<FlowState<T>>,
    groups: Groups<T>,
    /// The packets that ports have taken so far.
    pub taken: u64,
}

impl<T: Tick> Traffic<T> {
    /// No packet is above `largest` bits.
    pub fn new(network: &Network, largest: u64, convert: Convert<'_, T>) -> Self {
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
                hops.push(Hop {
                    queue,
                    regulator,
                    next: Vec::new(),
                    origins,
                    is_in_line: false,
                    behind: VecDeque::new(),
                });
                before.into_iter().for_each(|before| hops[before].next.push(place));
            }
            let sender = Sender::new(network, flow, stop.clone(), convert);
            flows.push(FlowState { sender, hops, worst: T::default() });
        }
        Self { flows, groups: Groups { released: vec![T::default(); groups.len()] }, taken: 0 }
    }

    /// A flow's first packet, and the port that it is due at.
    pub fn first_of(&mut self, id: FlowId) -> Option<(PortId, Packet<T>)> {
        let FlowState { sender, hops, .. } = &mut self.flows[id];
        Some((hops[0].queue.port, hops[0].next_from(sender, id, &mut self.groups)?))
    }

    /// Takes the first packet of a line, and puts its flow's next one in. If it came through a regulator, it comes with
    /// the time at which it reached that.
    #[inline(always)]
    pub fn take(&mut self, line: &mut Line<T>) -> Option<(Packet<T>, Option<T>)> {
        let mut first = line.peek_mut()?;
        let packet = first.clone();
        let (id, place) = (packet.label.flow, packet.hop);
        let FlowState { sender, hops, .. } = &mut self.flows[id];
        let hop = &mut hops[usize::from(place)];
        let reached = hop.regulator.as_mut().and_then(|held| held.reached.pop_front());
        let next = if place == 0 { hop.next_from(sender, id, &mut self.groups) } else { hop.next_behind() };
        match next {
            Some(next) => *first = next,
            None => drop(PeekMut::pop(first)),
        }
        self.taken += 1;
        Some((packet, reached))
    }

    /// Hands a packet that leaves a port at `time` on. `line_up` gets it for each port whose line it joins at once.
    #[inline(always)]
    pub fn forward(&mut self, packet: Packet<T>, time: T, mut line_up: impl FnMut(PortId, Packet<T>)) {
        let (flow, here) = (&mut self.flows[packet.label.flow], usize::from(packet.hop));
        let origin = flow.hops[here].origins.as_mut().and_then(VecDeque::pop_front).unwrap_or(packet.arrival);
        // A delay only grows along the way, so the longest is one to a destination.
        let delay = time.minus(&origin);
        if delay > flow.worst {
            flow.worst = delay;
        }
        for branch in 0..flow.hops[here].next.len() {
            let place = flow.hops[here].next[branch];
            let hop = &mut flow.hops[place];
            let next = hop.admit(place as u16, packet.label, [origin.clone(), time.clone()], &mut self.groups);
            if hop.is_in_line {
                hop.behind.push_back(next);
            } else {
                hop.is_in_line = true;
                line_up(hop.queue.port, next);
            }
        }
    }
}

impl<T: Tick> Hop<T> {
    /// The next packet for the line at a flow's first hop.
    #[inline(always)]
    fn next_from(&mut self, sender: &mut Sender<T>, flow: FlowId, groups: &mut Groups<T>) -> Option<Packet<T>> {
        let (time, bits, number) = sender.next()?;
        Some(self.admit(0, Label { flow, bits, number }, [time.clone(), time], groups))
    }

    /// The same at a later hop.
    #[inline(always)]
    fn next_behind(&mut self) -> Option<Packet<T>> {
        self.is_in_line = !self.behind.is_empty();
        self.behind.pop_front()
    }

    /// Schedules a packet that left its source at `origin`, and has reached this hop.
    #[inline(always)]
    fn admit(&mut self, place: u16, label: Label, [origin, reached]: [T; 2], groups: &mut Groups<T>) -> Packet<T> {
        if let Some(origins) = &mut self.origins {
            origins.push_back(origin);
        }
        let arrival = match &mut self.regulator {
            Some(regulator) => groups.release(regulator, label.bits.into(), reached),
            None => reached,
        };
        Packet { arrival, label, hop: place, queue: usize::from(self.queue.rank) as u16 }
    }
}

impl<T: Tick> Groups<T> {
    /// The eligibility time e = max(a, G, s).
    #[inline(never)]
    fn release(&mut self, Regulated { meter, group, reached: held }: &mut Regulated<T>, bits: u64, reached: T) -> T {
        held.push_back(reached.clone());
        let eligible = meter.earliest(bits, reached.max(self.released[*group].clone()));
        // A time without room ends the run when its port comes to it.
        if eligible.has_room() {
            meter.record(bits, &eligible);
        }
        self.released[*group] = eligible.clone();
        eligible
    }
}
