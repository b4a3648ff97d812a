//! A lesson as RON text. Every name, value and formula is checked, so that no step fails in front of a class.

use std::collections::BTreeMap;

use lastbit_engine::Error;
use lastbit_engine::bound::Method;
use lastbit_engine::model::network::Network;
use lastbit_engine::model::scenario::{Outline, Presets, Scenario, Source, read_ron};
use lastbit_engine::numbers::quantity::{Data, Time};
use lastbit_engine::sim::QUICK_PACKETS;
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::claim;
use lastbit_engine::study::claim::{ClaimId, OwnClaim};
use lastbit_engine::support::progress::Progress;
use serde::Deserialize;

use super::glossary::{self, Symbol};
use super::results::StepResults;
use super::step::{Challenge, Exercise, Prediction, Step, Task, Tool};
use super::template::{Names, Paragraph};
use crate::plot::{Part, Plot, PlotRequest, PlotResults, Range};

/// Version 2 adds the summary, symbols, exercises and challenges, and refuses an unknown series.
const VERSION: u32 = 2;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Lesson")]
struct LessonFile {
    version: u32,
    title: String,
    #[serde(default)]
    summary: String,
    /// Steps name them by their titles.
    #[serde(default)]
    scenarios: Vec<Scenario>,
    steps: Vec<StepFile>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Step")]
struct StepFile {
    title: String,
    scenario: String,
    #[serde(default)]
    set: BTreeMap<String, String>,
    port: Option<String>,
    queue: Option<String>,
    show: Vec<Plot>,
    /// In place of the scenario's own lines.
    calculator: Option<Vec<String>>,
    method: Option<String>,
    claim: Option<String>,
    own_claim: Option<OwnClaim>,
    #[serde(default)]
    hide: Vec<String>,
    #[serde(default)]
    extras: Vec<String>,
    time: Option<(Time, Time)>,
    #[serde(default)]
    sliders: Vec<String>,
    #[serde(default)]
    tools: Vec<Tool>,
    text: Vec<String>,
    #[serde(default)]
    symbols: Vec<String>,
    predict: Option<PredictionFile>,
    exercise: Option<ExerciseFile>,
    challenge: Option<ChallengeFile>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Prediction")]
struct PredictionFile {
    question: String,
    yes_if: String,
    #[serde(default)]
    conceal: Vec<String>,
    reveal: Vec<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Exercise")]
struct ExerciseFile {
    question: String,
    answer: String,
    hint: String,
    #[serde(default)]
    conceal: Vec<String>,
    solution: Vec<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Challenge")]
struct ChallengeFile {
    task: String,
    #[serde(default)]
    place: Vec<String>,
    goals: Vec<(String, String)>,
    hint: String,
    example: ExampleFile,
    solution: Vec<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename = "Example")]
struct ExampleFile {
    #[serde(default)]
    set: BTreeMap<String, String>,
    #[serde(default)]
    packets: BTreeMap<String, Vec<(Time, Data)>>,
}

impl LessonFile {
    /// Version 1 lets a step or a prediction name a series that does not exist, to no effect.
    fn migrate_from_version_1(&mut self) {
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

#[derive(Clone, Debug)]
pub struct Lesson {
    pub title: String,
    pub summary: String,
    pub steps: Vec<Step>,
}

impl Lesson {
    /// Whether a RON text is meant as a lesson and not as a scenario.
    pub fn is_lesson(text: &str) -> bool {
        ["steps", "scenarios"].into_iter().any(|key| Outline(text).line_of(key, "").is_some())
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
        Ok(Self { title: file.title, summary: file.summary, steps: steps.collect::<Result<_, _>>()? })
    }
}

/// An error, with the path of its field within the step.
type Located<T> = Result<T, (String, Error)>;

fn at<T>(field: &str, result: Result<T, Error>) -> Located<T> {
    result.map_err(|error| (field.to_owned(), error))
}

fn parts(field: &str, ids: &[String]) -> Located<Vec<Part>> {
    ids.iter().enumerate().map(|(index, id)| at(&format!("{field}.{index}"), Part::find(id))).collect()
}

impl Step {
    fn of(file: StepFile, scenarios: &[Scenario], presets: Presets<'_>) -> Located<Self> {
        let own = scenarios.iter().find(|scenario| scenario.title == file.scenario).cloned();
        let unknown = |error: Error| Error::new(format!("no scenario of this lesson has that title, and {error}"));
        let mut scenario =
            at("scenario", own.map_or_else(|| Scenario::from_presets(presets, &file.scenario).map_err(unknown), Ok))?;
        at("set", file.set.iter().try_for_each(|(name, value)| scenario.set_by_name(name, value)))?;
        at("set", scenario.validate())?;
        scenario.calculator = file.calculator.unwrap_or(scenario.calculator);
        let analysis = at("calculator", Analysis::of(scenario.clone()))?;
        let queue = at("queue", scenario.choose_queue(file.port.as_deref(), file.queue.as_deref()))?;
        if !(1..=3).contains(&file.show.len())
            || file.show.iter().any(|plot| matches!(plot, Plot::Sweep | Plot::Fit | Plot::Network))
        {
            return at("show", Err(Error::new("a step shows one to three plots, and no sweep, fit or network")));
        }
        let request = PlotRequest { own_claim: file.own_claim.clone(), ..PlotRequest::new(Plot::Calculator, queue) };
        let inputs = at("calculator", request.gather(analysis, PlotResults::default(), &Progress::default()))?;
        let calculation = inputs.scene().calculation.expect("the calculator's plot has a calculation");
        if let Some((line, mistake)) = calculation.mistakes().next() {
            return at(&format!("calculator.{line}"), Err(Error::new(&mistake.message)));
        }
        let claims = at("own_claim", request.claims(&inputs.analysis.bounds))?;
        let usual = if file.own_claim.is_some() { ClaimId::Own } else { ClaimId::Contract };
        let claim =
            file.claim.map_or(Ok(usual), |name| at("claim", claim::find(&claims, &name)).map(|claim| claim.id))?;
        let names = Names { scenario: &scenario, claims: &claims, calculation, queue };
        let task = match (file.predict, file.exercise, file.challenge) {
            (None, None, None) => None,
            (Some(predict), None, None) => Some(Task::Prediction(predict.resolved(&names)?)),
            (None, Some(exercise), None) => Some(Task::Exercise(exercise.resolved(&names)?)),
            (None, None, Some(challenge)) => Some(Task::Challenge(Box::new(challenge.resolved(&names)?))),
            _ => return at("title", Err(Error::new("a step has at most one of predict, exercise and challenge"))),
        };
        let symbols: Result<Vec<&Symbol>, Error> = file.symbols.iter().map(|name| glossary::find(name)).collect();
        let step = Self {
            method: at("method", file.method.as_deref().map(Method::from_id).transpose())?,
            sliders: at("sliders", file.sliders.iter().map(|name| scenario.find_parameter(name)).collect())?,
            text: paragraphs(&names, "text", &file.text)?,
            symbols: at("symbols", symbols)?,
            time: file.time.map(|(from, to)| Range::padded(from.to_f64(), to.to_f64(), 0.02, 0.0)),
            title: file.title,
            show: file.show,
            own_claim: file.own_claim,
            hide: parts("hide", &file.hide)?,
            extras: parts("extras", &file.extras)?,
            tools: file.tools,
            task,
            scenario,
            queue,
            claim,
        };
        step.check_task()?;
        Ok(step)
    }

    /// An exercise must have an answer, and a challenge's example must meet it.
    fn check_task(&self) -> Located<()> {
        let results = |field: &str, scenario: &Scenario| {
            if !at(field, Network::of(scenario))?.is_quick_to_run() {
                return at(
                    field,
                    Err(Error::new(format!("its run is too long to judge; keep to {QUICK_PACKETS} packets"))),
                );
            }
            at(field, StepResults::of(self, scenario))
        };
        match &self.task {
            Some(Task::Exercise(exercise)) => {
                let answer = results("exercise", &self.scenario)?.facts().number(&exercise.answer);
                at(
                    "exercise.answer",
                    answer.map(drop).ok_or_else(|| Error::new("the answer has no value in this scenario")),
                )
            }
            Some(Task::Challenge(challenge)) => {
                let example = results("challenge.example", &challenge.example)?;
                let missed = challenge.judge(self, &example.facts()).into_iter().find(|goal| !goal.is_met);
                let missed =
                    missed.map(|goal| Error::new(format!("the example misses the goal \"{}\"", goal.words.text)));
                at("challenge.example", missed.map_or(Ok(()), Err))
            }
            _ => Ok(()),
        }
    }
}

fn paragraphs(names: &Names<'_>, field: &str, texts: &[String]) -> Located<Vec<Paragraph>> {
    texts.iter().enumerate().map(|(index, text)| at(&format!("{field}.{index}"), names.paragraph(text))).collect()
}

impl PredictionFile {
    fn resolved(self, names: &Names<'_>) -> Located<Prediction> {
        Ok(Prediction {
            question: at("predict.question", names.paragraph(&self.question))?,
            yes_if: at("predict.yes_if", names.condition(&self.yes_if))?,
            reveal: paragraphs(names, "predict.reveal", &self.reveal)?,
            conceal: parts("predict.conceal", &self.conceal)?,
        })
    }
}

impl ExerciseFile {
    fn resolved(self, names: &Names<'_>) -> Located<Exercise> {
        Ok(Exercise {
            question: at("exercise.question", names.paragraph(&self.question))?,
            answer: at("exercise.answer", names.value(&self.answer))?,
            hint: at("exercise.hint", names.paragraph(&self.hint))?,
            conceal: parts("exercise.conceal", &self.conceal)?,
            solution: paragraphs(names, "exercise.solution", &self.solution)?,
        })
    }
}

impl ChallengeFile {
    fn resolved(self, names: &Names<'_>) -> Located<Challenge> {
        if self.goals.is_empty() {
            return at("challenge.goals", Err(Error::new("a challenge needs at least one goal")));
        }
        let listed = |name: &String| {
            let flow = names.scenario.find_flow(name)?;
            let is_listed = matches!(names.scenario.flows[flow].source, Source::Packets(_));
            is_listed
                .then_some(flow)
                .ok_or_else(|| Error::new(format!("the source of \"{name}\" must be Packets([…])")))
        };
        let goal = |(index, (words, condition)): (usize, &(String, String))| {
            let field = format!("challenge.goals.{index}");
            Ok((at(&field, names.paragraph(words))?, at(&field, names.condition(condition))?))
        };
        let mut example = names.scenario.clone();
        for (name, packets) in self.example.packets {
            let flow = at("challenge.example", example.find_flow(&name))?;
            example.flows[flow].source = Source::Packets(packets.into_iter().collect());
        }
        at(
            "challenge.example",
            self.example.set.iter().try_for_each(|(name, value)| example.set_by_name(name, value)),
        )?;
        Ok(Challenge {
            task: at("challenge.task", names.paragraph(&self.task))?,
            place: at("challenge.place", self.place.iter().map(listed).collect())?,
            goals: self.goals.iter().enumerate().map(goal).collect::<Located<_>>()?,
            hint: at("challenge.hint", names.paragraph(&self.hint))?,
            solution: paragraphs(names, "challenge.solution", &self.solution)?,
            example,
        })
    }
}
