//! Fractions that fit in two machine words, as most do. Each operation gives `None` if its result does not.

use std::cmp::Ordering;
use std::num::NonZeroU64;

use serde::{Deserialize, Serialize};

/// In lowest terms. The numerator is never `i64::MIN`, so that its sign can always change.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct WordFraction {
    numerator: i64,
    denominator: NonZeroU64,
}

/// The greatest common divisor. Denominators mostly divide each other, which Euclid's way finds at once.
fn common_divisor(mut left: u64, mut right: u64) -> u64 {
    while right > 1 {
        let remainder = left % right;
        left = right;
        right = remainder;
    }
    if right == 1 { 1 } else { left }
}

impl WordFraction {
    pub const ZERO: Self = Self { numerator: 0, denominator: NonZeroU64::MIN };
    pub const ONE: Self = Self { numerator: 1, ..Self::ZERO };

    /// From parts that have no common divisor.
    pub fn of(is_negative: bool, magnitude: u128, denominator: u128) -> Option<Self> {
        let magnitude = i64::try_from(magnitude).ok()?;
        let denominator = NonZeroU64::new(denominator.try_into().ok()?)?;
        Some(Self { numerator: if is_negative { -magnitude } else { magnitude }, denominator })
    }

    /// From any parts. `None` if the denominator is 0.
    pub fn reduced(numerator: i64, denominator: u64) -> Option<Self> {
        let magnitude = numerator.unsigned_abs();
        let shared = common_divisor(magnitude, NonZeroU64::new(denominator)?.get());
        Self::of(numerator < 0, (magnitude / shared).into(), (denominator / shared).into())
    }

    pub fn numerator(self) -> i64 {
        self.numerator
    }

    pub fn denominator(self) -> u64 {
        self.denominator.get()
    }

    pub fn negated(self) -> Self {
        Self { numerator: -self.numerator, ..self }
    }

    pub fn plus(self, other: Self) -> Option<Self> {
        if self.numerator == 0 || other.numerator == 0 {
            return Some(if self.numerator == 0 { other } else { self });
        }
        let shared = common_divisor(self.denominator(), other.denominator());
        let [own_part, other_part] = [self, other].map(|term| term.denominator() / shared);
        let sum = wide_product(self.numerator, other_part).checked_add(wide_product(other.numerator, own_part))?;
        // Only a divisor of both denominators can cancel.
        let magnitude = sum.unsigned_abs();
        let cancelled = common_divisor(shared, (magnitude % u128::from(shared)) as u64);
        let denominator = u128::from(own_part) * u128::from(other.denominator() / cancelled);
        Self::of(sum < 0, magnitude / u128::from(cancelled), denominator)
    }

    pub fn minus(self, other: Self) -> Option<Self> {
        self.plus(other.negated())
    }

    pub fn times(self, other: Self) -> Option<Self> {
        self.scaled(other.numerator < 0, other.numerator.unsigned_abs(), other.denominator())
    }

    /// Also `None` if the divisor is 0.
    pub fn over(self, other: Self) -> Option<Self> {
        let divisor = NonZeroU64::new(other.numerator.unsigned_abs())?;
        self.scaled(other.numerator < 0, other.denominator(), divisor.get())
    }

    /// Times ±`above`/`below`, which is in lowest terms.
    fn scaled(self, is_negative: bool, above: u64, below: u64) -> Option<Self> {
        let cancel = |top: u64, bottom: u64| {
            let shared = common_divisor(top, bottom);
            [top / shared, bottom / shared].map(u128::from)
        };
        let [own_top, other_bottom] = cancel(self.numerator.unsigned_abs(), below);
        let [other_top, own_bottom] = cancel(above, self.denominator());
        Self::of(is_negative != (self.numerator < 0), own_top * other_top, own_bottom * other_bottom)
    }

    pub fn compare(self, other: Self) -> Ordering {
        wide_product(self.numerator, other.denominator()).cmp(&wide_product(other.numerator, self.denominator()))
    }

    pub fn floor(self) -> i128 {
        i128::from(self.numerator).div_euclid(self.denominator().into())
    }
}

/// It cannot overflow, as it is less than 2⁶³·2⁶⁴ in size.
fn wide_product(signed: i64, unsigned: u64) -> i128 {
    i128::from(signed) * i128::from(unsigned)
}
