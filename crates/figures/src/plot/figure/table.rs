//! The values behind a figure.

use lastbit_engine::numbers::exact::{Exact, Rounding, round_float, to_float};
use lastbit_engine::numbers::quantity::Unit;

use super::{Figure, Geometry, Vertical, heading};

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Text(String),
    Number(f64),
    /// As a label, and as LaTeX mathematics.
    Formula(String, String),
    Empty,
}

impl Cell {
    /// To twelve digits, which a float holds with room to spare.
    pub(crate) fn rounded(value: &Exact, rounding: Rounding) -> Self {
        Self::Number(to_float(&rounding.to_digits(value, 12)))
    }

    /// A plotted value in its axis's unit. A limit loses the noise of its float, and is then rounded outward.
    pub(crate) fn plotted(value: f64, unit: Unit, rounding: Rounding) -> Self {
        match rounding {
            Rounding::Nearest => Self::Number(value / unit.size()),
            _ => Self::rounded(&round_float(value / unit.size(), 14), rounding),
        }
    }
}

/// The values behind a figure, with units in the header.
#[derive(Clone, Debug, Default)]
pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

impl Figure {
    /// The plotted values: one row for each point of each visible series.
    pub fn values(&self) -> Table {
        if let Some(table) = &self.table {
            return table.clone();
        }
        let x_unit = self.x.unit();
        let mut table = Table { header: vec!["series".into(), heading(&self.x.label, x_unit)], rows: Vec::new() };
        for (column, panel) in self.panels.iter().enumerate() {
            table.header.push(match &panel.y {
                Vertical::Scale(axis) => heading(&axis.label, axis.unit()),
                _ => "queue".into(),
            });
            for mark in panel.marks.iter().filter(|mark| !mark.hidden) {
                for (index, [x, y]) in mark.points_within(self.x.range).into_iter().enumerate() {
                    let [x_rounding, y_rounding] = mark.rounding(index);
                    let mut row = vec![Cell::Empty; self.panels.len() + 2];
                    row[0] = Cell::Text(mark.id.id().to_owned());
                    row[1] = Cell::plotted(x, x_unit, x_rounding);
                    row[column + 2] = match &panel.y {
                        Vertical::Scale(axis)
                            if matches!(mark.geometry, Geometry::Boxes(..)) && !axis.range.contains(y) =>
                        {
                            Cell::Empty
                        }
                        Vertical::Scale(axis) => Cell::plotted(y, axis.unit(), y_rounding),
                        Vertical::Lanes(names) => names.get(y as usize).cloned().map_or(Cell::Empty, Cell::Text),
                        Vertical::Rows(_) | Vertical::Map(_) | Vertical::Port(_) => Cell::Empty,
                    };
                    table.rows.push(row);
                }
            }
        }
        table
    }
}
