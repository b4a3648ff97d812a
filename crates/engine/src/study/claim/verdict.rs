//! Whether a claim holds on a trace, and if not, where and by how much it fails.

use serde::{Deserialize, Serialize};

use crate::numbers::quantity::{Data, Time};
use crate::sim::{Breach, PacketId};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Violation {
    /// The claim is false from just after this time, or for an arrival curve at it.
    pub time: Time,
    /// The packet that breaks it.
    pub packet: Option<PacketId>,
    /// Where the window that breaks an arrival curve begins: an index into the [`Subject`](super::Subject).
    pub window_start: usize,

    pub excess: Excess,
}

/// By how much a claim fails.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Excess {
    /// A* is this far below A ⊗ β.
    Short(Data),
    TooMuch(Data),
    Early(Time),
    Late(Time),
    Breach(Breach),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Verdict {
    pub violation: Option<Violation>,
    /// The most by which any packet is late, or for a token bucket early. Negative if there is slack.
    pub most_excess: Option<Time>,
    /// Where the window that comes closest to a token bucket, or breaks it most, begins.
    pub tightest_window: usize,
}

impl Verdict {
    pub fn holds(&self) -> bool {
        self.violation.is_none()
    }
}
