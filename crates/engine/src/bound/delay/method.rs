//! The methods that give a delay bound: their names, and how far each can be trusted.

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::bound::model::Gap;
use crate::error::suggestion;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Method {
    MinPlus,
    MaxPlus,
    Mapped,
    Gx,
    GxWindows,
    GxCurves,
    Aligned,
    GxPrinted,
    Fluid,
    LineFluid,
    SpTiming,
    SpLiterature,
    Rfc9320,
    Rfc9320Corrected,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Status {
    Proven,
    /// The derivation is flawed, but the number is no less than a proven bound.
    Validated,
    /// Flawed, and less than every proven bound.
    Unsafe,
}

impl Status {
    pub fn id(self) -> &'static str {
        match self {
            Self::Proven => "proven",
            Self::Validated => "validated",
            Self::Unsafe => "unsafe",
        }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Self::Proven => "Proven: no traffic within the contracts can exceed it.",
            Self::Validated => "Validated: its derivation is flawed, but it is no less than a proven bound.",
            Self::Unsafe => {
                "Unsafe: its derivation is flawed, and it is less than every proven bound. It is no guarantee."
            }
        }
    }
}

impl Method {
    pub const ALL: [Self; 14] = [
        Self::MinPlus,
        Self::MaxPlus,
        Self::Mapped,
        Self::Gx,
        Self::GxWindows,
        Self::GxCurves,
        Self::Aligned,
        Self::GxPrinted,
        Self::Fluid,
        Self::LineFluid,
        Self::SpTiming,
        Self::SpLiterature,
        Self::Rfc9320,
        Self::Rfc9320Corrected,
    ];

    /// Its id, its name, and its formula for a token bucket.
    fn words(self) -> [&'static str; 3] {
        match self {
            Self::MinPlus => ["min-plus", "Min-plus", "H(α, β) = σ/R + latency of β"],
            Self::MaxPlus => ["max-plus", "Max-plus", "V(g₁, g₂) = (σ − lᵐ)/R + g₂(0)"],
            Self::Mapped => ["mapped", "Mapped, Theorem 1", "V(α↓(v + lᵐ), β↑) = (σ − lᵐ)/R + latency of β"],
            Self::Gx => ["gx", "gˣ-server", "V(α↓, g) = (σ − lᵐ)/R + T + lᵐ/c"],
            Self::GxWindows => ["gx-windows", "gˣ, window by window", "the latest start behind σ − lᵐ, plus lᵐ/c"],
            Self::GxCurves => {
                ["gx-curves", "gˣ, whole curves", "V(α↓, g), with line shaping and the real curves of higher queues"]
            }
            Self::Aligned => {
                ["aligned", "Aligned schedule", "the latest departure, from when packets can come and gates are open"]
            }
            Self::LineFluid => {
                ["line-fluid", "Line shaping by ct alone", "H(α, β), as if a link brought no more than ct"]
            }
            Self::GxPrinted => ["gx-printed", "Theorem 6 as printed", "(σ − lᵐ)/R + (σᵤ + lᴸ)/(c − ρᵤ) + lᵐ/c"],
            Self::Fluid => ["fluid", "Fluid curve", "H(α, β*) = σ/R + T, ignoring packetization"],
            Self::SpTiming => ["sp-timing", "Timing analysis", "σ/R + T + (the port's largest packet)/c"],
            Self::SpLiterature => ["sp-literature", "Earlier SP bound", "σ/R + T + (the port's largest packet)/R"],
            Self::Rfc9320 => ["rfc9320", "RFC 9320 as published", "(σ − lᵐ)/R + the RFC's T − lᵐ/c"],
            Self::Rfc9320Corrected => ["rfc9320-corrected", "RFC 9320, corrected", "(σ − lᵐ)/R + the RFC's T + lᵐ/c"],
        }
    }

    pub fn id(self) -> &'static str {
        self.words()[0]
    }

    pub fn name(self) -> &'static str {
        self.words()[1]
    }

    /// Its name at a queue that may take turns with others.
    pub fn name_at(self, takes_turns: bool) -> &'static str {
        if self == Self::Fluid && takes_turns { "Fluid share" } else { self.name() }
    }

    pub fn formula(self) -> &'static str {
        self.words()[2]
    }

    pub fn from_id(id: &str) -> Result<Self, Error> {
        let found = Self::ALL.into_iter().find(|method| method.id() == id);
        found.ok_or_else(|| {
            Error::new(format!("there is no method \"{id}\"; {}", suggestion(id, Self::ALL.map(Self::id))))
        })
    }

    /// Whether its derivation holds for packets.
    pub fn is_sound(self) -> bool {
        let is_of_the_rfc = matches!(self, Self::Rfc9320 | Self::Rfc9320Corrected);
        !is_of_the_rfc && !matches!(self, Self::GxPrinted | Self::Fluid | Self::LineFluid | Self::SpLiterature)
    }

    /// Whether it takes the packet's own lᵐ/c off, where the others add it.
    pub(super) fn subtracts_own_packet(self) -> bool {
        self == Self::Rfc9320
    }
}

/// One method's answer.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Bound {
    pub method: Method,
    pub status: Status,
    pub gap: Gap,
}
