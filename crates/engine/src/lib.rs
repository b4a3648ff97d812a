//! Lastbit's engine: exact numbers and curves, the model of a network, its bounds, and the simulator that tests them.
//!
//! It takes and gives values. It opens no file, and starts threads only where its caller allows them. Its items may
//! change in any release: the stable library is the crate `lastbit`.

pub mod bound;
pub mod calculator;
pub mod calculus;
pub mod error;
pub mod model;
pub mod numbers;
pub mod report;
pub mod sim;
pub mod study;
pub mod support;
#[cfg(any(test, feature = "testing"))]
pub mod testing;
pub mod words;

pub use self::error::{Cause, Error, ErrorKind};
