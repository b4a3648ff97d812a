//! What every stage of a search works with: the network, prepared to be run many times, and the aim.

use std::sync::Arc;

use dashu_int::IBig;

use super::aim::Aim;
use super::link::Link;
use crate::Error;
use crate::bound::{Bounds, Traffic};
use crate::model::id::{ByPort, FlowId, FlowPacket, PortId, QueueId, Rank};
use crate::model::network::{Flow, Network};
use crate::model::scenario::Gate;
use crate::numbers::exact::{Exact, power_of_ten, ratio, to_count};
use crate::numbers::quantity::{Data, Quantity, Time};
use crate::sim::{PacketId, Plan, PreparedSimulation, Trace};

/// A trial with more packets than this counts as several, so that the search ends in time.
pub(super) const PACKETS_PER_TRIAL: usize = 150;

/// The decimal places of an instant in seconds.
pub(super) const INSTANT_DIGITS: i32 = 10;

/// By how much one packet is made to precede another: 0.1 ns.
fn instant() -> Time {
    Time::new(power_of_ten(-INSTANT_DIGITS))
}

/// Within a nanosecond.
pub(super) fn reaches(delay: &Time, bound: Option<&Time>) -> bool {
    bound.is_some_and(|bound| (Exact::ZERO..power_of_ten(-9)).contains((bound - delay).exact()))
}

/// A plan within the contracts, and what came of it.
#[derive(Clone)]
pub(super) struct Trial {
    pub plan: Plan,
    /// On the plan's clock. Its network lists no packets.
    pub trace: Trace,
    pub delay: Time,
    pub construction: usize,
}

impl Trial {
    /// How many trials it counts as.
    pub fn weight(&self) -> usize {
        1 + self.plan.iter().map(Vec::len).sum::<usize>() / PACKETS_PER_TRIAL
    }
}

/// It does not change during a search.
pub(super) struct Setup<'a> {
    /// Without packets.
    pub network: Arc<Network>,
    pub aim: Aim,
    pub bounds: &'a Bounds,
    /// What the aim cannot exceed.
    pub bound: Option<Time>,
    /// How long the traffic lasts if the queue has no bound, so that longer is always worse.
    pub span_without_bound: Time,
    /// When after its start the burst's worst packet arrives, and how long the episode lasts.
    pub peak: Time,
    pub episode: Time,
    pub prepared: PreparedSimulation,
    pub links: ByPort<Link>,
    /// [`instant`] in ticks.
    pub instant: IBig,
    /// The flows whose packets can matter.
    pub relevant_flows: Vec<FlowId>,
}

impl<'a> Setup<'a> {
    /// If the queue has no bound, its traffic lasts this share of the usual duration.
    pub fn new(bounds: &'a Bounds, aim: Aim, share: Exact) -> Result<Self, Error> {
        if bounds.network.flows_in(aim.queue).next().is_none() {
            return Err(Error::new(format!("{} has no flows to delay", bounds.network.queue_label(aim.queue))));
        }
        let prepared = PreparedSimulation::new(&bounds.network);
        let network = prepared.network.clone();
        let span_without_bound = network.usual_duration().times(share);
        let (peak, episode) = match &bounds.queue(aim.queue).guarantee {
            Ok(bound) => (bound.gap.from.clone(), &bound.gap.from + &bound.gap.delay),
            Err(_) => (span_without_bound.clone(), span_without_bound.clone()),
        };
        // The constructions also use these times.
        let port = &network.ports[aim.queue.port];
        let half_an_instant = instant().times(ratio(1, 2));
        let third_of_a_bit = port.rate.per_bit().times(ratio(1, 3));
        let prepared = prepared.refined(&[half_an_instant, third_of_a_bit, peak.clone(), port.cycle.clone()]);
        let ports_of = |flow: FlowId| network.flows[flow].queues().map(|hop| hop.port);
        let ports: Vec<_> = network.flows_in(aim.queue).flat_map(ports_of).collect();
        let relevant_flows = network.flows.keys().filter(|&flow| ports_of(flow).any(|port| ports.contains(&port)));
        Ok(Self {
            relevant_flows: relevant_flows.collect(),
            links: network.ports.iter().map(|port| Link::of(port, &prepared.clock)).collect(),
            instant: prepared.clock.ticks(&instant()),
            bound: aim.bound(bounds),
            bounds,
            span_without_bound,
            peak,
            episode,
            prepared,
            network,
            aim,
        })
    }

    /// Whether a queue of the same port goes after this one.
    pub fn is_below(&self, target: QueueId, rank: Rank) -> bool {
        self.network.order(QueueId { rank, ..target }, target).is_gt()
    }

    /// Whether it goes before this one, or takes turns with it.
    pub fn is_above(&self, target: QueueId, rank: Rank) -> bool {
        rank != target.rank && !self.is_below(target, rank)
    }

    pub fn is_reached(&self, trial: &Trial) -> bool {
        reaches(&trial.delay, self.bound.as_ref())
    }

    pub fn try_plan(&self, mut plan: Plan, construction: usize) -> Result<Trial, Error> {
        let trace = self.prepared.run(&mut plan)?;
        Ok(Trial { delay: self.aim.delay(&trace).cloned().unwrap_or_default(), plan, trace, construction })
    }

    /// A flow's queue at the aim's port, if it passes there.
    pub fn rank(&self, flow: FlowId) -> Option<Rank> {
        self.network.flows[flow].queues().find(|hop| hop.port == self.aim.queue.port).map(|hop| hop.rank)
    }

    /// The transmission at the aim's port to make later.
    pub fn slowest_transmission(&self, trial: &Trial) -> Option<PacketId> {
        let port = self.aim.queue.port;
        let queue = trial.trace.queue(self.aim.queue);
        let labels = &trial.trace.ports[port].labels;
        let place = match self.aim.flow {
            Some(flow) => labels.iter().rposition(|label| label.flow == flow)?,
            None => queue.worst_place?,
        };
        Some(PacketId { port, place })
    }

    pub fn slowest_packet(&self, trial: &Trial) -> Option<FlowPacket> {
        self.slowest_transmission(trial).map(|slowest| trial.trace.ports[slowest.port].labels[slowest.place].identity())
    }

    /// Just before the link last became busy, up to the start of a packet.
    pub fn last_idle_moment(&self, trace: &Trace, packet: PacketId) -> Option<IBig> {
        let port = &trace.ports[packet.port];
        let after_gap = (0..=packet.place).rev().find(|&place| port.free_before(place) < port.starts.get(place))?;
        Some(port.free_before(after_gap).max(port.starts.get(after_gap) - &self.instant))
    }

    /// The bits that a flow may send within a time.
    pub fn allowance(&self, flow: &Flow, span: &Time) -> u64 {
        let link = &self.network.ports[self.aim.queue.port].rate;
        let allowed = match Traffic::of_flow(flow, &Data::ZERO, false) {
            Some(traffic) => traffic.curve.shifted(span, &Data::ZERO).just_after(&Time::ZERO).unwrap_or(traffic.burst),
            None => link * span + &flow.largest,
        };
        to_count(allowed.exact())
    }

    /// When a packet must leave its source to reach the aim's port at `time`, if nothing holds it up.
    pub fn sent_for(&self, flow: FlowId, bits: u64, time: &IBig) -> IBig {
        self.sent_to(self.aim.queue.port, flow, bits, time)
    }

    /// The same for any port.
    pub fn sent_to(&self, port: PortId, flow: FlowId, bits: u64, time: &IBig) -> IBig {
        let hops = &self.network.flows[flow].hops;
        let last_before = hops.iter().find(|hop| hop.queue.port == port).and_then(|hop| hop.before);
        let way_back = std::iter::successors(last_before, |&hop| hops[hop].before);
        let links = way_back.map(|hop| &self.links[hops[hop].queue.port]);
        links.fold(time.clone(), |time, link| time - link.transmission(bits) - &link.latency)
    }

    /// When a gate next opens or closes after a time.
    pub fn next_change(&self, gate: &Gate, time: IBig) -> IBig {
        let clock = &self.prepared.clock;
        clock.ticks(&gate.state_at(&clock.time(time)).1)
    }
}
