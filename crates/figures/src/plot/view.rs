//! How a plot is looked at.

use std::collections::BTreeSet;

use lastbit_engine::model::scenario::Finish;
use lastbit_engine::numbers::quantity::{Digits, Time, Worded};
use serde::{Deserialize, Serialize};

use super::{Guess, Highlight, Part, Range, math};

/// Whose words the labels are in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Wording {
    /// The window's, which explain.
    #[default]
    Screen,
    /// An author's, whose caption does the explaining.
    Paper,
    /// As in a paper, with symbols in place of numbers.
    Symbols,
}

/// What part of a plot to show, and how finely.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct View {
    pub x: Option<Range>,
    pub y: Option<Range>,
    /// The instant that the picture of a port shows.
    pub cursor: Option<Time>,
    /// How many columns of detail there is room for.
    pub columns: usize,
    pub hidden: BTreeSet<Part>,
    /// From [`super::EXTRAS`].
    pub extras: BTreeSet<Part>,
    #[serde(skip)]
    pub highlights: &'static [Highlight],
    /// What a lesson holds back. It leaves no trace, not even in the legend or the title.
    pub concealed: Option<Vec<Part>>,
    #[serde(skip)]
    pub guess: Option<Guess>,
    pub wording: Wording,
    pub finish: Finish,
}

impl View {
    /// Of a label's words on the screen and in a paper, those that apply.
    pub(super) fn words<T>(&self, on_screen: T, in_a_paper: T) -> T {
        if self.wording == Wording::Screen { on_screen } else { in_a_paper }
    }

    /// A label with numbers in it, or else this formula.
    pub(super) fn numbers_or(&self, formula: &str, write: impl FnOnce(&Digits) -> String) -> Worded {
        match self.wording {
            Wording::Symbols if formula.is_empty() => Worded::default(),
            Wording::Symbols => math(formula).into(),
            Wording::Screen | Wording::Paper => Worded::of(write),
        }
    }

    pub(super) fn is_highlighting(&self, highlight: Highlight) -> bool {
        self.highlights.contains(&highlight)
    }
}
