//! A valid scenario with its names resolved: all that the engine takes, so that none of its lookups can fail.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::sync::Arc;

use crate::Error;
use crate::model::id::{ByFlow, ByPort, ByQueue, ByRank, FlowId, PortId, QueueId, Rank};
use crate::model::scenario;
use crate::model::scenario::{Assumption, Contract, Directory, Gate, Scenario, Source};
use crate::numbers::quantity::{Data, Rate, Time};

/// A packet ends with more than so many bytes that nothing interrupts.
pub(crate) const UNCUT_END_BYTES: u64 = 75;

/// Its ids are those of the scenario that it was made from.
#[derive(Clone, Debug)]
pub struct Network {
    /// Shared with the copies that differ only in their traffic.
    pub ports: Arc<ByPort<Port>>,
    pub flows: ByFlow<Flow>,
    /// When generated sources stop.
    pub duration: Time,
    /// ε, if the bounds may use offsets and phases.
    pub clock_error: Option<Time>,
    /// The open ones.
    pub assumptions: Arc<[Assumption]>,
}

#[derive(Clone, Debug)]
pub struct Port {
    pub name: String,
    /// The nodes that its link joins, if the scenario states them.
    pub from: Option<String>,
    pub to: Option<String>,
    /// c.
    pub rate: Rate,
    pub overhead: Data,
    /// The most and the least that a packet takes after its last bit.
    pub latency: Time,
    pub min_latency: Time,
    /// The least of a packet's bytes that a fragment carries before it is cut.
    pub min_fragment: Data,
    /// The longest fragment on the wire that cannot be cut.
    pub longest_uncut: Data,
    /// The length of the gate list; 0 if there is none.
    pub cycle: Time,
    /// When preemptable fragments may start. `None` if no gate entry holds them back.
    pub release: Option<Gate>,
    /// When they are sure to be allowed, however early the holds come and however the clock wanders.
    pub sure_release: Option<Gate>,
    /// 2ε: an edge of the gate list may come this much later than the earliest that the clock allows.
    pub gate_jitter: Time,
    pub queues: ByRank<Queue>,
}

#[derive(Clone, Debug)]
pub struct Queue {
    pub name: String,
    /// I, if it has a credit-based shaper.
    pub idle_slope: Option<Rate>,
    pub freezes: bool,
    pub is_regulated: bool,
    /// Q, if it is in its port's round robin.
    pub quantum: Option<Data>,
    pub is_preemptable: bool,
    /// Whether its flows' packets are long enough to be cut, and a hold or an express flow can meet them.
    pub can_be_cut: bool,
    /// A free link takes the queue with the least: express ones first, and then by rank. A round robin has one for all.
    pub precedence: usize,
    /// The least and the greatest credit of its shaper. The least is not above 0.
    pub credit_limits: Option<(Data, Data)>,
    /// `None` if it is always open.
    pub gate: Option<Gate>,
    /// When it may be open, if each edge comes up to the port's gate jitter late.
    pub widest_gate: Option<Gate>,
    /// For each entry of the gate list, whether it opens this queue.
    pub openings: Vec<bool>,
    /// In the order of the flows.
    pub visits: Vec<Visit>,
}

/// A flow at one of its hops.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Visit {
    pub flow: FlowId,
    pub hop: usize,
}

#[derive(Clone, Debug)]
pub struct Flow {
    pub name: String,
    /// Its tree, with each queue once and after the one that leads to it. Never empty.
    pub hops: Vec<Hop>,
    /// The last hop of each of its paths.
    pub destinations: Vec<usize>,
    /// lᵐ and lᴹ, without overhead.
    pub smallest: Data,
    pub largest: Data,
    /// The largest on its paths. A periodic contract counts it, so that it holds at every port.
    pub overhead: Data,
    /// By its own clock. Generated sources follow this.
    pub contract: Contract,
    /// ε, or 0.
    pub clock_error: Time,
    pub source: Source,
    pub deadline: Option<Time>,
    pub placeholder: bool,
    /// Two queues in a row on its path, of which the first does not lead to the second.
    pub gap: Option<[QueueId; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hop {
    pub queue: QueueId,
    /// The hop that leads here. The first has none.
    pub before: Option<usize>,
}

impl Network {
    /// The network, or the scenario's first mistake.
    pub fn of(scenario: &Scenario) -> Result<Arc<Self>, Error> {
        scenario.validate()?;
        let error = scenario.clock_error.clone().unwrap_or_default();
        let mut ports: ByPort<Port> = scenario.ports.iter().map(|port| Port::of(port, &error)).collect();
        let directory = Directory::of(scenario);
        let flows: ByFlow<Flow> =
            scenario.flows.iter().map(|flow| Flow::of(flow, &directory, &ports, &error)).collect();
        for (flow, entry) in flows.iter_enumerated() {
            for (hop, id) in entry.queues().enumerate() {
                ports[id.port].queues[id.rank].visits.push(Visit { flow, hop });
            }
        }
        for (port, written) in ports.iter_mut().zip(&scenario.ports) {
            for rank in port.queues.keys() {
                port.queues[rank].can_be_cut = port.can_cut(rank, written, &flows);
            }
        }
        let mut network = Self {
            ports: Arc::new(ports),
            flows,
            duration: Time::ZERO,
            clock_error: scenario.clock_error.clone(),
            assumptions: scenario.assumptions.as_slice().into(),
        };
        network.duration = scenario.duration.clone().unwrap_or_else(|| network.usual_duration());
        Ok(Arc::new(network))
    }

    pub fn queue(&self, id: QueueId) -> &Queue {
        &self.ports[id.port].queues[id.rank]
    }

    /// Every queue, in file order.
    pub fn queue_ids(&self) -> impl Iterator<Item = QueueId> {
        let ports = self.ports.iter_enumerated();
        ports.flat_map(|(port, entry)| entry.queues.keys().map(move |rank| QueueId { port, rank }))
    }

    pub fn queues_at(&self, port: PortId) -> impl Iterator<Item = QueueId> + use<> {
        self.ports[port].queues.keys().map(move |rank| QueueId { port, rank })
    }

    pub fn by_queue<T>(&self, value: impl Fn(QueueId) -> T) -> ByQueue<T> {
        let of_port =
            |(port, entry): (_, &Port)| entry.queues.keys().map(|rank| value(QueueId { port, rank })).collect();
        ByQueue(self.ports.iter_enumerated().map(of_port).collect())
    }

    /// "A", or "A at bridge" if there are several ports.
    pub fn queue_label(&self, id: QueueId) -> String {
        scenario::queue_label(&self.queue(id).name, &self.ports[id.port].name, self.ports.len())
    }

    pub fn flows_in(&self, id: QueueId) -> impl Iterator<Item = FlowId> + Clone {
        self.queue(id).visits.iter().map(|visit| visit.flow)
    }

    /// The other queues of its port that have flows and can send while it is open, in the order of the file.
    pub fn competitors(&self, id: QueueId) -> impl Iterator<Item = QueueId> {
        let own = self.queue(id);
        let others = self.ports[id.port]
            .queues
            .keys()
            .filter(move |rank| *rank != id.rank)
            .map(move |rank| QueueId { rank, ..id });
        others.filter(move |&other| !self.queue(other).visits.is_empty() && self.queue(other).can_meet(own))
    }

    /// Whether a free link takes the first of two queues of a port before the second, or after it, or in turns.
    pub fn order(&self, first: QueueId, second: QueueId) -> Ordering {
        self.queue(first).precedence.cmp(&self.queue(second).precedence)
    }

    /// The competitors that go before it.
    pub fn higher(&self, id: QueueId) -> impl Iterator<Item = QueueId> {
        self.competitors(id).filter(move |&competitor| self.order(competitor, id).is_lt())
    }

    /// The competitors that it takes turns with.
    pub fn peers(&self, id: QueueId) -> impl Iterator<Item = QueueId> {
        self.competitors(id).filter(move |&competitor| self.order(competitor, id).is_eq())
    }

    /// Whether one queue's sending freezes the credit of another. That goes by the order of the file.
    pub fn freezes(&self, sender: QueueId, shaper: QueueId) -> bool {
        self.queue(shaper).freezes && sender.rank < shaper.rank && self.queue(sender).idle_slope.is_none()
    }

    /// The competitors that freeze its credit.
    pub fn freezers(&self, id: QueueId) -> impl Iterator<Item = QueueId> {
        self.competitors(id).filter(move |&competitor| self.freezes(competitor, id))
    }

    /// The preemptable queues that are listed above an express shaper, and so freeze its credit though they go after it.
    pub fn lower_freezers(&self, id: QueueId) -> impl Iterator<Item = QueueId> {
        self.freezers(id).filter(move |&freezer| self.order(freezer, id).is_gt())
    }

    /// The same flow at the hop that leads to this one.
    pub fn visit_before(&self, Visit { flow, hop }: Visit) -> Option<Visit> {
        Some(Visit { flow, hop: self.flows[flow].hops[hop].before? })
    }

    pub fn queue_of(&self, visit: Visit) -> QueueId {
        self.flows[visit.flow].hops[visit.hop].queue
    }

    /// The share of a port's link that its flows' contracts may take in the long run. Best effort counts for nothing.
    pub fn load(&self, id: PortId) -> f64 {
        let port = &self.ports[id];
        let on_the_wire = |flow: &Flow| {
            let per_packet =
                if matches!(flow.contract, Contract::Periodic { .. }) { &flow.largest } else { &flow.smallest };
            Some(flow.rate()?.to_f64() * (1.0 + port.overhead.to_f64() / per_packet.to_f64()))
        };
        let visits = port.queues.iter().flat_map(|queue| &queue.visits);
        visits.filter_map(|visit| on_the_wire(&self.flows[visit.flow])).sum::<f64>() / port.rate.to_f64()
    }

    /// The latest start or phase, plus the longest of 25 largest packets, two periods and two gate cycles.
    pub fn usual_duration(&self) -> Time {
        let mut start = Time::ZERO;
        let mut span = Time::ZERO;
        for flow in &self.flows {
            if let Source::Greedy { start: own } = &flow.source {
                start = start.max(own.clone());
            }
            if let Contract::Periodic { period, phase, .. } = &flow.contract {
                start = start.max(phase.clone().unwrap_or_default());
                span = span.max(period.times(2));
            }
            for port in flow.queues().map(|hop| &self.ports[hop.port]) {
                span = span.max(port.transmission(&flow.largest).times(25)).max(port.cycle.times(2));
            }
        }
        start + span
    }
}

impl Port {
    /// `error` is ε.
    fn of(port: &scenario::Port, error: &Time) -> Self {
        let gate_jitter = error.times(2);
        let first_in_round = port.queues.position(|queue| queue.quantum.is_some());
        let precedence = |rank: Rank, queue: &scenario::Queue| {
            let place = first_in_round.filter(|_| queue.quantum.is_some()).unwrap_or(rank);
            usize::from(place) + if queue.preemptable { port.queues.len() } else { 0 }
        };
        let queue = |(rank, queue): (Rank, &scenario::Queue)| {
            let gate = port.gate(rank);
            let limits = queue.credit_limits.clone().filter(|_| queue.shaper.is_some());
            Queue {
                name: queue.name.clone(),
                idle_slope: queue.idle_slope().cloned(),
                freezes: queue.freezes(),
                is_regulated: queue.regulator.is_some(),
                quantum: queue.quantum.clone(),
                is_preemptable: queue.preemptable,
                can_be_cut: false,
                precedence: precedence(rank, queue),
                credit_limits: limits.map(|(low, high)| (low.min(Data::ZERO), high)),
                widest_gate: gate.as_ref().map(|gate| gate.widened(&gate_jitter)),
                gate,
                openings: port.openings(rank).collect(),
                visits: Vec::new(),
            }
        };
        Self {
            name: port.name.clone(),
            from: port.from.clone(),
            to: port.to.clone(),
            rate: port.rate.clone(),
            overhead: port.overhead.clone(),
            latency: port.latency.clone(),
            min_latency: port.min_latency.as_ref().unwrap_or(&port.latency).clone(),
            min_fragment: port.least_fragment(),
            longest_uncut: port.longest_uncut(),
            cycle: port.cycle(),
            release: port.release(),
            sure_release: port.sure_release().map(|release| release.narrowed([&gate_jitter, &Time::ZERO])),
            queues: port.queues.iter_enumerated().map(queue).collect(),
            gate_jitter,
        }
    }

    /// A packet that is not cut ends within its window, so its first cut comes while its queue is open.
    fn can_cut(&self, rank: Rank, written: &scenario::Port, flows: &ByFlow<Flow>) -> bool {
        let queue = &self.queues[rank];
        let is_long = |visit: &Visit| &flows[visit.flow].largest + &self.overhead > self.longest_uncut;
        let is_express = |other: &Queue| !other.is_preemptable && !other.visits.is_empty();
        let meets_express = || self.queues.iter().any(|other| is_express(other) && other.is_ever_open_with(queue));
        let meets_a_hold = || {
            let advance = written.most_advance();
            let mut start = written.gate_offset.clone();
            written.gates.iter().zip(&queue.openings).any(|(entry, is_open)| {
                let is_open_before =
                    || !advance.is_zero() && !queue.open_within([&(&start - &advance), &start]).is_empty();
                let meets = entry.hold && (*is_open || is_open_before());
                start = &start + &entry.duration;
                meets
            })
        };
        // By a clock that wanders, a packet can seem to fit and still outlast its closing.
        let overruns = &self.rate * &self.gate_jitter > Data::bytes(UNCUT_END_BYTES);
        let is_cut_late = || overruns && (self.release.is_some() || self.queues.iter().any(is_express));
        queue.is_preemptable && queue.visits.iter().any(is_long) && (meets_express() || meets_a_hold() || is_cut_late())
    }

    /// By how much the latency varies.
    pub fn latency_jitter(&self) -> Time {
        &self.latency - &self.min_latency
    }

    /// The time on the wire of a packet of this size, overhead added.
    pub fn transmission(&self, size: &Data) -> Time {
        (size + &self.overhead) / &self.rate
    }
}

impl Queue {
    /// The spans between two times in which its gate may be open.
    pub fn open_within(&self, [from, until]: [&Time; 2]) -> Vec<[Time; 2]> {
        let gate = self.widest_gate.as_ref();
        gate.map_or_else(|| vec![[from.clone(), until.clone()]], |gate| gate.open_within([from, until]))
    }

    /// Whether its gate is open whenever that of another queue of the port is.
    pub fn is_open_whenever(&self, other: &Self) -> bool {
        self.openings.iter().zip(&other.openings).all(|(own, theirs)| *own || !*theirs)
    }

    /// Whether it can send while the gate of another queue of the port is open. A packet that was cut can at any time.
    pub fn can_meet(&self, other: &Self) -> bool {
        self.can_be_cut || self.is_ever_open_with(other)
    }

    /// Whether the gates of two queues of a port are ever open together.
    pub fn is_ever_open_with(&self, other: &Self) -> bool {
        self.openings.is_empty() || self.openings.iter().zip(&other.openings).any(|(own, theirs)| *own && *theirs)
    }
}

impl Flow {
    fn of(flow: &scenario::Flow, directory: &Directory<'_>, ports: &ByPort<Port>, error: &Time) -> Self {
        let mut hops = Vec::new();
        let mut places = HashMap::new();
        let mut destinations = Vec::new();
        let routes = directory.routes(flow);
        for route in &routes {
            let mut before = None;
            for &queue in route {
                let place = places.entry(queue).or_insert_with(|| {
                    hops.push(Hop { queue, before });
                    hops.len() - 1
                });
                before = Some(*place);
            }
            destinations.extend(before);
        }
        Self {
            name: flow.name.clone(),
            smallest: flow.smallest().clone(),
            largest: flow.max_packet.clone(),
            overhead: hops.iter().map(|hop| &ports[hop.queue.port].overhead).max().cloned().unwrap_or_default(),
            hops,
            destinations,
            contract: flow.contract.clone(),
            clock_error: error.clone(),
            source: flow.source.clone(),
            deadline: flow.deadline.clone(),
            placeholder: flow.placeholder,
            gap: directory.gap(&routes),
        }
    }

    /// What it may send in true time. A period is kept by a clock, so each of its packets may be ε early or late.
    pub fn true_contract(&self) -> Contract {
        let mut contract = self.contract.clone();
        if let Contract::Periodic { period, jitter, phase, .. } = &mut contract {
            *jitter = &*jitter + self.clock_error.times(2);
            if let Some(phase) = phase {
                let early = &*phase - &self.clock_error;
                let laps = (-early.over(period)).ceil().max(0.into());
                *phase = early + period.times(laps);
            }
        }
        contract
    }

    pub fn first_queue(&self) -> QueueId {
        self.hops[0].queue
    }

    pub fn queues(&self) -> impl Iterator<Item = QueueId> + Clone {
        self.hops.iter().map(|hop| hop.queue)
    }

    /// The hops from the source up to and including this one.
    pub fn way_to(&self, hop: usize) -> Vec<usize> {
        let mut way: Vec<usize> = std::iter::successors(Some(hop), |&hop| self.hops[hop].before).collect();
        way.reverse();
        way
    }

    /// The long-run rate that the contract allows, without overhead.
    pub fn rate(&self) -> Option<Rate> {
        self.contract.rate(&self.largest)
    }
}
