//! What a number measures.

use serde::{Deserialize, Serialize};

use crate::numbers::quantity::Dimension;

/// Powers of seconds and of bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Units([i8; 2]);

impl Units {
    pub const PLAIN: Self = Self([0, 0]);
    pub const TIME: Self = Self([1, 0]);
    pub const DATA: Self = Self([0, 1]);
    pub const RATE: Self = Self([-1, 1]);
    const NAMED: [(Self, Dimension); 4] = [
        (Self::PLAIN, Dimension::Plain),
        (Self::TIME, Dimension::Time),
        (Self::DATA, Dimension::Data),
        (Self::RATE, Dimension::Rate),
    ];

    pub(super) fn of(dimension: Dimension) -> Self {
        Self::NAMED.iter().find(|named| named.1 == dimension).map_or(Self::PLAIN, |named| named.0)
    }

    /// `None` for the likes of s², which are written in base units.
    pub fn dimension(self) -> Option<Dimension> {
        Self::NAMED.iter().find(|named| named.0 == self).map(|named| named.1)
    }

    /// `None` if a power is out of all reason.
    pub(super) fn times(self, other: Self) -> Option<Self> {
        let powers = [self.0[0] + other.0[0], self.0[1] + other.0[1]];
        powers.iter().all(|power| power.abs() < 10).then_some(Self(powers))
    }

    pub(super) fn inverse(self) -> Self {
        Self(self.0.map(|power| -power))
    }

    pub fn over(self, other: Self) -> Option<Self> {
        self.times(other.inverse())
    }

    /// Such as "bit s^2".
    pub fn symbol(self) -> String {
        let parts = [("bit", self.0[1]), ("s", self.0[0])].into_iter().filter(|(_, power)| *power != 0);
        let parts = parts.map(|(unit, power)| if power == 1 { unit.to_owned() } else { format!("{unit}^{power}") });
        parts.collect::<Vec<_>>().join(" ")
    }

    /// Such as "a time".
    pub(super) fn noun(self) -> String {
        self.dimension().map_or_else(|| format!("a number of {}", self.symbol()), |named| named.noun().to_owned())
    }

    /// Such as "time".
    pub fn measure(self) -> String {
        match self {
            Self::PLAIN => "a plain number".to_owned(),
            Self::TIME => "time".to_owned(),
            Self::DATA => "data".to_owned(),
            Self::RATE => "rate".to_owned(),
            _ => self.symbol(),
        }
    }
}
