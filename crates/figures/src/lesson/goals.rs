//! Whether a scenario meets a challenge.

use lastbit_engine::model::scenario::Scenario;
use lastbit_engine::numbers::quantity::Worded;

use super::challenge::Challenge;
use super::live_numbers::Facts;
use super::step::Step;

pub(crate) const KEEPS_CONTRACTS: &str = "The traffic keeps its contracts.";

pub struct Goal {
    pub words: Worded,
    pub is_met: bool,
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
