//! Files that come together: hand-ins to mark, or a lesson with its scenarios.

use std::path::PathBuf;
use std::sync::Arc;

use lastbit_engine::Error;
use lastbit_figures::lesson::{HandIn, Lesson};

use crate::app::App;
use crate::app::dialogs::{Dialog, Marking};
use crate::app::lesson::{BUILT_IN, LessonPanel};
use crate::app::platform::UserFile;
use crate::app::storage::Opened;
use crate::app::tasks::MarkHandIns;
use crate::lessons;

/// A file, and its text if it is short enough for a hand-in.
type ShortFile = (PathBuf, Result<String, Error>);

impl App {
    pub(in crate::app) fn open_files(&mut self, paths: Vec<PathBuf>) {
        let read = |path: &PathBuf| (path.clone(), lessons::hand_in_text(&UserFile(path)));
        let mut files: Vec<ShortFile> = paths.iter().map(read).collect();
        let is = |kind: fn(&str) -> bool| move |(_, text): &ShortFile| text.as_deref().is_ok_and(kind);
        let lesson = files.iter().position(is(Lesson::is_lesson)).map(|place| files.remove(place).0);
        match (lesson, &paths[..]) {
            (lesson, _) if files.iter().any(is(HandIn::is_hand_in)) => {
                self.storage.sources.extend(paths);
                self.dialog =
                    Some(self.marking(lesson, files).unwrap_or_else(|error| Dialog::message("Not marked", &error)));
            }
            (Some(path), _) => self.open_file(&path),
            (None, [path]) => self.open_file(path),
            (None, _) => self.open(Opened::Import(paths)),
        }
    }

    /// The text of the lesson that these files answer: the open one, the one being written, or a built-in one.
    fn answered_lesson(&mut self, files: &[ShortFile]) -> Result<Arc<str>, Error> {
        let title = |(_, text): &ShortFile| Some(HandIn::from_ron(text.as_ref().ok()?).ok()?.lesson);
        let titles: Vec<String> = files.iter().filter_map(title).collect();
        let is_drafted = self.draft.as_ref().is_some_and(|draft| titles.contains(&draft.file.title));
        let drafted = (is_drafted && self.lesson.is_none()).then(|| self.finished_draft()).transpose()?;
        let open = self.lesson.as_ref().map(LessonPanel::written).or(drafted.as_ref());
        let mut known = open.into_iter().chain(BUILT_IN.iter().map(|entry| &entry.lesson));
        let found = known.find(|lesson| titles.contains(&lesson.title)).or(open.filter(|_| titles.is_empty()));
        found.map(|lesson| lesson.text.clone()).ok_or_else(|| {
            let lesson = titles.first().map_or("a lesson".to_owned(), |title| format!("\"{title:.80}\""));
            Error::new(format!(
                "these are answers to {lesson}; open that lesson first, or give its file together with them"
            ))
        })
    }

    fn marking(&mut self, lesson: Option<PathBuf>, mut files: Vec<ShortFile>) -> Result<Dialog, Error> {
        let lesson = match lesson.as_deref().map(Opened::parsed_now).transpose()? {
            Some(Opened::Lesson(lesson, origin)) => {
                files.retain(|(path, _)| !origin.has(path));
                lesson.text
            }
            _ => self.answered_lesson(&files)?,
        };
        let named = |(path, text): ShortFile| (path.file_name().unwrap_or_default().display().to_string(), text);
        let task = MarkHandIns { lesson, files: files.into_iter().map(named).collect() };
        Ok(Dialog::Marks(Box::new(Marking::new(&self.context, task))))
    }
}
