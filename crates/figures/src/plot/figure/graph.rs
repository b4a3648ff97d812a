//! The marks of one piecewise-linear curve, with the open and closed ends of its jumps.

use super::mark::FAR;
use super::{Dash, DataPoint, Dot, Geometry, Ink, Mark, Part, Range};

/// With more jumps than this in view, their ends are not marked.
const MOST_DOTTED_JUMPS: usize = 30;

/// A curve's value at a place, and its limits from both sides. They may be infinite.
#[derive(Clone, Copy)]
pub(crate) struct Corner {
    pub x: f64,
    pub before: f64,
    pub at: f64,
    pub after: f64,
}

#[derive(Default)]
pub(crate) struct Graph {
    runs: Vec<Vec<DataPoint>>,
    jumps: Vec<Vec<DataPoint>>,
    open: Vec<DataPoint>,
    closed: Vec<DataPoint>,
}

impl Corner {
    pub fn smooth([x, y]: DataPoint) -> Self {
        Self { x, before: y, at: y, after: y }
    }
}

impl Graph {
    /// From the first corner to the last.
    pub fn through(corners: impl IntoIterator<Item = Corner>) -> Self {
        let mut graph = Self::default();
        let mut run = Vec::new();
        for Corner { x, before, at, after } in corners {
            run.push([x, before]);
            if before == at && at == after {
                continue;
            }
            graph.runs.push(std::mem::replace(&mut run, vec![[x, after]]));
            let ends = [before.min(at).min(after), before.max(at).max(after)];
            graph.jumps.push(ends.map(|y| [x, y.clamp(-FAR, FAR)]).into());
            if at.is_finite() {
                graph.closed.push([x, at]);
            }
            graph.open.extend([before, after].into_iter().filter(|y| y.is_finite() && *y != at).map(|y| [x, y]));
        }
        graph.runs.push(run);
        graph
    }

    /// The stretches in which it is infinite, along the edges of a view.
    pub fn infinities(&self, id: Part, ink: Ink, y: Range, name: &str) -> Vec<Mark> {
        let stretches = |(infinity, share, tag): (f64, f64, &str)| {
            let runs = self.runs.iter().filter(|run| run.len() > 1 && run[0][1] == infinity);
            let runs: Vec<Vec<DataPoint>> =
                runs.map(|run| run.iter().map(|[x, _]| [*x, y.at(share)]).collect()).collect();
            (!runs.is_empty()).then(|| {
                Mark::new(id, ink, Geometry::Lines(runs, Dash::DASHED, 1.2)).tagged(format!("{name} is {tag}"))
            })
        };
        [(f64::INFINITY, 0.99, "∞"), (f64::NEG_INFINITY, 0.01, "−∞")].into_iter().filter_map(stretches).collect()
    }

    /// Without its jumps to and from infinity, for a curve that merely ends there.
    pub fn where_finite(mut self) -> Self {
        self.jumps.retain(|jump| jump.iter().all(|[_, y]| y.abs() < FAR));
        self
    }

    /// The line comes first, and has the name.
    pub fn marks(mut self, id: Part, ink: Ink, dash: Dash, name: String) -> Vec<Mark> {
        self.runs.retain(|run| run.iter().all(|[_, y]| y.is_finite()));
        let mut marks = vec![Mark::new(id, ink, Geometry::Lines(self.runs, dash, 1.9)).named(name)];
        if (1..=MOST_DOTTED_JUMPS).contains(&self.jumps.len()) {
            let parts = [
                Geometry::Lines(self.jumps, Dash::DOTTED, 0.8),
                Geometry::Dots(self.open, Dot::Open),
                Geometry::Dots(self.closed, Dot::Closed),
            ];
            marks.extend(parts.map(|part| Mark::new(id, ink, part)));
        }
        marks
    }
}
