//! A figure laid out on a page: strokes, fills and words at their places. The window and the exports paint these,
//! so what is exported is what was on the screen.

mod font;
mod labels;
mod layout;
mod lettering;
mod marks;
mod palette;
mod ticks;

pub(crate) use self::font::{Font, Typeface, missing_letters};
pub(crate) use self::layout::natural_height;
pub(crate) use self::lettering::{Run, text_width};
pub(crate) use self::palette::Palette;
use crate::figure::{Dash, Ink, Part, Point, Range};
use crate::quantity::Worded;

/// x and y on the page, with y downwards.
pub(crate) type Spot = [f32; 2];

/// The height of a line of text, in type sizes.
const LINE: f32 = 1.25;
/// How far letters reach from the middle of their line, in type sizes.
const HALF_LINE: f32 = 0.56;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Area {
    pub left: f32,
    pub top: f32,
    pub right: f32,
    pub bottom: f32,
}

impl Area {
    pub fn between([x, y]: Spot, [other_x, other_y]: Spot) -> Self {
        Self { left: x.min(other_x), top: y.min(other_y), right: x.max(other_x), bottom: y.max(other_y) }
    }

    pub fn width(self) -> f32 {
        self.right - self.left
    }

    pub fn height(self) -> f32 {
        self.bottom - self.top
    }

    pub fn grown(self, margin: f32) -> Self {
        Self {
            left: self.left - margin,
            top: self.top - margin,
            right: self.right + margin,
            bottom: self.bottom + margin,
        }
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.left < other.right && other.left < self.right && self.top < other.bottom && other.top < self.bottom
    }

    #[cfg(test)]
    pub fn holds(self, inner: Self) -> bool {
        self.left <= inner.left && inner.right <= self.right && self.top <= inner.top && inner.bottom <= self.bottom
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pen {
    pub ink: Ink,
    pub width: f32,
    pub dash: Dash,
}

impl Pen {
    fn solid(ink: Ink, width: f32) -> Self {
        Self { ink, width, dash: Dash::SOLID }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Text {
    /// With the markup of [`crate::figure::MATH`].
    pub words: String,
    /// The point at half its height, and `align` of the way along it.
    pub at: Spot,
    pub align: f32,
    pub size: f32,
    pub ink: Ink,
    /// The room that it takes along its line.
    pub length: f32,
    /// Whether it reads upwards.
    pub is_turned: bool,
}

impl Text {
    pub fn area(&self) -> Area {
        let (start, half) = (-self.align * self.length, HALF_LINE * self.size);
        Area::between(self.spot([start, -half]), self.spot([start + self.length, half]))
    }

    /// The place so far along it from its anchor, and so far towards its foot.
    fn spot(&self, [along, down]: [f32; 2]) -> Spot {
        let [x, y] = self.at;
        if self.is_turned { [x + down, y - along] } else { [x + along, y + down] }
    }

    /// The point of its baseline that is level with its anchor.
    pub fn origin(&self) -> Spot {
        self.spot([0.0, 0.3 * self.size])
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Stroke(Vec<Spot>, Pen),
    /// A series of the figure, in the frame with this index. A format with axes of its own can plot it as data.
    Series(usize, Vec<Spot>, Pen),
    /// With an opacity.
    Block(Area, Ink, f32),
    /// Convex, with an opacity.
    Polygon(Vec<Spot>, Ink, f32),
    Circle {
        centre: Spot,
        radius: f32,
        fill: Option<Ink>,
        outline: Option<Pen>,
    },
    Text(Text),
}

/// A panel's place on the page, and the values that it spans.
#[derive(Clone, Debug)]
pub(crate) struct Frame {
    pub id: Part,
    pub area: Area,
    pub x: Range,
    pub y: Range,
    /// For lanes and rows, where each runs from its top to its bottom. Empty for a scale.
    pub bands: Vec<[f32; 2]>,
    /// The values that get grid lines.
    pub grid: [Vec<f64>; 2],
    /// Base units in the unit shown, on each axis.
    pub units: [f64; 2],
    /// Rows have words between their bars, and no outline.
    pub outlined: bool,
}

impl Frame {
    pub fn spot(&self, [x, y]: Point) -> Spot {
        let across = self.area.left + self.x.share(x) as f32 * self.area.width();
        let band = (y.floor().max(0.0) as usize).min(self.bands.len().saturating_sub(1));
        match self.bands.get(band) {
            Some([top, bottom]) => [across, top + (y - band as f64) as f32 * (bottom - top)],
            None => [across, self.area.bottom - self.y.share(y) as f32 * self.area.height()],
        }
    }

    /// The inverse of `spot`, for a scale or for lanes.
    pub fn point(&self, [x, y]: Spot) -> Point {
        let down = f64::from((y - self.area.top) / self.area.height());
        [
            self.x.at(f64::from((x - self.area.left) / self.area.width())),
            self.y.at(if self.bands.is_empty() { 1.0 - down } else { down }),
        ]
    }

    /// Its grid, for a page that does not draw its own.
    pub fn grid_lines(&self) -> impl Iterator<Item = [Spot; 2]> {
        let upright =
            self.grid[0].iter().map(|&x| self.spot([x, 0.0])[0]).map(|x| [[x, self.area.top], [x, self.area.bottom]]);
        upright.chain(
            self.grid[1].iter().map(|&y| self.spot([0.0, y])[1]).map(|y| [[self.area.left, y], [self.area.right, y]]),
        )
    }
}

/// The size of a page and of its type, in pixels or points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Page {
    pub width: f32,
    pub height: f32,
    pub type_size: f32,
    pub typeface: Typeface,
    /// How much wider than in the typeface words may come out, where another program sets them.
    pub widening: f32,
    /// On the screen, a hidden series stays in the legend so that it can be shown again.
    pub interactive: bool,
}

impl Page {
    pub const fn screen(width: f32, height: f32, type_size: f32) -> Self {
        Self { width, height, type_size, typeface: Typeface::Sans, widening: 1.0, interactive: true }
    }

    /// Level words, whose size is given in type sizes.
    fn text(self, words: String, at: Spot, align: f32, scale: f32, ink: Ink) -> Text {
        let size = scale * self.type_size;
        Text { length: self.measure(&words, size), words, at, align, size, ink, is_turned: false }
    }

    /// What line widths, dashes and dots are measured in.
    pub fn stroke_unit(self) -> f32 {
        self.type_size / 12.0
    }

    /// How many columns of detail a figure should be built with.
    pub fn columns(self) -> usize {
        (self.width / (1.6 * self.stroke_unit())) as usize
    }
}

#[derive(Clone, Debug)]
pub(crate) struct LegendEntry {
    pub area: Area,
    pub id: Part,
    pub name: Worded,
}

#[derive(Clone, Debug)]
pub(crate) struct Drawing {
    pub page: Page,
    pub frames: Vec<Frame>,
    /// Back to front. Grid lines go behind them.
    pub shapes: Vec<Shape>,
    pub legend: Vec<LegendEntry>,
    /// Places with more to say on hover: what a heading means, and the exact value in a tag.
    pub notes: Vec<(Area, String)>,
    /// Each row's place, words and all.
    pub rows: Vec<Area>,
}

impl Drawing {
    pub fn texts(&self) -> impl Iterator<Item = &Text> {
        self.shapes.iter().filter_map(|shape| if let Shape::Text(text) = shape { Some(text) } else { None })
    }
}
