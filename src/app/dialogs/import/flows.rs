//! Which recorded flows are taken, over which time, and into which queues.

use std::collections::{BTreeSet, HashMap};

use eframe::egui::{self, RichText, Ui};
use lastbit_engine::model::scenario::{Port, Scenario};
use lastbit_engine::numbers::quantity::Time;
use lastbit_engine::study::fit::contract_in_words;
use lastbit_import::{Recording, Selection};

use super::settings::optional;
use crate::app::widgets::{Explained, choice, one_line, show_typing_error};

const MOST_QUEUES_OFFERED: usize = 64;
const ROW_HEIGHT: f32 = 19.0;

#[derive(Default)]
pub(super) struct FlowPicker {
    /// For each flow, whether it is taken, and its queue if one was chosen.
    flows: Vec<(bool, Option<String>)>,
    from: Option<Time>,
    to: Option<Time>,
    /// Whether the traffic goes into the open scenario.
    pub adds: bool,
}

impl FlowPicker {
    /// Starts with every flow, if the recording has other flows than the last.
    pub fn fit(&mut self, recording: &Recording, open: &Scenario) {
        if self.flows.is_empty() {
            // A port with placeholders is waiting for its traffic.
            self.adds = open.flows.iter().any(|flow| flow.placeholder);
        }
        if self.flows.len() != recording.flows.len() {
            self.flows = vec![(true, None); recording.flows.len()];
        }
    }

    pub fn selection(&self) -> Selection {
        let taken = self.flows.iter().enumerate().filter(|(_, (is_taken, _))| *is_taken);
        let flows = taken.map(|(place, (_, queue))| (place, queue.clone())).collect();
        Selection { flows, from: self.from.clone(), to: self.to.clone() }
    }

    fn scope(&mut self, ui: &mut Ui, port: &Port) {
        ui.label("Put the traffic");
        let targets =
            [(false, "into a new scenario".to_owned()), (true, format!("into the open port {:.30}", port.name))];
        if let Some(adds) =
            choice(ui, ["Where the traffic goes", "Run it through the port that is open."], &self.adds, targets)
        {
            self.adds = adds;
            for pick in self.flows.iter_mut() {
                pick.1 = None;
            }
        }
        ui.label("from");
        optional(ui, ["From", "Leave out packets before this time, such as 2 s."], &mut self.from, ["", "start"]);
        ui.label("to");
        optional(ui, ["To", "Leave out packets after this time."], &mut self.to, ["", "end"]);
        for (words, is_taken) in [("All", true), ("None", false)] {
            if self.flows.len() > 1 && ui.button(words).explained("Which flows to take.").clicked() {
                for pick in self.flows.iter_mut() {
                    pick.0 = is_taken;
                }
            }
        }
    }

    /// `port` is the open one, and `fitted` has the contracts once they are there.
    pub fn show(&mut self, ui: &mut Ui, recording: &Recording, port: &Port, fitted: Option<&Scenario>) {
        ui.horizontal_wrapped(|ui| self.scope(ui, port));
        for name in ["From", "To"] {
            show_typing_error(ui, super::settings::id_of(name));
        }
        let mut queues: Vec<String> = if self.adds {
            port.queues.iter().map(|queue| queue.name.clone()).collect()
        } else {
            recording.flows.iter().map(|flow| flow.own_queue()).collect::<BTreeSet<_>>().into_iter().rev().collect()
        };
        queues.truncate(MOST_QUEUES_OFFERED);
        let contracts: HashMap<_, _> =
            fitted.into_iter().flat_map(|scenario| recording.flows_in(&self.selection(), scenario)).collect();
        let area = egui::ScrollArea::vertical().id_salt("flows").max_height(130.0).min_scrolled_height(130.0);
        area.auto_shrink([false, true]).show_rows(
            ui,
            ROW_HEIGHT,
            self.flows.len().min(recording.flows.len()),
            |ui, rows| {
                for (place, flow) in rows.map(|place| (place, &recording.flows[place])) {
                    let (is_taken, queue) = &mut self.flows[place];
                    ui.horizontal(|ui| {
                        ui.checkbox(is_taken, flow.label()).explained("Take this flow.");
                        let current = queue
                            .clone()
                            .unwrap_or_else(|| if self.adds { flow.queue_in(port) } else { flow.own_queue() });
                        let entries = queues.iter().map(|name| (name.clone(), name.clone()));
                        let words = [&format!("Queue of flow {}", place + 1)[..], "The queue that it joins."];
                        *queue = choice(ui, words, &current, entries).or(queue.take());
                        if let Some(words) = contracts.get(&place).map(|flow| contract_in_words(&flow.contract)) {
                            one_line(ui, RichText::new(&words).weak()).explained(&words);
                        }
                    });
                }
            },
        );
    }
}
