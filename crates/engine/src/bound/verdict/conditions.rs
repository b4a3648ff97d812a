//! What the bounds rest on that is not known to be true of the real system, and which of them each such thing bears on.

use std::collections::{BTreeSet, HashMap};

use petgraph::algo::has_path_connecting;
use petgraph::graphmap::DiGraphMap;
use serde::{Deserialize, Serialize};

use crate::model::id::{ByQueue, FlowId, PortId, QueueId};
use crate::model::meter::keeps_contract;
use crate::model::network::Network;
use crate::model::scenario::Assumption;

/// So many conditions are kept for each queue: one to name, and one to tell that there are more.
const MOST_KEPT: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Condition {
    /// The flow's real way is not known, and so neither is what it does to others.
    BrokenPath(FlowId),
    /// The flow's listed packets, which may be its real ones, break its contract.
    BrokenContract(FlowId),
    /// The scenario's open assumption of this index.
    Assumed(usize),
    /// The flow was made up.
    Placeholder(FlowId),
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Conditions {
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
    links: DiGraphMap<&'a str, ()>,
    dependents: ByQueue<BTreeSet<QueueId>>,
}

impl<'a> Subjects<'a> {
    fn of(network: &'a Network) -> Self {
        Self {
            network,
            ports: network.ports.iter_enumerated().map(|(id, port)| (&port.name[..], id)).collect(),
            flows: network.flows.iter_enumerated().map(|(id, flow)| (&flow.name[..], id)).collect(),
            links: network.ports.iter().filter_map(|port| port.from.as_deref().zip(port.to.as_deref())).collect(),
            dependents: dependents(network),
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

    /// Its queues, and the regulators at other ports that can share a scheduler group with one of them.
    fn of_port(&self, port: PortId) -> Vec<QueueId> {
        let network = self.network;
        let visits = network.queues_at(port).flat_map(|id| &network.queue(id).visits);
        let feeders: BTreeSet<QueueId> =
            visits.filter_map(|&visit| Some(network.queue_of(network.visit_before(visit)?))).collect();
        let fed = |feeder: QueueId| self.dependents[feeder].iter().filter(move |next| next.port != feeder.port);
        let regulators = feeders.into_iter().flat_map(fed).filter(|&&next| network.queue(next).is_regulated);
        network.queues_at(port).chain(regulators.copied()).collect()
    }

    /// Whether links lead across the gap in a flow's path. Its real packets may then be anywhere.
    fn has_way_across(&self, flow: FlowId) -> bool {
        let ports = &self.network.ports;
        let ends =
            |[before, after]: [QueueId; 2]| ports[before.port].to.as_deref().zip(ports[after.port].from.as_deref());
        let ends = self.network.flows[flow].gap.and_then(ends).filter(|(from, _)| self.links.contains_node(from));
        ends.is_some_and(|(from, to)| has_path_connecting(&self.links, from, to, None))
    }

    fn of_assumption(&self, Assumption { ports, flows, .. }: &Assumption) -> Option<Vec<QueueId>> {
        let mut queues = Vec::new();
        for name in ports {
            queues.extend(self.of_port(*self.ports.get(&name[..])?));
        }
        for name in flows {
            queues.extend(self.of_flow(*self.flows.get(&name[..])?));
        }
        (!queues.is_empty()).then_some(queues)
    }

    /// `None` if it is about everything.
    fn of_condition(&self, condition: Condition) -> Option<Vec<QueueId>> {
        match condition {
            Condition::BrokenPath(flow) if self.has_way_across(flow) => None,
            Condition::BrokenPath(flow) | Condition::BrokenContract(flow) | Condition::Placeholder(flow) => {
                Some(self.of_flow(flow))
            }
            Condition::Assumed(index) => self.of_assumption(&self.network.assumptions[index]),
        }
    }
}

/// For each queue, those whose bounds depend on its arrivals or its delays: the next on its flows' ways, and those of
/// its port that wait for it.
fn dependents(network: &Network) -> ByQueue<BTreeSet<QueueId>> {
    let mut dependents: ByQueue<BTreeSet<QueueId>> = network.by_queue(|_| BTreeSet::new());
    for id in network.queue_ids() {
        let before = network.queue(id).visits.iter().filter_map(|&visit| network.visit_before(visit));
        let waited_for = network
            .competitors(id)
            .filter(|&competitor| network.order(competitor, id).is_le() || network.freezes(competitor, id));
        for needed in before.map(|visit| network.queue_of(visit)).chain(waited_for) {
            dependents[needed].insert(id);
        }
    }
    dependents
}

impl Conditions {
    pub fn of(network: &Network) -> Self {
        let flows = || network.flows.iter_enumerated();
        let broken = flows().filter(|(_, flow)| flow.gap.is_some()).map(|(id, _)| Condition::BrokenPath(id));
        let made_up = flows().filter(|(_, flow)| flow.placeholder).map(|(id, _)| Condition::Placeholder(id));
        // A long list takes a while to check, which only a verdict is worth.
        let has_deadlines = network.flows.iter().any(|flow| flow.deadline.is_some());
        let breaking = flows().filter(|(_, flow)| has_deadlines && !keeps_contract(flow));
        let breaking = breaking.map(|(id, _)| Condition::BrokenContract(id));
        let assumed = (0..network.assumptions.len()).map(Condition::Assumed);
        let all = broken.chain(breaking).chain(assumed).chain(made_up).collect();
        let mut conditions = Self { all, first: network.by_queue(|_| Vec::new()) };
        if !conditions.all.is_empty() {
            conditions.spread(network);
        }
        conditions
    }

    /// A queue that has its fill stops a condition, as all that depend on it have theirs too.
    fn spread(&mut self, network: &Network) {
        let subjects = Subjects::of(network);
        let mut about_everything = 0;
        for &condition in &self.all {
            if about_everything == MOST_KEPT {
                return;
            }
            let named = subjects.of_condition(condition);
            about_everything += usize::from(named.is_none());
            let mut reached = named.unwrap_or_else(|| network.queue_ids().collect());
            while let Some(id) = reached.pop() {
                let known = &mut self.first[id];
                if known.len() < MOST_KEPT && !known.contains(&condition) {
                    known.push(condition);
                    reached.extend(&subjects.dependents[id]);
                }
            }
        }
    }

    /// The first few that bear on any of these queues, in order.
    pub fn on(&self, queues: impl IntoIterator<Item = QueueId>) -> BTreeSet<Condition> {
        queues.into_iter().flat_map(|id| &self.first[id]).copied().collect()
    }
}
