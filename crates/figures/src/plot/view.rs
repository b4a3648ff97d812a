//! How a plot is looked at.

use std::collections::BTreeSet;

use lastbit_engine::model::scenario::Finish;
use serde::{Deserialize, Serialize};

use super::{Highlight, Part, Range};

/// What part of a plot to show, and how finely.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct View {
    pub x: Option<Range>,
    pub y: Option<Range>,
    /// How many columns of detail there is room for.
    pub columns: usize,
    pub hidden: BTreeSet<Part>,
    /// From [`super::EXTRAS`].
    pub extras: BTreeSet<Part>,
    #[serde(skip)]
    pub highlights: &'static [Highlight],
    /// What a lesson holds back. It leaves no trace, not even in the legend or the title.
    pub concealed: Option<Vec<Part>>,
    pub finish: Finish,
}

impl View {
    pub(super) fn is_highlighting(&self, highlight: Highlight) -> bool {
        self.highlights.contains(&highlight)
    }
}
