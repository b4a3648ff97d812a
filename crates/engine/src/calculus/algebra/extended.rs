//! The rational numbers together with −∞ and +∞.

use std::ops::Neg;

use crate::calculus::piecewise::Ordinate;
use crate::numbers::exact::{Exact, to_float};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Extended {
    MinusInfinity,
    Finite(Exact),
    Infinity,
}

use Extended::{Finite, Infinity, MinusInfinity};
use serde::{Deserialize, Serialize};

impl Extended {
    pub const ZERO: Self = Finite(Exact::ZERO);

    pub fn finite(&self) -> Option<&Exact> {
        if let Finite(value) = self { Some(value) } else { None }
    }

    /// The sum of min-plus algebra, in which +∞ means "not this way", and so outweighs −∞.
    pub fn plus(&self, other: &Self) -> Self {
        match (self, other) {
            (Finite(left), Finite(right)) => Finite(left + right),
            (Infinity, _) | (_, Infinity) => Infinity,
            _ => MinusInfinity,
        }
    }

    /// Whether the ordinary sum is ∞ − ∞.
    pub fn cancels(&self, other: &Self) -> bool {
        matches!((self, other), (Infinity, MinusInfinity) | (MinusInfinity, Infinity))
    }

    /// `None` for 0 · ∞.
    pub fn times(&self, other: &Self) -> Option<Self> {
        match (self, other) {
            (Finite(left), Finite(right)) => Some(Finite(left * right)),
            _ if *self == Self::ZERO || *other == Self::ZERO => None,
            _ if (*self > Self::ZERO) == (*other > Self::ZERO) => Some(Infinity),
            _ => Some(MinusInfinity),
        }
    }

    pub fn to_f64(&self) -> f64 {
        match self {
            MinusInfinity => f64::NEG_INFINITY,
            Finite(value) => to_float(value),
            Infinity => f64::INFINITY,
        }
    }
}

impl Ordinate for Extended {
    fn from_finite(value: Exact) -> Self {
        Finite(value)
    }

    fn as_finite(&self) -> Option<&Exact> {
        self.finite()
    }

    fn plus(&self, other: &Self) -> Self {
        Extended::plus(self, other)
    }

    fn negated(&self) -> Self {
        -self
    }
}

impl Neg for &Extended {
    type Output = Extended;

    fn neg(self) -> Extended {
        match self {
            MinusInfinity => Infinity,
            Finite(value) => Finite(-value),
            Infinity => MinusInfinity,
        }
    }
}

impl From<&Exact> for Extended {
    fn from(value: &Exact) -> Self {
        Finite(value.clone())
    }
}
