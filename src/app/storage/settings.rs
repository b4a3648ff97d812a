//! What the window remembers from one start to the next.

use std::fs::File;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::progress::LessonProgress;
use crate::app::theme::Theme;
use crate::files;

const MOST_RECENT: usize = 8;
const NAME: &str = "settings.ron";
const LOCK: &str = "settings.lock";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::app) struct Settings {
    pub size: [f32; 2],
    pub theme: Theme,
    pub recent: Vec<PathBuf>,
    pub done: LessonProgress,
}

impl Default for Settings {
    fn default() -> Self {
        Self { size: [1280.0, 720.0], theme: Theme::default(), recent: Vec::new(), done: LessonProgress::default() }
    }
}

impl Settings {
    /// Damaged settings are no reason not to start.
    pub fn read(folder: Option<&Path>) -> Self {
        let read = folder.and_then(|folder| ron::from_str::<Self>(&files::read_text(&folder.join(NAME)).ok()?).ok());
        read.filter(|settings| settings.size.iter().all(|side| (200.0..=16_000.0).contains(side))).unwrap_or_default()
    }

    /// Reads, changes and writes, one window at a time. Settings that cannot be kept are not worth a dialog.
    pub(super) fn change(folder: &Path, change: impl Fn(&mut Self)) -> Self {
        let _lock = File::create(folder.join(LOCK)).and_then(|file| file.lock().map(|()| file));
        let mut settings = Self::read(Some(folder));
        change(&mut settings);
        if let Ok(text) = ron::ser::to_string_pretty(&settings, Default::default()) {
            let _ = files::write_atomically(&folder.join(NAME), text.as_bytes());
        }
        settings
    }

    pub(super) fn note_recent(&mut self, path: &Path) {
        self.recent.retain(|known| known != path);
        self.recent.insert(0, path.to_owned());
        self.recent.truncate(MOST_RECENT);
    }
}
