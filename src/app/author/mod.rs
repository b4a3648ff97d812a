//! Writing a lesson in the window. The draft is a lesson's file as a value, and its chosen step is in the plots.

mod check;
mod fields;
mod numbers;
mod panel;
mod plots;
mod shown;
mod task;

use std::path::PathBuf;

use lastbit_engine::Error;
use lastbit_engine::model::scenario::{Scenario, unused_name};
use lastbit_figures::lesson::Lesson;
use lastbit_figures::lesson::format::{LessonFile, StepFile, VERSION};

use self::check::Checks;
pub(super) use self::shown::{Staged, step_of_view};
use super::digest::Digest;
use crate::lessons;

pub(super) struct Draft {
    pub file: LessonFile,
    /// Of the chosen step. A draft without steps has none.
    index: usize,
    /// Its file, with the digest of what that held when it was read or written.
    pub home: Option<(PathBuf, Digest)>,
    /// As it last was in a file.
    saved: Option<LessonFile>,
    /// Its place among the stored drafts, and what is there.
    pub kept: Option<(u64, LessonFile)>,
    /// The last step to be removed, with its place and its scenario.
    removed: Option<(usize, StepFile, Option<Scenario>)>,
    checks: Checks,
    /// Whether the plots are as they are after the answer. In a challenge, they then have its example.
    shows_answer: bool,
    pub staged: Option<Staged>,
}

impl Draft {
    pub fn blank() -> Self {
        Self::of(LessonFile { version: VERSION, title: "My lesson".into(), ..LessonFile::default() }, 0)
    }

    pub fn of(mut file: LessonFile, index: usize) -> Self {
        // In a box, each line is a paragraph.
        let unwrap = |paragraph: &mut String| *paragraph = paragraph.split_whitespace().collect::<Vec<_>>().join(" ");
        for step in &mut file.steps {
            step.text.iter_mut().for_each(unwrap);
            step.solution_mut().into_iter().flatten().for_each(unwrap);
        }
        let checks = Checks::default();
        Self {
            file,
            index,
            home: None,
            saved: None,
            kept: None,
            removed: None,
            checks,
            shows_answer: false,
            staged: None,
        }
    }

    pub fn index(&self) -> usize {
        self.index
    }

    pub fn is_modified(&self) -> bool {
        self.saved.as_ref() != Some(&self.file) && !self.file.steps.is_empty()
    }

    pub fn mark_saved(&mut self, home: Option<(PathBuf, Digest)>) {
        self.saved = Some(self.file.clone());
        self.home = home;
    }

    fn scenario_of(&self, step: &StepFile) -> Option<&Scenario> {
        self.file.scenarios.iter().find(|scenario| scenario.title == step.scenario)
    }

    fn choose(&mut self, index: usize) {
        self.index = index;
        self.shows_answer = false;
        self.staged = None;
    }

    /// At the end.
    pub fn add(&mut self, scenario: &Scenario, step: StepFile) {
        let title =
            unused_name(&format!("Step {}", self.file.steps.len() + 1), self.file.steps.iter().map(|step| &step.title));
        let scenario = self.file.adopt(scenario);
        self.file.steps.push(StepFile { title, scenario, ..step });
        self.choose(self.file.steps.len() - 1);
    }

    /// The chosen step keeps its words and its task.
    pub fn replace_view(&mut self, scenario: &Scenario, view: StepFile) {
        let scenario = self.file.adopt(scenario);
        let Some(step) = self.file.steps.get_mut(self.index) else { return };
        let StepFile { title, vary, text, symbols, predict, point, sketch, exercise, challenge, .. } =
            std::mem::take(step);
        *step = StepFile { title, scenario, vary, text, symbols, predict, point, sketch, exercise, challenge, ..view };
        self.file.drop_unused_scenarios();
        self.choose(self.index);
    }

    /// Gives the chosen step a scenario of its own, in place of one that it names and changes.
    fn set_scenario(&mut self, scenario: &Scenario) {
        let title = self.file.adopt(scenario);
        let step = &mut self.file.steps[self.index];
        step.scenario = title;
        step.set.clear();
        step.calculator = None;
        self.file.drop_unused_scenarios();
    }

    fn duplicate(&mut self) {
        let step = &self.file.steps[self.index];
        let title = unused_name(&step.title, self.file.steps.iter().map(|step| &step.title));
        self.file.steps.insert(self.index + 1, StepFile { title, ..step.clone() });
        self.choose(self.index + 1);
    }

    fn move_to(&mut self, index: usize) {
        self.file.steps.swap(self.index, index);
        self.index = index;
    }

    fn remove(&mut self) {
        let step = self.file.steps.remove(self.index);
        let scenario = self.scenario_of(&step).cloned();
        self.removed = Some((self.index, step, scenario));
        self.file.drop_unused_scenarios();
        self.choose(self.index.min(self.file.steps.len().saturating_sub(1)));
    }

    fn bring_back(&mut self) {
        let Some((index, mut step, scenario)) = self.removed.take() else { return };
        if let Some(scenario) = scenario {
            step.scenario = self.file.adopt(&scenario);
        }
        let index = index.min(self.file.steps.len());
        self.file.steps.insert(index, step);
        self.choose(index);
    }

    /// The lesson as a student would open it. If a step has a mistake, that step is chosen.
    pub fn finished(&mut self) -> Result<Lesson, Error> {
        if self.file.title.trim().is_empty() || self.file.steps.is_empty() {
            return Err(Error::new("a lesson needs a title and a step"));
        }
        self.check_all();
        if let Some((index, mistake)) =
            (0..self.file.steps.len()).find_map(|index| Some((index, self.mistake_in(index)?)))
        {
            self.choose(index);
            return Err(Error::new(format!("step {} has a mistake. {mistake}", index + 1)));
        }
        lessons::parse(&self.file.to_ron()?)
    }
}
