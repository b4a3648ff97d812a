//! The export dialog: a preview to finish by hand, the command that makes the same file, and the writing itself.

mod command;
mod finish;
mod preview;
mod settings;
mod subject;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use eframe::egui::{self, Label, RichText, TextEdit, Ui, vec2};
use lastbit_engine::Error;
use lastbit_engine::model::id::QueueId;
use lastbit_engine::model::scenario::{Bookmark, Finish};
use lastbit_engine::study::sweep::{bears_on, followed_queue};
use lastbit_figures::export::{Format, Sheet, Style, Written};
use lastbit_figures::plot::{Plot, View};

use self::command::command;
use self::preview::Preview;
use self::settings::Settings;
use self::subject::{Gathering, Subject};
use super::buttons::{CANCEL, buttons};
use super::path::{browse, typed_path};
use super::{Answer, WindowState, values};
use crate::app::platform;
use crate::app::session::Job;
use crate::app::tasks::Export;
use crate::app::widgets::{Explained, error_label, one_line, warn};
use crate::files;

const CONTROLS_WIDTH: f32 = 255.0;

pub(in crate::app) struct Exporter {
    plot: Plot,
    /// Taken once, so that it holds still whatever goes on behind the dialog.
    subject: Option<Result<Arc<Subject>, Error>>,
    gathering: Option<Gathering>,
    settings: Settings,
    finish: Finish,
    preview: Preview,
    path: String,
    /// With the file that it is for.
    writing: Option<(Job<Result<Written, Error>>, PathBuf)>,
    failure: Option<Error>,
}

/// A figure's finish, for the scenario to keep.
pub(in crate::app) struct Finished {
    pub queue: Bookmark<QueueId>,
    pub plot: Plot,
    pub finish: Finish,
}

impl Exporter {
    /// `folder` is where it suggests a file.
    pub fn new(context: &egui::Context, plot: Plot, folder: &Path) -> Self {
        let settings = Settings::recalled(context, plot);
        let path = folder
            .join(format!("{plot:?}.{}", settings.format().extension()).to_lowercase())
            .to_string_lossy()
            .into_owned();
        Self {
            plot,
            subject: None,
            gathering: None,
            settings,
            finish: Finish::default(),
            preview: Preview::default(),
            path,
            writing: None,
            failure: None,
        }
    }

    #[cfg(any(test, feature = "internals"))]
    pub fn is_working(&self) -> bool {
        self.gathering.is_some() || self.writing.is_some()
    }

    /// The subject, or `None` while it is being worked out.
    fn gather(&mut self, ui: &Ui, window: &WindowState<'_>) -> Option<Result<Arc<Subject>, Error>> {
        if self.subject.is_none() && self.gathering.is_none() {
            match subject::gather(ui.ctx(), window, self.plot) {
                Ok(gathering) => self.gathering = Some(gathering),
                Err(error) => return Some(Err(error)),
            }
        }
        if let Some(outcome) = self.gathering.as_ref().and_then(Gathering::poll) {
            self.finish = outcome.as_ref().map(|subject| subject.view.finish.clone()).unwrap_or_default();
            self.subject = Some(outcome.map(Arc::new));
            self.gathering = None;
        }
        self.subject.clone()
    }

    /// An animation of a parameter that does not bear on the plot's queue goes to one that it does bear on.
    fn follow_animation(&mut self, ui: &Ui, subject: &Subject, window: &WindowState<'_>) {
        let network = &subject.inputs.analysis.network;
        let queue = subject.inputs.request.queue;
        let Some(parameter) = self.settings.animated().filter(|&moved| !bears_on(network, moved, queue)) else {
            return;
        };
        let followed = followed_queue(network, &[parameter], queue);
        if followed != queue {
            self.subject = None;
            self.gathering = Some(subject::moved_to(ui.ctx(), subject, followed, &window.session.document));
        }
    }

    fn view(&self, subject: &Subject) -> View {
        View { finish: self.finish.clone(), ..subject.view.clone() }
    }

    fn controls(&mut self, ui: &mut Ui, subject: &Subject, sheet: Option<&Sheet>) {
        let format = self.settings.format();
        self.settings.show(ui, self.plot);
        if self.settings.format() != format {
            self.path =
                Path::new(&self.path).with_extension(self.settings.format().extension()).to_string_lossy().into_owned();
        }
        self.settings.show_motion(ui, &subject.inputs);
        ui.separator();
        let mut advice = "The figure follows the plot's zoom and its visible series.".to_owned();
        let is_table = self.settings.style().is_ok_and(|style| style.table);
        let before = self.finish.clone();
        if !is_table {
            let clicked = self.preview.clicked.take();
            if let Some(id) = &clicked {
                ui.memory_mut(|memory| memory.request_focus(finish::label_box(id)));
            }
            finish::show(
                ui,
                sheet.map(|sheet| &sheet.figure),
                self.plot,
                &subject.view,
                &mut self.finish,
                clicked.is_some(),
            );
        } else if self.plot == Plot::Bounds {
            finish::symbols(ui, &mut self.finish);
        }
        if self.finish != before {
            ui.request_repaint();
        }
        if let Some(sheet) = sheet.filter(|_| !is_table) {
            let reset = ui.add_enabled(!self.finish.places.is_empty(), egui::Button::new("Put the labels back"));
            if reset.explained("Let Lastbit place every label again.").clicked() {
                self.finish.places.clear();
            }
            advice = format!("Drag a label or the legend to move it, or click it to rename it. {advice}");
            if self.settings.animation().is_some() {
                advice += " This is the present state. The animation's axes will hold all its frames.";
            }
            if let Some(warning) = sheet.warning() {
                warn(ui, RichText::new(format!("⚠ {warning}.")).small());
            }
        }
        ui.add(Label::new(RichText::new(advice).small().weak()).wrap());
    }

    fn body(&mut self, ui: &mut Ui, subject: &Subject, sheet: &Result<(Sheet, Style), Error>) {
        let height = (ui.ctx().content_rect().height() - 250.0).clamp(120.0, 560.0);
        ui.horizontal_top(|ui| {
            ui.set_height(height);
            ui.allocate_ui_with_layout(vec2(CONTROLS_WIDTH, height), egui::Layout::top_down(egui::Align::Min), |ui| {
                ui.set_width(CONTROLS_WIDTH);
                let controls = egui::ScrollArea::vertical().id_salt("export controls").max_height(height);
                controls.show(ui, |ui| self.controls(ui, subject, sheet.as_ref().ok().map(|(sheet, _)| sheet)));
            });
            match sheet {
                Ok((sheet, style)) if style.table => {
                    ui.vertical(|ui| values::table(ui, &sheet.figure.values(), height));
                }
                Ok((sheet, _)) => self.preview.show(ui, sheet, vec2(ui.available_width(), height), &mut self.finish),
                Err(error) => error_label(ui, &error.to_string()),
            }
        });
    }

    /// Returns whether Enter was pressed in it.
    fn path_row(&mut self, ui: &mut Ui, window: &WindowState<'_>) -> bool {
        let row = ui.horizontal(|ui| {
            ui.label("File");
            let before = self.path.clone();
            let text_box = TextEdit::singleline(&mut self.path).desired_width(ui.available_width() - 90.0);
            let text_box = ui.add(text_box).named("Export path", "The file to write. Its extension sets the format.");
            self.failure =
                browse(ui, window.system, &mut self.path).or(self.failure.take().filter(|_| self.path == before));
            if self.path != before {
                self.settings.follow(&typed_path(&self.path));
            }
            text_box.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter))
        });
        row.inner
    }

    fn command_row(&self, ui: &mut Ui, subject: &Subject, (sheet, style): &(Sheet, Style)) {
        let (command, proviso) = command(subject, &self.settings, *style, sheet, &typed_path(&self.path));
        ui.horizontal_top(|ui| {
            if ui.button("Copy command").explained("This command writes the same file again.").clicked() {
                ui.ctx().copy_text(command.clone());
            }
            ui.vertical(|ui| {
                // It keeps its height while a drag makes it longer, or the dialog would shift under the pointer.
                let lines = egui::ScrollArea::vertical().id_salt("command").max_height(42.0).min_scrolled_height(42.0);
                lines.auto_shrink(false).show(ui, |ui| {
                    if let Some(proviso) = proviso {
                        warn(ui, RichText::new(proviso).small());
                    }
                    ui.add(Label::new(RichText::new(command).small()).wrap().selectable(true));
                });
            });
        });
    }

    fn start_writing(&mut self, ui: &Ui, subject: &Subject, window: &WindowState<'_>) -> Result<(), Error> {
        let path = typed_path(&self.path);
        let animation = self.settings.animation();
        files::spare(&window.inputs, &path)?;
        let style = Style { format: Format::of(&path)?, ..self.settings.style()? };
        if animation.is_some() && self.plot == Plot::Sweep {
            return Err(Error::new("a sweep shows its whole range at once, so it is not animated"));
        }
        let task = Export { inputs: subject.inputs.clone(), view: self.view(subject), style, animation };
        self.writing = Some((Job::spawn(ui.ctx(), task), path));
        Ok(())
    }

    /// The progress of the work. The file is written here, so that nothing is once the user has cancelled.
    fn follow_writing(&mut self, ui: &mut Ui) -> Option<Answer> {
        let (job, path) = self.writing.as_ref()?;
        ui.add_space(8.0);
        if ui.horizontal(|ui| job.show(ui, "Drawing")).inner {
            self.writing = None;
            return None;
        }
        let outcome = job.poll()?.flatten().and_then(|written| platform::write(path, &written.bytes));
        let (_, path) = self.writing.take()?;
        self.failure = outcome.err();
        self.failure.is_none().then_some(Answer::Exported(path))
    }

    fn buttons(
        &mut self,
        ui: &mut Ui,
        subject: &Subject,
        sheet: Option<Sheet>,
        is_entered: bool,
        window: &WindowState<'_>,
    ) -> Option<Answer> {
        let exists = typed_path(&self.path).is_file();
        let write = if exists {
            ["Replace the file", "There is a file of this name already."]
        } else {
            ["Export", "Write the file."]
        };
        let mut entries = vec![write, ["Copy as image", "Put the figure on the clipboard."], CANCEL];
        if self.finish != subject.view.finish {
            entries
                .push(["Keep and close", "Keep these words, places and ranges with the scenario, and write no file."]);
        }
        // To replace a file takes the button that says so.
        match buttons(ui, &entries).or((is_entered && !exists).then_some(0))? {
            0 => {
                self.failure = self.start_writing(ui, subject, window).err();
                None
            }
            1 => Some(self.keeping(subject, Answer::Copy(Box::new(sheet?)))),
            2 => Some(Answer::Close),
            _ => Some(self.keeping(subject, Answer::Close)),
        }
    }

    /// An answer that first gives the scenario the finish, if that has changed.
    fn keeping(&self, Subject { inputs, view, .. }: &Subject, then: Answer) -> Answer {
        if self.finish == view.finish {
            return then;
        }
        let queue = Bookmark::new(&inputs.analysis.scenario, inputs.request.queue);
        Answer::Finished(Finished { queue, plot: self.plot, finish: self.finish.clone() }, Box::new(then))
    }

    pub(super) fn show(&mut self, ui: &mut Ui, window: &WindowState<'_>) -> Option<Answer> {
        let subject = match self.gather(ui, window) {
            Some(Ok(subject)) => subject,
            pending => {
                ui.heading("Export");
                if let Some(error) = pending.and_then(Result::err) {
                    error_label(ui, &error.to_string());
                }
                let is_cancelled = match &self.gathering {
                    Some(gathering) => ui.horizontal(|ui| gathering.job.show(ui, "Preparing")).inner,
                    None => buttons(ui, &[CANCEL]).is_some(),
                };
                return is_cancelled.then_some(Answer::Close);
            }
        };
        let drawn = |style| Ok((Sheet::of(&subject.inputs.scene(), self.plot, &self.view(&subject), style)?, style));
        let sheet = self.settings.style().and_then(drawn);
        let heading = sheet.as_ref().map_or("Export".into(), |(sheet, _)| format!("Export: {}", sheet.figure.title));
        one_line(ui, RichText::new(heading).heading());
        ui.add_space(4.0);
        let is_entered = ui.add_enabled_ui(self.writing.is_none(), |ui| {
            self.body(ui, &subject, &sheet);
            self.path_row(ui, window)
        });
        self.settings.remember(ui.ctx());
        self.follow_animation(ui, &subject, window);
        if let Ok(sheet) = &sheet {
            self.command_row(ui, &subject, sheet);
        }
        if self.writing.is_some() {
            return self.follow_writing(ui).map(|answer| self.keeping(&subject, answer));
        }
        if let Some(error) = &self.failure {
            error_label(ui, &error.to_string());
        }
        self.buttons(ui, &subject, sheet.ok().map(|(sheet, _)| sheet), is_entered.inner, window)
    }
}
