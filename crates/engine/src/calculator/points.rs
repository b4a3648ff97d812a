//! A curve from a list of points.

use super::mistake::Mistake;
use super::units::Units;
use super::value::Operand;
use crate::calculus::algebra::{Extended, Piece, Pieces};
use crate::numbers::exact::Exact;

struct Point<'a> {
    x: &'a Exact,
    y: &'a Extended,
    source: &'a Operand,
}

fn slope_between(from: &Point<'_>, to: &Point<'_>) -> Result<Exact, Mistake> {
    match (from.y.finite(), to.y.finite()) {
        _ if to.x < from.x => Err(to.source.mistake("the points must be in order from left to right")),
        (Some(low), Some(high)) => Ok((high - low) / (to.x - from.x)),
        _ if from.y == to.y => Ok(Exact::ZERO),
        _ => Err(to.source.mistake("no line leads to or from ∞; make a jump, by two points at one place")),
    }
}

/// Of two points at one place, the first is the value there. Of three, the second is. The last line runs on, but after
/// a jump the curve stays level.
pub(super) fn through(numbers: &[Operand], [across, up]: [Units; 2]) -> Result<Pieces, Mistake> {
    let mut points = Vec::new();
    for [x, y] in numbers.as_chunks().0 {
        points.push(Point { x: x.size("a point's place", across)?, y: y.number("a point's height", up)?, source: x });
    }
    if !points[0].x.is_zero() {
        return Err(points[0].source.mistake("the first point must be at 0"));
    }
    let places: Vec<&[Point<'_>]> = points.chunk_by(|left, right| left.x == right.x).collect();
    let mut pieces: Vec<Piece> = Vec::new();
    for (index, place) in places.iter().enumerate() {
        let (at, after) = match place {
            [only] => (only, only),
            [at, after] | [_, at, after] => (at, after),
            _ => return Err(place[3].source.mistake("at most three points share a place")),
        };
        let slope = match (places.get(index + 1), pieces.last()) {
            (Some(next), _) => slope_between(after, &next[0])?,
            (None, Some(before)) if place.len() == 1 => before.slope.clone(),
            (None, _) => Exact::ZERO,
        };
        pieces.push(Piece::new(at.x.clone(), at.y.clone(), after.y.clone(), slope));
    }
    Ok(Pieces::new(Extended::ZERO, pieces))
}
