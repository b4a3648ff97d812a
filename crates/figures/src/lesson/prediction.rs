//! What a student predicts before the plot shows it: yes or no, a point, or a whole line.

use kurbo::{Line, ParamCurveNearest};
use lastbit_engine::Error;
use lastbit_engine::numbers::exact::to_float;
use lastbit_engine::numbers::quantity::Dimension;

use super::asked::Asked;
use super::format::Sketched;
use super::grade::{Grade, Tolerance};
use super::live_numbers::{Condition, Facts, Value};
use crate::plot::{DataPoint, Part, Plot, Range};

/// A sketch is stored with its times in so many parts of the step's time.
const PARTS_OF_THE_TIME: f64 = 1000.0;
/// A longer sketch is thinned to this, and a longer one in a hand-in is wrong.
const MOST_POINTS: usize = 300;
/// Lines are compared at points this far apart, as a share of the plot.
const SPACING: f64 = 0.01;

/// A question with the answers yes and no.
#[derive(Clone, Debug)]
pub struct Prediction {
    pub(super) asked: Asked,
    pub(super) yes_if: Condition,
}

/// Where a student draws: a plot, and the index of one of its panels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Surface {
    pub plot: Plot,
    pub panel: usize,
}

/// An instant to be clicked on, perhaps at a height.
#[derive(Clone, Debug)]
pub struct Point {
    pub(super) asked: Asked,
    pub(super) time: Value,
    pub(super) data: Option<Value>,
    pub(super) tolerance: Tolerance,
    pub surface: Surface,
}

/// A line to be drawn.
#[derive(Clone, Debug)]
pub struct Sketch {
    pub(super) asked: Asked,
    pub(super) of: Sketched,
    /// As a share of the plot.
    pub(super) tolerance: f64,
    pub(super) time: Range,
    pub surface: Surface,
}

impl Point {
    pub const USUAL_TOLERANCE: &str = "5%";

    pub fn has_height(&self) -> bool {
        self.data.is_some()
    }

    pub fn truth(&self, facts: &Facts<'_>) -> Option<DataPoint> {
        let plotted = |value: &Value| facts.number(value).map(|number| to_float(&number.0));
        Some([plotted(&self.time)?, self.data.as_ref().map_or(Some(0.0), plotted)?])
    }

    /// A tolerance that is a time is for the time alone.
    pub(super) fn grade(&self, time: &str, data: &str, facts: &Facts<'_>) -> Result<Grade, Error> {
        let right = |value: &Value| facts.number(value).ok_or_else(|| Error::new("the point has no place"));
        let across = self.tolerance.grade(&Dimension::Time.parse(time)?, &right(&self.time)?);
        let Some(height) = &self.data else { return Ok(across) };
        let tolerance = match &self.tolerance {
            Tolerance::Within(..) => Tolerance::of("", Self::USUAL_TOLERANCE)?,
            share => share.clone(),
        };
        Ok(across.max(tolerance.grade(&Dimension::Data.parse(data)?, &right(height)?)))
    }
}

impl Sketched {
    /// The line itself, and all from which it could be read off.
    pub fn concealed(self) -> [Part; 14] {
        use Part::*;
        [
            Departed, Level, Sending, Waiting, Violation, First, Lag, Packets, Exceeding, Selected, Events, Frozen,
            Wait, CreditWait,
        ]
    }
}

/// The farthest that any point of one line is from another line.
fn reach(from: &[kurbo::Point], to: &[kurbo::Point]) -> f64 {
    let distance = |point: kurbo::Point| {
        to.windows(2)
            .map(|pair| Line::new(pair[0], pair[1]).nearest(point, 0.0).distance_sq)
            .fold(f64::MAX, f64::min)
            .sqrt()
    };
    let along = |pair: &[kurbo::Point]| {
        let count = (pair[0].distance(pair[1]) / SPACING).ceil().clamp(1.0, 200.0) as u32;
        (0..=count)
            .map(|index| distance(pair[0].lerp(pair[1], f64::from(index) / f64::from(count))))
            .fold(0.0, f64::max)
    };
    from.windows(2).map(along).fold(0.0, f64::max)
}

impl Sketch {
    pub const USUAL_TOLERANCE: &str = "12%";

    /// In thousandths of its time, and in bytes.
    pub fn stored(&self, points: &[DataPoint]) -> Vec<(i16, i64)> {
        let stride = points.len().div_ceil(MOST_POINTS - 1).max(1);
        let kept = points.iter().step_by(stride).chain(points.last());
        let mut stored: Vec<(i16, i64)> = kept
            .map(|[x, y]| ((PARTS_OF_THE_TIME * self.time.share(*x)).round() as i16, (y / 8.0).round() as i64))
            .collect();
        stored.dedup();
        stored
    }

    pub fn restored(&self, stored: &[(i16, i64)]) -> Vec<DataPoint> {
        stored.iter().map(|&(x, y)| [self.time.at(f64::from(x) / PARTS_OF_THE_TIME), 8.0 * y as f64]).collect()
    }

    pub(super) fn truth(&self, facts: &Facts<'_>) -> Option<Vec<DataPoint>> {
        let run = facts.run?;
        match self.of {
            Sketched::Departures => Some(run.departure_line(facts.queue, self.time)),
            Sketched::Credit => run.credit_line(facts.queue, self.time),
        }
    }

    /// Right if no point of either line is further from the other than the tolerance, on a square that the true line
    /// fills. Both lines go on level beyond their ends.
    pub(super) fn grade(&self, stored: &[(i16, i64)], facts: &Facts<'_>) -> Grade {
        let Some(truth) = self.truth(facts).filter(|_| (2..=MOST_POINTS).contains(&stored.len())) else {
            return Grade::Wrong;
        };
        let levels = || truth.iter().map(|point| point[1]);
        let low = levels().fold(f64::MAX, f64::min);
        let height = Range::new(low, levels().fold(low + 8.0, f64::max));
        let on_the_square = |line: &[DataPoint]| {
            let point = |&[x, y]: &DataPoint| kurbo::Point::new(self.time.share(x).clamp(0.0, 1.0), height.share(y));
            let mut points: Vec<kurbo::Point> = line.iter().map(point).collect();
            points.insert(0, (0.0, points[0].y).into());
            points.push((1.0, points[points.len() - 1].y).into());
            points
        };
        let truth = on_the_square(&truth);
        let sketch = on_the_square(&self.restored(stored));
        if reach(&truth, &sketch).max(reach(&sketch, &truth)) <= self.tolerance { Grade::Right } else { Grade::Wrong }
    }
}
