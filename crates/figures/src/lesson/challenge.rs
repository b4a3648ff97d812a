//! Goals to meet with a step's sliders, and by placing packets.

use lastbit_engine::Error;
use lastbit_engine::model::id::FlowId;
use lastbit_engine::model::scenario::{Owner, Parameter, Scenario, Source};
use lastbit_engine::numbers::quantity::Worded;

use super::format::Changes;
use super::live_numbers::{Condition, Facts};
use super::step::Step;
use super::task::Asked;
use super::template::Paragraph;

pub(crate) const KEEPS_CONTRACTS: &str = "The traffic keeps its contracts.";

#[derive(Clone, Debug)]
pub struct Challenge {
    pub(super) asked: Asked,
    /// The flows whose packets the student places.
    pub place: Vec<FlowId>,
    pub goals: Vec<(Paragraph, Condition)>,
    /// One scenario that meets the goals.
    pub example: Scenario,
}

pub struct Goal {
    pub words: Worded,
    pub is_met: bool,
}

impl Changes {
    /// The packets of the flows in `place`, and the sliders that differ from `start`.
    pub fn of(scenario: &Scenario, start: &Scenario, place: &[FlowId], sliders: &[Parameter]) -> Self {
        let flows = place.iter().filter_map(|&flow| scenario.flows.get(flow));
        let packets = flows.map(|flow| (flow.name.clone(), flow.source.packets().to_vec())).collect();
        let is_placed =
            |parameter: &Parameter| matches!(parameter.owner, Owner::Packet(flow, _) if place.contains(&flow));
        let moved = |&parameter: &Parameter| {
            let value = scenario.value(parameter).filter(|value| start.value(parameter).as_ref() != Some(value))?;
            Some((start.parameter_name(parameter), parameter.field.dimension().in_full(&value)))
        };
        Self {
            set: sliders.iter().filter(|slider| !is_placed(slider)).filter_map(moved).collect(),
            packets,
            traffic: None,
        }
    }

    pub fn applied_to(&self, start: &Scenario) -> Result<Scenario, Error> {
        let mut scenario = start.clone();
        for (name, packets) in &self.packets {
            let flow = scenario.find_flow(name)?;
            scenario.flows[flow].source = Source::Packets(packets.iter().cloned().collect());
        }
        self.set.iter().try_for_each(|(name, value)| scenario.set_by_name(name, value))?;
        scenario.validated()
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
    pub(super) fn example_in_words(&self, step: &Step) -> String {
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
