//! The things that a panel is drawn from.

use lastbit_engine::model::id::Rank;
use lastbit_engine::numbers::exact::Rounding;
use lastbit_engine::numbers::quantity::Worded;

use super::part::Part;
use super::{DataPoint, Range, clipped};

/// A colour by its meaning. A palette gives it a value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ink {
    Text,
    Faint,
    Grid,
    Paper,
    Alarm,
    /// The selection.
    Accent,
    /// Behind what the pointer is on.
    Glow,
    /// A queue, or any other numbered series.
    Series(usize),
    /// Its name, in a shade that is easier to read.
    Name(usize),
    /// From −1 through 0 to 1.
    Heat(f32),
}

impl Ink {
    /// A queue keeps one colour everywhere.
    pub fn of(rank: Rank) -> Self {
        Self::Series(rank.into())
    }

    /// For words about a thing of this colour.
    pub fn for_words(self) -> Self {
        if let Self::Series(index) = self { Self::Name(index) } else { self }
    }
}

/// One of the patterns of [`Dash::lengths`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dash(pub usize);

impl Dash {
    pub const SOLID: Self = Self(0);
    pub const DASHED: Self = Self(1);
    pub const DOTTED: Self = Self(2);
    pub const DASH_DOT: Self = Self(3);

    /// On and off by turns, in twelfths of the type size.
    pub fn lengths(self) -> &'static [f64] {
        const PATTERNS: [&[f64]; 8] = [
            &[],
            &[6.0, 3.5],
            &[1.6, 2.6],
            &[7.0, 2.5, 1.6, 2.5],
            &[12.0, 4.0],
            &[3.5, 6.0],
            &[6.0, 2.0, 1.5, 2.0, 1.5, 2.0],
            &[1.6, 1.8, 1.6, 6.5],
        ];
        PATTERNS[self.0 % PATTERNS.len()]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fill {
    Solid,
    Light,
    Hatched,
    BackHatched,
    /// These tell areas apart where there is no colour.
    Upright,
    Level,
    Crossed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dot {
    Closed,
    Open,
    Cross,
    Diamond,
    /// Points down at its place.
    Wedge,
    /// Goes around another dot.
    Ring,
}

#[derive(Clone, Debug)]
pub enum Geometry {
    /// Runs of points, and a width in twelfths of the type size.
    Lines(Vec<Vec<DataPoint>>, Dash, f64),
    Dots(Vec<DataPoint>, Dot),
    /// Opposite corners, the lesser first.
    Boxes(Vec<[DataPoint; 2]>, Fill),
    /// Convex polygons.
    Areas(Vec<Vec<DataPoint>>),
    /// With a head at each end.
    Arrow(DataPoint, DataPoint),
    /// In lanes: its tag alone, which begins at a point, or for 1 ends there.
    Words(DataPoint, f64),
    /// Words in the legend that introduce the entries after them.
    Caption,
}

#[derive(Clone, Debug)]
pub struct Mark {
    /// By which it is hidden. The parts of one series share it.
    pub id: Part,
    pub geometry: Geometry,
    pub ink: Ink,
    /// What it is called, if not empty: beside it if there is room, or else in the legend.
    pub name: String,
    /// Whether its name belongs in the legend in any case, as it stands for several things.
    pub is_in_legend: bool,
    /// What it measures, if not empty. This is always beside it.
    pub tag: String,
    /// Within its panel, the id of its tag, or else of its name.
    pub label_id: String,
    /// The exact values behind the numbers in its name and its tag.
    pub exact: String,
    /// Curves that look alike are drawn as one only if they have this in common too.
    pub merge_group: Option<usize>,
    pub hidden: bool,
    /// Whether the pointer is on something that it stands for.
    pub is_highlighted: bool,
}

/// Beyond any view: the ends of rules and bands.
pub(crate) const FAR: f64 = 1e60;

impl Mark {
    pub fn new(id: Part, ink: Ink, geometry: Geometry) -> Self {
        Self {
            id,
            geometry,
            ink,
            name: String::new(),
            is_in_legend: false,
            tag: String::new(),
            label_id: String::new(),
            exact: String::new(),
            merge_group: None,
            hidden: false,
            is_highlighted: false,
        }
    }

    pub fn line(id: Part, ink: Ink, points: Vec<DataPoint>, dash: Dash) -> Self {
        Self::new(id, ink, Geometry::Lines(vec![points], dash, 1.7))
    }

    /// A thin horizontal line across the view.
    pub fn level(id: Part, ink: Ink, x: Range, y: f64, dash: Dash) -> Self {
        Self::new(id, ink, Geometry::Lines(vec![vec![[x.low, y], [x.high, y]]], dash, 1.2))
    }

    /// Spans of x at the panel's full height.
    pub fn bands(id: Part, ink: Ink, spans: impl IntoIterator<Item = [f64; 2]>, fill: Fill) -> Self {
        Self::strips(id, ink, spans, [-FAR, FAR], fill)
    }

    /// Spans of x, all between two values of y.
    pub fn strips(
        id: Part,
        ink: Ink,
        spans: impl IntoIterator<Item = [f64; 2]>,
        [low, high]: [f64; 2],
        fill: Fill,
    ) -> Self {
        Self::new(
            id,
            ink,
            Geometry::Boxes(spans.into_iter().map(|[from, to]| [[from, low], [to, high]]).collect(), fill),
        )
    }

    pub fn named(self, name: impl Into<Worded>) -> Self {
        let name = name.into();
        Self { exact: name.hint(&self.exact), name: name.text, ..self }
    }

    pub fn tagged(self, tag: impl Into<Worded>) -> Self {
        let tag = tag.into();
        Self { exact: tag.hint(&self.exact), tag: tag.text, ..self }
    }

    pub fn in_legend(self) -> Self {
        Self { is_in_legend: true, ..self }
    }

    pub fn highlighted(self, is_highlighted: bool) -> Self {
        Self { is_highlighted, ..self }
    }

    /// A labelled distance that is drawn only while it is pointed at.
    pub fn pointer(from: DataPoint, to: DataPoint, tag: String) -> Self {
        Self::new(Part::Pointed, Ink::Accent, Geometry::Arrow(from, to)).tagged(tag).highlighted(true)
    }

    pub fn is_empty(&self) -> bool {
        match &self.geometry {
            Geometry::Lines(runs, ..) | Geometry::Areas(runs) => runs.iter().all(Vec::is_empty),
            Geometry::Dots(points, _) => points.is_empty(),
            Geometry::Boxes(boxes, _) => boxes.is_empty(),
            Geometry::Arrow(..) | Geometry::Words(..) | Geometry::Caption => false,
        }
    }

    /// How to write the x and y of one of its points, so that a limit stays one and a distance does not shrink.
    pub fn rounding(&self, point: usize) -> [Rounding; 2] {
        match (self.id, &self.geometry) {
            (Part::Floor, _) => [Rounding::Nearest, Rounding::Down],
            (Part::Ceiling | Part::Bound | Part::Unsafe, _) => [Rounding::Nearest, Rounding::Up],
            (Part::Delay | Part::Backlog, Geometry::Arrow(from, to)) => {
                let outward = if point == 0 { Rounding::Down } else { Rounding::Up };
                [0, 1].map(|axis| if from[axis] == to[axis] { Rounding::Nearest } else { outward })
            }
            _ => [Rounding::Nearest; 2],
        }
    }

    /// Its points, cut to a range of x. A box gives its two ends.
    pub fn points_within(&self, x: Range) -> Vec<DataPoint> {
        let everything = Range { low: -FAR, high: FAR };
        match &self.geometry {
            Geometry::Lines(runs, ..) => runs.iter().flat_map(|run| clipped(run, x, everything)).flatten().collect(),
            Geometry::Dots(points, _) => points.iter().copied().filter(|point| x.contains(point[0])).collect(),
            Geometry::Areas(polygons) => {
                polygons.iter().flatten().copied().filter(|point| x.contains(point[0])).collect()
            }
            Geometry::Boxes(boxes, _) => {
                let seen = boxes.iter().filter(|[from, to]| to[0] >= x.low && from[0] <= x.high);
                seen.flat_map(|[from, to]| [[from[0].max(x.low), from[1]], [to[0].min(x.high), from[1]]]).collect()
            }
            Geometry::Arrow(from, to) => vec![*from, *to],
            Geometry::Words(..) | Geometry::Caption => Vec::new(),
        }
    }
}
