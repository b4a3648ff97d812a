//! The document: ports, queues and flows.
//!
//! A [`Scenario`] may be a draft with mistakes in it. The engine takes a `Network`, which only a valid one gives.

mod editing;
mod field;
mod lookup;
mod map;
mod parameter;
mod parts;
mod ranges;
mod routes;
#[cfg(test)]
mod tests;
mod text;
mod validate;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub use self::editing::differences::Difference;
pub use self::editing::edit::Edit;
pub use self::editing::map_edit::MapEdit;
pub use self::editing::names::unused_name;
pub use self::editing::versions::{Bookmark, Identity};
pub use self::field::{Field, out_of_range};
pub use self::map::{Map, Position};
pub use self::parameter::{Owner, Parameter};
pub use self::parts::assumption::Assumption;
pub use self::parts::contract::Contract;
use self::parts::defaults::is_left_out;
pub use self::parts::figures::{Ends, Finish, LONGEST_TITLE, Place, Plot};
pub use self::parts::flow::{Flow, Source};
pub use self::parts::gates::Gate;
pub(crate) use self::parts::packets::PacketList;
pub use self::parts::port::{GateEntry, Port, Queue, Regulator, Shaper};
pub use self::parts::preemption::MIN_FRAGMENTS;
pub use self::parts::sweep::{SweepPlan, SweepRange};
pub(crate) use self::routes::Directory;
pub use self::text::file::{MOST_FILE_BYTES, Presets, read_ron, write_ron};
pub use self::text::outline::Outline;
pub use self::validate::{MOST_FLOWS, MOST_LINES, MOST_PORTS, MOST_QUEUES, Problem};
use crate::model::id::{ByFlow, ByPort, QueueId};
use crate::numbers::quantity::{Rate, Time};

/// The newest file format, and the one that is written.
pub const VERSION: u32 = 1;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Scenario {
    pub version: u32,
    #[serde(default)]
    pub title: String,
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub notes: String,
    /// The open ones.
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub assumptions: Vec<Assumption>,
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub duration: Option<Time>,
    /// ε: each gate list and each period wanders within this of true time. Without it, bounds ignore offsets and
    /// phases.
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub clock_error: Option<Time>,
    pub ports: ByPort<Port>,
    #[serde(default)]
    pub flows: ByFlow<Flow>,
    /// The nodes that have been put somewhere on the map, by name.
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub nodes: BTreeMap<String, Position>,
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub sweep: Option<SweepPlan>,
    /// The calculator's lines, as they were typed. A mistake in one is no fault of the scenario.
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub calculator: Vec<String>,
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
}
