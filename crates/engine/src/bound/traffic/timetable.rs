//! When, in true time, a flow's packets can be at a place. It is known only if clocks agree.

use serde::{Deserialize, Serialize};

use crate::model::network::Flow;
use crate::model::scenario::{Contract, Gate};
use crate::numbers::exact::{Rounding, common_multiple, to_count};
use crate::numbers::quantity::{Quantity, Time};

/// A flow whose times repeat only after more spans than this counts as coming at any time.
const MOST_SPANS: u64 = 1000;
/// Rounded to picoseconds in a cycle, the time of a byte stays exact on every Ethernet.
const PLACES_IN_A_CYCLE: i32 = 12;

/// Every packet comes within one of the spans, or a whole number of periods from it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Timetable {
    pub period: Time,
    pub spans: Vec<Span>,
}

/// The packets of one period of a flow with a phase, or those that one window of a gate has let through.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Span {
    pub earliest: Time,
    pub latest: Time,
    /// With a phase: the earliest that they can have left their source.
    pub sent: Option<Time>,
}

pub(crate) fn common_period(first: &Time, second: &Time) -> Time {
    Time::new(common_multiple(first.exact(), second.exact()))
}

impl Span {
    pub fn later_by(&self, time: &Time) -> Self {
        Self {
            earliest: &self.earliest + time,
            latest: &self.latest + time,
            sent: self.sent.as_ref().map(|sent| sent + time),
        }
    }
}

impl Timetable {
    /// At the source of a flow with a phase. `error` is ε.
    pub fn of_source(flow: &Flow, error: &Time) -> Option<Self> {
        let Contract::Periodic { period, jitter, phase: Some(phase), .. } = &flow.contract else { return None };
        let span = Span { earliest: phase - error, latest: phase + jitter + error, sent: Some(phase - error) };
        Some(Self { period: period.clone(), spans: vec![span] })
    }

    /// The departures from behind a gate, of packets that take at least `sending`.
    pub fn of_windows(gate: &Gate, error: &Time, sending: &Time) -> Self {
        let usable = gate.windows.iter().filter(|(_, length)| length + error.times(2) >= *sending);
        let span = |(start, length): &(Time, Time)| Span {
            earliest: start - error + sending,
            latest: start + length + error,
            sent: None,
        };
        Self { period: gate.cycle.clone(), spans: usable.map(span).collect() }
    }

    /// The same times, written out until they repeat together with a gate. `None` if they are too many.
    pub fn over_cycle_of(self, gate: Option<&Gate>) -> Option<Self> {
        let Some(gate) = gate else { return Some(self) };
        let period = common_period(&self.period, &gate.cycle);
        let laps = to_count(&period.over(&self.period));
        if laps.saturating_mul(self.spans.len() as u64) > MOST_SPANS {
            return None;
        }
        let starts = (0..laps).map(|lap| self.period.times(lap));
        let spans = starts.flat_map(|start| self.spans.iter().map(move |span| span.later_by(&start))).collect();
        Some(Self { period, spans })
    }

    /// After a delay between two limits.
    pub fn delayed(&self, [least, most]: [&Time; 2]) -> Self {
        let later =
            |span: &Span| Span { earliest: &span.earliest + least, latest: &span.latest + most, ..span.clone() };
        Self { period: self.period.clone(), spans: self.spans.iter().map(later).collect() }
    }

    /// The departures of these arrivals, given the latest of each span. A packet takes at least `sending`.
    pub fn departures(&self, latest: Vec<Time>, gate: Option<&Gate>, error: &Time, sending: &Time) -> Self {
        let earliest_start = |arrival: &Time| {
            let Some(gate) = gate else { return arrival.clone() };
            let mut windows = gate.windows_from(&(arrival - error)).take(gate.windows.len() + 1);
            let first = windows.find(|[opens, closes]| {
                closes - opens + error.times(2) >= *sending && arrival + sending <= closes + error
            });
            first.map_or(arrival.clone(), |[opens, _]| (opens - error).max(arrival.clone()))
        };
        let departure = |(span, latest): (&Span, Time)| {
            let earliest = earliest_start(&span.earliest) + sending;
            Span { latest: latest.max(earliest.clone()), earliest, ..span.clone() }
        };
        Self { period: self.period.clone(), spans: self.spans.iter().zip(latest).map(departure).collect() }
    }

    /// Whether its spans are the periods of a source, and not the windows of a gate.
    pub fn is_of_source(&self) -> bool {
        self.spans.first().is_some_and(|span| span.sent.is_some())
    }

    /// With a phase: the longest that a packet can have taken since its source.
    pub fn age(&self) -> Option<Time> {
        self.spans.iter().map(|span| Some(&span.latest - span.sent.as_ref()?)).max()?
    }

    /// How many spans, repeats included, end after one time and begin by another.
    pub fn count_within(&self, [from, until]: [&Time; 2]) -> u64 {
        let laps = |span: &Span| {
            let last_before = (from - &span.latest).over(&self.period).floor();
            let last = (until - &span.earliest).over(&self.period).floor();
            to_count(&(last - last_before).into())
        };
        self.spans.iter().map(laps).fold(0, u64::saturating_add)
    }

    /// A guess that allows all that `needed` does, and if its spans are the same ones, all that this one did.
    pub fn covering(self, mut needed: Self) -> Self {
        let is_alike = self.period == needed.period
            && self.spans.iter().map(|span| &span.earliest).eq(needed.spans.iter().map(|span| &span.earliest));
        for (guess, span) in self.spans.into_iter().zip(&mut needed.spans).filter(|_| is_alike) {
            let rounded = || Time::new(Rounding::Up.to_places(span.latest.exact(), PLACES_IN_A_CYCLE));
            span.latest = if span.latest <= guess.latest { guess.latest } else { rounded() };
        }
        needed
    }
}
