//! What a search is to make late.

use serde::{Deserialize, Serialize};

use crate::bound::{Bounds, NoBound};
use crate::model::id::{FlowId, QueueId};
use crate::model::scenario::Scenario;
use crate::numbers::quantity::Time;
use crate::sim::Trace;

pub const DEFAULT_TRIALS: usize = 8000;

/// What to make late.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Aim {
    pub queue: QueueId,
    /// One flow of that queue, end to end, in place of the queue's worst packet.
    pub flow: Option<FlowId>,
    pub seed: u64,
    pub trials: usize,
}

impl Aim {
    pub fn at(queue: QueueId) -> Self {
        Self { queue, flow: None, seed: 0, trials: DEFAULT_TRIALS }
    }

    /// "A at bridge", or "video, end to end".
    pub fn label(self, scenario: &Scenario) -> String {
        match self.flow {
            Some(flow) => format!("{}, end to end", scenario.flows[flow].name),
            None => scenario.queue_label(self.queue),
        }
    }

    pub fn bound(self, bounds: &Bounds) -> Option<Time> {
        match self.flow {
            Some(flow) => bounds.flows[flow].delay(),
            None => bounds.queue(self.queue).delay().cloned(),
        }
    }

    /// Why it has no bound, if it has none.
    pub fn missing(self, bounds: &Bounds) -> Option<&NoBound> {
        match self.flow {
            Some(flow) => bounds.flows[flow].hops.as_ref().err(),
            None => bounds.queue(self.queue).guarantee.as_ref().err(),
        }
    }

    /// The longest that it took in a run.
    pub fn delay(self, trace: &Trace) -> Option<&Time> {
        match self.flow {
            Some(flow) => trace.flows[flow].worst_delay.as_ref(),
            None => trace.queue(self.queue).worst_delay.as_ref(),
        }
    }
}
