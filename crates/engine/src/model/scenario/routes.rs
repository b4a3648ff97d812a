//! The ways that flows take: one path, or the paths of a multicast tree.

use std::collections::{HashMap, HashSet};

use super::{Flow, Scenario};
use crate::model::id::{FlowId, PortId, QueueId};

impl Flow {
    /// One for each destination. With a single port, the one route may be empty.
    pub fn routes(&self) -> &[Vec<String>] {
        if self.paths.is_empty() { std::slice::from_ref(&self.path) } else { &self.paths }
    }

    pub fn routes_mut(&mut self) -> &mut [Vec<String>] {
        if self.paths.is_empty() { std::slice::from_mut(&mut self.path) } else { &mut self.paths }
    }

    /// With these routes, less the empty ones and repeats. A single one is written as `path`.
    pub fn with_routes(&self, mut routes: Vec<Vec<String>>) -> Self {
        let mut seen = HashSet::new();
        routes.retain(|route| !route.is_empty() && seen.insert(route.clone()));
        let path = if routes.len() == 1 { routes.remove(0) } else { Vec::new() };
        Self { path, paths: routes, ..self.clone() }
    }

    pub fn names_no_port(&self) -> bool {
        self.path.is_empty() && self.paths.is_empty()
    }
}

/// Finds ports by name, in a time that does not grow with their number.
pub struct Directory<'a> {
    scenario: &'a Scenario,
    ports: HashMap<&'a str, PortId>,
}

impl<'a> Directory<'a> {
    pub fn of(scenario: &'a Scenario) -> Self {
        let ports = scenario.ports.iter_enumerated().map(|(id, port)| (&port.name[..], id)).collect();
        Self { scenario, ports }
    }

    pub fn port(&self, name: &str) -> Option<PortId> {
        self.ports.get(name).copied()
    }

    /// The queues along each of a flow's routes. In a draft, those that exist.
    pub fn routes(&self, flow: &Flow) -> Vec<Vec<QueueId>> {
        let queues = |route: &Vec<String>| {
            let named = route.iter().filter_map(|name| self.port(name));
            let ports = self.scenario.implied_port(flow).into_iter().chain(named);
            ports.filter_map(|port| self.scenario.queue_of(flow, port)).collect()
        };
        flow.routes().iter().map(queues).collect()
    }

    /// The first step of these routes at which a port leads to one node, and the next starts from another.
    pub fn gap(&self, routes: &[Vec<QueueId>]) -> Option<[QueueId; 2]> {
        let is_gap = |[before, after]: &[QueueId; 2]| {
            let to = &self.scenario.ports[before.port].to;
            let from = &self.scenario.ports[after.port].from;
            to.is_some() && from.is_some() && to != from
        };
        routes.iter().flat_map(|route| route.windows(2)).map(|step| [step[0], step[1]]).find(is_gap)
    }
}

impl Scenario {
    /// The only port, for a flow that names none.
    fn implied_port(&self, flow: &Flow) -> Option<PortId> {
        (flow.names_no_port() && self.ports.len() == 1).then_some(PortId::default())
    }

    fn queue_of(&self, flow: &Flow, port: PortId) -> Option<QueueId> {
        Some(QueueId { port, rank: self.ports[port].queues.position(|queue| queue.name == flow.queue)? })
    }

    /// Where a flow starts. In a draft, the first of its queues that exists.
    pub fn first_hop(&self, flow: &Flow) -> Option<QueueId> {
        let named = flow.routes().iter().flatten().filter_map(|name| self.ports.position(|port| port.name == *name));
        self.implied_port(flow).into_iter().chain(named).find_map(|port| self.queue_of(flow, port))
    }

    /// The flows that pass a queue.
    pub fn flows_in(&self, id: QueueId) -> impl Iterator<Item = FlowId> {
        let port = &self.ports[id.port].name;
        let queue = &self.queue(id).name;
        let passes_port = move |flow: &Flow| {
            self.implied_port(flow).is_some() || flow.routes().iter().any(|route| route.contains(port))
        };
        self.flows.keys().filter(move |&flow| self.flows[flow].queue == *queue && passes_port(&self.flows[flow]))
    }

    /// In file order.
    pub(super) fn queues_with_flows(&self) -> Vec<QueueId> {
        let directory = Directory::of(self);
        let used: HashSet<QueueId> = self.flows.iter().flat_map(|flow| directory.routes(flow)).flatten().collect();
        self.queue_ids().filter(|id| used.contains(id)).collect()
    }
}
