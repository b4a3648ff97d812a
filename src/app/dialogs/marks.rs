//! A class's marks, from the hand-ins that were dropped or opened.

use eframe::egui::{self, Context, Label, RichText, Ui};
use lastbit_engine::Error;
use lastbit_figures::export::csv;
use lastbit_figures::lesson::Marks;

use super::buttons::{CLOSE, buttons};
use super::{Answer, ReadyFile, values};
use crate::app::session::Job;
use crate::app::tasks::MarkHandIns;
use crate::app::widgets::{error_label, warn};

pub(in crate::app) struct Marking {
    job: Job<Result<Marks, Error>>,
    marks: Option<Result<Marks, Error>>,
}

impl Marking {
    pub fn new(context: &Context, task: MarkHandIns) -> Self {
        Self { job: Job::spawn(context, task), marks: None }
    }

    #[cfg(any(test, feature = "internals"))]
    pub fn is_working(&self) -> bool {
        self.marks.is_none()
    }

    pub(super) fn show(&mut self, ui: &mut Ui) -> Option<Answer> {
        ui.heading("Marks");
        if self.marks.is_none() {
            self.marks = self.job.poll().map(Result::flatten);
        }
        let marks = match &self.marks {
            None => return ui.horizontal(|ui| self.job.show(ui, "Marking")).inner.then_some(Answer::Close),
            Some(Err(error)) => {
                error_label(ui, &error.to_string());
                return buttons(ui, &[CLOSE]).map(|_| Answer::Close);
            }
            Some(Ok(marks)) => marks,
        };
        ui.add(Label::new(format!("{} “Solved” is right at the first try.", marks.summary())).wrap());
        egui::ScrollArea::vertical().id_salt("remarks").max_height(110.0).show(ui, |ui| {
            for remark in &marks.remarks {
                warn(ui, RichText::new(format!("⚠ {remark}")));
            }
        });
        ui.add_space(6.0);
        values::table(ui, &marks.table(), 280.0);
        ui.separator();
        ui.label(RichText::new("The hardest task first").strong());
        for line in marks.difficulty() {
            ui.add(Label::new(line).wrap());
        }
        match buttons(ui, &[["Save as CSV…", "Write a row for each hand-in."], CLOSE])? {
            0 => Some(Answer::Write(csv(&marks.table()).map(|contents| ReadyFile::export("marks.csv", contents)))),
            _ => Some(Answer::Close),
        }
    }
}
