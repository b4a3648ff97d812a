//! Traffic within the contracts that delays a queue as much as can be found.
//!
//! A few constructions follow the proofs. Unless one of them reaches the bound, the worst meeting of the flows with a
//! phase joins them. Other traffic is then set in the way of the slowest packet hop by hop, and a seeded search
//! improves the best. Each stage is a file of functions that take the one [`Setup`].

mod aim;
mod choose;
mod climb;
mod construct;
mod cutting;
mod hop_by_hop;
mod link;
mod mutate;
mod setup;
#[cfg(test)]
mod survey;
#[cfg(test)]
mod tests;
mod tidy;
mod timetable;

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};

pub use self::aim::{Aim, DEFAULT_TRIALS};
use self::setup::{Setup, Trial, reaches};
use crate::Error;
use crate::bound::Bounds;
use crate::model::network::Network;
use crate::model::scenario::Scenario;
use crate::numbers::exact::{Exact, ratio, to_float};
use crate::numbers::quantity::Time;
use crate::sim::{Detail, Trace, simulate};
use crate::support::progress::Progress;

/// What a run sends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Sources {
    /// The sources that the scenario states
    #[default]
    Written,
    /// The worst traffic found within the contracts
    Worst,
}

#[derive(Clone, Debug)]
pub struct WorstTraffic {
    /// Its network lists the packets that were found.
    pub trace: Trace,
    pub delay: Time,
    pub bound: Option<Time>,
    /// The construction that it grew from, which is likely to do well on a similar network.
    pub construction: usize,
}

/// `part` as a percentage of `whole`, to the nearest tenth, as the two are printed with four digits.
/// Only the whole itself is 100%.
pub fn share_of(part: &Time, whole: &Time) -> String {
    let tenths = to_float(&(part.over(whole) * Exact::from(1000))).round();
    let tenths = match part.cmp(whole) {
        Ordering::Less => tenths.min(999.0),
        Ordering::Equal => tenths,
        Ordering::Greater => tenths.max(1001.0),
    };
    format!("{}%", tenths / 10.0)
}

/// A scenario with the sources of a network that has the same flows.
pub fn with_sources_of(scenario: &Scenario, network: &Network) -> Scenario {
    let mut scenario = scenario.clone();
    for (flow, found) in scenario.flows.iter_mut().zip(&network.flows) {
        flow.source = found.source.clone();
    }
    scenario
}

impl WorstTraffic {
    /// The scenario that was searched, with these packets as its sources.
    pub fn applied_to(&self, scenario: &Scenario) -> Scenario {
        with_sources_of(scenario, &self.trace.network)
    }

    /// Whether it is so near its bound that a search has nothing to gain.
    pub fn is_final(&self) -> bool {
        reaches(&self.delay, self.bound.as_ref())
    }

    pub fn summary(&self) -> String {
        match &self.bound {
            Some(bound) => format!(
                "The worst traffic found takes {}: {} of the bound of {}.",
                self.delay,
                share_of(&self.delay, bound),
                bound.rounded_up()
            ),
            None => format!("The worst traffic found takes {}. There is no bound to compare it with.", self.delay),
        }
    }
}

/// The best of a few constructions, beginning with `construction`, in the time of a frame. `None` if each is too large.
pub fn constructed_traffic(bounds: &Bounds, aim: Aim, construction: usize) -> Result<Option<WorstTraffic>, Error> {
    let setup = &Setup::new(bounds, aim, ratio(1, 8))?;
    let Some(best) = choose::quick_construction(setup, construction)? else { return Ok(None) };
    replay(setup, tidy::trimmed(setup, best)).map(Some)
}

/// If it is cancelled, returns the best so far.
pub fn worst_traffic(bounds: &Bounds, aim: Aim, progress: &Progress) -> Result<WorstTraffic, Error> {
    let setup = &Setup::new(bounds, aim, Exact::ONE)?;
    let best = tidy::trimmed(setup, best_trial(setup, progress)?);
    let best = tidy::trimmed(setup, tidy::thinned(setup, best, progress));
    replay(setup, best)
}

/// The delay alone, which spares the tidying.
pub fn worst_delay(bounds: &Bounds, aim: Aim, progress: &Progress) -> Result<Time, Error> {
    let setup = &Setup::new(bounds, aim, Exact::ONE)?;
    Ok(best_trial(setup, progress)?.delay)
}

/// Its trace is from an ordinary run of the packets as a file would list them.
fn replay(setup: &Setup<'_>, Trial { plan, delay, construction, .. }: Trial) -> Result<WorstTraffic, Error> {
    let trace = simulate(&setup.prepared.network_sending(&plan), Detail::Packets)?;
    debug_assert_eq!(setup.aim.delay(&trace).cloned().unwrap_or_default(), delay);
    Ok(WorstTraffic { trace, delay, bound: setup.bound.clone(), construction })
}

fn best_trial(setup: &Setup<'_>, progress: &Progress) -> Result<Trial, Error> {
    let mut starts = choose::starts(setup, progress)?;
    if let Some(first) = starts.first() {
        let delayed_hop_by_hop = hop_by_hop::delayed_hop_by_hop(setup, first.clone(), progress);
        if delayed_hop_by_hop.delay > first.delay {
            starts.insert(0, delayed_hop_by_hop);
        }
    }
    climb::climbed(setup, starts, progress).ok_or_else(|| Error::new("the search was cancelled"))
}
