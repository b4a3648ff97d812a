//! What a step asks of the student: a prediction, an exercise or a challenge.

use std::slice::from_ref;

use eframe::egui::{self, Label, RichText, TextEdit, Ui};
use lastbit_engine::Error;
use lastbit_engine::model::scenario::Edit;
use lastbit_engine::numbers::quantity::Worded;
use lastbit_figures::lesson::{Challenge, Exercise, Facts, Grade, Paragraph, Prediction, Step, Task};

use super::formulas::{self, TEXT_SIZE};
use crate::app::host::Host;
use crate::app::session::Choice;
use crate::app::theme;
use crate::app::widgets::{Explained, error_label};

/// How far the student has come with one task.
#[derive(Default)]
pub(super) struct Attempt {
    /// Yes or no, and whether that was right for the scenario then on screen.
    predicted: Option<(bool, Option<bool>)>,
    /// The question as it was when it was answered. The sliders may since have changed its numbers.
    asked: Worded,
    typed: String,
    graded: Option<Result<Grade, Error>>,
    shows_hint: bool,
    /// Once it is answered, met or given up, its solution shows.
    pub is_over: bool,
}

pub(super) struct TaskBox<'a, 'h> {
    pub attempt: &'a mut Attempt,

    pub host: &'a mut Host<'h>,
    pub facts: &'a Facts<'a>,
}

fn verdict(ui: &mut Ui, is_good: bool, words: &str) {
    let (mark, colour) = if is_good { ("✓", theme::good(ui)) } else { ("✗", ui.visuals().error_fg_color) };
    ui.add(Label::new(RichText::new(format!("{mark} {words}")).color(colour)).wrap());
}

impl TaskBox<'_, '_> {
    pub fn show(&mut self, ui: &mut Ui, step: &Step, task: &Task) {
        let tint = ui.visuals().panel_fill.lerp_to_gamma(ui.visuals().selection.bg_fill, 0.22);
        let frame = egui::Frame::group(ui.style()).fill(tint).inner_margin(7);
        frame.show(ui, |ui| {
            ui.set_width(ui.available_width());
            match task {
                Task::Prediction(prediction) => self.prediction(ui, prediction),
                Task::Exercise(exercise) => self.exercise(ui, exercise),
                Task::Challenge(challenge) => self.challenge(ui, step, challenge),
            }
        });
    }

    fn say(&self, ui: &mut Ui, paragraphs: &[Paragraph]) {
        formulas::paragraphs(ui, paragraphs, self.facts);
    }

    fn ask(&mut self, ui: &mut Ui, question: &Paragraph) {
        if !self.attempt.is_over {
            self.attempt.asked = formulas::filled(question, self.facts);
        }
        formulas::paragraph(ui, &self.attempt.asked, question.is_formula);
    }

    fn finish(&mut self) {
        self.attempt.is_over = true;
        self.host.choose(Choice::Reveal);
    }

    fn prediction(&mut self, ui: &mut Ui, prediction: &Prediction) {
        self.ask(ui, &prediction.question);
        ui.horizontal(|ui| {
            for (answer, word) in [(true, "Yes"), (false, "No")] {
                let is_given = self.attempt.predicted.is_some_and(|(given, _)| given == answer);
                let button = egui::Button::new(word).selected(is_given).min_size(egui::vec2(56.0, 22.0));
                if ui.add(button).clicked() && !self.attempt.is_over {
                    let is_right = self.facts.is_true(&prediction.yes_if).map(|truth| truth == answer);
                    self.attempt.predicted = Some((answer, is_right));
                    self.finish();
                }
            }
            if let Some((_, Some(is_right))) = self.attempt.predicted {
                verdict(ui, is_right, if is_right { "Right." } else { "Not so." });
            }
        });
        if self.attempt.is_over {
            self.say(ui, &prediction.reveal);
        }
    }

    /// First the hint, and then the solution. Returns whether the solution was asked for.
    fn help_button(&mut self, ui: &mut Ui) -> bool {
        if self.attempt.shows_hint {
            return ui.button("Show the solution").clicked();
        }
        self.attempt.shows_hint = ui.button("Hint").clicked();
        false
    }

    fn exercise(&mut self, ui: &mut Ui, exercise: &Exercise) {
        self.ask(ui, &exercise.question);
        ui.horizontal(|ui| {
            let text_box =
                TextEdit::singleline(&mut self.attempt.typed).hint_text("number and unit").desired_width(120.0);
            let text_box = ui
                .add_enabled(!self.attempt.is_over, text_box)
                .named("Your answer", "Any unit will do. Type us for µs.");
            if self.attempt.is_over {
                return;
            }
            if text_box.changed() {
                self.attempt.graded = None;
            }
            let is_entered = text_box.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
            if ui.button("Check").clicked() || is_entered {
                match self.attempt.graded.insert(exercise.grade(&self.attempt.typed, self.facts)) {
                    Ok(Grade::Right) => self.finish(),
                    Ok(Grade::Wrong) => self.attempt.shows_hint = true,
                    _ => {}
                }
            }
            if self.help_button(ui) {
                self.attempt.graded = None;
                self.finish();
            }
        });
        match &self.attempt.graded {
            Some(Ok(Grade::Right)) => verdict(ui, true, "Right."),
            Some(Ok(Grade::Near)) => verdict(ui, false, "Close, but not exact. A fraction such as 100/3 is welcome."),
            Some(Ok(Grade::Wrong)) => verdict(ui, false, "Not yet."),
            Some(Err(error)) => error_label(ui, &error.to_string()),
            None => {}
        }
        if self.attempt.is_over {
            self.say(ui, &exercise.solution);
        } else if self.attempt.shows_hint {
            self.say(ui, from_ref(&exercise.hint));
        }
    }

    /// What comes and goes is below the controls, so that they stay under the pointer.
    fn challenge(&mut self, ui: &mut Ui, step: &Step, challenge: &Challenge) {
        self.say(ui, from_ref(&challenge.task));
        let goals = challenge.judge(step, self.facts);
        for goal in &goals {
            let (mark, colour) =
                if goal.is_met { ("✓", theme::good(ui)) } else { ("○", ui.visuals().text_color()) };
            let words = RichText::new(format!("{mark} {}", goal.words.text)).size(TEXT_SIZE - 1.0).color(colour);
            ui.add(Label::new(words).wrap()).explained(&goal.words.exact);
        }
        let is_met = goals.iter().all(|goal| goal.is_met) && self.host.session.analysed_draft().is_some();
        self.attempt.is_over |= is_met;
        ui.horizontal(|ui| {
            if is_met {
                verdict(ui, true, "Solved.");
            } else if self.help_button(ui) {
                self.host.edit(Edit::Replace(Box::new(challenge.example.clone())));
            }
        });
        super::controls::show(ui, self.host, step);
        if is_met {
            self.say(ui, &challenge.solution);
        } else if self.attempt.shows_hint {
            self.say(ui, from_ref(&challenge.hint));
        }
    }
}
