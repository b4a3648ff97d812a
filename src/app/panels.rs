//! Where the menu, the side panel, the plots, the status line and a dialog go.

use eframe::egui::{self, Ui};
use lastbit_figures::plot::Plot;

use super::dialogs::{Dialog, WindowState};
use super::host::Host;
use super::storage::Origin;
use super::{App, menu, status, summary, theme};

impl App {
    /// Returns the place of the status line, which is filled once the edits are in.
    pub(super) fn show_controls(&mut self, ui: &mut Ui) -> Option<egui::Rect> {
        let host = &mut Host { modes: self.modes(), session: &self.session, actions: &mut self.actions };
        if self.dialog.is_none() {
            menu::take_input(&self.context, host);
        }
        // A lesson that is presented has a bar of its own, in place of the menu and the status line.
        let is_bare = host.modes.presenting && self.lesson.is_some();
        if !is_bare {
            let open = self.draft.as_ref().and_then(|draft| draft.kept.as_ref()).map(|(id, _)| *id);
            let drafts: Vec<_> = self.storage.drafts.all().iter().filter(|draft| Some(draft.id) != open).collect();
            let left = self.left_lesson.as_ref().map(|panel| &panel.lesson().title[..]);
            egui::Panel::top("menu").show(ui, |ui| menu::show(ui, host, &self.storage.settings.recent, &drafts, left));
        }
        let is_previewed = self.lesson.as_ref().is_some_and(|panel| panel.origin == Origin::Preview);
        if let Some(draft) =
            self.draft.as_ref().filter(|_| !host.modes.is_writing && !is_previewed && !host.modes.presenting)
        {
            egui::Panel::top("draft bar").show(ui, |ui| ui.horizontal(|ui| draft.show_bar(ui, host)));
        }
        let status = egui::Panel::bottom("status").exact_size(32.0);
        let status = (!is_bare).then(|| status.show(ui, |ui| ui.available_rect_before_wrap()).inner);
        let most = (ui.available_width() * 0.48).max(240.0);
        let panel = |id: &'static str, width: f32| egui::Panel::left(id).default_size(width).size_range(240.0..=most);
        if let Some(lesson) = &mut self.lesson {
            if is_bare || host.modes.folds_text {
                egui::Panel::top("lesson bar").show(ui, |ui| ui.horizontal(|ui| lesson.show_bar(ui, host)));
            }
            // The calculator's lines need a column too.
            let panel = match lesson.step().show.contains(&Plot::Calculator) {
                _ if is_bare => panel("presented lesson", 0.3 * ui.available_width()),
                true => panel("lesson beside lines", 340.0),
                false => panel("lesson", 450.0),
            };
            if !host.modes.folds_text {
                panel.show(ui, |ui| lesson.show(ui, host, &self.storage.settings.done, &self.panes.plots.labels));
            } else if !lesson.step().sliders.is_empty() && self.session.focus.concealed.is_none() {
                egui::Panel::bottom("lesson sliders").show(ui, |ui| lesson.show_sliders(ui, host));
            }
        } else if let Some(draft) = self.draft.as_mut().filter(|_| host.modes.is_writing) {
            panel("draft", 490.0).show(ui, |ui| draft.show(ui, host));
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
        status
    }

    pub(super) fn show_results(&mut self, ui: &mut Ui, status: Option<egui::Rect>) {
        let host = &mut Host { modes: self.modes(), session: &self.session, actions: &mut self.actions };
        // A homework's numbers are not known before its student is.
        let awaits_name = self.lesson.as_ref().is_some_and(|panel| panel.work.is_none());
        let has_no_step = host.modes.is_writing && self.draft.as_ref().is_some_and(|draft| draft.staged.is_none());
        let has_plots = !awaits_name && !has_no_step;
        egui::CentralPanel::default()
            .frame(theme::paper(ui))
            .show(ui, |ui| has_plots.then(|| self.panes.show(ui, host)));
        let Some(status) = status else { return };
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
            lesson: self.lesson.as_ref(),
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
