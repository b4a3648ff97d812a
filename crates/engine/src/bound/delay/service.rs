//! What a port guarantees one of its queues.

use serde::{Deserialize, Serialize};

use crate::bound::model::GxServer;
use crate::calculus::curve::{MaxPlus, MinPlus};
use crate::numbers::quantity::{Data, Rate, Time};

/// Which result applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Setting {
    Link,
    Priority,
    PriorityUnderCbs,
    CbsAlone,
    CbsOnTop,
    CbsFrozen,
    CbsUnderCbs,
    CbsUnderCbsFrozen,
    CbsUnderPriority,
    ExclusiveWindows,
    SharedWindows,
    GatedCbs,
    ClampedCbs,
    OverlappingWindows,
    OverlappingCbs,
    Leftover,
    Preemptable,
    PreemptableCbs,
    RoundRobin,
    Aligned,
}

impl Setting {
    /// Where its R and T come from.
    pub fn source(self) -> &'static str {
        match self {
            Self::Link => "Table I",
            Self::Priority => "Theorem 3",
            Self::PriorityUnderCbs => "Theorem 3 under CBS",
            Self::CbsAlone => "Theorem 4",
            Self::CbsOnTop => "Theorem 5",
            Self::CbsFrozen => "Theorem 6, corrected",
            Self::CbsUnderCbs => "CBS under CBS",
            Self::CbsUnderCbsFrozen => "frozen CBS under CBS",
            Self::CbsUnderPriority => "CBS without freeze",
            Self::ExclusiveWindows => "exclusive windows",
            Self::SharedWindows => "shared windows",
            Self::GatedCbs => "gated CBS",
            Self::ClampedCbs => "clamped CBS",
            Self::OverlappingWindows => "overlapping windows",
            Self::OverlappingCbs => "CBS in overlapping windows",
            Self::Leftover => "what is left over",
            Self::Preemptable => "preemptable queue",
            Self::PreemptableCbs => "preemptable CBS",
            Self::RoundRobin => "round robin",
            Self::Aligned => "aligned schedule",
        }
    }

    /// Whether one of the paper's theorems covers it.
    pub fn is_the_papers(self) -> bool {
        matches!(self, Self::Link | Self::Priority | Self::CbsAlone | Self::CbsOnTop | Self::CbsFrozen)
    }

    /// Whether the literature has a fluid curve for it.
    pub fn has_fluid_curve(self) -> bool {
        self.is_the_papers()
            || matches!(
                self,
                Self::PriorityUnderCbs | Self::CbsUnderCbs | Self::CbsUnderCbsFrozen | Self::CbsUnderPriority
            )
    }
}

/// Packet n starts by max over m ≤ n of a(m) + L(m, n)/R + T, and leaves l(n)/c later.
/// For a packet that is cut, its start here is l(n)/c before it leaves.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Service {
    pub setting: Setting,
    /// R.
    pub rate: Rate,
    /// T.
    pub latency: Time,
    /// A tighter curve than R(t − T)⁺ for the starts, which follows the gate's windows.
    pub windows: Option<MinPlus>,
    /// The T of Theorem 6 as printed.
    pub printed_latency: Option<Time>,
    /// The T of RFC 9320, where its model applies.
    pub rfc_latency: Option<Time>,
    /// b and lᵐᵤ of the corrected Theorem 6.
    pub head_start: Option<[Data; 2]>,
    /// c·Q/ΣQ, which a queue in a round robin is commonly taken to get at every moment.
    pub fair_share: Option<Rate>,
}

impl Service {
    pub fn new(setting: Setting, rate: Rate, latency: Time) -> Self {
        Self {
            setting,
            rate,
            latency,
            windows: None,
            printed_latency: None,
            rfc_latency: None,
            head_start: None,
            fair_share: None,
        }
    }

    /// g(v) = v/R + T and x(v) = v/c.
    pub fn server(&self, link: &Rate) -> GxServer {
        GxServer { g: MaxPlus::affine(&self.rate, &self.latency), x: MaxPlus::affine(link, &Time::ZERO) }
    }

    /// The T of the literature's R(t − T)⁺, which ignores packetization.
    pub fn fluid_latency(&self) -> Option<&Time> {
        static NONE: Time = Time::ZERO;
        if self.fair_share.is_some() {
            return Some(&NONE);
        }
        self.setting.has_fluid_curve().then(|| self.rfc_latency.as_ref().unwrap_or(&self.latency))
    }

    /// The R of that curve.
    pub fn fluid_rate(&self) -> &Rate {
        self.fair_share.as_ref().unwrap_or(&self.rate)
    }
}
