//! A flow, with its paths as one tree of queues.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use crate::model::id::{ByPort, QueueId};
use crate::model::scenario;
use crate::model::scenario::{Contract, Directory, Source};
use crate::numbers::quantity::{Data, Rate, Time};

#[derive(Clone, Debug, Serialize, Deserialize)]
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

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Hop {
    pub queue: QueueId,
    /// The hop that leads here. The first has none.
    pub before: Option<usize>,
}

impl Flow {
    pub(super) fn of(
        flow: &scenario::Flow,
        directory: &Directory<'_>,
        ports: &ByPort<scenario::Port>,
        error: &Time,
    ) -> Self {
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
