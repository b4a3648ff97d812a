//! What a figure is made of, whichever plot it shows: panels on one x axis, marks, labels, handles and values.

mod axis;
mod clip;
pub(super) mod graph;
mod grey;
mod handle;
mod labels;
mod mark;
mod markup;
mod network_map;
mod part;
mod port_picture;
mod range;
mod table;

use std::collections::{BTreeMap, BTreeSet};

use lastbit_engine::model::scenario::Finish;
use lastbit_engine::numbers::quantity::Worded;

pub use self::axis::{Axis, heading};
pub(crate) use self::clip::{clipped, clipped_polygon, clipped_segment};
pub use self::handle::{Handle, Measure, Target};
pub use self::labels::UsualLabel;
pub(crate) use self::mark::{Dash, Dot, FAR, Fill, Geometry};
pub use self::mark::{Ink, Mark};
pub(crate) use self::markup::{Letter, Level, MATH, as_script, command_of, ending_in_symbol, math, with_symbols};
pub use self::markup::{letters, plain, typed};
pub use self::network_map::Link;
pub(crate) use self::network_map::{MapNode, NetworkMap};
pub use self::part::{EXTRAS, Part};
pub(crate) use self::port_picture::{Gauge, PicturedPacket, PicturedQueue, PortPicture};
pub use self::range::Range;
pub use self::table::{Cell, Table};

/// x and y, in base units.
pub type DataPoint = [f64; 2];

/// Panels, stacked on one x axis.
#[derive(Clone, Debug)]
pub struct Figure {
    pub title: String,
    pub x: Axis,
    pub panels: Vec<Panel>,
    pub handles: Vec<Handle>,
    /// Its values, where a list of its marks' points would not do.
    pub table: Option<Table>,
    pub colour_bar: Option<ColourBar>,
    pub finish: Finish,
    /// A line above it that says what this frame of an animation shows.
    pub caption: String,
    /// Whether curves that coincide go by the first one's name alone.
    pub is_terse: bool,
    /// What [`Self::reword`] has found to rename.
    pub usual_labels: Vec<UsualLabel>,
}

#[derive(Clone, Debug)]
pub struct Panel {
    /// By which it is hidden.
    pub id: Part,
    pub y: Vertical,
    /// Its height, relative to the others.
    pub weight: f64,
    pub marks: Vec<Mark>,
}

/// What a panel's y means. In lanes and rows, number i runs from y = i at its top to y = i + 1.
#[derive(Clone, Debug)]
pub enum Vertical {
    Scale(Axis),
    Lanes(Vec<String>),
    Rows(Vec<Row>),
    /// A network, which has its figure to itself.
    Map(NetworkMap),
    /// So has this. The figure's x is the time that its cursor crosses.
    Port(Box<PortPicture>),
}

/// The words that go with one bar.
#[derive(Clone, Debug, Default)]
pub struct Row {
    /// What it is of, by which its words are renamed.
    pub id: String,
    pub left: String,
    pub right: Worded,
    pub below: Worded,
    /// A longer explanation, for the pointer to bring up.
    pub detail: String,
    pub alarm: bool,
}

/// The key to a heat map.
#[derive(Clone, Debug)]
pub struct ColourBar {
    pub title: String,
    /// From the least values up.
    pub steps: Vec<(Ink, Fill)>,
    /// The least value, if not empty, and the greatest of each step.
    pub foot: String,
    pub edges: Vec<String>,
}

impl Figure {
    pub(super) fn new(title: String, x: Axis, panels: Vec<Panel>) -> Self {
        Self {
            title,
            x,
            panels,
            handles: Vec::new(),
            table: None,
            colour_bar: None,
            finish: Finish::default(),
            caption: String::new(),
            is_terse: false,
            usual_labels: Vec::new(),
        }
    }

    /// The labels in view that may have symbols in them.
    pub fn labels(&self) -> Vec<&str> {
        let mut labels = vec![&self.x.label[..]];
        for panel in &self.panels {
            let marks = panel.marks.iter().filter(|mark| !mark.hidden);
            labels.extend(marks.flat_map(|mark| [&mark.name[..], &mark.tag]).chain([panel.name()]));
            match &panel.y {
                Vertical::Rows(rows) => labels.extend(rows.iter().flat_map(|row| [&row.left[..], &row.below.text])),
                Vertical::Lanes(names) => labels.extend(names.iter().map(String::as_str)),
                Vertical::Port(picture) => labels.extend(picture.words()),
                Vertical::Scale(_) | Vertical::Map(_) => {}
            }
        }
        labels
    }

    /// The panels that have a y axis, each with its id.
    pub fn scales(&self) -> impl Iterator<Item = (String, &Axis)> {
        self.panel_ids().into_iter().zip(&self.panels).filter_map(|(id, panel)| match &panel.y {
            Vertical::Scale(axis) => Some((id, axis)),
            _ => None,
        })
    }

    /// An id for each panel. The second credit is `credit-2`.
    pub fn panel_ids(&self) -> Vec<String> {
        numbered(self.panels.iter().map(|panel| panel.id))
    }

    /// The ids by which its parts can be hidden.
    pub fn ids(&self) -> BTreeSet<&'static str> {
        let panels = self.panels.iter().filter(|_| self.panels.len() > 1).map(|panel| panel.id);
        panels.chain(self.panels.iter().flat_map(|panel| &panel.marks).map(|mark| mark.id)).map(Part::id).collect()
    }
}

impl Panel {
    /// What its y means, without a unit.
    pub fn name(&self) -> &str {
        match &self.y {
            Vertical::Scale(axis) => &axis.label,
            Vertical::Lanes(_) if self.id == Part::Lanes => "link",
            Vertical::Lanes(_) | Vertical::Rows(_) | Vertical::Map(_) | Vertical::Port(_) => "",
        }
    }
}

/// The ids of these parts, with a number from the second of a kind on.
pub fn numbered(parts: impl Iterator<Item = Part>) -> Vec<String> {
    let mut counts = BTreeMap::<Part, usize>::new();
    let id = |part: Part| match *counts.entry(part).and_modify(|count| *count += 1).or_insert(1) {
        1 => part.id().to_owned(),
        count => format!("{}-{count}", part.id()),
    };
    parts.map(id).collect()
}
