//! The bars: a queue's bound by each method, and each flow's along its path.

use eframe::egui::{Align, Layout, Ui};
use lastbit_engine::model::scenario::Bookmark;

use super::host::{Command, Host};
use super::session::Choice;
use super::widgets::{choice, one_line};

pub(super) fn toolbar(ui: &mut Ui, host: &mut Host<'_>) {
    let scenario = &host.session.analysis().scenario;
    let shown = host.session.focus.queue;
    if host.modes.in_lesson {
        one_line(ui, format!("Delay bounds of {}", scenario.queue_label(shown)));
        return;
    }
    ui.label("Delay bounds of");
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        host.tool(ui, Command::Pin, None);
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            let queues = scenario.queue_ids().map(|id| (id, scenario.queue_label(id)));
            if let Some(queue) = choice(ui, ["Queue shown", "The queue that the plots are about."], &shown, queues) {
                host.choose(Choice::Queue(Bookmark::new(scenario, queue)));
            }
        });
    });
}

pub(super) fn path_toolbar(ui: &mut Ui, host: &Host<'_>) {
    if host.modes.in_lesson {
        one_line(ui, "End-to-end bounds");
    }
}
