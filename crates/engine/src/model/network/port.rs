//! A port and its queues, with their gates and their precedence worked out.

use serde::{Deserialize, Serialize};

use super::flow::Flow;
use crate::model::id::{ByFlow, ByRank, FlowId, Rank};
use crate::model::scenario;
use crate::model::scenario::Gate;
use crate::numbers::quantity::{Data, Rate, Time};

/// A packet ends with more than so many bytes that nothing interrupts.
pub(crate) const UNCUT_END_BYTES: u64 = 75;

#[derive(Clone, Debug, Serialize, Deserialize)]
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

#[derive(Clone, Debug, Serialize, Deserialize)]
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
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Visit {
    pub flow: FlowId,
    pub hop: usize,
}

impl Port {
    /// `error` is ε.
    pub(super) fn of(port: &scenario::Port, error: &Time) -> Self {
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
    pub(super) fn can_cut(&self, rank: Rank, written: &scenario::Port, flows: &ByFlow<Flow>) -> bool {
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
