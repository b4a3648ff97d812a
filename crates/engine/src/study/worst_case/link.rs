//! How long packets take on their way, in the ticks that a plan is written in.

use dashu_int::IBig;

use crate::model::network::Port;
use crate::sim::Clock;

/// A port's constants in ticks.
pub(super) struct Link {
    /// 1/c.
    per_bit: IBig,
    overhead: u64,
    pub latency: IBig,
}

impl Link {
    pub fn of(port: &Port, clock: &Clock) -> Self {
        Self {
            per_bit: clock.ticks(&port.rate.per_bit()),
            overhead: port.overhead.whole_bits(),
            latency: clock.ticks(&port.latency),
        }
    }

    /// The time on the wire of a packet of so many bits, overhead added.
    pub fn transmission(&self, bits: u64) -> IBig {
        self.time_of(bits + self.overhead)
    }

    pub fn time_of(&self, wire_bits: u64) -> IBig {
        &self.per_bit * wire_bits
    }
}
