//! A port, its queues and its gate list, as a file states them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::defaults::is_left_out;
use super::figures::{Finish, Plot};
use crate::model::id::ByRank;
use crate::numbers::quantity::{Data, Rate, Time};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Port {
    pub name: String,
    /// The nodes that its link joins.
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub from: Option<String>,
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub to: Option<String>,
    /// c.
    pub rate: Rate,
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub overhead: Data,
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub latency: Time,
    /// The latency lies between this and `latency`, and packets keep their order.
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub min_latency: Option<Time>,
    /// The least fragment before a cut, as `ethtool` counts it: without preamble, checksum and gap.
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub min_fragment: Option<Data>,
    /// How long before its gate entry a hold takes effect.
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub hold_advance: Option<Time>,
    /// Highest priority first.
    pub queues: ByRank<Queue>,
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub gates: Vec<GateEntry>,
    /// When the gate list starts. It repeats in both directions from there.
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub gate_offset: Time,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Queue {
    pub name: String,
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub shaper: Option<Shaper>,
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub regulator: Option<Regulator>,
    /// Q: what it may send in each round. The queues of a port that have one take turns.
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub quantum: Option<Data>,
    /// Whether the packets of the other queues, which are express, may cut its own.
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub preemptable: bool,
    /// The largest packet that it takes. A flow with a larger one is a mistake.
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub max_packet: Option<Data>,
    /// The packet priorities that an import sends to this queue.
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub priorities: Vec<u8>,
    /// The `locredit` and `hicredit` of a device. The credit is clamped to them.
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub credit_limits: Option<(Data, Data)>,
    /// How its figures are finished when they are exported.
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub figures: BTreeMap<Plot, Finish>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Shaper {
    Cbs {
        /// I.
        idle_slope: Rate,
        #[serde(default, skip_serializing_if = "is_left_out")]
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
    #[serde(default, skip_serializing_if = "is_left_out")]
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
