//! The engine's one number type, and its roundings and conversions.

mod number;
#[cfg(test)]
mod tests;
mod word;

use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use serde::{Deserialize, Serialize};

pub use self::number::Exact;

/// A limit is rounded outward, so that it stays a limit: an upper one up, and a lower one down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Rounding {
    Nearest,
    Up,
    Down,
}

impl Rounding {
    /// The value in whole multiples of 10^−`places`.
    pub fn to_places(self, value: &Exact, places: i32) -> Exact {
        let scaled = value * power_of_ten(places);
        let whole = match self {
            Self::Nearest => scaled.round(),
            Self::Up => scaled.ceil(),
            Self::Down => scaled.floor(),
        };
        Exact::from(whole) * power_of_ten(-places)
    }

    /// The value to so many significant digits, or to a whole number if that has more.
    pub fn to_digits(self, value: &Exact, digits: i32) -> Exact {
        let magnitude = to_float(value).abs().log10().floor().clamp(-300.0, 300.0) as i32;
        self.to_places(value, (digits - 1 - magnitude).max(0))
    }
}

/// `numerator / denominator`.
pub fn ratio(numerator: i64, denominator: u64) -> Exact {
    Exact::from_parts(numerator.into(), denominator.into())
}

/// Ten to any whole power.
pub fn power_of_ten(exponent: i32) -> Exact {
    let power = UBig::from(10_u8).pow(exponent.unsigned_abs() as usize);
    if exponent >= 0 { power.into() } else { Exact::from_parts(IBig::ONE, power) }
}

/// A float within an ulp or two of the value.
pub fn to_float(value: &Exact) -> f64 {
    match value.words() {
        Some(words) => words.numerator() as f64 / words.denominator() as f64,
        None => value.long().to_f64().value(),
    }
}

/// The multiple of 10^`exponent` nearest to a pointer or slider position.
pub fn snap(value: f64, exponent: i32) -> Exact {
    let steps = (value / 10_f64.powi(exponent)).round();
    Exact::from(steps as i128) * power_of_ten(exponent)
}

/// A pointer or slider position, rounded to so many significant digits.
pub fn round_float(value: f64, digits: i32) -> Exact {
    if !value.is_normal() {
        return Exact::ZERO;
    }
    snap(value, value.abs().log10().floor() as i32 + 1 - digits)
}

/// The least common multiple of two positive whole numbers.
pub(crate) fn whole_multiple(left: &UBig, right: &UBig) -> UBig {
    left / left.gcd(right) * right
}

/// The least positive number that is a whole multiple of two positive numbers.
pub(crate) fn common_multiple(left: &Exact, right: &Exact) -> Exact {
    let numerator = whole_multiple(&left.numerator().unsigned_abs(), &right.numerator().unsigned_abs());
    Exact::from_parts(numerator.into(), left.denominator().gcd(right.denominator()))
}

/// The whole part of a count, held within `0..=u64::MAX`.
pub fn to_count(value: &Exact) -> u64 {
    if *value <= Exact::ZERO { 0 } else { u64::try_from(value.floor()).unwrap_or(u64::MAX) }
}

/// A number of few digits that is no less than a value ≥ 0, and about 1% more. Long fractions are slow to work with.
pub(crate) fn short_above(value: Exact) -> Exact {
    if u32::try_from(value.denominator()).is_ok() { value } else { round_float(1.01 * to_float(&value), 3).max(value) }
}

/// The bits of its numerator or its denominator, whichever is longer.
pub(crate) fn bit_length(value: &Exact) -> usize {
    match value.words() {
        Some(words) => (words.numerator().unsigned_abs() | words.denominator()).bit_len(),
        None => value.numerator().unsigned_abs().bit_len().max(value.denominator().bit_len()),
    }
}
