//! The row of buttons that ends every dialog.

use eframe::egui::{self, Label, Ui};

use crate::app::widgets::Explained;

pub(super) const CANCEL: [&str; 2] = ["Cancel", "Leave everything as it is."];

pub(super) const CLOSE: [&str; 2] = ["Close", ""];

/// A row of buttons, each with its explanation. Returns which was clicked. The first has the focus at first.
pub(super) fn buttons(ui: &mut Ui, entries: &[[&str; 2]]) -> Option<usize> {
    ui.add_space(8.0);
    let row = ui.horizontal_wrapped(|ui| {
        let responses: Vec<_> = entries
            .iter()
            .map(|[words, explanation]| {
                ui.add(egui::Button::new(*words).min_size(egui::vec2(70.0, 24.0))).explained(explanation)
            })
            .collect();
        if ui.memory(|memory| memory.focused().is_none())
            && !ui.input(|input| input.pointer.any_down())
            && !egui::Popup::is_any_open(ui.ctx())
        {
            responses[0].request_focus();
        }
        responses.iter().position(egui::Response::clicked)
    });
    row.inner
}

pub(super) fn ask(ui: &mut Ui, title: &str, words: &str, entries: &[[&str; 2]]) -> Option<usize> {
    ui.heading(title);
    ui.add_space(4.0);
    ui.add(Label::new(words).wrap().selectable(true));
    buttons(ui, entries)
}
