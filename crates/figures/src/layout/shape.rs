//! What a drawing is painted from.

use kurbo::{Point, Rect, Vec2};

use super::{MARGIN, Page};
use crate::plot::{Dash, Ink};

#[derive(Clone, Debug)]
pub enum Shape {
    Stroke(Vec<Point>, Pen),
    /// A series of the figure, in the frame with this index. A format with axes of its own can plot it as data.
    Series(usize, Vec<Point>, Pen),
    /// With an opacity.
    Block(Rect, Ink, f64),
    /// Convex, with an opacity.
    Polygon(Vec<Point>, Ink, f64),
    Circle {
        centre: Point,
        radius: f64,
        fill: Option<Ink>,
        outline: Option<Pen>,
    },
    Text(Text),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pen {
    pub ink: Ink,
    pub width: f64,
    pub dash: Dash,
}

impl Pen {
    pub(super) fn solid(ink: Ink, width: f64) -> Self {
        Self { ink, width, dash: Dash::SOLID }
    }
}

#[derive(Clone, Debug)]
pub struct Text {
    /// With the markup of [`crate::plot::MATH`].
    pub words: String,
    /// The point at half its height, and `align` of the way along it.
    pub at: Point,
    pub align: f64,
    pub size: f64,
    pub ink: Ink,
    /// The room that it takes along its line.
    pub length: f64,
    /// Whether it reads upwards.
    pub is_turned: bool,
}

impl Text {
    /// A centred, level text, moved sideways until it is within the page's margins.
    pub(super) fn kept_on(self, page: Page) -> Self {
        let reach = self.length / 2.0 + MARGIN * page.type_size;
        Self { at: Point::new(self.at.x.min(page.width - reach).max(reach), self.at.y), ..self }
    }

    pub(super) fn turned(self) -> Self {
        Self { is_turned: true, ..self }
    }

    #[cfg(test)]
    pub fn area(&self) -> Rect {
        let start = -self.align * self.length;
        let half = 0.56 * self.size;
        Rect::from_points(self.offset(start, -half), self.offset(start + self.length, half))
    }

    /// The place so far along it from its anchor, and so far towards its foot.
    pub(super) fn offset(&self, along: f64, down: f64) -> Point {
        self.at + if self.is_turned { Vec2::new(down, -along) } else { Vec2::new(along, down) }
    }

    /// The point of its baseline that is level with its anchor.
    pub fn origin(&self) -> Point {
        self.offset(0.0, 0.3 * self.size)
    }
}
