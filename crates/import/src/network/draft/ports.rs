//! The ports that a draft's links come to, and what they leave open.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use lastbit_engine::model::scenario::{
    Contract, Flow, MOST_PORTS, MOST_QUEUES, Port, Queue, Regulator, Shaper, unused_name,
};
use lastbit_engine::numbers::exact::{Exact, Rounding, ratio};
use lastbit_engine::numbers::quantity::{Quantity, Rate, Time};

use super::{Draft, LinkId, trees};
use crate::{ClassOrder, Error, ImportQuestion, Options};

/// What a link is taken to run at if nobody says.
const USUAL_MEGABITS: u64 = 1000;

/// The ports, by their links.
type Ports = BTreeMap<LinkId, Port>;

/// The rate that 802.1Q would reserve for a stream. One without a contract gets the usual limit of a class.
fn reservation(flow: &Flow, port: &Port) -> Rate {
    let smallest = flow.smallest();
    match &flow.contract {
        Contract::Periodic { period, packets, .. } if *period > Time::ZERO => {
            (&flow.max_packet + &port.overhead).times(*packets) / period
        }
        Contract::TokenBucket { rate, .. } if !smallest.is_zero() => {
            rate.times((smallest + &port.overhead).over(smallest))
        }
        _ => port.rate.times(ratio(3, 4)),
    }
}

/// Every port gets a queue for each priority that is in use anywhere.
fn build_queues(draft: &mut Draft, order: Option<ClassOrder>) -> Result<Vec<Queue>, Error> {
    let mut by_priority = BTreeMap::new();
    for stream in &draft.streams {
        let queue = by_priority.entry(stream.priority).or_insert_with(|| Queue::unshaped(&stream.flow.queue));
        queue.regulator = queue.regulator.or(stream.is_regulated.then_some(Regulator::Ats));
    }
    let mut queues: Vec<Queue> = by_priority.into_values().collect();
    if queues.len() > MOST_QUEUES {
        return Err(Error::new(format!("there are {} priorities, but a port has at most {MOST_QUEUES}", queues.len())));
    }
    if order != Some(ClassOrder::Highest) {
        queues.reverse();
    }
    if queues.len() > 1 {
        let names = queues.iter().map(|queue| &queue.name[..]).collect::<Vec<_>>().join(", ");
        let rank = if order == Some(ClassOrder::Highest) { "highest" } else { "lowest" };
        draft.report.assume(ImportQuestion::ClassOrder, rank, format!("The queues are served in the order {names}."));
        if draft.is_order_guessed {
            draft.leave_open(format!("the queues are served in the order {names}"));
        }
    }
    Ok(queues)
}

/// Accounts for the links that have no rate of their own, and so have `usual`.
fn explain_rates(draft: &mut Draft, ports: &Ports, usual: &Rate, options: &Options) {
    let without: Vec<&Port> =
        ports.iter().filter(|(id, _)| draft.links[**id].rate.is_none()).map(|(_, port)| port).collect();
    if without.is_empty() {
        if options.rate.is_some() {
            draft.warn("", "the stated link rate is not used, as the file gives every link's rate");
        }
        return;
    }
    draft.report.assume(ImportQuestion::Rate, usual, format!("Where no link rate is given, {usual} is assumed."));
    if options.rate.is_none() && draft.rate.is_none() {
        let which = if without.len() < ports.len() { " without a stated rate" } else { "" };
        draft.leave_open_at(without, format!("the links{which} run at {usual}"));
    }
}

/// A switch's latency comes before its queues, so it belongs to the ports that lead to it.
fn add_switch_latency(draft: &mut Draft, ports: &mut Ports, options: &Options) {
    let into_switches = draft.routes().flat_map(|route| route.windows(2)).map(|pair| pair[0]);
    let lacking: BTreeSet<LinkId> = into_switches.filter(|id| draft.links[*id].lacks_switch_latency).collect();
    if lacking.is_empty() {
        if options.latency.is_some() {
            draft.warn("", "the stated latency is not used, as no stream passes a switch that lacks one");
        }
        return;
    }
    let Some(latency) = options.latency.clone().or(draft.switch_latency.clone()) else {
        draft.report.assume(ImportQuestion::Latency, "", "No latency is given for the switches.");
        let clause = "the switches without a stated latency add none";
        draft.leave_open_at(lacking.iter().map(|id| &ports[id]), clause);
        return;
    };
    draft.report.assume(ImportQuestion::Latency, &latency, format!("A switch takes up to {latency}."));
    for (_, port) in ports.iter_mut().filter(|(id, _)| lacking.contains(id)) {
        port.latency = &port.latency + &latency;
    }
}

/// Gives each SR class a shaper at the ports that its streams take.
fn reserve(draft: &mut Draft, ports: &mut Ports) {
    let reserved = draft.streams.iter().filter(|stream| stream.is_reserved);
    let classes: BTreeSet<String> = reserved.map(|stream| stream.flow.queue.clone()).collect();
    for class in classes {
        let mut slopes = BTreeMap::<LinkId, Rate>::new();
        for stream in draft.streams.iter().filter(|stream| stream.flow.queue == class) {
            for id in trees(&stream.routes).iter().flat_map(|tree| BTreeSet::from_iter(tree.concat())) {
                let slope = slopes.entry(id).or_default();
                *slope = &*slope + reservation(&stream.flow, &ports[&id]);
            }
        }
        for (id, port) in ports.iter_mut() {
            let queue = port.queues.iter_mut().find(|queue| queue.name == class);
            if let Some((queue, slope)) = queue.zip(slopes.get(id)) {
                let kilobits = Rounding::Up.to_places(&(slope.exact() / Exact::from(1000)), 0);
                let idle_slope = Rate::bits_per_second(1000).times(kilobits).min(port.rate.clone());
                queue.shaper = Some(Shaper::Cbs { idle_slope, freeze: false });
            }
        }
        let clause = format!("the idleSlope of \"{class}\" at each port is the rate that its streams reserve there");
        draft.leave_open_at(slopes.keys().map(|id| &ports[id]), clause);
    }
}

/// A port that may send faster than it is sure to lets its packets come sooner and closer together. That harms only
/// what they meet later: the streams of another link, or of another priority.
fn leave_capacities_open(draft: &mut Draft, ports: &Ports) {
    let mut inputs = HashMap::<LinkId, HashSet<(Option<LinkId>, i64)>>::new();
    let mut behind_a_faster = BTreeSet::new();
    for stream in &draft.streams {
        for route in &stream.routes {
            for (hop, id) in route.iter().enumerate() {
                let before = route[..hop].last().copied();
                inputs.entry(*id).or_default().insert((before, stream.priority));
            }
            let keeps_its_rate = |id: &&LinkId| draft.links[**id].capacity <= draft.links[**id].rate;
            behind_a_faster.extend(route.iter().skip_while(keeps_its_rate).skip(1).copied());
        }
    }
    let harmed = behind_a_faster.iter().filter(|id| inputs[*id].len() > 1).map(|id| &ports[id]);
    draft.leave_open_at(harmed, "no port sends faster than its service rate, although its capacity is higher");
}

fn leave_links_open(draft: &mut Draft, ports: &Ports) {
    let mut subjects = BTreeMap::<String, Vec<&Port>>::new();
    for (id, port) in ports {
        for clause in &draft.links[*id].assumptions {
            subjects.entry(clause.clone()).or_default().push(port);
        }
    }
    for (clause, ports) in subjects {
        draft.leave_open_at(ports, clause);
    }
}

/// Whether each port of a route starts where the one before ends. Ideal senders and shared ports leave gaps.
fn has_whole_paths(draft: &Draft) -> bool {
    let end = |id: LinkId, side: usize| draft.links[id].ends.as_ref().map(|ends| &ends[side]);
    draft.routes().flat_map(|route| route.windows(2)).all(|pair| end(pair[0], 1) == end(pair[1], 0))
}

/// The links that streams take, in the order in which they first do, and the name that each has got.
pub(super) fn build_ports(draft: &mut Draft, options: &Options) -> Result<(Vec<Port>, HashMap<LinkId, String>), Error> {
    let queues = build_queues(draft, options.class_0.or(draft.order))?;
    let mut seen = HashSet::new();
    let taken: Vec<LinkId> = draft.routes().flatten().copied().filter(|link| seen.insert(*link)).collect();
    if taken.len() > MOST_PORTS {
        return Err(Error::new(format!("the streams take {} links, but the most is {MOST_PORTS}", taken.len())));
    }
    let rate = options.rate.clone().or(draft.rate.clone()).unwrap_or(Rate::megabits_per_second(USUAL_MEGABITS));
    let overhead = options.overhead.clone().unwrap_or(draft.overhead.clone());
    let has_nodes = has_whole_paths(draft);
    let mut ports = Ports::new();
    for (id, link) in taken.iter().map(|&id| (id, &draft.links[id])) {
        let alike = ports.values().map(|port| &port.name).filter(|name| name.starts_with(&link.name));
        let name = unused_name(&link.name, alike);
        let mut gates = link.gates.clone();
        for entry in &mut gates {
            entry.open.retain(|open| queues.iter().any(|queue| queue.name == *open));
        }
        let (from, to) = link.ends.clone().filter(|_| has_nodes).map(|[from, to]| (from, to)).unzip();
        let port = Port::new(name, link.rate.clone().unwrap_or(rate.clone()), queues.clone());
        let latency = link.latency.most.clone();
        let min_latency = Some(link.latency.least.clone());
        ports.insert(id, Port { from, to, gates, overhead: overhead.clone(), latency, min_latency, ..port });
    }
    explain_rates(draft, &ports, &rate, options);
    draft.report.assume(
        ImportQuestion::Overhead,
        &overhead,
        format!("Each packet has {overhead} of overhead on the wire."),
    );
    add_switch_latency(draft, &mut ports, options);
    reserve(draft, &mut ports);
    leave_capacities_open(draft, &ports);
    leave_links_open(draft, &ports);
    for port in ports.values_mut() {
        port.min_latency.take_if(|least| *least == port.latency);
    }
    let names = ports.iter().map(|(id, port)| (*id, port.name.clone())).collect();
    Ok((taken.iter().filter_map(|id| ports.remove(id)).collect(), names))
}
