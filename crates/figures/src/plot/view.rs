//! How a plot is looked at.

use std::collections::BTreeSet;

use lastbit_engine::model::scenario::Finish;

use super::{Cue, Part, Range};

/// What part of a plot to show, and how finely.
#[derive(Clone, Debug, Default)]
pub struct View {
    pub x: Option<Range>,
    pub y: Option<Range>,
    /// How many columns of detail there is room for.
    pub columns: usize,
    pub hidden: BTreeSet<Part>,
    /// From [`super::EXTRAS`].
    pub extras: BTreeSet<Part>,
    pub cues: &'static [Cue],
    /// What a lesson holds back. It leaves no trace, not even in the legend or the title.
    pub concealed: Option<Vec<Part>>,
    pub finish: Finish,
}

impl View {
    pub(super) fn points_at(&self, cue: Cue) -> bool {
        self.cues.contains(&cue)
    }
}
