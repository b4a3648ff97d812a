//! The packet-exact simulator. It knows nothing of the bounds, so each tests the other.
//!
//! `traffic` brings packets to each `port`, `run` moves them through time, and `trace` is what they leave behind.

mod early_stop;
mod forecast;
mod port;
mod prepared;
mod run;
#[cfg(test)]
mod tests;
mod tick;
mod trace;
mod traffic;

use std::sync::Arc;

use dashu_int::IBig;

pub use self::early_stop::{EarlyStop, MOST_STUDIED};
pub use self::forecast::QUICK_PACKETS;
pub use self::port::credit_graph::Slope;
pub use self::port::round::Deficits;
pub use self::prepared::Plan;
pub(crate) use self::prepared::PreparedSimulation;
pub use self::run::clock::Clock;
use self::run::watch::{Stop, Watch};
pub use self::tick::{Tick, Ticks};
pub(crate) use self::trace::Breach;
pub use self::trace::explain::{Hold, Stretch};
pub use self::trace::history::Tokens;
pub use self::trace::port::Fragment;
pub(crate) use self::trace::port::PortTrace;
pub use self::trace::snapshot::{Crossing, PortSnapshot, QueueSnapshot};
pub use self::trace::{PacketId, Sent, Trace};
use crate::Error;
use crate::model::network::Network;
use crate::support::progress::Progress;

/// How much of a run to keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// Counts and extremes, in memory that does not grow with the duration.
    Summary,
    /// Every packet and every corner of every credit.
    Packets,
}

const MOST_KEPT: f64 = 5e7;
const MOST_SUMMARISED: f64 = 1e9;

impl Detail {
    /// The limit on a run's transmissions.
    pub fn most_packets(self) -> f64 {
        match self {
            Self::Summary => MOST_SUMMARISED,
            Self::Packets => MOST_KEPT,
        }
    }
}

pub fn simulate(network: &Arc<Network>, detail: Detail) -> Result<Trace, Error> {
    simulate_watched(network, detail, &Progress::default())
}

pub(crate) fn simulate_watched(network: &Arc<Network>, detail: Detail, progress: &Progress) -> Result<Trace, Error> {
    simulate_until(network, detail, &EarlyStop::default(), progress)
}

pub fn simulate_until(
    network: &Arc<Network>,
    detail: Detail,
    stop: &EarlyStop,
    progress: &Progress,
) -> Result<Trace, Error> {
    let network = &stop.shortened(network);
    let forecast = network.forecast_with(&stop.bursts);
    let expected = forecast.until(&network.duration);
    // A burst waits in memory all at once, even in a summary.
    if expected > detail.most_packets() || forecast.listed + forecast.bursts > MOST_KEPT {
        return Err(too_many(expected));
    }
    let watch = Watch { progress, expected_packets: expected as usize };
    let run = Run { network, stop, keep: detail == Detail::Packets, clock: Clock::of(network), watch };
    on_narrowest(|width| match width {
        Width::Narrow => run.on::<i64>(),
        Width::Wide => run.on::<i128>(),
        Width::Big => run.on::<IBig>(),
    })
}

fn too_many(packets: f64) -> Error {
    Error::new(format!(
        "the sources would send about {packets:.1e} packets, and the limit is 50 million (a billion for a summary); \
         shorten the duration or the bursts"
    ))
}

/// The integer that a run counts its ticks in.
enum Width {
    Narrow,
    Wide,
    Big,
}

/// Starts a run again on wider ticks for as long as they overflow.
fn on_narrowest(mut run: impl FnMut(Width) -> Result<Trace, Stop>) -> Result<Trace, Error> {
    for width in [Width::Narrow, Width::Wide, Width::Big] {
        match run(width) {
            Ok(trace) => return Ok(trace),
            Err(Stop::Overflow) => {}
            Err(Stop::Cancelled) => break,
            Err(Stop::Crawling) => {
                return Err(Error::new(
                    "the queues need millions of gate cycles to drain; lengthen the gate list or raise the idleSlope",
                ));
            }
        }
    }
    Err(Error::new("the simulation was cancelled"))
}

struct Run<'a> {
    network: &'a Arc<Network>,
    stop: &'a EarlyStop,
    keep: bool,
    clock: Clock,
    watch: Watch<'a>,
}

impl Run<'_> {
    fn on<T: Tick>(&self) -> Result<Trace, Stop> {
        let mut simulator = self.clock.simulator::<T>(self.network, self.keep)?;
        for &(flow, packets) in &self.stop.bursts {
            simulator.traffic.flows[flow].sender.most_sent = packets;
        }
        simulator.run(&self.watch)?;
        Ok(Trace::of(self.network, simulator, self.clock.per_second.clone()))
    }
}
