//! Piecewise-linear functions whose values may be infinite, and the operators on them that only the algebra needs.

use super::effort::{Effort, MOST_PIECES, Refusal};
use super::extended::Extended::{self, Infinity};
use crate::calculus::piecewise::{self, Piecewise};
use crate::numbers::exact::{Exact, bit_length};

pub type Piece = piecewise::Piece<Extended>;
/// None of them merely continues the one before.
pub type Pieces = Piecewise<Extended>;

impl Piece {
    /// Where its line has this value, if that is at one place only.
    pub(super) fn place_of(&self, value: &Exact) -> Option<Exact> {
        let after = self.after.finite().filter(|_| !self.slope.is_zero())?;
        Some(&self.x + (value - after) / &self.slope)
    }

    /// Where the lines of two pieces with one `x` cross, if that is further on.
    pub(super) fn crossing(&self, other: &Self) -> Option<Exact> {
        let own = self.after.finite()?;
        let others = other.after.finite()?;
        let is_closing = own != others && self.slope != other.slope && (own < others) == (self.slope > other.slope);
        is_closing.then(|| &self.x + (others - own) / (&self.slope - &other.slope))
    }

    pub(super) fn numbers(&self) -> impl Iterator<Item = &Exact> {
        [&self.x, &self.slope].into_iter().chain(self.at.finite()).chain(self.after.finite())
    }
}

impl Pieces {
    /// The function that is `before` left of these pieces. They have rising `x`, and what is left of 0 is dropped.
    pub fn new(before: Extended, pieces: impl IntoIterator<Item = Piece>) -> Self {
        let mut kept = Self(vec![Piece::flat(Exact::ZERO, before)]);
        for piece in pieces {
            if piece.x <= Exact::ZERO {
                kept.0[0] = piece.rest(&Exact::ZERO);
            } else {
                kept.push(piece);
            }
        }
        kept
    }

    pub(super) fn constant(value: Extended) -> Self {
        Self::new(value, [])
    }

    /// The finite values and limits at its corners.
    pub(super) fn levels(&self) -> impl Iterator<Item = Exact> {
        let corners = self.with_left_limits_from(Infinity);
        let values = corners.flat_map(|(before, piece)| [before, piece.at.clone(), piece.after.clone()]);
        values.filter_map(|value| value.finite().cloned())
    }

    /// The steps that one of its pieces counts as. Numbers whose products leave the machine's words are slow.
    pub(super) fn weight(&self) -> usize {
        let bits = self.iter().flat_map(Piece::numbers).map(bit_length).max().unwrap_or(0);
        1 + bits.saturating_sub(28) / 4
    }

    /// The same up to and at `end`, and `outside` beyond it.
    pub(super) fn until(&self, end: &Exact, outside: Extended) -> Self {
        let last = Piece::new(end.clone(), self.piece_at(end).at, outside, Exact::ZERO);
        Self::new(Infinity, self.iter().take_while(|piece| piece.x < *end).cloned().chain([last]))
    }

    /// x ↦ f(x − right) + up, and +∞ where it has not begun.
    pub(super) fn moved(&self, right: &Exact, up: &Extended) -> Self {
        Self::new(Infinity, self.iter().map(|piece| piece.moved(right, up)))
    }

    /// x ↦ f(end − x), and +∞ beyond `end`.
    pub(super) fn mirrored(&self, end: &Exact) -> Self {
        let cut = self.until(end, Infinity);
        let turned = cut.iter().enumerate().rev().map(|(index, piece)| match index.checked_sub(1) {
            Some(earlier) => {
                Piece::new(end - &piece.x, piece.at.clone(), cut[earlier].line(&piece.x), -&cut[earlier].slope)
            }
            None => Piece::new(end.clone(), piece.at.clone(), Infinity, Exact::ZERO),
        });
        Self::new(Infinity, turned)
    }

    /// By [`Extended::plus`].
    pub(super) fn plus(&self, other: &Self) -> Self {
        let sums = self.beside(other).map(|(left, right, _)| {
            Piece::new(left.x, left.at.plus(&right.at), left.after.plus(&right.after), left.slope + right.slope)
        });
        Self::new(Infinity, sums)
    }

    /// The minimum of all. Like numbers of parts are merged, so each takes part in few merges and few are held at once.
    pub(super) fn lower_envelope(
        parts: impl Iterator<Item = Self>,
        weight: usize,
        effort: &mut Effort,
    ) -> Result<Self, Refusal> {
        let mut merge = |left: &Self, right: &Self| {
            let count = left.len() + right.len();
            if count > 4 * MOST_PIECES {
                return Err(Refusal::TooManyPieces(count as u64));
            }
            effort.spend(weight * count)?;
            Ok(left.minimum(right))
        };
        // Each is the minimum of 2^rank parts.
        let mut waiting: Vec<(u32, Self)> = Vec::new();
        for mut merged in parts {
            let mut rank = 0;
            while let Some((_, earlier)) = waiting.pop_if(|(earlier, _)| *earlier == rank) {
                merged = merge(&earlier, &merged)?;
                rank += 1;
            }
            waiting.push((rank, merged));
        }
        waiting.iter().rev().try_fold(Self::constant(Infinity), |all, (_, part)| merge(&all, part))
    }
}
