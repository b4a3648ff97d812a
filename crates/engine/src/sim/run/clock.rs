//! The length of a run's tick.

use dashu_int::{IBig, UBig};

use super::events::Simulator;
use super::watch::Stop;
use crate::model::network::Network;
use crate::numbers::exact::{Exact, whole_multiple};
use crate::numbers::quantity::{Quantity, Time};
use crate::sim::tick::Tick;

pub struct Clock {
    pub(in crate::sim) per_second: UBig,
}

pub(in crate::sim) fn seconds(ticks: impl Into<IBig>, per_second: &UBig) -> Time {
    Time::new(Exact::from_parts(ticks.into(), per_second.clone()))
}

impl Clock {
    /// The coarsest on which every constant of the network is a whole number.
    pub(in crate::sim) fn of(network: &Network) -> Self {
        let mut clock = Self { per_second: UBig::ONE };
        Simulator::<i64>::new(network, false, &mut |time, _| {
            clock.refine(time);
            0
        });
        clock
    }

    /// Makes this time a whole number too.
    pub(in crate::sim) fn refine(&mut self, time: &Time) {
        let denominator = &time.exact().denominator();
        if !(&self.per_second % denominator).is_zero() {
            self.per_second = whole_multiple(&self.per_second, denominator);
        }
    }

    /// Of a time that is a whole number of them.
    pub fn ticks(&self, time: &Time) -> IBig {
        let denominator = time.exact().denominator();
        debug_assert!((&self.per_second % &denominator).is_zero(), "{time:?} is between two ticks");
        time.exact().numerator() * (&self.per_second / denominator)
    }

    pub fn time(&self, ticks: IBig) -> Time {
        seconds(ticks, &self.per_second)
    }

    /// A simulator on this clock, if the network's constants fit in `T`.
    pub(in crate::sim) fn simulator<T: Tick>(&self, network: &Network, keep: bool) -> Result<Simulator<T>, Stop> {
        let mut fits = true;
        let simulator = Simulator::new(network, keep, &mut |time, multiple| {
            let ticks = self.ticks(time);
            fits &= multiple <= 1 || T::from_constant(&ticks * multiple).is_some();
            T::from_constant(ticks).unwrap_or_else(|| {
                fits = false;
                T::default()
            })
        });
        if fits { Ok(simulator) } else { Err(Stop::Overflow) }
    }
}
