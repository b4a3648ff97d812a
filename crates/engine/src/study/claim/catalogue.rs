//! The claims that theory makes about a queue, a path and a port: the proven ones, and those of the fluid curve.

use super::{Claim, ClaimId, Counted, Model};
use crate::bound::{Bounds, QueueBounds};
use crate::calculus::curve::MinPlus;
use crate::model::id::{PortId, QueueId};
use crate::model::network::{Network, Visit};
use crate::numbers::quantity::{Data, Rate, Time};

/// R(t − T)⁺.
struct RateLatency {
    rate: Rate,
    latency: Time,
}

/// One of a queue's two service curves, with the names of what follows from it.
struct Theory {
    curve: fn(&QueueBounds) -> Option<RateLatency>,
    service: ClaimId,
    backlog: ClaimId,
    output: ClaimId,
    concatenation: ClaimId,
}

const THEORIES: [Theory; 2] = [
    Theory {
        curve: fluid_curve,
        service: ClaimId::FluidService,
        backlog: ClaimId::FluidBacklog,
        output: ClaimId::FluidOutput,
        concatenation: ClaimId::FluidConcatenation,
    },
    Theory {
        curve: proven_curve,
        service: ClaimId::Service,
        backlog: ClaimId::Backlog,
        output: ClaimId::Output,
        concatenation: ClaimId::Concatenation,
    },
];

/// β*.
fn fluid_curve(queue: &QueueBounds) -> Option<RateLatency> {
    let service = &queue.server.as_ref()?.service;
    Some(RateLatency { rate: service.fluid_rate().clone(), latency: service.fluid_latency()?.clone() })
}

/// β.
fn proven_curve(queue: &QueueBounds) -> Option<RateLatency> {
    let server = queue.server.as_ref()?;
    let latency = server.g_server().ok()?.0.at(&Data::ZERO).ok()?;
    Some(RateLatency { rate: server.service.rate.clone(), latency })
}

impl RateLatency {
    fn as_curve(&self) -> MinPlus {
        MinPlus::rate_latency(&self.rate, &self.latency)
    }
}

impl Theory {
    fn service(&self, queue: &QueueBounds) -> Option<Model> {
        let RateLatency { rate, latency } = (self.curve)(queue)?;
        Some(Model::Service { rate, latency })
    }

    /// sup (α − β).
    fn backlog(&self, queue: &QueueBounds) -> Option<Model> {
        let service = (self.curve)(queue)?.as_curve();
        Some(Model::Backlog(queue.traffic()?.curve.vertical_distance(&service).ok()?.value))
    }

    /// α ⊘ β = σ + ρ(t + T), for the token bucket around α.
    fn output(&self, queue: &QueueBounds) -> Option<Model> {
        let service = (self.curve)(queue)?;
        let traffic = queue.traffic().filter(|traffic| !traffic.rate.is_zero() && traffic.rate <= service.rate)?;
        Some(Model::Bucket { burst: &traffic.burst + &traffic.rate * &service.latency, rate: traffic.rate.clone() })
    }

    /// H(α, β₁ ⊗ … ⊗ βₙ), with the latencies of the links between.
    fn concatenation(&self, bounds: &Bounds, tandem: &[QueueId]) -> Option<Model> {
        let curves: Vec<RateLatency> =
            tandem.iter().map(|&id| (self.curve)(bounds.queue(id))).collect::<Option<_>>()?;
        let links = tandem[..tandem.len() - 1].iter().map(|id| &bounds.network.ports[id.port].latency);
        let together = RateLatency {
            rate: curves.iter().map(|curve| &curve.rate).min()?.clone(),
            latency: curves.iter().map(|curve| &curve.latency).chain(links).cloned().sum(),
        };
        let arrival = &bounds.queue(tandem[0]).traffic()?.curve;
        Some(Model::Delay(arrival.horizontal_distance(&together.as_curve()).ok()?.value))
    }
}

/// Gives each claim of the fluid theory the model that replaces it.
fn with_corrections(mut claims: Vec<Claim>) -> Vec<Claim> {
    for index in 0..claims.len() {
        let corrected = claims.iter().find(|other| claims[index].id.is_corrected_by(other.id));
        claims[index].corrected = corrected.map(|other| other.model.clone());
    }
    claims
}

/// The claims about one queue. Those about its service need a service to be known.
fn of_queue(bounds: &Bounds, id: QueueId) -> Vec<Claim> {
    let queue = bounds.queue(id);
    let mut models = vec![(ClaimId::Contract, Some(Model::Contract))];
    models.extend(THEORIES.iter().map(|theory| (theory.service, theory.service(queue))));
    if let Some(server) = &queue.server {
        models.push((ClaimId::GServer, server.g_server().ok().as_ref().and_then(Model::of_g_server)));
        models.push((ClaimId::GxServer, Model::promise(&server.service.server(&server.link))));
    }
    for bound in queue.methods() {
        models.push((ClaimId::Delay(bound.method), Some(Model::Delay(bound.gap.delay.clone()))));
    }
    models.extend(THEORIES.iter().map(|theory| (theory.backlog, theory.backlog(queue))));
    models.extend(THEORIES.iter().map(|theory| (theory.output, theory.output(queue))));
    let claim = |(claim, model): (_, Option<Model>)| {
        Some(Claim { takes_turns: queue.takes_turns(), ..Claim::new(claim, id.port, Some(id.rank), model?) })
    };
    with_corrections(models.into_iter().filter_map(claim).collect())
}

/// The whole path through this queue, if the same packets pass all its queues in the same order and with the same sizes.
/// Only then is a queue's service curve that of the path's traffic.
fn tandem(network: &Network, id: QueueId) -> Option<Vec<QueueId>> {
    let visit = network.queue(id).visits.first()?;
    let flow = &network.flows[visit.flow];
    let way = flow.destinations.iter().map(|&last| flow.way_to(last)).find(|way| way.contains(&visit.hop))?;
    let queues: Vec<QueueId> = way.into_iter().map(|hop| flow.hops[hop].queue).collect();
    let comes_from = |visit: &Visit| network.visit_before(*visit).map(|before| network.queue_of(before));
    let follows = |&[before, next]: &[QueueId; 2]| {
        network.flows_in(before).eq(network.flows_in(next))
            && network.queue(next).visits.iter().all(|visit| comes_from(visit) == Some(before))
            && !network.queue(next).is_regulated
            && network.ports[before.port].overhead == network.ports[next.port].overhead
    };
    (queues.len() > 1 && queues.array_windows().all(follows)).then_some(queues)
}

/// The claims about the path through a queue. They belong to its last queue.
fn of_path(bounds: &Bounds, id: QueueId) -> Vec<Claim> {
    let Some(tandem) = tandem(&bounds.network, id) else { return Vec::new() };
    let last = tandem[tandem.len() - 1];
    let claim = |theory: &Theory| {
        let claim =
            Claim::new(theory.concatenation, last.port, Some(last.rank), theory.concatenation(bounds, &tandem)?);
        Some(Claim { counted: Counted::Upstream(tandem[0]), ..claim })
    };
    with_corrections(THEORIES.iter().filter_map(claim).collect())
}

/// The claims about a port's output.
fn of_port(network: &Network, port: PortId) -> Vec<Claim> {
    let rate = &network.ports[port].rate;
    let overhead = &network.ports[port].overhead;
    let largest_of = |can_be_cut: bool| {
        let queues = network.ports[port].queues.iter().filter(|queue| queue.can_be_cut == can_be_cut);
        let sizes = queues.flat_map(|queue| &queue.visits).map(|visit| &network.flows[visit.flow].largest + overhead);
        sizes.max().unwrap_or_default()
    };
    // A packet that was cut can end just after the express one that cut it, so each kind may be one packet ahead.
    let whole = largest_of(false);
    let cut = largest_of(true);
    let has_cuts = !whole.is_zero() && !cut.is_zero();
    let models = [
        (ClaimId::LinkFluidArrival, Model::Bucket { burst: Data::ZERO, rate: rate.clone() }),
        (ClaimId::LinkArrival { has_cuts }, Model::Bucket { burst: whole + cut, rate: rate.clone() }),
        (ClaimId::LinkRegular, Model::Spacing { rate: rate.clone() }),
    ];
    with_corrections(models.map(|(id, model)| Claim::new(id, port, None, model)).into())
}

/// The claims about a queue, about its path and about its port.
pub fn around(bounds: &Bounds, id: QueueId) -> Vec<Claim> {
    [of_queue(bounds, id), of_path(bounds, id), of_port(&bounds.network, id.port)].concat()
}

/// Every claim, port by port.
pub fn all(bounds: &Bounds) -> Vec<Claim> {
    let ending_at = |id: QueueId| of_path(bounds, id).into_iter().filter(move |claim| claim.port == id.port);
    let of = |port: PortId| {
        let of_queues =
            bounds.network.queues_at(port).flat_map(|id| of_queue(bounds, id).into_iter().chain(ending_at(id)));
        of_queues.chain(of_port(&bounds.network, port))
    };
    bounds.network.ports.keys().flat_map(of).collect()
}
