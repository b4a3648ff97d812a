//! The value of a parameter, whatever it measures.

use std::fmt;

use lastbit_engine::numbers::exact::{Exact, to_count};
use lastbit_engine::numbers::quantity::{Data, Dimension, Quantity, Rate, Time};

/// The value of one of a scenario's parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// Such as a period or a deadline.
    Time(Time),
    /// Such as a burst or a packet's size.
    Data(Data),
    /// Such as a link rate or an idleSlope.
    Rate(Rate),
    /// A number of packets, or a seed.
    Count(u64),
}

impl Value {
    /// From a number in the dimension's base unit.
    pub(super) fn of(dimension: Dimension, number: Exact) -> Self {
        match dimension {
            Dimension::Time => Self::Time(Time::new(number)),
            Dimension::Data => Self::Data(Data::new(number)),
            Dimension::Rate => Self::Rate(Rate::new(number)),
            Dimension::Count | Dimension::Plain => Self::Count(to_count(&number)),
        }
    }

    pub(super) fn parts(&self) -> (Dimension, Exact) {
        match self {
            Self::Time(time) => (Dimension::Time, time.exact().clone()),
            Self::Data(data) => (Dimension::Data, data.exact().clone()),
            Self::Rate(rate) => (Dimension::Rate, rate.exact().clone()),
            Self::Count(count) => (Dimension::Count, Exact::from(*count)),
        }
    }
}

/// With its unit, and not rounded.
impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (dimension, number) = self.parts();
        formatter.pad(&dimension.in_full(&number))
    }
}
