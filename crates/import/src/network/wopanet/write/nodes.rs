//! The nodes and the names of a network that is written as WOPANet's XML.

use std::collections::{HashMap, HashSet};

use lastbit_engine::model::id::{ByPort, PortId};
use lastbit_engine::model::network::{Flow, Network};
use lastbit_engine::model::scenario::{Map, Scenario};

/// The ports along each of a flow's paths.
pub(super) fn routes(flow: &Flow) -> impl Iterator<Item = Vec<PortId>> {
    flow.destinations.iter().map(|&last| flow.way_to(last).into_iter().map(|hop| flow.hops[hop].queue.port).collect())
}

/// XML has no way to write control characters, U+FFFE or U+FFFF.
pub(super) fn writable(text: &str) -> String {
    let spaced = text.replace(char::is_control, " ");
    spaced.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}").trim().to_owned()
}

/// Names of one kind. They stay apart, also once they are [`writable`].
#[derive(Default)]
pub(super) struct Names(HashSet<String>);

impl Names {
    pub fn add(&mut self, name: &str) -> String {
        let stem = writable(name);
        let numbered = (2..).map(|number| format!("{stem:.190} ({number})"));
        std::iter::once(stem.clone()).chain(numbered).find(|name| self.0.insert(name.clone())).unwrap_or_default()
    }
}

/// Whether the format can hold the map. It has one port from one node to another, and paths without gaps. To xTFA, the
/// two directions of a link are alike.
fn is_simple(map: &Map, network: &Network) -> bool {
    let ports: HashMap<_, _> = map.links.iter().copied().zip(network.ports.iter()).collect();
    let has_no_gap = |route: Vec<PortId>| route.windows(2).all(|pair| map.links[pair[0]][1] == map.links[pair[1]][0]);
    ports.len() == network.ports.len()
        && network.flows.iter().flat_map(routes).all(has_no_gap)
        && ports.iter().all(|(&[from, to], port)| {
            from != to
                && ports.get(&[to, from]).is_none_or(|back| back.rate == port.rate && back.latency == port.latency)
        })
}

/// The two nodes of each port. Where the map will not do, each port gets two of its own, and ideal links join those.
pub(super) fn ends(scenario: &Scenario, network: &Network) -> ByPort<[String; 2]> {
    let map = Map::of(scenario);
    let mut names = Names::default();
    if !is_simple(&map, network) {
        let own = |name: &str| ["in", "out"].map(|side| names.add(&format!("{name:.90} {side}")));
        return network.ports.iter().map(|port| &port.name[..]).map(own).collect();
    }
    let nodes: Vec<String> = map.nodes.iter().map(|node| names.add(&node.name)).collect();
    map.links.iter().map(|link| link.map(|node| nodes[usize::from(node)].clone())).collect()
}
