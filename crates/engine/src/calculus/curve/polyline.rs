//! Functions on x ≥ 0 made of finitely many linear pieces, with jumps.

use crate::numbers::exact::{Exact, to_float};

/// The value at `x`, and the line that follows it up to the next piece.
#[derive(Clone, Debug, PartialEq)]
pub struct Piece {
    pub x: Exact,
    /// f(x).
    pub at: Exact,
    /// f(x⁺).
    pub after: Exact,
    pub slope: Exact,
}

impl Piece {
    pub fn continuous(x: Exact, y: Exact, slope: Exact) -> Self {
        Self { x, at: y.clone(), after: y, slope }
    }

    /// This piece's line at `x`.
    pub fn line(&self, x: &Exact) -> Exact {
        if self.slope.is_zero() { self.after.clone() } else { &self.after + &self.slope * (x - &self.x) }
    }

    /// The part from `x` on.
    fn from(&self, x: &Exact) -> Self {
        if *x == self.x { self.clone() } else { Self::continuous(x.clone(), self.line(x), self.slope.clone()) }
    }

    pub fn moved(&self, right: &Exact, up: &Exact) -> Self {
        Self { x: &self.x + right, at: &self.at + up, after: &self.after + up, slope: self.slope.clone() }
    }
}

/// Pieces in order of `x`, the first at 0. The last runs on for ever.
#[derive(Clone, Debug, PartialEq)]
pub struct Polyline(Vec<Piece>);

/// The least upper bound of a difference, and the first place that gives it.
#[derive(Clone, Debug)]
pub(super) struct Peak {
    pub value: Exact,
    pub x: Exact,
    /// The subtracted function there, on the side of `x` that gives the peak.
    pub base: Exact,
    /// False if it is only approached.
    pub reached: bool,
}

impl Polyline {
    /// Drops pieces that merely continue the one before, and pieces of no length.
    pub fn new(pieces: impl IntoIterator<Item = Piece>) -> Self {
        let mut kept: Vec<Piece> = Vec::new();
        for mut piece in pieces {
            if let Some(empty) = kept.pop_if(|last| last.x == piece.x) {
                piece.at = empty.at;
            }
            let continues =
                |last: &Piece| last.slope == piece.slope && piece.at == piece.after && last.line(&piece.x) == piece.at;
            if !kept.last().is_some_and(continues) {
                kept.push(piece);
            }
        }
        if kept.is_empty() {
            kept.push(Piece::continuous(Exact::ZERO, Exact::ZERO, Exact::ZERO));
        }
        Self(kept)
    }

    pub fn pieces(&self) -> &[Piece] {
        &self.0
    }

    pub fn last(&self) -> &Piece {
        &self.0[self.0.len() - 1]
    }

    fn index_at(&self, x: &Exact) -> usize {
        self.0.partition_point(|piece| piece.x <= *x).saturating_sub(1)
    }

    /// The value, right limit and slope at `x`.
    pub fn piece_at(&self, x: &Exact) -> Piece {
        self.0[self.index_at(x)].from(x)
    }

    /// Each piece with f(x⁻), for which the first takes f(0).
    pub fn with_left_limits(&self) -> impl Iterator<Item = (Exact, &Piece)> {
        let limits = self.0.windows(2).map(|pair| pair[0].line(&pair[1].x));
        std::iter::once(self.0[0].at.clone()).chain(limits).zip(&self.0)
    }

    /// f(x + left) + up, where f stays at f(0) to the left of 0.
    pub fn shifted(&self, left: &Exact, up: &Exact) -> Self {
        let right = -left;
        if *left >= Exact::ZERO {
            let rest = self.0[self.index_at(left) + 1..].iter().map(|piece| piece.moved(&right, up));
            return Self(std::iter::once(self.piece_at(left).moved(&right, up)).chain(rest).collect());
        }
        let flat = Piece::continuous(Exact::ZERO, &self.0[0].at + up, Exact::ZERO);
        Self::new(std::iter::once(flat).chain(self.0.iter().map(|piece| piece.moved(&right, up))))
    }

    pub fn negated(&self) -> Self {
        Self(
            self.0
                .iter()
                .map(|piece| Piece { x: piece.x.clone(), at: -&piece.at, after: -&piece.after, slope: -&piece.slope })
                .collect(),
        )
    }

    /// One sweep over all the terms' changes, so many terms cost no more than their pieces.
    pub fn sum<'a>(terms: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut changes = Vec::new();
        for term in terms {
            changes.push(term.0[0].clone());
            changes.extend(term.0.windows(2).map(|pair| {
                let before = pair[0].line(&pair[1].x);
                let piece = &pair[1];
                Piece {
                    x: piece.x.clone(),
                    at: &piece.at - &before,
                    after: &piece.after - before,
                    slope: &piece.slope - &pair[0].slope,
                }
            }));
        }
        changes.sort_by(|left, right| left.x.cmp(&right.x));
        let mut pieces: Vec<Piece> = Vec::new();
        let mut running = Piece::continuous(Exact::ZERO, Exact::ZERO, Exact::ZERO);
        for change in changes {
            if change.x != running.x {
                let next = running.from(&change.x);
                pieces.push(std::mem::replace(&mut running, next));
            }
            running.at += change.at;
            running.after += change.after;
            running.slope += change.slope;
        }
        pieces.push(running);
        Self::new(pieces)
    }

    /// Every place where either function has a piece, with the piece of each that holds from there.
    fn places<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (&'a Exact, &'a Piece, &'a Piece)> {
        let mut left = 0;
        let mut right = 0;
        let rest = std::iter::from_fn(move || {
            let next_left = self.0.get(left + 1);
            let next_right = other.0.get(right + 1);
            let x = next_left.into_iter().chain(next_right).map(|piece| &piece.x).min()?;
            left += usize::from(next_left.is_some_and(|piece| piece.x == *x));
            right += usize::from(next_right.is_some_and(|piece| piece.x == *x));
            Some((x, &self.0[left], &other.0[right]))
        });
        std::iter::once((&self.0[0].x, &self.0[0], &other.0[0])).chain(rest)
    }

    /// Without the pieces that begin after `until`.
    pub(super) fn up_to(&self, until: &Exact) -> Self {
        Self(self.0[..=self.index_at(until)].to_vec())
    }

    pub fn minimum(&self, other: &Self) -> Self {
        let pairs: Vec<_> = self.places(other).map(|(x, left, right)| (left.from(x), right.from(x))).collect();
        let mut pieces = Vec::new();
        for (index, (left, right)) in pairs.iter().enumerate() {
            let (low, high) =
                if (&left.after, &left.slope) <= (&right.after, &right.slope) { (left, right) } else { (right, left) };
            pieces.push(Piece { at: (&left.at).min(&right.at).clone(), ..low.clone() });
            if high.slope < low.slope {
                let crossing = &low.x + (&high.after - &low.after) / (&low.slope - &high.slope);
                if pairs.get(index + 1).is_none_or(|next| crossing < next.0.x) {
                    pieces.push(high.from(&crossing));
                }
            }
        }
        Self::new(pieces)
    }

    /// The lower (f↓) or upper (f↑) pseudo-inverse of a function that never falls.
    /// If f ends flat, the result is right only below that level (f↓: at it too).
    pub fn inverse(&self, upper: bool) -> Self {
        let floor = self.0[0].at.clone().min(Exact::ZERO);
        let mut pieces: Vec<Piece> = Vec::new();
        let mut emit = |y: &Exact, x: &Exact, slope: Exact| {
            let y = y - &floor;
            let at = if upper { x.clone() } else { pieces.last().map_or(Exact::ZERO, |last| last.line(&y)) };
            pieces.push(Piece { x: y, at, after: x.clone(), slope });
        };
        for (index, (before, piece)) in self.with_left_limits().enumerate() {
            let before = if index == 0 { &floor } else { &before };
            if *before < piece.after {
                emit(before, &piece.x, Exact::ZERO);
            }
            if !piece.slope.is_zero() {
                emit(&piece.after, &piece.x, Exact::ONE / &piece.slope);
            }
        }
        let inverse = Self::new(pieces);
        if floor.is_zero() { inverse } else { inverse.shifted(&-floor, &Exact::ZERO) }
    }

    /// The supremum of `self − other` on [0, `until`], and just after `until` if `beyond`.
    pub(super) fn peak_over(&self, other: &Self, until: &Exact, beyond: bool) -> Peak {
        let top = &self.0[0];
        let base = &other.0[0];
        let mut best = Peak { value: &top.at - &base.at, x: Exact::ZERO, base: base.at.clone(), reached: true };
        let mut places = self.places(other).take_while(|place| place.0 < until).peekable();
        while let Some((x, top, base)) = places.next() {
            let next = places.peek().map_or(until, |next| next.0);
            if stays_far_below(top, base, [x, next], &best.value) {
                continue;
            }
            let top = top.from(x);
            let base = base.from(x);
            best.offer_start(&top, &base, true);
            if top.slope > base.slope {
                best.offer(&top.line(next), &base.line(next), next, false);
            }
        }
        best.offer_start(&self.piece_at(until), &other.piece_at(until), beyond);
        best
    }
}

impl Peak {
    fn offer(&mut self, top: &Exact, base: &Exact, x: &Exact, reached: bool) {
        let value = top - base;
        if value > self.value || (value == self.value && reached && !self.reached && *x == self.x) {
            *self = Self { value, x: x.clone(), base: base.clone(), reached };
        }
    }

    /// The difference where two pieces begin, and just after that if `beyond`.
    fn offer_start(&mut self, top: &Piece, base: &Piece, beyond: bool) {
        self.offer(&top.at, &base.at, &top.x, true);
        if beyond && (top.after != top.at || base.after != base.at) {
            self.offer(&top.after, &base.after, &top.x, top.slope == base.slope);
        }
    }
}

/// Whether floats show that `top − base` is below `level` all over a span, by a million times what they can be off.
/// That spares the exact sums for most pieces, and changes no result.
fn stays_far_below(top: &Piece, base: &Piece, span: [&Exact; 2], level: &Exact) -> bool {
    let [start, end] = span.map(to_float);
    let [(top, top_size), (base, base_size)] = [(top, 1.0), (base, -1.0)].map(|(piece, sign)| {
        let [x, at, after, slope] = [&piece.x, &piece.at, &piece.after, &piece.slope].map(to_float);
        let jump = (sign * (at - after)).max(0.0);
        (
            [start, end].map(|place| sign * (after + slope * (place - x)) + jump),
            at.abs() + after.abs() + slope.abs() * end,
        )
    });
    (top[0] + base[0]).max(top[1] + base[1]) + 1e-9 * (top_size + base_size) < to_float(level)
}
