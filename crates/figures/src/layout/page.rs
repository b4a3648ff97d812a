//! The size of a page and of its type.

use kurbo::{Point, Rect};

use super::{SMALL, Text, Typeface};
use crate::plot::Ink;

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
    pub(super) fn text(self, words: String, at: Point, align: f64, scale: f64, ink: Ink) -> Text {
        let size = scale * self.type_size;
        Text { length: self.measure(&words, size), words, at, align, size, ink, is_turned: false }
    }

    /// What line widths, dashes and dots are measured in.
    pub fn stroke_unit(self) -> f64 {
        self.type_size / if self.interactive { 12.0 } else { 14.0 }
    }

    /// The size of the labels within a frame, in type sizes.
    pub(super) fn label_scale(self) -> f64 {
        if self.interactive { 1.0 } else { SMALL }
    }

    pub(super) fn rect(self) -> Rect {
        Rect::new(0.0, 0.0, self.width, self.height)
    }

    /// How many columns of detail a figure should be built with.
    pub fn columns(self) -> usize {
        (7.5 * self.width / self.type_size) as usize
    }
}
