//! Every bound of one queue.

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::method::{Bound, Method, Status};
use super::reason::{Cause, NoBound, Reason, Unknown};
use super::server::Server;
use crate::bound::traffic::Traffic;
use crate::bound::traffic::arrivals::Arrivals;
use crate::calculus::algebra::{Function, Sliding};
use crate::calculus::curve::{Distance, MinPlus, Refusal};
use crate::model::id::QueueId;
use crate::numbers::quantity::{Data, Time};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct QueueBounds {
    pub arrivals: Result<Arrivals, Unknown>,
    pub server: Option<Server>,
    /// The least proven bound, or why there is none.
    pub guarantee: Result<Bound, NoBound>,
    /// The least bound of the methods that go by R and T, or by the windows alone.
    pub papers_least: Option<Time>,
    pub credit_floor: Option<Data>,
    pub credit_ceiling: Option<Data>,
    /// Whether it is proven that no limit ever clamps its credit.
    pub keeps_within_limits: bool,
    /// The other methods are worked out when first asked for. A view shows them for one queue at a time.
    #[serde(skip)]
    all: OnceLock<Vec<Bound>>,
}

impl QueueBounds {
    pub fn new(queue: QueueId, arrivals: Result<Arrivals, Unknown>, server: Result<Server, Reason>) -> Self {
        let by_paper = match (&arrivals, &server) {
            (Err(unknown), _) => Err(Reason::Own(*unknown)),
            (_, Err(reason)) => Err(reason.clone()),
            (Ok(Arrivals { traffic, .. }), Ok(server)) if traffic.rate > server.service.rate => {
                Err(Reason::Overloaded { offered: traffic.rate.clone(), guaranteed: server.service.rate.clone() })
            }
            (Ok(arrivals), Ok(server)) => least_by_paper(server, arrivals).map_err(Reason::Refused),
        };
        let papers_least = by_paper.as_ref().ok().map(|bound| bound.gap.delay.clone());
        let guarantee = by_paper.map(|least| match (&arrivals, &server) {
            (Ok(arrivals), Ok(server)) => improved(least, [Method::GxCurves, Method::Aligned], server, arrivals),
            _ => least,
        });
        Self {
            arrivals,
            server: server.ok(),
            guarantee: guarantee.map_err(|reason| NoBound { queue, reason }),
            papers_least,
            credit_floor: None,
            credit_ceiling: None,
            keeps_within_limits: false,
            all: OnceLock::new(),
        }
    }

    pub fn unknown(queue: QueueId, why: Unknown) -> Self {
        Self::new(queue, Err(why), Err(Reason::Own(why)))
    }

    /// Says nothing of a queue, and gives no cause to wait for it.
    pub fn pending(queue: QueueId) -> Self {
        Self::unknown(queue, Unknown::Pending)
    }

    /// Its arrivals, before its service is worked out.
    pub fn unserved(queue: QueueId, arrivals: Result<Arrivals, Unknown>) -> Self {
        Self::new(queue, arrivals, Err(Reason::Own(Unknown::Pending)))
    }

    pub fn traffic(&self) -> Option<&Traffic> {
        self.arrivals.as_ref().ok().map(|arrivals| &arrivals.traffic)
    }

    pub fn cause(&self) -> Option<Cause> {
        self.guarantee.as_ref().err().map(|missing| missing.reason.cause())
    }

    pub fn delay(&self) -> Option<&Time> {
        self.guarantee.as_ref().ok().map(|bound| &bound.gap.delay)
    }

    /// Whether it has a fair share of a round robin.
    pub fn takes_turns(&self) -> bool {
        self.server.as_ref().is_some_and(|server| server.service.fair_share.is_some())
    }

    /// Every method that applies, in a fixed order.
    pub fn methods(&self) -> &[Bound] {
        self.all.get_or_init(|| {
            let (Ok(arrivals), Some(server), Ok(least)) = (&self.arrivals, &self.server, &self.guarantee) else {
                return Vec::new();
            };
            let bound = |method: Method| {
                // With clocks, the aligned bound is the lesser of its own and the others, so that a sweep shows its
                // cliff.
                let is_least = method == least.method || (method == Method::Aligned && server.has_clocks);
                let gap = if is_least { least.gap.clone() } else { server.gap(method, arrivals).ok()?? };
                let flawed = if gap.delay >= least.gap.delay { Status::Validated } else { Status::Unsafe };
                Some(Bound { method, status: if method.is_sound() { Status::Proven } else { flawed }, gap })
            };
            Method::ALL.into_iter().filter_map(bound).collect()
        })
    }

    pub fn method(&self, method: Method) -> Option<&Bound> {
        self.methods().iter().find(|bound| bound.method == method)
    }

    /// The unsafe bounds to hold a run against. RFC 9320's and line shaping by ct alone are nearly always unsafe
    /// and are none of the paper's counterexamples, so each is among them only if it is the chosen method.
    pub fn counterexamples(&self, chosen: Option<Method>) -> impl Iterator<Item = &Bound> {
        let is_wanted =
            move |method: Method| !matches!(method, Method::Rfc9320 | Method::LineFluid) || chosen == Some(method);
        self.methods().iter().filter(move |bound| bound.status == Status::Unsafe && is_wanted(bound.method))
    }

    /// The vertical distance between α and β, which bounds the wire bits in the queue and on the link.
    pub fn backlog(&self) -> Option<Distance<Time, Data, Data>> {
        let traffic = self.traffic()?;
        let service = self.server.as_ref()?.service_curve().ok()?;
        let of_envelope = |_| {
            traffic.envelope().curve.vertical_distance(&service).map(|distance| Distance { exact: false, ..distance })
        };
        traffic.curve.vertical_distance(&service).or_else(of_envelope).ok()
    }

    /// α for the algebra. Nothing arrives in no time, though a curve that jitter has moved to the left starts higher.
    pub fn arrival_function(&self) -> Option<Result<Function, Refusal>> {
        let at_zero = |arrival: Function| arrival.with_zero_at_zero().or(Err(Refusal::TooManyPieces));
        Some(self.traffic()?.curve.general().and_then(at_zero))
    }

    /// β for the algebra.
    pub fn service_function(&self) -> Option<Result<Function, Refusal>> {
        Some(self.server.as_ref()?.service_curve().and_then(|service| service.general()))
    }

    /// α ⊗ β up to a time: the least that leaves if the source is greedy.
    pub fn least_output(&self, until: &Time) -> Option<MinPlus> {
        let service = self.server.as_ref()?.service_curve().ok()?;
        self.traffic()?.curve.cut(until).and_then(|arrival| arrival.slid(Sliding::Convolution, &service)).ok()
    }

    /// α ⊘ β, for the token bucket around α: an arrival curve of the output.
    pub fn output_curve(&self) -> Option<MinPlus> {
        self.traffic()?.envelope().curve.slid(Sliding::Deconvolution, &self.server.as_ref()?.service_curve().ok()?).ok()
    }

    /// One method's bound for a flow's packets, if that may be less than for the queue's.
    /// `own` is as in [`Server::own_packet_pair`].
    pub fn for_own_packet(&self, method: Method, own: &Data) -> Option<Time> {
        let traffic = self.traffic()?;
        let server = self.server.as_ref()?;
        let gap = match (method, &server.curves) {
            (Method::GxCurves, Some(curves)) if curves.own != *own => curves.for_own_packet(own),
            _ if server.sizes.smallest == *own => return None,
            _ => server.own_packet_pair(method, &traffic.curve, own).ok()??.gap(),
        };
        gap.ok().map(|gap| gap.delay)
    }
}

/// The bound, or that of one of these methods if it is less.
fn improved(least: Bound, methods: impl IntoIterator<Item = Method>, server: &Server, arrivals: &Arrivals) -> Bound {
    let bound = |method| Some(Bound { method, status: Status::Proven, gap: server.gap(method, arrivals).ok()?? });
    methods
        .into_iter()
        .filter_map(bound)
        .fold(least, |least, next| if next.gap.delay < least.gap.delay { next } else { least })
}

fn least_by_paper(server: &Server, arrivals: &Arrivals) -> Result<Bound, Refusal> {
    let gap = server.gap(Method::Gx, arrivals)?.ok_or(Refusal::Infinite)?;
    // Theorem 2 is at least as tight as the paper's other sound methods, unless it had to fall back on an envelope.
    let is_exact = gap.exact;
    let is_lrq = arrivals.traffic.regularity.is_some();
    let competitors = Method::ALL.into_iter().filter(|&method| match method {
        Method::Gx | Method::GxCurves | Method::Aligned => false,
        Method::GxWindows => true,
        _ => method.is_sound() && (!is_exact || (method == Method::MaxPlus && is_lrq)),
    });
    Ok(improved(Bound { method: Method::Gx, status: Status::Proven, gap }, competitors, server, arrivals))
}
