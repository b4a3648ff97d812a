//! A lesson file as it is written, and the migration of its older version.

use std::collections::BTreeMap;

use lastbit_engine::model::scenario::Scenario;
use lastbit_engine::numbers::quantity::{Data, Time};
use lastbit_engine::study::claim::OwnClaim;
use serde::Deserialize;

use super::step::Tool;
use crate::plot::{Part, Plot};

/// Version 2 adds the summary, symbols, exercises and challenges, and refuses an unknown series.
pub(super) const VERSION: u32 = 2;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Lesson")]
pub(super) struct LessonFile {
    pub version: u32,
    pub title: String,
    #[serde(default)]
    pub summary: String,
    /// Steps name them by their titles.
    #[serde(default)]
    pub scenarios: Vec<Scenario>,
    pub steps: Vec<StepFile>,
}

impl LessonFile {
    /// Version 1 lets a step or a prediction name a series that does not exist, to no effect.
    pub(super) fn migrate_from_version_1(&mut self) {
        let exists = |id: &String| Part::from_id(id).is_some();
        for step in &mut self.steps {
            step.hide.retain(exists);
            step.extras.retain(exists);
            if let Some(prediction) = &mut step.predict {
                prediction.conceal.retain(exists);
            }
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Step")]
pub(super) struct StepFile {
    pub title: String,
    pub scenario: String,
    #[serde(default)]
    pub set: BTreeMap<String, String>,
    pub port: Option<String>,
    pub queue: Option<String>,
    pub show: Vec<Plot>,
    /// In place of the scenario's own lines.
    pub calculator: Option<Vec<String>>,
    pub method: Option<String>,
    pub claim: Option<String>,
    pub own_claim: Option<OwnClaim>,
    #[serde(default)]
    pub hide: Vec<String>,
    #[serde(default)]
    pub extras: Vec<String>,
    pub time: Option<(Time, Time)>,
    #[serde(default)]
    pub sliders: Vec<String>,
    #[serde(default)]
    pub tools: Vec<Tool>,
    pub text: Vec<String>,
    #[serde(default)]
    pub symbols: Vec<String>,
    pub predict: Option<PredictionFile>,
    pub exercise: Option<ExerciseFile>,
    pub challenge: Option<ChallengeFile>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Prediction")]
pub(super) struct PredictionFile {
    pub question: String,
    pub yes_if: String,
    #[serde(default)]
    pub conceal: Vec<String>,
    pub reveal: Vec<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Exercise")]
pub(super) struct ExerciseFile {
    pub question: String,
    pub answer: String,
    pub hint: String,
    #[serde(default)]
    pub conceal: Vec<String>,
    pub solution: Vec<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Challenge")]
pub(super) struct ChallengeFile {
    pub task: String,
    #[serde(default)]
    pub place: Vec<String>,
    pub goals: Vec<(String, String)>,
    pub hint: String,
    pub example: ExampleFile,
    pub solution: Vec<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Example")]
pub(super) struct ExampleFile {
    #[serde(default)]
    pub set: BTreeMap<String, String>,
    #[serde(default)]
    pub packets: BTreeMap<String, Vec<(Time, Data)>>,
}
