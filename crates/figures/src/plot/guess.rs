//! What a student has drawn on a plot, before or beside the truth.

use super::{Dash, DataPoint, Dot, Figure, Geometry, Ink, Mark, Part, Plot, Vertical};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GuessKind {
    Line,
    Point,
    /// Only its time counts.
    Instant,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Guess {
    pub plot: Plot,
    /// The index of the panel.
    pub panel: usize,
    pub kind: GuessKind,
    /// In order of x.
    pub points: Vec<DataPoint>,
    /// The point that was asked for, once it may be seen.
    pub truth: Option<DataPoint>,
}

impl Guess {
    /// A click, or a move of the pointer from where it was. A line loses what the move has passed over.
    pub fn draw(&mut self, from: Option<DataPoint>, to: DataPoint) {
        let from = from.map_or(to[0], |from| from[0]);
        let is_passed = |x: f64| (from < x && x <= to[0]) || (to[0] <= x && x < from);
        self.points.retain(|point| self.kind == GuessKind::Line && !is_passed(point[0]));
        let place = self.points.partition_point(|point| point[0] < to[0] || (point[0] == to[0] && from <= to[0]));
        self.points.insert(place, to);
    }

    pub(super) fn add_to(&self, figure: &mut Figure) {
        let Some(panel) = figure.panels.get_mut(self.panel) else { return };
        let heights = match &panel.y {
            Vertical::Scale(axis) => [axis.range.low, axis.range.high],
            Vertical::Lanes(names) => [0.0, names.len() as f64],
            _ => return,
        };
        let shape = |points: &[DataPoint], dot: Dot, dash: Dash| match (self.kind, points) {
            (GuessKind::Instant, _) => {
                Geometry::Lines(points.iter().map(|point| heights.map(|y| [point[0], y]).into()).collect(), dash, 2.2)
            }
            (GuessKind::Line, [_, _, ..]) => Geometry::Lines(vec![points.to_vec()], dash, 2.6),
            _ => Geometry::Dots(points.to_vec(), dot),
        };
        let own = Mark::new(Part::Guess, Ink::Accent, shape(&self.points, Dot::Cross, Dash::SOLID)).named("yours");
        let truth = Mark::new(Part::Answer, Ink::Text, shape(self.truth.as_slice(), Dot::Ring, Dash::DOTTED))
            .named("the answer");
        panel.marks.insert(0, own);
        panel.marks.push(truth);
        panel.marks.retain(|mark| !mark.is_empty());
    }
}
