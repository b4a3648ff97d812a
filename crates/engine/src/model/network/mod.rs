//! A valid scenario with its names resolved: all that the engine takes, so that none of its lookups can fail.

mod flow;
mod port;

use std::cmp::Ordering;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use self::flow::{Flow, Hop};
pub(crate) use self::port::UNCUT_END_BYTES;
pub use self::port::{Port, Queue, Visit};
use crate::Error;
use crate::model::id::{ByFlow, ByPort, ByQueue, FlowId, PortId, QueueId};
use crate::model::scenario;
use crate::model::scenario::{Assumption, Contract, Directory, Scenario, Source};
use crate::numbers::quantity::Time;
use crate::support::transfer::shared;

/// Its ids are those of the scenario that it was made from.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Network {
    /// Shared with the copies that differ only in their traffic.
    #[serde(with = "shared")]
    pub ports: Arc<ByPort<Port>>,
    pub flows: ByFlow<Flow>,
    /// When generated sources stop.
    pub duration: Time,
    /// ε, if the bounds may use offsets and phases.
    pub clock_error: Option<Time>,
    /// The open ones.
    pub assumptions: Arc<[Assumption]>,
}

impl Network {
    /// The network, or the scenario's first mistake.
    pub fn of(scenario: &Scenario) -> Result<Arc<Self>, Error> {
        scenario.validate()?;
        let error = scenario.clock_error.clone().unwrap_or_default();
        let mut ports: ByPort<Port> = scenario.ports.iter().map(|port| Port::of(port, &error)).collect();
        let directory = Directory::of(scenario);
        let flows: ByFlow<Flow> =
            scenario.flows.iter().map(|flow| Flow::of(flow, &directory, &scenario.ports, &error)).collect();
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

    /// The preemptable queues that are listed above an express shaper, and so freeze its credit though they go after
    /// it.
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

    /// Roughly what its bounds cost: one for each port and each hop of a flow, and one for each gate entry of each
    /// queue in use. A unit takes 0.1 to 0.4 ms. It is counted and not timed, so every computer draws the same line.
    pub fn effort(&self) -> usize {
        let used = self.queue_ids().map(|id| self.queue(id)).filter(|queue| !queue.visits.is_empty());
        self.ports.len() + used.map(|queue| queue.visits.len() + queue.openings.len()).sum::<usize>()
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
