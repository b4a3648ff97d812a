//! Places and areas on a page.

/// x and y on the page, with y downwards.
pub type Spot = [f32; 2];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Area {
    pub left: f32,
    pub top: f32,
    pub right: f32,
    pub bottom: f32,
}

impl Area {
    pub fn between([x, y]: Spot, [other_x, other_y]: Spot) -> Self {
        Self { left: x.min(other_x), top: y.min(other_y), right: x.max(other_x), bottom: y.max(other_y) }
    }

    pub fn width(self) -> f32 {
        self.right - self.left
    }

    pub fn height(self) -> f32 {
        self.bottom - self.top
    }

    pub fn grown(self, margin: f32) -> Self {
        Self {
            left: self.left - margin,
            top: self.top - margin,
            right: self.right + margin,
            bottom: self.bottom + margin,
        }
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.left < other.right && other.left < self.right && self.top < other.bottom && other.top < self.bottom
    }

    pub fn around([x, y]: Spot, [width, height]: [f32; 2]) -> Self {
        Self::between([x - width / 2.0, y - height / 2.0], [x + width / 2.0, y + height / 2.0])
    }

    pub fn centre(self) -> Spot {
        [self.left.midpoint(self.right), self.top.midpoint(self.bottom)]
    }

    /// The least area that holds both.
    pub(super) fn hull(self, other: Self) -> Self {
        Self::between(
            [self.left.min(other.left), self.top.min(other.top)],
            [self.right.max(other.right), self.bottom.max(other.bottom)],
        )
    }

    /// Its point that is nearest to a spot.
    pub(super) fn nearest(self, [x, y]: Spot) -> Spot {
        [x.min(self.right).max(self.left), y.min(self.bottom).max(self.top)]
    }

    /// Moved as little as will bring it inside another.
    pub(super) fn within(self, outer: Self) -> Self {
        let [width, height] = [self.width(), self.height()];
        let left = self.left.min(outer.right - width).max(outer.left);
        let top = self.top.min(outer.bottom - height).max(outer.top);
        Self { left, top, right: left + width, bottom: top + height }
    }

    pub(super) fn outline(self) -> Vec<Spot> {
        let Self { left, top, right, bottom } = self;
        vec![[left, top], [right, top], [right, bottom], [left, bottom], [left, top]]
    }

    #[cfg(test)]
    pub fn holds(self, inner: Self) -> bool {
        self.left <= inner.left && inner.right <= self.right && self.top <= inner.top && inner.bottom <= self.bottom
    }
}

pub(super) fn between(from: Spot, to: Spot, share: f32) -> Spot {
    [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])]
}

pub(super) fn distance(from: Spot, to: Spot) -> f32 {
    (to[0] - from[0]).hypot(to[1] - from[1])
}
