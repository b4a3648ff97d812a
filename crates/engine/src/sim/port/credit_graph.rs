//! A credit's graph, kept in about four bytes a packet and read back exactly.
//!
//! Only the order of its slopes is stored. A corner's level follows from the corner before, and its time is that of a
//! packet's arrival, start or departure, or that of reaching 0. The exceptions, where a pause begins or ends, are
//! listed.
//! A preemptable queue's packets may stop anywhere, and a limit may stop a credit anywhere. These list the time and the
//! level of every corner.

use dashu_int::IBig;
use serde::{Deserialize, Serialize};

use crate::model::meter::Moment;
use crate::sim::tick::{Tick, Ticks};

/// Every so many corners, one is stored whole, so that reading can begin anywhere.
pub(in crate::sim) const LANDMARK_EVERY: usize = 64;

/// What the credit does from one instant on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Slope {
    /// Falls at sendSlope.
    Sending,
    /// Holds, as the gate is closed.
    Closed,
    /// Holds, as a higher unshaped queue is sending.
    Frozen,
    /// Holds, as it is at its upper limit.
    Clamped,
    /// Rises at idleSlope.
    Rising,
    /// Stays at 0.
    Resting,
}

/// `C` is a column of times.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CreditGraph<C> {
    pub slopes: Vec<Slope>,
    pub listed: C,
    pub lists_all: bool,
    sent: usize,
    /// The time and the level of each landmark, alternating.
    pub landmarks: C,
    /// The transmissions ended, and the listed times used, by each landmark.
    pub counts: Vec<[usize; 2]>,
}

/// Where the time of a corner comes from.
#[derive(PartialEq)]
pub(in crate::sim) enum Cause {
    Departure,
    Start,
    Arrival,
    Zero,
    Listed,
}

impl Cause {
    #[inline(always)]
    pub fn of(turn: [Slope; 2]) -> Self {
        match turn {
            [Slope::Sending, _] => Self::Departure,
            [_, Slope::Sending] => Self::Start,
            [Slope::Resting, _] => Self::Arrival,
            [_, Slope::Resting] => Self::Zero,
            _ => Self::Listed,
        }
    }
}

impl<T: Moment> CreditGraph<Vec<T>> {
    pub(in crate::sim) fn new(lists_all: bool) -> Self {
        let landmarks = vec![T::default(); 2];
        Self { slopes: vec![Slope::Resting], listed: Vec::new(), lists_all, sent: 0, landmarks, counts: vec![[0; 2]] }
    }

    /// `turn` is the slope before and the slope after.
    #[inline(always)]
    pub(in crate::sim) fn record(&mut self, turn: [Slope; 2], time: &T, level: &T) {
        match Cause::of(turn) {
            _ if self.lists_all => self.listed.extend([time.clone(), level.clone()]),
            Cause::Departure => self.sent += 1,
            Cause::Listed => self.listed.push(time.clone()),
            _ => {}
        }
        if self.slopes.len().is_multiple_of(LANDMARK_EVERY) {
            self.set_landmark([time.clone(), level.clone()]);
        }
        self.slopes.push(turn[1]);
    }

    #[cold]
    fn set_landmark(&mut self, corner: [T; 2]) {
        self.landmarks.extend(corner);
        self.counts.push([self.sent, self.listed.len()]);
    }
}

/// One shaped queue's credit over a run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CreditTrace {
    pub graph: CreditGraph<Ticks>,
    /// 1/I in ticks.
    pub per_bit: IBig,
}

impl CreditTrace {
    pub(in crate::sim) fn of<T: Tick>(graph: CreditGraph<Vec<T>>, per_bit: T) -> Self {
        let CreditGraph { slopes, listed, lists_all, sent, landmarks, counts } = graph;
        let graph =
            CreditGraph { slopes, listed: T::store(listed), lists_all, sent, landmarks: T::store(landmarks), counts };
        Self { graph, per_bit: per_bit.into() }
    }
}
