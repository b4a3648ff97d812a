//! What one layout hands on to the next.

use std::collections::BTreeMap;

use super::labels::Placement;

/// What lets one drawing look like the one before it, on the screen or in an animation.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LayoutCache {
    /// The least room left of the frames, and above the first for the title.
    pub gutter: f64,
    pub heading: f64,
    /// The least height of a legend above each of these panels.
    pub strips: BTreeMap<String, f64>,
    /// How each label stood to its mark.
    pub places: BTreeMap<String, Placement>,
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
