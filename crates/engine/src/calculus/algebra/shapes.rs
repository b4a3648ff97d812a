//! The functions that others are made from.

use super::effort::{Effort, Refusal};
use super::extended::Extended::{self, Finite, Infinity};
use super::function::Function;
use super::pieces::{Piece, Pieces};
use crate::numbers::exact::Exact;

impl Function {
    pub fn constant(value: Extended) -> Self {
        Self::straight(Pieces::constant(value))
    }

    /// 0 up to and at `x` ≥ 0, and then this line.
    fn zero_until(x: &Exact, after: Extended, slope: &Exact) -> Self {
        Self::straight(Pieces::new(Extended::ZERO, [Piece::new(x.clone(), Extended::ZERO, after, slope.clone())]))
    }

    /// b + rt for t > 0.
    pub fn bucket(burst: &Exact, rate: &Exact) -> Self {
        Self::zero_until(&Exact::ZERO, burst.into(), rate)
    }

    /// R(t − T)⁺, for T ≥ 0.
    pub fn rate_latency(rate: &Exact, latency: &Exact) -> Self {
        Self::zero_until(latency, Extended::ZERO, rate)
    }

    /// 0 up to and at T ≥ 0, and then ∞.
    pub fn delay(delay: &Exact) -> Self {
        Self::zero_until(delay, Infinity, &Exact::ZERO)
    }

    /// The same, but at most 0 at 0.
    pub fn with_zero_at_zero(&self) -> Result<Self, Refusal> {
        self.minimum(&Self::delay(&Exact::ZERO), &mut Effort::full(&Default::default()))
    }

    /// h⌈t/p⌉, for p > 0.
    pub fn stair(height: &Exact, period: &Exact, effort: &mut Effort) -> Result<Self, Refusal> {
        Self::bucket(height, &Exact::ZERO).repeated(period, effort)
    }

    /// Its stretch (0, p] again and again, each time higher by f(p) − f(0). The period is positive.
    pub fn repeated(&self, period: &Exact, effort: &mut Effort) -> Result<Self, Refusal> {
        let pieces = self.unrolled(period, effort)?;
        let lap = || pieces.iter().take_while(|piece| piece.x < *period);
        let last = self.at(period);
        let is_finite = |value: &Extended| matches!(value, Finite(_));
        if !is_finite(&last) || !lap().all(|piece| is_finite(&piece.at) && is_finite(&piece.after)) {
            return Err(Refusal::InfiniteCycle);
        }
        let joint = pieces[0].moved(period, &last.plus(&-&pieces[0].at));
        Self::repeating(Pieces::new(Infinity, lap().cloned().chain([joint])), &Exact::ZERO, Some(period))
    }
}
