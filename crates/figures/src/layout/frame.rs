//! A panel's place on the page, and the way between its values and the page.

use kurbo::{Point, Rect};
use lastbit_engine::model::scenario::Place;

use crate::plot::{DataPoint, Part, Range};

/// A panel's place on the page, and the values that it spans.
#[derive(Clone, Debug)]
pub struct Frame {
    pub id: Part,
    pub area: Rect,
    pub x: Range,
    pub y: Range,
    /// For lanes and rows, where each runs from its top to its bottom. Empty for a scale.
    pub bands: Vec<[f64; 2]>,
    /// The values that get ticks, and on the screen grid lines.
    pub grid: [Vec<f64>; 2],
    /// Base units in the unit shown, on each axis.
    pub units: [f64; 2],
    /// Rows have words between their bars, and no outline.
    pub outlined: bool,
}

impl Frame {
    pub fn to_page(&self, [x, y]: DataPoint) -> Point {
        let across = self.area.x0 + self.x.share(x) * self.area.width();
        let band = (y.floor().max(0.0) as usize).min(self.bands.len().saturating_sub(1));
        match self.bands.get(band) {
            Some([top, bottom]) => Point::new(across, top + (y - band as f64) * (bottom - top)),
            None => Point::new(across, self.area.y1 - self.y.share(y) * self.area.height()),
        }
    }

    /// The inverse of `to_page`, for a scale or for lanes.
    pub fn to_data(&self, Point { x, y }: Point) -> DataPoint {
        let down = (y - self.area.y0) / self.area.height();
        [
            self.x.at((x - self.area.x0) / self.area.width()),
            self.y.at(if self.bands.is_empty() { 1.0 - down } else { down }),
        ]
    }

    /// The place that a user gives a label whose centre is at this point.
    pub fn place_of(&self, Point { x, y }: Point) -> Place {
        let thousandths = |share: f64| (1000.0 * share).round() as i16;
        (thousandths((x - self.area.x0) / self.area.width()), thousandths((self.area.y1 - y) / self.area.height()))
    }

    /// The inverse of `place_of`.
    pub(super) fn point_of(&self, (across, up): Place) -> Point {
        let [across, up] = [across, up].map(|thousandths| f64::from(thousandths) / 1000.0);
        Point::new(self.area.x0 + across * self.area.width(), self.area.y1 - up * self.area.height())
    }

    /// The lines through its ticks.
    pub(super) fn grid_lines(&self) -> impl Iterator<Item = [Point; 2]> {
        let Rect { x0, y0, x1, y1 } = self.area;
        let xs = self.grid[0].iter().map(|&x| self.to_page([x, 0.0]).x);
        let ys = self.grid[1].iter().map(|&y| self.to_page([0.0, y]).y);
        let vertical = xs.map(move |x| [Point::new(x, y0), Point::new(x, y1)]);
        let horizontal = ys.map(move |y| [Point::new(x0, y), Point::new(x1, y)]);
        vertical.chain(horizontal)
    }
}
