//! A flow, and its source, which the simulator sends.

use serde::{Deserialize, Serialize};

use super::contract::Contract;
use super::defaults::is_left_out;
use super::packets::PacketList;
use crate::numbers::quantity::{Data, Time};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Flow {
    pub name: String,
    pub queue: String,
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub path: Vec<String>,
    /// A multicast tree, in place of `path`.
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub paths: Vec<Vec<String>>,
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub min_packet: Option<Data>,
    pub max_packet: Data,
    pub contract: Contract,
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub source: Source,
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub deadline: Option<Time>,
    /// Made up by an import, to stand in for traffic that it was not told about.
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub placeholder: bool,
}

/// What the simulator sends for a flow.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Source {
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
        let name = name.into();
        let queue = queue.into();
        let source = Source::default();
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
