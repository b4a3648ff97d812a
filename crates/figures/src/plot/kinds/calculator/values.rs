//! The calculator's plot as a table: each curve once from left to right, and then the arrows and the points.

use lastbit_engine::calculator::Illustration;
use lastbit_engine::numbers::exact::{Rounding, to_float};

use super::{MarkBuilder, corners, extent};
use crate::plot::figure::graph::Corner;
use crate::plot::{Axis, Cell, DataPoint, Part, Table, heading};

/// A jump has a row for each limit that differs from the value.
fn points_of(Corner { x, before, at, after }: Corner) -> impl Iterator<Item = (DataPoint, &'static str)> {
    let points = [(before, "just before"), (at, "at"), (after, "just after")].into_iter();
    points.filter(move |(y, side)| *y != at || *side == "at").map(move |(y, side)| ([x, y], side))
}

impl MarkBuilder<'_> {
    pub(super) fn table(&self, illustrations: &[(usize, &Illustration)], axes: [&Axis; 2]) -> Table {
        let row = |name: &str, point: DataPoint, side: &str, rounding| {
            let cells = point.into_iter().zip(axes).map(|(value, axis)| match value {
                f64::INFINITY => Cell::Text("inf".into()),
                f64::NEG_INFINITY => Cell::Text("-inf".into()),
                _ => Cell::plotted(value, axis.unit(), rounding),
            });
            std::iter::once(Cell::Text(name.into())).chain(cells).chain([Cell::Text(side.into())]).collect()
        };
        let is_shown = |line: usize| !self.view.hidden.contains(&Part::Line(line));
        let mut rows: Vec<Vec<Cell>> = Vec::new();
        for plotted in self.plotted.iter().filter(|plotted| is_shown(plotted.line)) {
            let points = corners(&plotted.curve.function, self.x, self.view.columns).into_iter().flat_map(points_of);
            rows.extend(points.map(|(point, side)| row(&plotted.curve.label, point, side, Rounding::Nearest)));
        }
        for (line, illustration) in illustrations.iter().filter(|(line, _)| is_shown(*line)) {
            let name = self.calculation.lines[*line].label();
            if let Some([from, to]) = extent::arrow(illustration) {
                rows.extend([row(name, from, "from", Rounding::Down), row(name, to, "to", Rounding::Up)]);
            } else if let Illustration::Reading { place, value, .. } = illustration {
                rows.push(row(name, [to_float(place), value.to_f64()], "at", Rounding::Nearest));
            }
        }
        let [x, y] = axes.map(|axis| heading(&axis.label, axis.unit()));
        Table { header: vec!["series".into(), x, y, "point".into()], rows }
    }
}
