//! A step's sliders and tools.

use eframe::egui::{RichText, Ui};
use lastbit_engine::model::scenario::Field;
use lastbit_engine::numbers::quantity::{Digits, Worded};
use lastbit_engine::words;
use lastbit_figures::lesson::{Step, Tool};
use lastbit_figures::plot::Plot;

use crate::app::host::Host;
use crate::app::session::Session;
use crate::app::widgets::{Explained, warn};
use crate::app::{claims, curves};

pub(in crate::app) fn show(ui: &mut Ui, host: &mut Host<'_>, step: &Step) {
    let draft = &host.session.document.draft;
    let mut owner = None;
    for &parameter in step.sliders.iter().filter(|&&parameter| draft.value(parameter).is_some()) {
        if owner.replace(parameter.owner) != Some(parameter.owner) {
            ui.label(RichText::new(draft.owner_label(parameter.owner)).small().weak());
        }
        // A packet stays within the time that the step shows.
        let in_view = step.time.filter(|_| parameter.field == Field::Time);
        host.slider_over(ui, parameter, in_view.map(|time| (time.low.max(0.0), time.high)));
    }
    let placed = step.challenge().map_or(&[][..], |challenge| &challenge.place);
    for &flow in placed {
        if let Some(flow) = draft.flows.get(flow).filter(|flow| placed.len() > 1 && !flow.source.packets().is_empty()) {
            ui.label(RichText::new(&flow.name).small().weak());
        }
        host.packet_list(ui, flow);
    }
    if !placed.is_empty() && step.show.contains(&Plot::Timeline) {
        ui.label(RichText::new("Or click a lane of the link to add a packet, and drag it.").small().weak());
    }
    if host.session.focus.own_claim.is_some() && step.challenge().is_none() {
        ui.label(RichText::new("your claim").small().weak());
        claims::own_claim_controls(ui, host);
    }
    if step.tools.contains(&Tool::WorstCase) {
        ui.horizontal(|ui| host.traffic_switch(ui));
    }
    if step.tools.contains(&Tool::Method) {
        ui.horizontal(|ui| {
            ui.label("Method");
            curves::method_choice(ui, host);
        });
    }
    let caveat = Worded::of(|digits| caveat(host.session, digits).unwrap_or_default());
    if !caveat.text.is_empty() {
        warn(ui, RichText::new(format!("⚠ {}", caveat.text))).explained(&caveat.exact);
    }
}

/// Says so when the sliders have left the range that the step's words are about.
fn caveat(session: &Session, digits: &Digits) -> Option<String> {
    let bounds = &session.analysis().bounds;
    let queue = bounds.queue(session.focus.queue);
    if let (Err(missing), Some(_)) = (&queue.guarantee, queue.traffic()) {
        return Some(format!("{}. The formulas above do not apply.", words::no_bound(bounds, missing, digits)));
    }
    let breach = words::breaches(&session.results.fresh_run()?.trace, digits).next()?;
    Some(format!("{breach}. No bound covers such traffic."))
}
