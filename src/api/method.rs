//! What each method says of a queue's delay, with proven figures kept apart from the others.

use std::fmt;

use lastbit_engine::bound::{Bound, Status};
use lastbit_engine::numbers::quantity::Time;

/// One method's answer for one queue.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MethodResult {
    /// The method's name in the JSON of `lastbit bounds`, such as `min-plus` or `gx`.
    pub id: &'static str,
    /// Its figure, and whether that is proven.
    pub delay: Delay,
}

/// A method's figure for a delay. There is no way to its time that does not say whether it is proven.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Delay {
    /// No traffic within the contracts can exceed it.
    Proven(Time),
    /// Its derivation is flawed, so it is no guarantee. It is for comparison with the literature.
    Unproven(Time),
}

impl Delay {
    pub(super) fn of(bound: &Bound) -> Self {
        let delay = bound.gap.delay.clone();
        match bound.status {
            Status::Proven => Self::Proven(delay),
            Status::Validated | Status::Unsafe => Self::Unproven(delay),
        }
    }

    /// The time, if it is a guarantee.
    pub fn proven(&self) -> Option<&Time> {
        match self {
            Self::Proven(delay) => Some(delay),
            Self::Unproven(_) => None,
        }
    }
}

/// Rounded up, as in `430 µs` or `320 µs (unproven)`.
impl fmt::Display for Delay {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Proven(delay) => formatter.pad(&delay.rounded_up()),
            Self::Unproven(delay) => formatter.pad(&format!("{} (unproven)", delay.rounded_up())),
        }
    }
}
