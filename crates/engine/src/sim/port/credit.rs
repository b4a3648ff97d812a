//! The credit of a credit-based shaper.

use super::credit_graph::{CreditGraph, Slope};
use crate::model::meter::Moment;

/// Credit is held as credit/I, a time, so it rises one tick per tick. It is brought up to date only when it turns.
#[derive(Clone)]
pub(in crate::sim) struct Credit<T> {
    /// 1/I.
    pub per_bit: T,
    pub freezes: bool,
    /// The least and the greatest level. Only a stepped queue has them.
    limits: Option<[T; 2]>,
    /// The level at `since`, when it took its slope.
    level: T,
    pub since: T,
    pub slope: Slope,
    pub highest: T,
    pub lowest: T,
    /// `None` in a summary.
    pub graph: Option<CreditGraph<Vec<T>>>,
}

impl<T: Moment> Credit<T> {
    pub fn new(per_bit: T, freezes: bool, limits: Option<[T; 2]>, graph: Option<CreditGraph<Vec<T>>>) -> Self {
        let [level, since, highest, lowest] = Default::default();
        Self { per_bit, freezes, limits, level, since, slope: Slope::Resting, highest, lowest, graph }
    }

    /// Not for the time of a transmission, as I − c need not give whole ticks.
    #[inline(always)]
    pub fn level_at(&self, now: &T) -> T {
        if self.slope == Slope::Rising { self.level.plus(now).minus(&self.since) } else { self.level.clone() }
    }

    /// For how long a credit at this level can rise, if it has a limit.
    #[inline(always)]
    pub fn room_above(&self, level: &T) -> Option<T> {
        self.limits.as_ref().map(|[_, high]| high.minus(level))
    }

    /// When a credit that rises is 0, or was.
    #[inline(always)]
    pub fn zero_at(&self) -> T {
        self.since.minus(&self.level)
    }

    #[inline(always)]
    fn record(&mut self, turn: [Slope; 2], time: &T, level: &T) {
        if let Some(graph) = &mut self.graph {
            graph.record(turn, time, level);
        }
    }

    #[inline(always)]
    fn take(&mut self, slope: Slope, level: T, since: T) {
        self.record([self.slope, slope], &since, &level);
        self.slope = slope;
        self.level = level;
        self.since = since;
    }

    /// To any slope but `Resting`, from any but `Sending`.
    #[inline(always)]
    pub fn turn(&mut self, slope: Slope, now: &T) {
        if self.slope != slope {
            self.take(slope, self.level_at(now), now.clone());
            if self.level > self.highest {
                self.highest = self.level.clone();
            }
        }
    }

    /// Charges the bits that were sent up to now: (I − c)·l/c is I·(l/c − l/I).
    #[inline(always)]
    pub fn pay(&mut self, now: &T, wire_bits: u64) {
        let mut level = self.level.plus(now).minus(&self.since).minus(&self.per_bit.times(wire_bits));
        if let Some([low, _]) = &self.limits {
            level = level.max(low.clone());
        }
        if level < self.lowest {
            self.lowest = level.clone();
        }
        self.take(Slope::Rising, level, now.clone());
    }

    /// Ends the rise of an empty queue where it ended: at once if the credit was positive, or else on reaching 0.
    #[inline(always)]
    pub fn rest(&mut self) {
        if self.slope == Slope::Rising {
            self.take(Slope::Resting, T::default(), self.zero_at().max(self.since.clone()));
        }
    }

    /// A packet joins the queue, in which none was waiting. One that comes just as the last ends keeps its credit.
    #[inline(always)]
    pub fn resume(&mut self, now: &T) {
        if self.level_at(now) >= T::default() {
            self.rest();
        }
        if self.slope == Slope::Resting {
            self.turn(Slope::Rising, now);
        }
    }

    /// Every turn up to the end of the next packet, for a credit that nothing holds.
    #[inline(always)]
    pub fn send(&mut self, arrival: &T, [start, end]: [&T; 2], wire_bits: u64) {
        let mut zero_at = self.zero_at();
        if (*arrival >= zero_at && *arrival > self.since) || self.slope == Slope::Resting {
            self.rest();
            self.record([Slope::Resting, Slope::Rising], arrival, &T::default());
            zero_at = arrival.clone();
        }
        let before = start.minus(&zero_at);
        let after = end.minus(&zero_at).minus(&self.per_bit.times(wire_bits));
        self.record([Slope::Rising, Slope::Sending], start, &before);
        self.record([Slope::Sending, Slope::Rising], end, &after);
        if before > self.highest {
            self.highest = before;
        }
        if after < self.lowest {
            self.lowest = after.clone();
        }
        self.slope = Slope::Rising;
        self.level = after;
        self.since = end.clone();
    }
}
