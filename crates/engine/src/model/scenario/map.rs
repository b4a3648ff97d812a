//! The nodes that a scenario's ports join: as it states them, or as they follow from its paths.

use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};

use petgraph::unionfind::UnionFind;

use super::{Directory, Scenario};
use crate::model::id::{ByNode, ByPort, NodeId, PortId, QueueId};

/// Where a node stands, with y upwards. A link is about 100 long.
pub type Position = (i32, i32);

/// What may stand between the two ends in a port's name.
const ARROWS: [&str; 4] = ["->", "→", " to ", "-"];

#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub name: String,
    /// Where the user has put it.
    pub position: Option<Position>,
    pub neighbours: BTreeSet<NodeId>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Map {
    /// In the order of their names.
    pub nodes: ByNode<Node>,
    /// The node that each port sends from, and the one that it sends to.
    pub links: ByPort<[NodeId; 2]>,
    /// Whether the scenario tells both of them, so that neither is made up.
    pub is_told: ByPort<bool>,
}

impl Node {
    /// A station has one neighbour at most.
    pub fn is_switch(&self) -> bool {
        self.neighbours.len() > 1
    }
}

/// The ends of the ports are numbered: 2p is where port p starts, and 2p + 1 where it leads.
fn end(port: PortId, side: usize) -> usize {
    2 * usize::from(port) + side
}

/// The pairs of ends that a path shows to be one node.
fn junctions(scenario: &Scenario) -> Vec<[usize; 2]> {
    let directory = Directory::of(scenario);
    let routes = scenario.flows.iter().flat_map(|flow| directory.routes(flow));
    let steps = |route: Vec<QueueId>| -> Vec<[usize; 2]> {
        route.windows(2).map(|pair| [end(pair[0].port, 1), end(pair[1].port, 0)]).collect()
    };
    routes.flat_map(steps).collect::<BTreeSet<_>>().into_iter().collect()
}

/// The name of each end where the scenario tells it. Ports called such as `a-b` tell theirs, if all the paths agree.
fn told_names<'a>(scenario: &'a Scenario, junctions: &[[usize; 2]]) -> Vec<Option<&'a str>> {
    let stated = || scenario.ports.iter().flat_map(|port| [port.from.as_deref(), port.to.as_deref()]);
    let halves = |name: &'a str| {
        let (from, to) = ARROWS.iter().find_map(|arrow| name.split_once(arrow))?;
        Some([from.trim(), to.trim()]).filter(|[from, to]| from != to && !from.is_empty() && !to.is_empty())
    };
    let implied = scenario.ports.iter().flat_map(|port| [0, 1].map(|side| halves(&port.name).map(|ends| ends[side])));
    let names: Vec<Option<&str>> = stated().zip(implied).map(|(stated, implied)| stated.or(implied)).collect();
    let agrees = |&[first, second]: &[usize; 2]| names[first] == names[second];
    if names.iter().all(Option::is_some) && junctions.iter().all(agrees) { names } else { stated().collect() }
}

/// The name of the node at each end.
fn end_names(scenario: &Scenario, junctions: &[[usize; 2]], told: &[Option<&str>]) -> Vec<String> {
    let mut groups = UnionFind::<usize>::new(told.len());
    for &[first, second] in junctions {
        groups.union(first, second);
    }
    let mut members = BTreeMap::<usize, Vec<usize>>::new();
    for end in 0..told.len() {
        members.entry(groups.find(end)).or_default().push(end);
    }
    let mut taken: BTreeSet<String> = told.iter().flatten().map(|name| (*name).to_owned()).collect();
    let mut names = vec![String::new(); told.len()];
    for ends in members.values() {
        let shared =
            ends.iter().find_map(|&end| told[end]).map_or_else(|| new_name(scenario, ends, &mut taken), str::to_owned);
        for &end in ends {
            names[end] = told[end].map_or_else(|| shared.clone(), str::to_owned);
        }
    }
    names
}

/// A node with one port is named after that.
fn new_name(scenario: &Scenario, ends: &[usize], taken: &mut BTreeSet<String>) -> String {
    let port_name = |end: usize| &scenario.ports[PortId::from(end / 2)].name;
    let starts: Vec<usize> = ends.iter().copied().filter(|end| end % 2 == 0).collect();
    let stem = match starts[..] {
        [] => format!("after {:.190}", port_name(ends[0])),
        [only] => format!("{:.190}", port_name(only)),
        _ => "switch".to_owned(),
    };
    let numbered = (2..).map(|number| format!("{stem} {number}"));
    std::iter::once(stem.clone()).chain(numbered).find(|name| taken.insert(name.clone())).unwrap_or_default()
}

impl Map {
    pub fn of(scenario: &Scenario) -> Self {
        let junctions = junctions(scenario);
        let told = told_names(scenario, &junctions);
        let ends = end_names(scenario, &junctions, &told);
        let names: BTreeSet<&String> = ends.iter().chain(scenario.nodes.keys()).collect();
        let ids: HashMap<&String, NodeId> = names.iter().copied().zip((0..).map(NodeId::from)).collect();
        let node = |name: &String| Node {
            name: name.clone(),
            position: scenario.nodes.get(name).copied(),
            neighbours: BTreeSet::new(),
        };
        let mut nodes: ByNode<Node> = names.into_iter().map(node).collect();
        let links: ByPort<[NodeId; 2]> = ends.chunks(2).map(|pair| [ids[&pair[0]], ids[&pair[1]]]).collect();
        for &[from, to] in links.iter().filter(|[from, to]| from != to) {
            nodes[from].neighbours.insert(to);
            nodes[to].neighbours.insert(from);
        }
        Self { nodes, links, is_told: told.chunks(2).map(|pair| pair.iter().all(Option::is_some)).collect() }
    }

    pub fn find(&self, name: &str) -> Option<NodeId> {
        self.nodes.binary_search_by(|node| node.name.as_str().cmp(name)).ok()
    }

    /// For each node that can be reached from `start`, its number of hops and the node before it on the way.
    /// A link counts in both directions.
    pub fn reach(&self, start: NodeId) -> ByNode<Option<(usize, NodeId)>> {
        let mut reached: ByNode<Option<(usize, NodeId)>> = self.nodes.iter().map(|_| None).collect();
        reached[start] = Some((0, start));
        let mut frontier = VecDeque::from([(start, 0)]);
        while let Some((node, hops)) = frontier.pop_front() {
            for &next in &self.nodes[node].neighbours {
                if reached[next].is_none() {
                    reached[next] = Some((hops + 1, node));
                    frontier.push_back((next, hops + 1));
                }
            }
        }
        reached
    }

    /// The nodes of a way with the fewest hops, its two ends included.
    pub fn way(&self, [from, to]: [NodeId; 2]) -> Option<Vec<NodeId>> {
        let reached = self.reach(to);
        if reached[from].is_none() || from == to {
            return None;
        }
        let onward = |&node: &NodeId| reached[node].filter(|_| node != to).map(|(_, next)| next);
        Some(std::iter::successors(Some(from), onward).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The ends of each port, when flows take these paths.
    fn ends(ports: &[&str], paths: &[&[&str]]) -> Vec<String> {
        let port = |name| format!(r#"(name: "{name}", rate: "1 Gbit/s", queues: [(name: "q")]),"#);
        let flow = |path| {
            format!(
                r#"(name: {:?}, queue: "q", path: {path:?}, max_packet: "64 B", contract: BestEffort),"#,
                format!("{path:?}")
            )
        };
        let ports: String = ports.iter().map(port).collect();
        let flows: String = paths.iter().map(flow).collect();
        let map = Map::of(&Scenario::from_ron(&format!("(version: 1, ports: [{ports}], flows: [{flows}])")).unwrap());
        map.links.iter().map(|ends| ends.map(|node| &map.nodes[node].name[..]).join(" > ")).collect()
    }

    #[test]
    fn ports_named_after_their_ends_give_the_nodes() {
        assert_eq!(ends(&["a-s", "s-b", "b-s"], &[&["a-s", "s-b"]]), ["a > s", "s > b", "b > s"]);
    }

    #[test]
    fn otherwise_the_paths_do() {
        let found = ends(&["eth-0", "eth-1", "eth-2"], &[&["eth-0", "eth-1"], &["eth-0", "eth-2"]]);
        assert_eq!(found, ["eth-0 > switch", "switch > after eth-1", "switch > after eth-2"]);
        assert_eq!(ends(&["x", "y"], &[&["x", "y"], &["y", "x"]]), ["x > y", "y > x"]);
    }
}
