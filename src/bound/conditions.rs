//! What the bounds rest on that is not known to be true of the real system, and which of them each such thing bears on.

use std::collections::{BTreeSet, HashMap};

use crate::id::{ByQueue, FlowId, PortId, QueueId};
use crate::network::Network;
use crate::scenario::Assumption;

/// So many conditions are kept for each queue: one to name, and one to tell that there are more.
const MOST_KEPT: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Condition {
    /// The flow's real way is not known, and so neither is what it does to others.
    BrokenPath(FlowId),
    /// The scenario's open assumption of this index.
    Assumed(usize),
    /// The flow was made up.
    Placeholder(FlowId),
}

#[derive(Debug)]
pub(crate) struct Conditions {
    /// In order.
    pub all: Vec<Condition>,
    /// The first ones that bear on each queue's bound.
    first: ByQueue<Vec<Condition>>,
}

/// Finds the queues that a condition is about.
struct Subjects<'a> {
    network: &'a Network,
    ports: HashMap<&'a str, PortId>,
    flows: HashMap<&'a str, FlowId>,
}

impl<'a> Subjects<'a> {
    fn of(network: &'a Network) -> Self {
        Self {
            network,
            ports: network.ports.iter_enumerated().map(|(id, port)| (&port.name[..], id)).collect(),
            flows: network.flows.iter_enumerated().map(|(id, flow)| (&flow.name[..], id)).collect(),
        }
    }

    /// Its own queues, and those that its packets can block.
    fn of_flow(&self, flow: FlowId) -> Vec<QueueId> {
        let network = self.network;
        let met_by = |own: QueueId| {
            let queue = network.queue(own);
            network
                .queues_at(own.port)
                .filter(move |&other| queue.is_preemptable || queue.can_meet(network.queue(other)))
        };
        network.flows[flow].queues().flat_map(met_by).collect()
    }

    /// `None` if it is about everything.
    fn of_assumption(&self, Assumption { ports, flows, .. }: &Assumption) -> Option<Vec<QueueId>> {
        let mut queues = Vec::new();
        for name in ports {
            queues.extend(self.network.queues_at(*self.ports.get(&name[..])?));
        }
        for name in flows {
            queues.extend(self.of_flow(*self.flows.get(&name[..])?));
        }
        (!queues.is_empty()).then_some(queues)
    }

    fn of_condition(&self, condition: Condition) -> Vec<QueueId> {
        match condition {
            Condition::BrokenPath(flow) | Condition::Placeholder(flow) => self.of_flow(flow),
            Condition::Assumed(index) => {
                let named = self.of_assumption(&self.network.assumptions[index]);
                named.unwrap_or_else(|| self.network.queue_ids().collect())
            }
        }
    }
}

/// For each queue, those whose bounds depend on its arrivals or its delays: the next on its flows' ways, and those of
/// its port that wait for it.
fn dependents(network: &Network) -> ByQueue<BTreeSet<QueueId>> {
    let mut dependents: ByQueue<BTreeSet<QueueId>> = network.by_queue(|_| BTreeSet::new());
    for id in network.queue_ids() {
        let before = network.queue(id).visits.iter().filter_map(|&visit| network.visit_before(visit));
        let waited_for =
            network.rivals(id).filter(|&rival| network.order(rival, id).is_le() || network.freezes(rival, id));
        for needed in before.map(|visit| network.queue_of(visit)).chain(waited_for) {
            dependents[needed].insert(id);
        }
    }
    dependents
}

impl Conditions {
    pub(super) fn of(network: &Network) -> Self {
        let flows = || network.flows.iter_enumerated();
        let broken = flows().filter(|(_, flow)| flow.gap.is_some()).map(|(id, _)| Condition::BrokenPath(id));
        let made_up = flows().filter(|(_, flow)| flow.placeholder).map(|(id, _)| Condition::Placeholder(id));
        let all = broken.chain((0..network.assumptions.len()).map(Condition::Assumed)).chain(made_up).collect();
        let mut conditions = Self { all, first: network.by_queue(|_| Vec::new()) };
        if !conditions.all.is_empty() {
            conditions.spread(network);
        }
        conditions
    }

    /// A queue that has its fill stops a condition, as all that depend on it have theirs too.
    fn spread(&mut self, network: &Network) {
        let (subjects, dependents) = (Subjects::of(network), dependents(network));
        for &condition in &self.all {
            let mut reached = subjects.of_condition(condition);
            while let Some(id) = reached.pop() {
                let known = &mut self.first[id];
                if known.len() < MOST_KEPT && !known.contains(&condition) {
                    known.push(condition);
                    reached.extend(&dependents[id]);
                }
            }
        }
    }

    /// The first few that bear on any of these queues, in order.
    pub fn on(&self, queues: impl IntoIterator<Item = QueueId>) -> BTreeSet<Condition> {
        queues.into_iter().flat_map(|id| &self.first[id]).copied().collect()
    }
}
