//! Exact piecewise-linear curves with jumps and periodic tails, and the operators of network calculus.
//!
//! Every curve is finite on x ≥ 0, and never falls. Sums, minima, shifts, pseudo-inverses and distances take any of
//! them, and never unroll a common period. A [`Finite`] curve has a straight tail by its type, and with it leftovers
//! and composition. Convolutions go by way of `algebra`.
//!
//! The inverse of a curve that ends flat is infinite from some point on. It is a [`Partial`], which can only be
//! evaluated. Everything else is refused with a [`Refusal`].

mod distance;
mod finite;
mod general;
mod polyline;
mod shape;
#[cfg(test)]
mod tests;

use std::marker::PhantomData;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

pub use self::distance::Distance;
pub use self::finite::Finite;
pub use self::polyline::{Piece, Polyline};
use self::shape::Shape;
use crate::numbers::exact::Exact;
use crate::numbers::quantity::{Data, Quantity, Rate, Time};

/// Why an operator gives no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error, Serialize, Deserialize)]
pub enum Refusal {
    #[error("the result is infinite")]
    Infinite,
    #[error("the curves have too many steps to work through")]
    TooManyPieces,
}

/// A function from `X` to `Y`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Curve<X, Y> {
    shape: Shape,
    /// Kept once it is asked for, so that all its users share its pieces.
    #[serde(skip)]
    lower_inverse: Arc<OnceLock<Shape>>,
    axes: PhantomData<(X, Y)>,
}

/// α or β: data against time.
pub type MinPlus = Curve<Time, Data>;
/// g or x: time against data.
pub type MaxPlus = Curve<Data, Time>;

/// A pseudo-inverse, which may be infinite from some point on.
#[derive(Clone, Debug)]
pub struct Partial<X, Y> {
    curve: Curve<X, Y>,
    /// Infinite beyond this point, and at it if the flag is set.
    end: Option<(X, bool)>,
}

impl<X: Quantity, Y: Quantity> Partial<X, Y> {
    pub fn at(&self, x: &X) -> Result<Y, Refusal> {
        match &self.end {
            Some((end, inclusive)) if x > end || (x == end && *inclusive) => Err(Refusal::Infinite),
            _ => self.curve.at(x),
        }
    }

    /// The curve, if it is finite everywhere.
    pub fn total(self) -> Result<Curve<X, Y>, Refusal> {
        if self.end.is_some() { Err(Refusal::Infinite) } else { Ok(self.curve) }
    }
}

impl<X: Quantity, Y: Quantity> Curve<X, Y> {
    fn of(shape: Shape) -> Self {
        Self { shape, lower_inverse: Arc::default(), axes: PhantomData }
    }

    fn from_pieces(pieces: impl IntoIterator<Item = Piece>) -> Self {
        Self::of(Shape::finite(Polyline::new(pieces)))
    }

    pub fn sum(terms: impl IntoIterator<Item = Self>) -> Self {
        Self::of(Shape::sum(terms.into_iter().map(|term| term.shape).collect()))
    }

    pub fn minimum(&self, other: &Self) -> Self {
        Self::of(self.shape.minimum(&other.shape))
    }

    /// f(x + left) + up. For a negative `left`, f stays at f(0) until it begins.
    pub fn shifted(&self, left: &X, up: &Y) -> Self {
        Self::of(self.shape.shifted(left.exact().clone(), up.exact().clone()))
    }

    /// f(x) + up.
    pub fn raised(&self, up: &Y) -> Self {
        self.shifted(&X::new(Exact::ZERO), up)
    }

    /// Pieces in base units that are right up to `until`.
    pub fn pieces_until(&self, until: &X) -> Result<Polyline, Refusal> {
        let unrolled = || Some(self.shape.unroll(until.exact())?.up_to(until.exact()));
        self.shape.as_finite().cloned().or_else(unrolled).ok_or(Refusal::TooManyPieces)
    }

    /// A curve with a straight tail that equals this one up to `until`.
    pub fn cut(&self, until: &X) -> Result<Self, Refusal> {
        Ok(Self::of(Shape::finite(self.pieces_until(until)?)))
    }

    pub fn at(&self, x: &X) -> Result<Y, Refusal> {
        Ok(Y::new(self.pieces_until(x)?.piece_at(x.exact()).at))
    }

    /// f(x⁺).
    pub fn just_after(&self, x: &X) -> Result<Y, Refusal> {
        Ok(Y::new(self.pieces_until(x)?.piece_at(x.exact()).after))
    }

    /// The long-run slope, in base units.
    pub fn slope(&self) -> &Exact {
        &self.shape.tail().slope
    }

    /// The straight lines that the tail runs between, lower first.
    pub fn band(&self) -> [Self; 2] {
        let tail = self.shape.tail();
        [&tail.low, &tail.high]
            .map(|offset| Self::from_pieces([Piece::continuous(Exact::ZERO, offset.clone(), tail.slope.clone())]))
    }

    /// f↓(y) = inf {x ≥ 0: f(x) ≥ y}.
    pub fn lower_inverse(&self) -> Result<Partial<Y, X>, Refusal> {
        self.inverse(false)
    }

    /// f↑(y) = sup {x ≥ 0: f(x) ≤ y}.
    pub fn upper_inverse(&self) -> Result<Partial<Y, X>, Refusal> {
        self.inverse(true)
    }

    fn inverse(&self, upper: bool) -> Result<Partial<Y, X>, Refusal> {
        let tail = self.shape.tail();
        if !tail.slope.is_zero() {
            let inverse = || self.shape.inverse(upper);
            let shape = if upper { inverse() } else { self.lower_inverse.get_or_init(inverse).clone() };
            return Ok(Partial { curve: Curve::of(shape), end: None });
        }
        let flat = self.cut(&X::new(tail.from.clone()))?;
        Ok(Partial { curve: Curve::of(flat.shape.inverse(upper)), end: Some((Y::new(tail.high.clone()), upper)) })
    }
}

impl MinPlus {
    /// σ + ρt for t > 0, and 0 at 0.
    pub fn token_bucket(burst: &Data, rate: &Rate) -> Self {
        Self::from_pieces([Piece {
            x: Exact::ZERO,
            at: Exact::ZERO,
            after: burst.exact().clone(),
            slope: rate.exact().clone(),
        }])
    }

    /// R(t − T)⁺, for T ≥ 0.
    pub fn rate_latency(rate: &Rate, latency: &Time) -> Self {
        let rise = Piece::continuous(latency.exact().clone(), Exact::ZERO, rate.exact().clone());
        Self::from_pieces([Piece::continuous(Exact::ZERO, Exact::ZERO, Exact::ZERO), rise])
    }

    /// h⌈(t + J)/P⌉ for t > 0, and 0 at 0. Height and period are positive.
    pub fn staircase(height: &Data, period: &Time, jitter: &Time) -> Self {
        let height = height.exact();
        let period = period.exact();
        let steps = Exact::from((jitter.exact() / period).floor() + 1_u8);
        let first = height * &steps;
        let next = period * steps - jitter.exact();
        let mut pieces = vec![Piece { x: Exact::ZERO, at: Exact::ZERO, after: first.clone(), slope: Exact::ZERO }];
        if next < *period {
            pieces.push(Piece { x: next, after: &first + height, at: first, slope: Exact::ZERO });
        }
        Self::of(Shape::repeating(Polyline::new(pieces), period.clone(), height))
    }

    /// Rises at `rate` during each (start, length) of a period and is flat in between.
    /// The spans are in order, within the period, and not all empty.
    pub fn ramps(rate: &Rate, spans: &[(Time, Time)], period: &Time) -> Self {
        let mut level = Exact::ZERO;
        let mut pieces = vec![Piece::continuous(Exact::ZERO, Exact::ZERO, Exact::ZERO)];
        for (start, length) in spans {
            pieces.push(Piece::continuous(start.exact().clone(), level.clone(), rate.exact().clone()));
            level += (rate * length).exact();
            pieces.push(Piece::continuous((start + length).exact().clone(), level.clone(), Exact::ZERO));
        }
        pieces.retain(|piece| piece.x < *period.exact());
        Self::of(Shape::repeating(Polyline::new(pieces), period.exact().clone(), &level))
    }
}

impl MaxPlus {
    /// v/R + E. E may be negative.
    pub fn affine(rate: &Rate, offset: &Time) -> Self {
        Self::from_pieces([Piece::continuous(Exact::ZERO, offset.exact().clone(), rate.per_bit().exact().clone())])
    }

    pub fn zero() -> Self {
        Self::from_pieces([])
    }
}
