//! Convolution and deconvolution, min-plus and max-plus.

use serde::{Deserialize, Serialize};

use super::distance::Distance;
use super::effort::{Effort, Refusal};
use super::extended::Extended::{self, Infinity};
use super::function::Function;
use super::pieces::{Piece, Pieces};
use crate::numbers::exact::Exact;

/// The operators that slide one function along another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Sliding {
    /// inf over 0 ≤ s ≤ t of f(s) + g(t − s). A term with +∞ in it does not count.
    Convolution,
    /// sup over u ≥ 0 of f(t + u) − g(u). A term with g = +∞ or f = −∞ does not count.
    Deconvolution,
    /// The same two for −f and −g, negated.
    MaxConvolution,
    MaxDeconvolution,
}

/// How an operator's value at one t comes about.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Contact {
    /// g, mirrored for a convolution, moved to t, and raised until it touches f. It is infinite where it plays no part.
    pub slid: Function,
    /// The first place where they touch, and the height there. It may be a limit at a jump.
    pub point: [Exact; 2],
}

impl Sliding {
    pub fn is_convolution(self) -> bool {
        matches!(self, Self::Convolution | Self::MaxConvolution)
    }

    /// The min-plus operator that a max-plus one is the dual of.
    fn dual(self) -> Option<Self> {
        match self {
            Self::MaxConvolution => Some(Self::Convolution),
            Self::MaxDeconvolution => Some(Self::Deconvolution),
            Self::Convolution | Self::Deconvolution => None,
        }
    }

    pub fn apply(self, f: &Function, g: &Function, effort: &mut Effort) -> Result<Function, Refusal> {
        match self.dual() {
            Some(dual) => Ok(dual.apply(&f.negated(), &g.negated(), effort)?.negated()),
            None if self.is_convolution() => f.convolved(g, effort),
            None => f.deconvolved(g, effort),
        }
    }

    /// For the operator's finite `value` at `t`.
    pub fn contact(
        self,
        [f, g]: [&Function; 2],
        [t, value]: [&Exact; 2],
        effort: &mut Effort,
    ) -> Result<Option<Contact>, Refusal> {
        if let Some(dual) = self.dual() {
            let contact = dual.contact([&f.negated(), &g.negated()], [t, &-value], effort)?;
            return Ok(contact.map(|Contact { slid, point: [x, y] }| Contact { slid: slid.negated(), point: [x, -y] }));
        }
        let (slid, Distance { place, .. }) = if self.is_convolution() {
            let mirrored = g.unrolled(t, effort)?.mirrored(t).moved(&Exact::ZERO, &(&-value).into());
            let slid = Function::straight(mirrored.negated());
            let distance = slid.vertical_distance(f, effort)?;
            (slid, distance)
        } else {
            let moved = g.unrolled(&g.end(), effort)?.moved(t, &value.into());
            let slid = Function::repeating(moved, &(g.start() + t), g.period())?;
            let distance = f.vertical_distance(&slid, effort)?;
            (slid, distance)
        };
        Ok(place.map(|point| Contact { slid, point }))
    }
}

/// For each corner of `corners`: the best of `copied` when the split lies at that corner, or just to either side of it.
fn copies<'a>(corners: &'a Pieces, copied: &'a Pieces, end: &'a Exact) -> impl Iterator<Item = Pieces> {
    let limits: Vec<(Extended, &Piece)> = copied.with_left_limits_from(Infinity).collect();
    let corners = corners.with_left_limits_from(Infinity).take_while(move |(_, corner)| corner.x <= *end);
    corners.map(move |(left, corner)| {
        let least = (&left).min(&corner.at).min(&corner.after);
        let room = end - &corner.x;
        let pieces = limits.iter().take_while(|(_, piece)| piece.x <= room).map(|(before, piece)| {
            // Just after one corner is just before the other.
            let at = corner.at.plus(&piece.at).min(corner.after.plus(before)).min(left.plus(&piece.after));
            Piece::new(&corner.x + &piece.x, at, least.plus(&piece.after), piece.slope.clone())
        });
        Pieces::new(Infinity, pieces)
    })
}

/// f ⊗ g up to and just after `end`. Between corners both are linear, so the best split is at a corner of one.
fn convolution(f: &Pieces, g: &Pieces, end: &Exact, effort: &mut Effort) -> Result<Pieces, Refusal> {
    let weight = f.weight().max(g.weight());
    // Each pair comes twice, and takes part in about two merges.
    if !effort.affords(f.len().saturating_mul(g.len()).saturating_mul(4 * weight)) {
        return Err(Refusal::TooManyPairs(f.len(), g.len()));
    }
    Pieces::lower_envelope(copies(f, g, end).chain(copies(g, f, end)), weight, effort)
}

impl Function {
    /// Its convolution with the other's stretch from 0 to `length`. That repeats as this one does, so much later.
    fn convolved_with_head(&self, other: &Self, length: &Exact, effort: &mut Effort) -> Result<Self, Refusal> {
        let head = other.unrolled(length, effort)?.until(length, Infinity);
        let end = self.end() + length;
        let pieces = convolution(&*self.unrolled(&end, effort)?, &head, &end, effort)?;
        Self::repeating(pieces, &(self.start() + length), self.period())
    }

    /// A split with both parts in the tails can trade length from the faster to the slower. So the best one takes
    /// little from the faster function, or else does not reach the slower one's tail.
    pub(super) fn convolved(&self, other: &Self, effort: &mut Effort) -> Result<Self, Refusal> {
        let (slow, fast) = if self.rate() <= other.rate() { (self, other) } else { (other, self) };
        let mostly_slow = slow.convolved_with_head(fast, &(fast.start() + slow.trading_length(fast)), effort)?;
        mostly_slow.minimum(&fast.convolved_with_head(slow, slow.start(), effort)?, effort)
    }

    /// The supremum lies within one trading length of where both repeat. With g mirrored there, it is a convolution.
    fn deconvolved(&self, other: &Self, effort: &mut Effort) -> Result<Self, Refusal> {
        if self.rate() > other.rate() {
            return Ok(Self::constant(Infinity));
        }
        let reach = self.common_start(other) + self.trading_length(other);
        let mirrored = other.unrolled(&reach, effort)?.mirrored(&reach);
        let end = self.end() + &reach;
        let pieces = convolution(&self.unrolled(&end, effort)?.negated(), &mirrored, &end, effort)?;
        Self::repeating(pieces.moved(&-reach, &Extended::ZERO).negated(), self.start(), self.period())
    }
}
