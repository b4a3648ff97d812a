//! One student's answers to one lesson. It holds no verdict, as those are made anew from the answers.

use std::collections::{BTreeMap, BTreeSet};

use lastbit_engine::Error;
use lastbit_engine::model::scenario::{Outline, read_ron, write_ron};
use serde::{Deserialize, Serialize};

use super::answer::Answer;
use super::file::Lesson;
use super::grade::Grade;
use super::variation::digest;

const VERSION: u32 = 1;
pub const MOST_HAND_IN_BYTES: u64 = 1 << 20;
/// Of one task's wrong tries, the latest so many are kept.
const MOST_EARLIER: usize = 20;

/// Its maps go by the steps' keys. A field that it does not know is passed over.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct HandIn {
    version: u32,
    pub lesson: String,
    pub student: String,
    /// Tells whether the lesson's numbers have changed since.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub edition: Option<u32>,
    pub answers: BTreeMap<String, Answer>,
    /// The tries before each, which the student was told were wrong.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    earlier: BTreeMap<String, Vec<Answer>>,
    /// Where the student asked for the solution before solving the task.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    saw_solution: BTreeSet<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Outcome {
    Solved,
    /// At the try of this number.
    Retried(usize),
    SawSolution,
    Wrong,
    Unanswered,
}

impl Outcome {
    pub fn in_words(self) -> String {
        match self {
            Self::Solved => "solved".to_owned(),
            Self::Retried(number) => format!("right at try {number}"),
            Self::SawSolution => "saw the solution".to_owned(),
            Self::Wrong => "wrong".to_owned(),
            Self::Unanswered => "no answer".to_owned(),
        }
    }

    /// Whether no further answer changes it.
    pub fn is_final(self) -> bool {
        !matches!(self, Self::Wrong | Self::Unanswered)
    }
}

impl HandIn {
    pub fn new(lesson: &str, student: &str) -> Self {
        Self {
            version: VERSION,
            lesson: lesson.to_owned(),
            student: student.to_owned(),
            edition: None,
            answers: BTreeMap::new(),
            earlier: BTreeMap::new(),
            saw_solution: BTreeSet::new(),
        }
    }

    /// Whether a RON text is meant as one.
    pub fn is_hand_in(text: &str) -> bool {
        ["student", "answers"].into_iter().any(|key| Outline(text).line_of(key, "").is_some())
    }

    pub fn from_ron(text: &str) -> Result<Self, Error> {
        read_ron(text, VERSION, |hand_in: &Self| hand_in.version)
    }

    pub fn to_ron(&self) -> Result<String, Error> {
        write_ron(self, 2)
    }

    /// An answer after one that was judged in front of the student.
    pub fn try_again(&mut self, key: &str, answer: Answer) {
        if self.answers.get(key) == Some(&answer) {
            return;
        }
        if let Some(before) = self.answers.insert(key.to_owned(), answer) {
            let earlier = self.earlier.entry(key.to_owned()).or_default();
            earlier.push(before);
            earlier.drain(..earlier.len().saturating_sub(MOST_EARLIER));
        }
    }

    pub fn see_solution(&mut self, key: &str) {
        self.saw_solution.insert(key.to_owned());
    }

    /// Takes all that another has on one step.
    pub fn take_step(&mut self, other: &Self, key: &str) {
        self.answers.extend(other.answers.get(key).map(|answer| (key.to_owned(), answer.clone())));
        self.earlier.extend(other.earlier.get(key).map(|tries| (key.to_owned(), tries.clone())));
        self.saw_solution.extend(other.saw_solution.get(key).cloned());
    }

    /// `lesson` has this student's numbers.
    pub fn outcome(&self, lesson: &Lesson, index: usize) -> Outcome {
        let key = lesson.step_key(index);
        let Some(last) = self.answers.get(&key).filter(|_| !self.saw_solution.contains(&key)) else {
            return if self.saw_solution.contains(&key) { Outcome::SawSolution } else { Outcome::Unanswered };
        };
        let mut tries = self.earlier.get(&key).into_iter().flatten().take(MOST_EARLIER).chain([last]);
        match tries.position(|answer| matches!(lesson.steps[index].grade(answer), Ok(Grade::Right))) {
            Some(0) => Outcome::Solved,
            Some(wrong) => Outcome::Retried(wrong + 1),
            None => Outcome::Wrong,
        }
    }
}

impl Lesson {
    /// A digest of its tasks' scenarios, how they vary and what is right. Its words may change without it.
    pub fn edition(&self) -> u32 {
        let of_task = |index: usize| {
            let step = &self.file.steps[index];
            let own = self.file.scenarios.iter().find(|scenario| scenario.title == step.scenario);
            let numbers = (own.map(|own| (&own.ports, &own.flows)), &step.set, &step.vary);
            let right = (
                step.predict.as_ref().map(|task| &task.yes_if),
                step.point.as_ref().map(|task| [&task.time, &task.data, &task.tolerance]),
                step.sketch.as_ref().map(|task| (task.of, &task.tolerance)),
                step.exercise.as_ref().map(|task| [&task.answer, &task.tolerance]),
                step.challenge.iter().flat_map(|task| &task.goals).map(|(_, test)| test).collect::<Vec<_>>(),
            );
            digest(&write_ron(&(numbers, right), 0).unwrap_or_default())
        };
        self.tasks().map(of_task).fold(0, u32::wrapping_add)
    }
}
