//! A lesson as RON text. Every name, value and formula is checked, so that no step fails in front of a class.

use std::sync::Arc;

use lastbit_engine::Error;
use lastbit_engine::model::scenario::{Outline, Presets, Scenario, read_ron, unused_name, write_ron};

use super::format::{LessonFile, VERSION};
use super::resolve::Mistake;
use super::step::Step;

/// Gives the text of a scenario file that a step names.
pub type ScenarioFiles<'a> = &'a mut dyn FnMut(&str) -> Result<String, Error>;

/// For a lesson that is no file.
pub fn no_files(name: &str) -> Result<String, Error> {
    Err(Error::new(format!("{name} is a file, which only a lesson that is opened from a file beside it can name")))
}

#[derive(Clone, Debug)]
pub struct Lesson {
    pub title: String,
    pub summary: String,
    pub steps: Vec<Step>,
    /// In the present version, and with the scenarios of the files that it names.
    pub file: Arc<LessonFile>,
    /// A text that needs no other file: if it can be, the one that it was read from.
    pub text: Arc<str>,
}

impl LessonFile {
    /// Its steps are not checked.
    pub fn from_ron(text: &str) -> Result<Self, Error> {
        let mut file = read_ron(text, VERSION, |file: &Self| file.version)?;
        file.migrate();
        Ok(file)
    }

    pub fn to_ron(&self) -> Result<String, Error> {
        write_ron(self, 4)
    }

    /// The title by which steps can name this scenario from now on.
    pub fn adopt(&mut self, scenario: &Scenario) -> String {
        let is_alike = |own: &&Scenario| **own == Scenario { title: own.title.clone(), ..scenario.clone() };
        if let Some(own) = self.scenarios.iter().find(is_alike) {
            return own.title.clone();
        }
        let stem = if scenario.title.is_empty() { "Scenario" } else { &scenario.title };
        // A step may name a preset.
        let taken = self.scenarios.iter().map(|own| &own.title).chain(self.steps.iter().map(|step| &step.scenario));
        let title = unused_name(stem, taken);
        self.scenarios.push(Scenario { title: title.clone(), ..scenario.clone() });
        title
    }

    pub fn drop_unused_scenarios(&mut self) {
        self.scenarios.retain(|scenario| self.steps.iter().any(|step| step.scenario == scenario.title));
    }

    /// Takes in the scenario file that a step names, if it names one.
    fn bundle(&mut self, index: usize, files: ScenarioFiles<'_>) -> Result<(), Error> {
        let name = &self.steps[index].scenario;
        if name.to_lowercase().ends_with(".ron") && self.scenarios.iter().all(|own| own.title != *name) {
            let scenario = Scenario::from_ron(&files(name)?).map_err(|error| error.within(name))?;
            self.scenarios.push(Scenario { title: name.clone(), ..scenario });
        }
        Ok(())
    }
}

impl Lesson {
    /// Whether a RON text is meant as a lesson and not as a scenario.
    pub fn is_lesson(text: &str) -> bool {
        ["steps", "scenarios"].into_iter().any(|key| Outline(text).line_of(key, "").is_some())
    }

    /// What progress, answers and links know a step by: its title, so that a teacher may add or move steps. Steps with
    /// the same title are told apart by their order.
    pub fn step_key(&self, index: usize) -> String {
        let title = &self.steps[index].title;
        match self.steps[..index].iter().filter(|step| step.title == *title).count() {
            0 => title.clone(),
            earlier => format!("{title} ({})", earlier + 1),
        }
    }

    pub fn step_named(&self, key: &str) -> Option<usize> {
        (0..self.steps.len()).find(|&index| self.step_key(index) == key)
    }

    /// The indices of the steps that have a task.
    pub fn tasks(&self) -> impl Iterator<Item = usize> {
        (0..self.steps.len()).filter(|&index| self.steps[index].task.is_some())
    }

    pub fn withholds_solutions(&self) -> bool {
        self.file.withhold_solutions
    }

    /// Whether it must know its student from the start.
    pub fn is_homework(&self) -> bool {
        self.withholds_solutions() || self.file.steps.iter().any(|step| !step.vary.is_empty())
    }

    /// What a link or a page holds. Solutions that are withheld are not in it, and then neither are comments.
    pub fn text_for_students(&self) -> Result<Arc<str>, Error> {
        if !self.withholds_solutions() {
            return Ok(self.text.clone());
        }
        let mut file = LessonFile::clone(&self.file);
        file.steps.iter_mut().filter_map(|step| step.solution_mut()).for_each(Vec::clear);
        Ok(file.to_ron()?.into())
    }

    /// A step may name one of `presets` as its scenario.
    pub fn from_ron(text: &str, presets: Presets<'_>, files: ScenarioFiles<'_>) -> Result<Self, Error> {
        let mut file = LessonFile::from_ron(text)?;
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
        let located = |index: usize, Mistake { field, error }: Mistake| {
            let line = line(&format!("steps.{index}.{field}")).or_else(|| line(&format!("steps.{index}"))).unwrap_or(1);
            error.within(format!("line {line}: step {}, {}", index + 1, field.split('.').next().unwrap_or_default()))
        };
        let own_scenarios = file.scenarios.len();
        let mut steps = Vec::new();
        for index in 0..file.steps.len() {
            file.bundle(index, files).map_err(|error| located(index, Mistake { field: "scenario".into(), error }))?;
            steps.push(
                Step::of(&file.steps[index], &file.scenarios, presets).map_err(|mistake| located(index, mistake))?,
            );
        }
        let text = if file.scenarios.len() == own_scenarios { text.into() } else { file.to_ron()?.into() };
        Ok(Self { title: file.title.clone(), summary: file.summary.clone(), steps, file: Arc::new(file), text })
    }
}
