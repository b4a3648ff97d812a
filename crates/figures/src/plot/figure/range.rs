//! A stretch of an axis.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Range {
    pub low: f64,
    pub high: f64,
}

impl Range {
    /// From `low` to `high`, widened if that is too narrow to draw.
    pub fn new(low: f64, high: f64) -> Self {
        let least = Self::least_length(low);
        if high - low >= least {
            Self { low, high }
        } else {
            Self { low, high: low + if high > low { least } else { low.abs().max(1e-6) } }
        }
    }

    /// A few hundred steps of a float.
    fn least_length(low: f64) -> f64 {
        (low.abs() * 1e-13).max(1e-15)
    }

    /// Whether it is so narrow that it may have been widened.
    pub fn is_finest(self) -> bool {
        self.length() < 1.1 * Self::least_length(self.low)
    }

    /// With room to spare on both sides, as shares of its length.
    pub fn padded(low: f64, high: f64, below: f64, above: f64) -> Self {
        let bare = Self::new(low, high);
        Self::new(bare.at(-below), bare.at(1.0 + above))
    }

    /// Where a plot of packets begins: at time 0, or at the first if the silence before it would take nine tenths of the room.
    pub fn beginning(first: f64, end: f64) -> f64 {
        if first > 0.9 * end { first } else { 0.0 }
    }

    pub fn length(self) -> f64 {
        self.high - self.low
    }

    /// How far it reaches from 0.
    pub fn magnitude(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    /// The value at this share of the way.
    pub fn at(self, share: f64) -> f64 {
        self.low + share * self.length()
    }

    pub fn share(self, value: f64) -> f64 {
        (value - self.low) / self.length()
    }

    /// The least range that holds both.
    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn contains(self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }
}
