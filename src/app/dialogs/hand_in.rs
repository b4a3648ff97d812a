//! Shows a student what they are about to hand in.

use eframe::egui::{Label, TextEdit, Ui};
use lastbit_figures::lesson::Outcome;

use super::Answer;
use super::buttons::{CANCEL, buttons};
use crate::app::host::Command;
use crate::app::lesson::LessonPanel;
use crate::app::widgets::{Explained, error_label, one_line};

/// A homework's name is fixed, as its numbers follow from it.
pub(super) fn show(ui: &mut Ui, panel: &LessonPanel, name: &mut String) -> Option<Answer> {
    let lesson = panel.lesson();
    let work = panel.work.as_ref()?;
    ui.heading("Hand in");
    ui.add(Label::new("This saves one small file of your answers, for you to send to your lecturer.").wrap());
    ui.horizontal(|ui| {
        ui.label("Name");
        let text_box = TextEdit::singleline(name).char_limit(100);
        ui.add_enabled(!lesson.is_homework(), text_box).named("Your name", "As your lecturer knows you.");
    });
    for index in lesson.tasks() {
        let step = &lesson.steps[index];
        let is_secret = lesson.withholds_solutions() && step.task.as_ref().is_some_and(|task| task.is_prediction());
        let state = match work.outcome(index) {
            outcome if is_secret && outcome != Outcome::Unanswered => "answered".to_owned(),
            outcome => outcome.in_words(),
        };
        one_line(ui, format!("Step {}, {}: {state}", index + 1, step.title));
    }
    if name.trim().is_empty() {
        error_label(ui, "Type your name first.");
    }
    match buttons(ui, &[["Save the file…", "You can go on afterwards, and hand in again."], CANCEL])? {
        0 if name.trim().is_empty() => None,
        0 => Some(Answer::Run(Command::HandInAs(name.trim().to_owned()))),
        _ => Some(Answer::Close),
    }
}
