//! Piecewise-linear functions with finite values, and the operators on them that only the bounds need.

use crate::calculus::piecewise::{self, Piecewise, Stretch};
use crate::numbers::exact::{Exact, to_float};

pub type Piece = piecewise::Piece<Exact>;
pub type Polyline = Piecewise<Exact>;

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
        let mut kept = Self(Vec::new());
        for mut piece in pieces {
            if let Some(empty) = kept.0.pop_if(|last| last.x == piece.x) {
                piece.at = empty.at;
            }
            kept.push(piece);
        }
        if kept.is_empty() {
            kept.push(Piece::flat(Exact::ZERO, Exact::ZERO));
        }
        kept
    }

    pub fn pieces(&self) -> &[Piece] {
        &self.0
    }

    pub fn last(&self) -> &Piece {
        &self.0[self.0.len() - 1]
    }

    /// Each piece with f(x⁻), for which the first takes f(0).
    pub fn with_left_limits(&self) -> impl Iterator<Item = (Exact, &Piece)> {
        self.with_left_limits_from(self[0].at.clone())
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
                let next = running.rest(&change.x);
                pieces.push(std::mem::replace(&mut running, next));
            }
            running.at += change.at;
            running.after += change.after;
            running.slope += change.slope;
        }
        pieces.push(running);
        Self::new(pieces)
    }

    /// Without the pieces that begin after `until`.
    pub(super) fn up_to(&self, until: &Exact) -> Self {
        Self(self.0[..=self.index_at(until)].to_vec())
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
        let mut stretches = self.stretches(other).take_while(|stretch| stretch.start < until).peekable();
        while let Some(Stretch { start: x, pieces: [top, base], .. }) = stretches.next() {
            let next = stretches.peek().map_or(until, |next| next.start);
            if stays_far_below(top, base, [x, next], &best.value) {
                continue;
            }
            let top = top.rest(x);
            let base = base.rest(x);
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
