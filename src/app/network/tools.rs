//! Building a network by hand: a click for a new node, two for a link, and two for a flow.

use eframe::egui::{Button, Ui};
use lastbit_engine::model::id::NodeId;
use lastbit_engine::model::map_layout::Layout;
use lastbit_engine::model::scenario::{Edit, MapEdit, unused_name};
use lastbit_figures::plot::DataPoint;

use crate::app::host::Host;
use crate::app::widgets::{Explained, one_line};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Node,
    Link,
    Flow,
}

/// What the next click on the map does, if it does not choose.
#[derive(Default)]
pub(in crate::app) struct Tool {
    kind: Option<Kind>,
    /// The node that was clicked first.
    pub first: Option<String>,
    refusal: Option<String>,
}

/// Puts one node somewhere, and keeps all the others where they are.
pub(super) fn placing(layout: &Layout, name: String, [across, up]: DataPoint) -> Edit {
    let mut positions = layout.as_placed();
    positions.insert(name, (across.round() as i32, up.round() as i32));
    Edit::Map(MapEdit::Place(positions))
}

impl Tool {
    pub(super) fn is_active(&self) -> bool {
        self.kind.is_some()
    }

    pub(super) fn wants_a_node(&self) -> bool {
        matches!(self.kind, Some(Kind::Link | Kind::Flow))
    }

    pub(super) fn buttons(&mut self, ui: &mut Ui) {
        let tools = [
            (
                Kind::Node,
                ["+ node", "Add a node", "Add a node where you click next. With links to two others it is a switch."],
            ),
            (Kind::Link, ["+ link", "Add a link", "Join the two nodes that you click next, in both directions."]),
            (Kind::Flow, ["+ flow", "Add a flow", "Add a flow between the two nodes that you click next."]),
        ];
        for (kind, [words, name, explanation]) in tools {
            if ui.add(Button::new(words).selected(self.kind == Some(kind))).named(name, explanation).clicked() {
                *self = Self { kind: Some(kind).filter(|_| self.kind != Some(kind)), ..Self::default() };
                // Escape then puts the tool away, and not the button's focus.
                ui.memory_mut(|memory| memory.stop_text_input());
            }
        }
    }

    pub(super) fn prompt(&self, ui: &mut Ui) {
        let words = match (self.kind, &self.first, &self.refusal) {
            (.., Some(refusal)) => refusal.clone(),
            (None, ..) => return,
            (Some(Kind::Node), ..) => "Click where it goes".into(),
            (Some(Kind::Link), None, _) => "Click one end".into(),
            (Some(Kind::Flow), None, _) => "Click the talker".into(),
            (Some(Kind::Link), Some(first), _) => format!("Click the node to join to {first}"),
            (Some(Kind::Flow), Some(first), _) => format!("Click the listener of {first}"),
        };
        one_line(ui, words);
    }

    /// Returns the name of the new node, if the click made one.
    pub(super) fn click_on_paper(&mut self, host: &mut Host<'_>, at: DataPoint) -> Option<String> {
        let layout = host.session.analysis().layout();
        let tool = std::mem::take(self);
        if tool.kind != Some(Kind::Node) {
            return None;
        }
        let name = unused_name("node 1", layout.map.nodes.iter().map(|node| &node.name));
        host.edit(placing(layout, name.clone(), at));
        Some(name)
    }

    pub(super) fn click_on_node(&mut self, host: &mut Host<'_>, node: NodeId) {
        let layout = host.session.analysis().layout();
        let map = &layout.map;
        let name = layout.map.nodes[node].name.clone();
        let first = self.first.as_ref().and_then(|first| map.find(first)).filter(|first| *first != node);
        let (Some(kind @ (Kind::Link | Kind::Flow)), Some(first)) = (self.kind, first) else {
            self.first = Some(name);
            self.refusal = None;
            return;
        };
        let ends = [map.nodes[first].name.clone(), name];
        *self = Self::default();
        if kind == Kind::Link {
            // A new link would otherwise rearrange the nodes that have not been placed.
            let edits = [MapEdit::Place(layout.as_placed()), MapEdit::Join(ends)];
            return host.edit(Edit::All(edits.map(Edit::Map).into()));
        }
        let mut scenario = (*host.session.document.draft).clone();
        match scenario.apply(Edit::Map(MapEdit::Connect(ends))).and(scenario.flows.last_key()) {
            Some(flow) => host.replace_and_choose(scenario, flow),
            None if map.way([first, node]).is_none() => self.refusal = Some("No links join those two".into()),
            None => self.refusal = Some("The ports on that way have no class in common".into()),
        }
    }
}
