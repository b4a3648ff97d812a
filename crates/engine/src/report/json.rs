//! Results as JSON. Each type is one kind of object, and its fields are the keys, in order.

use std::io::{self, Write};

use serde::Serialize;

use crate::bound::{Bound, Bounds, HopShare, NoBound};
use crate::calculator::Value;
use crate::calculus::algebra::{Extended, Function, Piece};
use crate::model::id::{FlowId, PortId, QueueId};
use crate::model::network::Network;
use crate::numbers::exact::{Exact, to_float};
use crate::numbers::quantity::{Digits, Quantity, Time};
use crate::sim::{Fragment, PacketId, Trace};
use crate::study::claim::{Claim, Verdict};
use crate::study::sensitivity::{Effect, Outcome, Sensitivity};
use crate::words;

/// `{"exact": "43/100000", "value": 0.00043}`.
#[derive(Serialize)]
struct Number {
    exact: String,
    value: f64,
}

fn number(value: &Exact) -> Number {
    Number { exact: value.to_string(), value: to_float(value) }
}

/// In base units.
fn quantity(value: &impl Quantity) -> Number {
    number(value.exact())
}

fn write_pretty(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}

#[derive(Serialize)]
struct BoundsReport<'a> {
    queues: Vec<QueueBounds<'a>>,
    flows: Vec<FlowBounds<'a>>,
    assumptions: Vec<String>,
}

#[derive(Serialize)]
struct QueueBounds<'a> {
    port: &'a str,
    queue: &'a str,
    delay: Option<Number>,
    backlog: Option<Number>,
    credit_max: Option<Number>,
    credit_min: Option<Number>,
    rate: Option<Number>,
    latency: Option<Number>,
    reason: Option<String>,
    cause: Option<&'static str>,
    methods: Vec<MethodBound>,
}

#[derive(Serialize)]
struct MethodBound {
    id: &'static str,
    status: &'static str,
    delay: Number,
    envelope: bool,
}

#[derive(Serialize)]
struct FlowBounds<'a> {
    flow: &'a str,
    delay: Option<Number>,
    reason: Option<String>,
    cause: Option<&'static str>,
    deadline: Option<Number>,
    guaranteed: Option<bool>,
    verdict: Option<&'static str>,
    hops: Vec<Hop<'a>>,
    destinations: Vec<Destination<'a>>,
}

#[derive(Serialize)]
struct Hop<'a> {
    port: &'a str,
    delay: Number,
    latency: Number,
}

#[derive(Serialize)]
struct Destination<'a> {
    port: &'a str,
    delay: Option<Number>,
}

fn cause(missing: &NoBound) -> &'static str {
    missing.reason.cause().id()
}

fn method_bound(bound: &Bound) -> MethodBound {
    MethodBound {
        id: bound.method.id(),
        status: bound.status.id(),
        delay: quantity(&bound.gap.delay),
        envelope: !bound.gap.exact,
    }
}

fn queue_bounds(bounds: &Bounds, id: QueueId) -> QueueBounds<'_> {
    let queue = bounds.queue(id);
    let service = queue.server.as_ref().map(|server| &server.service);
    let missing = queue.guarantee.as_ref().err();
    QueueBounds {
        port: &bounds.network.ports[id.port].name,
        queue: &bounds.network.queue(id).name,
        delay: queue.delay().map(quantity),
        backlog: queue.backlog().map(|backlog| quantity(&backlog.value)),
        credit_max: queue.credit_ceiling.as_ref().map(quantity),
        credit_min: queue.credit_floor.as_ref().map(quantity),
        rate: service.map(|service| quantity(&service.rate)),
        latency: service.map(|service| quantity(&service.latency)),
        reason: missing.map(|missing| words::no_bound(bounds, missing, &Digits::usual())),
        cause: missing.map(cause),
        methods: queue.methods().iter().map(method_bound).collect(),
    }
}

fn flow_bounds(bounds: &Bounds, id: FlowId) -> FlowBounds<'_> {
    let network = &bounds.network;
    let flow = &network.flows[id];
    let own = &bounds.flows[id];
    let missing = own.hops.as_ref().err();
    let hop = |hop: &HopShare| Hop {
        port: &network.ports[hop.queue.port].name,
        delay: quantity(&hop.queueing),
        latency: quantity(&hop.latency),
    };
    let destination = |(port, delay): &(PortId, Option<Time>)| Destination {
        port: &network.ports[*port].name,
        delay: delay.as_ref().map(quantity),
    };
    FlowBounds {
        flow: &flow.name,
        delay: own.delay().as_ref().map(quantity),
        reason: missing.map(|missing| words::no_bound(bounds, missing, &Digits::usual())),
        cause: missing.map(cause),
        deadline: flow.deadline.as_ref().map(quantity),
        guaranteed: bounds.meets_deadline(id),
        verdict: bounds.verdict(id).map(|verdict| verdict.id()),
        hops: own.hops.iter().flatten().map(hop).collect(),
        destinations: own.destinations.iter().map(destination).collect(),
    }
}

pub fn bounds(out: &mut impl Write, bounds: &Bounds) -> io::Result<()> {
    let report = BoundsReport {
        queues: bounds.network.queue_ids().map(|id| queue_bounds(bounds, id)).collect(),
        flows: bounds.network.flows.keys().map(|id| flow_bounds(bounds, id)).collect(),
        assumptions: words::assumptions(bounds),
    };
    write_pretty(out, &report)
}

#[derive(Serialize)]
struct QueueTrace<'a> {
    port: &'a str,
    queue: &'a str,
    packets: u64,
    worst_delay: Option<Number>,
    credit_max: Option<Number>,
    credit_min: Option<Number>,
}

#[derive(Serialize)]
struct FlowTrace<'a> {
    flow: &'a str,
    worst_delay: Option<Number>,
    breach: Option<String>,
}

#[derive(Serialize)]
struct Packet<'a> {
    flow: &'a str,
    port: &'a str,
    length: Number,
    arrival: Number,
    start: Number,
    departure: Number,
    /// Only at a port with a regulator.
    #[serde(skip_serializing_if = "Option::is_none")]
    reached: Option<Number>,
    /// Only if it was cut.
    #[serde(skip_serializing_if = "Option::is_none")]
    fragments: Option<Vec<Span>>,
}

#[derive(Serialize)]
struct Span {
    start: Number,
    end: Number,
}

fn queue_trace(trace: &Trace, id: QueueId) -> QueueTrace<'_> {
    let queue = trace.queue(id);
    QueueTrace {
        port: &trace.network.ports[id.port].name,
        queue: &trace.network.queue(id).name,
        packets: queue.count,
        worst_delay: queue.worst_delay.as_ref().map(quantity),
        credit_max: queue.credit_range.as_ref().map(|(_, highest)| quantity(highest)),
        credit_min: queue.credit_range.as_ref().map(|(lowest, _)| quantity(lowest)),
    }
}

fn flow_trace(trace: &Trace, id: FlowId) -> FlowTrace<'_> {
    let flow = &trace.flows[id];
    FlowTrace {
        flow: &trace.network.flows[id].name,
        worst_delay: flow.worst_delay.as_ref().map(quantity),
        breach: flow.breach.as_ref().map(|breach| words::breach(&trace.network, breach, &Digits::usual())),
    }
}

fn packet(trace: &Trace, id: PacketId) -> Packet<'_> {
    let sent = trace.packet(id);
    let port = &trace.network.ports[id.port];
    let has_regulator = port.queues.iter().any(|queue| queue.is_regulated);
    let was_cut = !sent.cutters.is_empty();
    let span = |fragment: &Fragment<Time>| Span { start: quantity(&fragment.start), end: quantity(&fragment.end) };
    Packet {
        flow: &trace.network.flows[sent.identity.flow].name,
        port: &port.name,
        length: quantity(&sent.size),
        arrival: quantity(&sent.arrival),
        start: quantity(&sent.start),
        departure: quantity(&sent.departure),
        reached: has_regulator.then(|| quantity(&sent.reached)),
        fragments: was_cut.then(|| sent.fragments.iter().map(span).collect()),
    }
}

/// Streams the packets, of which there may be millions. Each has a line of its own, which serde cannot lay out.
pub fn trace(out: &mut impl Write, trace: &Trace, with_packets: bool) -> io::Result<()> {
    let queues: Vec<_> = trace.network.queue_ids().map(|id| queue_trace(trace, id)).collect();
    let flows: Vec<_> = trace.flows.keys().map(|id| flow_trace(trace, id)).collect();
    write!(out, "{{\"queues\":")?;
    serde_json::to_writer(&mut *out, &queues)?;
    write!(out, ",\n\"flows\":")?;
    serde_json::to_writer(&mut *out, &flows)?;
    if with_packets {
        write!(out, ",\n\"packets\":[")?;
        for (index, id) in trace.in_order().enumerate() {
            writeln!(out, "{}", if index == 0 { "" } else { "," })?;
            serde_json::to_writer(&mut *out, &packet(trace, id))?;
        }
        write!(out, "]")?;
    }
    writeln!(out, "}}")
}

#[derive(Serialize)]
struct ClaimsReport<'a> {
    claims: Vec<CheckedClaim<'a>>,
    deadlines: Vec<Deadline<'a>>,
    assumptions: Vec<String>,
}

#[derive(Serialize)]
struct CheckedClaim<'a> {
    id: String,
    port: &'a str,
    queue: Option<&'a str>,
    holds: bool,
    time: Option<Number>,
}

#[derive(Serialize)]
struct Deadline<'a> {
    flow: &'a str,
    deadline: Option<Number>,
    delay: Option<Number>,
    guaranteed: bool,
    verdict: &'static str,
}

fn checked_claim<'a>(network: &'a Network, claim: &Claim, verdict: &Verdict) -> CheckedClaim<'a> {
    let port = &network.ports[claim.port];
    CheckedClaim {
        id: claim.id.to_string(),
        port: &port.name,
        queue: claim.queue.map(|rank| port.queues[rank].name.as_str()),
        holds: verdict.holds(),
        time: verdict.violation.as_ref().map(|violation| quantity(&violation.time)),
    }
}

fn deadline(bounds: &Bounds, id: FlowId) -> Option<Deadline<'_>> {
    let flow = &bounds.network.flows[id];
    Some(Deadline {
        flow: &flow.name,
        deadline: flow.deadline.as_ref().map(quantity),
        delay: bounds.flows[id].delay().as_ref().map(quantity),
        guaranteed: bounds.meets_deadline(id)?,
        verdict: bounds.verdict(id)?.id(),
    })
}

pub fn claims(out: &mut impl Write, bounds: &Bounds, checked: &[(Claim, Verdict)]) -> io::Result<()> {
    let network = &bounds.network;
    let report = ClaimsReport {
        claims: checked.iter().map(|(claim, verdict)| checked_claim(network, claim, verdict)).collect(),
        deadlines: network.flows.keys().filter_map(|id| deadline(bounds, id)).collect(),
        assumptions: words::assumptions(bounds),
    };
    write_pretty(out, &report)
}

#[derive(Serialize)]
struct SensitivityReport {
    delay: Option<Number>,
    parameters: Vec<ParameterEffect>,
}

#[derive(Serialize)]
struct ParameterEffect {
    parameter: String,
    up: Option<Number>,
    down: Option<Number>,
    /// Whether a `null` is for a valid scenario without a bound.
    unbounded: bool,
}

pub fn sensitivity(out: &mut impl Write, sensitivity: &Sensitivity) -> io::Result<()> {
    let effect = |effect: &Effect| ParameterEffect {
        parameter: sensitivity.analysis.scenario.parameter_name(effect.parameter),
        up: effect.up.bound().map(quantity),
        down: effect.down.bound().map(quantity),
        unbounded: [&effect.up, &effect.down].contains(&&Outcome::NoBound),
    };
    let delay = sensitivity.bound.as_ref().map(quantity);
    write_pretty(out, &SensitivityReport { delay, parameters: sensitivity.effects.iter().map(effect).collect() })
}

#[derive(Serialize)]
#[serde(untagged)]
enum Calculated {
    /// An infinite number has no `value`.
    Number {
        value: Option<Number>,
        /// Only for −∞.
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        negative: bool,
    },
    Curve {
        curve: Curve,
    },
}

#[derive(Serialize)]
struct Curve {
    pieces: Vec<CurvePiece>,
    repeats: Option<Cycle>,
}

#[derive(Serialize)]
struct CurvePiece {
    x: Number,
    at: Height,
    after: Height,
    slope: Number,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Height {
    Finite(Number),
    Infinite(&'static str),
}

#[derive(Serialize)]
struct Cycle {
    start: Number,
    period: Number,
    rise: Number,
}

fn height(value: &Extended) -> Height {
    match value {
        Extended::Finite(value) => Height::Finite(number(value)),
        Extended::Infinity => Height::Infinite("inf"),
        Extended::MinusInfinity => Height::Infinite("-inf"),
    }
}

fn curve(function: &Function) -> Curve {
    let piece = |Piece { x, at, after, slope }: &Piece| CurvePiece {
        x: number(x),
        at: height(at),
        after: height(after),
        slope: number(slope),
    };
    let repeats = function.cycle().map(|cycle| Cycle {
        start: number(function.start()),
        period: number(&cycle.period),
        rise: number(&cycle.rise),
    });
    Curve { pieces: function.pieces().iter().map(piece).collect(), repeats }
}

/// The value of a line of the calculator.
pub fn calculated(out: &mut impl Write, value: &Value) -> io::Result<()> {
    let report = match value {
        Value::Number(result) => Calculated::Number {
            value: result.value.finite().map(number),
            negative: result.value == Extended::MinusInfinity,
        },
        Value::Curve(result) => Calculated::Curve { curve: curve(&result.function) },
    };
    write_pretty(out, &report)
}
