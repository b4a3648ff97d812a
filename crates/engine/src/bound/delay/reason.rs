//! Why there is no bound. `words` puts these into sentences.

use serde::{Deserialize, Serialize};

use crate::calculus::curve::Refusal;
pub use crate::error::Cause;
use crate::model::id::{FlowId, QueueId, Rank};
use crate::numbers::quantity::{Rate, Time};

/// The queue at which a guarantee fails, and why.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct NoBound {
    pub queue: QueueId,
    pub reason: Reason,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Reason {
    /// Nothing is known of its own arrivals.
    Own(Unknown),
    /// Nothing is known of those of a higher unshaped queue.
    Higher(Rank, Unknown),
    Overloaded {
        offered: Rate,
        guaranteed: Rate,
    },
    /// Higher queues may take the whole link.
    Starved {
        taken: Rate,
    },
    /// Higher queues and this guard zone may take the whole of each window.
    StarvedInWindows {
        guard: Time,
    },
    /// Higher queues, holds and the bytes that cuts add may take all its time.
    StarvedByCuts,
    /// This queue freezes its credit, and there is no limit on what that one sends in an interval.
    Frozen(Rank),
    /// The upper limit of its credit is negative.
    NoCredit,
    /// Its regulator's group has flows that were last shaped at different ports.
    MixedRegulator,
    Refused(Refusal),
    /// A flow comes to the queue from this one, which does not lead there.
    BrokenPath(QueueId),
}

/// Why a queue has no arrival curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Unknown {
    NoFlows,
    BestEffort(FlowId),
    /// The flow has no bound at this earlier queue.
    Upstream(FlowId, QueueId),
    /// It waits for the bound of this queue, which is in a cycle or behind one.
    Cycle(QueueId),
    /// The window shows a network before its bounds are ready.
    Pending,
}

impl Cause {
    /// Of several causes, the one with the least is reported.
    pub fn precedence(self) -> u8 {
        match self {
            Self::NoFlows | Self::BrokenPath => 0,
            Self::BestEffort => 1,
            Self::Overloaded => 2,
            Self::NoProof => 3,
            Self::Upstream => 4,
            Self::Cycle => 5,
        }
    }
}

impl Unknown {
    pub fn cause(self) -> Cause {
        match self {
            Self::NoFlows => Cause::NoFlows,
            Self::BestEffort(_) => Cause::BestEffort,
            Self::Upstream(..) => Cause::Upstream,
            Self::Cycle(_) => Cause::Cycle,
            Self::Pending => Cause::NoProof,
        }
    }
}

impl Reason {
    pub fn cause(&self) -> Cause {
        match self {
            Self::Own(unknown) | Self::Higher(_, unknown) => unknown.cause(),
            Self::Overloaded { .. } | Self::Starved { .. } | Self::StarvedInWindows { .. } => Cause::Overloaded,
            Self::StarvedByCuts | Self::NoCredit => Cause::Overloaded,
            Self::Frozen(_) | Self::MixedRegulator | Self::Refused(_) => Cause::NoProof,
            Self::BrokenPath(_) => Cause::BrokenPath,
        }
    }
}
