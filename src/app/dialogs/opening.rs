//! Waits for a long file to be parsed.

use std::path::PathBuf;

use eframe::egui::{Context, RichText, Ui};
use lastbit_engine::Error;

use super::Answer;
use crate::app::session::Job;
use crate::app::storage::Opened;
use crate::app::tasks::{ParseFile, Parsed};
use crate::app::widgets::one_line;

pub(in crate::app) struct Opening {
    path: PathBuf,
    job: Job<Result<Parsed, Error>>,
}

impl Opening {
    pub fn new(context: &Context, path: PathBuf) -> Self {
        Self { job: Job::spawn(context, ParseFile(path.clone())), path }
    }

    pub(super) fn show(&self, ui: &mut Ui) -> Option<Answer> {
        one_line(ui, RichText::new(format!("Open {}", self.path.file_name().unwrap_or_default().display())).heading());
        if ui.horizontal(|ui| self.job.show(ui, "Reading")).inner {
            return Some(Answer::Close);
        }
        let parsed = self.job.poll()?.flatten();
        Some(Answer::Opened(parsed.and_then(|parsed| Opened::of_parsed(parsed, Some(&self.path)))))
    }
}
