//! The vertical and the horizontal distance, with the places where they lie.

use super::effort::{Effort, Refusal};
use super::extended::Extended::{self, Finite, Infinity, MinusInfinity};
use super::function::Function;
use super::pieces::{Piece, Pieces};
use crate::numbers::exact::Exact;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Distance {
    pub value: Extended,
    /// The point of the first function from which a finite distance is measured. It is the first that will do, and may
    /// be a limit at a jump. A horizontal distance from an infinite height is measured where the curve leaves for it.
    pub place: Option<[Exact; 2]>,
}

impl Distance {
    const INFINITE: Self = Self { value: Infinity, place: None };

    fn widen(&mut self, value: Extended, x: &Exact, y: &Extended) {
        if value > self.value {
            self.place = value.finite().and(y.finite()).map(|y| [x.clone(), y.clone()]);
            self.value = value;
        }
    }
}

/// Finds when a function next comes up to a height.
struct LevelSearch<'a> {
    pieces: &'a Pieces,
    /// For each piece, the supremum up to its end.
    highest: Vec<Extended>,
    weight: usize,
}

impl<'a> LevelSearch<'a> {
    fn new(pieces: &'a Pieces, weight: usize) -> Self {
        let mut so_far = MinusInfinity;
        let highest = pieces.iter().enumerate().map(|(index, piece)| {
            let last = pieces.end_of(index).map_or(Infinity, |end| piece.line(end));
            so_far = (&so_far).max(&piece.at).max(&piece.after).max(&last).clone();
            so_far.clone()
        });
        Self { pieces, highest: highest.collect(), weight }
    }

    /// inf {d ≥ 0: g(t + d) ≥ height}.
    fn wait(&self, t: &Exact, height: &Extended, effort: &mut Effort) -> Result<Extended, Refusal> {
        let first = self.pieces.index_at(t).max(self.highest.partition_point(|highest| highest < height));
        for index in first..self.pieces.len() {
            effort.spend(4 * self.weight)?;
            let piece = self.pieces[index].rest(t.max(&self.pieces[index].x));
            if piece.at >= *height || (&piece.after, &piece.slope) >= (height, &Exact::ZERO) {
                return Ok(Finite(piece.x - t));
            }
            let is_within = |x: &Exact| *x > piece.x && self.pieces.end_of(index).is_none_or(|end| x < end);
            if let Some(x) = height.finite().and_then(|height| piece.place_of(height)).filter(is_within) {
                return Ok(Finite(x - t));
            }
        }
        Ok(Infinity)
    }
}

/// The places in a piece of f between which the wait for g is linear: where they cross, and where f passes the height
/// of one of g's corners. The last is `end`.
fn bends(f: &Piece, g: &Piece, end: &Exact, levels: &[Exact]) -> Vec<Exact> {
    let mut places: Vec<Exact> = f.crossing(g).into_iter().filter(|x| x < end).collect();
    if let (Finite(from), Finite(to)) = (&f.after, &f.line(end)) {
        let above = &levels[levels.partition_point(|level| level <= from.min(to))..];
        places.extend(above.iter().take_while(|level| *level < from.max(to)).filter_map(|level| f.place_of(level)));
    }
    places.push(end.clone());
    places.sort();
    places.dedup();
    places
}

impl Function {
    /// sup over t ≥ 0 of f(t) − g(t). A place where g is +∞ or f is −∞ does not count.
    pub fn vertical_distance(&self, other: &Self, effort: &mut Effort) -> Result<Distance, Refusal> {
        if self.rate() > other.rate() {
            return Ok(Distance::INFINITE);
        }
        let reach = self.common_start(other) + self.trading_length(other);
        let f = self.unrolled(&reach, effort)?;
        let g = other.unrolled(&reach, effort)?;
        let mut widest = Distance { value: MinusInfinity, place: None };
        for (f, g, end) in f.beside(&g).take_while(|(f, ..)| f.x <= reach) {
            let end = end.map_or(&reach, |end| end.min(&reach));
            for (x, high, low) in [(&f.x, &f.at, &g.at), (&f.x, &f.after, &g.after), (end, &f.line(end), &g.line(end))]
            {
                widest.widen(-&low.plus(&-high), x, high);
            }
        }
        Ok(widest)
    }

    /// sup over t ≥ 0 of inf {d ≥ 0: f(t) ≤ g(t + d)}.
    ///
    /// A common period later the wait is no longer, and once f stays below g it is 0.
    pub fn horizontal_distance(&self, other: &Self, effort: &mut Effort) -> Result<Distance, Refusal> {
        if self.rate() > other.rate() {
            return Ok(Distance::INFINITE);
        }
        let repeats = self.common_start(other) + self.common_period(other).unwrap_or(Exact::ONE);
        let reach = self.stays_below_from(other).into_iter().fold(repeats, Ord::min);
        let f = self.unrolled(&reach, effort)?.until(&reach, MinusInfinity);
        let g = other.unrolled_past((&reach, &f.levels().max().unwrap_or_default()), MinusInfinity, effort)?;
        let level_search = LevelSearch::new(&g, f.weight().max(g.weight()));
        let mut levels: Vec<Exact> = g.levels().collect();
        levels.sort();
        levels.dedup();
        let mut widest = Distance { value: Extended::ZERO, place: None };
        // The last finite height of f, which stands in for an infinite one.
        let mut shown = Extended::ZERO;
        let mut note = |wait: Extended, x: &Exact, height: Extended| {
            if height.finite().is_some() {
                shown = height;
            }
            widest.widen(wait, x, &shown);
        };
        for (own, others, end) in f.beside(&g).take_while(|(own, ..)| own.x <= reach) {
            note(level_search.wait(&own.x, &own.at, effort)?, &own.x, own.at.clone());
            let Some(end) = end.filter(|_| own.x < reach).map(|end| end.min(&reach)) else { break };
            let mut from = own.x.clone();
            for to in bends(&own, &others, end, &levels) {
                let mut wait_at = |t: &Exact| level_search.wait(t, &own.line(t), effort);
                // Two points inside give the limits at both ends. At a bend itself the wait is no more than beside it.
                let third = (&to - &from) / Exact::from(3);
                let [early, late] = match (wait_at(&(&from + &third))?, wait_at(&(&to - &third))?) {
                    (Finite(early), Finite(late)) => [early, late],
                    _ => return Ok(Distance::INFINITE),
                };
                note(Finite(&early + &early - &late), &from, own.line(&from));
                note(Finite(&late + &late - &early), &to, own.line(&to));
                from = to;
            }
        }
        Ok(widest)
    }
}
