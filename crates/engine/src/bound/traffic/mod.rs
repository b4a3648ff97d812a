//! A flow's contract as one port sees it: in wire bits, and with the jitter of the hops before.

pub(super) mod arrivals;
pub(super) mod journey;
pub(super) mod timetable;

use serde::{Deserialize, Serialize};

use super::model::arrival_curve_of;
use crate::calculus::curve::{MaxPlus, MinPlus};
use crate::model::network::{Flow, Queue};
use crate::model::scenario::Contract;
use crate::numbers::exact::Exact;
use crate::numbers::quantity::{Data, Rate, Time};

/// Packet sizes on the wire: lᵐ and lᴹ.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Sizes {
    pub smallest: Data,
    pub largest: Data,
}

impl Sizes {
    /// The sizes of two sets of packets together.
    pub fn with(self, other: &Self) -> Self {
        Self { smallest: self.smallest.min(other.smallest.clone()), largest: self.largest.max(other.largest.clone()) }
    }

    pub fn of_flow(flow: &Flow, overhead: &Data) -> Self {
        Self { smallest: &flow.smallest + overhead, largest: &flow.largest + overhead }
    }

    /// `None` if there are no flows.
    pub fn of<'a>(flows: impl Iterator<Item = &'a Flow>, overhead: &Data) -> Option<Self> {
        flows.map(|flow| Self::of_flow(flow, overhead)).reduce(|all, next| all.with(&next))
    }
}

/// The depth of a credit's floor: (c − I)·lᴹ/c.
pub(super) fn credit_depth(link: &Rate, idle_slope: &Rate, largest: &Data) -> Data {
    (link - idle_slope) * (largest / link)
}

/// I⁺: the slope by which a shaper counts for the other queues. A lower limit forgives a part of what a large packet
/// costs, which makes it more than I. `largest` is lᴹ.
pub(super) fn most_slope(queue: &Queue, link: &Rate, largest: &Data) -> Option<Rate> {
    let slope = queue.idle_slope.as_ref()?;
    Some(match &queue.credit_limits {
        Some((low, _)) if -low.clone() < credit_depth(link, slope, largest) => largest / (largest / link - low / slope),
        _ => slope.clone(),
    })
}

/// The most that a link sends within a time of the packets that a token bucket allows in it. A packet must be there
/// whole before it starts, and packets of one size come in steps.
pub(super) fn whole_packets(burst: &Data, rate: &Rate, sizes: &Sizes, link: &Rate) -> MinPlus {
    let Sizes { smallest, largest } = sizes;
    if smallest == largest {
        MinPlus::staircase(largest, &(largest / rate), &((burst - largest) / rate))
    } else {
        MinPlus::token_bucket(&(burst - rate.min(link) * (smallest / link)), rate)
    }
}

/// What is known of the arrivals of one flow or of several.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Traffic {
    /// α.
    pub curve: MinPlus,
    /// σ and ρ of the least token bucket above α.
    pub burst: Data,
    pub rate: Rate,
    /// g(v) = v/ρ, if this is one flow that is still LRQ-shaped.
    pub regularity: Option<MaxPlus>,
}

impl Traffic {
    /// `None` for best effort. `reshaped` says that a regulator past the first port had the flow last,
    /// which makes a periodic flow a token bucket.
    pub fn of_flow(flow: &Flow, overhead: &Data, reshaped: bool) -> Option<Self> {
        let growth = || Self::growth(flow, overhead);
        let largest = &flow.largest + overhead;
        Some(match &flow.true_contract() {
            Contract::TokenBucket { burst, rate } => Self::bucket(burst.times(growth()), rate.times(growth())),
            Contract::Periodic { period, packets, jitter, .. } => {
                let batch = largest.times(*packets);
                let rate = &batch / period;
                let envelope = Self::bucket(&batch + &rate * jitter, rate);
                if reshaped { envelope } else { Self { curve: MinPlus::staircase(&batch, period, jitter), ..envelope } }
            }
            Contract::Lrq { rate } => {
                let rate = rate.times(growth());
                let regularity = MaxPlus::affine(&rate, &Time::ZERO);
                Self {
                    curve: arrival_curve_of(&regularity, &largest).ok()?,
                    burst: largest,
                    rate,
                    regularity: Some(regularity),
                }
            }
            Contract::BestEffort => return None,
        })
    }

    /// The wire bits for each bit of a contract. The smallest packets put the most overhead on it.
    pub fn growth(flow: &Flow, overhead: &Data) -> Exact {
        if overhead.is_zero() { Exact::ONE } else { (&flow.smallest + overhead).over(&flow.smallest) }
    }

    pub fn bucket(burst: Data, rate: Rate) -> Self {
        Self { curve: MinPlus::token_bucket(&burst, &rate), burst, rate, regularity: None }
    }

    pub fn envelope(&self) -> Self {
        Self::bucket(self.burst.clone(), self.rate.clone())
    }

    /// After a system whose delay varies by at most `jitter`: α(t + jitter).
    pub fn jittered(self, jitter: &Time) -> Self {
        if jitter.is_zero() {
            return self;
        }
        Self {
            curve: self.curve.shifted(jitter, &Data::ZERO),
            burst: self.burst + &self.rate * jitter,
            rate: self.rate,
            regularity: None,
        }
    }

    pub fn sum(flows: &[Self]) -> Self {
        match flows {
            [only] => only.clone(),
            _ => Self {
                curve: MinPlus::sum(flows.iter().map(|flow| flow.curve.clone())),
                burst: flows.iter().map(|flow| flow.burst.clone()).sum(),
                rate: flows.iter().map(|flow| flow.rate.clone()).sum(),
                regularity: None,
            },
        }
    }
}
