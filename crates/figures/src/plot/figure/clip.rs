//! Cuts lines and polygons to a view.

use super::{DataPoint, Range};

/// The parts of a run of points that lie in a view. Clipping in `f64` keeps deep zooms steady on an `f64` screen.
pub(crate) fn clipped(run: &[DataPoint], x: Range, y: Range) -> Vec<Vec<DataPoint>> {
    let mut parts: Vec<Vec<DataPoint>> = Vec::new();
    for pair in run.windows(2) {
        let Some([from, to]) = clipped_segment([pair[0], pair[1]], [x, y]) else { continue };
        match parts.last_mut() {
            Some(part) if part.last() == Some(&from) => part.extend((from != to).then_some(to)),
            _ => parts.extend((from != to).then(|| vec![from, to])),
        }
    }
    parts
}

/// The part of a segment that lies in a view. It may have no length.
pub(crate) fn clipped_segment(mut ends: [DataPoint; 2], ranges: [Range; 2]) -> Option<[DataPoint; 2]> {
    for (axis, range) in ranges.into_iter().enumerate() {
        let [from, to] = ends;
        if from[axis].max(to[axis]) < range.low
            || from[axis].min(to[axis]) > range.high
            || (from[axis] + to[axis]).is_nan()
        {
            return None;
        }
        ends = ends.map(|end| {
            if range.contains(end[axis]) {
                end
            } else {
                crossing(from, to, axis, end[axis].clamp(range.low, range.high))
            }
        });
    }
    Some(ends)
}

/// Where the line through two points has this value on one axis.
fn crossing(from: DataPoint, to: DataPoint, axis: usize, value: f64) -> DataPoint {
    let mut point = [value; 2];
    point[1 - axis] =
        from[1 - axis] + (to[1 - axis] - from[1 - axis]) * ((value - from[axis]) / (to[axis] - from[axis]));
    point
}

/// The part of a convex polygon that lies in a view.
pub(crate) fn clipped_polygon(polygon: &[DataPoint], x: Range, y: Range) -> Vec<DataPoint> {
    let mut corners = polygon.to_vec();
    for (axis, limit, side) in [(0, x.low, 1.0), (0, x.high, -1.0), (1, y.low, 1.0), (1, y.high, -1.0)] {
        let inside = |point: DataPoint| (point[axis] - limit) * side >= 0.0;
        let edges = corners.iter().zip(corners.iter().cycle().skip(1));
        let kept = edges.flat_map(|(&from, &to)| {
            [inside(from).then_some(from), (inside(from) != inside(to)).then(|| crossing(from, to, axis, limit))]
        });
        corners = kept.flatten().collect();
    }
    corners
}
