//! Functions on x ≥ 0 made of finitely many linear pieces, with jumps: what `curve` and `algebra` are both built on.
//!
//! It is generic over the values, so the curves of the bounds, which are finite, pay nothing for infinities.

use serde::{Deserialize, Serialize};

use crate::numbers::exact::Exact;

/// A value of a function.
pub trait Ordinate: Clone + Ord {
    fn from_finite(value: Exact) -> Self;
    fn as_finite(&self) -> Option<&Exact>;
    fn plus(&self, other: &Self) -> Self;
    fn negated(&self) -> Self;
}

impl Ordinate for Exact {
    fn from_finite(value: Exact) -> Self {
        value
    }

    fn as_finite(&self) -> Option<&Exact> {
        Some(self)
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn negated(&self) -> Self {
        -self
    }
}

/// The value at `x`, and the line that follows it up to the next piece.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Piece<Y> {
    pub x: Exact,
    /// f(x).
    pub at: Y,
    /// f(x⁺).
    pub after: Y,
    /// 0 if the line is infinite.
    pub slope: Exact,
}

impl<Y: Ordinate> Piece<Y> {
    pub fn new(x: Exact, at: Y, after: Y, slope: Exact) -> Self {
        let slope = if after.as_finite().is_some() { slope } else { Exact::ZERO };
        Self { x, at, after, slope }
    }

    pub fn continuous(x: Exact, y: Y, slope: Exact) -> Self {
        Self::new(x, y.clone(), y, slope)
    }

    pub fn flat(x: Exact, y: Y) -> Self {
        Self::continuous(x, y, Exact::ZERO)
    }

    /// Its line at `x`.
    pub fn line(&self, x: &Exact) -> Y {
        match self.after.as_finite() {
            Some(after) if !self.slope.is_zero() => Y::from_finite(after + &self.slope * (x - &self.x)),
            _ => self.after.clone(),
        }
    }

    /// The part from `x` on.
    pub fn rest(&self, x: &Exact) -> Self {
        if *x == self.x { self.clone() } else { Self::continuous(x.clone(), self.line(x), self.slope.clone()) }
    }

    pub(super) fn moved(&self, right: &Exact, up: &Y) -> Self {
        Self::new(&self.x + right, self.at.plus(up), self.after.plus(up), self.slope.clone())
    }

    /// Whether it says nothing that the piece before it does not.
    pub(super) fn continues(&self, before: &Self) -> bool {
        before.slope == self.slope && self.at == self.after && before.line(&self.x) == self.at
    }

    /// Where its line rises above that of a piece with the same `x`, which does not begin lower.
    fn overtakes(&self, higher: &Self) -> Option<Exact> {
        if self.slope <= higher.slope {
            return None;
        }
        let gap = higher.after.as_finite()? - self.after.as_finite()?;
        Some(&self.x + gap / (&self.slope - &higher.slope))
    }
}

/// Pieces in order of `x`, with the first at 0. The last runs on for ever.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Piecewise<Y>(pub(super) Vec<Piece<Y>>);

impl<Y> std::ops::Deref for Piecewise<Y> {
    type Target = [Piece<Y>];

    fn deref(&self) -> &[Piece<Y>] {
        &self.0
    }
}

impl<Y: Ordinate> Piecewise<Y> {
    /// Appends a piece, unless it merely continues the last.
    pub(super) fn push(&mut self, piece: Piece<Y>) {
        if !self.0.last().is_some_and(|last| piece.continues(last)) {
            self.0.push(piece);
        }
    }

    /// Of the piece that `x` lies in.
    pub(super) fn index_at(&self, x: &Exact) -> usize {
        self.partition_point(|piece| piece.x <= *x).saturating_sub(1)
    }

    /// The value, right limit and slope at `x`.
    pub fn piece_at(&self, x: &Exact) -> Piece<Y> {
        self[self.index_at(x)].rest(x)
    }

    /// Where the piece of this index ends.
    pub(super) fn end_of(&self, index: usize) -> Option<&Exact> {
        self.get(index + 1).map(|next| &next.x)
    }

    /// Each piece with f(x⁻). Left of 0 that is `outside`.
    pub fn with_left_limits_from(&self, outside: Y) -> impl Iterator<Item = (Y, &Piece<Y>)> {
        let limits = self.windows(2).map(|pair| pair[0].line(&pair[1].x));
        std::iter::once(outside).chain(limits).zip(self.iter())
    }

    pub(super) fn negated(&self) -> Self {
        let negated =
            |piece: &Piece<Y>| Piece::new(piece.x.clone(), piece.at.negated(), piece.after.negated(), -&piece.slope);
        Self(self.iter().map(negated).collect())
    }

    /// The stretches on which both functions are linear, in order.
    pub(super) fn stretches<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = Stretch<'a, Y>> {
        let mut left = 0;
        let mut right = 0;
        let mut next = Some(&self[0].x);
        std::iter::from_fn(move || {
            let start = next?;
            let pieces = [&self[left], &other[right]];
            let ends = [self.end_of(left), other.end_of(right)];
            next = ends.into_iter().flatten().min();
            left += usize::from(ends[0] == next);
            right += usize::from(ends[1] == next);
            Some(Stretch { start, end: next, pieces })
        })
    }

    /// The pieces of both at each corner of either, and where the next corner is.
    pub(super) fn beside<'a>(
        &'a self,
        other: &'a Self,
    ) -> impl Iterator<Item = (Piece<Y>, Piece<Y>, Option<&'a Exact>)> {
        self.stretches(other)
            .map(|Stretch { start, end, pieces: [left, right] }| (left.rest(start), right.rest(start), end))
    }

    pub(super) fn minimum(&self, other: &Self) -> Self {
        let mut minimum = Self(Vec::new());
        for (left, right, end) in self.beside(other) {
            let is_left_lower = (&left.after, &left.slope) <= (&right.after, &right.slope);
            let (low, high) = if is_left_lower { (left, right) } else { (right, left) };
            let crossing = low.overtakes(&high).filter(|x| end.is_none_or(|end| x < end));
            let after_crossing = crossing.map(|x| high.rest(&x));
            minimum.push(Piece { at: low.at.min(high.at), ..low });
            if let Some(piece) = after_crossing {
                minimum.push(piece);
            }
        }
        minimum
    }
}

/// From a corner of either of two functions to the next.
pub(super) struct Stretch<'a, Y> {
    pub start: &'a Exact,
    /// The last has none.
    pub end: Option<&'a Exact>,
    /// The piece of each that holds there. It may have begun earlier.
    pub pieces: [&'a Piece<Y>; 2],
}
