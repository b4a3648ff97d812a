//! Turns the names in a step of a file into what they stand for, and checks that its task can be done.

use lastbit_engine::Error;
use lastbit_engine::bound::Method;
use lastbit_engine::model::network::Network;
use lastbit_engine::model::scenario::{Presets, Scenario, Source};
use lastbit_engine::sim::QUICK_PACKETS;
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::claim;
use lastbit_engine::study::claim::ClaimId;
use lastbit_engine::support::progress::Progress;

use super::format::{ChallengeFile, ExerciseFile, PredictionFile, StepFile};
use super::glossary::{self, Symbol};
use super::results::StepResults;
use super::step::{Challenge, Exercise, Prediction, Step, Task};
use super::template::{Names, Paragraph};
use crate::plot::{Part, Plot, PlotRequest, PlotResults, Range};

/// An error, with the path of its field within the step.
pub(super) type Located<T> = Result<T, (String, Error)>;

fn at<T>(field: &str, result: Result<T, Error>) -> Located<T> {
    result.map_err(|error| (field.to_owned(), error))
}

fn parts(field: &str, ids: &[String]) -> Located<Vec<Part>> {
    ids.iter().enumerate().map(|(index, id)| at(&format!("{field}.{index}"), Part::find(id))).collect()
}

impl Step {
    pub(super) fn of(file: StepFile, scenarios: &[Scenario], presets: Presets<'_>) -> Located<Self> {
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
            || file.show.iter().any(|plot| matches!(plot, Plot::Sweep | Plot::Fit | Plot::Network | Plot::Sensitivity))
        {
            return at(
                "show",
                Err(Error::new("a step shows one to three plots, and no sweep, fit, network or sensitivity")),
            );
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
