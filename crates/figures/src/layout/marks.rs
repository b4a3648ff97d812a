//! Turns a panel's marks into shapes.

use kurbo::Vec2;

use super::rect::RectExt;
use super::{Frame, Pen, Point, Rect, Shape};
use crate::plot::{
    Dash, DataPoint, Dot, Fill, Geometry, Ink, Mark, Part, Range, clipped, clipped_polygon, clipped_segment,
};

const LIGHT_OPACITY: f64 = 0.3;
/// Full-height bands lie behind everything, so they are fainter.
const BAND_OPACITY: f64 = 0.14;
/// In stroke units.
const HATCH_SPACING: f64 = 6.0;
const GLOW_OPACITY: f64 = 0.5;
/// How far a halo reaches, in stroke units.
const GLOW: f64 = 4.0;

/// Collects shapes. Lengths are in stroke units unless they are places.
pub(super) struct Brush<'a> {
    pub shapes: &'a mut Vec<Shape>,
    pub unit: f64,
}

/// What a mark covers of its frame.
#[derive(Default)]
pub(super) struct Footprint {
    pub strokes: Vec<[Point; 2]>,
    pub dots: Vec<Rect>,
    /// Areas that a label may stand on.
    pub shades: Vec<Rect>,
}

impl Brush<'_> {
    pub fn stroke(&mut self, points: Vec<Point>, ink: Ink, width: f64) {
        self.shapes.push(Shape::Stroke(points, Pen::solid(ink, width * self.unit)));
    }

    fn dot(&mut self, centre: Point, dot: Dot, ink: Ink) {
        let unit = self.unit;
        let around = |offsets: &[[f64; 2]]| {
            offsets.iter().map(|&[right, down]| centre + unit * Vec2::new(right, down)).collect::<Vec<_>>()
        };
        let circle = |radius: f64, fill, outline: Option<f64>| Shape::Circle {
            centre,
            radius: radius * unit,
            fill,
            outline: outline.map(|width| Pen::solid(ink, width * unit)),
        };
        match dot {
            Dot::Closed => self.shapes.push(circle(2.8, Some(ink), None)),
            Dot::Open => self.shapes.push(circle(2.5, Some(Ink::Paper), Some(1.1))),
            Dot::Ring => self.shapes.push(circle(6.0, None, Some(1.3))),
            Dot::Cross => {
                for side in [1.0, -1.0] {
                    self.stroke(around(&[[-4.0, -4.0 * side], [4.0, 4.0 * side]]), ink, 2.2);
                }
            }
            Dot::Wedge => self.shapes.push(Shape::Polygon(around(&[[-3.0, -4.5], [3.0, -4.5], [0.0, 0.5]]), ink, 1.0)),
            Dot::Diamond => {
                let diamond = |reach: f64| around(&[[0.0, -reach], [reach, 0.0], [0.0, reach], [-reach, 0.0]]);
                self.shapes
                    .extend([Shape::Polygon(diamond(5.0), ink, 1.0), Shape::Polygon(diamond(3.2), Ink::Paper, 1.0)]);
            }
        }
    }

    /// `outlined` suits a box that stands alone. Boxes that tile an area go without.
    pub fn block(&mut self, area: Rect, fill: Fill, ink: Ink, opacity: f64, outlined: bool) {
        let directions: &[[f64; 2]] = match fill {
            Fill::Solid => {
                return self.shapes.push(Shape::Block(area, ink, if ink == Ink::Glow { GLOW_OPACITY } else { 1.0 }));
            }
            Fill::Light => return self.shapes.push(Shape::Block(area, ink, opacity)),
            Fill::Hatched => &[[1.0, 1.0]],
            Fill::BackHatched => &[[1.0, -1.0]],
            Fill::Upright => &[[1.5, 0.0]],
            Fill::Level => &[[0.0, 1.5]],
            Fill::Crossed => &[[1.0, 1.0], [1.0, -1.0]],
        };
        self.shapes.push(Shape::Block(area, ink, if outlined { 0.12 } else { 0.07 }));
        for line in
            directions.iter().flat_map(|&normal| hatching(area, normal, HATCH_SPACING * self.unit)).collect::<Vec<_>>()
        {
            self.stroke(line.into(), ink, if outlined { 0.8 } else { 0.5 });
        }
        if outlined {
            self.stroke(area.outline(), ink, 0.8);
        }
    }

    fn arrow(&mut self, [from, to]: [Point; 2], heads: [bool; 2], ink: Ink) {
        let length = from.distance(to);
        let along = (to - from) / length;
        let head = (7.5 * self.unit).min(length / 2.2);
        let mut shaft = [from, to];
        for (end, sign) in [(0, 1.0), (1, -1.0)].into_iter().filter(|(end, _)| heads[*end]) {
            let tip = shaft[end];
            shaft[end] = tip + sign * head * along;
            let barb = |side: f64| shaft[end] + side * 0.42 * head * along.turn_90();
            self.shapes.push(Shape::Polygon(vec![tip, barb(sign), barb(-sign)], ink, 1.0));
        }
        self.stroke(shaft.into(), ink, 1.3);
    }

    /// A small picture of a mark, for the legend.
    pub fn swatch(&mut self, area: Rect, mark: &Mark) {
        let Point { x, y } = area.center();
        let ink = if mark.hidden { Ink::Grid } else { mark.ink };
        let across = [Point::new(area.x0, y), Point::new(area.x1, y)];
        match mark.geometry {
            Geometry::Lines(_, _, width) if is_upright(mark) => {
                self.stroke(vec![Point::new(x, area.y0), Point::new(x, area.y1)], ink, width)
            }
            Geometry::Lines(_, dash, width) => {
                self.shapes.push(Shape::Stroke(across.into(), Pen { ink, width: width * self.unit, dash }));
            }
            Geometry::Dots(_, Dot::Wedge) => self.dot(Point::new(x, y + 2.0 * self.unit), Dot::Wedge, ink),
            Geometry::Dots(_, dot) => self.dot(area.center(), dot, ink),
            Geometry::Boxes(_, fill) => self.block(area, fill, ink, LIGHT_OPACITY, false),
            Geometry::Areas(_) => self.block(area, Fill::Light, ink, LIGHT_OPACITY, false),
            Geometry::Arrow(..) => self.arrow(across, [true; 2], ink),
            Geometry::Words(..) | Geometry::Caption => {}
        }
    }

    fn boxes(&mut self, frame: &Frame, boxes: &[[DataPoint; 2]], fill: Fill, ink: Ink) -> Vec<Rect> {
        let mut areas = Vec::new();
        let inside = |[x, y]: DataPoint| [x.clamp(frame.x.low, frame.x.high), y.clamp(frame.y.low, frame.y.high)];
        for &[from, to] in boxes.iter().filter(|[from, to]| {
            to[0] >= frame.x.low && from[0] <= frame.x.high && to[1] > frame.y.low && from[1] < frame.y.high
        }) {
            let mut area = Rect::from_points(frame.to_page(inside(from)), frame.to_page(inside(to)));
            let is_band = from[1] < frame.y.low && to[1] > frame.y.high;
            if matches!(ink, Ink::Heat(_)) {
                // Cells overlap a little, or the page would show through their seams.
                area = Rect {
                    x1: (area.x1 + 0.6 * self.unit).min(frame.area.x1),
                    y0: (area.y0 - 0.6 * self.unit).max(frame.area.y0),
                    ..area
                };
            } else if fill == Fill::Solid && frame.id == Part::Lanes {
                // A gap between packets that follow each other. On the screen it is a whole pixel, so no rounding closes it.
                area.x1 -= (1.2 * self.unit).min(0.45 * area.width());
            } else if fill == Fill::Solid && frame.id == Part::Slowest && area.width() > 3.0 * self.unit {
                area.x1 -= 1.2 * self.unit;
            }
            area.x1 = area.x1.max(area.x0 + 0.7 * self.unit);
            self.block(area, fill, ink, if is_band { BAND_OPACITY } else { LIGHT_OPACITY }, !frame.outlined);
            areas.push(area);
        }
        areas
    }

    /// A halo, to go behind a mark.
    pub fn glow(&mut self, frame: &Frame, mark: &Mark) {
        let first = self.shapes.len();
        let reach = GLOW * self.unit;
        self.mark(0, frame, mark);
        let halos: Vec<Shape> = self
            .shapes
            .drain(first..)
            .filter_map(|shape| match shape {
                Shape::Stroke(points, _) | Shape::Series(_, points, _)
                    if !matches!(mark.geometry, Geometry::Boxes(..)) =>
                {
                    Some(Shape::Stroke(points, Pen::solid(Ink::Glow, 2.4 * reach)))
                }
                Shape::Block(area, ..) => Some(Shape::Block(area.inflate(reach, reach), Ink::Glow, 1.0)),
                Shape::Polygon(points, ..) if matches!(mark.geometry, Geometry::Areas(_)) => {
                    Some(Shape::Polygon(points, Ink::Glow, 1.0))
                }
                Shape::Polygon(points, ..) => Some(halo(points[0].midpoint(points[2]), reach)),
                Shape::Circle { centre, .. } => Some(halo(centre, reach)),
                _ => None,
            })
            .collect();
        self.shapes.extend(halos);
    }

    pub fn mark(&mut self, index: usize, frame: &Frame, mark: &Mark) -> Footprint {
        let mut footprint = Footprint::default();
        let ink = mark.ink;
        let to_page = |points: &[DataPoint]| points.iter().map(|&point| frame.to_page(point)).collect::<Vec<_>>();
        // A hair of slack, so that rounding does not drop a line that runs along the frame.
        let [x, y] = [frame.x, frame.y].map(|range| Range::padded(range.low, range.high, 1e-9, 1e-9));
        match &mark.geometry {
            Geometry::Lines(runs, dash, width) => {
                for part in runs.iter().flat_map(|run| clipped(run, x, y)) {
                    let part = to_page(&part);
                    let pen = Pen { ink, width: width * self.unit, dash: *dash };
                    let strokes = part.windows(2).map(|pair| [pair[0], pair[1]]);
                    // A label may interrupt a guide.
                    if mark.id == Part::Guides {
                        footprint.shades.extend(strokes.map(|[from, to]| Rect::from_points(from, to)));
                    } else {
                        footprint.strokes.extend(strokes);
                    }
                    self.shapes.push(if frame.bands.is_empty() && (*dash != Dash::DOTTED || *width > 1.0) {
                        Shape::Series(index, part, pen)
                    } else {
                        Shape::Stroke(part, pen)
                    });
                }
            }
            Geometry::Dots(points, dot) => {
                for point in points
                    .iter()
                    .filter(|point| x.contains(point[0]) && y.contains(point[1]))
                    .map(|&point| frame.to_page(point))
                {
                    self.dot(point, *dot, ink);
                    let side = 2.0 * reach_of(*dot) * self.unit;
                    footprint.dots.push(Rect::from_center_size(point, (side, side)));
                }
            }
            Geometry::Boxes(boxes, fill) => footprint.shades = self.boxes(frame, boxes, *fill, ink),
            Geometry::Words(..) | Geometry::Caption => {}

            Geometry::Areas(polygons) => {
                let seen =
                    polygons.iter().map(|polygon| clipped_polygon(polygon, x, y)).filter(|polygon| polygon.len() > 2);
                for corners in seen.map(|polygon| to_page(&polygon)) {
                    footprint.shades.extend(slabs(&corners, 2.0 * self.unit));
                    self.shapes.push(Shape::Polygon(corners, ink, LIGHT_OPACITY));
                }
            }
            Geometry::Arrow(from, to) => {
                let Some(part) = clipped_segment([*from, *to], [x, y]) else { return footprint };
                let ends = [frame.to_page(part[0]), frame.to_page(part[1])];
                if ends[0] != ends[1] {
                    self.arrow(ends, [part[0] == *from, part[1] == *to], ink);
                }
                footprint.strokes.push(ends);
            }
        }
        footprint
    }
}

/// The lines within an area on which a·x + b·y is a multiple of `spacing`. So they run on from one box to the next.
fn hatching(area: Rect, [a, b]: [f64; 2], spacing: f64) -> impl Iterator<Item = [Point; 2]> {
    let sums = [[area.x0, area.x1].map(|x| a * x), [area.y0, area.y1].map(|y| b * y)];
    let [least, most] =
        [f64::min, f64::max].map(|further| sums.iter().map(|ends| further(ends[0], ends[1])).sum::<f64>() / spacing);
    let ends = move |sum: f64| {
        if b == 0.0 {
            return [area.y0, area.y1].map(|y| Point::new(sum / a, y));
        }
        let across = if a == 0.0 {
            [area.x0, area.x1]
        } else {
            [area.y0, area.y1].map(|y| ((sum - b * y) / a).clamp(area.x0, area.x1))
        };
        across.map(|x| Point::new(x, (sum - a * x) / b))
    };
    (least.ceil() as i32..=most.floor() as i32)
        .map(move |line| ends(line as f64 * spacing))
        .filter(|[from, to]| from != to)
}

/// Whether it is strokes that each mark one value of x.
pub(super) fn is_upright(mark: &Mark) -> bool {
    let is_stroke = |run: &Vec<DataPoint>| matches!(run[..], [from, to] if from[0] == to[0]);
    mark.tag.is_empty() && matches!(&mark.geometry, Geometry::Lines(runs, ..) if runs.iter().all(is_stroke))
}

/// How far a dot reaches from its place, in stroke units.
fn reach_of(dot: Dot) -> f64 {
    match dot {
        Dot::Closed | Dot::Open => 2.8,
        Dot::Cross | Dot::Wedge | Dot::Diamond => 4.5,
        Dot::Ring => 6.5,
    }
}

/// A convex polygon as level slabs of at most this height.
fn slabs(corners: &[Point], height: f64) -> impl Iterator<Item = Rect> {
    let [top, bottom] =
        [f64::min, f64::max].map(|further| corners.iter().map(|corner| corner.y).fold(corners[0].y, further));
    let count = ((bottom - top) / height) as usize + 1;
    let height = (bottom - top) / count as f64;
    (0..count).filter_map(move |index| {
        let y = top + (index as f64 + 0.5) * height;
        let sides = corners.iter().zip(corners.iter().cycle().skip(1)).filter(|(from, to)| (from.y < y) != (to.y < y));
        let mut ends = sides.map(|(&from, &to)| from.lerp(to, (y - from.y) / (to.y - from.y)).x);
        Some(Rect::from_points(Point::new(ends.next()?, y - height / 2.0), Point::new(ends.next()?, y + height / 2.0)))
    })
}

fn halo(centre: Point, reach: f64) -> Shape {
    Shape::Circle { centre, radius: 2.2 * reach, fill: Some(Ink::Glow), outline: None }
}
