//! The editor: ports, their queues, and each queue's flows.

mod copy_to_ports;
mod flow;
mod form;
mod gates;
mod hardware;
mod port;
mod queue;
mod route;
mod scenario;
mod section;
mod selection;

use std::collections::HashMap;

use eframe::egui::{self, Ui};
use lastbit_engine::model::id::{PortId, QueueId};
use lastbit_engine::model::scenario::{Bookmark, Owner};
use lastbit_engine::numbers::quantity::{Rate, Time};

use self::flow::show_flow;
use self::form::Form;
use self::scenario::show_scenario;
use crate::app::host::Host;

#[derive(Default)]
pub(super) struct Editor {
    /// Counts the documents shown, so that each gets its own open and closed sections.
    generation: u64,
    renaming: Option<Bookmark<Owner>>,
    /// The lengths of two gate entries when a drag between them began.
    held_entries: [Time; 2],
    /// For a queue with many flows, the page of them that is listed.
    pages: HashMap<QueueId, usize>,
    /// A port that is shown beside the chosen queue's because a slider was sought in it, with that queue.
    visited: Option<(Bookmark<PortId>, Option<QueueId>)>,
    /// The idleSlopes that have been scaled for their gates: from what, and to what.
    scaled: Vec<(Bookmark<QueueId>, [Rate; 2])>,
}

impl Editor {
    /// Starts afresh, for another document.
    pub fn reset(&mut self) {
        *self = Self { generation: self.generation + 1, ..Self::default() };
    }

    pub fn show(&mut self, ui: &mut Ui, host: &mut Host<'_>) {
        self.in_form(ui, host, show_scenario);
    }

    /// For the network view.
    pub fn show_chosen_flow(&mut self, ui: &mut Ui, host: &mut Host<'_>) {
        let Some(flow) = host.session.focus.flow.and_then(|flow| host.session.in_draft(flow)) else { return };
        ui.push_id(flow, |ui| self.in_form(ui, host, |form, ui| show_flow(form, ui, flow, true)));
    }

    fn in_form(&mut self, ui: &mut Ui, host: &mut Host<'_>, fill: impl FnOnce(&mut Form<'_, '_>, &mut Ui)) {
        let session = host.session;
        let generation = self.generation;
        let problems = &session.document.problems;
        let mut form = Form {
            state: self,
            host,
            scenario: &session.document.draft,
            problems,
            analysis: Some(&**session.analysis())
                .filter(|analysis| problems.is_empty() && !analysis.bounds.is_pending()),
            chosen: session.in_draft(session.focus.queue),
        };
        let area = egui::ScrollArea::vertical().id_salt(generation).auto_shrink(false);
        area.show(ui, |ui| ui.push_id(generation, |ui| fill(&mut form, ui)));
    }
}
