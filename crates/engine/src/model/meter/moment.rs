//! What a meter needs of its unit of time.

use std::ops::{AddAssign, SubAssign};

/// A time that can be added and compared.
pub trait Moment: Clone + Ord + Default + for<'a> AddAssign<&'a Self> + for<'a> SubAssign<&'a Self> {
    fn times(&self, count: u64) -> Self;

    /// Of a time that is not negative.
    fn remainder(&self, divisor: &Self) -> Self;

    fn plus(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        sum += other;
        sum
    }

    fn minus(&self, other: &Self) -> Self {
        let mut difference = self.clone();
        difference -= other;
        difference
    }
}
