//! Exact worst-case delay in Time-Sensitive Networking: network-calculus bounds, and a packet-exact simulator
//! to hold them against.
//!
//! Start with a [`Scenario`]: a preset, a file, or one from [`Scenario::builder`]. It gives its [`Bounds`], a
//! [`Simulation`] of its sources, and the [`WorstCase`] of a queue or a flow. A [`Curve`] has the operators of
//! network calculus. Every [`Error`] has an [`ErrorKind`].
//!
//! ```
//! use lastbit::{Cause, Delay, ErrorKind, Scenario, Time};
//!
//! let mut scenario = Scenario::preset("cbs-frozen")?;
//! let bound = scenario.bounds().queue("egress", "A")?.delay;
//! assert_eq!(bound, "430 us".parse::<Time>()?);
//!
//! let as_printed = scenario.bounds().method("egress", "A", "gx-printed")?;
//! assert_eq!(as_printed, Some(Delay::Unproven(Time::microseconds(320))));
//!
//! let run = scenario.simulate()?;
//! assert!(run.keeps_contracts());
//! assert_eq!(run.worst_delay("audio")?, Some("424 us".parse()?));
//!
//! scenario.set("audio.rate", "30 Mbit/s")?;
//! let reason = scenario.bounds().flow("audio").unwrap_err();
//! assert_eq!(reason.kind(), ErrorKind::NoBound(Cause::Overloaded));
//! assert_eq!(reason.to_string(), "A offers 30 Mbit/s but is guaranteed only 20 Mbit/s");
//! # Ok::<(), lastbit::Error>(())
//! ```
//!
//! A quantity's `Display` rounds to the nearest, so print a bound with [`Time::rounded_up`]:
//!
//! ```
//! let bound: lastbit::Time = "1/3 ms".parse()?;
//! assert_eq!((bound.to_string(), bound.rounded_up()), ("333.33 µs".into(), "333.34 µs".into()));
//! # Ok::<(), lastbit::Error>(())
//! ```
//!
//! Turn off the default features to build the engine without the window and the exports. The manual is
//! `docs/library.md`, and `examples` has whole programs.

mod api;
#[cfg(feature = "window")]
mod app;
#[cfg(not(target_family = "wasm"))]
mod cli;
mod cores;
#[cfg_attr(target_family = "wasm", allow(dead_code, unused_imports, reason = "the commands use more of it"))]
mod files;
#[cfg(any(test, feature = "internals"))]
#[doc(hidden)]
pub mod internals;
#[cfg(feature = "export")]
#[cfg_attr(target_family = "wasm", allow(dead_code, unused_imports, reason = "the commands use more of it"))]
mod lessons;
mod presets;

pub use api::{
    Bounds, Contract, Curve, Delay, Flow, GateEntry, Guarantee, MethodResult, Packet, Periodic, Port, Queue, Scenario,
    ScenarioBuilder, Simulation, Value, WorstCase,
};
/// The program's entry point. It is not part of the library's interface.
#[cfg(not(target_family = "wasm"))]
#[doc(hidden)]
pub use cli::run;
pub use lastbit_engine::numbers::quantity::{Data, Rate, Time};
pub use lastbit_engine::{Cause, Error, ErrorKind};

#[cfg(not(target_family = "wasm"))]
const ICON: &str = include_str!("../assets/lastbit.svg");

/// Runs the manual's code with the tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
