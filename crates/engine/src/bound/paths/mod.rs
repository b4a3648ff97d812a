//! A flow's bound from its source to each destination.

pub(super) mod concatenation;

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use self::concatenation::Concatenations;
use super::delay::reason::{NoBound, Reason};
use super::solver::Solver;
use crate::model::id::{ByFlow, FlowId, PortId, QueueId};
use crate::model::network::Visit;
use crate::numbers::quantity::Time;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FlowBounds {
    /// Each hop's share on the slowest path, or why some path has no bound.
    pub hops: Result<Vec<HopShare>, NoBound>,
    /// The last port of each path, and the bound to the end of its latency.
    pub destinations: Vec<(PortId, Option<Time>)>,
}

/// One hop's part of an end-to-end bound. The shares up to any hop add up to a bound on the way there. One alone need
/// not bound its queue: a burst may be paid for at another hop, and a regulator's wait is paid for before it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct HopShare {
    pub queue: QueueId,
    pub queueing: Time,
    pub latency: Time,
}

impl HopShare {
    pub fn total(&self) -> Time {
        &self.queueing + &self.latency
    }
}

fn total(shares: &[HopShare]) -> Time {
    shares.iter().map(HopShare::total).sum()
}

impl FlowBounds {
    /// From the source's last bit to the end of the last port's latency, on any of its paths.
    pub fn delay(&self) -> Option<Time> {
        self.hops.as_deref().ok().map(total)
    }

    /// The hop with the greatest share.
    pub fn costliest(&self) -> Option<&HopShare> {
        self.hops.iter().flatten().max_by_key(|hop| hop.total())
    }
}

struct Paths<'a> {
    solver: &'a Solver<'a>,
    groups: HashMap<(QueueId, QueueId), Result<Time, NoBound>>,
    concatenations: Concatenations<'a>,
}

/// `known` gives those that need not be worked out.
pub(crate) fn flow_bounds(solver: &Solver<'_>, known: impl Fn(FlowId) -> Option<FlowBounds>) -> ByFlow<FlowBounds> {
    let mut paths = Paths { solver, groups: HashMap::new(), concatenations: Concatenations::new(solver) };
    solver.network.flows.keys().map(|flow| known(flow).unwrap_or_else(|| paths.of(flow))).collect()
}

impl Paths<'_> {
    fn of(&mut self, flow: FlowId) -> FlowBounds {
        let entry = &self.solver.network.flows[flow];
        if let Some([before, queue]) = entry.gap {
            let destinations = entry.destinations.iter().map(|&last| (entry.hops[last].queue.port, None)).collect();
            return FlowBounds { hops: Err(NoBound { queue, reason: Reason::BrokenPath(before) }), destinations };
        }
        let way = |last: usize| entry.way_to(last).into_iter().map(|hop| Visit { flow, hop }).collect::<Vec<_>>();
        let paths: Vec<_> = entry.destinations.iter().map(|&last| self.shares(&way(last))).collect();
        let ports = entry.destinations.iter().map(|&last| entry.hops[last].queue.port);
        let destinations = ports.zip(paths.iter().map(|shares| shares.as_deref().ok().map(total))).collect();
        let slower =
            |slowest: Vec<HopShare>, next: Vec<HopShare>| if total(&next) > total(&slowest) { next } else { slowest };
        let hops = paths.into_iter().try_fold(Vec::new(), |slowest, next| Ok(slower(slowest, next?)));
        FlowBounds { hops, destinations }
    }

    /// The lesser of two sums: hop by hop, and with the burst paid for once since the last regulator.
    fn shares(&mut self, way: &[Visit]) -> Result<Vec<HopShare>, NoBound> {
        let (mut shares, last_shaped) = self.hop_by_hop(way)?;
        let to_beat = shares[last_shaped..].iter().map(|share| share.queueing.clone()).sum();

        for (share, queueing) in
            shares[last_shaped..].iter_mut().zip(self.concatenations.below(&way[last_shaped..], &to_beat))
        {
            share.queueing = queueing;
        }
        Ok(shares)
    }

    /// Also the last hop at which the flow keeps its contract.
    fn hop_by_hop(&mut self, way: &[Visit]) -> Result<(Vec<HopShare>, usize), NoBound> {
        let solver = self.solver;
        let network = self.solver.network;
        let mut shares = Vec::<HopShare>::new();
        let mut last_shaped = 0;
        let mut so_far = Time::ZERO;
        for (hop, &visit) in way.iter().enumerate() {
            let queue = network.queue_of(visit);
            if hop > 0 && network.queue(queue).is_regulated {
                let from = shares[hop - 1].queue;
                let group =
                    self.groups.entry((queue, from)).or_insert_with(|| solver.group_bound(queue, from)).clone()?;
                let held = group - shares[last_shaped..].iter().map(|share| share.queueing.clone()).sum::<Time>();
                shares[hop - 1].queueing = &shares[hop - 1].queueing + &held;
                last_shaped = hop;
                so_far = so_far + held;
            }
            let passage = solver.passage(visit).as_ref().map_err(NoBound::clone)?;
            let latency = &network.ports[queue.port].latency;
            // With a phase, the timetable bounds the whole way so far.
            let by_timetable =
                passage.journey.timetable.as_ref().and_then(|times| times.age()).map(|age| age - &so_far - latency);
            let queueing = by_timetable.into_iter().fold(passage.delay.clone(), Ord::min).max(Time::ZERO);
            so_far = so_far + &queueing + latency;
            shares.push(HopShare { queue, queueing, latency: latency.clone() });
        }
        Ok((shares, last_shaped))
    }
}
