//! Edits of a whole network: its nodes and links, and settings that many ports share.

use serde::{Deserialize, Serialize};

use super::assumptions;
use super::rename;
use super::rerouting;
use std::collections::BTreeMap;

use super::names::unused_name;
use crate::model::id::{PortId, QueueId};
use crate::model::scenario::map::{Map, Position};
use crate::model::scenario::{Contract, Flow, Owner, Port, Queue, Scenario};
use crate::numbers::quantity::{Data, Rate, Time};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum MapEdit {
    /// Puts nodes at these positions, and adds those that are new.
    Place(BTreeMap<String, Position>),
    /// Forgets the position of every node that has a link.
    LayOut,
    Rename(String, String),
    /// With its ports, and the flows that start or end there. Those that pass it take other ways.
    Remove(String),
    /// A port in each direction.
    Join([String; 2]),
    /// A flow from one node to another, by the fewest hops.
    Connect([String; 2]),
}

/// The preamble and the gap, which a frame takes on the wire beyond its own bytes.
const ETHERNET_OVERHEAD_BYTES: u64 = 20;

fn port_name([from, to]: [&str; 2]) -> String {
    format!("{from:.95}-{to:.95}")
}

impl Scenario {
    /// Two stations on an Ethernet switch, with three classes and one flow.
    pub fn small_network() -> Self {
        let queues = ["high", "middle", "low"].map(Queue::unshaped).into();
        let from = Some("talker".to_owned());
        let to = Some("switch".to_owned());
        let first = Port {
            from,
            to,
            overhead: Data::bytes(ETHERNET_OVERHEAD_BYTES),
            ..Port::new("talker-switch", Rate::megabits_per_second(100), queues)
        };
        let mut scenario = Self::new("", vec![first], Vec::new());
        for ends in [["switch", "talker"], ["switch", "listener"], ["listener", "switch"]] {
            port_between(&mut scenario, ends);
        }
        connect(&mut scenario, &["talker", "switch", "listener"]);
        scenario
    }
}

/// It names nodes, so first the nodes that were only worked out are written down.
pub(super) fn apply(scenario: &mut Scenario, edit: MapEdit) -> Option<()> {
    let map = Map::of(scenario);
    rerouting::state_ends(scenario, &map);
    match edit {
        MapEdit::Place(positions) => scenario.nodes.extend(positions),
        MapEdit::LayOut => {
            scenario.nodes.retain(|name, _| map.find(name).is_some_and(|node| map.nodes[node].neighbours.is_empty()))
        }
        MapEdit::Rename(old, new) => {
            if map.find(&new).is_some() {
                return None;
            }
            rename_node(scenario, &old, &new);
        }
        MapEdit::Remove(node) => remove_node(scenario, &node)?,
        MapEdit::Join([from, to]) => {
            if map.find(&from)? == map.find(&to)? {
                return None;
            }
            name_the_only_port(scenario);
            port_between(scenario, [&from, &to]);
            port_between(scenario, [&to, &from]);
        }
        MapEdit::Connect([from, to]) => {
            let way = map.way([map.find(&from)?, map.find(&to)?])?;
            name_the_only_port(scenario);
            connect(scenario, &way.into_iter().map(|node| &map.nodes[node].name[..]).collect::<Vec<_>>())?;
        }
    }
    Some(())
}

/// A flow may leave its path out only while there is one port.
fn name_the_only_port(scenario: &mut Scenario) {
    let [only] = &scenario.ports.raw[..] else { return };
    for flow in scenario.flows.iter_mut().filter(|flow| flow.names_no_port()) {
        flow.path.push(only.name.clone());
    }
}

/// A port that is named after its ends follows, unless that name is taken.
fn rename_node(scenario: &mut Scenario, old: &str, new: &str) {
    let usual_name = |port: &Port| Some(port_name([port.from.as_ref()?, port.to.as_ref()?]));
    for id in scenario.ports.keys().collect::<Vec<_>>() {
        let port = &mut scenario.ports[id];
        let before = usual_name(port).filter(|name| *name == port.name);
        for end in [&mut port.from, &mut port.to].into_iter().flatten().filter(|end| *end == old) {
            new.clone_into(end);
        }
        if let Some(name) = usual_name(port).filter(|name| before.is_some_and(|before| before != *name)) {
            rename::apply(scenario, Owner::Port(id), name);
        }
    }
    if let Some(position) = scenario.nodes.remove(old) {
        scenario.nodes.insert(new.to_owned(), position);
    }
}

fn remove_node(scenario: &mut Scenario, node: &str) -> Option<()> {
    let is_at_it = |port: &Port| [&port.from, &port.to].iter().any(|end| end.as_deref() == Some(node));
    let lost: Vec<PortId> = scenario.ports.keys().filter(|&port| is_at_it(&scenario.ports[port])).collect();
    if lost.len() == scenario.ports.len() {
        return None;
    }
    let ports_with = |end: fn(&Port) -> &Option<String>| -> Vec<String> {
        let ports = scenario.ports.iter().filter(|port| end(port).as_deref() == Some(node));
        ports.map(|port| port.name.clone()).collect()
    };
    let leaving = ports_with(|port| &port.from);
    let arriving = ports_with(|port| &port.to);
    let is_its_own = |route: &Vec<String>| {
        route.first().is_some_and(|port| leaving.contains(port))
            || route.last().is_some_and(|port| arriving.contains(port))
    };
    for flow in &mut scenario.flows {
        *flow = flow.with_routes(flow.routes().iter().filter(|route| !is_its_own(route)).cloned().collect());
    }
    let ended: Vec<Flow> = scenario.flows.raw.extract_if(.., |flow| flow.names_no_port()).collect();
    let ended: Vec<String> = ended.into_iter().map(|flow| flow.name).collect();
    rerouting::withdraw(scenario, &lost, |_| true);
    scenario.ports.retain(|port| !is_at_it(port));
    scenario.nodes.remove(node);
    assumptions::forget(scenario, &[leaving, arriving].concat(), &ended);
    Some(())
}

/// The port from one node to another. A new one is like the way back, or else like one nearby, without its gates.
fn port_between(scenario: &mut Scenario, [from, to]: [&str; 2]) -> PortId {
    let leads =
        |port: &Port, [from, to]: [&str; 2]| port.from.as_deref() == Some(from) && port.to.as_deref() == Some(to);
    if let Some(port) = scenario.ports.position(|port| leads(port, [from, to])) {
        return port;
    }
    let is_near = |port: &Port| port.from.iter().chain(&port.to).any(|end| end == from || end == to);
    let like = scenario.ports.position(|port| leads(port, [to, from])).or_else(|| scenario.ports.position(is_near));
    let model = like.unwrap_or_default();
    let like = &scenario.ports[model].clone();
    let name = unused_name(&port_name([from, to]), scenario.ports.iter().map(|port| &port.name));
    let queues = like.queues.iter().map(|queue| Queue { figures: BTreeMap::new(), ..queue.clone() }).collect();
    let from = Some(from.to_owned());
    let to = Some(to.to_owned());
    let port = Port { name, from, to, queues, gates: Vec::new(), gate_offset: Time::ZERO, ..like.clone() };
    assumptions::assume_alike(scenario, Owner::Port(model), &like.name, &port.name);
    scenario.ports.push_and_get_key(port)
}

/// It joins the lowest queue that all its ports have, where it harms the others least.
fn connect(scenario: &mut Scenario, way: &[&str]) -> Option<()> {
    let ports: Vec<PortId> = way.windows(2).map(|step| port_between(scenario, [step[0], step[1]])).collect();
    let is_everywhere =
        |name: &&String| ports.iter().all(|&port| scenario.ports[port].queues.iter().any(|queue| queue.name == **name));
    let queue = scenario.ports[ports[0]].queues.iter().map(|queue| &queue.name).rfind(is_everywhere)?;
    let name = unused_name("flow 1", scenario.flows.iter().map(|flow| &flow.name));
    let contract = Contract::Periodic { period: Time::microseconds(1000), packets: 1, jitter: Time::ZERO, phase: None };
    let path = ports.iter().map(|&port| scenario.ports[port].name.clone()).collect();
    scenario.flows.push(Flow { path, ..Flow::new(name, queue, Data::bytes(250), contract) });
    Some(())
}

/// Gives the queue of the same name at each of these ports the shaper or quantum, the regulator and the
/// preemption of this one.
pub(super) fn copy_shaper(scenario: &mut Scenario, from: QueueId, to: &[PortId]) -> Option<()> {
    let model = scenario.ports.get(from.port)?.queues.get(from.rank)?.clone();
    for &port in to {
        for queue in scenario.ports.get_mut(port)?.queues.iter_mut().filter(|queue| queue.name == model.name) {
            queue.shaper = model.shaper.clone();
            queue.regulator = model.regulator;
            queue.quantum = model.quantum.clone();
            queue.preemptable = model.preemptable;
        }
    }
    Some(())
}

/// Gives each of these ports the gate list of this one. A queue that this one lacks is always open.
pub(super) fn copy_gates(scenario: &mut Scenario, from: PortId, to: &[PortId]) -> Option<()> {
    let model = scenario.ports.get(from)?.clone();
    for &port in to {
        let port = scenario.ports.get_mut(port)?;
        port.gates.clone_from(&model.gates);
        for entry in &mut port.gates {
            let is_open =
                |name: &&String| entry.open.contains(name) || model.queues.iter().all(|queue| queue.name != **name);
            entry.open = port.queues.iter().map(|queue| &queue.name).filter(is_open).cloned().collect();
        }
    }
    Some(())
}
