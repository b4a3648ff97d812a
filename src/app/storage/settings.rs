//! What the window remembers from one start to the next.

use std::path::{Path, PathBuf};

use lastbit_engine::Error;
use serde::{Deserialize, Serialize};

use super::progress::LessonProgress;
use crate::app::platform::Home;
use crate::app::theme::Theme;

const MOST_RECENT: usize = 8;
const NAME: &str = "settings.ron";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Settings {
    pub size: [f32; 2],
    pub(in crate::app) theme: Theme,
    pub recent: Vec<PathBuf>,
    pub done: LessonProgress,
    /// Of the page that links lead to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub page_address: Option<String>,
    /// The copy of `lastbit.html` that the desktop app makes pages from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub page_file: Option<PathBuf>,
    /// The name that was last given in a lesson.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub student: String,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            size: [1280.0, 720.0],
            theme: Theme::default(),
            recent: Vec::new(),
            done: LessonProgress::default(),
            page_address: None,
            page_file: None,
            student: String::new(),
        }
    }
}

impl Settings {
    /// Damaged settings are no reason not to start.
    pub fn read(home: Option<&Home>) -> Self {
        let mut settings: Self = home.and_then(|home| ron::from_str(&home.read(NAME)?).ok()).unwrap_or_default();
        if !settings.size.iter().all(|side| (200.0..=16_000.0).contains(side)) {
            settings.size = Self::default().size;
        }
        settings.done.migrate();
        settings
    }

    /// Reads, changes and writes, one window at a time. Returns what is now stored.
    pub fn change(home: &Home, change: impl Fn(&mut Self)) -> Result<Self, Error> {
        let mut settings = Self::default();
        home.replace(NAME, || {
            settings = Self::read(Some(home));
            change(&mut settings);
            let text = ron::ser::to_string_pretty(&settings, Default::default());
            text.map_err(|cause| Error::new(format!("cannot write the settings: {cause}")))
        })?;
        Ok(settings)
    }

    pub(super) fn note_recent(&mut self, path: &Path) {
        self.recent.retain(|known| known != path);
        self.recent.insert(0, path.to_owned());
        self.recent.truncate(MOST_RECENT);
    }
}
