//! Arrival against service: which way round, and by which method.

use eframe::egui::Ui;

use super::host::{Command, Host};
use super::session::Choice;
use super::widgets::{choice, one_line};
use crate::figure::Plot;

#[derive(Default)]
pub(super) struct Curves {
    pub mirrored: bool,
}

impl Curves {
    pub fn plot(&self) -> Plot {
        if self.mirrored { Plot::MaxPlus } else { Plot::Curves }
    }
}

pub(super) fn toolbar(ui: &mut Ui, host: &mut Host<'_>, plot: Plot) {
    if host.modes.in_lesson {
        let caption = if plot == Plot::Curves { "Min-plus: data against time" } else { "Max-plus: time against data" };
        one_line(ui, caption);
    } else {
        host.tool(ui, Command::Mirror, None);
        method_choice(ui, host);
    }
}

pub(super) fn method_choice(ui: &mut Ui, host: &mut Host<'_>) {
    let focus = &host.session.focus;
    let bounds = host.session.solved().bounds.queue(focus.queue);
    let current = focus.method.filter(|&method| bounds.method(method).is_some());
    let methods = bounds.methods().iter().map(|bound| (Some(bound.method), bound.method.name().to_owned()));
    let entries = [(None, "Least proven".to_owned())].into_iter().chain(methods);
    if let Some(method) = choice(ui, ["Method", "The bound whose curves are drawn."], &current, entries) {
        host.choose(Choice::Method(method));
    }
}
