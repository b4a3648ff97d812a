//! What the rest needs that has nothing to do with networks.

pub(crate) mod bisect;
pub mod parallel;
pub mod progress;
pub mod rng;
pub mod transfer;
