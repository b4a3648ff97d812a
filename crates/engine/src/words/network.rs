//! Sentences on a whole network: its deadlines, what a flow waits for, and what would remedy it.

use crate::bound::Bounds;
use crate::model::id::{FlowId, QueueId};
use crate::numbers::quantity::{Digits, Time};
use crate::study::diagnosis::{Change, Interferer, Remedy, SideEffect};

/// A sentence names so many flows or ports.
const NAMED: usize = 3;

/// "1 packet", "2 packets".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// "a, b, c and 4 more".
pub fn some_of(names: &[&str]) -> String {
    match names.split_at_checked(NAMED) {
        Some((named, rest)) if !rest.is_empty() => format!("{} and {} more", named.join(", "), rest.len()),
        _ => names.join(", "),
    }
}

/// With its sign, and rounded down, so that it promises no more than is proven.
pub fn slack(slack: &Time, digits: &Digits) -> String {
    if *slack < Time::ZERO { format!("−{}", digits.up(&-slack.clone())) } else { digits.down(slack) }
}

pub fn interferer(bounds: &Bounds, flow: FlowId, interferer: &Interferer, digits: &Digits) -> String {
    let other = &bounds.network.flows[interferer.flow];
    let whose = format!("{} in {}", other.name, bounds.network.queue(other.first_queue()).name);
    match bounds.flows[flow].delay() {
        Some(bound) => format!("{whose} costs it {}", digits.near(&(bound - &interferer.bound_without))),
        None => format!("without {whose} it has a bound of {}", digits.up(&interferer.bound_without)),
    }
}

/// As an order: "Move brake to the queue control".
pub fn change(bounds: &Bounds, change: &Change) -> String {
    let network = &bounds.network;
    let class_at = |queues: &[QueueId]| {
        let ports: Vec<&str> = queues.iter().map(|id| &network.ports[id.port].name[..]).collect();
        let place = if ports.len() > NAMED { counted(ports.len(), "port") } else { ports.join(", ") };
        (&network.queue(queues[0]).name, place)
    };
    match change {
        Change::Class(flow, queue) => format!("Move {} to class {queue}", network.flows[*flow].name),
        Change::IdleSlope(queues, slope) => {
            let (class, place) = class_at(queues);
            format!("Give {class} a CBS idleSlope of {slope} at {place}")
        }
        Change::Ats(queues) => {
            let (class, place) = class_at(queues);
            format!("Give {class} ATS at {place}")
        }
    }
}

/// What a change does for its flow, and to the others.
pub fn effect(bounds: &Bounds, remedy: &Remedy, digits: &Digits) -> String {
    let names =
        |flows: &[FlowId]| some_of(&flows.iter().map(|&flow| &bounds.network.flows[flow].name[..]).collect::<Vec<_>>());
    let mut words = format!("The bound becomes {}.", digits.up(&remedy.bound));
    if !remedy.gained.is_empty() {
        words += &format!(" It also mends {}.", names(&remedy.gained));
    }
    if !remedy.lost.is_empty() {
        words += &format!(" ⚠ Then {} may miss.", names(&remedy.lost));
    }
    let Some(SideEffect { flow, growth }) = &remedy.side_effect else { return words + " No other deadline suffers." };
    let name = &bounds.network.flows[*flow].name;
    match growth {
        None => format!("{words} {name} loses its bound."),
        Some(growth) if remedy.lost.contains(flow) => {
            format!("{words} {name} would be up to {} late.", digits.up(growth))
        }
        Some(growth) => format!("{words} ⚠ {name}, which may miss already, gets {} later.", digits.up(growth)),
    }
}
