//! The window. Each part owns its state, reads the session, and returns actions, which are carried out here.

mod author;
mod bounds;
mod calculator;
mod claims;
mod curves;
mod dialogs;
mod digest;
mod editor;
mod fit;
mod host;
pub(crate) mod launch;
mod lesson;
pub(crate) mod link;
mod menu;
mod network;
mod panels;
mod panes;
pub(crate) mod platform;
mod plot_widget;
mod sensitivity;
mod session;
mod status;
pub(crate) mod storage;
mod summary;
mod sweep;
pub(crate) mod tab;
mod tasks;
#[cfg(test)]
mod tests;
mod theme;
mod timeline;
mod update;
mod widgets;

use eframe::egui::{Context, Ui};
use lastbit_engine::model::scenario::{Parameter, Scenario};
use lastbit_figures::lesson::Tool;
use lastbit_figures::plot::{Highlight, Plot};

use self::author::Draft;
use self::dialogs::Dialog;
use self::editor::Editor;
use self::host::{Action, Command, Modes};
use self::lesson::LessonPanel;
use self::panes::Panes;
use self::platform::{Home, System};
use self::session::{Document, Focus, Session};
use self::storage::{Origin, Storage};
use self::update::{OwnWork, Presentation};

pub(crate) struct App {
    context: Context,
    session: Session,
    storage: Storage,
    system: System,
    editor: Editor,
    lesson: Option<LessonPanel>,
    /// The last one to be left that is not built in, for the way back.
    left_lesson: Option<LessonPanel>,
    draft: Option<Draft>,
    own_work: Option<OwnWork>,
    /// Whether a lesson's plots have its whole width.
    folds_text: bool,
    panes: Panes,
    dialog: Option<Dialog>,
    /// What the parts have asked for, and is yet to be done.
    actions: Vec<Action>,
    /// The commands among them that wait until every text box has been read.
    deferred: Vec<Command>,
    /// What the plots mark, which the pointer was on in the last frame.
    highlights: &'static [Highlight],
    /// What it is on in the frame under way.
    next_highlights: &'static [Highlight],
    /// The slider that was asked for, and for how many more frames, in which its sections unfold.
    sought: Option<(Parameter, u8)>,
    shows_editor: bool,
    presentation: Option<Presentation>,
    title: String,
    /// Set once the user has agreed to close.
    closing: bool,
}

impl App {
    /// Without a `home`, nothing is remembered.
    pub fn new(context: &Context, scenario: Scenario, home: Option<Home>) -> Self {
        let storage = Storage::open(home);
        theme::install(context, storage.settings.theme);
        let mut app = Self {
            context: context.clone(),
            panes: Panes::new(&scenario),
            session: Session::new(context, Document::new(scenario)),
            dialog: None,
            storage,
            system: System::bare(),
            editor: Editor::default(),
            lesson: None,
            left_lesson: None,
            draft: None,
            own_work: None,
            folds_text: false,
            actions: Vec::new(),
            deferred: Vec::new(),
            highlights: &[],
            next_highlights: &[],
            sought: None,
            shows_editor: true,
            presentation: None,
            title: String::new(),
            closing: false,
        };
        app.offer_recovered();
        if let Some(draft) = app.storage.drafts.all().first() {
            app.session.notice =
                Some(format!("“{:.40}”, which you were writing, is in the Lessons menu.", draft.title));
        }
        app
    }

    /// Goes from the network view to those of the chosen queue.
    #[cfg(any(test, feature = "internals"))]
    pub fn show_curves(&mut self) {
        if self.panes.shows_network() {
            self.run(Command::Show(tab::Tab::Curves));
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
        self.sought = None;
        let before = std::mem::replace(&mut self.session, Session::new(&self.context, document));
        self.session.focus.pinned = before.focus.pinned.clone();
        // The rest of this frame's requests were about that one.
        self.actions.clear();
        (before.document, before.focus)
    }

    fn modes(&self) -> Modes {
        let begun = self.lesson.as_ref().filter(|panel| panel.work.is_some()).map(LessonPanel::lesson);
        Modes {
            in_lesson: self.own_work.is_some(),
            is_writing: self.is_writing(),
            has_draft: self.draft.is_some(),
            can_hand_in: begun.is_some_and(|lesson| lesson.tasks().next().is_some()),
            knows_student: begun.is_some_and(|lesson| lesson.is_homework()),
            can_edit_lesson: self
                .lesson
                .as_ref()
                .is_some_and(|panel| !panel.keeps_secrets() && panel.origin != Origin::Preview),
            keeps_secrets: self.lesson.as_ref().is_some_and(LessonPanel::keeps_secrets),
            folds_text: self.folds_text && begun.is_some(),
            in_challenge: self.lesson.as_ref().is_some_and(|lesson| lesson.step().challenge().is_some()),
            offers_worst: self.lesson.as_ref().is_none_or(|lesson| lesson.step().tools.contains(&Tool::WorstCase)),
            can_turn: self.lesson.as_ref().map(LessonPanel::can_turn).unwrap_or_default(),
            edits_packets: self.panes.timeline.edits_packets,
            mirrored: self.panes.curves.mirrored,
            locks_axes: self.panes.plots.is_locked,
            sought: self.sought.map(|(parameter, _)| parameter),
            single_pane: self.panes.single_pane,
            on_network: self.panes.shows_network(),
            shows_editor: self.shows_editor,
            presenting: self.presentation.is_some(),
            theme: self.storage.settings.theme,
            highlights: self.highlights,
        }
    }

    /// One frame. What the side panel asks for is done before the plots are drawn, so a slider shows at once.
    pub fn show(&mut self, ui: &mut Ui) {
        widgets::follow_touches(&self.context);
        widgets::hold_layout(&self.context, self.session.is_dragging());
        self.advance();
        let status = self.show_controls(ui);
        self.perform();
        self.show_results(ui, status);
        self.show_dialog();
        self.perform();
        self.run_deferred();
        if !self.session.is_gesturing() {
            self.session.document.end_gesture();
        }
        self.keep_answers();
        self.follow_draft();
        self.follow_presentation();
        menu::note_focus(&self.context);
        if self.highlights != self.next_highlights {
            self.context.request_repaint();
        }
        self.highlights = std::mem::take(&mut self.next_highlights);
        self.sync_storage();
    }

    /// Moves what is playing or animated, and takes in what the workers have finished.
    fn advance(&mut self) {
        let elapsed = f64::from(self.context.input(|input| input.stable_dt).min(0.1));
        if self.panes.timeline.play(&mut self.panes.plots, &self.session, elapsed) {
            self.context.request_repaint();
        }
        self.session.animate(elapsed);
        self.sought = self.sought.and_then(|(parameter, frames)| Some((parameter, frames.checked_sub(1)?)));
        if self.sought.is_some() {
            self.context.request_repaint();
        }
        self.follow();
    }

    /// Brings the results up to date with the document and the view.
    fn follow(&mut self) {
        if let Err(error) = self.session.finish_search() {
            self.dialog = Some(Dialog::message("Nothing found", &error));
        }
        let may_lag = self.session.is_dragging() && self.panes.main_plot() == Plot::Sensitivity;
        let Session { document, focus, results, .. } = &mut self.session;
        results.solver.may_lag = may_lag;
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
        let derived = [
            results.solver.is_working(),
            self.panes.network.advice.is_working(),
            results.run.is_working(),
            results.claims.is_working(),
            results.calculation.is_working(),
            self.panes.studies.is_working(),
        ];
        let is_dialog_working = match &self.dialog {
            Some(Dialog::Export(exporter)) => exporter.is_working(),
            Some(Dialog::Import(importer)) => importer.is_working(),
            Some(Dialog::Marks(marking)) => marking.is_working(),
            Some(Dialog::Opening(_)) => true,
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
