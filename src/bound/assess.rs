//! One queue's service and delays, by every analysis that applies to it.

use std::collections::HashMap;

use super::arrivals::{Amount, Arrivals, is_periodic};
use super::curves::Curves;
use super::journey::shortened;
use super::method::{Method, Server};
use super::queue::QueueBounds;
use super::reason::{Cause, Reason, Unknown};
use super::rival::credit_depth;
use super::service::{Service, Setting};
use super::surroundings::{Formula, Surroundings};
use super::traffic::Traffic;
use super::{gated, ungated};
use crate::exact::round_float;
use crate::network::Flow;
use crate::quantity::{Data, Quantity, Rate, Time};
use crate::scenario::Contract;

/// Curves are followed for at most this many times what a burst takes to drain. That is enough up to 98% load.
const FURTHEST_HORIZON: f64 = 60.0;

/// The bound for one flow's own packets in a queue.
pub(super) struct FlowDelay {
    pub delay: Time,
    /// A bound with few digits, which is no worse than that of the paper's methods.
    pub shortened: Time,
    /// The latest departure for each span of its timetable, if the aligned analysis applies.
    pub departures: Option<Vec<Time>>,
}

/// The queue's bounds, and if it has a guarantee, the delay for each of its visits.
pub(super) fn assess(around: &Surroundings<'_>, arrivals: Result<Arrivals, Unknown>) -> (QueueBounds, Vec<FlowDelay>) {
    let known = arrivals.as_ref().ok();
    let traffic = known.map(|arrivals| &arrivals.traffic);
    let (formula, by_formula) = match &around.queue.gate {
        _ if around.has_overlap() => (Err(None), None),
        Some(gate) => gated::outcome(around, gate),
        None => ungated::outcome(around, traffic),
    };
    let carries = |service: &Service| traffic.is_none_or(|traffic| traffic.rate <= service.rate);
    let stable = formula.as_ref().ok().filter(|service| carries(service));
    let (curves, by_curves) =
        if around.gains_by_curves(stable, known) { around.best_curves(known, stable) } else { (None, None) };
    let aligned = known.and_then(|arrivals| around.aligned(arrivals));
    let service = match (around.service(formula, curves.as_ref(), carries), &aligned) {
        (Ok(service), _) if carries(&service) => Ok(service),
        // A packet starts within its delay bound, whatever is ahead of it.
        (_, Some(aligned)) => Ok(Service::new(Setting::Aligned, around.link().clone(), aligned.gap.delay.clone())),
        (service, None) => service,
    };
    let (gap, by_timetable) = aligned.map(|aligned| (aligned.gap, aligned.visits)).unzip();
    let server = service.map(|service| Server {
        service,
        link: around.link().clone(),
        sizes: around.sizes.clone(),
        shaped: around.queue.idle_slope.is_some(),
        blocking: around.blocking(),
        higher: around.unshaped_load().ok().map(|load| (load.burst, load.rate)),
        port_largest: around.port_largest.clone(),
        curves,
        aligned: gap,
        has_clocks: around.network.clock_error.is_some(),
    });
    let mut bounds = QueueBounds::new(around.id, arrivals, server);
    bounds.credit_floor =
        around.queue.idle_slope.as_ref().map(|slope| -credit_depth(around.link(), slope, &around.sizes.largest));
    bounds.credit_ceiling = by_formula.into_iter().chain(by_curves).min();
    let delays = around.flow_delays(&bounds, by_timetable);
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

impl Surroundings<'_> {
    fn flows(&self) -> impl Iterator<Item = &Flow> {
        self.network.flows_in(self.id).map(|flow| &self.network.flows[flow])
    }

    /// At the paper's own port, with token buckets above, its theorems stand alone.
    fn gains_by_curves(&self, stable: Option<&Service>, own: Option<&Arrivals>) -> bool {
        let (Some(service), Some(own)) = (stable, own) else { return stable.is_none() };
        let mut flows_above = self.higher.iter().flat_map(|rival| self.network.flows_in(rival.id));
        let mut all = self.higher.iter().filter_map(|rival| rival.arrivals()).chain([own]);
        !service.setting.is_the_papers()
            || flows_above.any(|flow| is_periodic(&self.network.flows[flow]))
            || all.any(Arrivals::is_line_shaped)
            || own.members.iter().any(|member| member.journey.is_reshaped && member.journey.earlier_jitter.is_some())
    }

    /// The curves that give the least bound or else the most rate, and the least credit ceiling of any.
    fn best_curves(&self, arrivals: Option<&Arrivals>, stable: Option<&Service>) -> (Option<Curves>, Option<Data>) {
        let (traffic, mut found, mut ceilings) = (arrivals.map(|arrivals| &arrivals.traffic), Vec::new(), Vec::new());
        let is_line_shaped = arrivals.is_some_and(Arrivals::is_line_shaped);
        let own =
            self.flows().map(|flow| own_packet(flow, is_line_shaped) + &self.port.overhead).min().unwrap_or_default();
        let involved = self.higher.iter().filter_map(|rival| rival.arrivals()).chain(arrivals);
        let reach = involved.map(Arrivals::reach).fold(f64::INFINITY, f64::min);
        for count in self.counts(stable.is_some()) {
            let straight = || self.leftover(&count, &Time::ZERO).map(|rough| envelope(&rough.starts));
            let Some((rate, latency)) =
                stable.map(|service| (service.rate.clone(), service.latency.clone())).or_else(straight)
            else {
                continue;
            };
            let horizon = horizon(traffic, &rate, &latency);
            let Some(leftover) = self.leftover(&count, &horizon) else { continue };
            ceilings.extend(leftover.ceiling);
            found.push(Curves::of(arrivals, leftover.starts, &own, horizon, reach, self.link()));
        }
        let merit = |curves: &Curves| {
            (curves.gap.is_none(), curves.gap.as_ref().map(|gap| gap.delay.clone()), -curves.starts.slope())
        };
        (found.into_iter().min_by_key(merit), ceilings.into_iter().min())
    }

    /// R and T: those of the formula if they carry the load, or else those of the line under the curves.
    fn service(
        &self,
        formula: Formula<Service>,
        curves: Option<&Curves>,
        carries: impl Fn(&Service) -> bool,
    ) -> Result<Service, Reason> {
        let setting = match (self.has_overlap(), &self.queue.idle_slope) {
            (true, None) => Setting::OverlappingWindows,
            (true, Some(_)) => Setting::OverlappingCbs,
            (false, _) => Setting::Leftover,
        };
        let under_curves = || {
            curves.map(|curves| envelope(&curves.starts)).map(|(rate, latency)| Service::new(setting, rate, latency))
        };
        match formula {
            Ok(service) if carries(&service) => Ok(service),
            Ok(service) => Ok(under_curves().filter(|other| other.rate > service.rate).unwrap_or(service)),
            Err(reason) => match (under_curves(), self.waiting_above()) {
                (Some(service), waiting) if carries(&service) || waiting.is_none() => Ok(service),
                (_, waiting) => Err(reason.or(waiting).unwrap_or_else(|| self.why_nothing_is_left())),
            },
        }
    }

    /// A higher queue whose own bound is not yet known, as it is in a cycle.
    fn waiting_above(&self) -> Option<Reason> {
        let waiting = self.higher.iter().find(|rival| rival.bounds.cause() == Some(Cause::Cycle))?;
        Some(Reason::Higher(waiting.id.rank, Unknown::Cycle(waiting.id)))
    }

    fn why_nothing_is_left(&self) -> Reason {
        match self.unshaped_load() {
            Err(reason) => reason,
            Ok(_) if self.queue.gate.is_some() => Reason::StarvedInWindows { guard: &self.sizes.largest / self.link() },
            Ok(load) => Reason::Starved { taken: load.plus(&self.shaped_load()).rate },
        }
    }

    /// Flows with equal packets share the work.
    fn flow_delays(&self, bounds: &QueueBounds, by_timetable: Option<Vec<(Time, Vec<Time>)>>) -> Vec<FlowDelay> {
        let (Some(least), Ok(arrivals)) = (bounds.delay(), &bounds.arrivals) else { return Vec::new() };
        let mut by_timetable = by_timetable.map(Vec::into_iter);
        let mut known = HashMap::new();
        let mut by = |method: Method, own: &Data| {
            let work_out = || bounds.for_own_packet(method, &(own + &self.port.overhead));
            known.entry((method, own.clone())).or_insert_with(work_out).clone()
        };
        let delay = |flow: &Flow| {
            let (aligned, departures) = by_timetable.as_mut().and_then(Iterator::next).unzip();
            let papers =
                [Method::Gx, Method::GxWindows].into_iter().filter_map(|method| by(method, own_packet(flow, false)));
            let papers = papers.chain(bounds.papers_least.clone()).min();
            let by_curves = by(Method::GxCurves, own_packet(flow, arrivals.is_line_shaped()));
            let delay = [aligned, by_curves, papers.clone()].into_iter().flatten().fold(least.clone(), Ord::min);
            FlowDelay { shortened: papers.into_iter().fold(shortened(&delay), Ord::min), delay, departures }
        };
        self.flows().map(delay).collect()
    }
}

/// The R and T of the highest line R(t − T) under a curve of starts.
fn envelope(starts: &Amount) -> (Rate, Time) {
    (Rate::new(starts.slope().clone()), starts.latency())
}
