//! Takes the document, the view and the lesson's step across a reload of the page.
//!
//! A page gets no time to write when it ends. So all is written as soon as it changes, but for a drag or an animation.

use std::path::PathBuf;
use std::sync::Arc;

use lastbit_engine::model::scenario::{Edit, Scenario};

use crate::app::App;
use crate::app::link::{Link, LinkedView};
use crate::app::platform::browser::{scripts, storable};
use crate::app::session::{Document, Focus, SavedFile};
use crate::app::storage::{Origin, Work};

/// The user's own document has one of these two names. It is written as an autosave is.
const SAVED: &str = "saved";
const UNSAVED: &str = "unsaved";
/// A link without its scenario.
const PLACE: &str = "place";
/// The scenario of the lesson's step, if the student has changed it.
const STEP: &str = "step";
/// Whose homework is open.
const STUDENT: &str = "student";
/// The id of the lesson that is being written.
const DRAFT: &str = "draft";

/// What has been written.
#[derive(Default)]
pub(super) struct TabMemory {
    /// With its file, and whether it was modified.
    document: Option<(Arc<Scenario>, Option<PathBuf>, bool)>,
    place: Option<Link>,
    step: Option<Arc<Scenario>>,
    student: Option<String>,
    draft: Option<u64>,
}

fn recalled_work(name: &str) -> Option<Work> {
    Work::read(&scripts::recall(name)?)
}

/// Puts back what the student had changed. The step itself says what is shown.
fn resume_step(app: &mut App, view: &LinkedView) {
    let left = Focus::of_link(view, &app.session.document.draft);
    let focus = &mut app.session.focus;
    focus.own_claim = left.own_claim;
    focus.method = left.method;
    focus.sources = left.sources;
    if let Some(work) = recalled_work(STEP) {
        app.session.edit(Edit::Replace(Box::new(work.scenario)));
    }
}

impl TabMemory {
    /// Returns whether there was anything to go on with.
    pub fn resume(app: &mut App) -> bool {
        if let Some(work) = recalled_work(UNSAVED) {
            let own_autosave = app.storage.autosave.recovered().find(|recovered| recovered.work == work);
            match own_autosave {
                Some(recovered) => app.restore(&recovered),
                None => _ = app.load(Document::restored(work.scenario, work.path, work.digest)),
            }
        } else if let Some(Work { scenario, path, digest }) = recalled_work(SAVED) {
            app.load(match path.zip(digest) {
                Some((path, digest)) => Document::at(SavedFile { path, scenario: scenario.into(), digest }),
                None => Document::new(scenario),
            });
        } else {
            return false;
        }
        let place: Link = scripts::recall(PLACE).and_then(|text| ron::from_str(&text).ok()).unwrap_or_default();
        let view = place.view.unwrap_or_default();
        match place.lesson.and_then(|lesson| lesson.open().ok()) {
            Some((lesson, step)) => {
                app.start_lesson(lesson, step, Origin::Given);
                if let Some(student) = scripts::recall(STUDENT).filter(|name| !name.is_empty()) {
                    app.begin_as(&student);
                }
                resume_step(app, &view);
            }
            None => app.show_linked_view(&view),
        }
        if let Some(id) = scripts::recall(DRAFT).and_then(|id| id.parse().ok()).filter(|_| app.lesson.is_none()) {
            app.continue_draft(id);
        }
        true
    }

    /// Call it at the end of each frame.
    pub fn follow(&mut self, app: &mut App) {
        if app.session.animation.is_some() || app.context.input(|input| input.pointer.any_down()) {
            return;
        }
        let document = app.own_work.as_ref().map_or(&app.session.document, |own| &own.document);
        app.storage.autosave.keep(document);
        self.keep_document(document);

        let shown = &app.session.document;
        let taken = app.lesson.as_ref().filter(|panel| panel.origin != Origin::Preview);
        let student = taken.and_then(|panel| panel.work.as_ref()).map(|work| &work.hand_in.student);
        if self.student.as_ref() != student {
            scripts::remember(STUDENT, student.map(String::as_str));
            self.student = student.cloned();
        }
        let draft = app.draft.as_ref().and_then(|draft| draft.kept.as_ref()).map(|(id, _)| *id);
        if self.draft != draft {
            scripts::remember(DRAFT, draft.map(|id| id.to_string()).as_deref());
            self.draft = draft;
        }
        let step = (taken.is_some() && shown.is_modified()).then(|| shown.draft.clone());
        if self.step.as_ref().map(Arc::as_ptr) != step.as_ref().map(Arc::as_ptr) {
            scripts::remember(STEP, step.as_ref().and_then(|step| storable(step).ok()).as_deref());
            self.step = step;
        }

        let lesson = taken.and_then(|panel| panel.linked().ok());
        let place = Link { scenario: None, view: Some(app.linked_view()), lesson };
        if self.place.as_ref() != Some(&place) {
            scripts::remember(PLACE, ron::to_string(&place).ok().as_deref());
            self.place = Some(place);
        }
    }

    fn keep_document(&mut self, document: &Document) {
        let is_modified = document.is_modified();
        let is_kept = self.document.as_ref().is_some_and(|(draft, path, was_modified)| {
            Arc::ptr_eq(draft, &document.draft) && *path == document.path && *was_modified == is_modified
        });
        if is_kept {
            return;
        }
        let text = storable(&document.draft).ok().map(|text| Work::header(document) + &text);
        let [name, other] = if is_modified { [UNSAVED, SAVED] } else { [SAVED, UNSAVED] };
        scripts::remember(other, None);
        scripts::remember(name, text.as_deref());
        self.document = Some((document.draft.clone(), document.path.clone(), is_modified));
    }
}
