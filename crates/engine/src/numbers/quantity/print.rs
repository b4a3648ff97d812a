//! Writes a number with a unit that suits its size.

use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, UBig};

use super::Dimension;
use crate::numbers::exact::{Exact, Rounding, power_of_ten, to_float};

/// A value with at most this many significant digits is shown whole, so 1089.9999 µs stays apart from 1090 µs.
const DIGITS_SHOWN_WHOLE: usize = 8;
const DIGITS_WHEN_ROUNDED: i32 = 5;

/// A unit: `factor` × 10^`exponent` base units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    pub symbol: &'static str,
    factor: u8,
    exponent: i32,
}

impl Unit {
    /// Its size in base units.
    pub fn size(self) -> f64 {
        f64::from(self.factor) * 10_f64.powi(self.exponent)
    }

    /// A value in base units, counted in this unit.
    pub fn count(self, value: &Exact) -> Exact {
        value * power_of_ten(-self.exponent) / Exact::from(self.factor)
    }

    pub(super) fn after(self, number: &str) -> String {
        if self.symbol.is_empty() { number.to_owned() } else { format!("{number} {}", self.symbol) }
    }
}

impl Dimension {
    /// The unit for values of about this size, in base units.
    pub fn unit_for(self, size: f64) -> Unit {
        // Each unit with the size below which it is used. Delays stay in µs up to 10 ms, so they compare at a glance.
        let units: &[(f64, &str, u8, i32)] = match self {
            Self::Time if size == 0.0 => &[(0.0, "µs", 1, -6)],
            Self::Time => &[(1e-6, "ns", 1, -9), (1e-2, "µs", 1, -6), (1.0, "ms", 1, -3), (0.0, "s", 1, 0)],
            Self::Data => &[(8e4, "B", 8, 0), (8e6, "kB", 8, 3), (8e9, "MB", 8, 6), (0.0, "GB", 8, 9)],
            Self::Rate => &[(1e3, "bit/s", 1, 0), (1e6, "kbit/s", 1, 3), (1e9, "Mbit/s", 1, 6), (0.0, "Gbit/s", 1, 9)],
            Self::Count | Self::Plain => &[(0.0, "", 1, 0)],
        };
        let (_, symbol, factor, exponent) =
            *units.iter().find(|unit| size.abs() < unit.0).unwrap_or(&units[units.len() - 1]);
        Unit { symbol, factor, exponent }
    }

    /// Exactly, so that it parses back to the same value.
    pub fn in_full(self, value: &Exact) -> String {
        let unit = self.unit_for(to_float(value));
        let count = unit.count(value);
        unit.after(&decimal_text(&count).filter(|text| text.len() < 40).unwrap_or_else(|| count.to_string()))
    }

    /// For people: rounded if it has many digits.
    pub fn rounded(self, value: &Exact, rounding: Rounding) -> String {
        let unit = self.unit_for(to_float(value));
        let count = unit.count(value);
        let significant = |text: &String| text.trim_start_matches(['-', '0', '.']).replace('.', "").len();
        let whole = decimal_text(&count).filter(|text| significant(text) <= DIGITS_SHOWN_WHOLE);
        let text = whole.or_else(|| decimal_text(&rounding.to_digits(&count, DIGITS_WHEN_ROUNDED)));
        unit.after(&text.unwrap_or_default().replace('-', "−"))
    }
}

/// The decimal digits of a value, if they end.
pub fn decimal_text(value: &Exact) -> Option<String> {
    let twos = value.denominator().trailing_zeros().unwrap_or(0);
    let mut rest: UBig = value.denominator() >> twos;
    let mut fives = 0;
    while &rest % 5_u8 == 0 {
        rest /= 5_u8;
        fives += 1;
    }
    let places = twos.max(fives);
    rest.is_one()
        .then(|| with_point(&(value.numerator() * (UBig::from(10_u8).pow(places) / value.denominator())), places))
}

/// `digits` × 10^−`places`, without trailing zeros.
fn with_point(digits: &IBig, places: usize) -> String {
    let padded = format!("{:0>width$}", digits.unsigned_abs().to_string(), width = places + 1);
    let (whole, fraction) = padded.split_at(padded.len() - places);
    let fraction = fraction.trim_end_matches('0');
    let sign = if *digits < IBig::ZERO { "-" } else { "" };
    format!("{sign}{whole}{}{fraction}", if fraction.is_empty() { "" } else { "." })
}
