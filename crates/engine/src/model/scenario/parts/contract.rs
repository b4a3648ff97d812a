//! The limits that a flow promises to keep.

use serde::{Deserialize, Serialize};

use super::defaults::{is_left_out, one};
use crate::numbers::quantity::{Data, Rate, Time};

/// What the bounds assume of a flow.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Contract {
    TokenBucket {
        burst: Data,
        rate: Rate,
    },
    Periodic {
        period: Time,
        #[serde(default = "one")]
        packets: u64,
        #[serde(default, skip_serializing_if = "is_left_out")]
        jitter: Time,
        /// The packets of period k arrive from phase + k·period to that plus the jitter.
        #[serde(default, skip_serializing_if = "is_left_out")]
        phase: Option<Time>,
    },
    Lrq {
        rate: Rate,
    },
    BestEffort,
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
