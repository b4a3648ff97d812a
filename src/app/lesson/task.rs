//! What a step asks of the student: a prediction, an exercise or a challenge.

use std::slice::from_ref;

use eframe::egui::{self, Button, Label, RichText, TextEdit, Ui};
use lastbit_engine::Error;
use lastbit_engine::model::scenario::{Edit, Scenario};
use lastbit_engine::numbers::quantity::Worded;
use lastbit_figures::lesson::format::Changes;
use lastbit_figures::lesson::{Answer, Challenge, Facts, Grade, Lesson, Outcome, Paragraph, Step, StepResults, Task};
use lastbit_figures::plot::{DataPoint, Guess, GuessKind};

use super::formulas::{self, TEXT_SIZE};
use super::{Work, guess};
use crate::app::host::Host;
use crate::app::session::{Choice, Focus};
use crate::app::theme;
use crate::app::widgets::{Explained, error_label};

/// What is on the screen of one task.
#[derive(Default)]
pub(super) struct Attempt {
    /// The last answer, and how it was judged.
    given: Option<(Answer, Result<Grade, Error>)>,
    /// The question as it was when it was answered. The sliders may since have changed its numbers.
    asked: Option<Worded>,
    typed: String,
    shows_hint: bool,
    /// Whether its solution shows.
    pub is_revealed: bool,
}

pub(super) struct TaskBox<'a, 'h> {
    pub attempt: &'a mut Attempt,
    pub work: &'a mut Work,
    pub lesson: &'a Lesson,
    pub index: usize,
    pub host: &'a mut Host<'h>,
    pub facts: &'a Facts<'a>,
}

fn verdict(ui: &mut Ui, is_good: bool, words: &str) {
    let (mark, colour) = if is_good { ("✓", theme::good(ui)) } else { ("✗", ui.visuals().error_fg_color) };
    ui.add(Label::new(RichText::new(format!("{mark} {words}")).color(colour)).wrap());
}

/// The point that a step asks for, if it does.
fn truth(step: &Step) -> Option<DataPoint> {
    let Some(Task::Point(point)) = &step.task else { return None };
    point.truth(&StepResults::of(step, &step.scenario).ok()?.facts())
}

impl Attempt {
    /// Puts back what has been answered. Returns what was built in a challenge.
    pub fn restore(&mut self, work: &Work, lesson: &Lesson, index: usize, focus: &mut Focus) -> Option<Scenario> {
        let step = &lesson.steps[index];
        let task = step.task.as_ref()?;
        let outcome = work.outcome(index);
        let answer = work.answer(lesson, index);
        let is_over = outcome.is_final() || (task.is_prediction() && answer.is_some());
        self.is_revealed = is_over && !lesson.withholds_solutions();
        if self.is_revealed {
            focus.concealed = None;
        }
        if let Some(guess) = &mut focus.guess {
            guess.points = answer.map(|answer| guess::points_of(task, answer)).unwrap_or_default();
            guess.truth = truth(step).filter(|_| self.is_revealed);
        }
        match answer? {
            Answer::Built(changes) => {
                focus.sources = changes.traffic.unwrap_or(step.sources);
                return changes.applied_to(&step.scenario).ok();
            }
            Answer::Number(typed) => self.typed.clone_from(typed),
            _ => {}
        }
        self.given =
            answer.filter(|_| outcome != Outcome::SawSolution).map(|answer| (answer.clone(), step.grade(answer)));
        None
    }

    fn is_right(&self) -> bool {
        matches!(self.given, Some((_, Ok(Grade::Right))))
    }
}

impl TaskBox<'_, '_> {
    pub fn show(&mut self, ui: &mut Ui, task: &Task) {
        let tint = ui.visuals().panel_fill.lerp_to_gamma(ui.visuals().selection.bg_fill, 0.22);
        let frame = egui::Frame::group(ui.style()).fill(tint).inner_margin(7);
        frame.show(ui, |ui| {
            ui.set_width(ui.available_width());
            self.ask(ui, task);
            let shows_solution = match task {
                Task::YesOrNo(_) => self.yes_or_no(ui),
                Task::Point(_) | Task::Sketch(_) => self.drawing(ui, task),
                Task::Exercise(_) => self.exercise(ui, task),
                Task::Challenge(challenge) => self.challenge(ui, task, challenge),
            };
            if shows_solution {
                self.say(ui, task.solution());
            } else if let Some(hint) = task.hint().filter(|_| self.attempt.shows_hint) {
                self.say(ui, from_ref(hint));
            }
        });
    }

    fn withholds(&self) -> bool {
        self.lesson.withholds_solutions()
    }

    fn say(&self, ui: &mut Ui, paragraphs: &[Paragraph]) {
        formulas::paragraphs(ui, paragraphs, self.facts);
    }

    fn ask(&mut self, ui: &mut Ui, task: &Task) {
        let is_as_asked = !self.host.session.document.is_modified() || matches!(task, Task::Challenge(_));
        if is_as_asked || self.attempt.asked.is_none() {
            self.attempt.asked = Some(formulas::filled(task.question(), self.facts));
        }
        if let Some(asked) = &self.attempt.asked {
            formulas::paragraph(ui, asked, task.question().is_formula);
        }
    }

    fn reveal(&mut self) {
        if !self.withholds() {
            self.attempt.is_revealed = true;
            self.host.choose(Choice::Reveal(truth(&self.lesson.steps[self.index])));
        }
    }

    /// Where solutions are withheld, a verdict would be the solution. The answer can then be changed instead.
    fn predict(&mut self, answer: Answer) {
        self.attempt.given = Some((answer.clone(), self.lesson.steps[self.index].grade(&answer)));
        if self.withholds() {
            self.work.revise(self.lesson, self.index, answer);
        } else {
            self.work.attempt(self.lesson, self.index, answer);
            self.reveal();
        }
    }

    fn give_up(&mut self) {
        self.attempt.given = None;
        self.work.give_up(self.lesson, self.index);
        self.reveal();
    }

    fn verdict_on_prediction(&self, ui: &mut Ui, wrong: &str) {
        match self.attempt.given {
            None => {}
            Some(_) if self.withholds() => _ = ui.label("Noted. You may still change it."),
            Some(_) if self.attempt.is_right() && self.host.session.document.is_modified() => {
                verdict(ui, true, "Right, as it was asked.");
            }
            Some(_) if self.attempt.is_right() => verdict(ui, true, "Right."),
            Some(_) => verdict(ui, false, wrong),
        }
    }

    /// Like the other kinds, it returns whether the solution shows.
    fn yes_or_no(&mut self, ui: &mut Ui) -> bool {
        ui.horizontal(|ui| {
            for (answer, word) in [(Answer::Yes, "Yes"), (Answer::No, "No")] {
                let is_given = self.attempt.given.as_ref().is_some_and(|(given, _)| *given == answer);
                let button = Button::new(word).selected(is_given).min_size(egui::vec2(56.0, 22.0));
                if ui.add(button).clicked() && !self.attempt.is_revealed {
                    self.predict(answer);
                }
            }
            self.verdict_on_prediction(ui, "Not so.");
        });
        self.attempt.is_revealed
    }

    fn drawing(&mut self, ui: &mut Ui, task: &Task) -> bool {
        let Some(drawn) = &self.host.session.focus.guess else { return false };
        let answer = guess::as_answer(task, drawn);
        if !self.attempt.is_revealed {
            let advice = match (&answer, drawn.kind) {
                (Some(Answer::Point(time, data)), _) => format!("Yours is at {time} {data}"),
                (_, GuessKind::Line) => "Drag across the plot to draw, or click its corners one by one.".to_owned(),
                _ => "Click on the plot.".to_owned(),
            };
            ui.add(Label::new(RichText::new(advice).weak()).wrap());
            self.drawing_buttons(ui, drawn, answer);
        }
        self.verdict_on_prediction(ui, "Not quite. Hold yours against the plot.");
        self.attempt.is_revealed
    }

    fn drawing_buttons(&mut self, ui: &mut Ui, drawn: &Guess, answer: Option<Answer>) {
        ui.horizontal(|ui| {
            let is_checked = !self.withholds() && ui.add_enabled(answer.is_some(), Button::new("Check")).clicked();
            // With no verdict to wait for, what is drawn is the answer.
            let is_new = self.attempt.given.as_ref().map(|(given, _)| given) != answer.as_ref();
            let is_finished = self.withholds() && is_new && !self.host.session.is_dragging();
            if let Some(answer) = answer.filter(|_| is_checked || is_finished) {
                self.predict(answer);
            }
            if ui.add_enabled(!drawn.points.is_empty(), Button::new("Clear")).clicked() {
                self.host.choose(Choice::Guess(Guess { points: Vec::new(), ..drawn.clone() }));
            }
            if !self.withholds() && ui.button("Show the solution").clicked() {
                self.give_up();
            }
        });
    }

    /// First the hint, and then the solution. Returns whether the solution was asked for.
    fn help_button(&mut self, ui: &mut Ui, task: &Task) -> bool {
        if task.hint().is_some() && !self.attempt.shows_hint {
            self.attempt.shows_hint = ui.button("Hint").clicked();
            return false;
        }
        !self.withholds() && ui.button("Show the solution").clicked()
    }

    fn check_number(&mut self) {
        let answer = Answer::Number(self.attempt.typed.trim().to_owned());
        let grade = self.lesson.steps[self.index].grade(&answer);
        // What cannot be read is no try.
        if grade.is_ok() {
            self.work.attempt(self.lesson, self.index, answer.clone());
        }
        match grade {
            Ok(Grade::Right) => self.reveal(),
            Ok(Grade::Wrong) => self.attempt.shows_hint = true,
            _ => {}
        }
        self.attempt.given = Some((answer, grade));
    }

    fn exercise(&mut self, ui: &mut Ui, task: &Task) -> bool {
        let is_over = self.attempt.is_revealed || self.attempt.is_right();
        ui.horizontal(|ui| {
            let text_box = TextEdit::singleline(&mut self.attempt.typed).hint_text("number and unit").char_limit(100);
            let text_box = ui.add_enabled(!is_over, text_box.desired_width(120.0));
            let text_box = text_box.named("Your answer", "Any unit will do. Type us for µs.");
            if is_over {
                return;
            }
            if text_box.changed() {
                self.attempt.given = None;
            }
            let is_entered = text_box.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
            if ui.button("Check").clicked() || is_entered {
                self.check_number();
            }
            if self.help_button(ui, task) {
                self.give_up();
            }
        });
        match self.attempt.given.as_ref().map(|(_, grade)| grade) {
            Some(Ok(Grade::Right)) => verdict(ui, true, "Right."),
            Some(Ok(Grade::Near)) => verdict(ui, false, "Close. Keep more digits, and look at the small terms."),
            Some(Ok(Grade::Wrong)) => verdict(ui, false, "Not yet."),
            Some(Err(error)) => error_label(ui, &error.to_string()),
            None => {}
        }
        self.attempt.is_revealed
    }

    /// Keeps what has been built so far, until it meets the goals.
    fn note_built(&mut self, step: &Step, challenge: &Challenge, is_met: bool) {
        let session = self.host.session;
        let is_touched = is_met || session.document.is_modified() || session.focus.sources != step.sources;
        let is_open = !self.work.outcome(self.index).is_final();
        if is_touched && is_open && session.document.problems.is_empty() && !session.is_dragging() {
            let changes = Changes::of(&session.document.draft, &step.scenario, &challenge.place, &step.sliders);
            let traffic = Some(session.focus.sources).filter(|sources| *sources != step.sources);
            self.work.revise(self.lesson, self.index, Answer::Built(Changes { traffic, ..changes }));
        }
    }

    /// What comes and goes is below the controls, so that they stay under the pointer.
    fn challenge(&mut self, ui: &mut Ui, task: &Task, challenge: &Challenge) -> bool {
        let step = &self.lesson.steps[self.index];
        let goals = challenge.judge(step, self.facts);
        for goal in &goals {
            let (mark, colour) =
                if goal.is_met { ("✓", theme::good(ui)) } else { ("○", ui.visuals().text_color()) };
            let words = Worded { text: format!("{mark} {}", goal.words.text), exact: goal.words.exact.clone() };
            formulas::prose(ui, &words, TEXT_SIZE - 1.0, colour);
        }
        let is_met = goals.iter().all(|goal| goal.is_met) && self.host.session.analysed_draft().is_some();
        self.note_built(step, challenge, is_met);
        self.attempt.is_revealed |= is_met && !self.withholds();
        ui.horizontal(|ui| {
            if is_met && self.work.outcome(self.index) == Outcome::SawSolution {
                ui.label("This meets the goals.");
            } else if is_met {
                verdict(ui, true, "Solved.");
            } else if self.help_button(ui, task) {
                self.give_up();
                self.host.edit(Edit::Replace(Box::new(challenge.example.clone())));
            }
        });
        super::controls::show(ui, self.host, step);
        is_met && !self.withholds()
    }
}
