//! A lesson's text, with `[[names]]` that are filled in from the scenario on screen.

use super::formula::{in_formula, typeset};
use crate::bound::{Method, QueueBounds};
use crate::claim::{self, Claim, ClaimId, OwnClaim, Verdict};
use crate::error::suggestion;
use crate::exact::Exact;
use crate::exact::Rounding::{self, Down, Nearest, Up};
use crate::figure::Run;
use crate::id::{FlowId, QueueId};
use crate::quantity::{Data, Digits, Dimension, Quantity, Time};
use crate::scenario::{Parameter, Scenario};
use crate::solved::Solved;
use crate::witness::share_of;
use crate::{Error, words};

/// What is filled in from.
pub(crate) struct Facts<'a> {
    pub solved: &'a Solved,
    pub run: Option<&'a Run>,
    pub queue: QueueId,
    /// The verdicts on the queue's claims, the user's own among them.
    pub verdicts: &'a [(Claim, Verdict)],
    pub own_claim: Option<&'a OwnClaim>,
}

/// A number with its dimension, and the way to round it.
type Number = (Exact, Dimension, Rounding);

fn number<Q: Quantity>(value: &Q, rounding: Rounding) -> Option<Number> {
    Some((value.exact().clone(), Q::DIMENSION, rounding))
}

type Getter = fn(&Facts<'_>, &QueueBounds) -> Option<Number>;

/// The names that take no argument.
const PLAIN: [(&str, Getter); 15] = [
    ("bound", |_, queue| number(queue.delay()?, Up)),
    ("backlog", |_, queue| number(&queue.backlog()?.value, Up)),
    ("burst", |_, queue| number(&queue.traffic.as_ref()?.burst, Up)),
    ("rate", |_, queue| number(&queue.traffic.as_ref()?.rate, Up)),
    ("c", |facts, _| number(&facts.solved.scenario.ports[facts.queue.port].rate, Nearest)),
    ("R", |_, queue| number(&queue.server.as_ref()?.service.rate, Down)),
    ("T", |_, queue| number(&queue.server.as_ref()?.service.latency, Up)),
    ("beta-latency", |_, queue| number(&queue.server.as_ref()?.g_server().ok()?.0.at(&Data::ZERO).ok()?, Up)),
    ("smallest", |_, queue| number(&queue.server.as_ref()?.sizes.smallest, Nearest)),
    ("largest", |_, queue| number(&queue.server.as_ref()?.sizes.largest, Nearest)),
    ("ceiling", |_, queue| number(queue.credit_ceiling.as_ref()?, Up)),
    ("floor", |_, queue| number(queue.credit_floor.as_ref()?, Down)),
    ("worst", |facts, _| number(facts.run?.worst_delay(facts.queue)?, Nearest)),
    ("highest-credit", |facts, _| number(&facts.run?.trace.queue(facts.queue).credit_range.as_ref()?.1, Nearest)),
    ("least", |facts, _| {
        let least = facts.own_claim?.tightened(facts.verdict(ClaimId::Own)?);
        Some((least.offset().1.clone(), least.offset().0.dimension(), Up))
    }),
];

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Plain(usize),
    Bound(Method),
    /// By how much the latest packet misses a claim.
    Excess(ClaimId),
    Parameter(Parameter),
    FlowBound(FlowId),
    FlowWorst(FlowId),
}

#[derive(Clone, Debug)]
pub(crate) enum Condition {
    Holds(ClaimId),
    Compares(Value, std::cmp::Ordering, Value),
}

#[derive(Clone, Debug)]
enum Part {
    Words(String),
    Value(Value),
    Verdict(ClaimId),
    Status(Method),
    /// The worst packet's share of the bound.
    Share,
    Choice(Condition, [String; 2]),
}

#[derive(Clone, Debug)]
pub(crate) struct Paragraph {
    parts: Vec<Part>,
    /// Whether it is LaTeX, written between dollar signs.
    pub is_formula: bool,
}

/// What the names of one step can refer to.
pub(super) struct Names<'a> {
    pub scenario: &'a Scenario,
    pub claims: &'a [Claim],
}

impl Names<'_> {
    fn claim(&self, id: &str) -> Result<ClaimId, Error> {
        Ok(claim::find(self.claims, id)?.id)
    }

    fn value(&self, name: &str) -> Result<Value, Error> {
        Ok(match name.trim().split_once(':') {
            Some(("bound", id)) => Value::Bound(Method::from_id(id)?),
            Some(("excess", id)) => Value::Excess(self.claim(id)?),
            Some(("value", name)) => Value::Parameter(self.scenario.find_parameter(name)?),
            Some(("flow-bound", name)) => Value::FlowBound(self.scenario.find_flow(name)?),
            Some(("flow-worst", name)) => Value::FlowWorst(self.scenario.find_flow(name)?),
            _ => {
                let unknown = || {
                    Error::new(format!(
                        "[[{name}]] is not a known name; {}",
                        suggestion(name, PLAIN.map(|plain| plain.0))
                    ))
                };
                Value::Plain(PLAIN.iter().position(|plain| plain.0 == name.trim()).ok_or_else(unknown)?)
            }
        })
    }

    pub fn condition(&self, text: &str) -> Result<Condition, Error> {
        use std::cmp::Ordering::{Equal, Greater, Less};
        if let Some(id) = text.trim().strip_prefix("holds:") {
            return Ok(Condition::Holds(self.claim(id)?));
        }
        let split = [('<', Less), ('=', Equal), ('>', Greater)]
            .into_iter()
            .find_map(|(sign, order)| Some((text.split_once(sign)?, order)));
        let ((left, right), order) = split.ok_or_else(|| {
            Error::new(format!("\"{text}\" is not a condition such as holds:service or worst < bound"))
        })?;
        Ok(Condition::Compares(self.value(left)?, order, self.value(right)?))
    }

    fn part(&self, name: &str) -> Result<Part, Error> {
        Ok(match (name.split('|').collect::<Vec<_>>().as_slice(), name.split_once(':')) {
            ([condition, yes, no], _) => {
                Part::Choice(self.condition(condition)?, [(*no).to_owned(), (*yes).to_owned()])
            }
            (["share"], _) => Part::Share,
            (_, Some(("verdict", id))) => Part::Verdict(self.claim(id)?),
            (_, Some(("status", id))) => Part::Status(Method::from_id(id)?),
            _ => Part::Value(self.value(name)?),
        })
    }

    pub fn paragraph(&self, text: &str) -> Result<Paragraph, Error> {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        let formula = text.strip_prefix('$').and_then(|rest| rest.strip_suffix('$'));
        let (mut rest, mut parts) = (formula.unwrap_or(&text), Vec::new());
        while let Some((words, after)) = rest.split_once("[[") {
            let (name, after) = after.split_once("]]").ok_or_else(|| Error::new("a [[ has no ]]"))?;
            parts.extend([Part::Words(words.to_owned()), self.part(name)?]);
            rest = after;
        }
        parts.push(Part::Words(rest.to_owned()));
        let paragraph = Paragraph { parts, is_formula: formula.is_some() };
        if paragraph.is_formula {
            typeset(&paragraph.joined(|_| Some("1 µs".into())))?;
        }
        Ok(paragraph)
    }
}

impl Facts<'_> {
    fn verdict(&self, id: ClaimId) -> Option<&Verdict> {
        self.verdicts.iter().find(|(claim, _)| claim.id == id).map(|(_, verdict)| verdict)
    }

    fn number(&self, value: &Value) -> Option<Number> {
        let queue = self.solved.bounds.queue(self.queue);
        match value {
            Value::Plain(index) => PLAIN[*index].1(self, queue),
            Value::Bound(method) => number(&queue.method(*method)?.gap.delay, Up),
            Value::Excess(id) => number(self.verdict(*id)?.most_excess.as_ref()?, Nearest),
            Value::Parameter(parameter) => {
                Some((self.solved.scenario.value(*parameter)?, parameter.field.dimension(), Nearest))
            }
            Value::FlowBound(flow) => number(&self.solved.bounds.flows.get(*flow)?.delay()?, Up),
            Value::FlowWorst(flow) => number::<Time>(self.run?.trace.flows.get(*flow)?.worst_delay.as_ref()?, Nearest),
        }
    }

    /// `None` if it cannot be told, as when there is no bound.
    pub fn is_true(&self, condition: &Condition) -> Option<bool> {
        match condition {
            Condition::Holds(id) => Some(self.verdict(*id)?.holds()),
            Condition::Compares(left, order, right) => Some(self.number(left)?.0.cmp(&self.number(right)?.0) == *order),
        }
    }
}

impl Paragraph {
    fn joined(&self, fill: impl Fn(&Part) -> Option<String>) -> String {
        let text = |part: &Part| match (part, fill(part).unwrap_or_else(|| "(none)".into())) {
            (Part::Words(words), _) => words.clone(),
            (Part::Choice(..), chosen) => chosen,
            (_, value) if self.is_formula => in_formula(&value),
            // A number stays on one line with its unit.
            (Part::Value(_), value) => value.replace(' ', "\u{a0}"),
            (_, words) => words,
        };
        self.parts.iter().map(text).collect()
    }

    pub fn filled(&self, facts: &Facts<'_>, digits: &Digits) -> String {
        let queue = facts.solved.bounds.queue(facts.queue);
        self.joined(|part| match part {
            Part::Words(_) => None,
            Part::Value(value) => {
                facts.number(value).map(|(value, dimension, rounding)| digits.number(&value, dimension, rounding))
            }
            Part::Verdict(id) => {
                facts.verdict(*id).map(|verdict| words::verdict(&facts.solved.network, verdict, digits))
            }
            Part::Status(method) => queue.method(*method).map(|bound| bound.status.id().to_owned()),
            Part::Share => Some(share_of(facts.run?.worst_delay(facts.queue)?, queue.delay()?)),
            Part::Choice(condition, words) => facts.is_true(condition).map(|truth| words[usize::from(truth)].clone()),
        })
    }
}
