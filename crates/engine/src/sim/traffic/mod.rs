//! The flows' packets outside the ports: from a source or a route to the line of the port that they are due at.

pub(super) mod line;
pub(super) mod route;
pub(super) mod source;

use self::line::Line;
use self::route::{Groups, Handover, Route, routes};
use self::source::Sender;
use super::port::queue::Packet;
use super::tick::Tick;
use crate::model::id::{ByFlow, FlowId, PortId};
use crate::model::meter::Convert;
use crate::model::network::Network;

#[derive(Clone)]
pub(super) struct FlowState<T> {
    pub sender: Sender<T>,
    /// `None` if its packets join their only queue as they are sent.
    route: Option<Route<T>>,
    /// The longest delay end to end, or 0.
    pub worst: T,
}

#[derive(Clone)]
pub(super) struct Traffic<T> {
    pub flows: ByFlow<FlowState<T>>,
    groups: Groups<T>,
    pub handover: Handover<T>,
    /// The packets that ports have taken so far.
    pub taken: u64,
}

impl<T: Tick> Traffic<T> {
    /// No packet is above `largest` bits.
    pub fn new(network: &Network, largest: u64, convert: Convert<'_, T>) -> Self {
        let stop = convert(&network.duration, 1);
        let (routes, groups) = routes(network, largest, convert);
        let flows = network.flows.keys().zip(routes).map(|(id, route)| FlowState {
            sender: Sender::new(network, id, stop.clone(), convert),
            route,
            worst: T::default(),
        });
        Self { flows: flows.collect(), groups, handover: Handover::default(), taken: 0 }
    }

    /// A flow's first packet, and the port that it is due at.
    pub fn first_of(&mut self, id: FlowId) -> Option<(PortId, Packet<T>)> {
        let FlowState { sender, route, .. } = &mut self.flows[id];
        let packet = match route {
            Some(route) => route.next_at(0, sender, &mut self.groups),
            None => sender.next(),
        };
        Some((sender.queue.port, packet?))
    }

    /// Takes the first packet of a line, and puts its flow's next one in. If it came through a regulator, it comes with
    /// the time at which it reached that.
    #[inline(always)]
    pub fn take(&mut self, line: &mut Line<T>) -> Option<(Packet<T>, Option<T>)> {
        let packet = line.peek()?.clone();
        let FlowState { sender, route, .. } = &mut self.flows[packet.label.flow];
        let (reached, next) = match route {
            Some(route) => (route.reached(packet.hop), route.next_at(packet.hop, sender, &mut self.groups)),
            None => (None, sender.next()),
        };
        line.replace_first(next);
        self.taken += 1;
        Some((packet, reached))
    }

    /// Hands a packet that leaves a port at `time` on.
    #[inline(always)]
    pub fn forward(&mut self, packet: Packet<T>, time: T) {
        let flow = &mut self.flows[packet.label.flow];
        let origin = match &mut flow.route {
            Some(route) => route.forward(packet, &time, &mut self.groups, &mut self.handover),
            None => packet.arrival,
        };
        // A delay only grows along the way, so the longest is one to a destination.
        let delay = time.minus(&origin);
        if delay > flow.worst {
            flow.worst = delay;
        }
    }
}
