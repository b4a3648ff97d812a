//! Writes a lesson as a worksheet.

use std::path::{Path, PathBuf};

use eframe::egui::{Checkbox, TextEdit, Ui};
use lastbit_engine::Error;
use lastbit_figures::handout::Kind;
use lastbit_figures::lesson::Lesson;

use super::buttons::{CANCEL, buttons};
use super::path::{browse, typed_path};
use super::{Answer, WindowState};
use crate::app::lesson::{BUILT_IN, LessonPanel};
use crate::app::platform;
use crate::app::session::Job;
use crate::app::tasks::DrawHandout;
use crate::app::widgets::{Explained, choice, error_label};
use crate::files;

pub(in crate::app) struct HandoutWriter {
    /// One of the built-in lessons, or else the one that is open.
    built_in: Option<usize>,
    has_solutions: bool,
    path: String,
    /// With the file that it is for.
    job: Option<(Job<Result<String, Error>>, PathBuf)>,
    failure: Option<Error>,
}

impl HandoutWriter {
    pub fn new(folder: &Path, in_lesson: bool) -> Self {
        let path = folder.join("handout.html").to_string_lossy().into_owned();
        Self { built_in: (!in_lesson).then_some(0), has_solutions: false, path, job: None, failure: None }
    }

    fn settings(&mut self, ui: &mut Ui, window: &WindowState<'_>) {
        ui.horizontal(|ui| {
            ui.label("Lesson");
            let open = window.lesson.map(|panel| (None, panel.lesson().title.clone()));
            let built_in = BUILT_IN.iter().enumerate().map(|(index, entry)| (Some(index), entry.heading.clone()));
            let chosen = choice(ui, ["Handout of", ""], &self.built_in, open.into_iter().chain(built_in));
            self.built_in = chosen.unwrap_or(self.built_in);
        });
        let may_tell = self.built_in.is_some() || window.lesson.is_none_or(|panel| !panel.keeps_secrets());
        self.has_solutions &= may_tell;
        let solutions = Checkbox::new(&mut self.has_solutions, "With solutions");
        ui.add_enabled(may_tell, solutions).explained("Add each answer, worked out.");
        ui.horizontal(|ui| {
            let formats = [
                (Kind::Html, "HTML", "html", "One file, to print from a browser."),
                (Kind::Latex, "LaTeX", "tex", "One file, for pdflatex."),
            ];
            for (kind, name, extension, explanation) in formats {
                if ui.radio(Kind::of(&typed_path(&self.path)).ok() == Some(kind), name).explained(explanation).clicked()
                {
                    self.path = Path::new(&self.path).with_extension(extension).to_string_lossy().into_owned();
                }
            }
        });
        ui.horizontal(|ui| {
            ui.label("File");
            let text_box = TextEdit::singleline(&mut self.path).desired_width(ui.available_width() - 90.0);
            let text_box = ui.add(text_box).named("Handout path", "Its extension sets the format.");
            if text_box.changed() {
                self.failure = None;
            }
            self.failure = browse(ui, window.system, &mut self.path).or(self.failure.take());
        });
    }

    fn start(&mut self, ui: &Ui, lesson: &Lesson, window: &WindowState<'_>) -> Result<(), Error> {
        let path = typed_path(&self.path);
        files::spare(&window.inputs, &path)?;
        let work = window.lesson.filter(|_| self.built_in.is_none()).and_then(|panel| panel.work.as_ref());
        let student = work.map(|work| work.hand_in.student.clone());
        let task = DrawHandout {
            lesson: lesson.text.clone(),
            student,
            has_solutions: self.has_solutions,
            kind: Kind::of(&path)?,
        };
        self.job = Some((Job::spawn(ui.ctx(), task), path));
        Ok(())
    }

    pub(super) fn show(&mut self, ui: &mut Ui, window: &WindowState<'_>) -> Option<Answer> {
        ui.heading("Write a handout");
        self.settings(ui, window);
        if let Some((job, path)) = &self.job {
            let is_cancelled = ui.horizontal(|ui| job.show(ui, "Drawing")).inner;
            match job.poll().map(|text| platform::write(path, text??.as_bytes())) {
                Some(Ok(())) => return Some(Answer::Exported(path.clone())),
                Some(Err(error)) => {
                    self.job = None;
                    self.failure = Some(error);
                }
                None if is_cancelled => self.job = None,
                None => {}
            }
            return None;
        }
        if let Some(error) = &self.failure {
            error_label(ui, &error.to_string());
        }
        let write = if typed_path(&self.path).is_file() {
            ["Replace the file", "There is a file of this name already."]
        } else {
            ["Write", ""]
        };
        if buttons(ui, &[write, CANCEL])? != 0 {
            return Some(Answer::Close);
        }
        let lesson = self.built_in.map(|index| &BUILT_IN[index].lesson).or(window.lesson.map(LessonPanel::written))?;
        self.failure = self.start(ui, lesson, window).err();
        None
    }
}
