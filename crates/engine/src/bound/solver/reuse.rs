//! Which results of an earlier version of a network still hold, so that an edit costs only what depends on it.

use std::collections::HashSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Solver;
use super::graph::{looks_back, visits_read};
use crate::bound::delay::queue::QueueBounds;
use crate::bound::delay::reason::NoBound;
use crate::bound::traffic::journey::Passage;
use crate::model::id::{ByFlow, ByPort, ByQueue, FlowId, PortId, QueueId};
use crate::model::network::{Flow, Network, Port, Queue, Visit};

/// All that solving a network has given.
#[derive(Debug, Serialize, Deserialize)]
pub struct Solution {
    pub queues: ByQueue<Arc<QueueBounds>>,
    pub passages: ByFlow<Vec<Result<Passage, NoBound>>>,
    /// The queues that were worked out together, in their order.
    pub components: HashSet<Vec<QueueId>>,
}

/// Two versions are compared place by place, so that the ids in a result that is kept stay right.
pub struct Reuse<'a> {
    before: &'a Solution,
    /// A flow is edited if its own settings differ, or those of a port on its way.
    is_edited: ByFlow<bool>,
    /// A port is touched if its settings or its flows differ, or if an edited flow passes it.
    is_touched: ByPort<bool>,
    is_kept: ByQueue<bool>,
}

// These name every field, so that a new one cannot be forgotten.

fn same_queue(new: &Queue, old: &Queue) -> bool {
    let Queue {
        name,
        idle_slope,
        freezes,
        is_regulated,
        quantum,
        is_preemptable,
        can_be_cut,
        precedence,
        gate,
        widest_gate: _,
        openings,
        credit_limits,
        visits: _,
    } = new;
    let is_shaped_alike = (idle_slope, freezes, is_regulated) == (&old.idle_slope, &old.freezes, &old.is_regulated);
    let is_cut_alike = (is_preemptable, can_be_cut) == (&old.is_preemptable, &old.can_be_cut);
    let is_chosen_alike = (quantum, precedence) == (&old.quantum, &old.precedence);
    is_shaped_alike
        && *credit_limits == old.credit_limits
        && is_cut_alike
        && is_chosen_alike
        && (name, gate, openings) == (&old.name, &old.gate, &old.openings)
}

fn same_port(new: &Port, old: &Port) -> bool {
    let Port {
        name,
        from: _,
        to: _,
        rate,
        overhead,
        latency,
        min_latency,
        min_fragment,
        longest_uncut: _,
        cycle,
        release,
        sure_release,
        gate_jitter,
        queues,
    } = new;
    (name, rate, overhead, cycle) == (&old.name, &old.rate, &old.overhead, &old.cycle)
        && (latency, min_latency) == (&old.latency, &old.min_latency)
        && (min_fragment, gate_jitter) == (&old.min_fragment, &old.gate_jitter)
        && (release, sure_release) == (&old.release, &old.sure_release)
        && queues.len() == old.queues.len()
        && queues.iter().zip(&old.queues).all(|(new, old)| same_queue(new, old))
}

fn same_flow(new: &Flow, old: &Flow) -> bool {
    let Flow {
        name,
        hops,
        destinations,
        smallest,
        largest,
        overhead,
        contract,
        clock_error: _,
        source: _,
        deadline: _,
        placeholder: _,
        gap,
    } = new;
    (name, hops, destinations, gap) == (&old.name, &old.hops, &old.destinations, &old.gap)
        && (smallest, largest, overhead, contract) == (&old.smallest, &old.largest, &old.overhead, &old.contract)
}

impl<'a> Reuse<'a> {
    /// `before` is the solution of `old`. `None` if nothing can be kept.
    pub fn of(before: &'a Solution, old: &Network, network: &Network) -> Option<Self> {
        if old.clock_error != network.clock_error {
            return None;
        }
        let is_set_alike = |(id, port): (PortId, &Port)| old.ports.get(id).is_some_and(|old| same_port(port, old));
        let is_set_alike: ByPort<bool> = network.ports.iter_enumerated().map(is_set_alike).collect();
        let is_edited = |(id, flow): (FlowId, &Flow)| {
            old.flows.get(id).is_none_or(|old| !same_flow(flow, old))
                || flow.queues().any(|hop| !is_set_alike[hop.port])
        };
        let is_edited: ByFlow<bool> = network.flows.iter_enumerated().map(is_edited).collect();
        let is_touched = |(id, port): (PortId, &Port)| {
            let has_other_flows = |(new, old): (&Queue, &Queue)| {
                new.visits != old.visits || new.visits.iter().any(|visit| is_edited[visit.flow])
            };
            !is_set_alike[id] || port.queues.iter().zip(&old.ports[id].queues).any(has_other_flows)
        };
        let is_touched = network.ports.iter_enumerated().map(is_touched).collect();
        Some(Self { before, is_edited, is_touched, is_kept: network.by_queue(|_| false) })
    }

    /// Gives a component its earlier results if it would be worked out from the same, and returns whether it did.
    /// The components before it must be done.
    pub fn keep(&mut self, solver: &mut Solver<'_>, queues: &[QueueId]) -> bool {
        let is_same = |id: &QueueId| self.has_same_inputs(solver, *id, queues);
        if !self.before.components.contains(queues) || !queues.iter().all(is_same) {
            return false;
        }
        for &id in queues {
            solver.queues[id] = self.before.queues[id].clone();
            self.is_kept[id] = true;
            for &Visit { flow, hop } in &solver.network.queue(id).visits {
                solver.passages[flow][hop].clone_from(&self.before.passages[flow][hop]);
            }
        }
        true
    }

    fn has_same_inputs(&self, solver: &Solver<'_>, id: QueueId, component: &[QueueId]) -> bool {
        let network = solver.network;
        let mut higher = network.higher(id);
        let mut earlier = visits_read(network, id).filter_map(|visit| network.visit_before(visit));
        let arrives_alike = |visit: Visit| {
            *solver.passage(visit) == self.before.passages[visit.flow][visit.hop]
                || component.contains(&network.queue_of(visit))
        };
        let is_kept = |queue: QueueId| self.is_kept[queue] || component.contains(&queue);
        // A scheduler group also has flows that leave by other ports. They all come from the queue before.
        let has_same_group = |visit: Visit| {
            let before = network.visit_before(visit).filter(|_| network.queue(network.queue_of(visit)).is_regulated);
            let feeder = before.map(|before| network.queue_of(before));
            feeder
                .is_none_or(|feeder| !self.is_touched[feeder.port] && (is_kept(feeder) || !looks_back(network, visit)))
        };
        !self.is_touched[id.port]
            && visits_read(network, id).all(has_same_group)
            && higher.all(is_kept)
            && earlier.all(arrives_alike)
    }

    /// Whether a flow's bound along its paths is as it was.
    pub fn keeps_flow(&self, id: FlowId, flow: &Flow) -> bool {
        !self.is_edited[id] && flow.queues().all(|queue| self.is_kept[queue])
    }
}
