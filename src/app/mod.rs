//! The window. Each part owns its state, reads the session, and returns actions, which are carried out here.

mod bounds;
mod calculator;
mod claims;
mod curves;
mod desktop;
mod dialogs;
mod editor;
mod fit;
mod host;
mod launch;
mod lesson;
mod menu;
mod network;
mod panes;
mod plot_widget;
mod session;
mod status;
mod storage;
mod summary;
mod sweep;
#[cfg(test)]
mod tests;
mod theme;
mod timeline;
mod update;
mod widgets;

use std::path::PathBuf;

use eframe::egui::{self, Context, Ui};
use lastbit_engine::model::scenario::Scenario;
use lastbit_figures::lesson::Tool;
use lastbit_figures::plot::{Cue, Plot};

use self::desktop::Desktop;
use self::dialogs::{Behind, Dialog, Purpose, Question};
use self::editor::Editor;
use self::host::{Action, Command, Host, Modes};
pub(crate) use self::launch::launch;
use self::lesson::LessonPanel;
use self::panes::Panes;
use self::session::{Document, Focus, Session};
use self::storage::Storage;
use self::widgets::Untaken;

pub(crate) struct App {
    context: Context,
    session: Session,
    storage: Storage,
    desktop: Desktop,
    editor: Editor,
    lesson: Option<LessonPanel>,
    panes: Panes,
    dialog: Option<Dialog>,
    /// What the parts have asked for, and is yet to be done.
    actions: Vec<Action>,
    /// The commands among them that wait until every text box has been read.
    awaiting: Vec<Command>,
    /// What the plots mark, and what the pointer is on in the frame under way.
    cues: [&'static [Cue]; 2],
    shows_editor: bool,
    presenting: bool,
    title: String,
    /// Set once the user has agreed to close.
    closing: bool,
}

impl App {
    /// `home` is the folder for settings and autosaves. Without one, nothing is remembered.
    pub fn new(context: &Context, scenario: Scenario, home: Option<PathBuf>) -> Self {
        let storage = Storage::open(home);
        theme::install(context, storage.settings.theme);
        Self {
            context: context.clone(),
            panes: Panes::new(&scenario),
            session: Session::new(context, Document::new(scenario)),
            dialog: storage.autosave.abandoned().map(|work| Dialog::Question(Question::Recover(Box::new(work)))),
            storage,
            desktop: Desktop::bare(),
            editor: Editor::default(),
            lesson: None,
            actions: Vec::new(),
            awaiting: Vec::new(),
            cues: [&[]; 2],
            shows_editor: true,
            presenting: false,
            title: String::new(),
            closing: false,
        }
    }

    /// Goes from the network view to those of the chosen queue.
    #[cfg(any(test, feature = "internals"))]
    pub fn show_curves(&mut self) {
        if self.panes.shows_network() {
            self.run(Command::Show(host::Tab::Curves));
        }
    }

    /// Opens a step of a built-in lesson, with nothing held back.
    #[cfg(any(test, feature = "internals"))]
    pub fn show_revealed_step(&mut self, lesson: &'static str, step: usize) {
        self.run(Command::Lesson(lesson, step));
        self.session.focus.concealed = None;
    }

    /// Switches between the written traffic and the worst.
    pub fn switch_traffic(&mut self) {
        self.run(Command::WorstCase);
    }

    /// Puts another document in the window, with a fresh view, and returns the one before.
    fn load(&mut self, document: Document) -> (Document, Focus) {
        self.panes = Panes::new(&document.draft);
        self.shows_editor = true;
        self.editor.reset();
        let before = std::mem::replace(&mut self.session, Session::new(&self.context, document));
        self.session.focus.pinned = before.focus.pinned.clone();
        // The rest of this frame's requests were about that one.
        self.actions.clear();
        (before.document, before.focus)
    }

    fn modes(&self) -> Modes {
        Modes {
            in_lesson: self.lesson.is_some(),
            in_challenge: self.lesson.as_ref().is_some_and(|lesson| lesson.step().challenge().is_some()),
            offers_worst: self.lesson.as_ref().is_none_or(|lesson| lesson.step().tools.contains(&Tool::WorstCase)),
            can_turn: self.lesson.as_ref().map(LessonPanel::can_turn).unwrap_or_default(),
            edits_packets: self.panes.timeline.edits_packets,
            mirrored: self.panes.curves.mirrored,
            single_pane: self.panes.single_pane,
            on_network: self.panes.shows_network(),
            shows_editor: self.shows_editor,
            presenting: self.presenting,
            theme: self.storage.settings.theme,
            cues: self.cues[0],
        }
    }

    /// One frame. What the side panel asks for is done before the plots are drawn, so a slider shows at once.
    pub fn show(&mut self, ui: &mut Ui) {
        self.move_on();
        let status = self.show_controls(ui);
        self.perform();
        self.show_results(ui, status);
        self.show_dialog();
        self.perform();
        self.run_awaiting();
        if !self.session.is_gesturing() {
            self.session.document.end_gesture();
        }
        self.note_progress();
        let [marked, pointed_at] = self.cues;
        if marked != pointed_at {
            self.context.request_repaint();
        }
        self.cues = [pointed_at, &[]];
        self.keep_house();
    }

    /// Moves what is playing or animated, and takes in what the workers have finished.
    fn move_on(&mut self) {
        let elapsed = f64::from(self.context.input(|input| input.stable_dt).min(0.1));
        if self.panes.timeline.play(&mut self.panes.plots, &self.session, elapsed) {
            self.context.request_repaint();
        }
        self.session.animate(elapsed);
        self.follow();
    }

    /// Returns the place of the status line, which is filled once the edits are in.
    fn show_controls(&mut self, ui: &mut Ui) -> egui::Rect {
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

    fn show_results(&mut self, ui: &mut Ui, status: egui::Rect) {
        let host = &mut Host { modes: self.modes(), session: &self.session, actions: &mut self.actions };
        egui::CentralPanel::default().frame(theme::paper(ui)).show(ui, |ui| self.panes.show(ui, host));
        let mut line = ui.new_child(egui::UiBuilder::new().id_salt("status line").max_rect(status));
        status::show(&mut line, host, self.storage.autosave.failure.as_ref());
    }

    fn show_dialog(&mut self) {
        let session = &self.session;
        let panes = &self.panes;
        let desktop = &self.desktop;
        let behind = Behind {
            session,
            panes,
            desktop,
            lesson: self.lesson.as_ref().map(LessonPanel::lesson),
            done: &self.storage.settings.done,
            inputs: self.inputs(),
        };
        if let Some(answer) = self.dialog.as_mut().and_then(|dialog| dialog.show(&self.context, &behind)) {
            if let Some(Dialog::Import(importer)) = self.dialog.take() {
                self.storage.sources.extend_from_slice(importer.files());
            }
            self.take_answer(answer);
            self.context.request_repaint();
        }
    }

    /// Carries out the requests in order. A command sees the results of all before it.
    fn perform(&mut self) {
        if self.actions.is_empty() {
            return;
        }
        while !self.actions.is_empty() {
            match self.actions.remove(0) {
                Action::Edit(edit) => self.session.edit(edit),
                Action::Type(text_box, edit) => self.session.edit_by_typing(text_box, edit),
                Action::Choose(choice) => self.session.focus.choose(choice, &self.session.results.analysis.scenario),
                Action::Command(command) if command.needs_typed_values() => self.awaiting.push(command),
                Action::Command(command) => {
                    self.follow();
                    self.run(command);
                }
                Action::Animate(animation) => self.session.animation = animation,
                Action::Reserve(class) => self.session.reserve(class),
                Action::Toggle(task) => self.session.toggle(task),
                Action::Paste(text) => self.paste(text),
                Action::Tell(sentence) => self.session.notice = Some(sentence),
                Action::Write(name, contents) => {
                    self.ask_for_path(Purpose::Write { name, contents, losses: Vec::new() })
                }
                Action::Point(cues) => {
                    self.cues[1] = cues;
                    continue;
                }
            }
            // The parts before it were drawn without it.
            self.context.request_repaint();
        }
        self.follow();
    }

    /// Call it at the end of a frame, when every text box has been shown.
    fn run_awaiting(&mut self) {
        let untaken = Untaken::take(&self.context);
        self.ask_before_closing(untaken.is_some());
        if self.awaiting.is_empty() {
            return;
        }
        if untaken == Some(Untaken::Typing) {
            return Untaken::enter(&self.context);
        }
        let mut commands = std::mem::take(&mut self.awaiting).into_iter();
        if let Some(Untaken::Unreadable(cause)) = untaken {
            self.dialog = commands.next().map(|command| Dialog::Question(Question::Untaken(cause, command)));
        } else {
            commands.for_each(|command| self.run(command));
            self.follow();
        }
        self.context.request_repaint();
    }

    /// Brings the results up to date with the document and the view.
    fn follow(&mut self) {
        if let Err(error) = self.session.finish_search() {
            self.dialog = Some(Dialog::message("Nothing found", &error));
        }
        let Session { document, focus, results, .. } = &mut self.session;
        results.follow(&self.context, document, focus);
        if self.panes.needs_claims() {
            results.follow_claims(&self.context, focus);
        }
        if self.panes.needs_calculation() {
            results.follow_calculation(&self.context, &document.draft.calculator, focus.queue);
        }
        let shows_sweep = self.panes.main_plot() == Plot::Sweep;
        if let Some(queue) = self.panes.studies.sweep.newly_followed(shows_sweep, &self.session) {
            self.session.focus.queue = queue;
            self.context.request_repaint();
        }
        self.panes.follow(&self.context, &self.session);
    }

    /// Whether a worker is still busy.
    #[cfg(any(test, feature = "internals"))]
    pub fn is_working(&self) -> bool {
        let Session { search, results, .. } = &self.session;
        let studies = &self.panes.studies;
        let derived = [
            results.solver.is_working(),
            self.panes.network.advice.is_working(),
            results.run.is_working(),
            results.claims.is_working(),
            results.calculation.is_working(),
            studies.sweep.sweep.is_working(),
            studies.fit.fit.is_working(),
        ];
        let is_dialog_working = match &self.dialog {
            Some(Dialog::Export(exporter)) => exporter.is_working(),
            Some(Dialog::Import(importer)) => importer.is_working(),
            _ => false,
        };
        is_dialog_working || search.is_some() || derived.contains(&true)
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.show(ui);
    }

    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        self.keep_unsaved_work();
    }
}
