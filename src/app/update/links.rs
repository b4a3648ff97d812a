//! Making links and pages of what is shown, and opening them.

use std::path::Path;

use lastbit_engine::Error;
use lastbit_engine::model::scenario::Scenario;

use crate::app::App;
use crate::app::dialogs::{AddressPrompt, Dialog, Purpose, ReadyFile, file_name};
use crate::app::link::{Link, LinkedLesson, LinkedView, PageAddress};
use crate::app::panes::Panes;
use crate::app::session::{Document, Focus};
use crate::app::storage::{AfterClose, Origin};

impl App {
    pub(in crate::app) fn linked_view(&self) -> LinkedView {
        let scenario = &self.session.analysis().scenario;
        let mut view = LinkedView { hides_editor: !self.shows_editor, ..LinkedView::default() };
        self.session.focus.write_into(&mut view, scenario);
        self.panes.write_into(&mut view, scenario);
        view
    }

    pub(in crate::app) fn show_linked_view(&mut self, view: &LinkedView) {
        self.session.focus = Focus::of_link(view, &self.session.analysis().scenario);
        self.panes = Panes::of_link(view, &self.session);
        self.shows_editor = !view.hides_editor;
    }

    /// A lesson's step opens afresh, so that no link gives an answer away.
    fn link(&mut self) -> Result<Link, Error> {
        if self.is_writing() {
            return Ok(Link::to_lesson(LinkedLesson::of(&self.finished_draft()?, 0)?));
        }
        match &self.lesson {
            Some(lesson) => Ok(Link::to_lesson(lesson.linked()?)),
            None => Link::to_scenario(&self.session.document.draft, self.linked_view()),
        }
    }

    /// The one that the user gave, or else that of the page that the window runs in.
    fn page_address(&self) -> Option<PageAddress> {
        self.storage.settings.page_address.clone().or_else(|| self.system.own_address())?.parse().ok()
    }

    pub(in crate::app) fn ask_for_page_address(&mut self) {
        self.dialog = Some(Dialog::Address(AddressPrompt::new(self.page_address())));
    }

    pub(in crate::app) fn use_page_address(&mut self, address: &PageAddress) {
        self.storage.change_settings(|settings| settings.page_address = Some(address.to_string()));
        self.copy_link();
    }

    pub(in crate::app) fn copy_link(&mut self) {
        let Some(address) = self.page_address() else { return self.ask_for_page_address() };
        match self.link().and_then(|link| link.at(&address)) {
            Ok(link) => {
                self.context.copy_text(link);
                self.session.notice = Some(format!("Copied a link that opens this at {address}"));
            }
            Err(error) => self.dialog = Some(Dialog::message("No link", &error)),
        }
    }

    /// `None` if there is no page to make it from.
    fn page(&mut self, from: Option<&Path>) -> Option<Result<ReadyFile, Error>> {
        let fragment = self.link().and_then(|link| link.fragment());
        let title = match (&self.lesson, &self.draft) {
            (Some(panel), _) => &panel.lesson().title,
            (None, Some(draft)) if self.is_writing() => &draft.file.title,
            _ => &self.session.document.draft.title,
        };
        let page = match fragment {
            Ok(fragment) => self.system.page_with(title, &fragment, from)?,
            Err(error) => Err(error),
        };
        let heading = "Save a page that opens on this, in any browser";
        Some(page.map(|contents| ReadyFile { heading, ..ReadyFile::export(&file_name(title, "html"), contents) }))
    }

    pub(in crate::app) fn save_page(&mut self) {
        match self.page(self.storage.settings.page_file.clone().as_deref()) {
            Some(page) => self.offer_file(page),
            None => self.ask_for_path(Purpose::FindPage),
        }
    }

    pub(in crate::app) fn use_page_file(&mut self, path: &Path) {
        let missing = || Err(Error::new(format!("there is no file {}", path.display())));
        let page = self.page(Some(path)).unwrap_or_else(missing);
        if page.is_ok() {
            self.storage.change_settings(|settings| settings.page_file = std::path::absolute(path).ok());
        }
        self.offer_file(page);
    }

    pub(in crate::app) fn open_link(&mut self, text: &str) {
        if let Err(error) = Link::read(text).and_then(|link| self.follow_link(link)) {
            self.dialog = Some(Dialog::message("Cannot open this link", &error));
        }
    }

    fn follow_link(&mut self, link: Link) -> Result<(), Error> {
        if let Some(lesson) = link.lesson {
            let (lesson, step) = lesson.open().map_err(|error| error.within("its lesson"))?;
            self.start_lesson(lesson, step, Origin::Given);
            return Ok(());
        }
        let text = link.scenario.ok_or_else(|| Error::new("it holds no scenario and no lesson; please upgrade"))?;
        let scenario = Scenario::from_ron(&text).map_err(|error| error.within("its scenario"))?;
        let view = Box::new(link.view.unwrap_or_default());
        self.close_document(AfterClose::OpenLinked(Box::new(Document::new(scenario)), view));
        Ok(())
    }
}
