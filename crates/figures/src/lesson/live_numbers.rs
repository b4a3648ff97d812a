//! The numbers and conditions that a lesson can name, and their values in the scenario on screen.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use lastbit_engine::bound::{Bound, Method, QueueBounds};
use lastbit_engine::calculator::Calculation;
use lastbit_engine::error::suggestion;
use lastbit_engine::model::id::{FlowId, FlowPacket, QueueId};
use lastbit_engine::model::network::Flow;
use lastbit_engine::model::scenario::{Parameter, Scenario};
use lastbit_engine::numbers::exact::Rounding::{Down, Nearest, Up};
use lastbit_engine::numbers::exact::{Exact, Rounding};
use lastbit_engine::numbers::quantity::{Data, Dimension, Quantity, Time, Worded};
use lastbit_engine::sim::Sent;
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::claim;
use lastbit_engine::study::claim::{Claim, ClaimId, Model, OwnClaim, Verdict};
use lastbit_engine::study::reserve::Reservation;
use lastbit_engine::support::progress::Progress;
use lastbit_engine::{Error, words};

use crate::plot::Run;

/// An author is offered so many parameters and flows, and the times of so many packets. The others can be typed.
const MOST_LISTED: usize = 60;
const MOST_PACKETS: usize = 6;

/// One that an author can pick.
#[derive(Clone, Debug)]
pub struct LiveNumber {
    pub name: String,
    pub meaning: String,
    pub dimension: Dimension,
    /// Its value, as a lesson prints it.
    pub now: String,
}

/// As a lesson prints it.
pub(super) fn brief((value, dimension, rounding): &Number) -> String {
    Worded::of(|digits| digits.number(value, *dimension, *rounding)).text
}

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

/// The names that take no argument, each with its meaning.
const PLAIN: [(&str, &str, Getter); 26] = [
    ("bound", "the queue's delay bound", |_, queue| number(queue.delay()?, Up)),
    ("backlog", "its backlog bound", |_, queue| number(&queue.backlog()?.value, Up)),
    ("burst", "its burst σ", |_, queue| number(&queue.traffic()?.burst, Up)),
    ("rate", "its rate ρ", |_, queue| number(&queue.traffic()?.rate, Up)),
    ("c", "the link rate c", |facts, _| number(&facts.analysis.scenario.ports[facts.queue.port].rate, Nearest)),
    ("R", "the service rate R", |_, queue| number(&queue.server.as_ref()?.service.rate, Down)),
    ("T", "the service latency T", |_, queue| number(&queue.server.as_ref()?.service.latency, Up)),
    ("beta-latency", "the latency of β", |_, queue| {
        number(&queue.server.as_ref()?.g_server().ok()?.0.at(&Data::ZERO).ok()?, Up)
    }),
    ("smallest", "its smallest packet", |_, queue| number(&queue.server.as_ref()?.sizes.smallest, Nearest)),
    ("largest", "its largest packet", |_, queue| number(&queue.server.as_ref()?.sizes.largest, Nearest)),
    ("idle-slope", "its idleSlope", |facts, _| {
        number(facts.analysis.network.queue(facts.queue).idle_slope.as_ref()?, Nearest)
    }),
    ("quantum", "its quantum", |facts, _| number(facts.analysis.network.queue(facts.queue).quantum.as_ref()?, Nearest)),
    ("fair-share", "its fair share", |_, queue| number(queue.server.as_ref()?.service.fair_share.as_ref()?, Nearest)),
    ("lower-packet", "the largest lower packet", |_, queue| number(&queue.server.as_ref()?.blocking, Nearest)),
    ("higher-burst", "the burst of the higher queues", |_, queue| {
        number(&queue.server.as_ref()?.higher.as_ref()?.0, Up)
    }),
    ("higher-rate", "the rate of the higher queues", |_, queue| number(&queue.server.as_ref()?.higher.as_ref()?.1, Up)),
    ("b", "b of the corrected Theorem 6", |_, queue| {
        number(&queue.server.as_ref()?.service.head_start.as_ref()?[0], Up)
    }),
    ("higher-smallest", "the smallest higher packet", |_, queue| {
        number(&queue.server.as_ref()?.service.head_start.as_ref()?[1], Nearest)
    }),
    ("own-rate", "the rate of the student's claim", |facts, _| number(facts.own_claim?.rate(), Nearest)),
    ("own-offset", "the latency or burst of the student's claim", |facts, _| {
        let (field, offset) = facts.own_claim?.offset();
        Some((offset.clone(), field.dimension(), Nearest))
    }),
    ("ceiling", "the credit's ceiling", |_, queue| number(queue.credit_ceiling.as_ref()?, Up)),
    ("floor", "the credit's floor", |_, queue| number(queue.credit_floor.as_ref()?, Down)),
    ("worst", "the longest delay in the run", |facts, _| number(facts.run?.worst_delay(facts.queue)?, Nearest)),
    ("highest-credit", "the highest credit in the run", |facts, _| {
        number(&facts.run?.trace.queue(facts.queue).credit_range.as_ref()?.1, Nearest)
    }),
    ("peak-backlog", "the greatest backlog in the run", |facts, _| {
        number(facts.run?.peak_backlog(facts.queue), Nearest)
    }),
    ("least", "the least latency or burst with which the student's claim holds", |facts, _| {
        let least = facts.own_claim?.tightened(facts.verdict(ClaimId::Own)?);
        Some((least.offset().1.clone(), least.offset().0.dimension(), Up))
    }),
];

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Plain(usize),
    Fixed(Exact, Dimension),
    Bound(Method),
    /// By how much the latest packet misses a claim.
    Excess(ClaimId),
    /// The delay, the backlog or the burst that a claim allows.
    Promised(ClaimId),
    /// When a packet starts at the step's port, and when its last bit has left.
    Start(FlowPacket),
    Departure(FlowPacket),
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

impl Value {
    /// Whether the terms in the plots add up to it.
    pub(super) fn is_the_bound(&self) -> bool {
        matches!(self, Self::Bound(Method::Gx)) || matches!(self, Self::Plain(index) if PLAIN[*index].0 == "bound")
    }

    /// Whether it comes from the simulation.
    pub(super) fn is_of_the_run(&self) -> bool {
        match self {
            Self::Plain(index) => ["worst", "highest-credit", "peak-backlog"].contains(&PLAIN[*index].0),
            Self::Excess(_) | Self::Start(_) | Self::Departure(_) | Self::FlowWorst(_) => true,
            _ => false,
        }
    }
}

impl Names<'_> {
    pub fn claim(&self, id: &str) -> Result<ClaimId, Error> {
        Ok(claim::find(self.claims, id)?.id)
    }

    pub fn value(&self, name: &str) -> Result<Value, Error> {
        if name.trim().is_empty() {
            return Err(Error::new("a number is missing; type one with its unit, or name a live one"));
        }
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
            Some(("promised", id)) => Value::Promised(self.claim(id)?),
            Some(("start", name)) => Value::Start(self.scenario.find_packet(name)?),
            Some(("departure", name)) => Value::Departure(self.scenario.find_packet(name)?),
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
}

impl Facts<'_> {
    pub(super) fn verdict(&self, id: ClaimId) -> Option<&Verdict> {
        self.verdicts.iter().find(|(claim, _)| claim.id == id).map(|(_, verdict)| verdict)
    }

    fn sent(&self, packet: FlowPacket) -> Option<Sent> {
        let trace = &self.run?.trace;
        Some(trace.packet(trace.find(self.queue.port, packet)?))
    }

    /// The value of a name that takes no argument, or of one method's bound.
    pub(super) fn named(&self, name: &str) -> Option<Number> {
        let plain = PLAIN.iter().position(|plain| plain.0 == name).map(Value::Plain);
        self.number(&plain.or_else(|| Some(Value::Bound(Method::from_id(name.strip_prefix("bound:")?).ok()?)))?)
    }

    pub(super) fn number(&self, value: &Value) -> Option<Number> {
        let queue = self.analysis.bounds.queue(self.queue);
        match value {
            Value::Plain(index) => PLAIN[*index].2(self, queue),
            Value::Fixed(value, dimension) => Some((value.clone(), *dimension, Nearest)),
            Value::Bound(method) => number(&queue.method(*method)?.gap.delay, Up),
            Value::Excess(id) => number(self.verdict(*id)?.most_excess.as_ref()?, Nearest),
            Value::Promised(id) => match &self.verdicts.iter().find(|(claim, _)| claim.id == *id)?.0.model {
                Model::Delay(bound) | Model::Service { latency: bound, .. } => number(bound, Up),
                Model::Backlog(bound) | Model::Bucket { burst: bound, .. } => number(bound, Up),
                _ => None,
            },
            Value::Start(packet) => number(&self.sent(*packet)?.start, Nearest),
            Value::Departure(packet) => number(&self.sent(*packet)?.departure, Nearest),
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

    /// Every name that has a value here, the queue's own first.
    pub fn live_numbers(&self) -> Vec<LiveNumber> {
        let Analysis { scenario, network, bounds, .. } = self.analysis;
        let plain = PLAIN.iter().enumerate();
        let mut all: Vec<(String, String, Value)> =
            plain.map(|(index, (name, meaning, _))| ((*name).into(), (*meaning).into(), Value::Plain(index))).collect();
        for parameter in scenario.parameters().take(MOST_LISTED) {
            let name = format!("value:{}", scenario.parameter_name(parameter));
            all.push((name, scenario.parameter_label(parameter), Value::Parameter(parameter)));
        }
        for Bound { method, .. } in bounds.queue(self.queue).methods() {
            all.push((
                format!("bound:{}", method.id()),
                format!("the bound by {}", method.name()),
                Value::Bound(*method),
            ));
        }
        for (id, Flow { name, .. }) in network.flows.iter_enumerated().take(MOST_LISTED) {
            all.push((format!("flow-bound:{name}"), format!("the bound of {name}, end to end"), Value::FlowBound(id)));
            all.push((
                format!("flow-worst:{name}"),
                format!("the longest delay of {name}, end to end"),
                Value::FlowWorst(id),
            ));
        }
        for Sent { identity, .. } in self.run.iter().flat_map(|run| run.trace.packets_of(self.queue)).take(MOST_PACKETS)
        {
            let name = words::packet_name(network, identity);
            all.push((format!("start:{name}"), format!("when {name} starts"), Value::Start(identity)));
            all.push((format!("departure:{name}"), format!("when {name} has left"), Value::Departure(identity)));
        }
        for Claim { id, .. } in self.verdicts.iter().filter(|(_, verdict)| !verdict.holds()).map(|(claim, _)| claim) {
            all.push((format!("excess:{id}"), format!("by how much {id} is missed"), Value::Excess(*id)));
        }
        for name in self.calculation.iter().flat_map(|calculation| &calculation.lines).map(|line| line.label()) {
            all.push((format!("calc:{name}"), format!("the calculator's {name}"), Value::Calculated(name.to_owned())));
        }
        let shown = |(name, meaning, value): (String, String, Value)| {
            let number = self.number(&value)?;
            Some(LiveNumber { name, meaning, dimension: number.1, now: brief(&number) })
        };
        all.into_iter().filter_map(shown).collect()
    }
}
