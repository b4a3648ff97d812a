//! Writing a lesson: taking views into it, trying it, and keeping it.

use std::path::Path;

use lastbit_engine::Error;
use lastbit_engine::model::scenario::Outline;
use lastbit_figures::lesson::format::LessonFile;
use lastbit_figures::lesson::{Lesson, Step};

use crate::app::App;
use crate::app::author::{Draft, step_of_view};
use crate::app::dialogs::{Dialog, Purpose, file_name};
use crate::app::digest::Digest;
use crate::app::host::Command;
use crate::app::lesson::LessonPanel;
use crate::app::platform::{self, IN_BROWSER};
use crate::app::storage::Origin;
use crate::files;

const OTHER_PLOT: &str = "A step has no map, sweep, fit or ranking, so it shows the nearest plot in its place.";

impl App {
    /// Whether the draft's panel is in front.
    pub(in crate::app) fn is_writing(&self) -> bool {
        self.own_work.is_some() && self.lesson.is_none()
    }

    pub(in crate::app) fn write(&mut self) {
        let Some(draft) = &mut self.draft else { return };
        draft.staged = None;
        self.leave_lesson();
        self.folds_text = false;
        self.set_own_work_aside();
        self.follow_draft();
    }

    /// As a new step, or else in place of the chosen step's view.
    pub(in crate::app) fn take_view(&mut self, is_new: bool) {
        let is_other = !self.panes.shown_plots().into_iter().all(Step::can_show);
        match step_of_view(&self.session, &self.panes, self.lesson.as_ref().map(LessonPanel::step)) {
            Ok((scenario, step)) => {
                let draft = self.draft.get_or_insert_with(Draft::blank);
                if is_new {
                    draft.add(&scenario, step)
                } else {
                    draft.replace_view(&scenario, step)
                }
                self.write();
                self.session.notice = is_other.then(|| OTHER_PLOT.to_owned());
            }
            Err(error) => self.dialog = Some(Dialog::message("No step", &error)),
        }
    }

    fn open_draft(&mut self, draft: Draft) {
        self.keep_draft();
        self.draft = Some(draft);
        self.write();
    }

    /// Save goes back to its file, unless that would lose comments or the names of scenario files.
    pub(in crate::app) fn edit_lesson(&mut self) {
        let Some(panel) = &self.lesson else { return };
        let lesson = panel.written();
        let mut draft = Draft::of(LessonFile::clone(&lesson.file), panel.index());
        let home = match &panel.origin {
            Origin::Files(paths) if paths.len() == 1 && !Outline(&lesson.text).has_comments() => {
                Some((paths[0].clone(), Digest::of(&lesson.text)))
            }
            _ => None,
        };
        draft.mark_saved(home);
        self.open_draft(draft);
    }

    pub(in crate::app) fn continue_draft(&mut self, id: u64) {
        let Some(stored) = self.storage.drafts.all().iter().find(|stored| stored.id == id) else { return };
        match LessonFile::from_ron(&stored.text) {
            Ok(file) => {
                let mut draft = Draft::of(file, 0);
                draft.kept = Some((id, draft.file.clone()));
                self.open_draft(draft);
            }
            Err(error) => self.dialog = Some(Dialog::message("Cannot open this draft", &error)),
        }
    }

    /// The open draft as a lesson.
    pub(in crate::app) fn finished_draft(&mut self) -> Result<Lesson, Error> {
        self.draft.as_mut().ok_or_else(|| Error::new("no lesson is being written"))?.finished()
    }

    pub(in crate::app) fn preview(&mut self) {
        match self.finished_draft() {
            Ok(lesson) => self.start_lesson(lesson, self.draft.as_ref().map_or(0, Draft::index), Origin::Preview),
            Err(error) => self.dialog = Some(Dialog::message("No preview", &error)),
        }
    }

    /// It asks where, unless it has a file that nothing else has changed.
    pub(in crate::app) fn save_lesson(&mut self, asks: bool) {
        let title = match self.finished_draft() {
            Ok(lesson) => lesson.title,
            Err(error) => return self.dialog = Some(Dialog::message("Not saved", &error)),
        };
        let is_as_left = |(path, digest): &(_, Digest)| {
            platform::read_text(Path::new(path)).is_ok_and(|text| Digest::of(&text) == *digest)
        };
        match self
            .draft
            .as_ref()
            .and_then(|draft| draft.home.clone())
            .filter(|home| !asks && !IN_BROWSER && is_as_left(home))
        {
            Some((path, _)) => self.save_lesson_to(&path),
            None => self.ask_for_path(Purpose::SaveLesson(file_name(&title, "ron"))),
        }
    }

    pub(in crate::app) fn save_lesson_to(&mut self, path: &Path) {
        let mut inputs = self.inputs();
        let Some(draft) = &mut self.draft else { return };
        inputs.retain(|input| draft.home.as_ref().is_none_or(|(own, _)| !files::is_same(own, input)));
        let written = files::spare(inputs, path).and_then(|()| draft.file.to_ron());
        match written.and_then(|text| platform::write(path, text.as_bytes()).map(|()| Digest::of(&text))) {
            Ok(digest) => {
                draft.mark_saved(Some((path.to_owned(), digest)));
                self.storage.sources.push(path.to_owned());
                self.storage.note_recent(path);
                self.session.notice = Some(format!("Saved {}.", platform::place_of(path)));
            }
            Err(error) => self.dialog = Some(Dialog::message("Not saved", &error)),
        }
    }

    /// Stores the draft while it differs from its file. A page cannot tell whether a download was kept, so there it stays.
    pub(in crate::app) fn keep_draft(&mut self) {
        let Some(draft) = &mut self.draft else { return };
        let id = draft.kept.as_ref().map(|(id, _)| *id);
        let is_needed = draft.is_modified() || (IN_BROWSER && id.is_some());
        if !is_needed {
            id.into_iter().for_each(|id| self.storage.drafts.remove(id));
            draft.kept = None;
        } else if draft.kept.as_ref().is_none_or(|(_, kept)| *kept != draft.file)
            && let Ok(text) = draft.file.to_ron()
        {
            draft.kept = Some((self.storage.drafts.keep(id, &draft.file.title, text), draft.file.clone()));
        }
    }

    /// Whether the window's end would be that of a draft too.
    pub(in crate::app) fn would_lose_a_draft(&self) -> bool {
        self.storage.drafts.failure.is_some() && !self.storage.drafts.all().is_empty()
    }

    pub(in crate::app) fn put_draft_away(&mut self) {
        self.keep_draft();
        self.close_lesson();
        let is_kept = self.draft.take().is_some_and(|draft| draft.kept.is_some());
        self.session.notice = is_kept.then(|| "The lesson is kept in the Lessons menu.".to_owned());
    }

    pub(in crate::app) fn discard_draft(&mut self) {
        if let Some((id, _)) = self.draft.take().and_then(|draft| draft.kept) {
            self.storage.drafts.remove(id);
        }
        self.close_lesson();
    }

    pub(in crate::app) fn ask_to_discard_draft(&mut self) {
        let words = "What has not been saved to a file will be lost.".to_owned();
        self.dialog = Some(Dialog::Confirm("Discard this lesson?", words, "Discard", Command::DiscardDraftNow));
    }

    /// Call it at the end of each frame. It keeps the chosen step and the plots alike.
    pub(in crate::app) fn follow_draft(&mut self) {
        let is_writing = self.is_writing();
        let Some(draft) = self.draft.as_mut().filter(|_| is_writing) else { return self.keep_draft() };
        draft.follow_view(&self.session, &self.panes);
        let is_at_a_pause = draft.check_at_a_pause(&self.context);
        let concealed = draft.concealed();
        let places_packets = draft.places_packets();
        if let Some((step, document, focus)) = draft.take_new_view() {
            self.stage(&step, document, focus);
        }
        self.session.focus.concealed = concealed;
        self.panes.timeline.edits_packets = places_packets;
        if is_at_a_pause {
            self.keep_draft();
        }
    }
}
