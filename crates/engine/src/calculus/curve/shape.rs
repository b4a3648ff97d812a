//! A curve as an expression that is unrolled only as far as a question needs.
//!
//! The sum of staircases repeats after the common multiple of their periods, which can be astronomical.
//! So a curve with a periodic tail stays an expression, and carries the band that its tail runs in.

use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};

use super::polyline::{Piece, Polyline};
use crate::numbers::exact::{Exact, common_multiple, short_above, to_count, to_float};
use crate::support::transfer::shared;

/// The most pieces that a curve is unrolled to.
pub(super) const MOST_PIECES: f64 = 4000.0;

/// For x > `from` the curve repeats, and low + slope·x ≤ f(x) ≤ high + slope·x.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Tail {
    pub from: Exact,
    pub slope: Exact,
    pub low: Exact,
    pub high: Exact,
    /// Pieces per unit of x. It steers how much work is done, and when that is too much.
    pub density: f64,
}

#[derive(Debug, Serialize, Deserialize)]
enum Form {
    Finite(Arc<Polyline>),
    /// One period's pieces, repeated from 0. Every copy but the first takes its value at its start from the left.
    Repeating {
        cycle: Polyline,
        period: Exact,
    },
    Sum(Vec<Shape>),
    Minimum(Shape, Shape),
    Inverse {
        of: Shape,
        upper: bool,
    },
    Shifted {
        of: Shape,
        left: Exact,
        up: Exact,
    },
}

/// A function on x ≥ 0 that never falls. Cheap to clone.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Shape(#[serde(with = "shared")] Arc<Node>);

#[derive(Debug, Serialize, Deserialize)]
struct Node {
    form: Form,
    tail: Tail,
    /// The furthest that it has been unrolled from 0. Every method asks much the same of one curve.
    #[serde(skip)]
    unrolled: Mutex<Option<(Exact, Arc<Polyline>)>>,
}

impl Shape {
    fn new(form: Form, tail: Tail) -> Self {
        Self(Arc::new(Node { form, tail, unrolled: Mutex::default() }))
    }

    pub fn finite(line: Polyline) -> Self {
        let last = line.last();
        let offset = &last.after - &last.slope * &last.x;
        let tail =
            Tail { from: last.x.clone(), slope: last.slope.clone(), low: offset.clone(), high: offset, density: 0.0 };
        Self::new(Form::Finite(Arc::new(line)), tail)
    }

    /// `cycle` on (0, `period`], again and again, each time higher by `rise` > 0.
    pub fn repeating(cycle: Polyline, period: Exact, rise: &Exact) -> Self {
        let slope = rise / &period;
        let end = cycle.last().line(&period) - rise;
        let mut low = end.clone();
        let mut high = end;
        for (index, (before, piece)) in cycle.with_left_limits().enumerate() {
            let line = &slope * &piece.x;
            high = high.max(&piece.after - &line);
            low = low.min(if index == 0 { piece.after.clone() } else { before - line });
        }
        let density = cycle.pieces().len() as f64 / to_float(&period);
        Self::new(Form::Repeating { cycle, period }, Tail { from: Exact::ZERO, slope, low, high, density })
    }

    pub fn tail(&self) -> &Tail {
        &self.0.tail
    }

    /// Its pieces, if its tail is a straight line.
    pub fn as_finite(&self) -> Option<&Polyline> {
        match &self.0.form {
            Form::Finite(line) => Some(line),
            _ => None,
        }
    }

    pub fn sum(terms: Vec<Self>) -> Self {
        if let [only] = &terms[..] {
            return only.clone();
        }
        if let Some(lines) = terms.iter().map(|term| term.as_finite()).collect::<Option<Vec<_>>>() {
            return Self::finite(Polyline::sum(lines));
        }
        let mut tail = terms[0].tail().clone();
        for term in terms[1..].iter().map(Self::tail) {
            tail.from = tail.from.max(term.from.clone());
            tail.slope += &term.slope;
            tail.low += &term.low;
            tail.high += &term.high;
            tail.density += term.density;
        }
        Self::new(Form::Sum(terms), tail)
    }

    pub fn minimum(&self, other: &Self) -> Self {
        if let (Some(left), Some(right)) = (self.as_finite(), other.as_finite()) {
            return Self::finite(left.minimum(right));
        }
        let (slow, fast) = if self.tail().slope <= other.tail().slope { (self, other) } else { (other, self) };
        let mut tail = slow.tail().clone();
        let above = fast.tail();
        tail.from = tail.from.max(above.from.clone());
        tail.density += above.density;
        if tail.slope == above.slope {
            tail.low = tail.low.min(above.low.clone());
            tail.high = tail.high.min(above.high.clone());
        } else {
            tail.from = tail.from.max((&tail.high - &above.low) / (&above.slope - &tail.slope));
        }
        Self::new(Form::Minimum(slow.clone(), fast.clone()), tail)
    }

    /// The caller sees to it that a curve which ends flat is finite.
    pub fn inverse(&self, upper: bool) -> Self {
        if let Some(line) = self.as_finite() {
            return Self::finite(line.inverse(upper));
        }
        let Tail { from, slope, low, high, density } = self.tail();
        let tail = Tail {
            from: (high + slope * from).max(Exact::ZERO),
            slope: Exact::ONE / slope,
            low: -high / slope,
            high: -low / slope,
            density: density / to_float(slope),
        };
        Self::new(Form::Inverse { of: self.clone(), upper }, tail)
    }

    /// f(x + left) + up.
    pub fn shifted(&self, left: Exact, up: Exact) -> Self {
        if let Some(line) = self.as_finite() {
            return Self::finite(line.shifted(&left, &up));
        }
        let mut tail = self.tail().clone();
        let lift = &tail.slope * &left + &up;
        tail.from = (tail.from - &left).max(Exact::ZERO);
        tail.low += &lift;
        tail.high += lift;
        Self::new(Form::Shifted { of: self.clone(), left, up }, tail)
    }

    /// A length after which the tail repeats. A straight tail has none: any length will do.
    pub fn period(&self) -> Option<Exact> {
        match &self.0.form {
            Form::Finite(_) => None,
            Form::Repeating { period, .. } => Some(period.clone()),
            Form::Sum(terms) => Self::common_period(terms),
            Form::Minimum(slow, fast) => Self::common_period([slow, fast]),
            Form::Inverse { of, .. } => Some(of.period()? * &of.tail().slope),
            Form::Shifted { of, .. } => of.period(),
        }
    }

    pub fn common_period<'a>(shapes: impl IntoIterator<Item = &'a Self>) -> Option<Exact> {
        shapes.into_iter().filter_map(Self::period).reduce(|left, right| common_multiple(&left, &right))
    }

    /// Pieces that are right up to and just after `until`, and may run on further. `None` if they are too many.
    pub fn unroll(&self, until: &Exact) -> Option<Arc<Polyline>> {
        self.unroll_between(&Exact::ZERO, until)
    }

    /// As `unroll`, but free to be wrong before `from`, so that a far shift costs nothing.
    fn unroll_between(&self, from: &Exact, until: &Exact) -> Option<Arc<Polyline>> {
        match &self.0.form {
            Form::Finite(line) => Some(line.clone()),
            Form::Inverse { .. } => self.remembered(until),
            Form::Sum(_) if from.is_zero() => self.remembered(until),
            _ => self.work_out(from, until).map(Arc::new),
        }
    }

    fn remembered(&self, until: &Exact) -> Option<Arc<Polyline>> {
        let mut unrolled = self.0.unrolled.lock().ok()?;
        if unrolled.as_ref().is_none_or(|(reach, _)| reach < until) {
            *unrolled = Some((until.clone(), Arc::new(self.work_out(&Exact::ZERO, until)?)));
        }
        unrolled.as_ref().map(|(_, line)| line.clone())
    }

    fn work_out(&self, from: &Exact, until: &Exact) -> Option<Polyline> {
        if self.tail().density * to_float(&(until - from)) > MOST_PIECES {
            return None;
        }
        Some(match &self.0.form {
            Form::Finite(line) => Polyline::clone(line),
            Form::Repeating { cycle, period } => {
                let first = ((from / period).floor() - 1_u8).max(0.into());
                let last = (until / period).floor();
                let copies = to_count(&Exact::from(last - &first + 1_u8));
                let rise = &self.tail().slope * period;
                let first = Exact::from(first);
                let mut right = period * &first;
                let mut up = &rise * first;
                let mut pieces = vec![Piece::continuous(Exact::ZERO, cycle.pieces()[0].at.clone(), Exact::ZERO)];
                for _ in 0..copies {
                    let joint = pieces.len();
                    pieces.extend(
                        cycle
                            .pieces()
                            .iter()
                            .map(|piece| piece.moved(&right, &up))
                            .take_while(|piece| piece.x <= *until),
                    );
                    pieces[joint].at = pieces[joint - 1].line(&right);
                    right += period;
                    up += &rise;
                }
                Polyline::new(pieces)
            }
            Form::Sum(terms) => {
                let lines = terms.iter().map(|term| term.unroll_between(from, until)).collect::<Option<Vec<_>>>()?;
                Polyline::sum(lines.iter().map(Arc::as_ref))
            }
            Form::Minimum(slow, fast) => slow.unroll_between(from, until)?.minimum(&*fast.unroll_between(from, until)?),
            Form::Inverse { of, upper } => {
                let tail = of.tail();
                of.unroll(&short_above(((until - &tail.low) / &tail.slope).max(tail.from.clone())))?.inverse(*upper)
            }
            Form::Shifted { of, left, up } => {
                let moved = |x: &Exact| (x + left).max(Exact::ZERO);
                of.unroll_between(&moved(from), &moved(until))?.shifted(left, up)
            }
        })
    }
}
