//! What becomes of a flow that loses a port of its path: it takes another way, or its path is broken.

use std::collections::{HashMap, VecDeque};

use crate::model::id::{ByNode, FlowId, NodeId, PortId};
use crate::model::scenario::{Assumption, Directory, Flow, Map, Scenario};

/// The ports from a flow's source to a node.
type Way = Vec<PortId>;

/// Finds ways over the links of a map.
struct Router<'a> {
    scenario: &'a Scenario,
    map: &'a Map,
    directory: Directory<'a>,
    /// The ports that leave each node.
    exits: ByNode<Vec<PortId>>,
}

impl<'a> Router<'a> {
    fn of(scenario: &'a Scenario, map: &'a Map) -> Self {
        let mut exits: ByNode<Vec<PortId>> = map.nodes.iter().map(|_| Vec::new()).collect();
        for (port, [from, _]) in map.links.iter_enumerated() {
            exits[*from].push(port);
        }
        Self { scenario, map, directory: Directory::of(scenario), exits }
    }

    fn ways(&self, flow: &Flow) -> Vec<Way> {
        let ports = |route: &Vec<String>| route.iter().filter_map(|name| self.directory.port(name)).collect();
        flow.routes().iter().map(ports).collect()
    }

    fn names(&self, way: &Way) -> Vec<String> {
        way.iter().map(|&port| self.scenario.ports[port].name.clone()).collect()
    }

    fn ends(&self, way: &Way) -> Option<[NodeId; 2]> {
        Some([self.map.links[*way.first()?][0], self.map.links[*way.last()?][1]])
    }

    fn is_joined(&self, way: &Way) -> bool {
        way.windows(2).all(|step| self.map.links[step[0]][1] == self.map.links[step[1]][0])
    }

    /// The way with the fewest new hops that branches off a tree. Without a tree it starts at the source.
    fn branch(&self, tree: &[Way], [source, goal]: [NodeId; 2], is_usable: &dyn Fn(PortId) -> bool) -> Option<Way> {
        let prefixes = tree.iter().flat_map(|way| (1..=way.len()).map(move |length| way[..length].to_vec()));
        let mut frontier: VecDeque<(NodeId, Way)> =
            prefixes.filter_map(|way| Some((self.ends(&way)?[1], way))).collect();
        let mut reached: HashMap<NodeId, Way> = frontier.iter().cloned().chain([(source, Way::new())]).collect();
        if tree.is_empty() {
            frontier.push_back((source, Way::new()));
        }
        while let Some((node, way)) = frontier.pop_front() {
            for &port in self.exits[node].iter().filter(|&&port| is_usable(port)) {
                let next = self.map.links[port][1];
                reached.entry(next).or_insert_with(|| {
                    let longer = [&way[..], &[port]].concat();
                    frontier.push_back((next, longer.clone()));
                    longer
                });
            }
        }
        reached.remove(&goal).filter(|way| !way.is_empty())
    }

    /// A flow's ways without the lost ports, and whether one of them no longer joins the ends that it did.
    /// A way that has a gap, and finds no other, keeps the gap.
    fn reroute(&self, flow: &Flow, is_lost: &dyn Fn(PortId) -> bool) -> (Vec<Vec<String>>, bool) {
        let is_usable = |port: PortId| {
            !is_lost(port) && self.scenario.ports[port].queues.iter().any(|queue| queue.name == flow.queue)
        };
        let is_whole = |way: &Way| self.is_joined(way) && !way.iter().any(|&port| is_lost(port));
        let (mut tree, cut): (Vec<Way>, Vec<Way>) = self.ways(flow).into_iter().partition(is_whole);
        let mut broken = Vec::new();
        let mut has_lost_an_end = false;
        for way in cut {
            let rest: Way = way.iter().copied().filter(|&port| !is_lost(port)).collect();
            let keeps_its_ends = self.ends(&rest) == self.ends(&way);
            let other = || self.branch(&tree, self.ends(&way)?, &is_usable);
            match Some(rest.clone()).filter(|rest| keeps_its_ends && self.is_joined(rest)).or_else(other) {
                Some(whole) => tree.push(whole),
                None => {
                    has_lost_an_end |= !keeps_its_ends;
                    broken.push(rest);
                }
            }
        }
        (tree.iter().chain(&broken).map(|way| self.names(way)).collect(), has_lost_an_end)
    }
}

/// Writes down the nodes that were only worked out, so that an edit cannot change them.
pub(super) fn state_ends(scenario: &mut Scenario, map: &Map) {
    for (port, ends) in scenario.ports.iter_mut().zip(&map.links) {
        [port.from, port.to] = ends.map(|node| Some(map.nodes[node].name.clone()));
    }
}

/// Takes ports that are about to go off the paths of the chosen flows. Where the scenario tells which nodes those
/// ports join, the flows take other ways. Elsewhere the ports are mere hops in a row, and the flows skip them.
pub(super) fn withdraw(scenario: &mut Scenario, lost: &[PortId], is_chosen: impl Fn(&Flow) -> bool) {
    let map = Map::of(scenario);
    let are_links = scenario.ports.len() > 1 && lost.iter().all(|&port| map.is_told[port]);
    if are_links {
        state_ends(scenario, &map);
    }
    let router = Router::of(scenario, &map);
    let mut flows = Vec::new();
    let mut cut_off = Vec::new();
    for flow in &scenario.flows {
        let ways = router.ways(flow);
        let passes = flow.names_no_port() || ways.iter().flatten().any(|port| lost.contains(port));
        if !(passes && is_chosen(flow)) {
            flows.push(flow.clone());
            continue;
        }
        let skipping = |way: &Way| router.names(&way.iter().copied().filter(|port| !lost.contains(port)).collect());
        let (routes, has_lost_an_end) = match are_links {
            true => router.reroute(flow, &|port| lost.contains(&port)),
            false => (ways.iter().map(skipping).collect(), false),
        };
        if has_lost_an_end {
            cut_off.push(flow.name.clone());
        }
        let rerouted = flow.with_routes(routes);
        if !rerouted.names_no_port() {
            flows.push(rerouted);
        }
    }
    scenario.flows = flows.into();
    scenario.assumptions.extend(cut_off.into_iter().map(|name| {
        let that = format!("\"{name}\", whose path is broken at an end, needs no more of it than is left");
        Assumption::about_flows(that, [name])
    }));
}

/// Closes the gaps in a flow's path. `None` if there is no way round one.
pub(super) fn close_gaps(scenario: &mut Scenario, id: FlowId) -> Option<()> {
    let map = Map::of(scenario);
    let router = Router::of(scenario, &map);
    let flow = scenario.flows.get(id)?;
    let rerouted = flow.with_routes(router.reroute(flow, &|_| false).0);
    if !router.ways(&rerouted).iter().all(|way| router.is_joined(way)) {
        return None;
    }
    scenario.flows[id] = rerouted;
    Some(())
}
