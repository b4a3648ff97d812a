//! Random scenarios that each press on one kind of bound.

use super::crowded::crowded;
use super::devices::with_devices;
use super::random::{MIXES, Mix, random_scenario};
use super::schedulers::{with_everything, with_preemption, with_round_robins, with_several_queues};
use crate::model::scenario::{Contract, Flow, GateEntry, Port, Scenario, Source};
use crate::numbers::exact::ratio;
use crate::numbers::quantity::{Data, Rate, Time};
use crate::support::rng::Rng;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Family {
    /// Up to three ports, whose queues have the same windows or none in common.
    Mixed,
    /// One port without gates, and token buckets whose packets go down to 64 B.
    Buckets,
    /// Any queues may be open together.
    Overlaps,
    /// Every flow goes the same way round.
    Rings,
    Trees,
    /// Gates and periods that mostly go into 2 ms, with offsets, phases and a clock error.
    Clocks,
    /// One port without gates, with express and preemptable queues in any order.
    Preemption,
    /// One port without gates, with a round robin among other queues.
    RoundRobin,
    /// Any of the families up to `Clocks`, with preemption, holds and round robins.
    Everything,
    /// One port or three in a row, near the edge of stability, with freezers in any order.
    Crowded,
    /// Any of those, with credit limits, latencies that vary, least fragments, hold advances and clock errors.
    Devices,
}

impl Family {
    pub const ALL: [Self; 11] = [
        Self::Mixed,
        Self::Buckets,
        Self::Overlaps,
        Self::Rings,
        Self::Trees,
        Self::Clocks,
        Self::Preemption,
        Self::RoundRobin,
        Self::Everything,
        Self::Crowded,
        Self::Devices,
    ];

    pub fn scenario(self, seed: u64) -> Scenario {
        let rng = &mut Rng::new(!seed);
        let start = |ports| random_scenario(seed, Mix { ports, gates: false });
        let scenario = match self {
            Self::Mixed => random_scenario(seed, MIXES[[0, 1, 0, 1, 0, 2, 3][seed as usize % 7]]),
            Self::Buckets => with_buckets(start(1), rng),
            Self::Overlaps => with_overlaps(start(if seed.is_multiple_of(4) { 2 } else { 1 }), rng),
            Self::Rings => as_ring(start(3 + seed % 3), rng),
            Self::Trees => with_trees(start(4), rng),
            Self::Clocks => with_clocks(start(1 + seed % 3), rng),
            Self::Preemption => with_preemption(with_several_queues(seed), rng),
            Self::RoundRobin => with_round_robins(with_several_queues(seed), rng),
            Self::Everything => {
                with_everything(Self::ALL[[0, 2, 3, 0, 2, 4, 0, 2, 5][seed as usize % 9]].scenario(seed), rng)
            }
            Self::Crowded => crowded(if seed.is_multiple_of(5) { 3 } else { 1 }, rng),
            Self::Devices => {
                let base = Self::ALL[[0, 1, 2, 3, 4, 5, 6, 8, 8, 8, 9, 0, 2][seed as usize % 13]];
                with_devices(base.scenario(seed), &mut Rng::new(seed ^ 1 << 40))
            }
        };
        scenario.validated().unwrap()
    }
}

/// Divides its rate by the factor.
fn slow_down(flow: &mut Flow, factor: u64) {
    match &mut flow.contract {
        Contract::TokenBucket { rate, .. } | Contract::Lrq { rate } => *rate = rate.times(ratio(1, factor)),
        Contract::Periodic { period, .. } => *period = period.times(factor),
        Contract::BestEffort => {}
    }
}

fn with_buckets(mut scenario: Scenario, rng: &mut Rng) -> Scenario {
    for flow in &mut scenario.flows {
        let rate = flow.contract.rate(&flow.max_packet).unwrap_or(Rate::megabits_per_second(5));
        let burst = flow.max_packet.times(rng.between(1, 3)) + Data::bytes(rng.between(64, 1000));
        flow.contract = Contract::TokenBucket { burst, rate };
        flow.min_packet = Some(Data::bytes(64));
    }
    scenario
}

/// Each queue is open in at least one entry, and every entry fits any packet.
fn random_gates(port: &mut Port, lengths: Vec<u64>, rng: &mut Rng) {
    port.gates = lengths.into_iter().map(|length| GateEntry::new(Vec::new(), Time::microseconds(length))).collect();
    for queue in &port.queues {
        let sure = rng.index(port.gates.len());
        for (place, entry) in port.gates.iter_mut().enumerate() {
            entry.open.extend((place == sure || rng.one_in(3)).then(|| queue.name.clone()));
        }
    }
}

fn with_overlaps(mut scenario: Scenario, rng: &mut Rng) -> Scenario {
    for port in &mut scenario.ports {
        let lengths = (0..rng.between(2, 5)).map(|_| rng.between(125, 900)).collect();
        random_gates(port, lengths, rng);
    }
    scenario.flows.iter_mut().for_each(|flow| slow_down(flow, 8));
    scenario
}

fn as_ring(mut scenario: Scenario, rng: &mut Rng) -> Scenario {
    let names: Vec<String> = scenario.ports.iter().map(|port| port.name.clone()).collect();
    for queue in scenario.ports.iter_mut().flat_map(|port| &mut port.queues) {
        queue.regulator = None;
    }
    let mut flows = Vec::new();
    for flow in scenario.flows.iter().filter(|flow| flow.contract != Contract::BestEffort) {
        for copy in 0..2 {
            let way =
                names.iter().cycle().skip(rng.index(names.len())).take(rng.between(2, names.len() as u64) as usize);
            let mut flow = Flow { name: format!("{} {copy}", flow.name), path: way.cloned().collect(), ..flow.clone() };
            slow_down(&mut flow, 2);
            flows.push(flow);
        }
    }
    Scenario { flows: flows.into(), ..scenario }
}

fn with_trees(mut scenario: Scenario, rng: &mut Rng) -> Scenario {
    for flow in &mut scenario.flows {
        let mut routes = vec![flow.path.clone()];
        for port in scenario.ports.iter().filter(|port| !flow.path.contains(&port.name)) {
            let trunk = &routes[rng.index(routes.len())];
            let branch = [&trunk[..=rng.index(trunk.len())], std::slice::from_ref(&port.name)].concat();
            routes.extend((!rng.one_in(3)).then_some(branch));
        }
        *flow = flow.with_routes(routes);
    }
    scenario
}

fn with_clocks(mut scenario: Scenario, rng: &mut Rng) -> Scenario {
    for port in &mut scenario.ports {
        for queue in &mut port.queues {
            queue.shaper = queue.shaper.take().filter(|_| rng.one_in(8));
            queue.regulator = queue.regulator.filter(|_| rng.one_in(3));
        }
        if !rng.one_in(4) {
            let [first, second] = [(); 2].map(|()| rng.between(125, 375));
            let odd = u64::from(rng.one_in(8));
            random_gates(port, vec![first, 500 - first, second, 500 + odd - second], rng);
            port.gate_offset = Time::microseconds(rng.below(1000));
        }
    }
    for flow in &mut scenario.flows {
        let period = Time::microseconds([1000, 1000, 2000, 2000, 2000, 2000, 250, 333, 1003][rng.index(9)]);
        let jitter = Time::microseconds(rng.below(2) * rng.below(40));
        let phase = (!rng.one_in(10)).then(|| Time::microseconds(rng.below(2000)));
        flow.max_packet = flow.max_packet.clone().min(Data::bytes(if rng.one_in(3) { 1500 } else { 400 }));
        flow.min_packet = flow.min_packet.take().filter(|smallest| *smallest < flow.max_packet);
        slow_down(flow, 10);
        if !rng.one_in(10) {
            flow.contract = Contract::Periodic { period, packets: rng.between(1, 2), jitter, phase };
            flow.source = if rng.one_in(2) { Source::default() } else { flow.source.clone() };
        }
    }
    Scenario {
        clock_error: Some(Time::microseconds(rng.below(3) * rng.below(10))),
        duration: Some(Time::microseconds(12_000)),
        ..scenario
    }
}
