//! Exact times, amounts of data and rates, which the compiler keeps apart.

mod digits;
mod parse;
mod print;
#[cfg(test)]
mod tests;

use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

pub use self::digits::{Digits, Worded};
pub use self::print::{Unit, decimal_text};
use crate::numbers::exact::{Exact, Rounding, to_float};
use crate::support::transfer::Transfer;
use crate::{Error, ErrorKind};

/// What a number measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Dimension {
    Time,
    Data,
    Rate,
    Count,
    /// Any number without a unit.
    Plain,
}

/// An exact number in the base unit of its dimension: seconds, bits or bit/s.
pub trait Quantity: Clone + Ord + fmt::Display {
    const DIMENSION: Dimension;
    fn new(value: Exact) -> Self;
    fn exact(&self) -> &Exact;
}

/// Implements an operator for every mix of owned and borrowed operands.
macro_rules! operator {
    ($trait:ident, $method:ident, $left:ty, $right:ty => $output:ident) => {
        operator!(@one $trait, $method, $left, $right => $output);
        operator!(@one $trait, $method, &$left, $right => $output);
        operator!(@one $trait, $method, $left, &$right => $output);
        operator!(@one $trait, $method, &$left, &$right => $output);
    };
    (@one $trait:ident, $method:ident, $left:ty, $right:ty => $output:ident) => {
        impl $trait<$right> for $left {
            type Output = $output;
            fn $method(self, other: $right) -> $output {
                $output((&self.0).$method(&other.0))
            }
        }
    };
}

macro_rules! quantity {
    ($name:ident, $doc:literal) => {
        #[doc = $doc]
        #[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(Exact);

        impl $name {
            #[doc(hidden)]
            pub const ZERO: Self = Self(Exact::ZERO);

            /// A float close to the value, in seconds, bits or bit/s.
            pub fn to_f64(&self) -> f64 {
                to_float(&self.0)
            }

            /// Short text with a unit, which is never less than the value: the way to print an upper bound.
            pub fn rounded_up(&self) -> String {
                Self::DIMENSION.rounded(&self.0, Rounding::Up)
            }

            /// Short text with a unit, which is never more than the value: the way to print a guaranteed rate.
            pub fn rounded_down(&self) -> String {
                Self::DIMENSION.rounded(&self.0, Rounding::Down)
            }

            #[doc(hidden)]
            pub fn is_zero(&self) -> bool {
                self.0.is_zero()
            }

            /// This quantity times a pure number.
            #[doc(hidden)]
            pub fn times(&self, factor: impl Into<Exact>) -> Self {
                Self(&self.0 * factor.into())
            }

            /// This quantity as a multiple of another, which is not zero.
            #[doc(hidden)]
            pub fn over(&self, whole: &Self) -> Exact {
                &self.0 / &whole.0
            }
        }

        impl Quantity for $name {
            const DIMENSION: Dimension = Dimension::$name;
            fn new(value: Exact) -> Self {
                Self(value)
            }
            fn exact(&self) -> &Exact {
                &self.0
            }
        }

        operator!(Add, add, $name, $name => $name);
        operator!(Sub, sub, $name, $name => $name);

        impl Neg for $name {
            type Output = Self;
            fn neg(self) -> Self {
                Self(-self.0)
            }
        }

        impl std::iter::Sum for $name {
            fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
                terms.fold(Self::ZERO, |sum, term| sum + term)
            }
        }

        impl FromStr for $name {
            type Err = Error;
            fn from_str(text: &str) -> Result<Self, Error> {
                Self::DIMENSION.parse(text).map(Self).map_err(|error| error.of_kind(ErrorKind::Malformed))
            }
        }

        /// With a unit, and rounded to the nearest if it has many digits. Print a limit with `rounded_up` or
        /// `rounded_down`.
        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.pad(&Self::DIMENSION.rounded(&self.0, Rounding::Nearest))
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.pad(&Self::DIMENSION.in_full(&self.0))
            }
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                if Transfer::is_under_way() {
                    return serde::Serialize::serialize(&self.0, serializer);
                }
                serializer.serialize_str(&Self::DIMENSION.in_full(&self.0).replace('µ', "u"))
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                if Transfer::is_under_way() {
                    return <Exact as serde::Deserialize>::deserialize(deserializer).map(Self);
                }
                deserializer.deserialize_any(Self::DIMENSION).map(Self)
            }
        }
    };
}

quantity!(Time, "An exact instant or duration. Parses from text such as `125 us` or `1/3 ms`.");
quantity!(Data, "An exact amount of data. Parses from text such as `1.5 kB` or `12000 bit`.");
quantity!(Rate, "An exact data rate. Parses from text such as `100 Mbit/s`.");

operator!(Div, div, Data, Rate => Time);
operator!(Div, div, Data, Time => Rate);
operator!(Mul, mul, Rate, Time => Data);

impl Time {
    /// So many nanoseconds.
    pub fn nanoseconds(count: u64) -> Self {
        Self(Exact::from_parts(count.into(), 1_000_000_000_u32.into()))
    }

    /// So many microseconds.
    pub fn microseconds(count: u64) -> Self {
        Self(Exact::from_parts(count.into(), 1_000_000_u32.into()))
    }

    /// So many milliseconds.
    pub fn milliseconds(count: u64) -> Self {
        Self(Exact::from_parts(count.into(), 1000_u32.into()))
    }
}

impl Data {
    /// So many bits.
    pub fn bits(count: u64) -> Self {
        Self(count.into())
    }

    /// So many bytes, of 8 bits each.
    pub fn bytes(count: u64) -> Self {
        Self::bits(count).times(8)
    }

    /// The whole bits in it. Validation keeps packet sizes whole and small enough for this to be exact.
    #[doc(hidden)]
    pub fn whole_bits(&self) -> u64 {
        crate::numbers::exact::to_count(&self.0)
    }
}

impl Rate {
    /// So many bit/s.
    pub fn bits_per_second(count: u64) -> Self {
        Self(count.into())
    }

    /// So many Mbit/s, of a million bit/s each.
    pub fn megabits_per_second(count: u64) -> Self {
        Self::bits_per_second(count).times(1_000_000)
    }

    /// The time that one bit takes.
    #[doc(hidden)]
    pub fn per_bit(&self) -> Time {
        Data::bits(1) / self
    }
}

impl serde::de::Visitor<'_> for Dimension {
    type Value = Exact;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "a number with its unit in quotes, such as \"{}\",", self.example())
    }

    fn visit_str<E: serde::de::Error>(self, text: &str) -> Result<Exact, E> {
        self.parse(text).map_err(E::custom)
    }
}
