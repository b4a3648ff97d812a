//! The scenario's own settings in the editor, around those of its ports.

use eframe::egui::{Button, Label, RichText, Ui};
use lastbit_engine::model::scenario::{Bookmark, Edit, Field, Identity, Owner};
use lastbit_engine::numbers::quantity::Time;

use super::flow::show_flow;
use super::form::{Form, is_within};
use super::port::show_port;
use super::section::show_name_box;
use crate::app::host::Command;
use crate::app::session::Choice;
use crate::app::summary::conditions;
use crate::app::tab::Tab;
use crate::app::widgets::{Explained, choice, error_label};

pub(super) fn show_scenario(form: &mut Form<'_, '_>, ui: &mut Ui) {
    let scenario = form.scenario;
    ui.add_space(4.0);
    if form.is_renaming(Owner::Scenario) {
        ui.horizontal(|ui| show_name_box(form, ui, Owner::Scenario, &scenario.title));
    } else {
        let title = RichText::new(if scenario.title.is_empty() { "Untitled" } else { &scenario.title }).size(15.0);
        if ui
            .add(Button::new(title).frame(false).wrap())
            .explained("The scenario's title. Click to change it.")
            .clicked()
        {
            form.start_renaming(ui, Owner::Scenario);
        }
    }
    if !scenario.notes.is_empty() {
        ui.add(Label::new(RichText::new(&scenario.notes).small().weak()).wrap());
    }

    show_clocks(form, ui);
    show_port_choice(form, ui);
    let has_problem = |port| form.problems.iter().any(|problem| is_within(scenario, problem.owner, Owner::Port(port)));
    let chosen = form.chosen.map(|queue| queue.port).unwrap_or_default();
    if let Some(&Owner::Port(port)) = form.sections_of_sought().first() {
        form.state.visited = Some((Bookmark::new(scenario, port), form.chosen));
    }
    form.state.visited.take_if(|(_, chosen)| *chosen != form.chosen);
    let visited = form.state.visited.as_ref().and_then(|(port, _)| port.within(scenario));
    for port in scenario
        .ports
        .keys()
        .filter(|&port| port == chosen || Some(port) == visited || has_problem(port))
        .collect::<Vec<_>>()
    {
        ui.separator();
        show_port(form, ui, port);
    }
    // A flow whose queue or path is wrong has no place above.
    for flow in scenario
        .flows
        .keys()
        .filter(|&flow| !form.problems.is_empty() && scenario.first_hop(&scenario.flows[flow]).is_none())
        .take(20)
    {
        show_flow(form, ui, flow, true);
    }
    ui.separator();
    for problem in form
        .problems
        .iter()
        .filter(|problem| problem.owner == Owner::Scenario && !["duration", "clock_error"].contains(&problem.key))
    {
        error_label(ui, &problem.in_full(scenario));
    }

    let must_open = form.must_show(Owner::Scenario, &["duration"]);
    form.collapsing(ui, Owner::Scenario, ["Simulation", "How long the sources send."], must_open, show_duration);
}

/// Of several ports, only the chosen one is shown, and any that has a mistake.
fn show_port_choice(form: &mut Form<'_, '_>, ui: &mut Ui) {
    let Some(chosen) = form.chosen.filter(|_| form.scenario.ports.len() > 1) else { return };
    let analysis = form.host.session.analysis();
    ui.horizontal(|ui| {
        form.host.tool(ui, Command::Show(Tab::Network), Some("◂ Network"));
        let ports = form.scenario.ports.iter_enumerated().map(|(id, port)| (id, port.name.clone()));
        let port = choice(ui, ["Port shown", "The port that the editor and the plots are about."], &chosen.port, ports);
        if let Some(port) = port.and_then(|port| port.carried(form.scenario, &analysis.scenario)) {
            let queue = form.host.session.focus.queue_at(port, analysis);
            form.host.choose(Choice::Queue(Bookmark::new(&analysis.scenario, queue)));
        }
    });
    ui.weak(conditions::no_verdict(form.host.session).unwrap_or(&form.host.session.results.summary));
}

/// Offered only where there is a gate list or a phase for clocks to keep.
fn show_clocks(form: &mut Form<'_, '_>, ui: &mut Ui) {
    let has_gates = form.scenario.ports.iter().any(|port| !port.gates.is_empty());
    let has_phases = form.scenario.flows.iter().any(|flow| flow.contract.phase().is_some());
    if !(has_gates || has_phases || form.scenario.clock_error.is_some()) {
        return;
    }
    let explanation =
        "Gate lists and sources keep time to within an error ε, so bounds may use their offsets and phases.";
    if let Some(is_set) =
        form.checkbox(ui, Owner::Scenario, form.scenario.clock_error.is_some(), "clocks are synchronised", explanation)
    {
        form.host.edit(Edit::ClockError(is_set.then(|| Time::microseconds(1))));
    }
    form.slider(ui, Owner::Scenario, Field::ClockError);
}

fn show_duration(form: &mut Form<'_, '_>, ui: &mut Ui) {
    let is_set = form.scenario.duration.is_some();
    let explanation = "Otherwise it is long enough for a few dozen packets.";
    if let Some(is_set) = form.checkbox(ui, Owner::Scenario, is_set, "set the duration", explanation) {
        let present = &form.host.session.analysis().network.duration;
        form.host.edit(Edit::Duration(is_set.then(|| present.clone())));
    }
    form.slider(ui, Owner::Scenario, Field::Duration);
}
