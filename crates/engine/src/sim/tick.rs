//! The numbers that the simulator counts time in.
//!
//! All of a scenario's times are sums of a few constants, so they are whole multiples of one tick. The loop runs
//! on the narrowest integer that holds them.

use std::ops::Mul;

use dashu_int::IBig;
use serde::{Deserialize, Serialize};

use crate::model::meter::Moment;

/// A whole number of ticks.
pub trait Tick: Moment + Into<IBig> + for<'a> Mul<&'a Self, Output = Self> {
    /// A constant, if it leaves room for the sums made from it.
    fn from_constant(value: IBig) -> Option<Self>;
    /// Whether a few more constants can be added without overflow.
    fn has_room(&self) -> bool;
    /// How often a positive time goes into this one, which is no longer than a packet.
    fn count_of(&self, unit: &Self) -> u64;
    fn store(values: Vec<Self>) -> Ticks;
    /// An entry that is known to fit.
    fn read(column: &Ticks, index: usize) -> Self;
}

/// A column of times, in the width that the run used.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Ticks {
    Narrow(Vec<i64>),
    Wide(Vec<i128>),
    Big(Vec<IBig>),
}

impl Ticks {
    pub fn get(&self, index: usize) -> IBig {
        match self {
            Self::Narrow(values) => values[index].into(),
            Self::Wide(values) => values[index].into(),
            Self::Big(values) => values[index].clone(),
        }
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Narrow(values) => values.len(),
            Self::Wide(values) => values.len(),
            Self::Big(values) => values.len(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

/// Apart, so that reading a column stays small enough to inline.
#[cold]
fn narrowed<'a, T: TryFrom<&'a IBig>>(value: &'a IBig) -> Option<T> {
    value.try_into().ok()
}

macro_rules! machine_tick {
    ($integer:ty, $variant:ident) => {
        impl Moment for $integer {
            fn times(&self, count: u64) -> Self {
                self * count as Self
            }

            fn remainder(&self, divisor: &Self) -> Self {
                self % divisor
            }
        }

        impl Tick for $integer {
            fn from_constant(value: IBig) -> Option<Self> {
                Self::try_from(value).ok().filter(|value| *value < Self::MAX >> 6)
            }
            fn has_room(&self) -> bool {
                *self < Self::MAX >> 2
            }
            fn count_of(&self, unit: &Self) -> u64 {
                (self / unit) as u64
            }
            fn store(values: Vec<Self>) -> Ticks {
                Ticks::$variant(values)
            }
            #[inline(always)]
            fn read(column: &Ticks, index: usize) -> Self {
                match column {
                    Ticks::Narrow(values) => values[index] as Self,
                    Ticks::Wide(values) => values[index] as Self,
                    Ticks::Big(values) => narrowed(&values[index]).unwrap_or(Self::MAX),
                }
            }
        }
    };
}

machine_tick!(i64, Narrow);
machine_tick!(i128, Wide);

impl Moment for IBig {
    fn times(&self, count: u64) -> Self {
        self * count
    }

    fn remainder(&self, divisor: &Self) -> Self {
        self % divisor
    }
}

impl Tick for IBig {
    fn from_constant(value: IBig) -> Option<Self> {
        Some(value)
    }
    fn has_room(&self) -> bool {
        true
    }
    fn count_of(&self, unit: &Self) -> u64 {
        u64::try_from(self / unit).unwrap_or(u64::MAX)
    }
    fn store(values: Vec<Self>) -> Ticks {
        Ticks::Big(values)
    }
    fn read(column: &Ticks, index: usize) -> Self {
        column.get(index)
    }
}
