//! The theorems: delay, backlog and credit bounds for every queue, and for every flow along its path.
//! Nothing here looks at the simulator.

mod delay;
mod model;
mod paths;
mod port;
mod proofs;
mod solver;
#[cfg(test)]
mod tests;
mod traffic;
mod verdict;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use self::delay::method::{Bound, Method, Status};
pub use self::delay::queue::QueueBounds;
pub use self::delay::reason::Cause;
pub(crate) use self::delay::reason::Reason;
pub use self::delay::reason::{NoBound, Unknown};
pub use self::delay::server::Server;
pub use self::delay::symbolic::Formula;
pub use self::delay::terms::{Term, Terms};
pub use self::model::Pair;
pub(crate) use self::model::{GServer, GxServer};
pub(crate) use self::paths::FlowBounds;
pub use self::paths::HopShare;
use self::solver::reuse::{Reuse, Solution};
use self::solver::{Solver, cycle, graph};
pub use self::traffic::Traffic;
pub use self::verdict::Verdict;
pub use self::verdict::conditions::Condition;
pub(crate) use self::verdict::conditions::Conditions;
use crate::model::id::{ByFlow, FlowId, PortId, QueueId};
use crate::model::network::{Flow, Network};
use crate::numbers::quantity::Time;
use crate::support::progress::Progress;
use crate::support::transfer::shared;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Bounds {
    /// What they are of. The ids here are its own.
    #[serde(with = "shared")]
    pub network: Arc<Network>,
    solution: Arc<Solution>,
    pub flows: ByFlow<FlowBounds>,
    pub conditions: Arc<Conditions>,
}

impl Bounds {
    pub fn of(network: &Arc<Network>) -> Self {
        Self::with_progress(network, None, &Progress::default()).unwrap_or_else(|| Self::pending(network))
    }

    /// The same as [`Self::of`] gives for another version of the network. Only what the edit bears on is worked out.
    pub fn after_edit(&self, network: &Arc<Network>) -> Self {
        Self::with_progress(network, Some(self), &Progress::default()).unwrap_or_else(|| Self::pending(network))
    }

    /// [`Self::of`], or [`Self::after_edit`] of `before`. `None` if it is cancelled.
    pub fn with_progress(network: &Arc<Network>, before: Option<&Self>, progress: &Progress) -> Option<Self> {
        let before = before.filter(|before| !before.is_pending());
        let mut reuse = before.and_then(|before| Reuse::of(&before.solution, &before.network, network));
        let mut solver = Solver::new(network, progress);
        let components = graph::components(network);
        for (done, queues) in components.iter().enumerate() {
            progress.report(done, components.len());
            if !reuse.as_mut().is_some_and(|reuse| reuse.keep(&mut solver, queues)) {
                solver.go_round(queues);
                cycle::resolve(&mut solver, queues);
            }
            if progress.is_cancelled() {
                return None;
            }
        }
        let known = |flow: FlowId| {
            let before =
                before.filter(|_| reuse.as_ref().is_some_and(|reuse| reuse.keeps_flow(flow, &network.flows[flow])));
            before.map(|before| before.flows[flow].clone())
        };
        let flows = paths::flow_bounds(&solver, known);
        let solution =
            Solution { queues: solver.queues, passages: solver.passages, components: components.into_iter().collect() };
        Some(Self::new(network, solution, flows))
    }

    /// A placeholder until the real ones are ready. It guarantees nothing.
    pub fn pending(network: &Arc<Network>) -> Self {
        let flow = |flow: &Flow| FlowBounds {
            hops: Err(NoBound { queue: flow.first_queue(), reason: Reason::Own(Unknown::Pending) }),
            destinations: Vec::new(),
        };
        let queues = network.by_queue(|id| Arc::new(QueueBounds::pending(id)));
        let solution = Solution { queues, passages: Default::default(), components: Default::default() };
        Self::new(network, solution, network.flows.iter().map(flow).collect())
    }

    fn new(network: &Arc<Network>, solution: Solution, flows: ByFlow<FlowBounds>) -> Self {
        let conditions = Arc::new(Conditions::of(network));
        Self { network: network.clone(), solution: Arc::new(solution), flows, conditions }
    }

    pub fn is_pending(&self) -> bool {
        self.solution.components.is_empty()
    }

    /// Whether some of a network's queues need each other's bounds.
    pub fn has_cycle(network: &Network) -> bool {
        graph::components(network).iter().any(|queues| queues.len() > 1)
    }

    pub fn queue(&self, id: QueueId) -> &QueueBounds {
        &self.solution.queues[id]
    }

    /// The greatest of the bounds that a port's queues have.
    pub fn longest_at(&self, port: PortId) -> Option<&Time> {
        self.solution.queues.0[port].iter().filter_map(|queue| queue.delay()).max()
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
