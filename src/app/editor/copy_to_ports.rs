//! One edit that gives many ports a class's shaper, or a gate list.

use eframe::egui::{Button, Ui};
use lastbit_engine::model::id::{PortId, QueueId};
use lastbit_engine::model::scenario::Edit;
use lastbit_engine::words::counted;

use super::form::Form;
use crate::app::widgets::Explained;

pub(super) fn show_copy_shaper(form: &mut Form<'_, '_>, ui: &mut Ui, id: QueueId) {
    let name = format!("Copy the shaper of {}", form.scenario.queue_label(id));
    let explanation = "Give this class the same CBS, ETS, ATS and preemption settings at other ports.";
    show_copy_menu(form, ui, ["Copy shaper to…", &name, explanation], |ports| Edit::CopyShaper(id, ports));
}

pub(super) fn show_copy_gates(form: &mut Form<'_, '_>, ui: &mut Ui, port: PortId) {
    let name = format!("Copy the gates of {}", form.scenario.ports[port].name);
    let explanation = "Give other ports this gate list. Each keeps its own offset.";
    show_copy_menu(form, ui, ["Copy gates to…", &name, explanation], |ports| Edit::CopyGates(port, ports));
}

/// The sets of ports to choose from.
fn scopes(form: &Form<'_, '_>) -> Vec<(String, Vec<PortId>)> {
    let session = form.host.session;
    let analysis = session.analysis();
    let map = &session.analysis().layout().map;
    let ports = |is_in: &dyn Fn(PortId) -> bool| {
        analysis.network.ports.keys().filter(|&port| is_in(port)).filter_map(|port| session.in_draft(port)).collect()
    };
    let mut scopes = vec![
        ("every port".to_owned(), ports(&|_| true)),
        ("the ports of switches".to_owned(), ports(&|port| map.nodes[map.links[port][0]].is_switch())),
    ];
    if let Some(flow) = session.focus.flow.map(|flow| &analysis.network.flows[flow]) {
        scopes.push((format!("the path of {}", flow.name), ports(&|port| flow.queues().any(|hop| hop.port == port))));
    }
    scopes
}

fn show_copy_menu(
    form: &mut Form<'_, '_>,
    ui: &mut Ui,
    [words, name, explanation]: [&str; 3],
    edit: impl Fn(Vec<PortId>) -> Edit,
) {
    if form.scenario.ports.len() == 1 {
        return;
    }
    let menu = ui.menu_button(words, |ui| {
        for (scope, ports) in scopes(form) {
            let button = Button::new(format!("{scope} ({})", counted(ports.len(), "port")));
            if ui.add_enabled(!ports.is_empty(), button).explained("Undo takes it back at all of them.").clicked() {
                form.host.edit_and_tell(edit(ports), format!("Copied to {scope}."));
            }
        }
    });
    menu.response.named(name, explanation);
}
