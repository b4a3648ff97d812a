//! What the library offers to other programs. Everything here is a promise, so there is little of it.

mod bounds;
mod builder;
mod curve;
mod flow;
mod method;
mod names;
mod port;
mod scenario;
mod simulation;
#[cfg(test)]
mod tests;
mod value;
mod worst;

pub use self::bounds::{Bounds, Guarantee};
pub use self::builder::ScenarioBuilder;
pub use self::curve::Curve;
pub use self::flow::{Contract, Flow, Periodic};
pub use self::method::{Delay, MethodResult};
pub use self::port::{GateEntry, Port, Queue};
pub use self::scenario::Scenario;
pub use self::simulation::{Packet, Simulation};
pub use self::value::Value;
pub use self::worst::WorstCase;
