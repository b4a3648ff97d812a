//! A queue in the editor.

use eframe::egui::{Button, Label, RichText, Ui};
use lastbit_engine::model::id::{PortId, QueueId};
use lastbit_engine::model::scenario::{Bookmark, Edit, Field, Owner, Regulator, Shaper};
use lastbit_engine::numbers::exact::ratio;
use lastbit_engine::numbers::quantity::{Data, Digits, Quantity, Worded};
use lastbit_engine::study::reserve::GatedSlope;
use lastbit_engine::words;
use lastbit_figures::plot::Ink;

use super::{Form, Heading};
use crate::app::host::{Action, complain_about};
use crate::app::session::Choice;
use crate::app::theme;
use crate::app::widgets::Explained;

/// A queue with more flows than this lists them a page at a time.
const FLOWS_A_PAGE: usize = 25;

impl Form<'_, '_> {
    pub(super) fn queue(&mut self, ui: &mut Ui, id: QueueId) {
        let owner = Owner::Queue(id);
        let queue = self.scenario.queue(id);
        let label = self.scenario.queue_label(id);
        let in_use = self.bounds_for(id).filter(|(bounds, id)| !bounds.network.queue(*id).visits.is_empty());
        let remark = in_use.map(|(bounds, id)| match &bounds.queue(id).guarantee {
            Ok(bound) => {
                let words = Worded::of(|digits| format!("≤ {}", digits.up(&bound.gap.delay)));
                (RichText::new(&words.text).weak(), words.hint("The least proven bound on its delay."))
            }
            Err(reason) => {
                (RichText::new("no bound").weak(), format!("{}.", words::no_bound(bounds, reason, &Digits::usual())))
            }
        });
        let title = |editor: &mut Self, ui: &mut Ui| {
            let words = (RichText::new("■").color(theme::colour(ui, Ink::of(id.rank))), &queue.name[..]);
            let button = ui.add(Button::selectable(editor.chosen == Some(id), words).truncate());
            let is_chosen = button
                .named(format!("Queue {label}"), "Show this queue in the plots. Higher queues come first.")
                .clicked();
            if is_chosen {
                editor.host.choose(Choice::Queue(Bookmark::new(editor.scenario, id)));
            }
            is_chosen
        };
        self.section(
            ui,
            Heading { owner, name: &queue.name, starts_open: self.chosen == Some(id), remark },
            title,
            |editor, ui| {
                editor.switches(ui, id);
                if editor.shows_selection(id.port) {
                    ui.horizontal(|ui| editor.selection(ui, id));
                    complain_about(ui, editor.problems, owner, "preemptable");
                }
                editor.slider(ui, owner, Field::Quantum);
                editor.slider(ui, owner, Field::MaxPacket);
                editor.slider(ui, owner, Field::IdleSlope);
                editor.credit_limits(ui, id);
                editor.shaper_tools(ui, id);
                editor.spread_shaper(ui, id);
                editor.flows(ui, id);
                editor.button(ui, ["+ flow", &format!("Add a flow to {label}"), "Add a flow to this queue."], || {
                    Edit::AddFlow(id)
                });
            },
        );
    }

    fn switches(&mut self, ui: &mut Ui, id: QueueId) {
        let owner = Owner::Queue(id);
        let queue = self.scenario.queue(id);
        ui.horizontal(|ui| {
            if let Some(is_shaped) = self.tick(
                ui,
                owner,
                queue.shaper.is_some(),
                "CBS",
                "A credit-based shaper (802.1Qav): it pauses after each packet, to hold the queue to its idleSlope.",
            ) {
                let idle_slope = self.scenario.ports[id.port].rate.times(ratio(2, 5));
                self.host.edit(Edit::Shape(id, is_shaped.then_some(Shaper::Cbs { idle_slope, freeze: false })));
            }
            if let Some(idle_slope) = queue.idle_slope().cloned()
                && let Some(freeze) = self.tick(
                    ui,
                    owner,
                    queue.freezes(),
                    "freeze",
                    "Hold the credit while a higher unshaped queue sends, as in Theorem 6.",
                )
            {
                self.host.edit(Edit::Shape(id, Some(Shaper::Cbs { idle_slope, freeze })));
            }
            if let Some(is_on) = self.tick(
                ui,
                owner,
                queue.regulator.is_some(),
                "ATS",
                "A regulator (802.1Qcr) that reshapes each flow to its contract.",
            ) {
                self.host.edit(Edit::Regulate(id, is_on.then_some(Regulator::Ats)));
            }
        });
    }

    /// A port that uses neither ETS nor preemption has their switches in its queues' menus.
    pub(super) fn shows_selection(&self, port: PortId) -> bool {
        self.scenario.ports[port].queues.iter().any(|queue| queue.preemptable || queue.quantum.is_some())
    }

    pub(super) fn selection(&mut self, ui: &mut Ui, id: QueueId) {
        let owner = Owner::Queue(id);
        let queue = self.scenario.queue(id);
        let explanation = "Enhanced Transmission Selection (802.1Qaz): adjacent queues with a quantum take turns.";
        if let Some(is_on) = self.tick(ui, owner, queue.quantum.is_some(), "ETS", explanation) {
            self.host.edit(Edit::Share(id, is_on.then(|| Data::bytes(1500))));
        }
        let explanation =
            "Frame preemption (802.1Qbu): the other queues, which are express, go first and may cut its packets.";
        if let Some(is_on) = self.tick(ui, owner, queue.preemptable, "preemptable", explanation) {
            self.host.edit(Edit::Preempt(id, is_on));
        }
    }

    /// In the queue's menu. It starts at what its flows send.
    pub(super) fn size_limit(&mut self, ui: &mut Ui, id: QueueId) {
        let scenario = self.scenario;
        let explanation = "The largest packet that the queue takes, as Linux's max-sdu sets it.";
        if let Some(is_on) =
            self.tick(ui, Owner::Queue(id), scenario.queue(id).max_packet.is_some(), "size limit", explanation)
        {
            let largest = scenario.flows_in(id).map(|flow| scenario.flows[flow].max_packet.clone()).max();
            self.host.edit(Edit::LimitSize(id, is_on.then(|| largest.unwrap_or(Data::bytes(1500)))));
        }
    }

    fn shaper_tools(&mut self, ui: &mut Ui, id: QueueId) {
        let port = &self.scenario.ports[id.port];
        let queue = self.scenario.queue(id);
        let Some((slope, (bounds, analysis_id))) = queue.idle_slope().zip(self.bounds_for(id)) else { return };
        if let Some(GatedSlope { real, scaled }) = GatedSlope::of(bounds.network.queue(analysis_id)) {
            let words = Worded::of(|digits| {
                format!("Credit grows only while the gate is open, so the class really gets {}.", digits.down(&real))
            });
            ui.add(Label::new(RichText::new(words.text).small().weak()).wrap()).explained(&words.exact);
            let fits = scaled <= port.rate;
            let button = ui
                .add_enabled(fits, Button::new(Worded::of(|digits| format!("Scale to {}", digits.near(&scaled))).text));
            let explanation = match fits {
                true => {
                    format!("Times the cycle over the open time, as in 802.1Q. At {scaled:?} the class gets {slope}.")
                }
                false => "That is above the link rate.".to_owned(),
            };
            if button.explained(&explanation).clicked() {
                self.host.edit(Edit::Set(Owner::Queue(id).with(Field::IdleSlope), scaled.exact().clone()));
            }
        }
        if self.scenario.flows.iter().any(|flow| flow.queue == queue.name && flow.deadline.is_some()) {
            let button = ui.button("Least idleSlope for the deadlines");
            let name = format!("Least idleSlope for {}", self.scenario.queue_label(id));
            let explanation = "Find the least slope, the same at every port, that guarantees this class's deadlines.";
            if button.named(name, explanation).clicked() {
                self.host.ask(Action::Reserve(queue.name.clone()));
            }
        }
    }

    fn flows(&mut self, ui: &mut Ui, id: QueueId) {
        let flows: Vec<_> = self.scenario.flows_in(id).collect();
        let pages = flows.len().div_ceil(FLOWS_A_PAGE);
        let page = self.state.pages.entry(id).or_default();
        if pages > 1 {
            ui.horizontal(|ui| {
                let back = ui.button("◂").named("Earlier flows", "Show the page of flows before.").clicked();
                let on = ui.button("▸").named("Later flows", "Show the next page of flows.").clicked();
                *page = (*page + pages + usize::from(on) - usize::from(back)) % pages;
                ui.weak(format!("{} flows, page {} of {pages}", flows.len(), *page + 1));
            });
        }
        let page = (*page).min(pages.saturating_sub(1));
        // A flow is listed at each port of its path, so its controls need ids of their own there.
        ui.push_id(id, |ui| {
            flows
                .iter()
                .skip(page * FLOWS_A_PAGE)
                .take(FLOWS_A_PAGE)
                .for_each(|&flow| self.flow(ui, flow, flows.len() <= 3))
        });
    }
}
