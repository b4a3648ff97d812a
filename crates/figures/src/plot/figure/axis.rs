//! An axis, and its heading.

use lastbit_engine::Error;
use lastbit_engine::model::scenario::Ends;
use lastbit_engine::numbers::exact::to_float;
use lastbit_engine::numbers::quantity::{Dimension, Unit};

use super::Range;

#[derive(Clone, Debug)]
pub struct Axis {
    pub label: String,
    pub dimension: Dimension,
    pub range: Range,
    /// The range that shows the subject best.
    pub fit: Range,
    /// The part of that which must not leave the view. `None` if there is no delay to show, as in overload.
    pub needed: Option<Range>,
    /// Values that want room for a label below the first, and above the second.
    pub labelled: [Option<f64>; 2],
    pub is_highlighted: bool,
    /// The unit to keep, whichever suits the range.
    pub kept_unit: Option<Unit>,
    /// Values with their symbols, in place of round numbers.
    pub symbols: Option<Vec<(f64, String)>>,
}

impl Axis {
    pub fn new(label: impl Into<String>, dimension: Dimension, fit: Range, chosen: Option<Range>) -> Self {
        Self {
            label: label.into(),
            dimension,
            range: chosen.unwrap_or(fit),
            fit,
            needed: Some(fit),
            labelled: [None; 2],
            is_highlighted: false,
            kept_unit: None,
            symbols: None,
        }
    }

    pub fn unit(&self) -> Unit {
        self.kept_unit.unwrap_or_else(|| self.dimension.unit_for(self.range.magnitude()))
    }

    /// A range of this axis, from the text of its ends.
    pub fn read_range(&self, (from, to): &Ends) -> Result<Range, Error> {
        let low = to_float(&self.dimension.parse(from)?);
        let high = to_float(&self.dimension.parse(to)?);
        if low >= high || low.abs().max(high.abs()) > 1e18 {
            return Err(Error::new("the first value must be below the second, and neither beyond 1e18"));
        }
        Ok(Range::new(low, high))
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
