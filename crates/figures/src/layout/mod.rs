//! A figure laid out on a page: strokes, fills and words at their places. The window and the exports paint these,
//! so what is exported is what was on the screen.

mod axes;
mod crowding;
mod font;
mod gutter;
mod labels;
mod legend;
mod lettering;
mod map;
mod marks;
mod palette;
mod panel;
mod plan;
mod rect;
mod rows;
mod series;
mod stack;
mod ticks;

use std::collections::BTreeMap;

use kurbo::Vec2;
/// Places on a page, with y downwards.
pub use kurbo::{Point, Rect};
use lastbit_engine::model::id::{NodeId, PortId};
use lastbit_engine::model::scenario::Place;
use lastbit_engine::numbers::quantity::Worded;

pub use self::font::{Font, Typeface, missing_letters, use_fallback_fonts};
use self::labels::Spotting;
pub use self::lettering::{Run, text_width};
pub use self::map::ranges_of_map;
use self::marks::Brush;
pub use self::palette::Palette;
pub use self::stack::natural_height;
use crate::plot::{Dash, DataPoint, Ink, Part, Range};

/// The height of a line of text, in type sizes.
const LINE: f64 = 1.2;
/// Around the page, in type sizes.
const MARGIN: f64 = 0.2;
/// The size of ticks, names and formulas, in type sizes.
const SMALL: f64 = 0.9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pen {
    pub ink: Ink,
    pub width: f64,
    pub dash: Dash,
}

impl Pen {
    fn solid(ink: Ink, width: f64) -> Self {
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
    fn kept_on(self, page: Page) -> Self {
        let reach = self.length / 2.0 + MARGIN * page.type_size;
        Self { at: Point::new(self.at.x.min(page.width - reach).max(reach), self.at.y), ..self }
    }

    fn turned(self) -> Self {
        Self { is_turned: true, ..self }
    }

    #[cfg(test)]
    pub fn area(&self) -> Rect {
        let start = -self.align * self.length;
        let half = 0.56 * self.size;
        Rect::from_points(self.spot(start, -half), self.spot(start + self.length, half))
    }

    /// The place so far along it from its anchor, and so far towards its foot.
    fn spot(&self, along: f64, down: f64) -> Point {
        self.at + if self.is_turned { Vec2::new(down, -along) } else { Vec2::new(along, down) }
    }

    /// The point of its baseline that is level with its anchor.
    pub fn origin(&self) -> Point {
        self.spot(0.0, 0.3 * self.size)
    }
}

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

/// A panel's place on the page, and the values that it spans.
#[derive(Clone, Debug)]
pub struct Frame {
    pub id: Part,
    pub area: Rect,
    pub x: Range,
    pub y: Range,
    /// For lanes and rows, where each runs from its top to its bottom. Empty for a scale.
    pub bands: Vec<[f64; 2]>,
    /// The values that get ticks, and on the screen grid lines.
    pub grid: [Vec<f64>; 2],
    /// Base units in the unit shown, on each axis.
    pub units: [f64; 2],
    /// Rows have words between their bars, and no outline.
    pub outlined: bool,
}

impl Frame {
    pub fn spot(&self, [x, y]: DataPoint) -> Point {
        let across = self.area.x0 + self.x.share(x) * self.area.width();
        let band = (y.floor().max(0.0) as usize).min(self.bands.len().saturating_sub(1));
        match self.bands.get(band) {
            Some([top, bottom]) => Point::new(across, top + (y - band as f64) * (bottom - top)),
            None => Point::new(across, self.area.y1 - self.y.share(y) * self.area.height()),
        }
    }

    /// The inverse of `spot`, for a scale or for lanes.
    pub fn point(&self, Point { x, y }: Point) -> DataPoint {
        let down = (y - self.area.y0) / self.area.height();
        [
            self.x.at((x - self.area.x0) / self.area.width()),
            self.y.at(if self.bands.is_empty() { 1.0 - down } else { down }),
        ]
    }

    /// The place that a user gives a label whose centre is at this spot.
    pub fn place_of(&self, Point { x, y }: Point) -> Place {
        let thousandths = |share: f64| (1000.0 * share).round() as i16;
        (thousandths((x - self.area.x0) / self.area.width()), thousandths((self.area.y1 - y) / self.area.height()))
    }

    /// The inverse of `place_of`.
    fn spot_of(&self, (across, up): Place) -> Point {
        let [across, up] = [across, up].map(|thousandths| f64::from(thousandths) / 1000.0);
        Point::new(self.area.x0 + across * self.area.width(), self.area.y1 - up * self.area.height())
    }

    /// The lines through its ticks.
    fn grid_lines(&self) -> impl Iterator<Item = [Point; 2]> {
        let Rect { x0, y0, x1, y1 } = self.area;
        let xs = self.grid[0].iter().map(|&x| self.spot([x, 0.0]).x);
        let ys = self.grid[1].iter().map(|&y| self.spot([0.0, y]).y);
        let vertical = xs.map(move |x| [Point::new(x, y0), Point::new(x, y1)]);
        let horizontal = ys.map(move |y| [Point::new(x0, y), Point::new(x1, y)]);
        vertical.chain(horizontal)
    }
}

/// The size of a page and of its type, in pixels or points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Page {
    pub width: f64,
    pub height: f64,
    pub type_size: f64,
    pub typeface: Typeface,
    /// How much wider than in the typeface words may come out, where another program sets them.
    pub widening: f64,
    /// The screen has a grid and bolder lines, and a hidden series stays in the legend so that it can be shown again.
    pub interactive: bool,
}

impl Page {
    /// In egui's points.
    pub const fn screen(width: f32, height: f32, type_size: f32) -> Self {
        Self {
            width: width as f64,
            height: height as f64,
            type_size: type_size as f64,
            typeface: Typeface::Sans,
            widening: 1.0,
            interactive: true,
        }
    }

    /// Level words, whose size is given in type sizes.
    fn text(self, words: String, at: Point, align: f64, scale: f64, ink: Ink) -> Text {
        let size = scale * self.type_size;
        Text { length: self.measure(&words, size), words, at, align, size, ink, is_turned: false }
    }

    /// What line widths, dashes and dots are measured in.
    pub fn stroke_unit(self) -> f64 {
        self.type_size / if self.interactive { 12.0 } else { 14.0 }
    }

    /// The size of the labels within a frame, in type sizes.
    fn label_scale(self) -> f64 {
        if self.interactive { 1.0 } else { SMALL }
    }

    fn rect(self) -> Rect {
        Rect::new(0.0, 0.0, self.width, self.height)
    }

    /// How many columns of detail a figure should be built with.
    pub fn columns(self) -> usize {
        (7.5 * self.width / self.type_size) as usize
    }
}

/// What lets one drawing look like the one before it, on the screen or in an animation.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LayoutCache {
    /// The least room left of the frames, and above the first for the title.
    pub gutter: f64,
    pub heading: f64,
    /// The least height of a legend above each of these panels.
    pub strips: BTreeMap<String, f64>,
    /// How each label stood to its mark.
    pub places: BTreeMap<String, Spotting>,
}

impl LayoutCache {
    /// Makes room for all that another drawing needed as well.
    pub fn widen(&mut self, other: &Self) {
        self.gutter = self.gutter.max(other.gutter);
        self.heading = self.heading.max(other.heading);
        for (panel, height) in &other.strips {
            let own = self.strips.entry(panel.clone()).or_default();
            *own = own.max(*height);
        }
    }
}

/// A label or a legend that a user may move.
#[derive(Clone, Debug)]
pub struct Movable {
    pub id: String,
    pub area: Rect,
    /// The index of the frame that its place is measured in.
    pub frame: usize,
}

/// Where a series is named, be it beside it or in a legend.
#[derive(Clone, Debug)]
pub struct Name {
    pub area: Rect,
    pub id: Part,
    pub name: Worded,
}

#[derive(Clone, Debug)]
pub struct Drawing {
    pub page: Page,
    pub frames: Vec<Frame>,
    /// Back to front.
    pub shapes: Vec<Shape>,
    pub names: Vec<Name>,
    pub movables: Vec<Movable>,
    /// What it needed by itself, for the next drawing to keep to.
    pub layout_cache: LayoutCache,
    /// Places with more to say on hover: what a heading means, and the exact value in a tag.
    pub notes: Vec<(Rect, String)>,
    /// Each row's place, words and all.
    pub rows: Vec<Rect>,
    /// On a map, where each node stands and where each link runs, if they are in view.
    pub sites: Vec<(NodeId, Rect)>,
    pub links: Vec<(PortId, [Point; 2])>,
}

impl Drawing {
    fn blank(page: Page) -> Self {
        Self {
            page,
            frames: Vec::new(),
            shapes: Vec::new(),
            names: Vec::new(),
            movables: Vec::new(),
            layout_cache: LayoutCache::default(),
            notes: Vec::new(),
            rows: Vec::new(),
            sites: Vec::new(),
            links: Vec::new(),
        }
    }

    fn brush(&mut self) -> Brush<'_> {
        Brush { shapes: &mut self.shapes, unit: self.page.stroke_unit() }
    }

    fn write(&mut self, text: Text) {
        self.shapes.extend((!text.words.is_empty()).then_some(Shape::Text(text)));
    }

    /// A line through every frame at one value of x. It is drawn last, so that no label gives way to it.
    pub fn add_cursor(&mut self, x: f64) {
        let line = |frame: &Frame| [frame.area.y0, frame.area.y1].map(|y| Point::new(frame.spot([x, 0.0]).x, y));
        for line in self.frames.iter().filter(|frame| frame.x.contains(x)).map(line).collect::<Vec<_>>() {
            self.brush().stroke(line.into(), Ink::Accent, 1.5);
        }
    }

    /// The share of the page that lies within its frames.
    pub fn data_share(&self) -> f64 {
        let covered: f64 = self.frames.iter().map(|frame| frame.area.area()).sum();
        covered / (self.page.width * self.page.height)
    }

    pub fn texts(&self) -> impl Iterator<Item = &Text> {
        self.shapes.iter().filter_map(|shape| if let Shape::Text(text) = shape { Some(text) } else { None })
    }
}
