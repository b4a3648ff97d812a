//! The editor during one frame, and the controls that all its sections use.

use std::sync::Arc;

use eframe::egui::{self, RichText, Ui};
use lastbit_engine::bound::Bounds;
use lastbit_engine::model::id::{FlowId, QueueId};
use lastbit_engine::model::scenario::{Bookmark, Edit, Field, Flow, Identity, Owner, Problem, Scenario};
use lastbit_engine::study::analysis::Analysis;

use super::Editor;
use crate::app::host::Host;
use crate::app::widgets::{Explained, choice, row_label};

/// The editor during one frame. Its ids are those of the draft.
pub(super) struct Form<'a, 'h> {
    pub state: &'a mut Editor,
    pub host: &'a mut Host<'h>,
    pub scenario: &'h Arc<Scenario>,
    pub problems: &'h [Problem],
    /// `None` while the draft has problems. It may be a few edits behind.
    pub analysis: Option<&'h Analysis>,
    /// The queue that the plots are about.
    pub chosen: Option<QueueId>,
}

impl<'h> Form<'_, 'h> {
    /// The latest bounds, with their own id for something in the draft.
    pub(super) fn bounds_for<Id: Identity>(&self, id: Id) -> Option<(&'h Bounds, Id)> {
        let analysis = self.analysis?;
        Some((&analysis.bounds, id.carried(self.scenario, &analysis.scenario)?))
    }

    pub(super) fn is_renaming(&self, owner: Owner) -> bool {
        self.state.renaming.as_ref().and_then(|renaming| renaming.within(self.scenario)) == Some(owner)
    }

    pub(super) fn start_renaming(&mut self, ui: &Ui, owner: Owner) {
        self.state.renaming = Some(Bookmark::new(self.scenario, owner));
        ui.memory_mut(|memory| memory.request_focus(name_id(owner)));
    }

    pub(super) fn slider(&mut self, ui: &mut Ui, owner: Owner, field: Field) {
        self.host.slider(ui, owner.with(field));
    }

    pub(super) fn button(&mut self, ui: &mut Ui, [words, name, explanation]: [&str; 3], edit: impl FnOnce() -> Edit) {
        if ui.button(words).named(name, explanation).clicked() {
            self.host.edit(edit());
        }
    }

    /// A tick box. Returns its new state if it was clicked.
    pub(super) fn checkbox(
        &mut self,
        ui: &mut Ui,
        owner: Owner,
        mut is_on: bool,
        words: &str,
        explanation: &str,
    ) -> Option<bool> {
        let name = format!("{} {words}", self.scenario.owner_label(owner));
        ui.checkbox(&mut is_on, words).named(name, explanation).changed().then_some(is_on)
    }

    /// A part that folds away, unless `must_open`.
    pub(super) fn collapsing(
        &mut self,
        ui: &mut Ui,
        owner: Owner,
        [words, explanation]: [&str; 2],
        must_open: bool,
        body: impl FnOnce(&mut Self, &mut Ui),
    ) {
        let fold = egui::CollapsingHeader::new(RichText::new(words).weak())
            .id_salt((owner, explanation))
            .open(must_open.then_some(true));
        let name = format!("{}: {words}", self.scenario.owner_label(owner));
        fold.show_unindented(ui, |ui| body(self, ui)).header_response.named(name, explanation);
    }

    pub(super) fn replace(&mut self, index: FlowId, flow: Flow) {
        self.host.edit(Edit::ReplaceFlow(index, Box::new(flow)));
    }

    /// A labelled drop-down list of a flow.
    pub(super) fn pick<T: PartialEq>(
        &self,
        ui: &mut Ui,
        index: FlowId,
        [label, explanation]: [&str; 2],
        current: &T,
        entries: impl IntoIterator<Item = (T, String)>,
    ) -> Option<T> {
        let row = ui.horizontal(|ui| {
            row_label(ui, label, explanation);
            ui.push_id(index, |ui| {
                choice(ui, [&format!("{} {label}", self.scenario.flows[index].name), explanation], current, entries)
            })
            .inner
        });
        row.inner
    }

    /// Whether one of these fields has a problem or is sought, so that it must be in view.
    pub(super) fn must_show(&self, owner: Owner, keys: &[&str]) -> bool {
        let is_sought =
            self.host.modes.sought.is_some_and(|sought| sought.owner == owner && keys.contains(&sought.field.key()));
        is_sought || self.problems.iter().any(|problem| problem.owner == owner && keys.contains(&problem.key))
    }

    /// The sections around the slider that is sought, from its port inwards. A flow is sought at the chosen port if it
    /// passes that.
    pub(super) fn sections_of_sought(&self) -> Vec<Owner> {
        let of_queue = |id: QueueId| vec![Owner::Port(id.port), Owner::Queue(id)];
        match self.host.modes.sought.map(|sought| sought.owner) {
            None | Some(Owner::Scenario) => Vec::new(),
            Some(Owner::Port(port) | Owner::Gate(port, _)) => vec![Owner::Port(port)],
            Some(Owner::Queue(id) | Owner::Class(id)) => of_queue(id),
            Some(Owner::Flow(flow) | Owner::Packet(flow, _)) => {
                let is_here = |id: &QueueId| {
                    self.chosen.is_some_and(|chosen| chosen.port == id.port)
                        && self.scenario.flows_in(*id).any(|own| own == flow)
                };
                let first = self.scenario.flows.get(flow).and_then(|flow| self.scenario.first_hop(flow));
                let queue = self.scenario.queue_ids().find(is_here).or(first);
                queue.into_iter().flat_map(of_queue).chain([Owner::Flow(flow)]).collect()
            }
        }
    }
}

/// Whether a problem of `owner` lies within the section of `section`, which must then be open.
pub(super) fn is_within(scenario: &Scenario, owner: Owner, section: Owner) -> bool {
    let hops = |flow: FlowId| scenario.first_hop(&scenario.flows[flow]);
    match (owner, section) {
        (Owner::Packet(flow, _), _) if section != owner => is_within(scenario, Owner::Flow(flow), section),
        (Owner::Flow(flow), Owner::Queue(_) | Owner::Port(_)) => {
            hops(flow).is_some_and(|id| is_within(scenario, Owner::Queue(id), section))
        }
        (Owner::Queue(QueueId { port, .. }) | Owner::Gate(port, _), Owner::Port(own)) => port == own,
        _ => owner == section,
    }
}

pub(super) fn name_id(owner: Owner) -> egui::Id {
    egui::Id::unique(("name", owner))
}
