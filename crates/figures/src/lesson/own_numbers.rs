//! A step and a lesson with one student's numbers. Hand-ins depend on which draws are taken.

use super::file::Lesson;
use super::format::StepFile;
use super::results::StepResults;
use super::step::Step;
use super::task::Task;

/// A student whose numbers leave the task without a solution gets others, so many times.
const MOST_DRAWS: usize = 24;
/// For an author to see how a step varies.
pub const TRIAL_STUDENTS: [&str; 6] = ["1", "2", "3", "4", "5", "6"];

impl Step {
    /// What its numbers must not change: whether there is a bound, the contracts are kept, a question can be
    /// answered, and a challenge is still to be met.
    fn footing(&self) -> Option<[bool; 3]> {
        let results = StepResults::quickly(self, &self.scenario, self.sources).ok()?;
        let facts = results.facts();
        let is_open = match &self.task {
            Some(Task::Challenge(challenge)) => challenge.judge(self, &facts).iter().any(|goal| !goal.is_met),
            _ => self.right_answer(&facts).is_some(),
        };
        Some([facts.analysis.bounds.queue(self.queue).delay().is_some(), facts.run?.trace.keeps_contracts(), is_open])
    }

    /// With a student's own numbers. `None` if it has none, or no draw leaves its task as sound as it is.
    pub fn varied(&self, file: &StepFile, student: &str) -> Option<Self> {
        let footing = self.variations.first().and_then(|_| self.footing())?;
        let drawn = |draw: usize| {
            let mut scenario = self.scenario.clone();
            for variation in &self.variations {
                scenario.set(variation.parameter, variation.drawn(&self.scenario, student, draw))?;
            }
            Self::on(file, scenario).ok().filter(|step| step.footing() == Some(footing))
        };
        (0..MOST_DRAWS).find_map(drawn)
    }
}

impl Lesson {
    /// With this student's numbers.
    pub fn for_student(&self, student: &str) -> Self {
        let own = |(step, file): (&Step, &StepFile)| step.varied(file, student).unwrap_or_else(|| step.clone());
        Self { steps: self.steps.iter().zip(&self.file.steps).map(own).collect(), ..self.clone() }
    }
}
