//! A network as WOPANet's XML, for other tools to check.

mod losses;
mod nodes;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::io;

use lastbit_engine::model::id::{ByPort, PortId};
use lastbit_engine::model::network::{Flow, Network, Port};
use lastbit_engine::model::scenario::{Contract, Scenario};
use lastbit_engine::numbers::exact::{Exact, Rounding, power_of_ten};
use lastbit_engine::numbers::quantity::{Data, Quantity, Rate, Time, decimal_text};
use petgraph::algo::toposort;
use petgraph::graphmap::DiGraphMap;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use self::losses::Losses;
use self::nodes::{Names, ends, routes, writable};
use super::schema::{BEST_EFFORT, BETWEEN_CLAUSES, HOLDS_IF, NO_LATENCY, bucket_around};
use crate::Error;

/// The decimals of a number that has no short form.
const PLACES: i32 = 6;

type Attributes = Vec<(&'static str, String)>;

/// The file, and what it cannot hold.
pub struct Wopanet {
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

/// The names of the queues with flows, lowest first. `None` if the ports disagree on their order.
fn classes(network: &Network) -> Option<Vec<&str>> {
    let mut below = DiGraphMap::<&str, ()>::new();
    for port in network.ports.iter() {
        let used = port.queues.iter().filter(|queue| !queue.visits.is_empty());
        let names: Vec<&str> = used.map(|queue| &queue.name[..]).collect();
        for name in &names {
            below.add_node(name);
        }
        for pair in names.windows(2) {
            below.add_edge(pair[1], pair[0], ());
        }
    }
    toposort(&below, None).ok()
}

/// Saihu takes no flow without a bucket. One that has only best effort in its queues and below them can but block the
/// others, with one packet. Any other may fill its link.
fn best_effort_rate(flow: &Flow, network: &Network) -> Rate {
    let delays_a_contract = flow.queues().any(|own| {
        let queues = network.ports[own.port].queues.iter().skip(usize::from(own.rank));
        let mut visits = queues.flat_map(|queue| &queue.visits);
        visits.any(|visit| network.flows[visit.flow].contract != Contract::BestEffort)
    });
    let fastest = flow.queues().map(|id| network.ports[id.port].rate.clone()).max();
    fastest.filter(|_| delays_a_contract).unwrap_or(Rate::bits_per_second(1))
}

/// The format has no overhead on the wire, so it is counted in the sizes. Every flow has a leaky bucket, as Saihu takes
/// nothing else, and xTFA reads a period's packets as one.
fn traffic(flow: &Flow, network: &Network) -> Attributes {
    let [smallest, largest] = [&flow.smallest, &flow.largest].map(|size| size + &flow.overhead);
    let growth = smallest.over(&flow.smallest);
    let mut attributes = vec![("arrival-curve", "leaky-bucket".to_owned())];
    let (burst, limit) = match &flow.contract {
        Contract::TokenBucket { burst, rate } => (burst.times(growth.clone()), rate.times(growth)),
        Contract::Lrq { rate } => (flow.largest.times(growth.clone()), rate.times(growth)),
        Contract::Periodic { period, packets, jitter, .. } => {
            attributes.push(("period", time(period, Rounding::Down)));
            attributes.push(("jitter", time(jitter, Rounding::Up)));
            attributes.push(("max-simultaneous-packets", packets.to_string()));
            bucket_around(&largest.times(*packets), period, jitter)
        }
        Contract::BestEffort => {
            attributes.push((BEST_EFFORT, "true".to_owned()));
            (largest.clone(), best_effort_rate(flow, network))
        }
    };
    attributes.push(("lb-burst", bytes(&burst, Rounding::Up)));
    attributes.push(("lb-rate", rate(&limit, Rounding::Up)));
    attributes.push(("maximum-packet-size", bytes(&largest, Rounding::Up)));
    attributes.push(("minimum-packet-size", bytes(&smallest, Rounding::Down)));
    attributes.extend(flow.deadline.as_ref().map(|deadline| ("deadline", time(deadline, Rounding::Down))));
    attributes
}

fn service(port: &Port) -> Attributes {
    let rates = ["service-rate", "transmission-capacity"].map(|key| (key, rate(&port.rate, Rounding::Down)));
    let latency = if port.latency.is_zero() { NO_LATENCY.to_owned() } else { time(&port.latency, Rounding::Up) };
    rates.into_iter().chain([("service-latency", latency)]).collect()
}

fn borrowed(attributes: &Attributes) -> impl Iterator<Item = (&str, &str)> {
    attributes.iter().map(|(key, value)| (*key, &value[..]))
}

fn empty(writer: &mut Writer<Vec<u8>>, name: &str, attributes: &Attributes) -> io::Result<()> {
    writer.create_element(name).with_attributes(borrowed(attributes)).write_empty()?;
    Ok(())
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
    // Saihu finds a server only where the node has a service, which each of its links then overrides.
    let senders: HashMap<&String, &Port> = ends.iter().map(|[from, _]| from).zip(network.ports.iter()).collect();
    for node in ends.iter().flatten().collect::<BTreeSet<_>>() {
        let mut attributes = vec![("name", node.clone())];
        attributes.extend(senders.get(node).into_iter().flat_map(|port| service(port)));
        empty(writer, if switches.contains(node) { "switch" } else { "station" }, &attributes)?;
    }
    let mut names = Names::default();
    let real = network.ports.iter().zip(ends).map(|(port, [from, to])| ([from, to], Some(port)));
    let ideal: BTreeSet<[&String; 2]> = steps().filter(|[from, to]| from != to).collect();
    for (number, ([from, to], port)) in real.chain(ideal.into_iter().map(|link| (link, None))).enumerate() {
        let name = names.add(&port.map_or_else(|| format!("ideal {number}"), |port| port.name.clone()));
        let mut link = vec![("name", name), ("from", from.clone()), ("to", to.clone())];
        link.extend([("fromPort", format!("o{number}")), ("toPort", format!("i{number}"))]);
        link.extend(port.into_iter().flat_map(service));
        empty(writer, "link", &link)?;
    }
    Ok(())
}

/// `nodes` begin with the flow's source.
fn write_target(writer: &mut Writer<Vec<u8>>, nodes: &[&String]) -> io::Result<()> {
    let listener = nodes[nodes.len() - 1].as_str();
    writer.create_element("target").with_attribute(("name", listener)).write_inner_content(|writer| {
        for &node in &nodes[1..] {
            empty(writer, "path", &vec![("node", node.clone())])?;
        }
        Ok(())
    })?;
    Ok(())
}

fn document(contents: impl FnOnce(&mut Writer<Vec<u8>>) -> io::Result<()>) -> io::Result<String> {
    let mut writer = Writer::new_with_indent(Vec::new(), b' ', 2);
    writer.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    writer.create_element("elements").write_inner_content(contents)?;
    Ok(String::from_utf8_lossy(&writer.into_inner()).into_owned() + "\n")
}

fn write_flow(
    writer: &mut Writer<Vec<u8>>,
    flow: &Flow,
    attributes: &Attributes,
    ends: &ByPort<[String; 2]>,
) -> io::Result<()> {
    writer.create_element("flow").with_attributes(borrowed(attributes)).write_inner_content(|writer| {
        for route in routes(flow) {
            write_target(writer, &nodes_along(&route, ends))?;
        }
        Ok(())
    })?;
    Ok(())
}

pub fn to_wopanet(scenario: &Scenario) -> Result<Wopanet, Error> {
    let network = Network::of(scenario)?;
    let disagree =
        || Error::new("WOPANet has one order of priorities, but these ports serve their queues in different orders");
    let ends = ends(scenario, &network);
    let classes = classes(&network).ok_or_else(disagree)?;
    let priority =
        |flow: &Flow| classes.iter().position(|class| *class == network.queue(flow.first_queue()).name).unwrap_or(0);
    let losses = Losses::of(scenario, &network);
    let mut heading = vec![("name", writable(&scenario.title)), ("technology", "FIFO+IS+PK".to_owned())];
    if !losses.assumptions.is_empty() {
        heading.push((HOLDS_IF, writable(&losses.assumptions.join(BETWEEN_CLAUSES))));
    }
    let contents = |writer: &mut Writer<Vec<u8>>| {
        for loss in &losses.sentences {
            writer.write_event(Event::Comment(BytesText::from_escaped(format!(" Note: {loss}. "))))?;
        }
        empty(writer, "network", &heading)?;
        write_topology(writer, &network, &ends)?;
        let mut names = Names::default();
        for flow in network.flows.iter() {
            let mut attributes =
                vec![("name", names.add(&flow.name)), ("source", ends[flow.first_queue().port][0].clone())];
            attributes.extend(traffic(flow, &network));
            attributes.push(("priority", priority(flow).to_string()));
            write_flow(writer, flow, &attributes, &ends)?;
        }
        Ok(())
    };
    let text = document(contents).map_err(|cause| Error::new(format!("cannot write the XML: {cause}")))?;
    Ok(Wopanet { text, losses: losses.sentences.into_iter().map(str::to_owned).collect() })
}
