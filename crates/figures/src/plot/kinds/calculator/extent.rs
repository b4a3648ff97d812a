//! The ranges that show a calculation's curves, with room around its arrows and points.

use lastbit_engine::calculator::{Builtin, Illustration, Units};
use lastbit_engine::calculus::algebra::Function;
use lastbit_engine::numbers::exact::{Exact, to_float};

use super::corners;
use crate::plot::{DataPoint, Range};

/// So many corners, or three periods, show what a curve is like.
const ENOUGH_CORNERS: usize = 40;
/// Beyond this, floats leave no room to draw.
const LARGEST: f64 = 1e40;

/// The two ends of a distance's arrow.
pub(super) fn arrow(illustration: &Illustration) -> Option<[DataPoint; 2]> {
    let Illustration::Distance { builtin, length, from: Some(from), .. } = illustration else { return None };
    let [x, y] = from.each_ref().map(to_float);
    let length = length.value.to_f64();
    Some(if *builtin == Builtin::HorizontalDistance { [[x, y], [x + length, y]] } else { [[x, y - length], [x, y]] })
}

/// The point that is read, and the one where its extreme lies.
fn points(illustration: &Illustration) -> Vec<DataPoint> {
    let Illustration::Reading { place, value, contact, .. } = illustration else { return Vec::new() };
    let contact = contact.iter().map(|contact| contact.point.each_ref().map(to_float));
    contact.chain([[to_float(place), value.to_f64()]]).collect()
}

/// How far it takes to see what a curve is like. A token bucket doubles in that time.
fn characteristic_length(function: &Function) -> f64 {
    let corners = function.pieces_from(&Exact::ZERO).take(ENOUGH_CORNERS);
    let last = corners.last().map_or(0.0, |piece| to_float(&piece.x));
    let periods = function.cycle().map_or(last, |cycle| to_float(function.start()) + 3.0 * to_float(&cycle.period));
    let first = &function.pieces()[0];
    let doubling = (first.after.to_f64() / to_float(&first.slope)).abs();
    if last == 0.0 && doubling.is_finite() { doubling } else { last.min(periods) }
}

fn greatest(values: impl Iterator<Item = f64>) -> f64 {
    values.filter(|value| value.is_finite()).fold(0.0, f64::max).min(LARGEST)
}

pub(super) fn across(functions: &[&Function], illustrations: &[&Illustration], units: Units) -> Range {
    let arrows = greatest(illustrations.iter().filter_map(|illustration| arrow(illustration)).map(|[_, [x, _]]| x));
    let points = greatest(illustrations.iter().flat_map(|illustration| points(illustration)).map(|[x, _]| x));
    // Corners matter more than how soon a bucket doubles.
    let (bent, straight): (Vec<&Function>, Vec<&Function>) =
        functions.iter().partition(|function| function.pieces().len() > 1 || function.cycle().is_some());
    let curves = greatest(if bent.is_empty() { straight } else { bent }.into_iter().map(characteristic_length));
    let curves = if arrows > 0.0 { (1.3 * curves).min(2.0 * arrows) } else { 1.7 * curves };
    let usual = if units == Units::TIME { 1e-3 } else { 10.0 };
    let end = Some(curves.max(1.35 * arrows)).filter(|end| *end > 0.0).unwrap_or(usual);
    Range::padded(0.0, end.max(1.1 * points), 0.03, 0.0)
}

pub(super) fn up(functions: &[&Function], illustrations: &[&Illustration], x: Range) -> Range {
    let heights = |function: &&Function| -> Vec<f64> {
        corners(function, x, 200).into_iter().flat_map(|corner| [corner.before, corner.at, corner.after]).collect()
    };
    let heights: Vec<f64> = functions.iter().flat_map(heights).collect();
    let arrows = greatest(illustrations.iter().filter_map(|illustration| arrow(illustration)).map(|[_, [_, y]]| y));
    let points = greatest(illustrations.iter().flat_map(|illustration| points(illustration)).map(|[_, y]| y));
    let bursts = greatest(functions.iter().map(|function| function.pieces()[0].after.to_f64()));
    // A steep curve may leave the view, so that the arrows stay large.
    let most = if arrows > 0.0 { 3.0 * arrows.max(bursts) } else { LARGEST };
    let high = greatest(heights.iter().copied()).min(most).max(points);
    let low = -greatest(heights.iter().map(|y| -y));
    Range::padded(low, if high > low { high } else { 1.0 }, 0.05, 0.12)
}
