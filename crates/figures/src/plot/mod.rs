//! Plots as plain data for a given view. The window and every export draw these, and floats begin here.
//!
//! A [`PlotRequest`] gives [`PlotInputs`], which lend a [`Scene`]. From that and a [`View`], one of the `kinds` makes
//! a [`Figure`].

mod figure;
mod guess;
mod highlight;
mod kinds;
mod request;
mod scene;
mod symbols;
#[cfg(test)]
mod tests;
mod trace;
mod view;

pub use lastbit_engine::model::scenario::Plot;

pub use self::figure::*;
pub use self::guess::{Guess, GuessKind};
pub use self::highlight::Highlight;
pub use self::kinds::calculator::{Plotted, plotted, typeset};
pub use self::kinds::slack::flow_table;
pub use self::kinds::sweep::parameter_label;
pub use self::request::{PlotInputs, PlotRequest, PlotResults};
pub use self::scene::Scene;
pub use self::trace::{CheckedClaim, Run};
pub use self::view::{View, Wording};
