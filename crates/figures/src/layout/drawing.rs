//! A figure as it lies on a page.

use kurbo::{Point, Rect};
use lastbit_engine::model::id::{NodeId, PortId};
use lastbit_engine::numbers::quantity::Worded;
use lastbit_engine::sim::PacketId;

use super::marks::Brush;
use super::{Frame, LayoutCache, Page, Shape, Text};
use crate::plot::{Ink, Part};

#[derive(Clone, Debug)]
pub struct Drawing {
    pub page: Page,
    pub frames: Vec<Frame>,
    /// A heat map's colour bar, with its values.
    pub colour_bar: Option<Rect>,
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
    pub nodes: Vec<(NodeId, Rect)>,
    pub links: Vec<(PortId, [Point; 2])>,
    /// In the picture of a port, where each packet is.
    pub packets: Vec<(PacketId, Rect)>,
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

impl Drawing {
    pub(super) fn blank(page: Page) -> Self {
        Self {
            page,
            frames: Vec::new(),
            colour_bar: None,
            shapes: Vec::new(),
            names: Vec::new(),
            movables: Vec::new(),
            layout_cache: LayoutCache::default(),
            notes: Vec::new(),
            rows: Vec::new(),
            nodes: Vec::new(),
            links: Vec::new(),
            packets: Vec::new(),
        }
    }

    pub(super) fn brush(&mut self) -> Brush<'_> {
        Brush { shapes: &mut self.shapes, unit: self.page.stroke_unit() }
    }

    pub(super) fn axis_ink(&self) -> Ink {
        if self.page.interactive { Ink::Faint } else { Ink::Text }
    }

    pub(super) fn write(&mut self, text: Text) {
        if !text.words.is_empty() {
            self.shapes.push(Shape::Text(text));
        }
    }

    /// A line through every frame at one value of x. It is drawn last, so that no label gives way to it.
    pub fn add_cursor(&mut self, x: f64) {
        let line = |frame: &Frame| [frame.area.y0, frame.area.y1].map(|y| Point::new(frame.to_page([x, 0.0]).x, y));
        for line in self.frames.iter().filter(|frame| frame.x.contains(x)).map(line).collect::<Vec<_>>() {
            self.brush().stroke(line.into(), Ink::Accent, 1.5);
        }
    }

    /// The share of the page that its frames and its colour bar cover.
    pub fn data_share(&self) -> f64 {
        let areas = self.frames.iter().map(|frame| frame.area).chain(self.colour_bar);
        let covered: f64 = areas.map(|area| area.area()).sum();
        covered / (self.page.width * self.page.height)
    }

    pub fn texts(&self) -> impl Iterator<Item = &Text> {
        self.shapes.iter().filter_map(|shape| if let Shape::Text(text) = shape { Some(text) } else { None })
    }
}
