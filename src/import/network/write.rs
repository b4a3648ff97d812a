//! A network as WOPANet's XML, for other tools to check.

use std::collections::{BTreeSet, HashSet};
use std::io;

use petgraph::algo::toposort;
use petgraph::graphmap::DiGraphMap;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, Event};

use crate::Error;
use crate::exact::{Exact, Rounding, power_of_ten};
use crate::id::{ByPort, PortId};
use crate::network::{Flow, Network, Port, Queue};
use crate::quantity::{Data, Quantity, Rate, Time, decimal_text};
use crate::scenario::{Contract, Map, Scenario, Source};

/// The decimals of a number that has no short form.
const PLACES: i32 = 6;

type Attributes = Vec<(&'static str, String)>;

/// The file, and what it cannot hold.
pub(crate) struct Wopanet {
    pub text: String,
    pub losses: Vec<String>,
}

fn number(value: Exact, rounding: Rounding, unit: &str) -> String {
    let text = decimal_text(&value).or_else(|| decimal_text(&rounding.to_places(&value, PLACES)));
    text.unwrap_or_default() + unit
}

fn bytes(size: &Data, rounding: Rounding) -> String {
    number(size.over(&Data::bytes(1)), rounding, "B")
}

fn time(time: &Time, rounding: Rounding) -> String {
    number(time.exact() * power_of_ten(6), rounding, "us")
}

fn rate(rate: &Rate, rounding: Rounding) -> String {
    number(rate.exact() * power_of_ten(-6), rounding, "Mbps")
}

/// The ports along each of a flow's paths.
fn routes(flow: &Flow) -> impl Iterator<Item = Vec<PortId>> {
    flow.destinations.iter().map(|&last| flow.way_to(last).into_iter().map(|hop| flow.hops[hop].queue.port).collect())
}

/// The two nodes of each port. The format has one port between two nodes, and paths without gaps. Where the map is
/// not so, each port gets two nodes of its own, and ideal links join those.
fn ends(scenario: &Scenario, network: &Network) -> ByPort<[String; 2]> {
    let (map, mut seen) = (Map::of(scenario), HashSet::new());
    let is_simple = map.links.iter().all(|link| link[0] != link[1] && seen.insert(link));
    let has_no_gap = |route: Vec<PortId>| route.windows(2).all(|pair| map.links[pair[0]][1] == map.links[pair[1]][0]);
    if is_simple && network.flows.iter().flat_map(routes).all(has_no_gap) {
        return map.links.iter().map(|link| link.map(|node| map.nodes[node].name.clone())).collect();
    }
    network.ports.iter().map(|port| ["in", "out"].map(|side| format!("{} {side}", port.name))).collect()
}

/// The names of the queues with flows, lowest first. `None` if the ports disagree on their order.
fn classes(network: &Network) -> Option<Vec<&str>> {
    let mut below = DiGraphMap::<&str, ()>::new();
    for port in network.ports.iter() {
        let used = port.queues.iter().filter(|queue| !queue.visits.is_empty());
        let names: Vec<&str> = used.map(|queue| below.add_node(&queue.name)).collect();
        names.windows(2).for_each(|pair| _ = below.add_edge(pair[1], pair[0], ()));
    }
    toposort(&below, None).ok()
}

/// The format has no overhead on the wire, so it is counted in the sizes.
fn traffic(flow: &Flow) -> Attributes {
    let [smallest, largest] = [&flow.smallest, &flow.largest].map(|size| size + &flow.overhead);
    let bucket = |burst: &Data, limit: &Rate| {
        let growth = smallest.over(&flow.smallest);
        let (burst, limit) =
            (bytes(&burst.times(growth.clone()), Rounding::Up), rate(&limit.times(growth), Rounding::Up));
        vec![("arrival-curve", "leaky-bucket".to_owned()), ("lb-burst", burst), ("lb-rate", limit)]
    };
    let mut attributes = match &flow.contract {
        Contract::TokenBucket { burst, rate } => bucket(burst, rate),
        Contract::Lrq { rate } => bucket(&flow.largest, rate),
        Contract::Periodic { period, packets, jitter, .. } => vec![
            ("period", time(period, Rounding::Down)),
            ("jitter", time(jitter, Rounding::Up)),
            ("max-simultaneous-packets", packets.to_string()),
        ],
        Contract::BestEffort => Vec::new(),
    };
    attributes.push(("maximum-packet-size", bytes(&largest, Rounding::Up)));
    attributes.push(("minimum-packet-size", bytes(&smallest, Rounding::Down)));
    attributes.extend(flow.deadline.as_ref().map(|deadline| ("deadline", time(deadline, Rounding::Down))));
    attributes
}

fn losses(network: &Network) -> Vec<String> {
    let port_has = |test: fn(&Port) -> bool| network.ports.iter().any(test);
    let queue_has = |test: fn(&Queue) -> bool| network.ports.iter().flat_map(|port| &port.queues).any(test);
    let flow_has = |test: fn(&Flow) -> bool| network.flows.iter().any(test);
    let has_priorities = |port: &Port| port.queues.iter().filter(|queue| !queue.visits.is_empty()).count() > 1;
    let losses = [
        (queue_has(|queue| queue.idle_slope.is_some()), "credit-based shapers are left out"),
        (queue_has(|queue| queue.is_regulated), "ATS regulators are left out"),
        (queue_has(|queue| queue.quantum.is_some()), "a round robin is written as strict priorities"),
        (queue_has(|queue| queue.is_preemptable), "frame preemption is left out"),
        (queue_has(|queue| queue.gate.is_some()), "gates are left out"),
        (
            network.clock_error.is_some() || flow_has(|flow| flow.contract.phase().is_some()),
            "clocks and phases are left out",
        ),
        (
            flow_has(|flow| matches!(flow.contract, Contract::Lrq { .. })),
            "an LRQ is written as the token bucket around it",
        ),
        (
            flow_has(|flow| flow.contract == Contract::BestEffort),
            "a best-effort flow has no arrival curve, which other tools may refuse",
        ),
        (flow_has(|flow| flow.source != Source::default()), "sources and listed packets are left out"),
        (
            port_has(|port| !port.overhead.is_zero()),
            "the overhead is counted in each flow's sizes, at the most on its paths",
        ),
        (
            port_has(|port| !port.latency.is_zero()),
            "a fixed latency becomes a delay of up to that, so other tools' bounds can be higher",
        ),
        (port_has(has_priorities), "priorities are written, but xTFA analyses one FIFO queue"),
    ];
    losses.into_iter().filter(|(is_so, _)| *is_so).map(|(_, words)| words.to_owned()).collect()
}

fn borrowed(attributes: &Attributes) -> impl Iterator<Item = (&str, &str)> {
    attributes.iter().map(|(key, value)| (*key, &value[..]))
}

fn empty(writer: &mut Writer<Vec<u8>>, name: &str, attributes: &Attributes) -> io::Result<()> {
    writer.create_element(name).with_attributes(borrowed(attributes)).write_empty().map(drop)
}

/// The nodes along a path, from its source on.
fn nodes_along<'a>(route: &[PortId], ends: &'a ByPort<[String; 2]>) -> Vec<&'a String> {
    let mut nodes: Vec<&String> = route.iter().flat_map(|&port| &ends[port]).collect();
    nodes.dedup();
    nodes
}

fn write_topology(writer: &mut Writer<Vec<u8>>, network: &Network, ends: &ByPort<[String; 2]>) -> io::Result<()> {
    let all_routes: Vec<Vec<PortId>> = network.flows.iter().flat_map(routes).collect();
    let steps =
        || all_routes.iter().flat_map(|route| route.windows(2)).map(|pair| [&ends[pair[0]][1], &ends[pair[1]][0]]);
    let switches: HashSet<&String> = steps().flatten().collect();
    for node in ends.iter().flatten().collect::<BTreeSet<_>>() {
        empty(writer, if switches.contains(node) { "switch" } else { "station" }, &vec![("name", node.clone())])?;
    }
    let real = network.ports.iter().zip(ends).map(|(port, [from, to])| ([from, to], Some(port)));
    let ideal: BTreeSet<[&String; 2]> = steps().filter(|[from, to]| from != to).collect();
    for (number, ([from, to], port)) in real.chain(ideal.into_iter().map(|link| (link, None))).enumerate() {
        let name = port.map_or_else(|| format!("ideal {number}"), |port| port.name.clone());
        let mut link = vec![("name", name), ("from", from.clone()), ("to", to.clone())];
        link.extend([("fromPort", format!("o{number}")), ("toPort", format!("i{number}"))]);
        if let Some(port) = port {
            link.extend(["service-rate", "transmission-capacity"].map(|key| (key, rate(&port.rate, Rounding::Down))));
            link.push(("service-latency", time(&port.latency, Rounding::Up)));
        }
        empty(writer, "link", &link)?;
    }
    Ok(())
}

fn write_flow(
    writer: &mut Writer<Vec<u8>>,
    flow: &Flow,
    priority: usize,
    ends: &ByPort<[String; 2]>,
) -> io::Result<()> {
    let mut attributes = vec![("name", flow.name.clone()), ("source", ends[flow.first_queue().port][0].clone())];
    attributes.extend(traffic(flow).into_iter().chain([("priority", priority.to_string())]));
    let target = |writer: &mut Writer<Vec<u8>>, route: Vec<PortId>| {
        let nodes = nodes_along(&route, ends);
        let steps = |writer: &mut Writer<Vec<u8>>| {
            nodes[1..].iter().try_for_each(|&node| empty(writer, "path", &vec![("node", node.clone())]))
        };
        writer
            .create_element("target")
            .with_attribute(("name", &nodes[nodes.len() - 1][..]))
            .write_inner_content(steps)
            .map(drop)
    };
    let element = writer.create_element("flow").with_attributes(borrowed(&attributes));
    element.write_inner_content(|writer| routes(flow).try_for_each(|route| target(writer, route))).map(drop)
}

pub(crate) fn to_wopanet(scenario: &Scenario) -> Result<Wopanet, Error> {
    let network = Network::of(scenario)?;
    let disagree =
        || Error::new("WOPANet has one order of priorities, but these ports serve their queues in different orders");
    let (ends, classes) = (ends(scenario, &network), classes(&network).ok_or_else(disagree)?);
    let priority =
        |flow: &Flow| classes.iter().position(|class| *class == network.queue(flow.first_queue()).name).unwrap_or(0);
    let title: String = scenario.title.chars().filter(|letter| !letter.is_control()).collect();
    let contents = |writer: &mut Writer<Vec<u8>>| {
        empty(writer, "network", &vec![("name", title), ("technology", "FIFO+IS+PK".to_owned())])?;
        write_topology(writer, &network, &ends)?;
        network.flows.iter().try_for_each(|flow| write_flow(writer, flow, priority(flow), &ends))
    };
    let mut writer = Writer::new_with_indent(Vec::new(), b' ', 2);
    let declared = writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)));
    let written = declared.and_then(|()| writer.create_element("elements").write_inner_content(contents).map(drop));
    written.map_err(|cause| Error::new(format!("cannot write the XML: {cause}")))?;
    Ok(Wopanet { text: String::from_utf8_lossy(&writer.into_inner()).into_owned() + "\n", losses: losses(&network) })
}
