//! A port in the editor.

use eframe::egui::{Button, Ui};
use lastbit_engine::model::id::{PortId, QueueId};
use lastbit_engine::model::scenario::{Edit, Field, MOST_QUEUES, Owner};

use super::form::Form;
use super::gates::show_gates;
use super::hardware::show_hardware;
use super::queue::show_queue;
use super::section::{Heading, show_section};
use crate::app::host::show_problems;
use crate::app::widgets::Explained;

pub(super) fn show_port(form: &mut Form<'_, '_>, ui: &mut Ui, index: PortId) {
    let owner = Owner::Port(index);
    let port = &form.scenario.ports[index];
    let title = |_: &mut Form<'_, '_>, ui: &mut Ui| {
        ui.add(Button::new(format!("Port {}", port.name)).frame(false).truncate())
            .explained("An output port: a link and its queues.")
            .clicked()
    };
    let heading = Heading { owner, name: &port.name, starts_open: true, remark: None };
    show_section(form, ui, heading, title, |form, ui| {
        form.slider(ui, owner, Field::Rate);
        show_hardware(form, ui, index);
        show_gates(form, ui, index);
        for key in ["queues", "gates"] {
            show_problems(ui, form.problems, owner, key);
        }
        for queue in port.queues.keys() {
            show_queue(form, ui, QueueId { port: index, rank: queue });
        }
        ui.horizontal(|ui| {
            if port.queues.len() < MOST_QUEUES {
                form.button(
                    ui,
                    ["+ queue", &format!("Add a queue to {}", port.name), "Add a queue of the lowest priority."],
                    || Edit::AddQueue(index),
                );
            }
            form.button(
                ui,
                [
                    "+ next hop",
                    &format!("Add a hop after {}", port.name),
                    "Add a port like this one, which its flows pass next.",
                ],
                || Edit::Duplicate(owner),
            );
        });
    });
}
