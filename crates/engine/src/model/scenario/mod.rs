//! The document: ports, queues and flows.
//!
//! A [`Scenario`] may be a draft with mistakes in it. The engine takes a `Network`, which only a valid one gives.

mod assumption;
mod building;
mod contract;
mod defaults;
mod edit;
mod field;
mod figures;
mod file;
mod flow;
mod gates;
mod map;
mod names;
mod outline;
mod packets;
mod parameter;
mod preemption;
mod rerouting;
mod routes;
#[cfg(test)]
mod tests;
mod validate;
mod versions;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub use self::assumption::Assumption;
pub use self::building::MapEdit;
pub use self::contract::Contract;
use self::defaults::is_default;
pub use self::edit::Edit;
pub use self::field::{Field, out_of_range};
pub use self::figures::{Finish, LONGEST_TITLE, Place, Plot};
pub use self::file::{MOST_FILE_BYTES, Presets, read_ron};
pub use self::flow::{Flow, Source};
pub use self::gates::Gate;
pub use self::map::{Map, Position};
pub use self::names::unused_name;
pub use self::outline::Outline;
pub(crate) use self::packets::PacketList;
pub use self::parameter::{Owner, Parameter};
pub use self::preemption::MIN_FRAGMENTS;
pub(crate) use self::routes::Directory;
pub use self::validate::{MOST_FLOWS, MOST_LINES, MOST_PORTS, MOST_QUEUES, Problem};
pub use self::versions::{Bookmark, Identity};
use crate::Error;
use crate::error::suggestion;
use crate::model::id::{ByFlow, ByPort, ByRank, FlowId, PortId, QueueId, Rank};
use crate::numbers::quantity::{Data, Rate, Time};

/// The newest file format, and the one that is written.
pub const VERSION: u32 = 1;

fn position_of<'a, Id: From<usize>>(
    kind: &str,
    name: &str,
    names: impl Iterator<Item = &'a String> + Clone,
) -> Result<Id, Error> {
    let found = names.clone().position(|known| known == name);
    found.map(Id::from).ok_or_else(|| Error::new(format!("there is no {kind} \"{name}\"; {}", suggestion(name, names))))
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Scenario {
    pub version: u32,
    #[serde(default)]
    pub title: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub notes: String,
    /// The open ones.
    #[serde(default, skip_serializing_if = "is_default")]
    pub assumptions: Vec<Assumption>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub duration: Option<Time>,
    /// ε: each gate list and each period wanders within this of true time. Without it, bounds ignore offsets and phases.
    #[serde(default, skip_serializing_if = "is_default")]
    pub clock_error: Option<Time>,
    pub ports: ByPort<Port>,
    #[serde(default)]
    pub flows: ByFlow<Flow>,
    /// The nodes that have been put somewhere on the map, by name.
    #[serde(default, skip_serializing_if = "is_default")]
    pub nodes: BTreeMap<String, Position>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub sweep: Option<SweepPlan>,
    /// The calculator's lines, as they were typed. A mistake in one is no fault of the scenario.
    #[serde(default, skip_serializing_if = "is_default")]
    pub calculator: Vec<String>,
}

/// A sweep as a file or a command line states it. Its names are looked up when it is run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SweepPlan {
    pub vary: SweepRange,
    /// A second parameter makes it a heat map.
    #[serde(default, skip_serializing_if = "is_default")]
    pub against: Option<SweepRange>,
    /// The bound that a heat map shows; by default the least proven one.
    #[serde(default, skip_serializing_if = "is_default")]
    pub method: Option<String>,
    /// A bound to subtract from it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub minus: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SweepRange {
    pub parameter: String,
    pub from: String,
    pub to: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Port {
    pub name: String,
    /// The nodes that its link joins.
    #[serde(default, skip_serializing_if = "is_default")]
    pub from: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub to: Option<String>,
    /// c.
    pub rate: Rate,
    #[serde(default, skip_serializing_if = "is_default")]
    pub overhead: Data,
    #[serde(default, skip_serializing_if = "is_default")]
    pub latency: Time,
    /// The latency lies between this and `latency`, and packets keep their order.
    #[serde(default, skip_serializing_if = "is_default")]
    pub min_latency: Option<Time>,
    /// The least fragment before a cut, as `ethtool` counts it: without preamble, checksum and gap.
    #[serde(default, skip_serializing_if = "is_default")]
    pub min_fragment: Option<Data>,
    /// How long before its gate entry a hold takes effect.
    #[serde(default, skip_serializing_if = "is_default")]
    pub hold_advance: Option<Time>,
    /// Highest priority first.
    pub queues: ByRank<Queue>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub gates: Vec<GateEntry>,
    /// When the gate list starts. It repeats in both directions from there.
    #[serde(default, skip_serializing_if = "is_default")]
    pub gate_offset: Time,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Queue {
    pub name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub shaper: Option<Shaper>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub regulator: Option<Regulator>,
    /// Q: what it may send in each round. The queues of a port that have one take turns.
    #[serde(default, skip_serializing_if = "is_default")]
    pub quantum: Option<Data>,
    /// Whether the packets of the other queues, which are express, may cut its own.
    #[serde(default, skip_serializing_if = "is_default")]
    pub preemptable: bool,
    /// The largest packet that it takes. A flow with a larger one is a mistake.
    #[serde(default, skip_serializing_if = "is_default")]
    pub max_packet: Option<Data>,
    /// The packet priorities that an import sends to this queue.
    #[serde(default, skip_serializing_if = "is_default")]
    pub priorities: Vec<u8>,
    /// The `locredit` and `hicredit` of a device. The credit is clamped to them.
    #[serde(default, skip_serializing_if = "is_default")]
    pub credit_limits: Option<(Data, Data)>,
    /// How its figures are finished when they are exported.
    #[serde(default, skip_serializing_if = "is_default")]
    pub figures: BTreeMap<Plot, Finish>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Shaper {
    Cbs {
        /// I.
        idle_slope: Rate,
        #[serde(default, skip_serializing_if = "is_default")]
        freeze: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Regulator {
    Ats,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct GateEntry {
    pub open: Vec<String>,
    pub duration: Time,
    /// Whether preemptable packets are held back.
    #[serde(default, skip_serializing_if = "is_default")]
    pub hold: bool,
}

impl Port {
    pub fn new(name: impl Into<String>, rate: Rate, queues: Vec<Queue>) -> Self {
        Self {
            name: name.into(),
            from: None,
            to: None,
            rate,
            overhead: Data::ZERO,
            latency: Time::ZERO,
            min_latency: None,
            min_fragment: None,
            hold_advance: None,
            queues: queues.into(),
            gates: Vec::new(),
            gate_offset: Time::ZERO,
        }
    }
}

impl GateEntry {
    pub fn new(open: Vec<String>, duration: Time) -> Self {
        Self { open, duration, hold: false }
    }
}

impl Queue {
    pub fn unshaped(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            shaper: None,
            regulator: None,
            quantum: None,
            preemptable: false,
            max_packet: None,
            priorities: Vec::new(),
            credit_limits: None,
            figures: BTreeMap::new(),
        }
    }

    pub fn idle_slope(&self) -> Option<&Rate> {
        self.shaper.as_ref().map(|Shaper::Cbs { idle_slope, .. }| idle_slope)
    }

    pub fn freezes(&self) -> bool {
        matches!(self.shaper, Some(Shaper::Cbs { freeze: true, .. }))
    }
}

/// "A", or "A at bridge" if there are several ports.
pub fn queue_label(queue: &str, port: &str, ports: usize) -> String {
    if ports > 1 { format!("{queue} at {port}") } else { queue.to_owned() }
}

impl Scenario {
    pub fn new(title: impl Into<String>, ports: Vec<Port>, flows: Vec<Flow>) -> Self {
        let ports = ports.into();
        let flows = flows.into();
        Self {
            version: VERSION,
            title: title.into(),
            notes: String::new(),
            assumptions: Vec::new(),
            duration: None,
            clock_error: None,
            ports,
            flows,
            nodes: BTreeMap::new(),
            sweep: None,
            calculator: Vec::new(),
        }
    }

    /// One link with one queue, and no flows.
    pub fn empty() -> Self {
        Self::new(
            "",
            vec![Port::new("egress", Rate::megabits_per_second(100), vec![Queue::unshaped("FIFO")])],
            Vec::new(),
        )
    }

    pub fn queue(&self, id: QueueId) -> &Queue {
        &self.ports[id.port].queues[id.rank]
    }

    pub fn finish(&self, id: QueueId, plot: Plot) -> Finish {
        self.queue(id).figures.get(&plot).cloned().unwrap_or_default()
    }

    /// Without what only its exports depend on.
    pub fn without_figures(&self) -> Self {
        let mut bare = self.clone();
        for queue in bare.ports.iter_mut().flat_map(|port| &mut port.queues) {
            queue.figures.clear();
        }
        bare
    }

    pub fn has_queue(&self, id: QueueId) -> bool {
        self.ports.get(id.port).is_some_and(|port| port.queues.get(id.rank).is_some())
    }

    /// Every queue, in file order.
    pub fn queue_ids(&self) -> impl Iterator<Item = QueueId> {
        self.ports
            .iter_enumerated()
            .flat_map(|(port, entry)| entry.queues.keys().map(move |rank| QueueId { port, rank }))
    }

    pub fn queue_label(&self, id: QueueId) -> String {
        queue_label(&self.queue(id).name, &self.ports[id.port].name, self.ports.len())
    }

    /// The queue with this name, at the named port or else at the first that has one.
    pub fn find_queue(&self, port: Option<&str>, name: &str) -> Result<QueueId, Error> {
        if let Some(port) = port {
            self.find_port(port)?;
        }
        let candidates = || self.queue_ids().filter(|id| port.is_none_or(|port| self.ports[id.port].name == port));
        candidates().find(|&id| self.queue(id).name == name).ok_or_else(|| {
            Error::new(format!(
                "there is no queue \"{name}\"; {}",
                suggestion(name, candidates().map(|id| &self.queue(id).name))
            ))
        })
    }

    /// As [`Self::find_queue`], with the main queue's name if none is given.
    pub fn choose_queue(&self, port: Option<&str>, name: Option<&str>) -> Result<QueueId, Error> {
        match (port, name) {
            (_, Some(name)) => self.find_queue(port, name),
            (None, None) => Ok(self.main_queue()),
            (Some(port), None) => {
                let first = QueueId { port: self.find_port(port)?, rank: Rank::default() };
                Ok(self.find_queue(Some(port), &self.queue(self.main_queue()).name).unwrap_or(first))
            }
        }
    }

    pub fn find_flow(&self, name: &str) -> Result<FlowId, Error> {
        position_of("flow", name, self.flows.iter().map(|flow| &flow.name))
    }

    pub fn find_port(&self, name: &str) -> Result<PortId, Error> {
        position_of("port", name, self.ports.iter().map(|port| &port.name))
    }

    /// The queue that is most likely the subject: with clocks, the first of a flow with a phase. Otherwise it is the
    /// first with flows that is shaped, or takes turns, or is regulated, or else the last whose flows all have contracts,
    /// short of the lowest.
    pub fn main_queue(&self) -> QueueId {
        let used = self.queues_with_flows();
        let phased = self.flows.iter().find(|flow| self.clock_error.is_some() && flow.contract.phase().is_some());
        if let Some(first) = phased.and_then(|flow| self.first_hop(flow)) {
            return first;
        }
        let shaped = used.iter().find(|&&id| self.queue(id).shaper.is_some());
        let grouped = used.iter().find(|&&id| self.queue(id).quantum.is_some());
        let regulated = used.iter().find(|&&id| self.queue(id).regulator.is_some());
        let bounded = used[..used.len().saturating_sub(1)].iter().rev().find(|&&id| {
            id.port == used[0].port && self.flows_in(id).all(|flow| self.flows[flow].contract != Contract::BestEffort)
        });
        shaped.or(grouped).or(regulated).or(bounded).or(used.first()).copied().unwrap_or_default()
    }
}
