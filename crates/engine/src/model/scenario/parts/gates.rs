//! A gate list as each queue sees it: windows in a cycle.

use serde::{Deserialize, Serialize};

use crate::model::id::Rank;
use crate::model::scenario::Port;
use crate::numbers::exact::Exact;
use crate::numbers::quantity::Time;

/// The gate of a queue that is not always open.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Gate {
    pub cycle: Time,
    /// (start, length) in order, on the scenario's clock. The last may run over the end of the cycle.
    pub windows: Vec<(Time, Time)>,
}

impl Port {
    /// The length of the gate list; 0 if there is none.
    pub fn cycle(&self) -> Time {
        self.gates.iter().map(|entry| entry.duration.clone()).sum()
    }

    /// For each entry of the gate list, whether it opens this queue.
    pub fn openings(&self, queue: Rank) -> impl Iterator<Item = bool> {
        self.gates.iter().map(move |entry| entry.open.contains(&self.queues[queue].name))
    }

    /// `None` if the queue is always open.
    pub fn gate(&self, queue: Rank) -> Option<Gate> {
        self.openings(queue).any(|open| !open).then(|| self.windows(self.openings(queue)))
    }

    /// The windows in which preemptable fragments may start, if each hold takes effect so long before its entry.
    /// `None` if no entry holds them back.
    pub(crate) fn release_before(&self, advance: &Time) -> Option<Gate> {
        let released = || self.gates.iter().map(|entry| !entry.hold);
        released().any(|released| !released).then(|| self.windows(released()).narrowed([&Time::ZERO, advance]))
    }

    /// The longest time from a moment at which a queue may start a packet to the closing of its gate. It is 0 if there
    /// is no such moment, and `None` if the gate then never closes.
    pub fn most_room(&self, queue: Rank) -> Option<Time> {
        let release = self.release().filter(|_| self.queues[queue].preemptable);
        let Some(gate) = self.gate(queue) else {
            return release.filter(|release| release.windows.is_empty()).map(|_| Time::ZERO);
        };
        let room = |(opens, length): &(Time, Time)| match &release {
            Some(release) => Some(opens + length - release.windows_from(opens).next()?[0].clone().max(opens.clone())),
            None => Some(length.clone()),
        };
        Some(gate.windows.iter().filter_map(room).fold(Time::ZERO, Ord::max))
    }

    /// The chosen entries, which are not all. Adjacent ones, across the end of the cycle too, are one window.
    fn windows(&self, chosen: impl Iterator<Item = bool>) -> Gate {
        let mut windows: Vec<(Time, Time)> = Vec::new();
        let mut now = Time::ZERO;
        let mut was_open = false;
        for (entry, open) in self.gates.iter().zip(chosen) {
            match windows.last_mut() {
                Some((_, length)) if open && was_open => *length = &*length + &entry.duration,
                _ if open => windows.push((now.clone(), entry.duration.clone())),
                _ => {}
            }
            now = now + &entry.duration;
            was_open = open;
        }
        if was_open && windows[0].0.is_zero() {
            let (_, first) = windows.remove(0);
            if let Some((_, length)) = windows.last_mut() {
                *length = &*length + first;
            }
        }
        for (start, _) in &mut windows {
            let late = &*start + &self.gate_offset;
            *start = &late - now.times(late.over(&now).floor());
        }
        windows.sort();
        Gate { cycle: now, windows }
    }
}

impl Gate {
    /// With each opening so much later, and each closing so much earlier.
    pub fn narrowed(&self, [later, earlier]: [&Time; 2]) -> Self {
        let narrow = |(start, length): &(Time, Time)| {
            let opens = start + later;
            (&opens - self.cycle.times(opens.over(&self.cycle).floor()), length - later - earlier)
        };
        let mut windows: Vec<_> = self.windows.iter().map(narrow).filter(|(_, length)| *length > Time::ZERO).collect();
        windows.sort();
        Self { cycle: self.cycle.clone(), windows }
    }

    /// With each closing so much later, but no later than the next opening.
    pub fn widened(&self, later: &Time) -> Self {
        let openings = self.windows.iter().map(|(start, _)| start.clone());
        let next_openings = openings.clone().skip(1).chain(openings.take(1).map(|first| first + &self.cycle));
        let widen =
            |((start, length), next): (&(Time, Time), Time)| (start.clone(), (length + later).min(next - start));
        Self { cycle: self.cycle.clone(), windows: self.windows.iter().zip(next_openings).map(widen).collect() }
    }

    /// The windows that end after `time`, as their openings and closings, for ever.
    pub fn windows_from(&self, time: &Time) -> impl Iterator<Item = [Time; 2]> + use<'_> {
        let lap_before = self.cycle.times(time.over(&self.cycle).floor()) - &self.cycle;
        let laps = std::iter::successors(Some(lap_before), |lap| Some(lap + &self.cycle));
        let time = time.clone();
        laps.take_while(|_| !self.windows.is_empty()).flat_map(move |lap| {
            let phase = &time - &lap;
            let over = self.windows.partition_point(|(start, length)| start + length <= phase);
            self.windows[over..].iter().map(move |(start, length)| [&lap + start, &lap + start + length])
        })
    }

    /// The spans between two times in which it is open.
    pub fn open_within(&self, [from, until]: [&Time; 2]) -> Vec<[Time; 2]> {
        let windows = self.windows_from(from).take_while(|[opens, _]| opens < until);
        windows.map(|[opens, closes]| [opens.max(from.clone()), closes.min(until.clone())]).collect()
    }

    /// ω: the share of time that it is open.
    pub fn open_share(&self) -> Exact {
        self.windows.iter().map(|(_, length)| length.clone()).sum::<Time>().over(&self.cycle)
    }

    /// Whether it is open just after `time`, and when that next changes. A gate that never opens looks a cycle ahead.
    pub fn state_at(&self, time: &Time) -> (bool, Time) {
        match self.windows_from(time).next() {
            Some([opens, _]) if *time < opens => (false, opens),
            Some([_, closes]) => (true, closes),
            None => (false, time + &self.cycle),
        }
    }

    /// The nearest opening or closing, strictly after or before `time`.
    pub fn next_change(&self, time: &Time, forward: bool) -> Option<Time> {
        let from = if forward { time.clone() } else { time - self.cycle.times(2) };
        let first = (!self.windows.is_empty()).then(|| self.state_at(&from).1);
        let mut changes = std::iter::successors(first, |last| Some(self.state_at(last).1));
        if forward { changes.next() } else { changes.take_while(|change| change < time).last() }
    }
}
