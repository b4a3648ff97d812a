//! A step of a lesson, what it asks of the student, and how that is judged.

use lastbit_engine::bound::Method;
use lastbit_engine::model::id::{FlowId, QueueId};
use lastbit_engine::model::scenario::{Parameter, Scenario};
use lastbit_engine::numbers::exact::to_float;
use lastbit_engine::numbers::quantity::{Digits, Worded};
use lastbit_engine::study::claim::{ClaimId, OwnClaim};
use lastbit_engine::{Error, words};
use serde::Deserialize;

use super::glossary::{self, Symbol};
use super::template::{Condition, Facts, Paragraph, Value};
use crate::plot::{Part, Plot, PlotRequest, Range};

pub(crate) const KEEPS_CONTRACTS: &str = "The traffic keeps its contracts.";
/// An answer within this share of the right one was probably rounded.
const NEAR: f64 = 0.005;

#[derive(Clone, Debug)]
pub struct Step {
    pub title: String,
    pub scenario: Scenario,
    pub queue: QueueId,
    pub show: Vec<Plot>,
    pub method: Option<Method>,
    pub claim: ClaimId,
    pub own_claim: Option<OwnClaim>,
    pub hide: Vec<Part>,
    pub extras: Vec<Part>,
    /// The part of the trace to show.
    pub time: Option<Range>,
    pub sliders: Vec<Parameter>,
    pub tools: Vec<Tool>,
    pub text: Vec<Paragraph>,
    /// To be explained though its words and plots do not have them.
    pub symbols: Vec<&'static Symbol>,
    pub task: Option<Task>,
}

/// A control that a step offers beside its sliders.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum Tool {
    WorstCase,
    Method,
    /// The slowest packet is selected from the start.
    SelectWorst,
}

#[derive(Clone, Debug)]
pub enum Task {
    Prediction(Prediction),
    Exercise(Exercise),
    Challenge(Box<Challenge>),
}

/// A question with the answers yes and no. Which is right is computed from the scenario on screen.
#[derive(Clone, Debug)]
pub struct Prediction {
    pub question: Paragraph,
    pub yes_if: Condition,
    /// What would give the answer away.
    pub conceal: Vec<Part>,
    pub reveal: Vec<Paragraph>,
}

/// A question whose answer is a number.
#[derive(Clone, Debug)]
pub struct Exercise {
    pub question: Paragraph,
    pub answer: Value,
    pub hint: Paragraph,
    pub conceal: Vec<Part>,
    pub solution: Vec<Paragraph>,
}

/// Goals to meet with the step's sliders, and by placing packets.
#[derive(Clone, Debug)]
pub struct Challenge {
    pub task: Paragraph,
    /// The flows whose packets the student places.
    pub place: Vec<FlowId>,
    pub goals: Vec<(Paragraph, Condition)>,
    pub hint: Paragraph,
    /// One scenario that meets the goals.
    pub example: Scenario,
    pub solution: Vec<Paragraph>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grade {
    Right,
    Near,
    Wrong,
}

pub struct Goal {
    pub words: Worded,
    pub is_met: bool,
}

impl Exercise {
    pub fn exact_answer(&self, facts: &Facts<'_>) -> Option<String> {
        facts.number(&self.answer).map(|(value, dimension, _)| dimension.in_full(&value))
    }

    /// Any unit of the right kind will do. The value must be exact.
    pub fn grade(&self, typed: &str, facts: &Facts<'_>) -> Result<Grade, Error> {
        let (right, dimension, _) =
            facts.number(&self.answer).ok_or_else(|| Error::new("there is no answer now; press Reset"))?;
        let given = dimension.parse(typed)?;
        Ok(match to_float(&(&given - &right)).abs() {
            _ if given == right => Grade::Right,
            miss if miss <= NEAR * to_float(&right).abs() => Grade::Near,
            _ => Grade::Wrong,
        })
    }
}

impl Challenge {
    /// Its goals, and those of fair play: the contracts are kept, and nothing else has been changed.
    pub fn judge(&self, step: &Step, facts: &Facts<'_>) -> Vec<Goal> {
        let own = self.goals.iter().map(|(words, condition)| {
            let is_met = facts.is_true(condition) == Some(true);
            let now = condition.measured().and_then(|value| facts.number(value)).filter(|_| !is_met);
            let words = Worded::of(|digits| {
                let now = now.map(|(value, dimension, rounding)| {
                    format!(" Now: {}.", digits.number(&value, dimension, rounding))
                });
                words.filled(facts, digits) + &now.unwrap_or_default()
            });
            Goal { words, is_met }
        });
        let keeps_contracts = facts.run.is_some_and(|run| run.trace.keeps_contracts());
        let contracts = Goal { words: KEEPS_CONTRACTS.into(), is_met: keeps_contracts };
        let unfair = Goal { words: "Only this step's own controls are used.".into(), is_met: false };
        let is_unfair = self
            .without_the_students_part(step, &facts.analysis.scenario)
            .is_none_or(|rest| rest != step.scenario.without_figures());
        own.chain((!self.place.is_empty()).then_some(contracts)).chain(is_unfair.then_some(unfair)).collect()
    }

    /// The packets that its example places, and the sliders that it moves.
    pub fn example_in_words(&self, step: &Step) -> String {
        let example = &self.example;
        let packets = self.place.iter().map(|&flow| &example.flows[flow]).flat_map(|flow| {
            let sent = flow.source.packets().iter();
            sent.map(|(time, size)| format!("{} sends {size:?} at {time:?}", flow.name))
        });
        let moved = step.sliders.iter().filter_map(|&parameter| {
            let value =
                example.value(parameter).filter(|value| step.scenario.value(parameter).as_ref() != Some(value))?;
            Some(format!("{} = {}", parameter.words().0, parameter.field.dimension().in_full(&value)))
        });
        packets.chain(moved).collect::<Vec<_>>().join("; ")
    }

    fn without_the_students_part(&self, step: &Step, scenario: &Scenario) -> Option<Scenario> {
        let mut rest = scenario.without_figures();
        for &flow in &self.place {
            rest.flows.get_mut(flow)?.source = step.scenario.flows[flow].source.clone();
        }
        for &parameter in
            step.sliders.iter().filter(|&&parameter| scenario.value(parameter) != step.scenario.value(parameter))
        {
            rest.set(parameter, step.scenario.value(parameter)?)?;
        }
        Some(rest)
    }
}

impl Step {
    /// What its first plot is of. Its other plots have the same subject.
    pub(super) fn request(&self) -> PlotRequest {
        PlotRequest {
            method: self.method,
            claim: Some(self.claim.to_string()),
            own_claim: self.own_claim.clone(),
            ..PlotRequest::new(self.show[0], self.queue)
        }
    }

    pub fn challenge(&self) -> Option<&Challenge> {
        if let Some(Task::Challenge(challenge)) = &self.task { Some(challenge) } else { None }
    }

    /// What the plots hold back until its question is answered.
    pub fn concealed(&self) -> Option<Vec<Part>> {
        match self.task.as_ref()? {
            Task::Prediction(Prediction { conceal, .. }) | Task::Exercise(Exercise { conceal, .. }) => {
                Some(conceal.clone())
            }
            Task::Challenge(_) => None,
        }
    }

    /// All its words, with or without those that follow an answer.
    pub(super) fn paragraphs(&self, is_answered: bool) -> Vec<&Paragraph> {
        let (asked, told): (Vec<&Paragraph>, &[Paragraph]) = match &self.task {
            None => (Vec::new(), &[]),
            Some(Task::Prediction(prediction)) => (vec![&prediction.question], &prediction.reveal),
            Some(Task::Exercise(exercise)) => (vec![&exercise.question, &exercise.hint], &exercise.solution),
            Some(Task::Challenge(challenge)) => {
                let goals = challenge.goals.iter().map(|goal| &goal.0);
                (goals.chain([&challenge.task, &challenge.hint]).collect(), &challenge.solution)
            }
        };
        self.text.iter().chain(asked).chain(told.iter().filter(|_| is_answered)).collect()
    }

    /// The symbols in its words, on its sliders and in these labels of its plots, each with its value if it has one.
    /// Until an exercise is answered, its answer is not among them.
    pub fn explained<'a>(
        &self,
        labels: impl Iterator<Item = &'a str>,
        facts: &Facts<'_>,
        is_answered: bool,
    ) -> Vec<(&'static Symbol, Worded)> {
        let mut used = self.symbols.clone();
        used.extend(self.paragraphs(is_answered).into_iter().flat_map(Paragraph::symbols).flatten());
        let sliders = self.sliders.iter().filter(|_| is_answered || self.challenge().is_some());
        used.extend(
            sliders.flat_map(|&slider| glossary::scan(self.scenario.name_beside(slider, self.queue), false)).flatten(),
        );
        used.extend(labels.flat_map(|labels| glossary::scan(labels, false)).flatten());
        let claim = facts.verdicts.iter().find(|(claim, _)| claim.id == self.claim && self.show.contains(&Plot::Claim));
        let claim = claim.map(|(claim, _)| words::claim(claim, &Digits::usual())).unwrap_or_default();
        let rule =
            if self.challenge().is_some_and(|challenge| !challenge.place.is_empty()) { KEEPS_CONTRACTS } else { "" };
        let switch = if self.tools.contains(&Tool::WorstCase) { "written" } else { "" };
        used.extend(
            [&self.title, &claim, rule, switch].into_iter().flat_map(|text| glossary::scan(text, false)).flatten(),
        );
        let secret = match &self.task {
            Some(Task::Exercise(exercise)) if !is_answered => facts.number(&exercise.answer),
            _ => None,
        };
        let value = |symbol: &Symbol| match facts.named(symbol.value) {
            None => Worded::default(),
            Some(value) if secret.as_ref().is_some_and(|secret| (&secret.0, secret.1) == (&value.0, value.1)) => {
                "?".into()
            }
            Some((value, dimension, rounding)) => Worded::of(|digits| digits.number(&value, dimension, rounding)),
        };
        let used = glossary::GLOSSARY.iter().filter(|symbol| used.contains(symbol));
        used.map(|symbol| (symbol, value(symbol))).collect()
    }
}
