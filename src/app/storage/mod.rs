//! What the window keeps and reads: what is opened, its watch, its autosave, and the settings.

mod answers;
mod autosave;
mod drafts;
mod opened;
mod progress;
mod settings;

use std::path::{Path, PathBuf};
use std::time::Duration;

use eframe::egui::{Context, Event};

use self::answers::Answers;
use self::autosave::Autosave;
pub(super) use self::autosave::{RecoveredWork, Work};
use self::drafts::Drafts;
pub(super) use self::drafts::StoredDraft;
pub(super) use self::opened::{AfterClose, Opened, Origin};
pub(super) use self::progress::LessonProgress;
pub(crate) use self::settings::Settings;
use super::platform::{Home, IN_BROWSER, Watch};
use super::session::Document;

/// Seconds from a change of the work, or of the window's size, until it is written.
const DELAY: f64 = 1.0;

pub(super) struct Storage {
    /// For settings and autosaves. Without one, nothing is remembered.
    home: Option<Home>,
    pub settings: Settings,
    pub autosave: Autosave,
    pub answers: Answers,
    pub drafts: Drafts,
    pub watch: Watch,
    /// On the open lesson's file, and on those that it names.
    pub lesson_watches: Vec<Watch>,
    /// The lessons and imports that this window has read. It cannot write them again, so it writes nothing over them.
    pub sources: Vec<PathBuf>,
    /// When the changes that are waiting are written, on the window's clock.
    due: Option<f64>,
}

impl Storage {
    pub fn open(home: Option<Home>) -> Self {
        let autosave = Autosave::new(home.clone());
        let settings = Settings::read(home.as_ref());
        let drafts = Drafts::new(home.clone());
        let answers = Answers::new(home.clone());
        Self {
            home,
            settings,
            autosave,
            answers,
            drafts,
            watch: Watch::default(),
            lesson_watches: Vec::new(),
            sources: Vec::new(),
            due: None,
        }
    }

    /// Changes the stored settings as they now are, so that what another window has stored stays. Settings that cannot
    /// be kept are not worth a dialog.
    pub fn change_settings(&mut self, change: impl Fn(&mut Settings)) {
        change(&mut self.settings);
        if let Some(stored) = self.home.as_ref().and_then(|home| Settings::change(home, change).ok()) {
            self.settings.recent = stored.recent;
            self.settings.page_address = stored.page_address;
            self.settings.done.extend(stored.done);
        }
    }

    /// A page cannot open a file again by itself.
    pub fn note_recent(&mut self, path: &Path) {
        if !IN_BROWSER {
            self.change_settings(|settings| settings.note_recent(path));
        }
    }

    /// The folder of the document, or else of the last file used, or else the working folder.
    pub fn likely_folder(&self, document: &Document) -> PathBuf {
        let beside = document.path.as_ref().or(self.settings.recent.first()).and_then(|path| path.parent());
        beside
            .filter(|folder| folder.is_dir())
            .map_or_else(|| std::env::current_dir().unwrap_or_default(), Path::to_owned)
    }

    /// Keeps unsaved work and the window's size, a moment after they change. Takes in other windows' recent files.
    pub fn remember(&mut self, context: &Context, document: &Document) {
        if self.home.is_some() && context.input(|input| input.events.contains(&Event::WindowFocused(true))) {
            self.settings.recent = Settings::read(self.home.as_ref()).recent;
        }
        let shown = (context.viewport_rect().size() * context.zoom_factor()).round().into();
        let is_full_screen = context.input(|input| input.viewport().fullscreen == Some(true));
        let size = if IN_BROWSER || is_full_screen { self.settings.size } else { shown };
        if !document.is_modified() {
            self.autosave.forget();
        }
        let failure = self.autosave.failure.clone();
        if self.autosave.is_writing() || self.autosave.failure != failure {
            context.request_repaint_after(Duration::from_millis(100));
        }
        if !self.autosave.is_out_of_date(document) && (self.home.is_none() || size == self.settings.size) {
            self.due = None;
            return;
        }
        let now = context.input(|input| input.time);
        let due = *self.due.get_or_insert(now + DELAY);
        if now >= due {
            if size != self.settings.size {
                self.change_settings(|settings| settings.size = size);
            }
            self.autosave.keep(document);
            self.due = None;
        }
        context.request_repaint_after(Duration::from_secs_f64((due - now).max(0.05)));
    }
}
