//! The calculator: lines of text, worked out by `algebra`. A mistake spoils only its line and the lines that use it.

mod arithmetic;
mod builtin;
mod evaluate;
mod givens;
mod intent;
mod line;
mod mistake;
mod points;
mod rewrite;
mod script;
mod syntax;
#[cfg(test)]
mod tests;
mod token;
mod units;
mod value;

use serde::{Deserialize, Serialize};

pub use self::builtin::{BUILTINS, Builtin};
pub use self::evaluate::Illustration;
pub use self::givens::GIVENS;
use self::line::Scope;
pub use self::line::{Line, Queue};
pub use self::mistake::{Fix, Mistake, Span};
use self::script::Script;
pub use self::script::split_lines;
pub use self::units::Units;
pub use self::value::{Curve, Number, Value};
use crate::calculus::algebra::Effort;
use crate::model::id::QueueId;
use crate::study::analysis::Analysis;
use crate::support::progress::Progress;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Calculation {
    pub lines: Vec<Line>,
    script: Script,
}

impl Calculation {
    pub fn of(lines: &[String], queue: Queue<'_>, effort: &mut Effort) -> Self {
        let script = Script::of(lines);
        let axes = if script.has_units(queue.is_some()) { [Units::TIME, Units::DATA] } else { [Units::PLAIN; 2] };
        let mut done = vec![None; lines.len()];
        for line in script.order() {
            done[line] = Some(Scope { script: &script, done: &done, queue, line }.work_out(&lines[line], axes, effort));
        }
        Self { lines: done.into_iter().flatten().collect(), script }
    }

    /// Of a scenario's own lines, with this queue at hand.
    pub fn of_scenario(analysis: &Analysis, queue: QueueId, progress: &Progress) -> Self {
        Self::of(&analysis.scenario.calculator, Some((&analysis.bounds, queue)), &mut Effort::full(progress))
    }

    /// Whether these are its lines.
    pub fn is_of(&self, lines: &[String]) -> bool {
        self.lines.iter().map(|line| &line.text).eq(lines)
    }

    /// The mistakes that are not just the result of another, each with the index of its line.
    pub fn mistakes(&self) -> impl Iterator<Item = (usize, &Mistake)> {
        let all = self.lines.iter().enumerate().filter_map(|(index, line)| Some((index, line.outcome.as_ref().err()?)));
        all.filter(|(_, mistake)| mistake.fix != Fix::Elsewhere)
    }

    /// The last line with this name.
    pub fn named(&self, name: &str) -> Option<&Line> {
        self.lines.iter().rfind(|line| line.name.as_deref() == Some(name))
    }
}
