//! A function with a periodic tail, in its one shortest form.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::effort::{Effort, MOST_PIECES, Refusal, check_digits};
use super::extended::Extended::{self, Finite, Infinity};
use super::pieces::{Piece, Pieces};
use crate::calculus::piecewise::Piecewise;
use crate::numbers::exact::{Exact, common_multiple, to_count};

/// The last `count` pieces come again after each `period`, higher by `rise`. They are finite.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cycle {
    pub count: usize,
    pub period: Exact,
    pub rise: Exact,
}

/// A function on x ≥ 0. Equal functions are equal here.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Function {
    pub(super) pieces: Pieces,
    /// Without one, the last piece runs on, and any length is a period.
    pub(super) cycle: Option<Cycle>,
}

impl Cycle {
    fn leads(&self, from: &Piece, to: &Piece) -> bool {
        from.moved(&self.period, &Finite(self.rise.clone())) == *to
    }

    /// The shortest cycle that `pieces`, which are one lap of this one, are made of.
    fn shortest(self, pieces: &[Piece]) -> Self {
        let counts = (1..self.count).filter(|count| self.count.is_multiple_of(*count));
        let mut shorter = counts.map(|count| {
            let laps = Exact::from(self.count / count);
            Self { count, period: &self.period / &laps, rise: &self.rise / &laps }
        });
        let fits = |cycle: &Self| pieces.iter().zip(&pieces[cycle.count..]).all(|(from, to)| cycle.leads(from, to));
        shorter.find(fits).unwrap_or(self)
    }
}

impl Function {
    pub fn straight(pieces: Pieces) -> Self {
        Self { pieces, cycle: None }
    }

    /// The function that repeats for x > `start`, or is straight there if there is no period.
    /// The pieces are right up to and just after `start + period`.
    pub fn repeating(pieces: Pieces, start: &Exact, period: Option<&Exact>) -> Result<Self, Refusal> {
        let end = period.map_or_else(|| start.clone(), |period| start + period);
        let first = pieces.index_at(start) + 1;
        let last = pieces.index_at(&end);
        let rise = pieces.piece_at(&end).after.plus(&-&pieces.piece_at(start).after);
        let mut pieces = pieces.0;
        pieces.truncate(last + 1);
        let cycle = period.zip(rise.finite()).filter(|_| first <= last).map(|(period, rise)| {
            Cycle { count: last + 1 - first, period: period.clone(), rise: rise.clone() }.shortest(&pieces[first..])
        });
        if let Some(cycle) = &cycle {
            while let Some(earlier) = pieces.len().checked_sub(cycle.count + 1)
                && cycle.leads(&pieces[earlier], &pieces[pieces.len() - 1])
            {
                pieces.pop();
            }
        }
        Self { pieces: Piecewise(pieces), cycle }.checked()
    }

    /// Refuses a result that is too large to work on with.
    pub fn checked(self) -> Result<Self, Refusal> {
        if self.pieces.len() > MOST_PIECES {
            return Err(Refusal::TooManyPieces(self.pieces.len() as u64));
        }
        let of_cycle = self.cycle.iter().flat_map(|cycle| [&cycle.period, &cycle.rise]);
        self.pieces.iter().flat_map(Piece::numbers).chain(of_cycle).try_for_each(check_digits)?;
        Ok(self)
    }

    /// Up to the end of its first cycle.
    pub fn pieces(&self) -> &Pieces {
        &self.pieces
    }

    pub fn cycle(&self) -> Option<&Cycle> {
        self.cycle.as_ref()
    }

    /// The pieces that repeat, or the one that runs on.
    fn tail(&self) -> &[Piece] {
        &self.pieces[self.pieces.len() - self.cycle.as_ref().map_or(1, |cycle| cycle.count)..]
    }

    /// It repeats for x greater than this.
    pub fn start(&self) -> &Exact {
        &self.tail()[0].x
    }

    pub(super) fn period(&self) -> Option<&Exact> {
        self.cycle.as_ref().map(|cycle| &cycle.period)
    }

    /// Of its first cycle, or of the pieces before its straight tail.
    pub fn end(&self) -> Exact {
        self.period().map_or_else(|| self.start().clone(), |period| self.start() + period)
    }

    /// The long-run slope. That of an infinite tail is infinite too.
    pub fn rate(&self) -> Extended {
        match (&self.cycle, &self.tail()[0]) {
            (Some(cycle), _) => Finite(&cycle.rise / &cycle.period),
            (None, Piece { after: Finite(_), slope, .. }) => slope.into(),
            (None, piece) => piece.after.clone(),
        }
    }

    /// The lines that a finite tail runs between.
    pub(super) fn band(&self) -> Option<Band> {
        let rate = self.rate().finite()?.clone();
        let tail = self.tail();
        let end = self.end();
        let ends = tail.iter().skip(1).map(|piece| &piece.x).chain([&end]);
        let points = tail.iter().zip(ends).flat_map(|(piece, end)| {
            let corner = self.cycle.is_some().then(|| (&piece.x, piece.at.clone()));
            [(&piece.x, piece.after.clone()), (end, piece.line(end))].into_iter().chain(corner)
        });
        let offsets: Vec<Exact> = points.filter_map(|(x, y)| Some(y.finite()? - &rate * x)).collect();
        Some(Band { low: offsets.iter().min()?.clone(), high: offsets.iter().max()?.clone(), rate })
    }

    /// How many whole cycles lie before `x`.
    fn laps_before(&self, x: &Exact) -> Exact {
        let laps = self.period().map(|period| Exact::from(((x - self.start()) / period).floor()));
        laps.unwrap_or_default().max(Exact::ZERO)
    }

    fn in_lap(&self, piece: &Piece, lap: &Exact) -> Piece {
        match &self.cycle {
            Some(cycle) if !lap.is_zero() => piece.moved(&(&cycle.period * lap), &Finite(&cycle.rise * lap)),
            _ => piece.clone(),
        }
    }

    /// The piece that `x` ≥ 0 lies in, from there on, and then all that follow it.
    pub fn pieces_from(&self, x: &Exact) -> impl Iterator<Item = Piece> {
        let lap = self.laps_before(x);
        let index = self.pieces.index_at(&(x - self.period().map(|period| period * &lap).unwrap_or_default()));
        let first = self.in_lap(&self.pieces[index], &lap).rest(x);
        let laps = std::iter::successors(Some(lap), |lap| self.cycle.is_some().then(|| lap + Exact::ONE));
        let following = laps.enumerate().flat_map(move |(number, lap)| {
            let pieces = if number == 0 { &self.pieces[index + 1..] } else { self.tail() };
            pieces.iter().map(move |piece| self.in_lap(piece, &lap))
        });
        std::iter::once(first).chain(following)
    }

    /// f(x), for x ≥ 0.
    pub fn at(&self, x: &Exact) -> Extended {
        self.pieces_from(x).next().map_or(Infinity, |piece| piece.at)
    }

    /// Pieces that are right up to and just after `end`.
    pub(super) fn unrolled(&self, end: &Exact, effort: &mut Effort) -> Result<Cow<'_, Pieces>, Refusal> {
        let added = to_count(&(self.laps_before(end) * Exact::from(self.tail().len())));
        let count = added.saturating_add(self.pieces.len() as u64);
        if count > MOST_PIECES as u64 {
            return Err(Refusal::TooManyPieces(count));
        }
        // Each is made, and then worked on a few times.
        effort.spend(4 * count as usize * self.pieces.weight())?;
        if added == 0 {
            return Ok(Cow::Borrowed(&self.pieces));
        }
        Ok(Cow::Owned(Piecewise(self.pieces_from(&Exact::ZERO).take_while(|piece| piece.x <= *end).collect())))
    }

    /// A period of both tails. `None` if both are straight.
    pub(super) fn common_period(&self, other: &Self) -> Option<Exact> {
        let periods = [self.period(), other.period()].into_iter().flatten().cloned();
        periods.reduce(|left, right| common_multiple(&left, &right))
    }

    /// Both repeat beyond this.
    pub(super) fn common_start<'a>(&'a self, other: &'a Self) -> &'a Exact {
        self.start().max(other.start())
    }

    /// A place beyond which both repeat and this one is never the greater, if it is the slower.
    pub(super) fn stays_below_from(&self, faster: &Self) -> Option<Exact> {
        if self.rate() >= faster.rate() {
            return None;
        }
        let bands = self.band().zip(faster.band());
        let crossing = bands.map(|(slow, fast)| (slow.high - fast.low) / (fast.rate - slow.rate));
        Some(crossing.unwrap_or_default().max(self.common_start(faster).clone()))
    }

    /// A length L > 0 such that a stretch of more than L can be traded between the tails without loss: the other gains
    /// at least as much on it as this one, which is not the faster. That is so for a common period, and for a stretch
    /// in which the difference of the rates makes up for the widths of both bands.
    pub(super) fn trading_length(&self, other: &Self) -> Exact {
        let Some(period) = self.common_period(other) else { return Exact::ONE };
        match self.band().zip(other.band()) {
            Some((slow, fast)) if slow.rate < fast.rate => {
                period.min((slow.high - slow.low + fast.high - fast.low) / (fast.rate - slow.rate))
            }
            _ => period,
        }
    }
}

/// low + rate·x ≤ f(x) ≤ high + rate·x.
pub(super) struct Band {
    pub rate: Exact,
    pub low: Exact,
    pub high: Exact,
}
