//! The pseudo-inverses, also of functions that fall.
//!
//! Each corner and each open segment of f offers a place for every height y, or +∞ if it has none. The inverse is the
//! best offer.

use super::effort::{Effort, Refusal};
use super::extended::Extended::{self, Finite, Infinity, MinusInfinity};
use super::function::Function;
use super::pieces::{Piece, Pieces};
use crate::numbers::exact::Exact;

/// The function of y with these values below `level`, at it, and above it.
fn step(level: &Extended, [below, at, above]: [&Extended; 3]) -> Pieces {
    match level {
        Finite(y) => Pieces::new(below.clone(), [Piece::new(y.clone(), at.clone(), above.clone(), Exact::ZERO)]),
        Infinity => Pieces::constant(below.clone()),
        MinusInfinity => Pieces::constant(above.clone()),
    }
}

/// The height that a piece with a slope comes to.
fn last_height(piece: &Piece, end: Option<&Exact>) -> Extended {
    let endless = if piece.slope > Exact::ZERO { Infinity } else { MinusInfinity };
    end.map_or(endless, |end| piece.line(end))
}

/// inf {x: f(x) ≥ y}, within a piece's corner and within its segment.
fn first_places(piece: &Piece, end: Option<&Exact>) -> [Pieces; 2] {
    let x = Extended::from(&piece.x);
    let of_segment = match piece.after.finite() {
        Some(low) if piece.slope > Exact::ZERO => {
            let rise = Piece::new(low.clone(), x.clone(), x.clone(), Exact::ONE / &piece.slope);
            let top = last_height(piece, end).finite().map(|high| Piece::flat(high.clone(), Infinity));
            Pieces::new(x.clone(), [rise].into_iter().chain(top))
        }
        _ if piece.slope.is_zero() => step(&piece.after, [&x, &x, &Infinity]),
        _ => step(&piece.after, [&x, &Infinity, &Infinity]),
    };
    [step(&piece.at, [&x, &x, &Infinity]), of_segment]
}

/// −sup {x: f(x) ≤ y}, likewise.
fn last_places(piece: &Piece, end: Option<&Exact>) -> [Pieces; 2] {
    let x = Finite(-&piece.x);
    let last = end.map_or(MinusInfinity, |end| Finite(-end));
    let of_segment = match piece.after.finite() {
        Some(low) if piece.slope > Exact::ZERO => {
            let rise = Piece::new(low.clone(), Infinity, x.clone(), -Exact::ONE / &piece.slope);
            let top = last_height(piece, end).finite().map(|high| Piece::flat(high.clone(), last));
            Pieces::new(Infinity, [rise].into_iter().chain(top))
        }
        _ if piece.slope.is_zero() => step(&piece.after, [&Infinity, &last, &last]),
        _ => step(&last_height(piece, end), [&Infinity, &Infinity, &last]),
    };
    [step(&piece.at, [&Infinity, &x, &x]), of_segment]
}

fn best_places(
    pieces: &Pieces,
    offers: fn(&Piece, Option<&Exact>) -> [Pieces; 2],
    effort: &mut Effort,
) -> Result<Pieces, Refusal> {
    let offers = pieces.iter().enumerate().flat_map(|(index, piece)| offers(piece, pieces.end_of(index)));
    Pieces::lower_envelope(offers, pieces.weight(), effort)
}

impl Function {
    /// Pieces that are right as far as it takes to look, from any place up to `from`, for heights up to `level`.
    /// Beyond that they are `outside`. A tail that rises has then passed the level for good, and any other has shown
    /// all that it has.
    pub(super) fn unrolled_past(
        &self,
        (from, level): (&Exact, &Exact),
        outside: Extended,
        effort: &mut Effort,
    ) -> Result<Pieces, Refusal> {
        let Some(period) = self.period() else { return Ok(self.unrolled(from, effort)?.into_owned()) };
        let passing = self.band().filter(|band| band.rate > Exact::ZERO).map(|band| (level - band.low) / band.rate);
        let end = passing.as_ref().unwrap_or(from).max(from).max(self.start()) + period;
        Ok(self.unrolled(&end, effort)?.until(&end, outside))
    }

    /// Above all the heights up to the end of the first cycle, an inverse repeats with the cycle's rise as its period.
    fn inverse(
        &self,
        outside: Extended,
        effort: &mut Effort,
        invert: impl FnOnce(&Pieces, &mut Effort) -> Result<Pieces, Refusal>,
    ) -> Result<Self, Refusal> {
        let highest = self.unrolled(&self.end(), effort)?.levels().fold(Exact::ZERO, Ord::max);
        let rise = self.cycle().map(|cycle| &cycle.rise).filter(|rise| **rise > Exact::ZERO);
        let level = &highest + rise.unwrap_or(&Exact::ZERO);
        let pieces = invert(&self.unrolled_past((&Exact::ZERO, &level), outside, effort)?, effort)?;
        Self::repeating(pieces, &highest, rise)
    }

    /// inf {x ≥ 0: f(x) ≥ y}, which is ∞ if there is no such x.
    pub fn lower_inverse(&self, effort: &mut Effort) -> Result<Self, Refusal> {
        self.inverse(MinusInfinity, effort, |pieces, effort| best_places(pieces, first_places, effort))
    }

    /// sup {x ≥ 0: f(x) ≤ y}, which is 0 if there is no such x.
    pub fn upper_inverse(&self, effort: &mut Effort) -> Result<Self, Refusal> {
        if self.rate() < Extended::ZERO {
            return Ok(Self::constant(Infinity));
        }
        self.inverse(Infinity, effort, |pieces, effort| {
            let mut places = best_places(pieces, last_places, effort)?.minimum(&Pieces::constant(Extended::ZERO));
            if self.cycle().is_some_and(|cycle| cycle.rise.is_zero()) {
                // A height that the cycle comes down to once, it comes down to for ever.
                let cycle = Pieces::new(Infinity, pieces.iter().filter(|piece| piece.x >= *self.start()).cloned());
                places = places.minimum(&best_places(&cycle, last_places, effort)?.moved(&Exact::ZERO, &MinusInfinity));
            }
            Ok(places.negated())
        })
    }
}
