//! A figure laid out on a page: strokes, fills and words at their places. The window and the exports paint these,
//! so what is exported is what was on the screen.

mod axes;
mod cache;
mod drawing;
mod font;
mod frame;
mod gutter;
mod labels;
mod legend;
mod legend_plan;
mod map;
mod marks;
mod occupancy;
mod page;
mod palette;
mod panel;
mod port;
mod rect;
mod rows;
mod series;
mod shape;
mod stack;
mod text;
mod ticks;

/// Places on a page, with y downwards.
pub use kurbo::{Point, Rect};

pub use self::cache::LayoutCache;
pub use self::drawing::{Drawing, Movable, Name};
pub use self::font::{Font, Typeface, missing_letters, use_fallback_fonts};
pub use self::frame::Frame;
pub use self::map::ranges_of_map;
pub use self::page::Page;
pub use self::palette::Palette;
pub use self::shape::{Pen, Shape, Text};
pub use self::stack::natural_height;
pub use self::text::{TextRun, text_width};

/// The height of a line of text, in type sizes.
const LINE: f64 = 1.2;
/// Around the page, in type sizes.
const MARGIN: f64 = 0.2;
/// The size of ticks, names and formulas, in type sizes.
const SMALL: f64 = 0.9;
