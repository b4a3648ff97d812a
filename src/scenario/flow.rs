//! A flow: its contract, which the bounds assume, and its source, which the simulator sends.

use serde::{Deserialize, Serialize};

use super::defaults::{is_default, one};
use super::packets::PacketList;
use crate::quantity::{Data, Rate, Time};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Flow {
    pub name: String,
    pub queue: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub path: Vec<String>,
    /// A multicast tree, in place of `path`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub paths: Vec<Vec<String>>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub min_packet: Option<Data>,
    pub max_packet: Data,
    pub contract: Contract,
    #[serde(default, skip_serializing_if = "is_default")]
    pub source: Source,
    #[serde(default, skip_serializing_if = "is_default")]
    pub deadline: Option<Time>,
    /// Made up by an import, to stand in for traffic that it was not told about.
    #[serde(default, skip_serializing_if = "is_default")]
    pub placeholder: bool,
}

/// What the bounds assume of a flow.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) enum Contract {
    TokenBucket {
        burst: Data,
        rate: Rate,
    },
    Periodic {
        period: Time,
        #[serde(default = "one")]
        packets: u64,
        #[serde(default, skip_serializing_if = "is_default")]
        jitter: Time,
        /// The packets of period k arrive from phase + k·period to that plus the jitter.
        #[serde(default, skip_serializing_if = "is_default")]
        phase: Option<Time>,
    },
    Lrq {
        rate: Rate,
    },
    BestEffort,
}

/// What the simulator sends for a flow.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) enum Source {
    Greedy {
        #[serde(default)]
        start: Time,
    },
    Random {
        #[serde(default)]
        seed: u64,
    },
    Packets(PacketList),
}

impl Default for Source {
    fn default() -> Self {
        Self::Greedy { start: Time::ZERO }
    }
}

impl Flow {
    pub fn new(name: impl Into<String>, queue: impl Into<String>, max_packet: Data, contract: Contract) -> Self {
        let (name, queue, source) = (name.into(), queue.into(), Source::default());
        Self {
            name,
            queue,
            path: Vec::new(),
            paths: Vec::new(),
            min_packet: None,
            max_packet,
            contract,
            source,
            deadline: None,
            placeholder: false,
        }
    }

    pub fn smallest(&self) -> &Data {
        self.min_packet.as_ref().unwrap_or(&self.max_packet)
    }
}

impl Contract {
    pub fn phase(&self) -> Option<&Time> {
        match self {
            Self::Periodic { phase, .. } => phase.as_ref(),
            _ => None,
        }
    }

    /// What it allows a flow with this largest packet to send at once, without overhead or jitter.
    pub fn burst(&self, largest: &Data) -> Option<Data> {
        match self {
            Self::TokenBucket { burst, .. } => Some(burst.clone()),
            Self::Periodic { packets, .. } => Some(largest.times(*packets)),
            Self::Lrq { .. } => Some(largest.clone()),
            Self::BestEffort => None,
        }
    }

    /// The long-run rate that it allows a flow with this largest packet, without overhead.
    pub fn rate(&self, largest: &Data) -> Option<Rate> {
        match self {
            Self::TokenBucket { rate, .. } | Self::Lrq { rate } => Some(rate.clone()),
            Self::Periodic { period, packets, .. } => Some(largest.times(*packets) / period),
            Self::BestEffort => None,
        }
    }
}

impl Source {
    /// The listed packets; none for a generated source.
    pub fn packets(&self) -> &[(Time, Data)] {
        match self {
            Self::Packets(packets) => packets,
            _ => &[],
        }
    }

    /// The size of the largest listed packet, or 0.
    pub fn largest_listed(&self) -> Data {
        match self {
            Self::Packets(packets) => packets.survey().largest.clone(),
            _ => Data::ZERO,
        }
    }
}
