//! Pays a burst once along a path: the flows that go the whole way together get one rate at every hop, and wait there
//! only for the others. `docs/proofs/paths.md` derives it.

use std::collections::HashMap;

use crate::bound::delay::service::Service;
use crate::bound::solver::Solver;
use crate::bound::traffic::arrivals::{Arrivals, growth};
use crate::bound::traffic::journey::shortened;
use crate::model::id::{FlowId, QueueId};
use crate::model::network::Visit;
use crate::numbers::exact::{Exact, ratio, to_float};
use crate::numbers::quantity::{Data, Quantity, Rate, Time};

/// The rates that are tried lie this many steps apart, from the party's own to the most that it can have.
const RATE_STEPS: u64 = 8;

/// One hop, for a party of flows.
struct Leg<'a> {
    service: &'a Service,
    /// The corners of the other flows' arrival curve, which is concave.
    others: Vec<(Time, Data)>,
    /// What their long-run rate leaves of R.
    spare: Rate,
    /// The party's wire bits here for each at its first hop, and at least 1.
    growth: Exact,
    /// The time on the wire of its largest and of its smallest packet.
    sending: [Time; 2],
}

pub struct Concatenations<'a> {
    solver: &'a Solver<'a>,
    /// The shares of all the flows that pass these queues in a row.
    by_queues: HashMap<Vec<QueueId>, Option<Vec<Time>>>,
}

impl Leg<'_> {
    /// θ: the delay of the others together with `rate`·t of the party.
    fn wait(&self, rate: &Rate) -> Time {
        let rate = rate.times(self.growth.clone());
        let waits = self.others.iter().map(|(time, data)| (data + &rate * time) / &self.service.rate - time);
        &self.service.latency + waits.max().unwrap_or_default()
    }

    /// The same in floats, by which the rate is chosen.
    fn rough_wait(&self, rate: f64) -> f64 {
        let rate = rate * to_float(&self.growth);
        let served = self.service.rate.to_f64();
        let waits =
            self.others.iter().map(|(time, data)| (data.to_f64() + rate * time.to_f64()) / served - time.to_f64());
        waits.fold(0.0, f64::max)
    }
}

/// The corners of the sum over the feeds of the lesser of a token bucket and a line, without some of the members.
fn others(arrivals: &Arrivals, without: &[usize]) -> (Vec<(Time, Data)>, Rate) {
    let mut buckets: Vec<(Data, Rate)> =
        arrivals.feeds.iter().map(|feed| (feed.burst.clone(), feed.rate.clone())).collect();
    for member in without.iter().map(|&place| &arrivals.members[place]) {
        let (burst, rate) = &mut buckets[member.feed];
        *burst = &*burst - &member.traffic.burst;
        *rate = &*rate - &member.traffic.rate;
    }
    let mut level = Data::ZERO;
    let mut slope = Rate::ZERO;
    let mut knees = Vec::new();
    for ((burst, rate), feed) in buckets.into_iter().zip(&arrivals.feeds) {
        match feed.line.as_ref().filter(|line| line.burst() < burst && line.rate > rate) {
            Some(line) => {
                let steeper = &line.rate - rate;
                knees.push(((burst - line.burst()) / &steeper, steeper));
                level = level + line.burst();
                slope = slope + &line.rate;
            }
            None => (level, slope) = (level + burst, slope + rate),
        }
    }
    knees.sort();
    let mut corners = vec![(Time::ZERO, level.clone())];
    let mut now = Time::ZERO;
    for (time, steeper) in knees {
        level = level + &slope * (&time - now);
        slope = slope - steeper;
        corners.push((time.clone(), level.clone()));
        now = time;
    }
    (corners, slope)
}

impl<'a> Concatenations<'a> {
    pub fn new(solver: &'a Solver<'a>) -> Self {
        Self { solver, by_queues: HashMap::new() }
    }

    /// Shares for a flow's way, which has no regulator past its first hop. There are none unless their sum is less.
    pub fn below(&mut self, way: &[Visit], to_beat: &Time) -> Vec<Time> {
        let solver = self.solver;
        let queues: Vec<QueueId> = way.iter().map(|&visit| solver.network.queue_of(visit)).collect();
        let latency =
            |id: &QueueId| solver.queues[*id].server.as_ref().map_or(0.0, |server| server.service.latency.to_f64());
        if way.len() < 2 || queues.iter().map(latency).sum::<f64>() > to_beat.to_f64() {
            return Vec::new();
        }
        let alone = shares(solver, &queues, &[way[0].flow]);
        let together = self.by_queues.entry(queues).or_insert_with_key(|queues| {
            let party = party(solver, queues);
            (party.len() > 1).then(|| shares(solver, queues, &party))?
        });
        let sum = |shares: &Vec<Time>| shares.iter().cloned().sum::<Time>();
        let best = alone.into_iter().chain(together.clone()).min_by_key(sum);
        best.filter(|shares| sum(shares) < *to_beat).unwrap_or_default()
    }
}

/// The place of a flow among a queue's visits.
fn place(solver: &Solver<'_>, id: QueueId, flow: FlowId) -> Option<usize> {
    solver.network.queue(id).visits.binary_search_by_key(&flow, |visit| visit.flow).ok()
}

/// The flows that pass these queues one after another.
fn party(solver: &Solver<'_>, queues: &[QueueId]) -> Vec<FlowId> {
    let network = solver.network;
    let comes_from = |flow: FlowId, id: QueueId| {
        let visit = network.queue(id).visits[place(solver, id, flow)?];
        Some(network.queue_of(network.visit_before(visit)?))
    };
    let goes_along = |&flow: &FlowId| queues.windows(2).all(|pair| comes_from(flow, pair[1]) == Some(pair[0]));
    network.flows_in(queues[0]).filter(goes_along).collect()
}

fn leg<'a>(solver: &'a Solver<'_>, [first, id]: [QueueId; 2], party: &[FlowId]) -> Option<Leg<'a>> {
    let network = solver.network;
    let bounds = &solver.queues[id];
    let port = &network.ports[id.port];
    let service = &bounds.server.as_ref()?.service;
    let places = party.iter().map(|&flow| place(solver, id, flow)).collect::<Option<Vec<_>>>()?;
    let (others, taken) = others(bounds.arrivals.as_ref().ok()?, &places);
    let flows = || party.iter().map(|&flow| &network.flows[flow]);
    let sizes = [flows().map(|flow| &flow.largest).max()?, flows().map(|flow| &flow.smallest).min()?];
    Some(Leg {
        spare: &service.rate - taken,
        growth: flows().map(|flow| growth(flow, [&network.ports[first.port], port])).fold(Exact::ONE, Ord::max),
        sending: sizes.map(|size| port.transmission(size)),
        service,
        others,
    })
}

fn shares(solver: &Solver<'_>, queues: &[QueueId], party: &[FlowId]) -> Option<Vec<Time>> {
    let network = solver.network;
    let first = queues[0];
    let legs = queues.iter().map(|&id| leg(solver, [first, id], party)).collect::<Option<Vec<_>>>()?;
    let members = &solver.queues[first].arrivals.as_ref().ok()?.members;
    let own = party.iter().filter_map(|&flow| Some(&members[place(solver, first, flow)?].traffic));
    let smallest = party.iter().map(|&flow| &network.flows[flow].smallest).min()? + &network.ports[first.port].overhead;
    let ahead = own.clone().map(|traffic| traffic.burst.clone()).sum::<Data>() - smallest;
    let least: Rate = own.map(|traffic| traffic.rate.clone()).sum();
    let most = legs.iter().map(|leg| Rate::new(leg.spare.exact() / &leg.growth)).min().filter(|most| *most >= least)?;
    let rough_total = |step: u64| {
        let rate = least.to_f64() + (most.to_f64() - least.to_f64()) * step as f64 / RATE_STEPS as f64;
        ahead.to_f64() / rate + legs.iter().map(|leg| leg.rough_wait(rate)).sum::<f64>()
    };
    let (_, step) =
        (0..=RATE_STEPS).map(|step| (rough_total(step), step)).min_by(|left, right| left.0.total_cmp(&right.0))?;
    let rate = &least + (most - &least).times(ratio(step as i64, RATE_STEPS));
    let mut shares: Vec<Time> = legs.iter().map(|leg| leg.wait(&rate) + &leg.sending[0]).collect();
    // The burst is paid for at the first hop. Only at the last is it the packet's own time on the wire that counts.
    let [largest, smallest] = &legs.last()?.sending;
    *shares.last_mut()? = shares.last()? - largest + smallest;
    shares[0] = &shares[0] + ahead / rate;
    Some(shares.iter().map(shortened).collect())
}
