//! What the library offers to other programs. Everything here is a promise, so there is little of it.

mod bounds;
mod names;
mod scenario;
mod simulation;
mod value;

pub use self::bounds::{Bounds, Guarantee};
pub use self::scenario::Scenario;
pub use self::simulation::{Packet, Simulation};
pub use self::value::Value;
