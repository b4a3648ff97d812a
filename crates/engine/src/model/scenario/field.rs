//! The kinds of number in a scenario, and the range of each.

use serde::{Deserialize, Serialize};

use crate::numbers::exact::{Exact, to_float};
use crate::numbers::quantity::Dimension;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Field {
    Duration,
    Rate,
    Overhead,
    Latency,
    MinLatency,
    HoldAdvance,
    IdleSlope,
    MinPacket,
    MaxPacket,
    Burst,
    Period,
    Packets,
    Jitter,
    Start,
    Seed,
    Deadline,
    Time,
    Size,
    Phase,
    GateOffset,
    ClockError,
    Quantum,
}

impl Field {
    /// Its name in a file.
    pub fn key(self) -> &'static str {
        match self {
            Self::Duration => "duration",
            Self::Rate => "rate",
            Self::Overhead => "overhead",
            Self::Latency => "latency",
            Self::MinLatency => "min_latency",
            Self::HoldAdvance => "hold_advance",
            Self::IdleSlope => "idle_slope",
            Self::MinPacket => "min_packet",
            Self::MaxPacket => "max_packet",
            Self::Burst => "burst",
            Self::Period => "period",
            Self::Packets => "packets",
            Self::Jitter => "jitter",
            Self::Start => "start",
            Self::Seed => "seed",
            Self::Deadline => "deadline",
            Self::Time => "time",
            Self::Size => "size",
            Self::Phase => "phase",
            Self::GateOffset => "gate_offset",
            Self::ClockError => "clock_error",
            Self::Quantum => "quantum",
        }
    }

    pub fn dimension(self) -> Dimension {
        match self {
            Self::Rate | Self::IdleSlope => Dimension::Rate,
            _ if self == Self::Burst || self.is_packet_size() => Dimension::Data,
            Self::Packets | Self::Seed => Dimension::Count,
            _ => Dimension::Time,
        }
    }

    pub fn may_be_zero(self) -> bool {
        let is_of_clocks = matches!(self, Self::Phase | Self::GateOffset | Self::ClockError);
        let is_of_a_port = matches!(self, Self::Overhead | Self::Latency | Self::MinLatency | Self::HoldAdvance);
        is_of_clocks || is_of_a_port || matches!(self, Self::Jitter | Self::Start | Self::Seed | Self::Time)
    }

    /// Whether it counts whole bits on the wire.
    pub fn is_packet_size(self) -> bool {
        matches!(self, Self::Overhead | Self::MinPacket | Self::MaxPacket | Self::Size | Self::Quantum)
    }
}

/// Why a field cannot hold this value, whatever the rest of the scenario says.
pub fn out_of_range(field: Field, value: &Exact) -> Option<String> {
    let (least, most, range) = match field.dimension() {
        Dimension::Data if field.is_packet_size() => (1.0, 8e8, "1 bit and 100 MB"),
        Dimension::Data => (1.0, 8e15, "1 bit and 1000 TB"),
        Dimension::Rate => (1e-3, 1e15, "0.001 bit/s and 1000 Tbit/s"),
        Dimension::Time => (1e-18, 1e10, "1e-18 s and 1e10 s"),
        Dimension::Count if field == Field::Seed => return None,
        Dimension::Count | Dimension::Plain => (1.0, 1e6, "1 and 1000000"),
    };
    if *value <= Exact::ZERO {
        let message = if field.may_be_zero() { "must not be negative" } else { "must be more than zero" };
        (!(value.is_zero() && field.may_be_zero())).then(|| message.to_owned())
    } else if !(least..=most).contains(&to_float(value)) {
        Some(format!("must be between {range}"))
    } else {
        (field.is_packet_size() && !value.denominator().is_one()).then(|| "must be a whole number of bits".to_owned())
    }
}
