//! How long packets take on their way, in the ticks that a plan is written in.

use dashu_int::IBig;

use super::Search;
use crate::model::id::{FlowId, PortId};
use crate::model::network::Port;
use crate::model::scenario::Gate;
use crate::sim::Clock;

/// A port's constants in ticks.
pub(super) struct Link {
    /// 1/c.
    per_bit: IBig,
    overhead: u64,
    latency: IBig,
}

impl Link {
    pub fn of(port: &Port, clock: &Clock) -> Self {
        Self {
            per_bit: clock.ticks(&port.rate.per_bit()),
            overhead: port.overhead.whole_bits(),
            latency: clock.ticks(&port.latency),
        }
    }

    /// The time on the wire of a packet of so many bits, overhead added.
    pub fn transmission(&self, bits: u64) -> IBig {
        self.time_of(bits + self.overhead)
    }

    pub fn time_of(&self, wire_bits: u64) -> IBig {
        &self.per_bit * wire_bits
    }
}

impl Search<'_> {
    /// When a packet must leave its source to reach the aim's port at `time`, if nothing holds it up.
    pub(super) fn sent_for(&self, flow: FlowId, bits: u64, time: &IBig) -> IBig {
        self.sent_to(self.aim.queue.port, flow, bits, time)
    }

    /// The same for any port.
    pub(super) fn sent_to(&self, port: PortId, flow: FlowId, bits: u64, time: &IBig) -> IBig {
        let hops = &self.network.flows[flow].hops;
        let last_before = hops.iter().find(|hop| hop.queue.port == port).and_then(|hop| hop.before);
        let way_back = std::iter::successors(last_before, |&hop| hops[hop].before);
        let links = way_back.map(|hop| &self.links[hops[hop].queue.port]);
        links.fold(time.clone(), |time, link| time - link.transmission(bits) - &link.latency)
    }

    /// When a gate next opens or closes after a time.
    pub(super) fn next_change(&self, gate: &Gate, time: IBig) -> IBig {
        let clock = &self.prepared.clock;
        clock.ticks(&gate.state_at(&clock.time(time)).1)
    }
}
