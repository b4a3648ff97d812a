//! What a device adds to the ideal port: overhead, latency, and the limits of its preemption and its credit.

use eframe::egui::Ui;
use lastbit_engine::model::id::{PortId, QueueId};
use lastbit_engine::model::scenario::{Edit, Field, MIN_FRAGMENTS, Owner};
use lastbit_engine::numbers::quantity::{Data, Time};

use super::form::Form;
use crate::app::host::show_problems;
use crate::app::widgets::{choice, row_label};

pub(super) fn show_hardware(form: &mut Form<'_, '_>, ui: &mut Ui, index: PortId) {
    let owner = Owner::Port(index);
    let must_open = form.must_show(owner, &["overhead", "latency", "min_latency", "min_fragment", "hold_advance"]);
    let words = ["Overhead and latency", "What the wire and the device add to each packet."];
    form.collapsing(ui, owner, words, must_open, |form, ui| {
        form.slider(ui, owner, Field::Overhead);
        show_latency(form, ui, index);
        show_min_fragment(form, ui, index);
        show_hold_advance(form, ui, index);
    });
}

fn show_latency(form: &mut Form<'_, '_>, ui: &mut Ui, index: PortId) {
    let owner = Owner::Port(index);
    let port = &form.scenario.ports[index];
    form.slider(ui, owner, Field::Latency);
    let varies = port.min_latency.is_some();
    if (varies || !port.latency.is_zero())
        && let Some(varies) = form.checkbox(ui, owner, varies, "the latency varies", "A packet may also take less.")
    {
        form.host.edit(Edit::MinLatency(index, varies.then_some(Time::ZERO)));
    }
    form.slider(ui, owner, Field::MinLatency);
}

fn show_min_fragment(form: &mut Form<'_, '_>, ui: &mut Ui, index: PortId) {
    let port = &form.scenario.ports[index];
    if port.min_fragment.is_none() && port.queues.iter().all(|queue| !queue.preemptable) {
        return;
    }
    let explanation = "The least that a fragment carries before it is cut, as ethtool counts it.";
    ui.horizontal(|ui| {
        row_label(ui, "least fragment", explanation);
        let sizes = MIN_FRAGMENTS.map(Data::bytes).map(|size| (size.clone(), size.to_string()));
        if let Some(size) =
            choice(ui, [&format!("{} least fragment", port.name), explanation], &port.least_fragment(), sizes)
        {
            form.host.edit(Edit::MinFragment(index, Some(size)));
        }
    });
    show_problems(ui, form.problems, Owner::Port(index), "min_fragment");
}

fn show_hold_advance(form: &mut Form<'_, '_>, ui: &mut Ui, index: PortId) {
    let owner = Owner::Port(index);
    let port = &form.scenario.ports[index];
    let is_known = port.hold_advance.is_some();
    let explanation = "Otherwise the bounds allow for any advance up to the longest piece that cannot be cut.";
    if (is_known || port.gates.iter().any(|entry| entry.hold))
        && let Some(is_known) = form.checkbox(ui, owner, is_known, "the hold advance is known", explanation)
    {
        form.host.edit(Edit::HoldAdvance(index, is_known.then_some(Time::ZERO)));
    }
    form.slider(ui, owner, Field::HoldAdvance);
}

/// Only a file or an import gives a shaper these.
pub(super) fn show_credit_limits(form: &mut Form<'_, '_>, ui: &mut Ui, id: QueueId) {
    let queue = form.scenario.queue(id);
    let Some((low, high)) = queue.credit_limits.as_ref().filter(|_| queue.shaper.is_some()) else { return };
    let explanation = "The device's locredit and hicredit. They stay as they are when the idleSlope changes.";
    if form.checkbox(ui, Owner::Queue(id), true, &format!("credit clamped: {low} to {high}"), explanation).is_some() {
        form.host.edit(Edit::Unclamp(id));
    }
}
