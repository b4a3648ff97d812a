//! The paper's traffic and server models, the mappings between them, and the bound that each gives.

use serde::{Deserialize, Serialize};

use crate::calculus::curve::{MaxPlus, MinPlus, Refusal};
use crate::numbers::quantity::{Data, Rate, Time};

/// Lemma 1 (i.a): a flow with arrival curve α is g-regular with g(v) = α↓(v + lᵐ).
pub(crate) fn regularity_of(arrival: &MinPlus, smallest: &Data) -> Result<MaxPlus, Refusal> {
    Ok(arrival.lower_inverse()?.total()?.shifted(smallest, &Time::ZERO))
}

/// Lemma 1 (i.b): a g-regular flow has the arrival curve g↑(t) + lᴹ, which is 0 at 0.
pub(crate) fn arrival_curve_of(regularity: &MaxPlus, largest: &Data) -> Result<MinPlus, Refusal> {
    Ok(MinPlus::sum([regularity.upper_inverse()?.total()?, MinPlus::token_bucket(largest, &Rate::ZERO)]))
}

/// d(n) ≤ max over m ≤ n of a(m) + g(L(m, n)).
#[derive(Clone, Debug)]
pub struct GServer(pub MaxPlus);

/// d(n) ≤ max over m ≤ n of a(m) + g(L(m, n)), plus x(l(n)).
#[derive(Clone, Debug)]
pub struct GxServer {
    pub g: MaxPlus,
    pub x: MaxPlus,
}

impl GServer {
    /// A single-flow LRQ shaper: g(v) = v/r.
    pub fn lrq_shaper(rate: &Rate) -> Self {
        Self(MaxPlus::affine(rate, &Time::ZERO))
    }

    /// Lemma 1 (ii.a): g = β↑.
    pub fn of_service_curve(service: &MinPlus) -> Result<Self, Refusal> {
        Ok(Self(service.upper_inverse()?.total()?))
    }

    /// Lemma 1 (ii.b): β = g↓.
    pub fn service_curve(&self) -> Result<MinPlus, Refusal> {
        self.0.lower_inverse()?.total()
    }

    /// Proposition 5 (ii): for any x, a gˣ-server with g − x(lᵐ).
    pub fn with_own_term(&self, x: MaxPlus, smallest: &Data) -> Result<GxServer, Refusal> {
        Ok(GxServer { g: self.0.raised(&-x.at(smallest)?), x })
    }
}

impl GxServer {
    /// A Guaranteed Rate server: g(v) = v/R + E and x(v) = v/R. It meets Theorem 2's condition on x, provided
    /// that g is not clamped at 0 when E is negative.
    pub fn guaranteed_rate(rate: &Rate, error: &Time) -> Self {
        Self { g: MaxPlus::affine(rate, error), x: MaxPlus::affine(rate, &Time::ZERO) }
    }

    /// Proposition 5 (i): a g-server with g + x(lᴹ).
    pub fn to_g_server(&self, largest: &Data) -> Result<GServer, Refusal> {
        Ok(GServer(self.g.raised(&self.x.at(largest)?)))
    }
}

/// A delay bound as the distance between a traffic curve and a server curve.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Gap {
    pub curves: Pair,
    pub delay: Time,
    /// Where it lies: this much data has come by this time.
    pub level: Data,
    pub from: Time,
    /// False if a safe envelope stood in for curves with too many steps.
    pub exact: bool,
}

/// Traffic first, server second.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Pair {
    MinPlus(MinPlus, MinPlus),
    MaxPlus(MaxPlus, MaxPlus),
}

impl Pair {
    /// H(α, β), or V(g₁, g₂) = sup (g₂ − g₁).
    pub fn gap(self) -> Result<Gap, Refusal> {
        let (delay, level, from, exact) = match &self {
            Self::MinPlus(arrival, service) => {
                let distance = arrival.horizontal_distance(service)?;
                (distance.value, distance.y, distance.x, distance.exact)
            }
            Self::MaxPlus(regularity, server) => {
                let distance = server.vertical_distance(regularity)?;
                (distance.value, distance.x, distance.y, distance.exact)
            }
        };
        Ok(Gap { curves: self, delay, level, from, exact })
    }

    /// Both as data against time.
    pub fn min_plus(&self) -> Result<(MinPlus, MinPlus), Refusal> {
        match self {
            Self::MinPlus(arrival, service) => Ok((arrival.clone(), service.clone())),
            Self::MaxPlus(regularity, server) => {
                Ok((regularity.lower_inverse()?.total()?, server.lower_inverse()?.total()?))
            }
        }
    }

    /// Both as time against data.
    pub fn max_plus(&self) -> Result<(MaxPlus, MaxPlus), Refusal> {
        match self {
            Self::MinPlus(arrival, service) => {
                Ok((arrival.lower_inverse()?.total()?, service.upper_inverse()?.total()?))
            }
            Self::MaxPlus(regularity, server) => Ok((regularity.clone(), server.clone())),
        }
    }
}
