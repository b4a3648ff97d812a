//! The import dialog. It shows the port as it was understood, and changes nothing until its last button.

mod assumptions;
mod flows;
mod preview;
mod related_files;
mod settings;

use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui::{self, Label, RichText, TextEdit, Ui};
use lastbit_engine::model::id::PortId;
use lastbit_engine::support::progress::Progress;
use lastbit_import::{Error, Imported, Options, Reading, Report, Selection};

use self::assumptions::Confirmed;
use self::flows::FlowPicker;
use self::related_files::RelatedFiles;
use self::settings::Settings;
use super::buttons::{CANCEL, buttons};
use super::{Answer, WindowState};
use crate::app::link::is_link;
use crate::app::platform::Task;
use crate::app::session::Derived;
use crate::app::tasks::{BuildImport, Input, ReadImport};
use crate::app::widgets::{Explained, one_line, warn};

/// A text box lays out all of its text, so a longer paste goes without one.
const LONGEST_EDITED: usize = 50_000;
/// The height that the dialog's heading, its buttons and its margins take.
const FRAME_HEIGHT: f32 = 150.0;

pub(in crate::app) struct Importer {
    input: Input,
    related_files: RelatedFiles,
    settings: Settings,
    confirmed: Confirmed,
    reading: Derived<ReadImport, Result<Arc<Reading>, Error>>,
    picker: FlowPicker,
    /// The scenario that the picked traffic comes to. The flag is whether it goes into the open one.
    building: Derived<(Input, Options, Selection, bool), Result<Imported, Error>>,
    /// The port that the preview shows.
    port: PortId,
}

/// The heading names the one file already.
fn without_path(input: &Input, error: &Error) -> Error {
    let Input::Files(paths) = input else { return error.clone() };
    let message = error.to_string();
    let only = paths.first().filter(|_| paths.len() == 1);
    let rest = only.and_then(|path| message.strip_prefix(&format!("{}: ", path.display())));
    Error::new(rest.unwrap_or(&message)).asking(error.question().cloned())
}

fn remarks(ui: &mut Ui, report: &Report) {
    for warning in &report.warnings {
        warn(ui, RichText::new(format!("⚠ {warning}")));
    }
    for note in &report.notes {
        ui.add(Label::new(RichText::new(note).weak()).wrap());
    }
}

impl Importer {
    /// Those that it reads, with the ones that were ticked.
    pub fn files(&self) -> &[PathBuf] {
        if let Input::Files(paths) = &self.input { paths } else { &[] }
    }

    pub fn new(input: Input) -> Self {
        let related_files = RelatedFiles::of(if let Input::Files(paths) = &input { paths } else { &[] });
        Self {
            input,
            related_files,
            settings: Settings::default(),
            confirmed: Confirmed::default(),
            reading: Derived::default(),
            picker: FlowPicker::default(),
            building: Derived::default(),
            port: PortId::default(),
        }
    }

    #[cfg(any(test, feature = "internals"))]
    pub fn is_working(&self) -> bool {
        self.reading.is_working() || self.building.is_working()
    }

    fn heading(&self, ui: &mut Ui) {
        let subject = match &self.input {
            Input::Files(paths) => paths
                .iter()
                .map(|path| path.file_name().unwrap_or_default().to_string_lossy())
                .collect::<Vec<_>>()
                .join(", "),
            Input::Text(_) => "pasted text".to_owned(),
        };
        one_line(ui, RichText::new(format!("Import {subject}")).heading());
    }

    fn source(&mut self, ui: &mut Ui) {
        match &mut self.input {
            Input::Files(paths) => self.related_files.show(ui, paths),
            Input::Text(text) if text.len() < LONGEST_EDITED => {
                let text_box = TextEdit::multiline(text)
                    .desired_width(f32::INFINITY)
                    .hint_text("tc lines, rows with a time and a length, or a list of streams");
                let area = egui::ScrollArea::vertical().id_salt("pasted").max_height(110.0).min_scrolled_height(110.0);
                area.show(ui, |ui| ui.add(text_box).named("Text to import", "Paste here."));
            }
            Input::Text(_) => {}
        }
    }

    /// Starts the work that the present input and settings need.
    fn follow(&mut self, ui: &Ui, window: &WindowState<'_>) {
        let input = self.input.clone();
        let options = self.settings.options.clone();
        let is_traffic = matches!(self.reading.latest().map(Result::as_deref), Some(Ok(Reading::Traffic(_))));
        // These bear on the port that the traffic goes through, and not on how it is read.
        let for_reading = if is_traffic {
            Options { rate: None, overhead: None, class_0: None, fit_rate: None, ..options.clone() }
        } else {
            options.clone()
        };
        let task = ReadImport { input: input.clone(), options: for_reading };
        self.reading.want(ui.ctx(), task.clone(), || (false, task));
        let Some(Ok(reading)) = self.reading.fresh().cloned() else { return self.building.advance(ui.ctx()) };
        let analysis = window.session.analysis().clone();
        let port = window.session.focus.queue.port;
        if let Reading::Traffic(recording) = &*reading {
            self.picker.fit(recording, &analysis.scenario);
        }
        let selection = self.picker.selection();
        let adds = self.picker.adds && matches!(*reading, Reading::Traffic(_));
        let is_blocked = adds && (window.lesson.is_some() || window.session.analysed_draft().is_none());
        self.building.want_in_stages(ui.ctx(), (input, options.clone(), selection.clone(), adds), || {
            if is_blocked {
                let advice = "close the lesson, or mend the open scenario, before adding traffic to it";
                return (Some(Err(Error::new(advice))), None);
            }
            let is_quick = matches!(*reading, Reading::Whole(_));
            let task = BuildImport { reading, selection, into: adds.then(|| analysis.scenario.clone()), port, options };
            if is_quick { (Some(task.run(&Progress::default())), None) } else { (None, Some(task)) }
        });
    }

    /// While newer work is under way it shows the last result, so that no control comes and goes.
    fn body(&mut self, ui: &mut Ui, window: &WindowState<'_>) {
        self.source(ui);
        let (reading, built) = match (self.reading.latest(), self.building.latest()) {
            _ if matches!(&self.input, Input::Text(text) if text.trim().is_empty()) => {
                ui.label("Paste the Linux tc commands that set up a port, or a table of packets or streams from a spreadsheet.");
                return;
            }
            (Some(Err(error)), _) => return self.settings.show(ui, Err(&without_path(&self.input, error))),
            (Some(Ok(reading)), Some(built)) => (reading, built.as_ref()),
            _ => return,
        };
        let scenario = &window.session.analysis().scenario;
        let own_port = window.session.focus.queue.port;
        if let Ok(imported) = built {
            let is_added = self.picker.adds && matches!(**reading, Reading::Traffic(_));
            preview::show(ui, &imported.scenario, is_added.then_some(own_port), &mut self.port);
            ui.separator();
        }
        if let Reading::Traffic(recording) = &**reading {
            let fitted = built.ok().filter(|_| self.building.fresh().is_some()).map(|imported| &imported.scenario);
            self.picker.show(ui, recording, &scenario.ports[own_port], fitted);
            ui.separator();
        }
        self.settings.show(ui, built.map(|imported| &imported.report));
        if let Ok(imported) = built {
            self.confirmed.show(ui, &imported.scenario.assumptions);
            ui.separator();
            remarks(ui, &imported.report);
        }
    }

    pub(super) fn show(&mut self, ui: &mut Ui, window: &WindowState<'_>) -> Option<Answer> {
        if let Input::Text(text) = &self.input
            && is_link(text)
        {
            return Some(Answer::Link(text.clone()));
        }
        self.heading(ui);
        let height = (ui.ctx().content_rect().height() - FRAME_HEIGHT).max(FRAME_HEIGHT);
        let area = egui::ScrollArea::vertical().id_salt("import").max_height(height).min_scrolled_height(height);
        let shown = (self.reading.fresh().is_some(), self.building.fresh().is_some());
        area.auto_shrink([false, true]).show(ui, |ui| self.body(ui, window));
        self.follow(ui, window);
        if shown != (self.reading.fresh().is_some(), self.building.fresh().is_some()) {
            ui.request_repaint();
        }
        match self.reading.fresh() {
            None => {
                ui.horizontal(|ui| self.reading.show_and_obey(ui, "Reading"));
            }
            Some(Ok(_)) if self.building.fresh().is_none() => {
                ui.horizontal(|ui| self.building.show_and_obey(ui, "Fitting contracts"));
            }
            Some(_) => {}
        }
        let (Some(Ok(reading)), Some(Ok(imported))) = (self.reading.fresh(), self.building.fresh()) else {
            return buttons(ui, &[CANCEL]).map(|_| Answer::Close);
        };
        let adds = self.picker.adds && matches!(**reading, Reading::Traffic(_));
        match buttons(ui, &[["Import", "Make the scenario."], CANCEL])? {
            0 => Some(Answer::Imported { scenario: Box::new(self.confirmed.applied_to(&imported.scenario)), adds }),
            _ => Some(Answer::Close),
        }
    }
}
