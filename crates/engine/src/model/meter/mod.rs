//! When a contract lets the next packet go. Sources, regulators and the contract check all ask this.

mod conformance;
mod moment;

use std::collections::VecDeque;

pub(crate) use self::conformance::keeps_contract;
pub(crate) use self::moment::Moment;
use crate::model::network::Flow;
use crate::model::scenario::{Contract, Source};
use crate::numbers::quantity::Time;

/// Turns a time into the meter's unit. The number is the most that the result will be multiplied by.
pub type Convert<'a, T> = &'a mut dyn FnMut(&Time, u64) -> T;

#[derive(Clone, Debug)]
pub enum Meter<T> {
    /// A token bucket that was, or would have been, empty at `empty_at`. It takes `depth` to fill.
    Bucket {
        per_bit: T,
        depth: T,
        empty_at: T,
        overhead: u64,
    },
    /// A staircase of height h: each bit comes at least k·period − jitter after the bit k·h before it.
    /// `recent` has the last h bits in runs, each with the latest of (the time of the bit k·h before) + k·period.
    Staircase {
        period: T,
        jitter: T,
        recent: VecDeque<(u64, T)>,
        overhead: u64,
    },
    /// A batch of so many bits for each period, within the jitter after its phase. The last packet was of the period
    /// that began at `opened`, which has `left` bits to spare.
    Phased {
        period: T,
        jitter: T,
        batch: u64,
        opened: T,
        left: u64,
        overhead: u64,
    },
    /// A gap of length/rate after each packet.
    Spacing {
        per_bit: T,
        next: T,
    },
    Free,
}

/// The first of start, start + period, … that is no earlier than `time`.
pub(crate) fn first_from<T: Moment>(start: T, period: &T, time: &T) -> T {
    if start >= *time {
        return start;
    }
    let past = time.minus(&start).remainder(period);
    if past == T::default() { time.clone() } else { time.plus(period).minus(&past) }
}

impl<T: Moment> Meter<T> {
    /// The flow's contract. Listed packets may use the clock error, and generated ones keep true time.
    /// No packet is above `largest` bits.
    pub fn of_contract(flow: &Flow, largest: u64, convert: Convert<'_, T>) -> Self {
        let is_listed = matches!(flow.source, Source::Packets(_));
        let contract = if is_listed { flow.true_contract() } else { flow.contract.clone() };
        match &contract {
            Contract::TokenBucket { burst, rate } => {
                Self::bucket(&rate.per_bit(), &(burst / rate), 0, largest, convert)
            }
            Contract::Periodic { period, packets, jitter, phase: Some(phase) } => {
                let overhead = flow.overhead.whole_bits();
                let before_time_0 = period.times((phase + jitter).over(period).floor() + 1_u8) - phase;
                Self::Phased {
                    period: convert(period, 1),
                    jitter: convert(jitter, 1),
                    batch: packets * (flow.largest.whole_bits() + overhead),
                    opened: T::default().minus(&convert(&before_time_0, 1)),
                    left: 0,
                    overhead,
                }
            }
            Contract::Periodic { period, packets, jitter, phase: None } => {
                let period = convert(period, 1);
                let overhead = flow.overhead.whole_bits();
                let long_ago = (packets * (flow.largest.whole_bits() + overhead), T::default().minus(&period));
                Self::Staircase { period, jitter: convert(jitter, 1), recent: [long_ago].into(), overhead }
            }
            Contract::Lrq { rate } => Self::Spacing { per_bit: convert(&rate.per_bit(), largest), next: T::default() },
            Contract::BestEffort => Self::Free,
        }
    }

    /// What ATS enforces: the contract, or for a periodic flow the token bucket around it.
    pub fn of_regulator(flow: &Flow, largest: u64, convert: Convert<'_, T>) -> Self {
        match &flow.true_contract() {
            Contract::Periodic { period, packets, jitter, .. } => {
                let rate = (&flow.largest + &flow.overhead).times(*packets) / period;
                Self::bucket(&rate.per_bit(), &(period + jitter), flow.overhead.whole_bits(), largest, convert)
            }
            _ => Self::of_contract(flow, largest, convert),
        }
    }

    fn bucket(per_bit: &Time, depth: &Time, overhead: u64, largest: u64, convert: Convert<'_, T>) -> Self {
        let depth = convert(depth, 1);
        Self::Bucket {
            per_bit: convert(per_bit, largest + overhead),
            empty_at: T::default().minus(&depth),
            depth,
            overhead,
        }
    }

    /// For a bucket: when it is next full, how long it takes to fill, and the time for one bit.
    /// A spacing is a bucket of no depth, which owes its last packet.
    pub fn as_bucket(&self) -> Option<[T; 3]> {
        match self {
            Self::Bucket { per_bit, depth, empty_at, .. } => {
                Some([empty_at.plus(depth), depth.clone(), per_bit.clone()])
            }
            Self::Spacing { per_bit, next } => Some([next.clone(), T::default(), per_bit.clone()]),
            Self::Staircase { .. } | Self::Phased { .. } | Self::Free => None,
        }
    }

    /// The earliest time for a packet of this size, from `wanted` on.
    #[inline]
    pub fn earliest(&self, bits: u64, wanted: T) -> T {
        let allowed = match self {
            Self::Phased { period, jitter, opened, left, overhead, .. } => {
                let with_room = if *left >= bits + overhead { opened.clone() } else { opened.plus(period) };
                first_from(with_room, period, &wanted.minus(jitter))
            }
            Self::Bucket { per_bit, empty_at, overhead, .. } => empty_at.plus(&per_bit.times(bits + overhead)),
            Self::Staircase { period, jitter, recent, overhead } => {
                let mut left = bits + overhead;
                let last = recent.iter().find(|(run, _)| {
                    left = left.saturating_sub(*run);
                    left == 0
                });
                last.map(|(_, time)| time.plus(period).minus(jitter)).unwrap_or_default()
            }
            Self::Spacing { next, .. } => next.clone(),
            Self::Free => T::default(),
        };
        allowed.max(wanted)
    }

    #[inline]
    pub fn record(&mut self, bits: u64, now: &T) {
        match self {
            Self::Bucket { per_bit, depth, empty_at, overhead } => {
                *empty_at = now.minus(depth).max(empty_at.clone()).plus(&per_bit.times(bits + *overhead));
            }
            Self::Staircase { period, recent, overhead, .. } => {
                let mut left = bits + *overhead;
                while left > 0
                    && let Some((run, time)) = recent.front_mut()
                {
                    let taken = left.min(*run);
                    let time = time.plus(period).max(now.clone());
                    left -= taken;
                    *run -= taken;
                    if *run == 0 {
                        recent.pop_front();
                    }
                    match recent.back_mut() {
                        Some((run, last)) if *last == time => *run += taken,
                        _ => recent.push_back((taken, time)),
                    }
                }
            }
            Self::Phased { period, jitter, batch, opened, left, overhead } => {
                let wire_bits = bits + *overhead;
                if *left < wire_bits || opened.plus(jitter) < *now {
                    *opened = first_from(opened.plus(period), period, &now.minus(jitter));
                    *left = *batch;
                }
                *left = left.saturating_sub(wire_bits);
            }
            Self::Spacing { per_bit, next } => *next = now.plus(&per_bit.times(bits)),
            Self::Free => {}
        }
    }
}
