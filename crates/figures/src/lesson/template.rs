//! A lesson's text, with `[[names]]` that are filled in from the scenario on screen.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use lastbit_engine::bound::{Method, QueueBounds};
use lastbit_engine::calculator::Calculation;
use lastbit_engine::error::suggestion;
use lastbit_engine::model::id::{FlowId, QueueId};
use lastbit_engine::model::scenario::{Parameter, Scenario};
use lastbit_engine::numbers::exact::Rounding::{Down, Nearest, Up};
use lastbit_engine::numbers::exact::{Exact, Rounding};
use lastbit_engine::numbers::quantity::{Data, Digits, Dimension, Quantity, Time};
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::claim;
use lastbit_engine::study::claim::{Claim, ClaimId, OwnClaim, Verdict};
use lastbit_engine::study::reserve::Reservation;
use lastbit_engine::study::worst_case::share_of;
use lastbit_engine::support::progress::Progress;
use lastbit_engine::{Error, words};

use super::formula::{in_formula, typeset};
use super::glossary::{self, Symbol};
use crate::plot::Run;

/// What is filled in from.
pub struct Facts<'a> {
    pub analysis: &'a Analysis,
    pub run: Option<&'a Run>,
    pub queue: QueueId,
    /// The verdicts on the queue's claims, the user's own among them.
    pub verdicts: &'a [(Claim, Verdict)],
    pub own_claim: Option<&'a OwnClaim>,
    pub calculation: Option<&'a Calculation>,
}

/// A number with its dimension, and the way to round it.
pub(super) type Number = (Exact, Dimension, Rounding);

fn number<Q: Quantity>(value: &Q, rounding: Rounding) -> Option<Number> {
    Some((value.exact().clone(), Q::DIMENSION, rounding))
}

type Getter = fn(&Facts<'_>, &QueueBounds) -> Option<Number>;

/// The names that take no argument.
const PLAIN: [(&str, Getter); 25] = [
    ("bound", |_, queue| number(queue.delay()?, Up)),
    ("backlog", |_, queue| number(&queue.backlog()?.value, Up)),
    ("burst", |_, queue| number(&queue.traffic()?.burst, Up)),
    ("rate", |_, queue| number(&queue.traffic()?.rate, Up)),
    ("c", |facts, _| number(&facts.analysis.scenario.ports[facts.queue.port].rate, Nearest)),
    ("R", |_, queue| number(&queue.server.as_ref()?.service.rate, Down)),
    ("T", |_, queue| number(&queue.server.as_ref()?.service.latency, Up)),
    ("beta-latency", |_, queue| number(&queue.server.as_ref()?.g_server().ok()?.0.at(&Data::ZERO).ok()?, Up)),
    ("smallest", |_, queue| number(&queue.server.as_ref()?.sizes.smallest, Nearest)),
    ("largest", |_, queue| number(&queue.server.as_ref()?.sizes.largest, Nearest)),
    ("idle-slope", |facts, _| number(facts.analysis.network.queue(facts.queue).idle_slope.as_ref()?, Nearest)),
    ("quantum", |facts, _| number(facts.analysis.network.queue(facts.queue).quantum.as_ref()?, Nearest)),
    ("fair-share", |_, queue| number(queue.server.as_ref()?.service.fair_share.as_ref()?, Nearest)),
    ("lower-packet", |_, queue| number(&queue.server.as_ref()?.blocking, Nearest)),
    ("higher-burst", |_, queue| number(&queue.server.as_ref()?.higher.as_ref()?.0, Up)),
    ("higher-rate", |_, queue| number(&queue.server.as_ref()?.higher.as_ref()?.1, Up)),
    ("b", |_, queue| number(&queue.server.as_ref()?.service.head_start.as_ref()?[0], Up)),
    ("higher-smallest", |_, queue| number(&queue.server.as_ref()?.service.head_start.as_ref()?[1], Nearest)),
    ("own-rate", |facts, _| number(facts.own_claim?.rate(), Nearest)),
    ("own-offset", |facts, _| {
        let (field, offset) = facts.own_claim?.offset();
        Some((offset.clone(), field.dimension(), Nearest))
    }),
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
pub enum Value {
    Plain(usize),
    Fixed(Exact, Dimension),
    Bound(Method),
    /// By how much the latest packet misses a claim.
    Excess(ClaimId),
    Parameter(Parameter),
    FlowBound(FlowId),
    FlowWorst(FlowId),
    /// The calculator's number of this name.
    Calculated(String),
}

#[derive(Clone, Debug)]
pub enum Condition {
    /// Whether the claim is to hold, or to fail.
    Claim(ClaimId, bool),
    /// The orders that count as true.
    Compares(Value, &'static [Ordering], Value),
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
pub struct Paragraph {
    parts: Vec<Part>,
    /// Whether it is LaTeX, written between dollar signs.
    pub is_formula: bool,
}

/// What the names of one step can refer to.
pub(super) struct Names<'a> {
    pub scenario: &'a Scenario,
    pub claims: &'a [Claim],
    pub calculation: &'a Calculation,
    pub queue: QueueId,
}

impl Condition {
    /// The number that it holds against another.
    pub(super) fn measured(&self) -> Option<&Value> {
        if let Self::Compares(left, ..) = self { Some(left) } else { None }
    }
}

impl Names<'_> {
    fn claim(&self, id: &str) -> Result<ClaimId, Error> {
        Ok(claim::find(self.claims, id)?.id)
    }

    pub fn value(&self, name: &str) -> Result<Value, Error> {
        if name.trim().starts_with(|first: char| first.is_ascii_digit() || "-−.".contains(first)) {
            return Dimension::parse_any(name).map(|(value, dimension)| Value::Fixed(value, dimension));
        }
        if name.trim() == "least-slope" {
            let least = Reservation::least(self.scenario, &self.scenario.queue(self.queue).name, &Progress::default())?;
            return Ok(Value::Fixed(least.slope.exact().clone(), Dimension::Rate));
        }
        Ok(match name.trim().split_once(':') {
            Some(("bound", id)) => Value::Bound(Method::from_id(id)?),
            Some(("excess", id)) => Value::Excess(self.claim(id)?),
            Some(("value", name)) => Value::Parameter(self.scenario.find_parameter(name)?),
            Some(("calc", name)) => {
                let number = self.calculation.named(name).and_then(|line| line.number());
                number.ok_or_else(|| Error::new(format!("no line of the calculator names a number {name}")))?;
                Value::Calculated(name.to_owned())
            }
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
        if let Some((verb @ ("holds" | "fails"), id)) = text.trim().split_once(':') {
            return Ok(Condition::Claim(self.claim(id)?, verb == "holds"));
        }
        let signs: [(&str, &[Ordering]); 5] =
            [("<=", &[Less, Equal]), (">=", &[Greater, Equal]), ("<", &[Less]), ("=", &[Equal]), (">", &[Greater])];
        let split = signs.into_iter().find_map(|(sign, orders)| Some((text.split_once(sign)?, orders)));
        let ((left, right), orders) = split.ok_or_else(|| {
            Error::new(format!("\"{text}\" is not a condition such as holds:service or worst < bound"))
        })?;
        Ok(Condition::Compares(self.value(left)?, orders, self.value(right)?))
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
        let mut rest = formula.unwrap_or(&text);
        let mut parts = Vec::new();
        while let Some((words, after)) = rest.split_once("[[") {
            let (name, after) = after.split_once("]]").ok_or_else(|| Error::new("a [[ has no ]]"))?;
            parts.extend([Part::Words(words.to_owned()), self.part(name)?]);
            rest = after;
        }
        parts.push(Part::Words(rest.to_owned()));
        let paragraph = Paragraph { parts, is_formula: formula.is_some() };
        if paragraph.is_formula {
            typeset(&paragraph.joined(|_| Some("1 µs".into())), [0; 3])?;
        }
        Ok(paragraph)
    }
}

impl Facts<'_> {
    fn verdict(&self, id: ClaimId) -> Option<&Verdict> {
        self.verdicts.iter().find(|(claim, _)| claim.id == id).map(|(_, verdict)| verdict)
    }

    /// The value of a name that takes no argument, or of one method's bound.
    pub(super) fn named(&self, name: &str) -> Option<Number> {
        let plain = PLAIN.iter().position(|plain| plain.0 == name).map(Value::Plain);
        self.number(&plain.or_else(|| Some(Value::Bound(Method::from_id(name.strip_prefix("bound:")?).ok()?)))?)
    }

    pub(super) fn number(&self, value: &Value) -> Option<Number> {
        let queue = self.analysis.bounds.queue(self.queue);
        match value {
            Value::Plain(index) => PLAIN[*index].1(self, queue),
            Value::Fixed(value, dimension) => Some((value.clone(), *dimension, Nearest)),
            Value::Bound(method) => number(&queue.method(*method)?.gap.delay, Up),
            Value::Excess(id) => number(self.verdict(*id)?.most_excess.as_ref()?, Nearest),
            Value::Parameter(parameter) => {
                Some((self.analysis.scenario.value(*parameter)?, parameter.field.dimension(), Nearest))
            }
            Value::Calculated(name) => {
                let number = self.calculation?.named(name)?.number()?;
                Some((number.value.finite()?.clone(), number.units.dimension()?, number.rounding))
            }
            Value::FlowBound(flow) => number(&self.analysis.bounds.flows.get(*flow)?.delay()?, Up),
            Value::FlowWorst(flow) => number::<Time>(self.run?.trace.flows.get(*flow)?.worst_delay.as_ref()?, Nearest),
        }
    }

    /// `None` if it cannot be told, as when there is no bound.
    pub fn is_true(&self, condition: &Condition) -> Option<bool> {
        match condition {
            Condition::Claim(id, holds) => Some(self.verdict(*id)?.holds() == *holds),
            Condition::Compares(left, orders, right) => {
                Some(orders.contains(&self.number(left)?.0.cmp(&self.number(right)?.0)))
            }
        }
    }
}

impl Paragraph {
    /// Each symbol in it, or else the letters that the glossary lacks.
    pub(super) fn symbols(&self) -> Vec<Result<&'static Symbol, char>> {
        glossary::scan(&self.joined(|_| Some("0".into())), self.is_formula)
    }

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
        let queue = facts.analysis.bounds.queue(facts.queue);
        self.joined(|part| match part {
            Part::Words(_) => None,
            Part::Value(value) => {
                facts.number(value).map(|(value, dimension, rounding)| digits.number(&value, dimension, rounding))
            }
            Part::Verdict(id) => {
                facts.verdict(*id).map(|verdict| words::verdict(&facts.analysis.network, verdict, digits))
            }
            Part::Status(method) => queue.method(*method).map(|bound| bound.status.id().to_owned()),
            Part::Share => Some(share_of(facts.run?.worst_delay(facts.queue)?, queue.delay()?)),
            Part::Choice(condition, words) => facts.is_true(condition).map(|truth| words[usize::from(truth)].clone()),
        })
    }
}
