//! Sums, multiples, minima and maxima.

use super::effort::{Effort, Refusal};
use super::extended::Extended::{self, Infinity};
use super::function::{Cycle, Function};
use super::pieces::{Piece, Pieces};
use crate::numbers::exact::Exact;

impl Function {
    pub fn negated(&self) -> Self {
        let cycle = self.cycle.as_ref().map(|cycle| Cycle { rise: -&cycle.rise, ..cycle.clone() });
        Self { pieces: self.pieces.negated(), cycle }
    }

    pub fn scaled(&self, factor: &Exact, effort: &mut Effort) -> Result<Self, Refusal> {
        let scaled = |value: &Extended| value.times(&factor.into()).ok_or(Refusal::ZeroTimesInfinity);
        let piece = |piece: &Piece| {
            Ok(Piece::new(piece.x.clone(), scaled(&piece.at)?, scaled(&piece.after)?, &piece.slope * factor))
        };
        let pieces: Result<Vec<Piece>, Refusal> = self.unrolled(&self.end(), effort)?.iter().map(piece).collect();
        Self::repeating(Pieces::new(Infinity, pieces?), self.start(), self.period())
    }

    /// A pointwise operator whose result repeats from `start` with this period.
    fn combined(
        &self,
        other: &Self,
        (start, period): (&Exact, Option<&Exact>),
        effort: &mut Effort,
        operator: fn(&Pieces, &Pieces) -> Pieces,
    ) -> Result<Self, Refusal> {
        let end = start + period.unwrap_or(&Exact::ZERO);
        Self::repeating(operator(&*self.unrolled(&end, effort)?, &*other.unrolled(&end, effort)?), start, period)
    }

    /// The sum in which +∞ outweighs −∞.
    fn min_plus_sum(&self, other: &Self, effort: &mut Effort) -> Result<Self, Refusal> {
        self.combined(other, (self.common_start(other), self.common_period(other).as_ref()), effort, Pieces::plus)
    }

    pub fn plus(&self, other: &Self, effort: &mut Effort) -> Result<Self, Refusal> {
        // A cycle is finite, so all that is infinite is among the pieces that are kept.
        let cancels =
            |(left, right, _): (Piece, Piece, _)| left.at.cancels(&right.at) || left.after.cancels(&right.after);
        if self.pieces.beside(&other.pieces).any(cancels) {
            return Err(Refusal::InfinitiesCancel);
        }
        self.min_plus_sum(other, effort)
    }

    pub fn minimum(&self, other: &Self, effort: &mut Effort) -> Result<Self, Refusal> {
        let (slow, fast) = if self.rate() <= other.rate() { (self, other) } else { (other, self) };
        let (start, period) = match slow.stays_below_from(fast) {
            Some(start) => (start, slow.period().cloned()),
            None => (slow.common_start(fast).clone(), slow.common_period(fast)),
        };
        slow.combined(fast, (&start, period.as_ref()), effort, Pieces::minimum)
    }

    pub fn maximum(&self, other: &Self, effort: &mut Effort) -> Result<Self, Refusal> {
        Ok(self.negated().minimum(&other.negated(), effort)?.negated())
    }

    /// sup over 0 ≤ s ≤ t of (f(s) − g(s))⁺. Where g is +∞, nothing is left.
    pub fn leftover(&self, other: &Self, effort: &mut Effort) -> Result<Self, Refusal> {
        let zero = Self::constant(Extended::ZERO);
        let shortfall = other.min_plus_sum(&self.negated(), effort)?.minimum(&zero, effort)?;
        // A convolution with 0 is the running minimum.
        Ok(shortfall.convolved(&zero, effort)?.negated())
    }
}
