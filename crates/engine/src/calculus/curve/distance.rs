//! The horizontal and vertical distance between two curves, and where each lies.

use super::polyline::Peak;
use super::shape::Shape;
use super::{Curve, Refusal};
use crate::numbers::exact::{Exact, round_float, short_above, to_float};
use crate::numbers::quantity::Quantity;

/// A distance of kind `D` between two curves, drawn from the point (`x`, `y`) rightwards or upwards.
#[derive(Clone, Debug, PartialEq)]
pub struct Distance<X, Y, D> {
    pub value: D,
    pub x: X,
    pub y: Y,
    /// False if the supremum is only approached there, beside a jump.
    pub reached: bool,
    /// False if the curves were too fine to work through. The value is then a safe bound from their
    /// straight envelopes, and the place is the best one seen.
    pub exact: bool,
}

impl<X: Quantity, Y: Quantity> Curve<X, Y> {
    /// sup (self − lower), measured up from `lower`. The paper writes it V(lower, self).
    pub fn vertical_distance(&self, lower: &Self) -> Result<Distance<X, Y, Y>, Refusal> {
        let (peak, exact) = peak(&self.shape, &lower.shape)?;
        Ok(Distance {
            value: Y::new(peak.value),
            x: X::new(peak.x),
            y: Y::new(peak.base),
            reached: peak.reached,
            exact,
        })
    }

    /// H(self, later): how far `later` lags at most, measured rightwards from `self`. It is sup (later↓ − self↓).
    pub fn horizontal_distance(&self, later: &Self) -> Result<Distance<X, Y, X>, Refusal> {
        let first = self.lower_inverse()?;
        let second = later.lower_inverse()?;
        let (peak, exact) = match &first.end {
            None => peak(&second.total()?.shape, &first.curve.shape)?,
            Some((top, _)) => {
                second.at(top)?;
                (second.curve.pieces_until(top)?.peak_over(&first.curve.pieces_until(top)?, top.exact(), false), true)
            }
        };
        Ok(Distance {
            value: X::new(peak.value),
            x: X::new(peak.base),
            y: Y::new(peak.x),
            reached: peak.reached,
            exact,
        })
    }
}

/// sup (upper − lower), and whether that is exact.
///
/// Beyond their transients the difference stays under a straight line. Once that line is below the best value
/// so far, or the difference has repeated once, nothing further out can win.
fn peak(upper: &Shape, lower: &Shape) -> Result<(Peak, bool), Refusal> {
    let above = upper.tail();
    let below = lower.tail();
    let fall = &below.slope - &above.slope;
    if fall < Exact::ZERO {
        return Err(Refusal::Infinite);
    }
    let from = (&above.from).max(&below.from);
    let look = |until: &Exact| Some(upper.unroll(until)?.peak_over(&*lower.unroll(until)?, until, true));
    let ceiling = |x: &Exact| &above.high - &below.low - &fall * x;
    let mut until = short_above(from.clone());
    let mut best = look(&until).ok_or(Refusal::TooManyPieces)?;
    if ceiling(&until) <= best.value {
        return Ok((best, true));
    }
    let repeats = from + Shape::common_period([upper, lower]).unwrap_or(Exact::ZERO);
    // Each look starts again from 0, so it goes several times as far as the last.
    let mut stride = round_float(4.0 / (above.density + below.density) + 3.0 * to_float(&until), 1);
    while ceiling(&until) > best.value && until < repeats {
        let mut next = (&until + &stride).min(repeats.clone());
        if !fall.is_zero() {
            next = next.min(&until + (ceiling(&until) - &best.value) / &fall);
        }
        next = short_above(next);
        match look(&next).filter(|_| next > until) {
            Some(further) => (best, until, stride) = (further, next, stride * Exact::from(3)),
            None => return Ok((Peak { value: ceiling(&until), reached: false, ..best }, false)),
        }
    }
    Ok((best, true))
}
