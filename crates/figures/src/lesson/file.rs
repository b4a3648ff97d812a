//! A lesson as RON text. Every name, value and formula is checked, so that no step fails in front of a class.

use std::sync::Arc;

use lastbit_engine::Error;
use lastbit_engine::model::scenario::{Outline, Presets, read_ron};

use super::format::{LessonFile, VERSION};
use super::step::Step;

#[derive(Clone, Debug)]
pub struct Lesson {
    pub title: String,
    pub summary: String,
    pub steps: Vec<Step>,
    /// The text that it was read from.
    pub text: Arc<str>,
}

impl Lesson {
    /// Whether a RON text is meant as a lesson and not as a scenario.
    pub fn is_lesson(text: &str) -> bool {
        ["steps", "scenarios"].into_iter().any(|key| Outline(text).line_of(key, "").is_some())
    }

    /// What progress and links know a step by: its title, so that a teacher may add or move steps. Steps with the same
    /// title are told apart by their order.
    pub fn step_key(&self, index: usize) -> String {
        let title = &self.steps[index].title;
        match self.steps[..index].iter().filter(|step| step.title == *title).count() {
            0 => title.clone(),
            earlier => format!("{title} ({})", earlier + 1),
        }
    }

    /// A step may name one of `presets` as its scenario.
    pub fn from_ron(text: &str, presets: Presets<'_>) -> Result<Self, Error> {
        let mut file = read_ron(text, VERSION, |file: &LessonFile| file.version)?;
        if file.version == 1 {
            file.migrate_from_version_1();
        }
        for (index, scenario) in file.scenarios.iter().enumerate() {
            if let Some(problem) = scenario.problems().first() {
                return Err(Error::new(problem.located(scenario, text, &format!("scenarios.{index}."))));
            }
        }
        let line = |path: &str| Outline(text).line_of(path.trim_end_matches('.'), "");
        if file.steps.is_empty() {
            return Err(Error::new(format!(
                "line {}: steps: a lesson needs at least one step",
                line("steps").unwrap_or(1)
            )));
        }
        let steps = file.steps.into_iter().enumerate().map(|(index, step)| {
            Step::of(step, &file.scenarios, presets).map_err(|(field, error)| {
                let line =
                    line(&format!("steps.{index}.{field}")).or_else(|| line(&format!("steps.{index}"))).unwrap_or(1);
                error.within(format!(
                    "line {line}: step {}, {}",
                    index + 1,
                    field.split('.').next().unwrap_or_default()
                ))
            })
        });
        let steps = steps.collect::<Result<_, _>>()?;
        Ok(Self { title: file.title, summary: file.summary, steps, text: text.into() })
    }
}
