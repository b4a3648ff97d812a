//! An axis, and its heading.

use lastbit_engine::numbers::quantity::{Dimension, Unit};

use super::Range;

#[derive(Clone, Debug)]
pub struct Axis {
    pub label: String,
    pub dimension: Dimension,
    pub range: Range,
    /// The range that shows the subject best.
    pub fit: Range,
    /// Values that want room for a label below the first, and above the second.
    pub labelled: [Option<f64>; 2],
    pub is_highlighted: bool,
}

impl Axis {
    pub fn new(label: impl Into<String>, dimension: Dimension, fit: Range, chosen: Option<Range>) -> Self {
        Self {
            label: label.into(),
            dimension,
            range: chosen.unwrap_or(fit),
            fit,
            labelled: [None; 2],
            is_highlighted: false,
        }
    }

    pub fn unit(&self) -> Unit {
        self.dimension.unit_for(self.range.low.abs().max(self.range.high.abs()))
    }
}

/// "time (µs)".
pub fn heading(label: &str, unit: Unit) -> String {
    match unit.symbol {
        "" => label.to_owned(),
        // A queue is often called B.
        "B" => format!("{label} (bytes)"),
        symbol => format!("{label} ({symbol})"),
    }
}
