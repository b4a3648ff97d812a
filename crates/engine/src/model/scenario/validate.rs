//! What makes a scenario fit for the engine.

use std::collections::{HashMap, HashSet};

use super::{
    Contract, Directory, Field, Flow, MIN_FRAGMENTS, Owner, Parameter, Port, Queue, Scenario, Source, out_of_range,
};
use crate::error::suggestion;
use crate::model::id::{FlowId, PortId, QueueId};
use crate::numbers::exact::Exact;
use crate::numbers::quantity::{Data, Quantity};

pub const MOST_QUEUES: usize = 16;
pub const MOST_FLOWS: usize = 10_000;
/// Of the calculator.
pub const MOST_LINES: usize = 1000;
pub const MOST_PORTS: usize = 2000;
const MOST_GATE_ENTRIES: usize = 1024;
const LONGEST_NAME: usize = 200;
/// One bad column in a long packet list is one mistake, not a million.
const MOST_PROBLEMS: usize = 20;

/// A mistake, and the field that it is in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub owner: Owner,
    /// The field's name in a file.
    pub key: &'static str,
    pub message: String,
}

impl Problem {
    /// The message with the names of its owner and field.
    pub fn in_full(&self, scenario: &Scenario) -> String {
        let flow_name = |flow: FlowId| &scenario.flows[flow].name;
        let owner = match self.owner {
            Owner::Scenario => String::new(),
            Owner::Port(port) => format!("port \"{}\", ", scenario.ports[port].name),
            Owner::Queue(id) | Owner::Class(id) => format!("queue \"{}\", ", scenario.queue_label(id)),
            Owner::Gate(port, entry) => format!("gate entry {} of \"{}\", ", entry + 1, scenario.ports[port].name),
            Owner::Flow(flow) => format!("flow \"{}\", ", flow_name(flow)),
            Owner::Packet(flow, index) => format!("packet {} of \"{}\", ", index + 1, flow_name(flow)),
        };
        format!("{owner}{}: {}", self.key, self.message)
    }
}

struct Review<'a> {
    scenario: &'a Scenario,
    directory: Directory<'a>,
    problems: Vec<Problem>,
}

impl Scenario {
    /// Its first mistakes. With none, the engine can take it.
    pub fn problems(&self) -> Vec<Problem> {
        let mut review = Review { scenario: self, directory: Directory::of(self), problems: Vec::new() };
        review.sizes();
        if review.problems.is_empty() {
            review.names();
            review.numbers();
        }
        // These divide by numbers and look up names, so they need the above to be right.
        if review.problems.is_empty() {
            for (index, port) in self.ports.iter_enumerated() {
                review.port(index, port);
            }
            for (index, flow) in self.flows.iter_enumerated() {
                review.flow(index, flow);
            }
        }
        review.problems
    }
}

impl Review<'_> {
    fn report(&mut self, owner: Owner, key: &'static str, message: String) {
        if self.problems.len() < MOST_PROBLEMS {
            self.problems.push(Problem { owner, key, message });
        }
    }

    fn count(&mut self, owner: Owner, key: &'static str, count: usize, least: usize, most: usize) {
        if !(least..=most).contains(&count) {
            self.report(owner, key, format!("there are {count}, but there must be {least} to {most}"));
        }
    }

    fn sizes(&mut self) {
        let scenario = self.scenario;
        self.count(Owner::Scenario, "ports", scenario.ports.len(), 1, MOST_PORTS);
        self.count(Owner::Scenario, "nodes", scenario.nodes.len(), 0, 2 * MOST_PORTS);
        self.count(Owner::Scenario, "flows", scenario.flows.len(), 0, MOST_FLOWS);
        for (index, port) in scenario.ports.iter_enumerated() {
            self.count(Owner::Port(index), "queues", port.queues.len(), 1, MOST_QUEUES);
            self.count(Owner::Port(index), "gates", port.gates.len(), 0, MOST_GATE_ENTRIES);
        }
    }

    fn names(&mut self) {
        let scenario = self.scenario;
        self.unique(scenario.ports.iter().map(|port| &port.name), Owner::Port);
        self.unique(scenario.flows.iter().map(|flow| &flow.name), Owner::Flow);
        for node in scenario.nodes.keys() {
            self.name(Owner::Scenario, "nodes", node);
        }
        for (port, entry) in scenario.ports.iter_enumerated() {
            for (key, node) in [("from", &entry.from), ("to", &entry.to)] {
                if let Some(node) = node {
                    self.name(Owner::Port(port), key, node);
                }
            }
            self.unique(entry.queues.iter().map(|queue| &queue.name), |queue| {
                Owner::Queue(QueueId { port, rank: queue })
            });
        }
        if scenario.assumptions.iter().any(|open| open.that.trim().is_empty() || open.that.contains(char::is_control)) {
            self.report(Owner::Scenario, "assumptions", "each must say what is assumed, in one line".into());
        }
        if scenario.calculator.len() > MOST_LINES {
            self.report(Owner::Scenario, "calculator", format!("must have at most {MOST_LINES} lines"));
        }
        for id in scenario.queue_ids() {
            if let Some(fault) = scenario.queue(id).figures.values().find_map(|finish| finish.fault()) {
                self.report(Owner::Queue(id), "figures", fault);
            }
        }
    }

    /// Returns whether it will do.
    fn name(&mut self, owner: Owner, key: &'static str, name: &str) -> bool {
        let fault = if name.trim().is_empty() {
            "must not be empty".to_owned()
        } else if name.chars().count() > LONGEST_NAME || name.contains(char::is_control) {
            format!("must be one line of at most {LONGEST_NAME} characters")
        } else {
            return true;
        };
        self.report(owner, key, fault);
        false
    }

    fn unique<'n, Id: From<usize>>(&mut self, names: impl Iterator<Item = &'n String>, owner: impl Fn(Id) -> Owner) {
        let mut seen = HashSet::new();
        for (index, name) in names.enumerate() {
            if self.name(owner(index.into()), "name", name) && !seen.insert(name) {
                self.report(owner(index.into()), "name", format!("\"{name}\" is used twice"));
            }
        }
    }

    fn number(&mut self, parameter: Parameter, value: &Exact) {
        if let Some(message) = out_of_range(parameter.field, value) {
            self.report(parameter.owner, parameter.field.key(), message);
        }
    }

    fn numbers(&mut self) {
        let scenario = self.scenario;
        for parameter in scenario.parameters() {
            if let Some(value) = scenario.stated(parameter) {
                self.number(parameter, &value);
            }
        }
        for (flow, entry) in scenario.flows.iter_enumerated() {
            let Source::Packets(packets) = &entry.source else { continue };
            let Some(first) = packets.survey().first_wrong else { continue };
            for (index, (time, size)) in packets.iter().enumerate().skip(first).take(MOST_PROBLEMS) {
                self.number(Owner::Packet(flow, index).with(Field::Time), time.exact());
                self.number(Owner::Packet(flow, index).with(Field::Size), size.exact());
            }
        }
    }

    fn port(&mut self, index: PortId, port: &Port) {
        // An offset is a parameter only where there are gates, but a file may state one anywhere.
        if port.gates.is_empty() {
            self.number(Owner::Port(index).with(Field::GateOffset), port.gate_offset.exact());
        }
        if let Some(least) = port.min_latency.as_ref().filter(|least| **least > port.latency) {
            self.report(Owner::Port(index), "min_latency", format!("{least} is above the latency, {}", port.latency));
        }
        if !MIN_FRAGMENTS.map(Data::bytes).contains(&port.least_fragment()) {
            self.report(
                Owner::Port(index),
                "min_fragment",
                "must be 60, 124, 188 or 252 B, as ethtool counts it".into(),
            );
        }
        for (queue, entry) in port.queues.iter_enumerated() {
            if let Some(slope) = entry.idle_slope().filter(|slope| **slope > port.rate) {
                let message = format!("{slope} is above the link rate of {}", port.rate);
                self.report(Owner::Queue(QueueId { port: index, rank: queue }), "idle_slope", message);
            }
        }
        self.round_robin(index, port);
        for (entry, gate) in port.gates.iter().enumerate() {
            for name in &gate.open {
                self.known_queue(Owner::Gate(index, entry), "open", port, name);
            }
        }
    }

    /// The queues with a quantum are adjacent, unshaped, and all express or all preemptable.
    fn round_robin(&mut self, index: PortId, port: &Port) {
        let mut before: Option<(usize, &Queue)> = None;
        for (place, queue) in port.queues.iter().enumerate().filter(|(_, queue)| queue.quantum.is_some()) {
            let owner = Owner::Queue(QueueId { port: index, rank: place.into() });
            if queue.shaper.is_some() {
                self.report(owner, "quantum", "cannot go with a shaper; keep one of the two".into());
            }
            let Some((last_place, last)) = before.replace((place, queue)) else { continue };
            if last_place + 1 < place {
                let last = &last.name;
                let between = &port.queues.raw[last_place + 1].name;
                let message = format!(
                    "the queues that have one must be adjacent, but \"{between}\" stands between this and \"{last}\""
                );
                self.report(owner, "quantum", message);
            }
            if last.preemptable != queue.preemptable {
                let message = format!("must be as for \"{}\", since the queues with a quantum take turns", last.name);
                self.report(owner, "preemptable", message);
            }
        }
    }

    fn known_queue(&mut self, owner: Owner, key: &'static str, port: &Port, name: &str) {
        let names = || port.queues.iter().map(|queue| &queue.name);
        if !names().any(|known| known == name) {
            self.report(
                owner,
                key,
                format!("port \"{}\" has no queue \"{name}\"; {}", port.name, suggestion(name, names())),
            );
        }
    }

    fn flow(&mut self, index: FlowId, flow: &Flow) {
        let owner = Owner::Flow(index);
        let scenario = self.scenario;
        let largest = &flow.max_packet;
        if flow.smallest() > largest {
            self.report(owner, "min_packet", format!("{} is above the largest packet, {largest}", flow.smallest()));
        }
        if let Contract::TokenBucket { burst, .. } = &flow.contract
            && burst < largest
        {
            self.report(owner, "burst", format!("{burst} is smaller than the largest packet, {largest}"));
        }
        let before = self.problems.len();
        match &scenario.ports.raw[..] {
            [only] if flow.names_no_port() => self.known_queue(owner, "queue", only, &flow.queue),
            _ if flow.names_no_port() => {
                self.report(owner, "path", "must list the flow's ports, as there are several".into())
            }
            _ if flow.paths.is_empty() => self.route(owner, "path", flow, &flow.path),
            _ => self.tree(owner, flow),
        }
        if self.problems.len() == before && before < MOST_PROBLEMS {
            let mut hops = self.directory.routes(flow).concat();
            hops.sort_unstable();
            hops.dedup();
            for hop in hops {
                self.fit(index, flow, hop);
            }
        }
    }

    fn route(&mut self, owner: Owner, key: &'static str, flow: &Flow, route: &[String]) {
        let scenario = self.scenario;
        let mut passed = HashSet::new();
        for name in route {
            match self.directory.port(name) {
                _ if self.problems.len() >= MOST_PROBLEMS => return,
                None => {
                    if let Err(error) = scenario.find_port(name) {
                        self.report(owner, key, error.to_string());
                    }
                }
                Some(port) if !passed.insert(port) => self.report(owner, key, format!("passes \"{name}\" twice")),
                Some(port) => self.known_queue(owner, "queue", &scenario.ports[port], &flow.queue),
            }
        }
    }

    /// All the paths start at one port, and once they part they never meet.
    fn tree(&mut self, owner: Owner, flow: &Flow) {
        if !flow.path.is_empty() {
            return self.report(owner, "paths", "stands in place of path, so give only one of the two".into());
        }
        let before = self.problems.len();
        let mut comes_from = HashMap::new();
        let mut ends = HashSet::new();
        for (route, number) in flow.paths.iter().zip(1..) {
            self.route(owner, "paths", flow, route);
            if self.problems.len() > before {
                return;
            }
            let meets = route.windows(2).find(|pair| *comes_from.entry(&pair[1]).or_insert(&pair[0]) != &pair[0]);
            let fault = match (route.first(), flow.paths[0].first(), meets) {
                (None, ..) => format!("path {number} is empty"),
                (Some(own), Some(root), _) if own != root => {
                    format!("path {number} starts at \"{own}\", but all must start at \"{root}\"")
                }
                (.., Some(pair)) => {
                    format!("path {number} meets another again at \"{}\", so they are no tree", pair[1])
                }
                _ if !ends.insert(route.last()) => format!("path {number} is listed twice"),
                _ => continue,
            };
            return self.report(owner, "paths", fault);
        }
    }

    /// A packet above a queue's limit would be dropped, and one that fits no window would wait for ever.
    fn fit(&mut self, index: FlowId, flow: &Flow, hop: QueueId) {
        let scenario = self.scenario;
        let port = &scenario.ports[hop.port];
        if let Some(limit) = &port.queues[hop.rank].max_packet {
            self.within(index, flow, limit, |size| {
                format!("a packet of {size} is larger than the max_packet of {}, {limit}", scenario.queue_label(hop))
            });
        }
        let Some(longest) = port.most_room(hop.rank) else { return };
        let queue = scenario.queue_label(hop);
        let is_held = port.queues[hop.rank].preemptable && port.gates.iter().any(|entry| entry.hold);
        let outside_holds = if is_held { " outside a hold" } else { "" };
        if longest.is_zero() {
            return self.report(
                Owner::Flow(index),
                "queue",
                format!("the gate of {queue} never opens{outside_holds}, so its packets fit no window"),
            );
        }
        let room = &port.rate * &longest - &port.overhead;
        let message = |size: &Data| {
            format!(
                "a packet of {size} takes {} and fits no window of {queue}; the longest{outside_holds} is {longest}",
                (size + &port.overhead) / &port.rate
            )
        };
        self.within(index, flow, &room, message);
    }

    /// Reports the flow's largest packet, or else its first listed one, that is above `room`.
    fn within(&mut self, index: FlowId, flow: &Flow, room: &Data, message: impl Fn(&Data) -> String) {
        if flow.max_packet > *room {
            self.report(Owner::Flow(index), "max_packet", message(&flow.max_packet));
        } else if flow.source.largest_listed() > *room
            && let Some(packet) = flow.source.packets().iter().position(|(_, size)| size > room)
        {
            self.report(Owner::Packet(index, packet), "size", message(&flow.source.packets()[packet].1));
        }
    }
}
