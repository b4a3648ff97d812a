//! What the layout needs of a rectangle beyond kurbo's own methods.

use kurbo::{Point, Rect};

pub(super) trait RectExt {
    /// Its point that is nearest to another.
    fn nearest(self, point: Point) -> Point;

    /// Moved as little as will bring it inside another.
    fn within(self, outer: Rect) -> Rect;

    /// Its corners, and the first one again.
    fn outline(self) -> Vec<Point>;
}

impl RectExt for Rect {
    fn nearest(self, point: Point) -> Point {
        Point::new(point.x.min(self.x1).max(self.x0), point.y.min(self.y1).max(self.y0))
    }

    fn within(self, outer: Rect) -> Rect {
        let left = self.x0.min(outer.x1 - self.width()).max(outer.x0);
        let top = self.y0.min(outer.y1 - self.height()).max(outer.y0);
        self.with_origin((left, top))
    }

    fn outline(self) -> Vec<Point> {
        let Rect { x0, y0, x1, y1 } = self;
        [(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)].map(Point::from).into()
    }
}
