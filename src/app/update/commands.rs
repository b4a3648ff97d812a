//! What each command does.

use lastbit_engine::Error;
use lastbit_engine::model::id::QueueId;
use lastbit_engine::model::scenario::{Edit, Parameter, Scenario};
use lastbit_engine::study::worst_case::Sources;
use lastbit_figures::export::{Sheet, Style};
use lastbit_figures::plot::Plot;

use crate::app::App;
use crate::app::dialogs::{Dialog, Exporter, Gallery, HandoutWriter, Purpose, SliderFinder};
use crate::app::host::{Command, Host};
use crate::app::lesson::BUILT_IN;
use crate::app::session::Choice;
use crate::app::storage::{AfterClose, Opened, Origin};
use crate::app::tab::Tab;
use crate::app::tasks::Input;
use crate::presets::preset;

const CLIPBOARD_DPI: f32 = 200.0;
/// Enough for sections to unfold.
const SEEKING_FRAMES: u8 = 16;

impl App {
    pub(in crate::app) fn run(&mut self, command: Command) {
        let mut host = Host { modes: self.modes(), session: &self.session, actions: &mut self.actions };
        if !host.is_enabled(&command) {
            return;
        }
        self.panes.run(&command, &mut host);
        let is_writing = self.is_writing();
        let session = &mut self.session;
        let main_plot = self.panes.main_plot();
        match command {
            Command::New => {
                let mut scenario = Scenario::empty();
                scenario.apply(Edit::AddFlow(Default::default()));
                self.open(Opened::example(scenario));
            }
            Command::NewNetwork => self.open(Opened::example(Scenario::small_network())),
            Command::Open | Command::Mark => self.ask_for_path(Purpose::Open),
            Command::OpenFiles(paths) => self.open_files(paths),
            Command::Preset(name) => self.open_or_report(preset(name).map(Opened::example)),
            Command::Gallery => self.dialog = Some(Dialog::Gallery(Gallery::default())),
            Command::Save | Command::SaveAs if is_writing => self.save_lesson(command == Command::SaveAs),
            Command::Save => self.save(None),
            Command::SaveAs => self.ask_for_path(Purpose::Save(None)),
            Command::Recover => self.recover(),
            Command::CopyLink => self.copy_link(),
            Command::PageAddress => self.ask_for_page_address(),
            Command::SavePage => self.save_page(),
            Command::Paste => self.dialog = Some(Dialog::import(Input::Text(String::new()))),
            Command::Tc => self.dialog = Some(Dialog::Tc(None)),
            Command::Wopanet => self.export_wopanet(),
            Command::Export(plot) => {
                let exporter = Exporter::new(
                    &self.context,
                    plot.unwrap_or(main_plot),
                    &self.storage.likely_folder(&session.document),
                );
                self.dialog = Some(Dialog::Export(Box::new(exporter)));
            }
            Command::Copy(plot) => self.copy_image(self.sheet(plot.unwrap_or(main_plot))),
            Command::Values(plot) => self.show_values(plot),
            Command::Quit => self.quit(),
            Command::QuitNow => self.close_document(AfterClose::Quit),
            Command::Undo | Command::Redo => {
                session.animation = None;
                session.notice = None;
                if command == Command::Undo {
                    session.document.undo();
                } else {
                    session.document.redo();
                }
            }
            Command::WorstCase => {
                let other = if session.focus.sources == Sources::Worst { Sources::Written } else { Sources::Worst };
                session.focus.choose(Choice::Sources(other), &session.results.analysis.scenario);
            }
            Command::KeepWorst => session.keep_worst_case(),
            Command::Pin => session.focus.pinned = session.focus.pinned.is_none().then(|| session.analysis().clone()),
            Command::BackToPin => {
                let pinned =
                    session.focus.pinned.as_ref().map(|pinned| session.document.draft.taken_back_to(&pinned.scenario));
                session.animation = None;
                pinned.into_iter().for_each(|pinned| session.edit(Edit::Replace(Box::new(pinned))));
            }
            Command::FindSlider => {
                let of_lesson =
                    self.lesson.as_ref().map(|lesson| lesson.step().sliders.clone()).or(is_writing.then(Vec::new));
                self.dialog = Some(Dialog::Sliders(SliderFinder::new(session, of_lesson)));
            }
            Command::GoToSlider(parameter) => self.go_to_slider(parameter),
            Command::NextQueue => {
                let network = &session.analysis().network;
                let is_of_interest = |id: &QueueId| network.ports.len() == 1 || !network.queue(*id).visits.is_empty();
                let next = network.queue_ids().filter(is_of_interest).min_by_key(|id| *id <= session.focus.queue);
                session.focus.queue = next.unwrap_or_default();
            }
            Command::Deselect if self.presentation.is_some() => self.switch_presentation(),
            Command::Deselect if self.panes.shows_network() => session.focus.flow = None,
            Command::Deselect => {
                session.focus.packet = None;
                session.animation = None;
            }
            Command::Editor => self.shows_editor = !self.shows_editor,
            Command::Present => self.switch_presentation(),
            Command::FoldText => self.folds_text = !self.folds_text,
            Command::Theme(theme) => {
                self.storage.change_settings(|settings| settings.theme = theme);
                theme.apply(&self.context);
            }
            Command::Lessons => {
                self.note_read();
                self.dialog = Some(Dialog::Lessons);
            }
            Command::Lesson(name, step) => {
                let built_in = BUILT_IN.iter().find(|entry| entry.name == name);
                if let Some(entry) = built_in {
                    self.start_lesson(entry.lesson.clone(), step, Origin::Given);
                }
            }
            Command::Turn(forward) => self.turn_lesson(|index| if forward { index + 1 } else { index - 1 }),
            Command::GoToStep(step) => self.turn_lesson(|_| step),
            Command::ResetStep => self.show_step(true),
            Command::ForgetProgress => self.forget_progress(),
            Command::BeginAs(student) => self.begin_as(&student),
            Command::ChangeStudent => self.change_student(),
            Command::HandIn => self.offer_hand_in(),
            Command::HandInAs(student) => self.hand_in(&student),
            Command::Handout => {
                let writer = HandoutWriter::new(&self.storage.likely_folder(&session.document), self.lesson.is_some());
                self.dialog = Some(Dialog::Handout(writer));
            }
            Command::Glossary => self.dialog = Some(Dialog::Glossary),
            Command::CloseLesson | Command::SetUpView => self.close_lesson(),
            Command::ReopenLesson => self.reopen_lesson(),
            Command::EditLesson => self.edit_lesson(),
            Command::AddStep => self.take_view(true),
            Command::ReplaceView => self.take_view(false),
            Command::Write => self.write(),
            Command::ContinueDraft(id) => self.continue_draft(id),
            Command::Preview => self.preview(),
            Command::SaveLesson(asks) => self.save_lesson(asks),
            Command::PutDraftAway => self.put_draft_away(),
            Command::DiscardDraft => self.ask_to_discard_draft(),
            Command::DiscardDraftNow => self.discard_draft(),
            Command::Keys => self.dialog = Some(Dialog::Keys),
            Command::About => self.dialog = Some(Dialog::About),
            // The rest are the panes' alone.
            _ => {}
        }
    }

    fn go_to_slider(&mut self, parameter: Parameter) {
        if self.panes.shows_network() || self.panes.shows_calculator() {
            self.run(Command::Show(Tab::Curves));
        }
        self.shows_editor = true;
        self.sought = Some((parameter, SEEKING_FRAMES));
        self.context.memory_mut(|memory| memory.focused().into_iter().for_each(|id| memory.surrender_focus(id)));
    }

    fn quit(&mut self) {
        self.keep_draft();
        match self.storage.drafts.failure.as_ref().filter(|_| self.would_lose_a_draft()) {
            Some(error) => {
                let words = format!("A lesson that you are writing is not saved, and cannot be kept: {error}.");
                self.dialog = Some(Dialog::Confirm("Quit and lose it?", words, "Quit", Command::QuitNow));
            }
            None => self.close_document(AfterClose::Quit),
        }
    }

    fn recover(&mut self) {
        if !self.offer_recovered() {
            self.session.notice = Some("No unsaved work has been left behind.".into());
        }
    }

    fn sheet(&self, plot: Plot) -> Result<Sheet, Error> {
        let (inputs, view) = self.panes.printable(&self.session, plot)?;
        Sheet::of(&inputs.scene(), plot, &view, Style::default())
    }

    pub(in crate::app) fn copy_image(&mut self, sheet: Result<Sheet, Error>) {
        let pixels = sheet.and_then(|sheet| sheet.pixels(CLIPBOARD_DPI));
        match pixels.and_then(&mut self.system.copy_image) {
            Ok(()) => self.session.notice = Some("Copied the plot to the clipboard.".into()),
            Err(error) => self.dialog = Some(Dialog::message("Not copied", &error)),
        }
    }

    fn show_values(&mut self, plot: Plot) {
        let values = self.sheet(plot).map(|sheet| Dialog::Values(sheet.figure.title.clone(), sheet.figure.values()));
        self.dialog = Some(values.unwrap_or_else(|error| Dialog::message("No values", &error)));
    }
}
