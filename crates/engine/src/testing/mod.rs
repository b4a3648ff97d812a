//! Shared by the tests: short ways to write scenarios, and seeded random ones.

#![allow(clippy::disallowed_methods, reason = "tests may read their samples and their tier")]

mod crowded;
mod devices;
mod families;
mod random;
mod samples;
mod schedulers;
mod tier;

use std::fmt::Debug;
use std::str::FromStr;
use std::sync::Arc;

pub use self::devices::as_played_out;
pub use self::families::Family;
pub use self::random::{MIXES, Mix, random_scenario, shuffle};
pub use self::samples::{LESSONS, PRESETS, case, preset, sample, sample_scenario, verdict_case};
pub use self::schedulers::with_everything;
pub use self::tier::{sampled, stride};
use crate::bound::Bounds;
use crate::model::id::QueueId;
use crate::model::network::Network;
use crate::model::scenario::Scenario;
use crate::numbers::quantity::Time;

/// A quantity from its text.
pub fn quantity<Q: FromStr<Err: Debug>>(text: &str) -> Q {
    text.parse().unwrap()
}

/// So many microseconds.
pub fn us(text: impl std::fmt::Display) -> Time {
    quantity(&format!("{text} us"))
}

pub fn network(scenario: &Scenario) -> Arc<Network> {
    Network::of(scenario).unwrap()
}

pub fn bounds_of(scenario: &Scenario) -> Bounds {
    Bounds::of(&network(scenario))
}

pub fn queue(queue: usize) -> QueueId {
    QueueId { port: 0.into(), rank: queue.into() }
}

/// A port of 100 Mbit/s, where 125 B take 10 µs. `fields` is the rest of its RON.
pub fn one_port(fields: &str, flows: &[String]) -> Scenario {
    let text =
        format!(r#"(version: 1, ports: [(name: "p", rate: "100 Mbit/s", {fields})], flows: [{}])"#, flows.join(","));
    Scenario::from_ron(&text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// A port's queues: "low" is preemptable, and freezes the express shaper "A" that is listed below it.
pub fn under_a_freezer(megabits: u64) -> String {
    let shaper = format!(r#"Cbs(idle_slope: "{megabits} Mbit/s", freeze: true)"#);
    format!(r#"queues: [(name: "low", preemptable: true), (name: "A", shaper: {shaper})]"#)
}

/// A flow's RON, named after its queue. `fields` is the rest of it.
pub fn flow(queue: &str, fields: &str) -> String {
    format!(r#"(name: "{queue}", queue: "{queue}", {fields})"#)
}

/// A source of packets given as microseconds and bytes.
pub fn packets(list: &[(u64, u64)]) -> String {
    let entries: Vec<String> = list.iter().map(|(time, size)| format!(r#"("{time} us", "{size} B")"#)).collect();
    format!("source: Packets([{}])", entries.join(","))
}

/// A best-effort flow that sends these packets.
pub fn listed(queue: &str, list: &[(u64, u64)]) -> String {
    let largest = list.iter().map(|packet| packet.1).max().unwrap_or(1);
    flow(queue, &format!(r#"min_packet: "1 B", max_packet: "{largest} B", contract: BestEffort, {}"#, packets(list)))
}
