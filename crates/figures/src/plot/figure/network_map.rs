//! A map as data.

use lastbit_engine::model::id::{ByNode, ByPort, NodeId};

use super::{DataPoint, Ink, Range};

#[derive(Clone, Debug)]
pub struct MapNode {
    pub name: String,
    pub at: DataPoint,
    pub is_switch: bool,
    /// Whether the chosen flow passes it.
    pub is_on_path: bool,
}

/// One direction of a link.
#[derive(Clone, Debug)]
pub struct Link {
    pub ends: [NodeId; 2],
    pub ink: Ink,
    /// From 0 to 1. It is drawn as a width too, as colour is never the only cue.
    pub weight: f64,
    pub is_on_path: bool,
    /// Its share of the chosen flow's bound, if not empty.
    pub tag: String,
}

#[derive(Clone, Debug)]
pub struct NetworkMap {
    pub nodes: ByNode<MapNode>,
    pub links: ByPort<Link>,
    /// Whose path is marked, if not empty.
    pub caption: String,
    /// What must be in view, together with the figure's x. The two have one scale.
    pub y: Range,
}
