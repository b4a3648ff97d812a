//! What lies where in a frame, on a fine grid, so that a place for a label is quick to judge.

use super::marks::Footprint;
use super::{Point, Rect};
use crate::plot::{Fill, Geometry, Mark};

/// A set of series, one bit each. Beyond a few dozen, series share a bit.
pub(super) type SeriesMask = u32;

const INKED_BITS: usize = 24;
/// Lines and dots, which no label may cover. The other bits are shaded areas.
pub(super) const INKED: SeriesMask = (1 << INKED_BITS) - 1;
/// The side of a cell, in type sizes.
const CELL: f64 = 0.2;
const MOST_CELLS_ACROSS: f64 = 700.0;

pub(super) struct OccupancyGrid {
    frame: Rect,
    pub cell: f64,
    columns: usize,
    rows: usize,
    cells: Vec<SeriesMask>,
    /// The series that are anywhere in each row, by which most rows can be skipped.
    in_row: Vec<SeriesMask>,
    /// The series that are distances, and those that are a plain, light shade.
    pub arrows: SeriesMask,
    pub tints: SeriesMask,
}

impl OccupancyGrid {
    pub fn new(frame: Rect, type_size: f64) -> Self {
        let cell = (CELL * type_size).max(frame.width().max(frame.height()) / MOST_CELLS_ACROSS);
        let [columns, rows] = [frame.width(), frame.height()].map(|side| (side / cell) as usize + 1);
        Self { frame, cell, columns, rows, cells: vec![0; columns * rows], in_row: vec![0; rows], arrows: 0, tints: 0 }
    }

    /// Its column and its row.
    fn cell_at(&self, Point { x, y }: Point) -> [usize; 2] {
        let [column, row] = [x - self.frame.x0, y - self.frame.y0].map(|offset| (offset / self.cell) as usize);
        [column.min(self.columns - 1), row.min(self.rows - 1)]
    }

    /// The cells of an area, row by row.
    fn rows_of(&self, area: Rect) -> impl Iterator<Item = std::ops::RangeInclusive<usize>> + use<> {
        let [left, top] = self.cell_at(Point::new(area.x0, area.y0));
        let [right, bottom] = self.cell_at(Point::new(area.x1, area.y1));
        let columns = self.columns;
        (top..=bottom).map(move |row| row * columns + left..=row * columns + right)
    }

    fn cells_along(&self, [from, to]: [Point; 2]) -> impl Iterator<Item = usize> {
        let steps = (2.0 * from.distance(to) / self.cell) as usize + 1;
        let cells = (0..=steps).map(move |step| self.cell_at(from.lerp(to, step as f64 / steps as f64)));
        cells.map(|[column, row]| row * self.columns + column)
    }

    /// Enters what the series with this number covers, and returns its bit.
    pub fn add(&mut self, series: usize, mark: &Mark, footprint: &Footprint) -> SeriesMask {
        let owner = if footprint.shades.is_empty() {
            1 << (series % INKED_BITS)
        } else {
            1 << (INKED_BITS + series % (SeriesMask::BITS as usize - INKED_BITS))
        };
        match mark.geometry {
            Geometry::Arrow(..) => self.arrows |= owner,
            Geometry::Boxes(_, Fill::Light) | Geometry::Areas(_) if !footprint.shades.is_empty() => self.tints |= owner,
            _ => {}
        }
        let mut cells = std::mem::take(&mut self.cells);
        let mut in_row = std::mem::take(&mut self.in_row);
        let strokes = footprint.strokes.iter().flat_map(|&stroke| self.cells_along(stroke)).map(|cell| cell..=cell);
        for span in strokes.chain(footprint.dots.iter().chain(&footprint.shades).flat_map(|&area| self.rows_of(area))) {
            in_row[span.start() / self.columns] |= owner;
            for cell in cells[span].iter_mut() {
                *cell |= owner;
            }
        }
        self.cells = cells;
        self.in_row = in_row;
        owner
    }

    /// The series that are anywhere in an area.
    pub fn touching(&self, area: Rect) -> SeriesMask {
        self.rows_of(area)
            .map(|row| self.cells[row].iter().fold(0, |all, cell| all | cell))
            .fold(0, |all, row| all | row)
    }

    /// Whether any of these series is in an area.
    pub fn meets(&self, owners: SeriesMask, area: Rect) -> bool {
        let mut rows = self.rows_of(area).filter(|row| self.in_row[row.start() / self.columns] & owners != 0);
        rows.any(|row| self.cells[row].iter().any(|cell| cell & owners != 0))
    }

    /// Whether a series covers all of an area.
    pub fn fills(&self, owner: SeriesMask, area: Rect) -> bool {
        self.rows_of(area).all(|row| self.cells[row].iter().all(|cell| cell & owner != 0))
    }

    /// The series that a line meets.
    pub fn crossing(&self, line: [Point; 2]) -> SeriesMask {
        self.cells_along(line).fold(0, |all, cell| all | self.cells[cell])
    }
}
