//! One line with its outcome, and what the names in it mean.

use serde::{Deserialize, Serialize};

use super::builtin::Builtin;
use super::evaluate::{Evaluator, Illustration};
use super::givens::Given;
use super::mistake::{Fix, Mistake, Span};
use super::script::Script;
use super::syntax::{Expression, Kind, code_of};
use super::units::Units;
use super::value::{Curve, Number, Value};
use crate::bound::Bounds;
use crate::calculus::algebra::Effort;
use crate::error::suggestion;
use crate::model::id::QueueId;
use crate::numbers::quantity::Dimension;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Line {
    pub text: String,
    pub name: Option<String>,
    /// `None` if it is empty, or a comment.
    pub outcome: Result<Option<Value>, Mistake>,
    pub illustrations: Vec<Illustration>,
}

/// The queue whose curves and numbers are at hand.
pub type Queue<'a> = Option<(&'a Bounds, QueueId)>;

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
        self.name.as_deref().unwrap_or_else(|| code_of(&self.text).trim())
    }
}

/// What the names mean in one line. A line that is not `done` yet is waiting for this one.
pub(super) struct Scope<'a> {
    pub script: &'a Script,
    pub done: &'a [Option<Line>],
    pub queue: Queue<'a>,
    pub line: usize,
}

impl Scope<'_> {
    fn look_up(&self, name: &str, span: &Span) -> Result<Value, Mistake> {
        let mistake = |message: String| Mistake::new(span, message);
        match (self.script.definition(name, self.line), Given::named(name).zip(self.queue)) {
            (Some(line), _) => match &self.done[line] {
                Some(done) => done.value().cloned().ok_or_else(|| Mistake {
                    fix: Fix::Elsewhere,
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
            None if Dimension::parse_any(&format!("1 {name}")).is_ok() && name.chars().count() > 1 => {
                format!("; as a unit it needs a number, as in 1 {name}")
            }
            None if name == "t" => "; it would be a number, and a straight line is bucket(b, r)".to_owned(),
            None => {
                let near = suggestion(name, self.script.names().chain(Builtin::names().map(|name| -> &str { name })));
                if near.ends_with('?') && name.len() > 2 { format!("; {near}") } else { String::new() }
            }
        };
        Mistake {
            fix: Fix::Define(name.to_owned(), Some(Units::PLAIN)),
            ..Mistake::new(span, format!("no line defines {name}{hint}"))
        }
    }

    /// Where a line defines b, `2b` may mean twice that, and not two bits. With a space, only `b` and `h` are in doubt,
    /// as they are rare as units and common as names.
    fn doubtful_unit(&self, Expression { kind, span }: &Expression, text: &str) -> Option<Mistake> {
        let Kind::Number(..) = kind else { return None };
        let quantity = text[span.clone()].trim_end_matches([')', ' ']);
        let (number, unit) = quantity.split_at(quantity.trim_end_matches(char::is_alphabetic).len());
        let is_doubtful = number.ends_with(|last: char| last.is_ascii_digit()) || matches!(unit, "b" | "h");
        self.script.definition(unit, self.line).filter(|_| is_doubtful).map(|line| {
            let ways = "put a * to multiply, or write the unit as in 2 B or 2 bit";
            Mistake::new(span, format!("{unit} is both a unit and the name of line {}; {ways}", line + 1))
        })
    }

    pub fn work_out(&self, text: &str, axes: [Units; 2], effort: &mut Effort) -> Line {
        let statement = &self.script.statements[self.line];
        let look_up = |name: &str, span: &Span| self.look_up(name, span);
        let mut evaluator = Evaluator { line: text, look_up: &look_up, axes, effort, illustrations: Vec::new() };
        let mut outcome = match &statement.expression {
            Ok(Some(expression)) => {
                match expression.parts().into_iter().find_map(|part| self.doubtful_unit(part, text)) {
                    Some(mistake) => Err(mistake),
                    None => evaluator.value_of(expression).map(|operand| Some(operand.value)),
                }
            }
            Ok(None) => Ok(None),
            Err(mistake) => Err(mistake.clone()),
        };
        if let (Ok(Some(Value::Curve(curve))), Some(name)) = (&mut outcome, &statement.name) {
            curve.label.clone_from(name);
        }
        let illustrations = if outcome.is_ok() { evaluator.illustrations } else { Vec::new() };
        Line { text: text.to_owned(), name: statement.name.clone(), outcome, illustrations }
    }
}
