//! Functions on x ≥ 0 that have finitely many linear pieces.

use super::effort::{Effort, MOST_PIECES, Refusal};
use super::extended::Extended::{self, Finite, Infinity};
use crate::numbers::exact::{Exact, bit_length};

/// The value at `x`, and the line that follows it up to the next piece.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    pub x: Exact,
    /// f(x).
    pub at: Extended,
    /// f(x⁺).
    pub after: Extended,
    /// 0 if the line is infinite.
    pub slope: Exact,
}

impl Piece {
    pub fn new(x: Exact, at: Extended, after: Extended, slope: Exact) -> Self {
        let slope = if after.finite().is_some() { slope } else { Exact::ZERO };
        Self { x, at, after, slope }
    }

    pub fn flat(x: Exact, value: Extended) -> Self {
        Self::new(x, value.clone(), value, Exact::ZERO)
    }

    /// Its line at `x`.
    pub fn line(&self, x: &Exact) -> Extended {
        match &self.after {
            Finite(after) if !self.slope.is_zero() => Finite(after + &self.slope * (x - &self.x)),
            level => level.clone(),
        }
    }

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

    /// The part from `x` on.
    pub fn rest(&self, x: &Exact) -> Self {
        if *x == self.x {
            return self.clone();
        }
        let value = self.line(x);
        Self { x: x.clone(), at: value.clone(), after: value, slope: self.slope.clone() }
    }

    pub(super) fn moved(&self, right: &Exact, up: &Extended) -> Self {
        Self::new(&self.x + right, self.at.plus(up), self.after.plus(up), self.slope.clone())
    }

    pub(super) fn numbers(&self) -> impl Iterator<Item = &Exact> {
        [&self.x, &self.slope].into_iter().chain(self.at.finite()).chain(self.after.finite())
    }
}

/// In order of `x`, with the first at 0. The last runs on for ever, and none merely continues the one before.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pieces(pub(super) Vec<Piece>);

impl std::ops::Deref for Pieces {
    type Target = [Piece];

    fn deref(&self) -> &[Piece] {
        &self.0
    }
}

impl Pieces {
    /// The function that is `before` left of these pieces. They have rising `x`, and what is left of 0 is dropped.
    pub fn new(before: Extended, pieces: impl IntoIterator<Item = Piece>) -> Self {
        let mut kept = vec![Piece::flat(Exact::ZERO, before)];
        for piece in pieces {
            let last = &kept[kept.len() - 1];
            if piece.x <= Exact::ZERO {
                kept[0] = piece.rest(&Exact::ZERO);
            } else if last.slope != piece.slope || piece.at != piece.after || last.line(&piece.x) != piece.at {
                kept.push(piece);
            }
        }
        Self(kept)
    }

    pub(super) fn constant(value: Extended) -> Self {
        Self::new(value, [])
    }

    /// Of the piece that `x` ≥ 0 lies in.
    pub(super) fn index_at(&self, x: &Exact) -> usize {
        self.partition_point(|piece| piece.x <= *x) - 1
    }

    pub(super) fn piece_at(&self, x: &Exact) -> Piece {
        self[self.index_at(x)].rest(x)
    }

    /// Where the piece of this index ends.
    pub(super) fn end_of(&self, index: usize) -> Option<&Exact> {
        self.get(index + 1).map(|next| &next.x)
    }

    /// Each piece with f(x⁻). Left of 0 that is `outside`.
    pub fn with_left_limits(&self, outside: Extended) -> impl Iterator<Item = (Extended, &Piece)> {
        let limits = self.windows(2).map(|pair| pair[0].line(&pair[1].x));
        std::iter::once(outside).chain(limits).zip(self.iter())
    }

    /// The finite values and limits at its corners.
    pub(super) fn levels(&self) -> impl Iterator<Item = Exact> {
        let corners = self.with_left_limits(Infinity);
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

    pub(super) fn negated(&self) -> Self {
        Self(self.iter().map(|piece| Piece::new(piece.x.clone(), -&piece.at, -&piece.after, -&piece.slope)).collect())
    }

    /// The pieces of both at each corner of either, and where the next corner is.
    pub(super) fn beside<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (Piece, Piece, Option<&'a Exact>)> {
        let mut own = 0;
        let mut others = 0;
        let mut corner = Some(&self[0].x);
        std::iter::from_fn(move || {
            let x = corner?;
            let left = self[own].rest(x);
            let right = other[others].rest(x);
            let ends = [self.end_of(own), other.end_of(others)];
            corner = ends.into_iter().flatten().min();
            own += usize::from(ends[0] == corner);
            others += usize::from(ends[1] == corner);
            Some((left, right, corner))
        })
    }

    /// By [`Extended::plus`].
    pub(super) fn plus(&self, other: &Self) -> Self {
        let sums = self.beside(other).map(|(left, right, _)| {
            Piece::new(left.x, left.at.plus(&right.at), left.after.plus(&right.after), left.slope + right.slope)
        });
        Self::new(Infinity, sums)
    }

    pub(super) fn minimum(&self, other: &Self) -> Self {
        let lower = self.beside(other).flat_map(|(left, right, end)| {
            let is_left_lower = (&left.after, &left.slope) <= (&right.after, &right.slope);
            let (low, high) = if is_left_lower { (left, right) } else { (right, left) };
            let crossing = low.crossing(&high).filter(|x| end.is_none_or(|end| x < end));
            let overtaking = crossing.map(|x| high.rest(&x));
            std::iter::once(Piece { at: low.at.min(high.at), ..low }).chain(overtaking)
        });
        Self::new(Infinity, lower)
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
