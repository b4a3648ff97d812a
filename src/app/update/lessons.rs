//! Taking a lesson: opening and turning it, keeping its answers, and following its file.

use lastbit_engine::model::scenario::Scenario;
use lastbit_figures::lesson::{HandIn, Lesson, Step};

use crate::app::App;
use crate::app::dialogs::{Dialog, ReadyFile, file_name};
use crate::app::lesson::{BUILT_IN, LessonPanel};
use crate::app::link::LinkedView;
use crate::app::panes::Panes;
use crate::app::platform::{self, Watch};
use crate::app::session::{Document, Focus};
use crate::app::storage::{Opened, Origin};

/// The user's own document and view, while a lesson stands in front of them.
pub(in crate::app) struct OwnWork {
    pub document: Document,
    view: LinkedView,
}

impl App {
    pub(in crate::app) fn set_own_work_aside(&mut self) {
        if self.own_work.is_none() {
            let view = self.linked_view();
            let (document, _) = self.load(Document::new(Scenario::empty()));
            self.own_work = Some(OwnWork { document, view });
        }
    }

    pub(in crate::app) fn leave_lesson(&mut self) {
        self.note_read();
        let left = self.lesson.take().filter(|panel| !panel.is_built_in() && panel.origin != Origin::Preview);
        self.left_lesson = left.or(self.left_lesson.take());
    }

    pub(in crate::app) fn reopen_lesson(&mut self) {
        let Some(left) = self.left_lesson.take() else { return };
        self.leave_lesson();
        self.set_own_work_aside();
        self.lesson = Some(left);
        self.show_step(false);
    }

    /// Goes back to the user's own work.
    pub(in crate::app) fn close_lesson(&mut self) {
        self.leave_lesson();
        self.folds_text = false;
        if let Some(OwnWork { document, view }) = self.own_work.take() {
            self.load(document);
            self.show_linked_view(&view);
        }
    }

    pub(in crate::app) fn start_lesson(&mut self, lesson: Lesson, step: usize, origin: Origin) {
        self.leave_lesson();
        self.left_lesson.take_if(|left| left.lesson().title == lesson.title);
        self.set_own_work_aside();
        let is_homework = lesson.is_homework();
        if let Origin::Files(paths) = &origin {
            self.storage.sources.extend_from_slice(paths);
        }
        self.lesson = Some(LessonPanel::new(lesson, step, origin, &self.storage.settings.student));
        if is_homework { self.show_step(false) } else { self.begin_as("") }
    }

    pub(in crate::app) fn begin_as(&mut self, student: &str) {
        let Some(panel) = &mut self.lesson else { return };
        let title = &panel.lesson().title;
        if panel.origin == Origin::Preview {
            panel.begin(HandIn::new(title, student));
        } else {
            panel.begin(self.storage.answers.of(title, student));
            self.remember_student(student);
        }
        self.show_step(false);
    }

    fn remember_student(&mut self, student: &str) {
        if !student.is_empty() && student != self.storage.settings.student {
            self.storage.change_settings(|settings| student.clone_into(&mut settings.student));
        }
    }

    pub(in crate::app) fn change_student(&mut self) {
        if let Some(panel) = self.lesson.take() {
            self.lesson = Some(LessonPanel::new(panel.written().clone(), 0, panel.origin, ""));
            self.show_step(false);
        }
    }

    pub(in crate::app) fn turn_lesson(&mut self, to: impl FnOnce(usize) -> usize) {
        self.note_read();
        let Some(mut lesson) = self.lesson.take() else { return };
        // A draft with a mistake has no plots to come back to.
        while !self.session.document.problems.is_empty() && self.session.document.can_undo() {
            self.session.document.undo();
        }
        self.follow();
        lesson.turn(self.load(Document::new(Scenario::empty())), to);
        self.lesson = Some(lesson);
        self.show_step(false);
    }

    pub(in crate::app) fn show_step(&mut self, afresh: bool) {
        let Some(panel) = &mut self.lesson else { return };
        let (document, focus) = panel.resume(afresh);
        let step = panel.step().clone();
        self.stage(&step, document, focus);
    }

    /// Gives the plots a step's scenario and view.
    pub(in crate::app) fn stage(&mut self, step: &Step, document: Document, focus: Focus) {
        self.load(document);
        self.session.focus = focus;
        self.panes = Panes::of_step(step);
        self.context.request_repaint();
    }

    /// A step without a task is done once the student goes on from it.
    pub(in crate::app) fn note_read(&mut self) {
        let Some(panel) = &self.lesson else { return };
        if panel.step().task.is_none() && panel.work.is_some() && panel.origin != Origin::Preview {
            self.storage.change_settings(|settings| settings.done.add(panel.lesson(), panel.index()));
        }
    }

    /// Stores what has been answered in this frame.
    pub(in crate::app) fn keep_answers(&mut self) {
        let Some(panel) = &mut self.lesson else { return };
        let changed = panel.work.as_mut().map(|work| work.take_unstored()).unwrap_or_default();
        let Some(work) = panel.work.as_ref().filter(|_| panel.origin != Origin::Preview) else { return };
        let lesson = panel.lesson();
        for index in changed {
            let take = |stored: &mut HandIn| stored.take_step(&work.hand_in, &lesson.step_key(index));
            if let Err(error) = self.storage.answers.change(&lesson.title, &work.hand_in.student, take) {
                self.session.notice = Some(format!("⚠ Your answers end with this window, so hand them in: {error}"));
            }
            let is_prediction = lesson.steps[index].task.as_ref().is_some_and(|task| task.is_prediction());
            if is_prediction || work.outcome(index).is_final() {
                self.storage.change_settings(|settings| settings.done.add(lesson, index));
            }
            self.context.request_repaint();
        }
    }

    /// Homework is no part of it.
    pub(in crate::app) fn forget_progress(&mut self) {
        let was_open = self.lesson.as_ref().is_some_and(LessonPanel::is_built_in);
        if was_open {
            self.close_lesson();
        }
        self.storage.change_settings(|settings| settings.done = Default::default());
        for title in BUILT_IN.iter().map(|entry| &entry.lesson.title) {
            let blank = HandIn::new(title, "");
            if self.storage.answers.of(title, "") != blank {
                // If they cannot be written, they are still gone for this window.
                _ = self.storage.answers.change(title, "", |stored| stored.clone_from(&blank));
            }
        }
        self.dialog = Some(Dialog::Lessons);
    }

    pub(in crate::app) fn offer_hand_in(&mut self) {
        self.note_read();
        let own = self.lesson.as_ref().and_then(|panel| panel.work.as_ref()).map(|work| &work.hand_in.student);
        let name = own.filter(|name| !name.is_empty()).unwrap_or(&self.storage.settings.student);
        self.dialog = Some(Dialog::HandIn(name.clone()));
    }

    pub(in crate::app) fn hand_in(&mut self, student: &str) {
        let Some(panel) = &self.lesson else { return };
        let Some(mut hand_in) = panel.work.as_ref().map(|work| work.hand_in.clone()) else { return };
        student.clone_into(&mut hand_in.student);
        hand_in.edition = Some(panel.lesson().edition());
        let name = file_name(&format!("{student:.35} {}", hand_in.lesson), "ron");
        let file = |text: String| ReadyFile { heading: "Save your answers", ..ReadyFile::export(&name, text.into()) };
        self.remember_student(student);
        self.offer_file(hand_in.to_ron().map(file));
    }

    /// Reloads the open lesson if its file has changed, or one that it names.
    pub(in crate::app) fn follow_the_lesson(&mut self) {
        let origin = self.lesson.as_ref().map(|panel| &panel.origin);
        let paths = if let Some(Origin::Files(paths)) = origin { &paths[..] } else { &[] };
        let watches = &mut self.storage.lesson_watches;
        watches.resize_with(paths.len(), Watch::default);
        watches.iter_mut().zip(paths).for_each(|(watch, path)| watch.follow(&self.context, Some(path)));
        if self.dialog.is_some() || watches.iter().filter_map(Watch::take_change).count() == 0 {
            return;
        }
        let path = paths[0].clone();
        match platform::read_text(&path).and_then(|text| Opened::of_lesson(&text, &path)) {
            Ok(Opened::Lesson(lesson, origin)) => self.reload_lesson(lesson, origin),
            Ok(_) => {}
            Err(error) => {
                self.session.notice = Some(format!("⚠ The lesson changed on disk but was not reloaded: {error}"))
            }
        }
        self.context.request_repaint();
    }

    /// It stays at its step, and with its student.
    fn reload_lesson(&mut self, lesson: Lesson, origin: Origin) {
        let Some(old) = self.lesson.take() else { return };
        let step = lesson.step_named(&old.lesson().step_key(old.index())).unwrap_or(old.index());
        let student = old.work.map(|work| work.hand_in.student).filter(|name| !name.is_empty() && lesson.is_homework());
        self.start_lesson(lesson, step, origin);
        if let Some(student) = student {
            self.begin_as(&student);
        }
        self.session.notice = Some("Reloaded the lesson, which changed on disk.".into());
    }
}
