//! A student's answer, and how it is judged. The window and `lastbit grade` judge it alike: on the step's own scenario.

use lastbit_engine::Error;
use serde::{Deserialize, Serialize};

use super::format::{Changes, Tool};
use super::grade::Grade;
use super::live_numbers::{Facts, brief};
use super::results::StepResults;
use super::step::Step;
use super::task::Task;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Answer {
    Yes,
    No,
    /// As it was typed.
    Number(String),
    /// A time, and an amount of data unless that is empty.
    Point(String, String),
    /// In thousandths of the step's time, and in bytes.
    Sketch(Vec<(i16, i64)>),
    Built(Changes),
}

impl Step {
    /// It fails for an answer that cannot be read, or is not of the task's kind.
    pub fn grade(&self, answer: &Answer) -> Result<Grade, Error> {
        let given = || StepResults::of(self, &self.scenario);
        match (&self.task, answer) {
            (Some(Task::YesOrNo(task)), Answer::Yes | Answer::No) => {
                Ok((given()?.facts().is_true(&task.yes_if) == Some(*answer == Answer::Yes)).into())
            }
            (Some(Task::Exercise(task)), Answer::Number(typed)) => task.grade(typed, &given()?.facts()),
            (Some(Task::Point(task)), Answer::Point(time, data)) => task.grade(time, data, &given()?.facts()),
            (Some(Task::Sketch(task)), Answer::Sketch(points)) => Ok(task.grade(points, &given()?.facts())),
            (Some(Task::Challenge(task)), Answer::Built(changes)) => {
                let sources = changes.traffic.filter(|_| self.tools.contains(&Tool::WorstCase)).unwrap_or(self.sources);
                let built = StepResults::quickly(self, &changes.applied_to(&self.scenario)?, sources)?;
                Ok(task.judge(self, &built.facts()).iter().all(|goal| goal.is_met).into())
            }
            _ => Err(Error::new("it is no answer to this kind of task")),
        }
    }

    /// The right answer in a few words. For a challenge, that is its example.
    pub fn right_answer(&self, facts: &Facts<'_>) -> Option<String> {
        match self.task.as_ref()? {
            Task::YesOrNo(task) => Some(if facts.is_true(&task.yes_if)? { "Yes" } else { "No" }.to_owned()),
            Task::Exercise(task) => task.exact_answer(facts),
            Task::Point(task) => {
                let coordinates =
                    [&task.time].into_iter().chain(&task.data).map(|value| facts.number(value).as_ref().map(brief));
                Some(coordinates.collect::<Option<Vec<String>>>()?.join(", "))
            }
            Task::Sketch(_) => Some("As in the figure".to_owned()),
            Task::Challenge(task) => Some(task.example_in_words(self)),
        }
    }
}
