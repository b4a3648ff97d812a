//! One queue's service and delays, by every analysis that applies to it.

use std::collections::HashMap;

use crate::bound::delay::curves::Curves;
use crate::bound::delay::method::Method;
use crate::bound::delay::queue::QueueBounds;
use crate::bound::delay::reason::{Cause, Reason, Unknown};
use crate::bound::delay::server::Server;
use crate::bound::delay::service::{Service, Setting};
use crate::bound::port::context::{Formula, Leftover, QueueContext, load_of};
use crate::bound::proofs::curves::Count;
use crate::bound::proofs::{clamps, clocks, curves, gates, load, round_robin, shapers};
use crate::bound::traffic::arrivals::{Arrivals, envelope, is_periodic};
use crate::bound::traffic::journey::shortened;
use crate::bound::traffic::{Traffic, credit_depth};
use crate::model::network::Flow;
use crate::model::scenario::Contract;
use crate::numbers::exact::round_float;
use crate::numbers::quantity::{Data, Quantity, Rate, Time};

/// Curves are followed for at most this many times what a burst takes to drain. That is enough up to 98% load.
const FURTHEST_HORIZON: f64 = 60.0;

/// R and T.
type Line = (Rate, Time);

/// What one way to count the higher queues gives.
struct Attempt {
    count: Count,
    /// How far the curves are exact.
    horizon: Time,
    curves: Curves,
    ceiling: Option<Data>,
}

/// The bound for one flow's own packets in a queue.
pub struct FlowDelay {
    pub delay: Time,
    /// A bound with few digits, which is no worse than that of the paper's methods.
    pub shortened: Time,
    /// The latest departure for each span of its timetable, if the aligned analysis applies.
    pub departures: Option<Vec<Time>>,
}

/// The queue's bounds, and if it has a guarantee, the delay for each of its visits.
pub(crate) fn assess(context: &QueueContext<'_>, arrivals: Result<Arrivals, Unknown>) -> (QueueBounds, Vec<FlowDelay>) {
    let clamped = context.queue.credit_limits.as_ref().map(|limits| (limits, arrivals.clone()));
    let (mut bounds, delays) = analyse(context, arrivals);
    bounds.keeps_within_limits = clamps::keeps_within_limits(context, &bounds);
    let Some((limits @ (low, high), arrivals)) = clamped.filter(|_| !bounds.keeps_within_limits) else {
        return (bounds, delays);
    };
    let (mut bounds, delays) = analyse(&QueueContext { clamp: Some(limits), ..context.clone() }, arrivals);
    bounds.credit_floor = bounds.credit_floor.take().max(Some(low.clone()));
    bounds.credit_ceiling = bounds.credit_ceiling.take().into_iter().chain([high.max(&Data::ZERO).clone()]).min();
    (bounds, delays)
}

fn analyse(context: &QueueContext<'_>, arrivals: Result<Arrivals, Unknown>) -> (QueueBounds, Vec<FlowDelay>) {
    let known = arrivals.as_ref().ok();
    let traffic = known.map(|arrivals| &arrivals.traffic);
    let (formula, by_formula) = match &context.queue.gate {
        _ if context.has_peers() => (curves::share(context).ok_or(None), None),
        _ if context.has_overlap() || context.meets_cuts() || context.clamp.is_some() => (Err(None), None),
        _ if context.is_frozen() && !context.is_in_listed_order() => (Err(None), None),
        Some(gate) => gates::outcome(context, gate),
        None => shapers::outcome(context, traffic),
    };
    let carries = |service: &Service| traffic.is_none_or(|traffic| traffic.rate <= service.rate);
    let stable = formula.as_ref().ok().filter(|service| carries(service));
    let (best, by_curves) =
        if gains_by_curves(context, stable, known) { best_curves(context, known, stable) } else { (None, None) };
    let (curves, line) = best.unzip();
    let aligned = known.and_then(|arrivals| clocks::aligned(context, arrivals));
    let service = match (service(context, formula, line.flatten(), &carries), &aligned) {
        _ if context.clamp.is_some_and(|(_, high)| *high < Data::ZERO) => Err(Reason::NoCredit),
        (Ok(service), _) if carries(&service) => Ok(service),
        // A packet starts within its delay bound, whatever is ahead of it.
        (_, Some(aligned)) => Ok(Service::new(Setting::Aligned, context.link().clone(), aligned.gap.delay.clone())),
        (service, None) => service,
    };
    let (gap, by_timetable) = aligned.map(|aligned| (aligned.gap, aligned.visits)).unzip();
    let server = service.map(|service| Server {
        service: Service { fair_share: round_robin::fair_share(context), ..service },
        can_be_cut: context.queue.can_be_cut,
        link: context.link().clone(),
        sizes: context.sizes.clone(),
        shaped: context.queue.idle_slope.is_some(),
        blocking: context.blocking(),
        higher: context.unshaped_load().ok().map(|load| (load.burst, load.rate)),
        port_largest: context.port_largest.clone(),
        curves,
        aligned: gap,
        has_clocks: context.network.clock_error.is_some(),
    });
    let mut bounds = QueueBounds::new(context.id, arrivals, server);
    bounds.credit_floor =
        context.queue.idle_slope.as_ref().map(|slope| -credit_depth(context.link(), slope, &context.sizes.largest));
    bounds.credit_ceiling = by_formula.into_iter().chain(by_curves).min();
    let delays = flow_delays(context, &bounds, by_timetable);
    (bounds, delays)
}

/// How far curves must be exact: beyond this, straight lines show that the queue has been empty.
fn horizon(traffic: Option<&Traffic>, rate: &Rate, latency: &Time) -> Time {
    let (burst, load) = traffic.map_or((0.0, 0.0), |own| (own.burst.to_f64(), own.rate.to_f64() / rate.to_f64()));
    let stretch = if load > 1.0 { 1.0 } else { (1.0 / (1.0 - load)).clamp(1.3, FURTHEST_HORIZON) };
    Time::new(round_float(1.1 * stretch * (latency.to_f64() + burst / rate.to_f64()), 2))
}

/// The size that Theorem 2 may count for a flow's packets. An LRQ flow's own curve has room for its largest.
fn own_packet(flow: &Flow, is_line_shaped: bool) -> &Data {
    if matches!(flow.contract, Contract::Lrq { .. }) && !is_line_shaped { &flow.largest } else { &flow.smallest }
}

fn flows<'a>(context: &'a QueueContext<'_>) -> impl Iterator<Item = &'a Flow> {
    context.network.flows_in(context.id).map(|flow| &context.network.flows[flow])
}

/// At the paper's own port, with token buckets above, its theorems stand alone.
fn gains_by_curves(context: &QueueContext<'_>, stable: Option<&Service>, own: Option<&Arrivals>) -> bool {
    let (Some(service), Some(own)) = (stable, own) else { return stable.is_none() };
    let mut flows_above = context.higher.iter().flat_map(|competitor| context.network.flows_in(competitor.id));
    let mut all = context.higher.iter().filter_map(|competitor| competitor.arrivals()).chain([own]);
    !service.setting.is_the_papers()
        || flows_above.any(|flow| is_periodic(&context.network.flows[flow]))
        || all.any(Arrivals::is_line_shaped)
        || own.members.iter().any(|member| member.journey.is_reshaped && member.journey.earlier_jitter.is_some())
}

/// Whether a larger packet starts later than a smaller one, behind the same data.
fn goes_by_size(context: &QueueContext<'_>) -> bool {
    context.queue.can_be_cut || context.has_peers()
}

/// The curves of one way to count the higher queues. `None` if it leaves the queue nothing.
fn attempt(
    context: &QueueContext<'_>,
    count: Count,
    arrivals: Option<&Arrivals>,
    stable: Option<&Service>,
) -> Option<Attempt> {
    let is_line_shaped = arrivals.is_some_and(Arrivals::is_line_shaped);
    let own = flows(context).map(|flow| own_packet(flow, is_line_shaped) + &context.port.overhead).min()?;
    let involved = context.higher.iter().filter_map(|competitor| competitor.arrivals()).chain(arrivals);
    let reach = involved.map(Arrivals::reach).fold(f64::INFINITY, f64::min);
    let (rate, latency) = match stable {
        Some(service) => (service.rate.clone(), service.latency.clone()),
        None => envelope(&curves::leftover(context, &count, &Time::ZERO, &context.sizes.largest)?.starts),
    };
    let horizon = horizon(arrivals.map(|arrivals| &arrivals.traffic), &rate, &latency);
    let Leftover { starts, ceiling } = curves::leftover(context, &count, &horizon, &own)?;
    // One packet more can cost a whole round, or meet another express packet.
    let in_whole_packets = context.has_peers() || context.meets_cuts();
    let curve = |arrivals: &Arrivals| match in_whole_packets {
        true => arrivals.in_whole_packets(context.network, context.id, &horizon),
        false => arrivals.shaped(&horizon),
    };
    let arrivals = arrivals.map(|arrivals| (arrivals, curve(arrivals)));
    let mut curves = Curves::of(arrivals, starts, &own, horizon.clone(), reach, context.link());
    curves.is_in_whole_packets = in_whole_packets;
    Some(Attempt { count, horizon, curves, ceiling })
}

/// R and T under an attempt's curve that hold for every packet.
fn line_under(context: &QueueContext<'_>, Attempt { count, horizon, curves, .. }: &Attempt) -> Option<Line> {
    if goes_by_size(context) && curves.own < context.sizes.largest {
        return Some(envelope(&curves::leftover(context, count, horizon, &context.sizes.largest)?.starts));
    }
    Some(envelope(&curves.starts))
}

/// The curves that give the least bound or else the most rate, and the least credit ceiling of any.
/// Unless a formula's service is stable, the curves come with the line under them.
fn best_curves(
    context: &QueueContext<'_>,
    arrivals: Option<&Arrivals>,
    stable: Option<&Service>,
) -> (Option<(Curves, Option<Line>)>, Option<Data>) {
    let attempt = |count: Count| attempt(context, count, arrivals, stable);
    let mut attempts: Vec<Attempt> =
        curves::counts(context, stable.is_some()).into_iter().filter_map(attempt).collect();
    let lacks_a_bound = stable.is_none() && attempts.iter().all(|attempt| attempt.curves.gap.is_none());
    if lacks_a_bound || context.shaped().any(|(shaper, _)| shaper.is_yet_to_be_served()) {
        let by_load = arrivals.and_then(|arrivals| load::left_by_load(context, arrivals));
        attempts.extend(by_load.map(Count::Load).and_then(attempt));
    }
    let ceiling = attempts.iter().filter_map(|attempt| attempt.ceiling.clone()).min();
    let merit = |Attempt { curves, .. }: &Attempt| {
        (curves.gap.is_none(), curves.gap.as_ref().map(|gap| gap.delay.clone()), -curves.starts.slope())
    };
    let with_line = |best: Attempt| {
        let line = if stable.is_some() { None } else { line_under(context, &best) };
        (best.curves, line)
    };
    (attempts.into_iter().min_by_key(merit).map(with_line), ceiling)
}

/// R and T: those of the formula if they carry the load, or else those of the line under the curves.
fn service(
    context: &QueueContext<'_>,
    formula: Formula<Service>,
    line: Option<Line>,
    carries: &dyn Fn(&Service) -> bool,
) -> Result<Service, Reason> {
    let setting = match (context.has_overlap(), &context.queue.idle_slope) {
        _ if context.has_peers() => Setting::RoundRobin,
        _ if context.clamp.is_some() => Setting::ClampedCbs,
        (_, None) if context.meets_cuts() => Setting::Preemptable,
        (_, Some(_)) if context.meets_cuts() => Setting::PreemptableCbs,
        (true, None) => Setting::OverlappingWindows,
        (true, Some(_)) => Setting::OverlappingCbs,
        (false, _) => Setting::Leftover,
    };
    let under_curves = || line.clone().map(|(rate, latency)| Service::new(setting, rate, latency));
    match formula {
        Ok(service) if carries(&service) => Ok(service),
        // Its share is not enough, but what its peers leave may be, once their arrivals are known.
        Ok(_) if context.has_peers() => service(context, Err(None), line, carries),
        Ok(service) => Ok(under_curves().filter(|other| other.rate > service.rate).unwrap_or(service)),
        Err(reason) => match (under_curves(), waiting_above(context)) {
            (Some(service), waiting) if carries(&service) || waiting.is_none() => Ok(service),
            (_, waiting) => Err(reason.or(waiting).unwrap_or_else(|| why_nothing_is_left(context))),
        },
    }
}

/// A queue that it needs, and whose own bound is not yet known, as it is in a cycle.
fn waiting_above(context: &QueueContext<'_>) -> Option<Reason> {
    let waiting = context.competitors().find(|competitor| competitor.bounds.cause() == Some(Cause::Cycle))?;
    Some(Reason::Higher(waiting.id.rank, Unknown::Cycle(waiting.id)))
}

fn why_nothing_is_left(context: &QueueContext<'_>) -> Reason {
    let mut freezers = context.freezers().filter(|competitor| competitor.queue.is_preemptable);
    let unlimited = freezers.find(|competitor| competitor.bounds.delay().is_none());
    match (load_of(context.unshaped().filter(|competitor| !context.is_peer(competitor))), unlimited) {
        (Err(reason), _) => reason,
        (_, Some(freezer)) => Reason::Frozen(freezer.id.rank),
        _ if context.meets_cuts() => Reason::StarvedByCuts,
        _ if context.queue.gate.is_some() => {
            Reason::StarvedInWindows { guard: &context.sizes.largest / context.link() }
        }
        (Ok(load), None) => Reason::Starved { taken: load.plus(&context.shaped_load()).rate },
    }
}

/// Flows with equal packets share the work.
fn flow_delays(
    context: &QueueContext<'_>,
    bounds: &QueueBounds,
    by_timetable: Option<Vec<(Time, Vec<Time>)>>,
) -> Vec<FlowDelay> {
    let (Some(least), Ok(arrivals)) = (bounds.delay(), &bounds.arrivals) else { return Vec::new() };
    let mut by_timetable = by_timetable.map(Vec::into_iter);
    let mut known = HashMap::new();
    let mut by = |method: Method, own: &Data| {
        let work_out = || bounds.for_own_packet(method, &(own + &context.port.overhead));
        known.entry((method, own.clone())).or_insert_with(work_out).clone()
    };
    let delay = |flow: &Flow| {
        let (aligned, departures) = by_timetable.as_mut().and_then(Iterator::next).unzip();
        let papers =
            [Method::Gx, Method::GxWindows].into_iter().filter_map(|method| by(method, own_packet(flow, false)));
        let papers = papers.chain(bounds.papers_least.clone()).min();
        let own = Some(own_packet(flow, arrivals.is_line_shaped())).filter(|_| !goes_by_size(context));
        let by_curves = own.and_then(|own| by(Method::GxCurves, own));
        let delay = [aligned, by_curves, papers.clone()].into_iter().flatten().fold(least.clone(), Ord::min);
        FlowDelay { shortened: papers.into_iter().fold(shortened(&delay), Ord::min), delay, departures }
    };
    flows(context).map(delay).collect()
}
