//! What the window keeps on disk and reads from it: what is opened, its watch, its autosave, and the settings.

mod autosave;
mod opened;
mod progress;
mod settings;
mod watch;

use std::path::{Path, PathBuf};
use std::time::Duration;

use eframe::egui::{Context, Event};

use self::autosave::Autosave;
pub(super) use self::autosave::RecoveredWork;
pub(super) use self::opened::{AfterClose, Opened};
pub(super) use self::progress::LessonProgress;
pub(super) use self::settings::Settings;
use self::watch::Watch;
use super::session::Document;

/// Seconds from a change of the work, or of the window's size, until it is written.
const DELAY: f64 = 1.0;

pub(super) struct Storage {
    /// For settings and autosaves. Without one, nothing is remembered.
    folder: Option<PathBuf>,
    pub settings: Settings,
    pub autosave: Autosave,
    pub watch: Watch,
    /// The lessons and imports that this window has read. It cannot write them again, so it writes nothing over them.
    pub sources: Vec<PathBuf>,
    /// When the changes that are waiting are written, on the window's clock.
    due: Option<f64>,
}

impl Storage {
    /// `LASTBIT_HOME`, or else the system's place for an application's settings.
    pub fn usual_folder() -> Option<PathBuf> {
        let usual = || directories::ProjectDirs::from("", "", "lastbit").map(|folders| folders.config_dir().to_owned());
        std::env::var_os("LASTBIT_HOME").map(PathBuf::from).or_else(usual)
    }

    pub fn open(folder: Option<PathBuf>) -> Self {
        let autosave = Autosave::new(folder.clone());
        let folder = folder.filter(|folder| std::fs::create_dir_all(folder).is_ok());
        let settings = Settings::read(folder.as_deref());
        Self { folder, settings, autosave, watch: Watch::default(), sources: Vec::new(), due: None }
    }

    /// Changes the stored settings as they now are, so that what another window has stored stays.
    pub fn change_settings(&mut self, change: impl Fn(&mut Settings)) {
        change(&mut self.settings);
        if let Some(folder) = &self.folder {
            let stored = Settings::change(folder, change);
            self.settings.recent = stored.recent;
            self.settings.done.extend(stored.done);
        }
    }

    pub fn note_recent(&mut self, path: &Path) {
        self.change_settings(|settings| settings.note_recent(path));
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
        if self.folder.is_some() && context.input(|input| input.events.contains(&Event::WindowFocused(true))) {
            self.settings.recent = Settings::read(self.folder.as_deref()).recent;
        }
        let size = (context.viewport_rect().size() * context.zoom_factor()).round().into();
        if !document.is_modified() {
            self.autosave.forget();
        }
        let failure = self.autosave.failure.clone();
        if self.autosave.is_writing() || self.autosave.failure != failure {
            context.request_repaint_after(Duration::from_millis(100));
        }
        if !self.autosave.is_out_of_date(document) && (self.folder.is_none() || size == self.settings.size) {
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
