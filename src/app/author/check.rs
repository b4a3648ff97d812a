//! What is wrong with each step of a draft, and what it gives away. A step is checked once its author pauses.

use std::time::Duration;

use eframe::egui::Context;
use lastbit_engine::model::scenario::Scenario;
use lastbit_figures::lesson::format::StepFile;
use lastbit_figures::lesson::{Giveaway, Mistake, Step, StepResults, TRIAL_STUDENTS};

use super::Draft;
use crate::presets::PRESETS;

/// Seconds without a change.
const PAUSE: f64 = 0.3;

pub(super) struct Checked {
    pub step: Step,
    pub giveaways: Vec<Giveaway>,
    pub right_answer: Option<String>,
    /// For each of a few students, the right answer with their numbers. `None` if they get none of their own.
    pub trials: Vec<Option<String>>,
    pub is_met_at_once: bool,
}

struct Check {
    file: StepFile,
    scenario: Option<Scenario>,
    outcome: Result<Checked, Mistake>,
}

#[derive(Default)]
pub(super) struct Checks {
    /// By the step's place. One may be of an older state.
    all: Vec<Check>,
    /// The chosen step as it last changed, and when that was.
    changed: Option<(StepFile, f64)>,
}

fn checked(file: &StepFile, scenarios: &[Scenario]) -> Result<Checked, Mistake> {
    let step = Step::of(file, scenarios, PRESETS)?;
    let answer_of =
        |step: &Step| step.right_answer(&StepResults::quickly(step, &step.scenario, step.sources).ok()?.facts());
    let results = step.task.as_ref().and_then(|_| StepResults::quickly(&step, &step.scenario, step.sources).ok());
    let trial = |student: &str| step.varied(file, student).map(|own| answer_of(&own).unwrap_or_default());
    let goals =
        step.challenge().zip(results.as_ref()).map(|(challenge, results)| challenge.judge(&step, &results.facts()));
    Ok(Checked {
        giveaways: results.as_ref().map(|results| step.giveaways(results)).unwrap_or_default(),
        right_answer: results.as_ref().and_then(|results| step.right_answer(&results.facts())),
        trials: TRIAL_STUDENTS.into_iter().filter(|_| !file.vary.is_empty()).map(trial).collect(),
        is_met_at_once: goals.is_some_and(|goals| goals.iter().all(|goal| goal.is_met)),
        step: step.clone(),
    })
}

/// A field of the file, as the panel calls it.
fn in_words(field: &str) -> &str {
    let last = field.split('.').rfind(|part| part.parse::<usize>().is_err()).unwrap_or(field);
    match last {
        "yes_if" => "the condition",
        "reveal" | "solution" => "the solution",
        "vary" => "each student's numbers",
        "of" | "show" => "the plots",
        "task" | "question" => "the question",
        other => other,
    }
}

impl Draft {
    fn is_checked(&self, index: usize) -> bool {
        let step = &self.file.steps[index];
        self.checks
            .all
            .get(index)
            .is_some_and(|check| check.file == *step && check.scenario.as_ref() == self.scenario_of(step))
    }

    pub(super) fn check_all(&mut self) {
        self.checks.all.truncate(self.file.steps.len());
        for (index, file) in self.file.steps.iter().enumerate() {
            if !self.is_checked(index) {
                let scenario = self.scenario_of(file).cloned();
                let check = Check { file: file.clone(), scenario, outcome: checked(file, &self.file.scenarios) };
                let replaced = index..(index + 1).min(self.checks.all.len());
                self.checks.all.splice(replaced, [check]);
            }
        }
    }

    /// Call it in each frame. Returns whether all is checked.
    pub fn check_at_a_pause(&mut self, context: &Context) -> bool {
        let Some(step) = self.file.steps.get(self.index) else { return true };
        if (0..self.file.steps.len()).all(|index| self.is_checked(index)) {
            return true;
        }
        let now = context.input(|input| input.time);
        if self.checks.changed.as_ref().is_none_or(|(changed, _)| changed != step) {
            self.checks.changed = Some((step.clone(), now));
        }
        let is_typing =
            context.text_edit_focused() && self.checks.changed.as_ref().is_some_and(|(_, since)| now < since + PAUSE);
        if !is_typing {
            self.check_all();
        }
        context.request_repaint_after(Duration::from_secs_f64(if is_typing { PAUSE } else { 0.0 }));
        !is_typing
    }

    pub(super) fn checked(&self, index: usize) -> Option<&Checked> {
        self.checks.all.get(index)?.outcome.as_ref().ok()
    }

    pub(super) fn mistake_in(&self, index: usize) -> Option<String> {
        let Mistake { field, error } = self.checks.all.get(index)?.outcome.as_ref().err()?;
        let cause = error.to_string();
        let cause = cause.lines().next().unwrap_or_default();
        Some(match &field[..] {
            "challenge.example" => format!("Tick “Set up the example”, and solve the task yourself. So far {cause}."),
            _ => format!("In {}: {cause}.", in_words(field)),
        })
    }
}
