//! The lessons, with what each teaches and how far the student has come.

use eframe::egui::{self, Align, Label, Layout, RichText, Ui};

use super::Answer;
use super::buttons::{CLOSE, buttons};
use crate::app::host::Command;
use crate::app::lesson::{BUILT_IN, BuiltIn};
use crate::app::storage::LessonProgress;
use crate::app::theme;
use crate::app::widgets::Explained;

/// Returns the step to begin with, if it was chosen.
fn row(ui: &mut Ui, BuiltIn { heading, lesson, .. }: &BuiltIn, done: &LessonProgress) -> Option<usize> {
    let steps = 0..lesson.steps.len();
    let is_done = |index: &usize| done.has(lesson, *index);
    let count = steps.clone().filter(is_done).count();
    let next = steps.clone().find(|index| !is_done(index));
    let (verb, progress) = match next {
        None => ("Repeat", RichText::new("✓ done").color(theme::good(ui))),
        Some(_) if count == 0 => ("Start", RichText::new(format!("{} steps", steps.len())).weak()),
        Some(_) => ("Continue", RichText::new(format!("{count} of {} done", steps.len()))),
    };
    let row = ui.horizontal(|ui| {
        let button = ui.add(egui::Button::new(verb).min_size(egui::vec2(78.0, 30.0)));
        ui.vertical(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            ui.horizontal(|ui| {
                ui.label(RichText::new(heading).size(14.0));
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.label(progress));
            });
            ui.add(Label::new(RichText::new(&lesson.summary).weak()).wrap());
        });
        button.named(format!("{verb} {heading}"), "").clicked()
    });
    row.inner.then(|| next.unwrap_or(0))
}

pub(super) fn show(ui: &mut Ui, done: &LessonProgress) -> Option<Answer> {
    ui.heading("Lessons");
    ui.label("Each explains its own symbols. Your scenario comes back when you close one.");
    let mut chosen = None;
    for entry in BUILT_IN.iter() {
        ui.add_space(6.0);
        chosen = row(ui, entry, done).map(|step| Command::Lesson(entry.name, step)).or(chosen);
    }
    let (name, explanation, _) = Command::ForgetProgress.describe();
    let entries = [CLOSE, [name, explanation]];
    match buttons(ui, &entries[..if *done == LessonProgress::default() { 1 } else { 2 }]) {
        Some(0) => Some(Answer::Close),
        Some(_) => Some(Answer::Run(Command::ForgetProgress)),
        None => chosen.map(Answer::Run),
    }
}
