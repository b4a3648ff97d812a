//! The points of a plot that can be dragged, and what they set.

use lastbit_engine::model::scenario::Parameter;
use lastbit_engine::numbers::quantity::Dimension;

use super::DataPoint;

/// How the place of a handle becomes a value, measured from the handle's origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    Across,
    Up,
    Slope,
    InverseSlope,
    InverseAcross,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    Parameter(Parameter),
    ClaimRate,
    ClaimOffset,
    /// Where the curve of the calculator's line of this index is read.
    Place(usize, Dimension),
}

/// A point of the first panel that can be dragged. Exports leave it out.
#[derive(Clone, Debug)]
pub struct Handle {
    pub name: String,
    pub at: DataPoint,
    pub origin: DataPoint,
    /// What it sets, to (the measure − `rest`) / `growth`.
    pub sets: Vec<(Target, Measure)>,
    pub rest: f64,
    pub growth: f64,
}

impl Handle {
    pub(crate) fn new(
        name: impl Into<String>,
        at: DataPoint,
        origin: DataPoint,
        target: Target,
        measure: Measure,
    ) -> Self {
        Self { name: name.into(), at, origin, sets: vec![(target, measure)], rest: 0.0, growth: 1.0 }
    }

    /// The values for the handle at this place.
    pub fn values(&self, [x, y]: DataPoint) -> impl Iterator<Item = (Target, f64)> {
        let across = x - self.origin[0];
        let up = y - self.origin[1];
        self.sets.iter().map(move |&(target, measure)| {
            let measured = match measure {
                Measure::Across => across,
                Measure::Up => up,
                Measure::Slope => up / across.max(1e-30),
                Measure::InverseSlope => across / up.max(1e-30),
                Measure::InverseAcross => 1.0 / across.max(1e-30),
            };
            (target, (measured - self.rest) / self.growth)
        })
    }
}
