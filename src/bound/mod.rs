//! The theorems: delay, backlog and credit bounds for every queue, and for every flow along its path.
//! Nothing here looks at the simulator.

mod aligned;
mod arrivals;
mod assess;
mod concatenation;
mod curves;
mod cycle;
mod frozen;
mod gated;
mod graph;
mod journey;
mod last_packets;
mod leftover;
mod method;
mod model;
mod path;
mod queue;
mod reason;
mod reserve;
mod rival;
mod service;
mod solver;
mod supply;
mod surroundings;
mod terms;
#[cfg(test)]
mod tests;
mod timetable;
mod traffic;
mod ungated;

use std::sync::Arc;

pub(crate) use self::method::{Bound, Method, Status};
pub(crate) use self::model::{GServer, GxServer, Pair};
pub(crate) use self::path::{FlowBounds, HopShare};
pub(crate) use self::queue::QueueBounds;
pub(crate) use self::reason::{NoBound, Reason, Unknown};
pub(crate) use self::reserve::{GatedSlope, Reservation};
use self::solver::Solver;
pub(crate) use self::terms::{Term, Terms};
pub(crate) use self::traffic::Traffic;
use crate::id::{ByFlow, ByQueue, FlowId, QueueId};
use crate::network::Network;
use crate::quantity::Data;

#[derive(Clone, Debug)]
pub(crate) struct Bounds {
    /// What they are of. The ids here are its own.
    pub network: Arc<Network>,
    queues: ByQueue<QueueBounds>,
    pub flows: ByFlow<FlowBounds>,
}

/// A device's credit limit that lies inside the proven one.
pub(crate) enum TightLimit<'a> {
    Low { queue: QueueId, low: &'a Data, floor: &'a Data },
    High { queue: QueueId, high: &'a Data, ceiling: &'a Data },
}

impl Bounds {
    pub fn of(network: &Arc<Network>) -> Self {
        let mut solver = Solver::new(network);
        for queues in graph::components(network) {
            solver.go_round(&queues);
            cycle::resolve(&mut solver, &queues);
        }
        Self { network: network.clone(), flows: path::flow_bounds(&solver), queues: solver.queues }
    }

    pub fn queue(&self, id: QueueId) -> &QueueBounds {
        &self.queues[id]
    }

    /// The device limits that would clamp a credit. `tc` counts whole bytes, so less than one is no matter.
    pub fn tight_limits(&self) -> Vec<TightLimit<'_>> {
        let (mut tight, byte) = (Vec::new(), Data::bytes(1));
        for queue in self.network.queue_ids().filter(|&id| self.network.flows_in(id).next().is_some()) {
            let (Some((low, high)), bounds) = (&self.network.queue(queue).credit_limits, self.queue(queue)) else {
                continue;
            };
            if let Some(floor) = bounds.credit_floor.as_ref().filter(|floor| low - *floor >= byte) {
                tight.push(TightLimit::Low { queue, low, floor });
            }
            if let Some(ceiling) = bounds.credit_ceiling.as_ref().filter(|ceiling| *ceiling - high >= byte) {
                tight.push(TightLimit::High { queue, high, ceiling });
            }
        }
        tight
    }

    /// Whether a flow's deadline is guaranteed. `None` if it has none.
    pub fn meets_deadline(&self, flow: FlowId) -> Option<bool> {
        let deadline = self.network.flows[flow].deadline.as_ref()?;
        Some(self.flows[flow].delay().is_some_and(|delay| delay <= *deadline))
    }

    /// The cycle that this queue is in or behind, in the direction of its flows, with its first queue at both ends.
    pub fn cycle_behind(&self, mut id: QueueId) -> Vec<QueueId> {
        let mut trail = Vec::new();
        while !trail.contains(&id) {
            trail.push(id);
            match self.queue(id).guarantee.as_ref().map_err(|missing| &missing.reason) {
                Err(Reason::Own(Unknown::Cycle(next)) | Reason::Higher(_, Unknown::Cycle(next))) => id = *next,
                _ => break,
            }
        }
        let start = trail.iter().position(|earlier| *earlier == id).unwrap_or(0);
        [id].into_iter().chain(trail.drain(start..).rev()).collect()
    }
}
