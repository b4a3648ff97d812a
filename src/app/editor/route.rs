//! A flow's queue and its paths in the editor.

use eframe::egui::Ui;
use lastbit_engine::model::id::FlowId;
use lastbit_engine::model::scenario::{Edit, Flow, Owner};

use super::form::Form;
use crate::app::host::show_problems;
use crate::app::widgets::{Explained, row_label};

/// With more ports than this to add to a path, they are listed in a menu.
const MOST_BUTTONS: usize = 6;

/// The queue, and with several ports each path.
pub(super) fn show_route(form: &mut Form<'_, '_>, ui: &mut Ui, index: FlowId) {
    let owner = Owner::Flow(index);
    let flow = &form.scenario.flows[index];
    let ports = &form.scenario.ports;
    let mut queues: Vec<&String> = Vec::new();
    for name in ports.iter().flat_map(|port| &port.queues).map(|queue| &queue.name).chain([&flow.queue]) {
        if !queues.contains(&name) {
            queues.push(name);
        }
    }
    let entries = queues.into_iter().map(|name| (name, name.clone()));
    if let Some(queue) =
        form.pick(ui, index, ["queue", "The queue that it joins at every port."], &&flow.queue, entries)
    {
        form.replace(index, Flow { queue: queue.clone(), ..flow.clone() });
    }
    if ports.len() > 1 || form.must_show(owner, &["path", "paths"]) {
        for route in 0..flow.routes().len() {
            ui.push_id(route, |ui| show_path(form, ui, index, route));
        }
        show_branch(form, ui, index);
    }
    for key in ["queue", "path", "paths"] {
        show_problems(ui, form.problems, owner, key);
    }
}

fn show_path(form: &mut Form<'_, '_>, ui: &mut Ui, index: FlowId, route: usize) {
    let flow = &form.scenario.flows[index];
    let path = &flow.routes()[route];
    let number = (flow.routes().len() > 1).then_some(route + 1);
    let changed = |change: &dyn Fn(&mut Vec<String>)| {
        let mut routes = flow.routes().to_vec();
        change(&mut routes[route]);
        Edit::Route(index, routes)
    };
    let label = number.map_or("path".to_owned(), |number| format!("path {number}"));
    let whose = format!("{}{label} of {}", if number.is_some() { "" } else { "the " }, flow.name);
    ui.horizontal_wrapped(|ui| {
        row_label(ui, &label, "The ports that it passes, in order.");
        for (hop, name) in path.iter().enumerate() {
            let words = [&format!("{name} ✕")[..], &format!("Take {name} off {whose}"), "Take this port off the path."];
            form.button(ui, words, || {
                changed(&|path| {
                    path.remove(hop);
                })
            });
        }
        let unused = unused_ports(form, index);
        let buttons = |ui: &mut Ui| {
            for name in &unused {
                let words = [
                    &format!("+ {name}")[..],
                    &format!("Add {name} to {whose}"),
                    "Add this port at the end of the path.",
                ];
                form.button(ui, words, || changed(&|path| path.push(name.clone())));
            }
        };
        offer(
            ui,
            ["+ port", &format!("Add a port to {whose}"), "Add a port at the end of the path."],
            unused.len() > MOST_BUTTONS,
            buttons,
        );
    });
}

/// A further destination leaves the last path at its last port but one.
fn show_branch(form: &mut Form<'_, '_>, ui: &mut Ui, index: FlowId) {
    let flow = &form.scenario.flows[index];
    let unused = unused_ports(form, index);
    let Some(last) = flow.routes().last().filter(|last| !last.is_empty() && !unused.is_empty()) else { return };
    let trunk = &last[..(last.len() - 1).max(1)];
    let buttons = |ui: &mut Ui| {
        for name in &unused {
            let routes = || [flow.routes(), &[[trunk, std::slice::from_ref(name)].concat()]].concat();
            let words = [&name[..], &format!("Branch {} to {name}", flow.name), "Send a copy through this port."];
            form.button(ui, words, || Edit::Route(index, routes()));
        }
    };
    offer(
        ui,
        ["+ branch", &format!("Add a branch to {}", flow.name), "Multicast: send each packet to one more destination."],
        true,
        buttons,
    );
}

/// In a tree, a port that any path has cannot be reached a second way.
fn unused_ports(form: &Form<'_, '_>, index: FlowId) -> Vec<String> {
    let routes = form.scenario.flows[index].routes();
    let names = form.scenario.ports.iter().map(|port| &port.name);
    names.filter(|name| routes.iter().all(|route| !route.contains(name))).cloned().collect()
}

/// Some buttons, in place or behind a menu.
fn offer(ui: &mut Ui, [words, name, explanation]: [&str; 3], in_menu: bool, buttons: impl FnOnce(&mut Ui)) {
    if in_menu {
        let list = |ui: &mut Ui| eframe::egui::ScrollArea::vertical().max_height(320.0).show(ui, buttons);
        ui.menu_button(words, list).response.named(name, explanation);
    } else {
        buttons(ui);
    }
}
