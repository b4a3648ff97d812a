//! What the plots with a bar in each row share.

use lastbit_engine::bound::Verdict;
use lastbit_engine::numbers::exact::{Rounding, to_float};
use lastbit_engine::numbers::quantity::{Dimension, Quantity, Time, Unit, Worded};
use lastbit_engine::words;

use crate::plot::{
    Axis, Cell, Dash, Figure, Fill, Geometry, Ink, Mark, Panel, Part, Range, Row, Table, Vertical, View,
};

pub(super) fn simulated(view: &View) -> &'static str {
    view.words("worst simulated", "simulated maximum")
}

/// A verdict and its deadline: "✓ meets 1 ms". A paper has no marks of approval.
pub(super) fn standing(view: &View, verdict: Verdict, deadline: &Time) -> String {
    let remark = match verdict {
        Verdict::Guaranteed => "",
        Verdict::Conditional => " (conditional)",
        Verdict::MayMiss => " (not guaranteed)",
    };
    view.words(format!("{} {deadline}", words::verdict_in_short(verdict)), format!("deadline {deadline}{remark}"))
}

/// Upright strokes across the bars of some rows.
pub(super) fn strokes(id: Part, ink: Ink, dash: Dash, places: impl Iterator<Item = (usize, f64)>) -> Mark {
    Mark::new(
        id,
        ink,
        Geometry::Lines(places.map(|(row, x)| vec![[x, row as f64], [x, row as f64 + 0.999]]).collect(), dash, 2.2),
    )
}

/// The top and the bottom of one of `count` bars that share a row.
pub(super) fn bar_height(row: usize, index: usize, count: usize) -> [f64; 2] {
    [index, index + 1].map(|edge| row as f64 + 0.18 + 0.64 * edge as f64 / count as f64)
}

pub(super) fn bar(id: Part, ink: Ink, row: usize, span: [f64; 2], fill: Fill) -> Mark {
    Mark::strips(id, ink, [span], bar_height(row, 0, 1), fill)
}

pub(super) fn of_rows(
    title: String,
    label: &str,
    longest: f64,
    view: &View,
    mut rows: Vec<Row>,
    mut marks: Vec<Mark>,
    table: Table,
) -> Figure {
    marks.retain(|mark| !mark.is_empty());
    marks.push(Mark::new(Part::Formulas, Ink::Faint, Geometry::Caption));
    if view.hidden.contains(&Part::Formulas) {
        for row in rows.iter_mut() {
            row.below = Worded::default();
        }
    }
    let x = Axis::new(label, Dimension::Time, Range::padded(0.0, longest, 0.0, 0.06), view.x);
    Figure {
        table: Some(table),
        ..Figure::new(title, x, vec![Panel { id: Part::Bars, y: Vertical::Rows(rows), weight: 1.0, marks }])
    }
}

/// A bound in a table: rounded up at the sixth decimal, so that it is still a bound.
pub(super) fn bound_cell(bound: &Time, unit: Unit) -> Cell {
    Cell::Number(to_float(&Rounding::Up.to_places(&unit.count(bound.exact()), 6)))
}
