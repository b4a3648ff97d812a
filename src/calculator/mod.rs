//! The calculator: lines of text, worked out by `algebra`. A mistake spoils only its line and the lines that use it.

mod arithmetic;
mod builtin;
mod evaluate;
mod givens;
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

pub(crate) use self::builtin::{BUILTINS, Builtin};
use self::evaluate::Evaluator;
pub(crate) use self::evaluate::Exhibit;
pub(crate) use self::givens::{GIVENS, Given};
pub(crate) use self::mistake::{Cure, Mistake, Span};
use self::script::Script;
pub(crate) use self::script::split_lines;
pub(crate) use self::units::Units;
pub(crate) use self::value::{Curve, Number, Value};
use crate::algebra::Effort;
use crate::bound::Bounds;
use crate::error::suggestion;
use crate::id::QueueId;
use crate::progress::Progress;
use crate::solved::Solved;

#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub text: String,
    pub name: Option<String>,
    /// `None` if it is empty, or a comment.
    pub outcome: Result<Option<Value>, Mistake>,
    pub exhibits: Vec<Exhibit>,
}

#[derive(Clone, Debug)]
pub(crate) struct Calculation {
    pub lines: Vec<Line>,
    script: Script,
}

/// The queue whose curves and numbers are at hand.
pub(crate) type Queue<'a> = Option<(&'a Bounds, QueueId)>;

impl Line {
    pub fn value(&self) -> Option<&Value> {
        self.outcome.as_ref().ok()?.as_ref()
    }

    pub fn number(&self) -> Option<&Number> {
        if let Value::Number(number) = self.value()? { Some(number) } else { None }
    }

    pub fn curve(&self) -> Option<&Curve> {
        if let Value::Curve(curve) = self.value()? { Some(curve) } else { None }
    }

    /// Its name, or else its expression.
    pub fn label(&self) -> &str {
        self.name.as_deref().unwrap_or_else(|| syntax::code_of(&self.text).trim())
    }
}

/// What the names mean in one line. A line that is not `done` yet is waiting for this one.
struct Scope<'a> {
    script: &'a Script,
    done: &'a [Option<Line>],
    queue: Queue<'a>,
    line: usize,
}

impl Scope<'_> {
    fn look_up(&self, name: &str, span: &Span) -> Result<Value, Mistake> {
        let mistake = |message: String| Mistake::new(span, message);
        match (self.script.definition(name, self.line), Given::named(name).zip(self.queue)) {
            (Some(line), _) => match &self.done[line] {
                Some(done) => done.value().cloned().ok_or_else(|| Mistake {
                    cure: Cure::Elsewhere,
                    ..mistake(format!("{name} has no value, because of line {}", line + 1))
                }),
                None => Err(mistake(format!("{name} in line {} depends on this line, in a circle", line + 1))),
            },
            (None, Some((given, (bounds, id)))) => given.value(bounds, id).map_err(mistake),
            (None, None) => Err(self.unknown(name, span)),
        }
    }

    fn unknown(&self, name: &str, span: &Span) -> Mistake {
        if let Some(builtin) = Builtin::named(name) {
            return Mistake::new(span, format!("{name} is a function; write {}", builtin.usage()));
        }
        if self.script.statements[self.line].name.as_deref() == Some(name) {
            return Mistake::new(span, format!("{name} cannot be made from itself"));
        }
        let hint = match Given::named(name) {
            Some(_) => "; with a scenario, it would be the queue's".to_owned(),
            None => {
                let near = suggestion(name, self.script.names().chain(Builtin::names().map(|name| -> &str { name })));
                if near.ends_with('?') && name.len() > 2 { format!("; {near}") } else { String::new() }
            }
        };
        Mistake {
            cure: Cure::Define(name.to_owned(), Some(Units::PLAIN)),
            ..Mistake::new(span, format!("no line defines {name}{hint}"))
        }
    }

    fn work_out(&self, text: &str, axes: [Units; 2], effort: &mut Effort) -> Line {
        let statement = &self.script.statements[self.line];
        let look_up = |name: &str, span: &Span| self.look_up(name, span);
        let mut evaluator = Evaluator { line: text, look_up: &look_up, axes, effort, exhibits: Vec::new() };
        let mut outcome = match &statement.expression {
            Ok(Some(expression)) => evaluator.value_of(expression).map(|operand| Some(operand.value)),
            Ok(None) => Ok(None),
            Err(mistake) => Err(mistake.clone()),
        };
        if let (Ok(Some(Value::Curve(curve))), Some(name)) = (&mut outcome, &statement.name) {
            curve.label.clone_from(name);
        }
        let exhibits = if outcome.is_ok() { evaluator.exhibits } else { Vec::new() };
        Line { text: text.to_owned(), name: statement.name.clone(), outcome, exhibits }
    }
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
    pub fn of_scenario(solved: &Solved, queue: QueueId, progress: &Progress) -> Self {
        Self::of(&solved.scenario.calculator, Some((&solved.bounds, queue)), &mut Effort::full(progress))
    }

    /// Whether these are its lines.
    pub fn is_of(&self, lines: &[String]) -> bool {
        self.lines.iter().map(|line| &line.text).eq(lines)
    }

    /// The mistakes that are not just the result of another, each with the index of its line.
    pub fn mistakes(&self) -> impl Iterator<Item = (usize, &Mistake)> {
        let all = self.lines.iter().enumerate().filter_map(|(index, line)| Some((index, line.outcome.as_ref().err()?)));
        all.filter(|(_, mistake)| mistake.cure != Cure::Elsewhere)
    }

    /// The last line with this name.
    pub fn named(&self, name: &str) -> Option<&Line> {
        self.lines.iter().rfind(|line| line.name.as_deref() == Some(name))
    }
}
