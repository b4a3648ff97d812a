//! A queue in the editor.

use eframe::egui::{Button, Label, RichText, Ui};
use lastbit_engine::model::id::QueueId;
use lastbit_engine::model::scenario::{Bookmark, Edit, Field, Owner, Regulator, Shaper};
use lastbit_engine::numbers::exact::ratio;
use lastbit_engine::numbers::quantity::{Digits, Quantity, Rate, Worded};
use lastbit_engine::study::reserve::GatedSlope;
use lastbit_engine::words;
use lastbit_figures::plot::Ink;

use super::copy_to_ports::show_copy_shaper;
use super::flow::show_flow;
use super::form::Form;
use super::hardware::show_credit_limits;
use super::section::{Heading, show_section};
use super::selection::{show_selection, shows_selection};
use crate::app::host::{Action, show_problems};
use crate::app::session::Choice;
use crate::app::theme;
use crate::app::widgets::{Explained, steady};

/// A queue with more flows than this lists them a page at a time.
const FLOWS_A_PAGE: usize = 25;

pub(super) fn show_queue(form: &mut Form<'_, '_>, ui: &mut Ui, id: QueueId) {
    let owner = Owner::Queue(id);
    let queue = form.scenario.queue(id);
    let label = form.scenario.queue_label(id);
    let in_use = form.bounds_for(id).filter(|(bounds, id)| !bounds.network.queue(*id).visits.is_empty());
    let remark = in_use.map(|(bounds, id)| match &bounds.queue(id).guarantee {
        Ok(bound) => {
            let words = Worded::of(|digits| format!("≤ {}", digits.up(&bound.gap.delay)));
            (RichText::new(&words.text).weak(), words.hint("The least proven bound on its delay."))
        }
        Err(reason) => {
            (RichText::new("no bound").weak(), format!("{}.", words::no_bound(bounds, reason, &Digits::usual())))
        }
    });
    let title = |form: &mut Form<'_, '_>, ui: &mut Ui| {
        let words = (RichText::new("■").color(theme::colour(ui, Ink::of(id.rank))), &queue.name[..]);
        let button = ui.add(Button::selectable(form.chosen == Some(id), words).truncate());
        let is_chosen =
            button.named(format!("Queue {label}"), "Show this queue in the plots. Higher queues come first.").clicked();
        if is_chosen {
            form.host.choose(Choice::Queue(Bookmark::new(form.scenario, id)));
        }
        is_chosen
    };
    show_section(
        form,
        ui,
        Heading { owner, name: &queue.name, starts_open: form.chosen == Some(id), remark },
        title,
        |form, ui| {
            show_switches(form, ui, id);
            if shows_selection(form, id.port) {
                ui.horizontal(|ui| show_selection(form, ui, id));
                show_problems(ui, form.problems, owner, "preemptable");
            }
            form.slider(ui, owner, Field::Quantum);
            form.slider(ui, owner, Field::MaxPacket);
            form.slider(ui, owner, Field::IdleSlope);
            show_credit_limits(form, ui, id);
            show_shaper_tools(form, ui, id);
            show_copy_shaper(form, ui, id);
            show_flows(form, ui, id);
            form.button(ui, ["+ flow", &format!("Add a flow to {label}"), "Add a flow to this queue."], || {
                Edit::AddFlow(id)
            });
        },
    );
}

fn show_switches(form: &mut Form<'_, '_>, ui: &mut Ui, id: QueueId) {
    let owner = Owner::Queue(id);
    let queue = form.scenario.queue(id);
    ui.horizontal(|ui| {
        if let Some(is_shaped) = form.checkbox(
            ui,
            owner,
            queue.shaper.is_some(),
            "CBS",
            "A credit-based shaper (802.1Qav): it pauses after each packet, to hold the queue to its idleSlope.",
        ) {
            let idle_slope = form.scenario.ports[id.port].rate.times(ratio(2, 5));
            form.host.edit(Edit::Shape(id, is_shaped.then_some(Shaper::Cbs { idle_slope, freeze: false })));
        }
        if let Some(idle_slope) = queue.idle_slope().cloned()
            && let Some(freeze) = form.checkbox(
                ui,
                owner,
                queue.freezes(),
                "freeze",
                "Hold the credit while a higher unshaped queue sends, as in Theorem 6.",
            )
        {
            form.host.edit(Edit::Shape(id, Some(Shaper::Cbs { idle_slope, freeze })));
        }
        if let Some(is_on) = form.checkbox(
            ui,
            owner,
            queue.regulator.is_some(),
            "ATS",
            "A regulator (802.1Qcr) that reshapes each flow to its contract.",
        ) {
            form.host.edit(Edit::Regulate(id, is_on.then_some(Regulator::Ats)));
        }
    });
}

/// What the class really gets behind its gate, and the idleSlope that makes up for that, unless this is that one.
fn show_scaling(
    form: &mut Form<'_, '_>,
    ui: &mut Ui,
    id: QueueId,
    slope: &Rate,
    GatedSlope { real, scaled }: GatedSlope,
) {
    let words = Worded::of(|digits| {
        format!("Credit grows only while the gate is open, so the class really gets {}.", digits.down(&real))
    });
    ui.add(Label::new(RichText::new(words.text).small().weak()).wrap()).explained(&words.exact);
    let is_this =
        |(queue, [_, to]): &&(Bookmark<QueueId>, [Rate; 2])| to == slope && queue.within(form.scenario) == Some(id);
    if let Some((_, [from, _])) = form.state.scaled.iter().find(is_this) {
        ui.weak(Worded::of(|digits| format!("Scaled from {}", digits.near(from))).text);
        return;
    }
    let fits = scaled <= form.scenario.ports[id.port].rate;
    let button =
        ui.add_enabled(fits, Button::new(Worded::of(|digits| format!("Scale to {}", digits.near(&scaled))).text));
    let explanation = if fits {
        format!("Times the cycle over the open time, as in 802.1Q. At {scaled:?} the class gets {slope}.")
    } else {
        "That is above the link rate.".to_owned()
    };
    if button.explained(&explanation).clicked() {
        form.host.edit(Edit::Set(Owner::Queue(id).with(Field::IdleSlope), scaled.exact().clone()));
        form.state.scaled.push((Bookmark::new(form.scenario, id), [slope.clone(), scaled]));
    }
}

fn show_shaper_tools(form: &mut Form<'_, '_>, ui: &mut Ui, id: QueueId) {
    let queue = form.scenario.queue(id);
    let Some((slope, (bounds, analysis_id))) = queue.idle_slope().zip(form.bounds_for(id)) else { return };
    if let Some(gated) = GatedSlope::of(bounds.network.queue(analysis_id)) {
        steady(ui, ui.make_persistent_id((id, "gated")), |ui| show_scaling(form, ui, id, slope, gated));
    }
    if form.scenario.flows.iter().any(|flow| flow.queue == queue.name && flow.deadline.is_some()) {
        let button = ui.button("Least idleSlope for the deadlines");
        let name = format!("Least idleSlope for {}", form.scenario.queue_label(id));
        let explanation = "Find the least slope, the same at every port, that guarantees this class's deadlines.";
        if button.named(name, explanation).clicked() {
            form.host.ask(Action::Reserve(queue.name.clone()));
        }
    }
}

fn show_flows(form: &mut Form<'_, '_>, ui: &mut Ui, id: QueueId) {
    let flows: Vec<_> = form.scenario.flows_in(id).collect();
    let pages = flows.len().div_ceil(FLOWS_A_PAGE);
    let sections = form.sections_of_sought();
    let sought = sections.last().and_then(|last| flows.iter().position(|&flow| Owner::Flow(flow) == *last));
    let page = form.state.pages.entry(id).or_default();
    *page = sought.map_or(*page, |place| place / FLOWS_A_PAGE);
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
        for &flow in flows.iter().skip(page * FLOWS_A_PAGE).take(FLOWS_A_PAGE) {
            show_flow(form, ui, flow, flows.len() <= 3);
        }
    });
}
