//! Works out every queue, component by component, and then adds up each flow's path.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::graph::{Step, components};
use super::method::Server;
use super::queue::QueueBounds;
use super::reason::{Cause, Mixture, NoBound, Reason, Unknown};
use super::surroundings::{Surroundings, credit_depth};
use super::traffic::{Sizes, Traffic};
use super::{Bounds, FlowBounds, HopShare, gated, ungated};
use crate::id::{ByFlow, ByQueue, FlowId, PortId, QueueId};
use crate::network::{Network, Visit};
use crate::quantity::Time;
use crate::scenario::Contract;

/// Until a result is worked out, it reads as waiting in a cycle.
struct Solver<'a> {
    network: &'a Network,
    /// `None` for a queue without flows.
    sizes: ByQueue<Option<Sizes>>,
    arrivals: ByQueue<Result<Traffic, Unknown>>,
    queues: ByQueue<QueueBounds>,
    /// The bound for each flow's own packets, hop by hop.
    delays: ByFlow<Vec<Result<Time, NoBound>>>,
}

/// The bound of each regulator group, by its queue and the port before.
type Groups = HashMap<(QueueId, PortId), Result<Time, NoBound>>;

pub(super) fn solve(network: &Arc<Network>) -> Bounds {
    let mut solver = Solver::new(network);
    components(network).iter().for_each(|steps| solver.solve_component(steps));
    let mut groups = Groups::new();
    let flows = network.flows.keys().map(|flow| FlowBounds { hops: solver.shares(flow, &mut groups) }).collect();
    Bounds { network: network.clone(), queues: solver.queues, flows }
}

impl<'a> Solver<'a> {
    fn new(network: &'a Network) -> Self {
        let waiting = |queue| NoBound { queue, reason: Reason::Own(Unknown::Cycle(queue)) };
        let flows_in = |id| network.flows_in(id).map(|flow| &network.flows[flow]);
        Self {
            network,
            sizes: network.by_queue(|id| Sizes::of(flows_in(id), &network.ports[id.port].overhead)),
            arrivals: network.by_queue(|id| Err(Unknown::Cycle(id))),
            queues: network.by_queue(|id| QueueBounds::new(id, Err(Unknown::Cycle(id)), Err(waiting(id).reason))),
            delays: network.flows.iter().map(|flow| flow.path.iter().map(|&id| Err(waiting(id))).collect()).collect(),
        }
    }

    /// Goes round until no more is learnt. Each round rests only on proven bounds, so whatever it gives is proven.
    /// Arrivals read only bounds, and bounds only arrivals, so the order within a round makes no difference.
    fn solve_component(&mut self, steps: &[Step]) {
        let mut before = Vec::new();
        for _ in steps {
            let causes: Vec<Option<Cause>> = steps.iter().map(|&step| self.take(step)).collect();
            if causes == before {
                break;
            }
            before = causes;
        }
    }

    /// Returns why it failed, if it did.
    fn take(&mut self, step: Step) -> Option<Cause> {
        match step {
            Step::Arrivals(id) => {
                self.arrivals[id] = self.queue_arrivals(id);
                self.arrivals[id].as_ref().err().map(|unknown| unknown.cause())
            }
            Step::Bounds(id) => {
                self.queues[id] = self.queue_bounds(id);
                self.bound_each_flow(id);
                self.queues[id].guarantee.as_ref().err().map(|missing| missing.reason.cause())
            }
        }
    }

    /// The last hop up to this one at whose queue the flow keeps its contract.
    fn last_shaped(&self, flow: FlowId, hop: usize) -> usize {
        let path = &self.network.flows[flow].path;
        (1..=hop).rev().find(|&hop| self.network.queue(path[hop]).is_regulated).unwrap_or(0)
    }

    /// The flow's arrivals at a queue, with the burst that it has grown since it was last shaped.
    fn flow_arrivals(&self, Visit { flow, hop }: Visit) -> Result<Traffic, Unknown> {
        let (entry, shaped_at) = (&self.network.flows[flow], self.last_shaped(flow, hop));
        let port_at = |hop: usize| &self.network.ports[entry.path[hop].port];
        let contract = Traffic::of_flow(entry, &port_at(hop).overhead, shaped_at > 0);
        let contract = contract.ok_or(Unknown::BestEffort(flow))?;
        let (mut jitter, mut waits) = (Time::ZERO, false);
        for before in shaped_at..hop {
            match &self.delays[flow][before] {
                Ok(delay) => jitter = jitter + delay - port_at(before).transmission(&entry.smallest),
                Err(missing) if missing.reason.cause() == Cause::Cycle => waits = true,
                Err(missing) => return Err(Unknown::Upstream(flow, missing.queue)),
            }
        }
        if waits { Err(Unknown::Cycle(entry.path[hop - 1])) } else { Ok(contract.jittered(&jitter)) }
    }

    fn queue_arrivals(&self, id: QueueId) -> Result<Traffic, Unknown> {
        let (mut known, mut unknown) = (Vec::new(), Vec::new());
        for &visit in &self.network.queue(id).visits {
            match self.flow_arrivals(visit) {
                Ok(traffic) => known.push(traffic),
                Err(why) => unknown.push((why, &self.network.flows[visit.flow].name)),
            }
        }
        // Of several reasons the choice goes by kind and name, and not by the order of the flows.
        match unknown.into_iter().min_by_key(|(why, name)| (why.cause(), *name)) {
            Some((why, _)) => Err(why),
            None if known.is_empty() => Err(Unknown::NoFlows),
            None => Ok(Traffic::sum(&known)),
        }
    }

    fn queue_bounds(&self, id: QueueId) -> QueueBounds {
        let (port, queue) = (&self.network.ports[id.port], self.network.queue(id));
        let (all_sizes, sizes) = (&self.sizes.0[id.port], self.sizes[id].clone().unwrap_or_default());
        let around = Surroundings::of(port, id.rank, all_sizes, &self.arrivals.0[id.port]);
        let blocking = around.as_ref().map(Surroundings::blocking).unwrap_or_default();
        let higher = around.as_ref().ok().and_then(|around| around.unshaped_load().ok());
        let (service, credit_ceiling) = match around {
            Ok(around) => match &queue.gate {
                Some(gate) => gated::outcome(&around, gate),
                None => ungated::outcome(&around),
            },
            Err(reason) => (Err(reason), None),
        };
        let credit_floor = queue.idle_slope.as_ref().map(|slope| -credit_depth(&port.rate, slope, &sizes.largest));
        let server = service.map(|service| Server {
            service,
            link: port.rate.clone(),
            sizes,
            shaped: queue.idle_slope.is_some(),
            blocking,
            higher: higher.map(|load| (load.burst, load.rate)),
            port_largest: all_sizes.iter().flatten().map(|sizes| &sizes.largest).max().cloned().unwrap_or_default(),
        });
        let mut bounds = QueueBounds::new(id, self.arrivals[id].clone(), server);
        (bounds.credit_floor, bounds.credit_ceiling) = (credit_floor, credit_ceiling);
        bounds
    }

    /// Flows with equal packets share a bound.
    fn bound_each_flow(&mut self, id: QueueId) {
        let mut by_size = HashMap::new();
        for &Visit { flow, hop } in &self.network.queue(id).visits {
            let entry = &self.network.flows[flow];
            let own = if matches!(entry.contract, Contract::Lrq { .. }) { &entry.largest } else { &entry.smallest };
            let bound = || self.queues[id].for_own_packet(&(own + &self.network.ports[id.port].overhead));
            self.delays[flow][hop] = by_size.entry(own).or_insert_with(bound).clone();
        }
    }

    /// The hops since the flow was last shaped, up to the regulator at this visit.
    fn run_before(&self, Visit { flow, hop }: Visit) -> Range<usize> {
        self.last_shaped(flow, hop - 1)..hop
    }

    /// The longest that any flow of a regulator's group can take from where it was last shaped. The regulator
    /// adds nothing to that, provided that the whole group came the same way, and so first in, first out.
    fn group_bound(&self, queue: QueueId, from: PortId) -> Result<Time, NoBound> {
        let path = |visit: Visit| &self.network.flows[visit.flow].path;
        let route = |visit: Visit| &path(visit)[self.run_before(visit)];
        let mut members = self.network.queue(queue).visits.clone();
        members.retain(|&visit| visit.hop > 0 && path(visit)[visit.hop - 1].port == from);
        if members.windows(2).any(|pair| route(pair[0]) != route(pair[1])) {
            return Err(NoBound { queue, reason: Reason::NoProof(Mixture::MixedRegulator) });
        }
        members.into_iter().try_fold(Time::ZERO, |longest, visit| {
            let delays = self.delays[visit.flow][self.run_before(visit)].iter().cloned();
            Ok(longest.max(delays.sum::<Result<Time, NoBound>>()?))
        })
    }

    fn shares(&self, flow: FlowId, groups: &mut Groups) -> Result<Vec<HopShare>, NoBound> {
        let mut shares: Vec<HopShare> = Vec::new();
        for (hop, &queue) in self.network.flows[flow].path.iter().enumerate() {
            if hop > 0 && self.network.queue(queue).is_regulated {
                let from = shares[hop - 1].queue.port;
                let group = groups.entry((queue, from)).or_insert_with(|| self.group_bound(queue, from)).clone()?;
                let since_shaped = shares[self.run_before(Visit { flow, hop })].iter();
                let own: Time = since_shaped.map(|share| share.queueing.clone()).sum();
                shares[hop - 1].queueing = &shares[hop - 1].queueing + group - own;
            }
            let latency = self.network.ports[queue.port].latency.clone();
            shares.push(HopShare { queue, queueing: self.delays[flow][hop].clone()?, latency });
        }
        Ok(shares)
    }
}
