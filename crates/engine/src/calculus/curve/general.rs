//! To and from the functions of `algebra`, which has the operators that the bounds do not need.

use super::polyline::Piece;
use super::{Curve, Refusal};
use crate::calculus::algebra;
use crate::calculus::algebra::{Effort, Extended, Function, Pieces, Sliding};
use crate::numbers::quantity::Quantity;
use crate::support::progress::Progress;

impl<X: Quantity, Y: Quantity> Curve<X, Y> {
    /// The same function, with its common period unrolled.
    pub fn general(&self) -> Result<Function, Refusal> {
        let start = &self.shape.tail().from;
        let period = self.shape.period();
        let line = self.shape.unroll(&(start + period.clone().unwrap_or_default())).ok_or(Refusal::TooManyPieces)?;
        let pieces = line.pieces().iter().map(|Piece { x, at, after, slope }| {
            algebra::Piece::new(x.clone(), at.into(), after.into(), slope.clone())
        });
        Function::repeating(Pieces::new(Extended::ZERO, pieces), start, period.as_ref()).or(Err(Refusal::TooManyPieces))
    }

    /// A convolution or a deconvolution of two curves with straight tails.
    pub fn slid(&self, operator: Sliding, other: &Self) -> Result<Self, Refusal> {
        let result = operator.apply(&self.general()?, &other.general()?, &mut Effort::full(&Progress::default()));
        let result = result.ok().filter(|result| result.cycle().is_none()).ok_or(Refusal::TooManyPieces)?;
        let finite = |algebra::Piece { x, at, after, slope }: &algebra::Piece| {
            Some(Piece { x: x.clone(), at: at.finite()?.clone(), after: after.finite()?.clone(), slope: slope.clone() })
        };
        let pieces: Option<Vec<Piece>> = result.pieces().iter().map(finite).collect();
        Ok(Self::from_pieces(pieces.ok_or(Refusal::Infinite)?))
    }
}
