//! What one layout hands on to the next.

use std::collections::{BTreeMap, BTreeSet};

use kurbo::{Point, Rect, Vec2};

use super::labels::Placement;
use super::legend_plan::StripEntries;
use super::rows::RowLines;

/// A label that would move further than this in one frame glides there. In type sizes.
const LONGEST_STEP: f64 = 1.0;
/// The share of the rest of its way that it goes in each frame, if that is no further.
const GLIDE: f64 = 0.25;

/// Where a label belongs, and how far it still is from there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Glide {
    pub centre: Point,
    lag: Vec2,
}

/// What lets one drawing look like the one before it, on the screen or in an animation.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LayoutCache {
    /// As during a drag: no frame or legend moves, and a label moves only to get out of the way.
    pub is_held: bool,
    /// The least room left of the frames, and above the first for the title.
    pub gutter: f64,
    pub heading: f64,
    /// The least height of a legend above each of these panels.
    pub strips: BTreeMap<String, f64>,
    /// How each label stood to its mark.
    pub places: BTreeMap<String, Placement>,
    /// The names that had no place beside their marks.
    pub(super) in_legend: BTreeSet<String>,
    /// By panel, how the entries of the legend above it stood.
    pub(super) entries: BTreeMap<String, StripEntries>,
    pub(super) glides: BTreeMap<String, Glide>,
    pub(super) rows: Vec<RowLines>,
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

    /// Whether a label is still on its way, so that another frame is needed.
    pub fn is_moving(&self) -> bool {
        self.glides.values().any(|glide| glide.lag != Vec2::ZERO)
    }

    /// Where to draw a label that belongs in `area`, on its way from where it was in the drawing `before`.
    pub(super) fn glide(&mut self, before: Option<&Self>, id: &str, area: Rect, type_size: f64) -> Rect {
        let centre = area.center();
        let lag = before.and_then(|before| before.glides.get(id)).map_or(Vec2::ZERO, |last| {
            let step = last.centre - centre;
            let longest = LONGEST_STEP * type_size;
            let lag = if step.hypot() > longest { last.lag + step } else { last.lag };
            lag * (1.0 - GLIDE.min(longest / lag.hypot()))
        });
        let lag = if lag.hypot() < 0.05 * type_size { Vec2::ZERO } else { lag };
        self.glides.insert(id.to_owned(), Glide { centre, lag });
        area + lag
    }
}
