//! The packet-exact simulator. It knows nothing of the bounds, so each tests the other.

mod credit;
mod events;
mod explain;
mod forecast;
mod gate;
mod history;
mod merge;
mod meter;
mod port;
mod preemption;
mod queue;
mod round;
mod source;
mod stepping;
#[cfg(test)]
mod tests;
mod tick;
mod trace;
mod traffic;
mod turns;

use std::sync::Arc;

use dashu_int::{IBig, UBig};

use self::events::{Simulator, Stop, Watch};
pub(crate) use self::explain::{Hold, Stretch};
pub(crate) use self::forecast::QUICK_PACKETS;
pub(crate) use self::history::Tokens;
pub(crate) use self::meter::Meter;
pub(crate) use self::round::Deficits;
pub(crate) use self::tick::{Tick, Ticks};
pub(crate) use self::trace::{Breach, Fragment, PacketId, PortTrace, Sent, Trace};
pub(crate) use self::turns::Slope;
use crate::Error;
use crate::exact::whole_multiple;
use crate::network::Network;
use crate::progress::Progress;
use crate::quantity::Quantity;

/// How much of a run to keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    /// Counts and extremes, in memory that does not grow with the duration.
    Summary,
    /// Every packet and every corner of every credit.
    Packets,
}

const MOST_KEPT: f64 = 5e7;
const MOST_SUMMARISED: f64 = 1e9;

pub(crate) fn simulate(network: &Arc<Network>, detail: Detail) -> Result<Trace, Error> {
    simulate_watched(network, detail, &Progress::default())
}

pub(crate) fn simulate_watched(network: &Arc<Network>, detail: Detail, progress: &Progress) -> Result<Trace, Error> {
    let expected = network.expected_packets();
    // A burst waits in memory all at once, even in a summary.
    if expected > MOST_SUMMARISED
        || network.packet_forecast().0 > MOST_KEPT
        || (detail == Detail::Packets && expected > MOST_KEPT)
    {
        return Err(Error::new(format!(
            "the sources would send about {expected:.1e} packets, and the limit is 50 million (a billion for a summary); \
             shorten the duration or the bursts"
        )));
    }
    let run =
        Run { network, keep: detail == Detail::Packets, per_second: ticks_per_second(network), expected, progress };
    let wider =
        |stop, retry: &dyn Fn() -> Result<Trace, Stop>| if stop == Stop::Overflow { retry() } else { Err(stop) };
    let trace = run
        .on::<i64>()
        .or_else(|stop| wider(stop, &|| run.on::<i128>()))
        .or_else(|stop| wider(stop, &|| run.on::<IBig>()));
    trace.map_err(|stop| match stop {
        Stop::Crawling => Error::new(
            "the queues need millions of gate cycles to drain; lengthen the gate list or raise the idleSlope",
        ),
        Stop::Cancelled | Stop::Overflow => Error::new("the simulation was cancelled"),
    })
}

/// The coarsest clock on which every constant of the network is a whole number.
fn ticks_per_second(network: &Network) -> UBig {
    let mut per_second = UBig::ONE;
    Simulator::<i64>::new(network, false, &mut |time, _| {
        let denominator = &time.exact().denominator();
        if !(&per_second % denominator).is_zero() {
            per_second = whole_multiple(&per_second, denominator);
        }
        0
    });
    per_second
}

struct Run<'a> {
    network: &'a Arc<Network>,
    keep: bool,
    per_second: UBig,
    expected: f64,
    progress: &'a Progress,
}

impl Run<'_> {
    fn on<T: Tick>(&self) -> Result<Trace, Stop> {
        let mut fits = true;
        let mut simulator = Simulator::<T>::new(self.network, self.keep, &mut |time, multiple| {
            let ticks = time.exact().numerator() * (&self.per_second / time.exact().denominator());
            fits &= multiple <= 1 || T::from_constant(&ticks * multiple).is_some();
            T::from_constant(ticks).unwrap_or_else(|| {
                fits = false;
                T::default()
            })
        });
        if !fits {
            return Err(Stop::Overflow);
        }
        simulator.run(&Watch { progress: self.progress, expected_packets: self.expected as usize })?;
        Ok(Trace::of(self.network, simulator, self.per_second.clone()))
    }
}
