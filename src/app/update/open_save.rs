//! Opening and saving: which question comes when, and what each answer leads to.

use std::io::Write;
use std::path::{Path, PathBuf};

use eframe::egui::ViewportCommand;
use lastbit_engine::Error;
use lastbit_engine::model::scenario::{Edit, Outline, Scenario};
use lastbit_import::{Kind, Wopanet, to_wopanet};

use crate::app::App;
use crate::app::dialogs::{Answer, Dialog, Finished, Loss, Opening, PathPrompt, Purpose, Question, ReadyFile};
use crate::app::digest::Digest;
use crate::app::host::Command;
use crate::app::link::is_link;
use crate::app::platform::{self, NoDialog};
use crate::app::session::{Document, SavedFile};
use crate::app::storage::{AfterClose, Opened, RecoveredWork, Work};
use crate::app::tasks::{Input, Parsed};
use crate::files;

impl App {
    /// The document that is the user's own, whether or not a lesson stands in front of it.
    pub(in crate::app) fn own_document(&self) -> &Document {
        self.own_work.as_ref().map_or(&self.session.document, |own| &own.document)
    }

    /// The files that no export may replace.
    pub(in crate::app) fn inputs(&self) -> Vec<PathBuf> {
        let documents = [self.own_document(), &self.session.document];
        documents.into_iter().flat_map(|document| &document.path).chain(&self.storage.sources).cloned().collect()
    }

    fn ask(&mut self, question: Question) {
        self.dialog = Some(Dialog::Question(question));
    }

    pub(in crate::app) fn take_answer(&mut self, answer: Answer) {
        match answer {
            Answer::Close => {}
            Answer::Run(command) => self.run(command),
            Answer::CloseDocument(after_close) => self.close_document(after_close),
            Answer::CloseDocumentNow(after_close) => self.close_document_now(after_close),
            Answer::Save(then) => self.save(then),
            Answer::SaveAs(then) => self.ask_for_path(Purpose::Save(then)),
            Answer::SaveWithCopy { path, copy, then } => self.save_to(&path, Some(&copy), then),
            Answer::Chosen(path, purpose) => self.use_path(&path, purpose),
            Answer::Opened(opened) => self.open_or_report(opened),
            Answer::Address(address) => self.use_page_address(&address),
            Answer::Link(text) => self.open_link(&text),
            Answer::Changed { stored, reloads: true } => self.reload(stored),
            Answer::Changed { stored, .. } => self.session.document.mark_saved(stored),
            Answer::Restore(recovered) => self.close_document(AfterClose::Restore(recovered)),
            Answer::Discard(recovered) => recovered.copy.remove(),
            Answer::Imported { scenario, adds } => self.take_import(*scenario, adds),
            Answer::Exported(path) => self.session.notice = Some(format!("Exported {}.", platform::place_of(&path))),
            Answer::Write(file) => self.offer_file(file),
            Answer::Copy(sheet) => self.copy_image(Ok(*sheet)),
            Answer::Finished(Finished { queue, plot, finish }, then) => {
                if let Some(queue) = queue.within(&self.session.document.draft) {
                    self.session.edit(Edit::Finish(queue, plot, finish));
                }
                self.take_answer(*then);
            }
        }
    }

    pub(in crate::app) fn open(&mut self, opened: Opened) {
        match opened {
            Opened::Scenario(document) => self.close_document(AfterClose::Open(document)),
            Opened::Lesson(lesson, origin) => self.start_lesson(lesson, 0, origin),
            Opened::Mistaken(mistakes, document) => {
                let ports = &document.draft.ports;
                let is_editable = !ports.is_empty() && ports.iter().all(|port| !port.queues.is_empty());
                self.ask(Question::Unreadable(mistakes, is_editable.then_some(document)));
            }
            Opened::Long(path) => self.dialog = Some(Dialog::Opening(Opening::new(&self.context, path))),
            Opened::Import(paths) => {
                self.storage.sources.extend_from_slice(&paths);
                self.dialog = Some(Dialog::import(Input::Files(paths)));
            }
        }
    }

    pub(in crate::app) fn open_or_report(&mut self, opened: Result<Opened, Error>) {
        match opened {
            Ok(opened) => self.open(opened),
            Err(error) => self.ask(Question::Unreadable(error, None)),
        }
    }

    pub(in crate::app) fn open_file(&mut self, path: &Path) {
        self.open_or_report(Opened::of_file(path));
    }

    pub(in crate::app) fn paste(&mut self, text: String) {
        match Kind::of_text(&text) {
            _ if is_link(&text) => self.open_link(&text),
            Kind::Ron => self.open_or_report(Parsed::of(text).and_then(|parsed| Opened::of_parsed(parsed, None))),
            _ => self.dialog = Some(Dialog::import(Input::Text(text))),
        }
    }

    fn take_import(&mut self, scenario: Scenario, adds: bool) {
        if adds {
            self.session.edit(Edit::Replace(Box::new(scenario)));
            self.panes.refit();
        } else {
            self.close_document(AfterClose::Open(Box::new(Document::unsaved(scenario))));
        }
    }

    /// Offers the work that a window left behind, if there is any.
    pub(in crate::app) fn offer_recovered(&mut self) -> bool {
        let recovered = self.storage.autosave.recovered().next();
        self.dialog = recovered.map(|work| Dialog::Question(Question::Recover(Box::new(work))));
        self.dialog.is_some()
    }

    pub(in crate::app) fn restore(&mut self, recovered: &RecoveredWork) {
        let Work { scenario, path, digest } = recovered.work.clone();
        self.load(Document::restored(scenario, path, digest));
        // The old copy goes only once there is a new one.
        if self.storage.autosave.keep_now(&self.session.document).is_ok() {
            recovered.copy.remove();
        }
    }

    /// Holds back the window's close button if there is unsaved work.
    pub(in crate::app) fn ask_before_closing(&mut self, is_typing: bool) {
        let is_asked = self.context.input(|input| input.viewport().close_requested());
        if is_asked && !self.closing && (is_typing || self.own_document().is_modified() || self.would_lose_a_draft()) {
            self.context.send_viewport_cmd(ViewportCommand::CancelClose);
            self.deferred.push(Command::Quit);
        }
    }

    /// The system may end the program without a question, as at a logout. The work is then offered back.
    pub(in crate::app) fn keep_unsaved_work(&mut self) {
        self.keep_draft();
        if self.closing {
            return;
        }
        self.close_lesson();
        if let Err(error) = self.storage.autosave.keep_now(&self.session.document) {
            // There is no window any more, and perhaps no terminal.
            let _ = writeln!(std::io::stderr(), "error: your unsaved work could not be kept: {error}");
        }
    }

    /// Asks first if there is unsaved work.
    pub(in crate::app) fn close_document(&mut self, after_close: AfterClose) {
        self.close_lesson();
        if self.session.document.is_modified() {
            self.ask(Question::Unsaved(Some(after_close)));
        } else {
            self.close_document_now(after_close);
        }
    }

    fn close_document_now(&mut self, after_close: AfterClose) {
        self.storage.autosave.forget();
        match after_close {
            AfterClose::Open(document) => {
                if let Some(path) = &document.path {
                    self.storage.note_recent(path);
                }
                self.load(*document);
            }
            AfterClose::OpenLinked(document, view) => {
                self.load(*document);
                self.show_linked_view(&view);
            }
            AfterClose::Restore(recovered) => self.restore(&recovered),
            AfterClose::Quit => {
                self.closing = true;
                self.context.send_viewport_cmd(ViewportCommand::Close);
            }
        }
    }

    pub(in crate::app) fn ask_for_path(&mut self, purpose: Purpose) {
        let document = &self.session.document;
        let own = document.path.clone().filter(|_| matches!(purpose, Purpose::Save(_)));
        let suggested = own.unwrap_or_else(|| self.storage.likely_folder(document).join(purpose.usual_name()));
        let chosen = if purpose.saves() {
            self.system.ask_where_to_save(&suggested).map(Vec::from_iter)
        } else {
            self.system.ask_what_to_open(&suggested, purpose.heading())
        };
        match chosen {
            Ok(paths) if paths.is_empty() => {}
            Ok(paths) if matches!(purpose, Purpose::Open) => self.open_files(paths),
            Ok(paths) => self.use_path(&paths[0], purpose),
            Err(NoDialog) => self.dialog = Some(Dialog::Path(PathPrompt::new(purpose, &suggested))),
        }
    }

    fn use_path(&mut self, path: &Path, purpose: Purpose) {
        match purpose {
            Purpose::Open => self.open_files(vec![path.to_owned()]),
            Purpose::SaveLesson(_) => self.save_lesson_to(path),
            Purpose::FindPage => self.use_page_file(path),
            Purpose::Save(then) => self.save_to(path, None, then),
            Purpose::Write(file) => self.write_export(path, &file.contents, &file.losses),
        }
    }

    /// Asks where to put it, or says why there is none.
    pub(in crate::app) fn offer_file(&mut self, file: Result<ReadyFile, Error>) {
        match file {
            Ok(file) => self.ask_for_path(Purpose::Write(file)),
            Err(error) => self.dialog = Some(Dialog::message("Not exported", &error)),
        }
    }

    fn write_export(&mut self, path: &Path, contents: &[u8], losses: &[String]) {
        match files::spare(self.inputs(), path).and_then(|()| platform::write(path, contents)) {
            Ok(()) => {
                self.session.notice = Some(format!("Exported {}.", platform::place_of(path)));
                let lines: Vec<String> = losses.iter().map(|loss| format!("⚠ {loss}")).collect();
                self.dialog = (!lines.is_empty()).then(|| Dialog::Message("Exported, with limits", lines.join("\n")));
            }
            Err(error) => self.dialog = Some(Dialog::message("Not exported", &error)),
        }
    }

    pub(in crate::app) fn export_wopanet(&mut self) {
        let file = |Wopanet { text, losses }| ReadyFile { losses, ..ReadyFile::export("network.xml", text.into()) };
        self.offer_file(to_wopanet(&self.session.document.draft).map(file).map_err(Error::from));
    }

    pub(in crate::app) fn save(&mut self, then: Option<AfterClose>) {
        match self.session.document.path.clone() {
            Some(path) => self.save_to(&path, None, then),
            None => self.ask_for_path(Purpose::Save(then)),
        }
    }

    /// What saving would lose of the file as it is now. The watch may not have seen a change yet, or could not take it in.
    fn loss_at(&self, path: &Path) -> Option<Loss> {
        let document = &self.session.document;
        let text = path.is_file().then(|| platform::read_text(path).ok())?;
        let is_own = document.path.as_ref().is_some_and(|own| files::is_same(own, path));
        if is_own && text.as_deref().is_none_or(|text| Some(Digest::of(text)) != document.digest) {
            return Some(Loss::Changes);
        }
        Outline(&text?).has_comments().then_some(Loss::Comments)
    }

    /// With a `copy`, the old file is kept there. Without one, it asks before anything is lost.
    fn save_to(&mut self, path: &Path, copy: Option<&Path>, then: Option<AfterClose>) {
        if let Err(error) = self.try_to_save(path, copy, then) {
            self.dialog = Some(Dialog::message("Not saved", &error));
        }
    }

    fn try_to_save(&mut self, path: &Path, copy: Option<&Path>, then: Option<AfterClose>) -> Result<(), Error> {
        files::spare(&self.storage.sources, path)?;
        let draft = self.session.document.draft.clone();
        // This may take a while, so the file is looked at afterwards.
        let text = draft.to_ron()?;
        if let Some(copy) = copy.filter(|_| path.is_file()) {
            files::copy_atomically(path, copy)?;
        } else if let Some(loss) = self.loss_at(path) {
            self.ask(Question::Overwrite(path.to_owned(), loss, then));
            return Ok(());
        }
        platform::write(path, text.as_bytes())?;
        let stored = SavedFile::new(path, Digest::of(&text), draft);
        self.storage.note_recent(&stored.path);
        self.session.document.mark_saved(stored);
        self.session.notice = Some(format!("Saved {}.", platform::place_of(path)));
        if let Some(after_close) = then {
            self.close_document_now(after_close);
        }
        Ok(())
    }

    /// Takes what the file now holds, as an edit that can be undone.
    fn reload(&mut self, stored: SavedFile) {
        self.session.edit(Edit::Replace(Box::new(Scenario::clone(&stored.scenario))));
        self.session.notice = Some(format!("Reloaded {}, which changed on disk.", self.session.document.name()));
        self.session.document.mark_saved(stored);
    }

    fn follow_the_file(&mut self) {
        let path = self.own_document().path.clone();
        self.storage.watch.follow(&self.context, path.as_deref());
        let is_free = self.dialog.is_none() && self.own_work.is_none();
        let Some(path) = is_free.then(|| self.storage.watch.take_change()).flatten() else { return };
        let document = &mut self.session.document;
        let read = platform::read_text(&path).and_then(|text| {
            let digest = Digest::of(&text);
            let is_known = document.digest == Some(digest);
            (!is_known).then(|| Ok(SavedFile::new(&path, digest, Scenario::from_ron(&text)?))).transpose()
        });
        match read {
            Ok(None) => return,
            Ok(Some(stored)) if document.was_saved_as(&stored.scenario) => document.mark_saved(stored),
            Ok(Some(stored)) if document.is_modified() => self.ask(Question::Changed(stored)),
            Ok(Some(stored)) => self.reload(stored),
            Err(error) => {
                self.session.notice = Some(format!("⚠ The file changed on disk but was not reloaded: {error}"))
            }
        }
        self.context.request_repaint();
    }

    /// The watch on the file, the title, the autosave and the remembered size.
    pub(in crate::app) fn sync_storage(&mut self) {
        self.follow_the_file();
        self.follow_the_lesson();
        let document = self.own_work.as_ref().map_or(&self.session.document, |own| &own.document);
        let (name, is_modified) = match (&self.lesson, &self.draft) {
            (Some(panel), _) => (panel.lesson().title.clone(), document.is_modified()),
            (None, Some(draft)) if self.own_work.is_some() => (draft.file.title.clone(), draft.is_modified()),
            _ => (document.name(), document.is_modified()),
        };
        let title = format!("{}{name} – Lastbit", if is_modified { "• " } else { "" });
        if self.title != title {
            self.context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
        if !self.closing {
            self.storage.remember(&self.context, document);
        }
    }
}
