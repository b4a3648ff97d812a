//! Where the menu, the side panel, the plots, the status line and a dialog go.

use eframe::egui::{self, Ui};
use lastbit_figures::plot::Plot;

use super::dialogs::{Dialog, WindowState};
use super::host::Host;
use super::lesson::LessonPanel;
use super::{App, menu, status, summary, theme};

impl App {
    /// Returns the place of the status line, which is filled once the edits are in.
    pub(super) fn show_controls(&mut self, ui: &mut Ui) -> egui::Rect {
        let host = &mut Host { modes: self.modes(), session: &self.session, actions: &mut self.actions };
        if self.dialog.is_none() {
            menu::take_input(&self.context, host);
        }
        egui::Panel::top("menu").show(ui, |ui| menu::show(ui, host, &self.storage.settings.recent));
        let status = egui::Panel::bottom("status").exact_size(32.0).show(ui, |ui| ui.available_rect_before_wrap());
        let most = (ui.available_width() * 0.48).max(240.0);
        let panel = |id: &'static str, width: f32| egui::Panel::left(id).default_size(width).size_range(240.0..=most);
        if let Some(lesson) = &mut self.lesson {
            let done = &self.storage.settings.done;
            let labels = &self.panes.plots.labels;
            // The calculator's lines need a column too.
            let has_lines = lesson.step().show.contains(&Plot::Calculator);
            let panel = if has_lines { panel("lesson beside lines", 340.0) } else { panel("lesson", 450.0) };
            panel.show(ui, |ui| lesson.show(ui, host, done, labels));
        } else if self.shows_editor && self.panes.shows_network() {
            let tallest = (0.6 * ui.available_height()).max(100.0);
            let details = egui::Panel::bottom("details").resizable(true).default_size(222.0).size_range(80.0..=tallest);
            details
                .show(ui, |ui| self.panes.network.details(ui, host, |ui, host| self.editor.show_chosen_flow(ui, host)));
        } else if self.shows_editor && self.panes.shows_calculator() {
            panel("calculator", 380.0).show(ui, |ui| self.panes.calculator.show(ui, host, &mut self.panes.plots));
        } else if self.shows_editor {
            panel("editor", 344.0).show(ui, |ui| {
                summary::show(ui, host);
                self.editor.show(ui, host);
            });
        }
        status.inner
    }

    pub(super) fn show_results(&mut self, ui: &mut Ui, status: egui::Rect) {
        let host = &mut Host { modes: self.modes(), session: &self.session, actions: &mut self.actions };
        egui::CentralPanel::default().frame(theme::paper(ui)).show(ui, |ui| self.panes.show(ui, host));
        let mut line = ui.new_child(egui::UiBuilder::new().id_salt("status line").max_rect(status));
        status::show(&mut line, host, self.storage.autosave.failure.as_ref());
    }

    pub(super) fn show_dialog(&mut self) {
        let session = &self.session;
        let panes = &self.panes;
        let system = &self.system;
        let window = WindowState {
            session,
            panes,
            system,
            lesson: self.lesson.as_ref().map(LessonPanel::lesson),
            done: &self.storage.settings.done,
            inputs: self.inputs(),
        };
        if let Some(answer) = self.dialog.as_mut().and_then(|dialog| dialog.show(&self.context, &window)) {
            if let Some(Dialog::Import(importer)) = self.dialog.take() {
                self.storage.sources.extend_from_slice(importer.files());
            }
            self.take_answer(answer);
            self.context.request_repaint();
        }
    }
}
