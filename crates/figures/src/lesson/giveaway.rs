//! Finds where a step shows its answer before the student has given one.

use std::collections::BTreeSet;

use lastbit_engine::numbers::quantity::Worded;
use lastbit_engine::study::worst_case::Sources;

use super::live_numbers::{Condition, Value, brief};
use super::results::StepResults;
use super::step::Step;
use super::task::Task;
use super::template::Paragraph;
use crate::plot::{EXTRAS, Figure, Mark, Part, Vertical, plain};

/// What tells how a claim fares, and what tells how long packets take.
const OF_A_VERDICT: [Part; 7] =
    [Part::Violation, Part::First, Part::Lag, Part::Exceeding, Part::Departed, Part::Queued, Part::Packets];
const OF_A_RUN: [Part; 10] = [
    Part::Departed,
    Part::Queued,
    Part::Sending,
    Part::Waiting,
    Part::Packets,
    Part::Exceeding,
    Part::Worst,
    Part::Wait,
    Part::CreditWait,
    Part::Level,
];

/// What adds up to the bound.
const OF_A_BOUND: [Part; 3] = [Part::Terms, Part::Wait, Part::CreditWait];
const OF_A_WORST_CASE: [Part; 7] =
    [Part::Terms, Part::Wait, Part::CreditWait, Part::Sending, Part::Waiting, Part::Departed, Part::Packets];

#[derive(Clone, Debug, PartialEq)]
pub struct Giveaway {
    pub words: String,
    /// What to conceal, if that would help.
    pub parts: Vec<Part>,
}

/// Something that a step's plots can draw or leave out.
#[derive(Clone, Debug)]
pub struct Series {
    pub part: Part,
    pub name: String,
    /// Whether it is drawn only when asked for.
    pub is_extra: bool,
    pub is_panel: bool,
}

/// Whether a number stands in a text by itself, and not as the end of a longer one.
fn has_number(text: &str, number: &str) -> bool {
    let text = plain(text).replace('\u{a0}', " ");
    let is_whole = |(at, _): (usize, &str)| {
        !text[..at].ends_with(|last: char| last.is_ascii_digit() || last == '.')
            && !text[at + number.len()..]
                .starts_with(|next: char| next.is_alphanumeric() || next == '.' && !number.contains(' '))
    };
    text.match_indices(number).any(is_whole)
}

/// As the plot calls it.
fn name_of(mark: &Mark) -> String {
    let name = [&mark.name, &mark.tag].into_iter().find(|words| !words.is_empty());
    name.map_or(mark.id.id().to_owned(), |name| plain(name))
}

fn count_in(figure: &Figure, number: &str) -> usize {
    let rows = figure.panels.iter().flat_map(|panel| if let Vertical::Rows(rows) = &panel.y { &rows[..] } else { &[] });
    figure
        .labels()
        .into_iter()
        .chain(rows.map(|row| &row.right.text[..]))
        .filter(|label| has_number(label, number))
        .count()
}

impl Step {
    /// The numbers that the student is to find.
    pub(super) fn secrets(&self) -> Vec<&Value> {
        match &self.task {
            Some(Task::Exercise(task)) => vec![&task.answer],
            Some(Task::Point(task)) => vec![&task.time],
            _ => Vec::new(),
        }
    }

    /// The series from which its answer can be read without a number.
    fn telling_parts(&self) -> &'static [Part] {
        match &self.task {
            Some(Task::YesOrNo(task)) => match &task.yes_if {
                Condition::Claim(..) => &OF_A_VERDICT,
                Condition::Compares(left, _, right) if left.is_of_the_run() || right.is_of_the_run() => &OF_A_RUN,
                Condition::Compares(..) => &[],
            },
            _ if self.secrets().into_iter().any(Value::is_of_the_run) => &OF_A_RUN,
            // The worst case ends where the bound does.
            _ if self.sources == Sources::Worst && self.secrets().into_iter().any(Value::is_the_bound) => {
                &OF_A_WORST_CASE
            }
            _ if self.secrets().into_iter().any(Value::is_the_bound) => &OF_A_BOUND,
            _ => &[],
        }
    }

    /// The sides of a comparison that its words do not state themselves.
    fn compared(&self) -> Vec<&Value> {
        let Some(Task::YesOrNo(task)) = &self.task else { return Vec::new() };
        let Condition::Compares(left, _, right) = &task.yes_if else { return Vec::new() };
        let is_stated = |value: &Value| {
            matches!(value, Value::Fixed(..)) || self.paragraphs(false).iter().any(|words| words.names(value))
        };
        [left, right].into_iter().filter(|value| !is_stated(value) && !value.is_of_the_run()).collect()
    }

    pub fn giveaways(&self, results: &StepResults<'_>) -> Vec<Giveaway> {
        let facts = results.facts();
        let shown = results.figures(false, |_| {});
        let marks = || {
            shown
                .iter()
                .flat_map(|(_, figure)| &figure.panels)
                .flat_map(|panel| &panel.marks)
                .filter(|mark| !mark.hidden)
        };
        let mut found = Vec::new();
        let is_drawn = |part: &Part| marks().any(|mark| mark.id == *part);
        let parts: Vec<Part> = self.telling_parts().iter().copied().filter(is_drawn).collect();
        if !parts.is_empty() {
            let name = |part: &Part| marks().find(|mark| mark.id == *part).map(name_of);
            let names: Vec<String> = parts.iter().filter_map(name).collect();
            found.push(Giveaway {
                words: format!("The answer can be read off the plots, from: {}.", names.join("; ")),
                parts,
            });
        }
        let printed = |value: &Value| facts.number(value).as_ref().map(brief);
        for number in self.secrets().into_iter().chain(self.compared()).filter_map(printed) {
            let count =
                |figures: &[(_, Figure)]| figures.iter().map(|(_, figure)| count_in(figure, &number)).sum::<usize>();
            if count(&shown) > 0 {
                let helps =
                    |part: &Part| count(&results.figures(false, |view| _ = view.hidden.insert(*part))) < count(&shown);
                let mut parts: Vec<Part> = marks().map(|mark| mark.id).collect();
                parts.sort();
                parts.dedup();
                parts.retain(helps);
                found.push(Giveaway { words: format!("A plot shows {number}, which gives the answer away."), parts });
            }
        }
        for secret in self.secrets() {
            let says = |words: &Paragraph| {
                let text = Worded::of(|digits| words.filled(&facts, digits)).text;
                words.names(secret) || printed(secret).is_some_and(|number| has_number(&text, &number))
            };
            if self.paragraphs(false).into_iter().any(says) {
                found.push(Giveaway {
                    words: "The words before the answer have its number in them.".to_owned(),
                    parts: Vec::new(),
                });
            }
        }
        found
    }

    /// All that its plots have, whatever it hides.
    pub fn series(&self, results: &StepResults<'_>) -> Vec<Series> {
        let mut all: Vec<Series> = Vec::new();
        for (plot, figure) in results.figures(true, |view| view.hidden.clear()) {
            let extras = EXTRAS.iter().filter(|(part, _)| part.is_extra_of(plot));
            all.extend(extras.map(|&(part, name)| Series {
                part,
                name: name.to_owned(),
                is_extra: true,
                is_panel: false,
            }));
            for panel in &figure.panels {
                let name = format!("the panel “{}”", plain(panel.name()));
                all.extend((figure.panels.len() > 1).then_some(Series {
                    part: panel.id,
                    name,
                    is_extra: false,
                    is_panel: true,
                }));
                for mark in panel.marks.iter().filter(|mark| !mark.id.meaning().is_empty() && mark.id != Part::Zero) {
                    all.push(Series { part: mark.id, name: name_of(mark), is_extra: false, is_panel: false });
                }
            }
        }
        let mut seen = BTreeSet::new();
        all.retain(|series| seen.insert(series.part));
        all
    }
}
