//! A flow's packets between its queues: on links, and in regulators.

use std::collections::{HashMap, VecDeque};

use super::source::Sender;
use crate::model::id::{FlowId, PortId, QueueId};
use crate::model::meter::{Convert, Meter};
use crate::model::network;
use crate::model::network::Network;
use crate::sim::port::queue::{Label, Packet};
use crate::sim::tick::Tick;

/// The hops of one flow.
#[derive(Clone)]
pub(in crate::sim) struct Route<T> {
    hops: Vec<Hop<T>>,
}

/// A flow at one port. Its packets stay in order.
#[derive(Clone)]
struct Hop<T> {
    queue: QueueId,
    regulator: Option<Box<Regulated<T>>>,
    /// The hops that this one leads to.
    next: Vec<usize>,
    /// When the packets here were sent.
    origins: VecDeque<T>,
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

/// What the regulators share.
#[derive(Clone)]
pub(in crate::sim) struct Groups<T> {
    /// G: when each group last released a packet.
    released: Vec<T>,
}

/// A scheduler group is all that come from one queue, and so by one link in one class, whichever ports they leave by.
/// A flow at its first port is a group of its own.
#[derive(PartialEq, Eq, Hash)]
enum Feeder {
    Queue(QueueId),
    Source(FlowId),
}

/// What the running port has for the lines of others.
#[derive(Clone, Default)]
pub(in crate::sim) struct Handover<T> {
    pub packets: Vec<(PortId, Packet<T>)>,
    /// When another port may next have something to do.
    pub horizon: Option<T>,
}

/// For each flow its route, or `None` if its packets join their only queue as they are sent. No packet is above
/// `largest` bits.
pub(in crate::sim) fn routes<T: Tick>(
    network: &Network,
    largest: u64,
    convert: Convert<'_, T>,
) -> (Vec<Option<Route<T>>>, Groups<T>) {
    let mut groups = HashMap::new();
    let mut routes = Vec::new();
    for (id, flow) in network.flows.iter_enumerated() {
        if flow.hops.len() == 1 && !network.queue(flow.first_queue()).is_regulated {
            routes.push(None);
            continue;
        }
        let mut hops: Vec<Hop<T>> = Vec::new();
        for (place, &network::Hop { queue, before }) in flow.hops.iter().enumerate() {
            let regulator = network.queue(queue).is_regulated.then(|| {
                let feeder = before.map_or(Feeder::Source(id), |hop| Feeder::Queue(hops[hop].queue));
                let new_group = groups.len();
                Box::new(Regulated {
                    meter: Meter::of_regulator(flow, largest, convert),
                    group: *groups.entry(feeder).or_insert(new_group),
                    reached: VecDeque::new(),
                })
            });
            hops.push(Hop {
                queue,
                regulator,
                next: Default::default(),
                origins: Default::default(),
                is_in_line: false,
                behind: Default::default(),
            });
            if let Some(before) = before {
                hops[before].next.push(place);
            }
        }
        routes.push(Some(Route { hops }));
    }
    (routes, Groups { released: vec![T::default(); groups.len()] })
}

impl<T: Tick> Route<T> {
    /// The flow's next packet for the line at one of its hops.
    #[inline(always)]
    pub fn next_at(&mut self, place: u16, sender: &mut Sender<T>, groups: &mut Groups<T>) -> Option<Packet<T>> {
        let hop = &mut self.hops[usize::from(place)];
        if place > 0 {
            hop.is_in_line = !hop.behind.is_empty();
            return hop.behind.pop_front();
        }
        let Packet { arrival: sent, label, .. } = sender.next()?;
        Some(hop.admit(0, label, [sent.clone(), sent], groups))
    }

    /// When the packet that leaves the line at a hop reached its regulator, if there is one.
    #[inline(always)]
    pub fn reached(&mut self, place: u16) -> Option<T> {
        self.hops[usize::from(place)].regulator.as_mut()?.reached.pop_front()
    }

    /// Hands a packet that leaves a port at `time` on, and returns when its source sent it.
    #[inline(never)]
    pub fn forward(&mut self, packet: Packet<T>, time: &T, groups: &mut Groups<T>, handover: &mut Handover<T>) -> T {
        let here = usize::from(packet.hop);
        let origin = self.hops[here].origins.pop_front().unwrap_or(packet.arrival);
        for branch in 0..self.hops[here].next.len() {
            let place = self.hops[here].next[branch];
            let hop = &mut self.hops[place];
            let next = hop.admit(place as u16, packet.label, [origin.clone(), time.clone()], groups);
            if hop.is_in_line {
                hop.behind.push_back(next);
            } else {
                hop.is_in_line = true;
                handover.push(hop.queue.port, next);
            }
        }
        origin
    }
}

impl<T: Tick> Hop<T> {
    /// Schedules a packet that left its source at `origin`, and has reached this hop.
    #[inline(always)]
    fn admit(&mut self, place: u16, label: Label, [origin, reached]: [T; 2], groups: &mut Groups<T>) -> Packet<T> {
        self.origins.push_back(origin);
        let arrival = match &mut self.regulator {
            Some(regulator) => groups.release(regulator, label.bits.into(), reached),
            None => reached,
        };
        Packet { arrival, label, hop: place, queue: usize::from(self.queue.rank) as u16 }
    }
}

impl<T: Tick> Handover<T> {
    fn push(&mut self, receiver: PortId, packet: Packet<T>) {
        if self.horizon.as_ref().is_none_or(|horizon| packet.arrival < *horizon) {
            self.horizon = Some(packet.arrival.clone());
        }
        self.packets.push((receiver, packet));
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
