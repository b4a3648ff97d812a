//! What is known so far of every queue and flow, and how to work out one queue from it.

pub(super) mod assess;
pub(super) mod cycle;
pub(super) mod graph;
pub(super) mod provisional_bounds;
pub(super) mod reuse;

use std::collections::HashMap;
use std::sync::Arc;

use self::assess::assess;
use self::graph::looks_back;
use super::delay::queue::QueueBounds;
use super::delay::reason::{Cause, NoBound, Reason, Unknown};
use super::port::context::QueueContext;
use super::traffic::arrivals::Arrivals;
use super::traffic::journey::{Journey, Passage, Stage};
use super::traffic::timetable::Timetable;
use super::traffic::{Sizes, Traffic};
use crate::bound::proofs::clamps;
use crate::model::id::{ByFlow, ByQueue, QueueId};
use crate::model::network::{Network, Visit};
use crate::numbers::quantity::{Data, Time};
use crate::support::progress::Progress;

/// Until a result is worked out, it reads as waiting in a cycle.
pub(super) struct Solver<'a> {
    pub network: &'a Network,
    progress: &'a Progress,
    /// `None` for a queue without flows.
    pub sizes: ByQueue<Option<Sizes>>,
    /// The visits of each scheduler group, by the queue that they come from. `None` if they came by different ways.
    groups: HashMap<QueueId, Option<Vec<Visit>>>,
    pub queues: ByQueue<Arc<QueueBounds>>,
    pub passages: ByFlow<Vec<Result<Passage, NoBound>>>,
}

fn waiting(queue: QueueId) -> NoBound {
    NoBound { queue, reason: Reason::Own(Unknown::Cycle(queue)) }
}

/// The queues that a flow has passed since it last kept its contract, on its way to this visit, last first.
fn run_before(network: &Network, visit: Visit) -> Vec<QueueId> {
    let is_shaped = |visit: Visit| network.queue(network.queue_of(visit)).is_regulated;
    let earlier = |&visit: &Visit| network.visit_before(visit).filter(|_| !is_shaped(visit));
    std::iter::successors(network.visit_before(visit), earlier).map(|visit| network.queue_of(visit)).collect()
}

fn groups(network: &Network) -> HashMap<QueueId, Option<Vec<Visit>>> {
    let mut groups = HashMap::<_, Vec<Visit>>::new();
    for id in network.queue_ids().filter(|&id| network.queue(id).is_regulated) {
        for &visit in &network.queue(id).visits {
            let from = network.visit_before(visit).map(|before| network.queue_of(before));
            if let Some(from) = from {
                groups.entry(from).or_default().push(visit);
            }
        }
    }
    let is_uniform = |visits: &Vec<Visit>| {
        visits.windows(2).all(|pair| run_before(network, pair[0]) == run_before(network, pair[1]))
    };
    groups.into_iter().map(|(key, visits)| (key, Some(visits).filter(is_uniform))).collect()
}

impl<'a> Solver<'a> {
    pub fn new(network: &'a Network, progress: &'a Progress) -> Self {
        let flows_in = |id| network.flows_in(id).map(|flow| &network.flows[flow]);
        Self {
            network,
            progress,
            sizes: network.by_queue(|id| Sizes::of(flows_in(id), &network.ports[id.port].overhead)),
            groups: groups(network),
            queues: network.by_queue(|id| Arc::new(QueueBounds::unknown(id, Unknown::Cycle(id)))),
            passages: network.flows.iter().map(|flow| flow.queues().map(|id| Err(waiting(id))).collect()).collect(),
        }
    }

    pub fn cause(&self, id: QueueId) -> Option<Cause> {
        self.queues[id].cause()
    }

    pub fn passage(&self, Visit { flow, hop }: Visit) -> &Result<Passage, NoBound> {
        &self.passages[flow][hop]
    }

    /// Forgets what is known of a queue.
    pub fn reset(&mut self, id: QueueId) {
        self.queues[id] = Arc::new(QueueBounds::unknown(id, Unknown::Cycle(id)));
        for visit in &self.network.queue(id).visits {
            self.passages[visit.flow][visit.hop] = Err(waiting(id));
        }
    }

    /// Goes round until no more queues get a bound. Each round rests only on proven bounds, so all it gives is proven.
    pub fn go_round(&mut self, queues: &[QueueId]) {
        let mut before = Vec::new();
        for _ in queues {
            for &id in queues {
                self.prove(id);
            }
            let causes: Vec<Option<Cause>> = queues.iter().map(|&id| self.cause(id)).collect();
            if causes == before {
                break;
            }
            before = causes;
        }
    }

    /// Works a queue out from what is proven.
    pub fn prove(&mut self, id: QueueId) {
        for (visit, passage) in self.network.queue(id).visits.iter().zip(self.work_out(id)) {
            self.passages[visit.flow][visit.hop] = passage;
        }
    }

    /// Sets a queue's bounds from what is known now, and returns the passage of each of its visits.
    pub fn work_out(&mut self, id: QueueId) -> Vec<Result<Passage, NoBound>> {
        if self.progress.is_cancelled() {
            return vec![Err(waiting(id)); self.network.queue(id).visits.len()];
        }
        let provisional_bounds = self.provisional_bounds_for(id);
        let nothing = QueueBounds::pending(id);
        let known = |other: QueueId| match provisional_bounds.get(&other) {
            Some(provisional) => provisional,
            None if self.network.order(other, id).is_lt() => &self.queues[other],
            None => &nothing,
        };
        let Some(context) = QueueContext::of(self.network, id, &self.sizes, known) else {
            let mut bounds = QueueBounds::unknown(id, Unknown::NoFlows);
            bounds.credit_floor = self.network.queue(id).idle_slope.as_ref().map(|_| Data::ZERO);
            self.queues[id] = Arc::new(bounds);
            return Vec::new();
        };
        let (mut bounds, delays) = assess(&context, self.arrivals(id));
        // A failure comes round a cycle to where it began, which keeps its own reason.
        let has_own_cause = self.cause(id).is_some_and(|cause| !matches!(cause, Cause::Upstream | Cause::Cycle));
        if has_own_cause && bounds.cause() == Some(Cause::Upstream) {
            bounds.guarantee = self.queues[id].guarantee.clone();
        }
        let keeps_its_slope = clamps::most_slope(&context) == context.queue.idle_slope;
        let passage = |(place, &visit): (usize, &Visit)| match (&bounds.guarantee, &bounds.arrivals) {
            (Ok(_), Ok(arrivals)) => {
                let own = &delays[place];
                let journey = &arrivals.members[place].journey;
                let journey = journey.through(&self.stage(visit), &own.shortened, own.departures.clone());
                // A lower limit lets it send more than its idleSlope.
                let ceiling = bounds.credit_ceiling.clone().filter(|_| keeps_its_slope);
                Ok(Passage { delay: own.delay.clone(), ceiling, journey })
            }
            (guarantee, _) => {
                Err(self.failure_before(visit).or(guarantee.as_ref().err()).cloned().unwrap_or(waiting(id)))
            }
        };
        let passages = context.queue.visits.iter().enumerate().map(passage).collect();
        self.queues[id] = Arc::new(bounds);
        passages
    }

    pub fn stage(&self, visit: Visit) -> Stage<'a> {
        let network = self.network;
        let id = self.network.queue_of(visit);
        Stage {
            flow: &network.flows[visit.flow],
            port: &network.ports[id.port],
            // A packet that was cut may leave outside its windows.
            gate: network.queue(id).gate.as_ref().filter(|_| !network.queue(id).can_be_cut),
            clock_error: network.clock_error.as_ref(),
        }
    }

    /// The first place since the flow last kept its contract at which it has no bound, unless that is for a cycle.
    fn failure_before(&self, visit: Visit) -> Option<&NoBound> {
        let is_regulated = self.network.queue(self.network.queue_of(visit)).is_regulated;
        let before = self.network.visit_before(visit).filter(|_| !is_regulated)?;
        self.passage(before).as_ref().err().filter(|missing| missing.reason.cause() != Cause::Cycle)
    }

    /// The longest that any flow of a regulator's group can take from where it was last shaped. The regulator
    /// adds nothing to that, provided that the whole group came the same way, and so first in, first out.
    pub fn group_bound(&self, queue: QueueId, from: QueueId) -> Result<Time, NoBound> {
        let Some(Some(members)) = self.groups.get(&from) else {
            return Err(NoBound { queue, reason: Reason::MixedRegulator });
        };
        let mut longest = Time::ZERO;
        for before in members.iter().filter_map(|&visit| self.network.visit_before(visit)) {
            let passage = self.passage(before).as_ref().map_err(NoBound::clone)?;
            longest = longest.max(passage.journey.longest.clone());
        }
        Ok(longest)
    }

    /// Up to the moment that the flow joins the queue.
    pub fn journey_to(&self, visit: Visit) -> Result<Journey, Unknown> {
        let network = self.network;
        let Stage { flow, gate, clock_error, .. } = self.stage(visit);
        let id = network.queue_of(visit);
        let journey = match network.visit_before(visit).map(|before| (network.queue_of(before), self.passage(before))) {
            None => Journey::from_source(clock_error.and_then(|error| Timetable::of_source(flow, error))),
            Some((from, passage)) if network.queue(id).is_regulated => {
                let passage = passage.as_ref().ok().filter(|_| looks_back(network, visit));
                let held =
                    passage.and_then(|passage| Some(passage.journey.regulated(&self.group_bound(id, from).ok()?)));
                held.unwrap_or_else(Journey::from_regulator)
            }
            Some((_, Ok(passage))) => passage.journey.clone(),
            Some((from, Err(_))) => {
                let failure = self.failure_before(visit);
                return Err(
                    failure.map_or(Unknown::Cycle(from), |missing| Unknown::Upstream(visit.flow, missing.queue))
                );
            }
        };
        Ok(Journey { timetable: journey.timetable.and_then(|times| times.over_cycle_of(gate)), ..journey })
    }

    /// The flow's arrivals at a queue, with the burst that it has grown since it last kept its contract.
    fn flow_arrivals(&self, visit: Visit) -> Result<(Journey, Traffic), Unknown> {
        let Stage { flow, port, .. } = self.stage(visit);
        let journey = self.journey_to(visit);
        let is_reshaped = journey.as_ref().is_ok_and(|journey| journey.is_reshaped);
        let contract = Traffic::of_flow(flow, &port.overhead, is_reshaped).ok_or(Unknown::BestEffort(visit.flow))?;
        let traffic = contract.jittered(&journey.as_ref().map_err(|why| *why)?.jitter());
        Ok((journey?, traffic))
    }

    pub fn arrivals(&self, id: QueueId) -> Result<Arrivals, Unknown> {
        let mut known = Vec::new();
        let mut unknown = Vec::new();
        for &visit in &self.network.queue(id).visits {
            match self.flow_arrivals(visit) {
                Ok(flow) => known.push(flow),
                Err(why) => unknown.push((why, &self.network.flows[visit.flow].name)),
            }
        }
        // Of several reasons the choice goes by kind and name, and not by the order of the flows.
        if let Some((why, _)) = unknown.into_iter().min_by_key(|(why, name)| (why.cause().precedence(), *name)) {
            return Err(why);
        }
        Ok(Arrivals::of(self.network, id, known, |before| self.passage(before).as_ref().ok()?.ceiling.as_ref()))
    }
}
