//! Curves with finitely many pieces, on which every operator has an answer.
//!
//! A periodic curve becomes one by keeping its pieces up to a horizon, and a safe straight line after that.

use std::marker::PhantomData;

use serde::{Deserialize, Serialize};

use super::Curve;
use super::polyline::{Piece, Polyline};
use super::shape::{MOST_PIECES, Shape};
use crate::numbers::exact::{Exact, round_float};
use crate::numbers::quantity::Quantity;

/// A function from `X` to `Y` that ends in a straight line. Only a term of a sum or a minimum may fall.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Finite<X, Y> {
    line: Polyline,
    axes: PhantomData<(X, Y)>,
}

fn straight(offset: Exact, slope: Exact) -> Polyline {
    Polyline::new([Piece::continuous(Exact::ZERO, offset, slope)])
}

impl<X: Quantity, Y: Quantity> Curve<X, Y> {
    /// How far it can be unrolled. It is infinite for a straight tail.
    pub fn reach(&self) -> f64 {
        self.span_of(0.9 * MOST_PIECES)
    }

    /// About how far so many pieces of its tail go.
    pub fn span_of(&self, pieces: f64) -> f64 {
        pieces / self.shape.tail().density
    }

    /// Its pieces before a place near `horizon`, and its piece there. `None` if its transient alone has too many.
    fn head(&self, horizon: &X) -> Option<(Vec<Piece>, Piece)> {
        let furthest = self.reach().is_finite().then(|| round_float(self.reach(), 2));
        let end = furthest.into_iter().fold(horizon.exact().clone(), Ord::min).max(self.shape.tail().from.clone());
        let line = self.shape.unroll(&end)?;
        let before = line.pieces().iter().take_while(|piece| piece.x < end).cloned().collect();
        Some((before, line.piece_at(&end)))
    }

    /// Equal to this curve up to the horizon or its [`Self::reach`], and never below it.
    pub fn bounded_above(&self, horizon: &X) -> Finite<X, Y> {
        let tail = self.shape.tail();
        let on_line = |x: &Exact| &tail.high + &tail.slope * x;
        if let Some(line) = self.shape.as_finite() {
            return Finite::of(line.clone());
        }
        let Some((before, last)) = self.head(horizon) else {
            return Finite::of(straight(on_line(&tail.from), tail.slope.clone()));
        };
        let rest = Piece { after: on_line(&last.x), slope: tail.slope.clone(), ..last };
        Finite::of(Polyline::new(before.into_iter().chain([rest])))
    }

    /// Equal to this curve up to the horizon or its [`Self::reach`], and never above it. It gains no jump.
    /// The curve starts at 0.
    pub fn bounded_below(&self, horizon: &X) -> Finite<X, Y> {
        if let Some(line) = self.shape.as_finite() {
            return Finite::of(line.clone());
        }
        let tail = self.shape.tail();
        let (before, level) = self.head(horizon).map_or_else(
            || (Vec::new(), Piece::continuous(Exact::ZERO, Exact::ZERO, Exact::ZERO)),
            |(before, last)| (before, Piece::continuous(last.x, last.at, Exact::ZERO)),
        );
        let meets = ((&level.at - &tail.low) / &tail.slope).max(tail.from.clone()).max(level.x.clone());
        let rest = Piece::continuous(meets, level.at.clone(), tail.slope.clone());
        Finite::of(Polyline::new(before.into_iter().chain([level, rest])))
    }
}

impl<X: Quantity, Y: Quantity> Finite<X, Y> {
    fn of(line: Polyline) -> Self {
        Self { line, axes: PhantomData }
    }

    /// `jump` + `slope`·x for x > 0, and 0 at 0. The slope is in base units.
    pub fn affine(jump: &Y, slope: &Exact) -> Self {
        let piece = Piece { x: Exact::ZERO, at: Exact::ZERO, after: jump.exact().clone(), slope: slope.clone() };
        Self::of(Polyline::new([piece]))
    }

    /// Rises by each height just after its place.
    pub fn steps(mut steps: Vec<(X, Y)>) -> Self {
        steps.sort();
        let mut pieces = vec![Piece::continuous(Exact::ZERO, Exact::ZERO, Exact::ZERO)];
        for (x, height) in steps {
            let at = pieces[pieces.len() - 1].after.clone();
            pieces.push(Piece { x: x.exact().clone(), after: &at + height.exact(), at, slope: Exact::ZERO });
        }
        Self::of(Polyline::new(pieces))
    }

    /// Rises at `slope` during each span, and is flat elsewhere. The spans are in order.
    pub fn ramps(slope: &Exact, spans: impl IntoIterator<Item = [X; 2]>) -> Self {
        let mut pieces = vec![Piece::continuous(Exact::ZERO, Exact::ZERO, Exact::ZERO)];
        for [from, until] in spans {
            let rise = Piece::continuous(from.exact().clone(), pieces[pieces.len() - 1].at.clone(), slope.clone());
            let level = Piece::continuous(until.exact().clone(), rise.line(until.exact()), Exact::ZERO);
            pieces.extend([rise, level]);
        }
        Self::of(Polyline::new(pieces))
    }

    pub fn curve(self) -> Curve<X, Y> {
        Curve::of(Shape::finite(self.line))
    }

    /// The slope that it ends with, in base units.
    pub fn slope(&self) -> &Exact {
        &self.line.last().slope
    }

    /// Its value where its last piece begins.
    pub fn last_level(&self) -> Y {
        Y::new(self.line.last().after.clone())
    }

    /// f(x⁺).
    pub fn just_after(&self, x: &X) -> Y {
        Y::new(self.line.piece_at(x.exact()).after)
    }

    /// The supremum of f(x⁺) − slope·x between two places.
    pub fn most_above(&self, slope: &Exact, [from, until]: [&X; 2]) -> Y {
        let from = from.exact();
        let until = until.exact();
        let ends = [from, until].map(|x| self.line.piece_at(x));
        let corners = self.line.pieces().iter().filter(|piece| *from < piece.x && piece.x < *until);
        Y::new(corners.chain(&ends).map(|piece| &piece.after - slope * &piece.x).max().unwrap_or_default())
    }

    /// The least T for which the curve is never below its last slope times (x − T). That slope is positive.
    pub fn latency(&self) -> X {
        let lags = self.line.with_left_limits().map(|(before, piece)| &piece.x - before / self.slope());
        X::new(lags.fold(Exact::ZERO, Ord::max))
    }

    pub fn sum(terms: impl IntoIterator<Item = Self>) -> Self {
        let is_zero = |term: &Self| matches!(term.line.pieces(), [only] if only.at.is_zero() && only.after.is_zero() && only.slope.is_zero());
        let mut terms: Vec<Self> = terms.into_iter().filter(|term| !is_zero(term)).collect();
        match terms.len() {
            1 => terms.remove(0),
            _ => Self::of(Polyline::sum(terms.iter().map(|term| &term.line))),
        }
    }

    pub fn minimum(&self, other: &Self) -> Self {
        Self::of(self.line.minimum(&other.line))
    }

    pub fn maximum(&self, other: &Self) -> Self {
        Self::of(self.line.negated().minimum(&other.line.negated()).negated())
    }

    /// (f − amount)⁺, for an f that never falls.
    pub fn lowered_by(&self, amount: &Y) -> Self {
        if amount.exact().is_zero() { self.clone() } else { self.less(&Self::affine(amount, &Exact::ZERO)) }
    }

    /// f(x + left) + up. For a negative `left`, f stays at f(0) until it begins.
    pub fn shifted(&self, left: &X, up: &Y) -> Self {
        if left.exact().is_zero() && up.exact().is_zero() {
            return self.clone();
        }
        Self::of(self.line.shifted(left.exact(), up.exact()))
    }

    /// f times a number ≥ 0, which may carry a unit.
    pub fn times<Z: Quantity>(&self, factor: &Exact) -> Finite<X, Z> {
        let scaled = |piece: &Piece| Piece {
            x: piece.x.clone(),
            at: &piece.at * factor,
            after: &piece.after * factor,
            slope: &piece.slope * factor,
        };
        Finite::of(Polyline::new(self.line.pieces().iter().map(scaled)))
    }

    /// f↑, of a curve that does not end flat.
    pub fn upper_inverse(&self) -> Finite<Y, X> {
        Finite::of(self.line.inverse(true))
    }

    /// w ↦ f(inner(w)).
    pub fn after<W: Quantity>(&self, inner: &Finite<W, X>) -> Finite<W, Y> {
        let outer = self.line.pieces();
        let stretches = inner.line.pieces();
        let mut pieces = Vec::new();
        for (index, stretch) in stretches.iter().enumerate() {
            let first = self.line.piece_at(&stretch.after);
            let is_flat = stretch.slope.is_zero();
            pieces.push(Piece {
                x: stretch.x.clone(),
                at: self.line.piece_at(&stretch.at).at,
                after: if is_flat { first.at } else { first.after },
                slope: first.slope * &stretch.slope,
            });
            if is_flat {
                continue;
            }
            let end = stretches.get(index + 1).map(|next| stretch.line(&next.x));
            let later = &outer[outer.partition_point(|piece| piece.x <= stretch.after)..];
            for piece in later.iter().take_while(|piece| end.as_ref().is_none_or(|end| piece.x < *end)) {
                let x = &stretch.x + (&piece.x - &stretch.after) / &stretch.slope;
                pieces.push(Piece { x, slope: &piece.slope * &stretch.slope, ..piece.clone() });
            }
        }
        Finite::of(Polyline::new(pieces))
    }

    /// What is left of it when another curve has been taken: the running maximum of (f − taken)⁺.
    pub fn less(&self, taken: &Self) -> Self {
        Self::of(running_maximum(&Polyline::sum([&self.line, &taken.line.negated()])))
    }

    /// f ⊗ slope·x, for a continuous f that starts at 0.
    pub fn slowed_to(&self, slope: &Exact) -> Self {
        let line = straight(Exact::ZERO, slope.clone());
        let lead = running_maximum(&Polyline::sum([&line, &self.line.negated()]));
        Self::of(Polyline::sum([&line, &lead.negated()]))
    }

    /// f ⊘ slope·x. `None` if it is infinite.
    pub fn drained_at(&self, slope: &Exact) -> Option<Self> {
        if self.slope() > slope {
            return None;
        }
        // From the right: each piece is the greater of itself and the line of that slope through the next one's start.
        let mut reversed: Vec<Piece> = Vec::new();
        for piece in self.line.pieces().iter().rev() {
            let own = Piece::continuous(piece.x.clone(), piece.after.clone(), piece.slope.clone());
            let Some(next) = reversed.last() else {
                reversed.push(own);
                continue;
            };
            let ahead = Piece::continuous(piece.x.clone(), &next.at - slope * (&next.x - &piece.x), slope.clone());
            if ahead.at >= own.at {
                reversed.push(ahead);
            } else {
                let crossing = &own.x + (&own.at - &ahead.at) / (slope - &own.slope);
                let rest =
                    (crossing < next.x).then(|| Piece::continuous(crossing.clone(), own.line(&crossing), ahead.slope));
                reversed.extend(rest.into_iter().chain([own]));
            }
        }
        Some(Self::of(Polyline::new(reversed.into_iter().rev())))
    }
}

/// x ↦ the greater of 0 and the supremum of the line up to x.
fn running_maximum(line: &Polyline) -> Polyline {
    let mut pieces = Vec::new();
    let mut best = Exact::ZERO;
    for (index, (before, piece)) in line.with_left_limits().enumerate() {
        let at = best.max(before).max(piece.at.clone());
        best = at.clone().max(piece.after.clone());
        pieces.push(Piece { x: piece.x.clone(), at, after: best.clone(), slope: Exact::ZERO });
        if piece.slope > Exact::ZERO {
            let regains = &piece.x + (&best - &piece.after) / &piece.slope;
            if line.pieces().get(index + 1).is_none_or(|next| regains < next.x) {
                pieces.push(Piece::continuous(regains, best.clone(), piece.slope.clone()));
            }
        }
    }
    Polyline::new(pieces)
}
