//! A lesson file as it is written. `docs/lesson-files.md` says what each field means.

use std::collections::BTreeMap;

use lastbit_engine::model::scenario::{Ends, Scenario};
use lastbit_engine::numbers::quantity::{Data, Time};
use lastbit_engine::study::claim::OwnClaim;
use lastbit_engine::study::worst_case::Sources;
use serde::{Deserialize, Serialize};

use crate::plot::Plot;

pub const VERSION: u32 = 3;

fn is_unset<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Lesson")]
pub struct LessonFile {
    pub version: u32,
    pub title: String,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub summary: String,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub withhold_solutions: bool,
    pub steps: Vec<StepFile>,
    /// Steps name them by their titles.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub scenarios: Vec<Scenario>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Step")]
pub struct StepFile {
    pub title: String,
    pub scenario: String,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub set: BTreeMap<String, String>,
    /// By parameter: from, to, and in steps of.
    #[serde(default, skip_serializing_if = "is_unset")]
    pub vary: BTreeMap<String, [String; 3]>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub traffic: Sources,
    #[serde(skip_serializing_if = "is_unset")]
    pub port: Option<String>,
    #[serde(skip_serializing_if = "is_unset")]
    pub queue: Option<String>,
    pub show: Vec<Plot>,
    /// In place of the scenario's own lines.
    #[serde(skip_serializing_if = "is_unset")]
    pub calculator: Option<Vec<String>>,
    #[serde(skip_serializing_if = "is_unset")]
    pub method: Option<String>,
    #[serde(skip_serializing_if = "is_unset")]
    pub claim: Option<String>,
    #[serde(skip_serializing_if = "is_unset")]
    pub own_claim: Option<OwnClaim>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub hide: Vec<String>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub extras: Vec<String>,
    #[serde(skip_serializing_if = "is_unset")]
    pub time: Option<(Time, Time)>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub zoom: BTreeMap<Plot, Zoom>,
    #[serde(skip_serializing_if = "is_unset")]
    pub cursor: Option<Time>,
    #[serde(skip_serializing_if = "is_unset")]
    pub packet: Option<String>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub sliders: Vec<String>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub tools: Vec<Tool>,
    pub text: Vec<String>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub symbols: Vec<String>,
    #[serde(skip_serializing_if = "is_unset")]
    pub predict: Option<PredictionFile>,
    #[serde(skip_serializing_if = "is_unset")]
    pub point: Option<PointFile>,
    #[serde(skip_serializing_if = "is_unset")]
    pub sketch: Option<SketchFile>,
    #[serde(skip_serializing_if = "is_unset")]
    pub exercise: Option<ExerciseFile>,
    #[serde(skip_serializing_if = "is_unset")]
    pub challenge: Option<ChallengeFile>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Zoom {
    pub x: Ends,
    #[serde(skip_serializing_if = "is_unset")]
    pub y: Option<Ends>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Prediction")]
pub struct PredictionFile {
    pub question: String,
    pub yes_if: String,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub conceal: Vec<String>,
    pub reveal: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Point")]
pub struct PointFile {
    pub question: String,
    pub time: String,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub data: String,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub tolerance: String,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub conceal: Vec<String>,
    pub reveal: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Sketch")]
pub struct SketchFile {
    pub question: String,
    pub of: Sketched,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub tolerance: String,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub conceal: Vec<String>,
    pub reveal: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Exercise")]
pub struct ExerciseFile {
    pub question: String,
    pub answer: String,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub tolerance: String,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub hint: String,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub conceal: Vec<String>,
    pub solution: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Challenge")]
pub struct ChallengeFile {
    pub task: String,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub place: Vec<String>,
    pub goals: Vec<(String, String)>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub hint: String,
    pub example: Changes,
    pub solution: Vec<String>,
}

/// What is done to a step's scenario in a challenge, by its example or by a student.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Example")]
pub struct Changes {
    #[serde(default, skip_serializing_if = "is_unset")]
    pub set: BTreeMap<String, String>,
    #[serde(default, skip_serializing_if = "is_unset")]
    pub packets: BTreeMap<String, Vec<(Time, Data)>>,
    /// Where the step has that switch, and it was used.
    #[serde(skip_serializing_if = "is_unset")]
    pub traffic: Option<Sources>,
}

impl StepFile {
    /// What its task holds back until it is answered. A challenge holds nothing back.
    pub fn concealed_mut(&mut self) -> Option<&mut Vec<String>> {
        let of_prediction = self.predict.as_mut().map(|task| &mut task.conceal);
        let of_point = self.point.as_mut().map(|task| &mut task.conceal);
        let of_sketch = self.sketch.as_mut().map(|task| &mut task.conceal);
        of_prediction.or(of_point).or(of_sketch).or(self.exercise.as_mut().map(|task| &mut task.conceal))
    }

    /// The words that follow an answer.
    pub fn solution_mut(&mut self) -> Option<&mut Vec<String>> {
        let of_prediction = self.predict.as_mut().map(|task| &mut task.reveal);
        let of_point = self.point.as_mut().map(|task| &mut task.reveal);
        let of_sketch = self.sketch.as_mut().map(|task| &mut task.reveal);
        let of_exercise = self.exercise.as_mut().map(|task| &mut task.solution);
        of_prediction
            .or(of_point)
            .or(of_sketch)
            .or(of_exercise)
            .or(self.challenge.as_mut().map(|task| &mut task.solution))
    }

    pub fn without_task(&self) -> Self {
        Self { predict: None, point: None, sketch: None, exercise: None, challenge: None, ..self.clone() }
    }
}

/// A control that a step offers beside its sliders.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Tool {
    WorstCase,
    Method,
    /// The slowest packet is selected from the start.
    SelectWorst,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Sketched {
    #[default]
    Departures,
    Credit,
}
