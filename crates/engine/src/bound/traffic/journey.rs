//! What is proven of a flow's packets on their way: how long they have taken, and when they can be there.

use serde::{Deserialize, Serialize};

use super::timetable::Timetable;
use crate::model::network::{Flow, Port};
use crate::model::scenario::Gate;
use crate::numbers::exact::Rounding;
use crate::numbers::quantity::{Data, Quantity, Time};

/// In a cycle, times are rounded up to nanoseconds, so that they come to rest.
const PLACES_IN_A_CYCLE: i32 = 9;
/// Elsewhere a long fraction is rounded up to picoseconds, or it would grow with every hop.
const PLACES_ON_A_PATH: i32 = 12;

/// Up to joining a queue, or up to the end of its port's latency.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Journey {
    /// The least and the most time since the flow last kept its contract, less the greatest latencies on the way.
    pub shortest: Time,
    pub longest: Time,
    /// Whether that was at a regulator past its first port.
    pub is_reshaped: bool,
    /// By how much the time from the source to there can vary, if that is known and can be of use.
    pub earlier_jitter: Option<Time>,
    pub timetable: Option<Timetable>,
}

/// A flow's bound in one queue, and its journey up to the next.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Passage {
    pub delay: Time,
    /// The queue's credit ceiling, which limits its output.
    pub ceiling: Option<Data>,
    pub journey: Journey,
}

/// A flow at a queue.
pub struct Stage<'a> {
    pub flow: &'a Flow,
    pub port: &'a Port,
    pub gate: Option<&'a Gate>,
    pub clock_error: Option<&'a Time>,
}

/// The time, or one with fewer digits that is less than a picosecond later.
pub(crate) fn shortened(time: &Time) -> Time {
    let is_short = u64::try_from(time.exact().denominator()).is_ok_and(|parts| parts <= 10_u64.pow(13));
    if is_short { time.clone() } else { rounded_up(time, PLACES_ON_A_PATH) }
}

fn rounded_up(time: &Time, places: i32) -> Time {
    Time::new(Rounding::Up.to_places(time.exact(), places))
}

impl Journey {
    pub fn from_source(timetable: Option<Timetable>) -> Self {
        Self {
            shortest: Time::ZERO,
            longest: Time::ZERO,
            is_reshaped: false,
            earlier_jitter: Some(Time::ZERO),
            timetable,
        }
    }

    /// Out of a regulator, when nothing is known of the way there.
    pub fn from_regulator() -> Self {
        Self { is_reshaped: true, earlier_jitter: None, ..Self::from_source(None) }
    }

    /// Out of a regulator that lets every packet go within `group` of when its flow last kept its contract.
    pub fn regulated(&self, group: &Time) -> Self {
        let longest_hold = group - &self.shortest;
        Self {
            earlier_jitter: self.earlier_jitter.as_ref().map(|earlier| earlier + &longest_hold),
            timetable: self.timetable.as_ref().map(|times| times.delayed([&Time::ZERO, &longest_hold])),
            ..Self::from_regulator()
        }
    }

    /// Through a queue and its port's latency. `delay` is the flow's bound there. `latest` gives the departures of each
    /// span of the timetable, if the aligned analysis has found them.
    pub fn through(&self, stage: &Stage<'_>, delay: &Time, latest: Option<Vec<Time>>) -> Self {
        let Stage { flow, port, gate, clock_error } = *stage;
        let sending = port.transmission(&flow.smallest);
        let departures = |error: &Time| match (&self.timetable, latest, gate) {
            (Some(times), Some(latest), _) => Some(times.departures(latest, gate, error, &sending)),
            (Some(times), None, _) if gate.is_none() || times.is_of_source() => {
                let latest = times.spans.iter().map(|span| &span.latest + delay).collect();
                Some(times.departures(latest, gate, error, &sending))
            }
            _ => gate.map(|gate| Timetable::of_windows(gate, error, &sending)),
        };
        Self {
            timetable: clock_error.and_then(departures).map(|times| times.delayed([&port.min_latency, &port.latency])),
            longest: &self.longest + delay,
            shortest: &self.shortest + &sending - port.latency_jitter(),
            is_reshaped: self.is_reshaped,
            earlier_jitter: self.earlier_jitter.clone(),
        }
    }

    /// Since the flow last kept its contract.
    pub fn jitter(&self) -> Time {
        &self.longest - &self.shortest
    }
}

impl Passage {
    /// This guess, widened until it allows all that another does.
    pub fn covering(mut self, other: Self) -> Self {
        let raise = |guess: &mut Time, needed: &Time| {
            if *guess < *needed {
                *guess = rounded_up(needed, PLACES_IN_A_CYCLE);
            }
        };
        let own = &mut self.journey;
        let theirs = other.journey;
        raise(&mut self.delay, &other.delay);
        raise(&mut own.longest, &theirs.longest);
        match (&mut own.earlier_jitter, &theirs.earlier_jitter) {
            (Some(guess), Some(needed)) => raise(guess, needed),
            (guess, needed) => guess.clone_from(needed),
        }
        let whole_bits = |needed: Data| Data::new(Rounding::Up.to_places(needed.exact(), 0));
        self.ceiling = other.ceiling.map(|needed| self.ceiling.take().into_iter().fold(whole_bits(needed), Ord::max));
        own.timetable = match (own.timetable.take(), theirs.timetable) {
            (Some(guess), Some(needed)) => Some(guess.covering(needed)),
            (_, needed) => needed,
        };
        self
    }
}
