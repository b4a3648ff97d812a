//! The switches of a queue that its menu may hold: ETS, preemption and the size limit.

use eframe::egui::Ui;
use lastbit_engine::model::id::{PortId, QueueId};
use lastbit_engine::model::scenario::{Edit, Owner};
use lastbit_engine::numbers::quantity::Data;

use super::form::Form;

/// A port that uses neither ETS nor preemption has their switches in its queues' menus.
pub(super) fn shows_selection(form: &Form<'_, '_>, port: PortId) -> bool {
    form.scenario.ports[port].queues.iter().any(|queue| queue.preemptable || queue.quantum.is_some())
}

pub(super) fn show_selection(form: &mut Form<'_, '_>, ui: &mut Ui, id: QueueId) {
    let owner = Owner::Queue(id);
    let queue = form.scenario.queue(id);
    let explanation = "Enhanced Transmission Selection (802.1Qaz): adjacent queues with a quantum take turns.";
    if let Some(is_on) = form.checkbox(ui, owner, queue.quantum.is_some(), "ETS", explanation) {
        form.host.edit(Edit::Share(id, is_on.then(|| Data::bytes(1500))));
    }
    let explanation =
        "Frame preemption (802.1Qbu): the other queues, which are express, go first and may cut its packets.";
    if let Some(is_on) = form.checkbox(ui, owner, queue.preemptable, "preemptable", explanation) {
        form.host.edit(Edit::Preempt(id, is_on));
    }
}

/// In the queue's menu. It starts at what its flows send.
pub(super) fn show_size_limit(form: &mut Form<'_, '_>, ui: &mut Ui, id: QueueId) {
    let scenario = form.scenario;
    let explanation = "The largest packet that the queue takes, as Linux's max-sdu sets it.";
    if let Some(is_on) =
        form.checkbox(ui, Owner::Queue(id), scenario.queue(id).max_packet.is_some(), "size limit", explanation)
    {
        let largest = scenario.flows_in(id).map(|flow| scenario.flows[flow].max_packet.clone()).max();
        form.host.edit(Edit::LimitSize(id, is_on.then(|| largest.unwrap_or(Data::bytes(1500)))));
    }
}
