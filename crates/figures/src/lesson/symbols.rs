//! Which symbols a step explains.

use lastbit_engine::numbers::quantity::{Digits, Worded};
use lastbit_engine::study::claim::{Claim, ClaimId};
use lastbit_engine::words;

use super::format::Tool;
use super::glossary::{self, Symbol};
use super::goals::KEEPS_CONTRACTS;
use super::live_numbers::Facts;
use super::results::StepResults;
use super::step::Step;
use super::task::Task;
use super::template::Paragraph;
use crate::plot::Plot;

impl Step {
    /// A claim in a lesson's words, which keep the star for the departures.
    pub fn says(claim: &Claim, digits: &Digits) -> String {
        match claim.id {
            ClaimId::FluidService => "the fluid curve is a service curve".to_owned(),
            _ => words::claim(claim, digits),
        }
    }

    /// The symbols in its words, on its sliders and in these labels of its plots, in the glossary's order.
    pub fn used_symbols<'a>(
        &self,
        labels: impl Iterator<Item = &'a str>,
        facts: &Facts<'_>,
        is_answered: bool,
    ) -> Vec<&'static Symbol> {
        let mut used = self.symbols.clone();
        used.extend(self.paragraphs(is_answered).into_iter().flat_map(Paragraph::symbols).flatten());
        let sliders = self.sliders.iter().filter(|_| is_answered || self.challenge().is_some());
        used.extend(
            sliders.flat_map(|&slider| glossary::scan(self.scenario.name_beside(slider, self.queue), false)).flatten(),
        );
        used.extend(labels.flat_map(|labels| glossary::scan(labels, false)).flatten());
        let claim = facts.verdicts.iter().find(|(claim, _)| claim.id == self.claim && self.show.contains(&Plot::Claim));
        let claim = claim.map(|(claim, _)| Self::says(claim, &Digits::usual())).unwrap_or_default();
        let rule =
            if self.challenge().is_some_and(|challenge| !challenge.place.is_empty()) { KEEPS_CONTRACTS } else { "" };
        let switch = if self.tools.contains(&Tool::WorstCase) { "written" } else { "" };
        used.extend(
            [&self.title, &claim, rule, switch].into_iter().flat_map(|text| glossary::scan(text, false)).flatten(),
        );
        glossary::GLOSSARY.iter().filter(|symbol| used.contains(symbol)).collect()
    }

    /// All that it explains by its end.
    pub fn taught_symbols(&self) -> Vec<&'static Symbol> {
        let Ok(results) = StepResults::quickly(self, &self.scenario, self.sources) else { return Vec::new() };
        let figures = results.figures(true, |_| {});
        self.used_symbols(figures.iter().flat_map(|(_, figure)| figure.labels()), &results.facts(), true)
    }

    /// Whether it lists a symbol that an earlier step has explained: its author says so, or an exercise may need the value.
    pub fn repeats(&self, symbol: &Symbol) -> bool {
        self.symbols.contains(&symbol) || (matches!(self.task, Some(Task::Exercise(_))) && !symbol.value.is_empty())
    }

    /// Empty if it has none. Until an exercise is answered, its answer is not told.
    pub fn value_of(&self, symbol: &Symbol, facts: &Facts<'_>, is_answered: bool) -> Worded {
        let secrets = self.secrets().into_iter().filter(|_| !is_answered);
        let mut secrets = secrets.filter_map(|secret| facts.number(secret));
        match facts.named(symbol.value) {
            None => Worded::default(),
            Some((value, dimension, _)) if secrets.any(|secret| secret.0 == value && secret.1 == dimension) => {
                "?".into()
            }
            Some((value, dimension, rounding)) => Worded::of(|digits| digits.number(&value, dimension, rounding)),
        }
    }
}
