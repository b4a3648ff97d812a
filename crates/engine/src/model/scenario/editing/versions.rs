//! The same port, queue, flow or packet in another version of a scenario.

use std::sync::Arc;

use typed_index_collections::TiVec;

use crate::model::id::{FlowId, FlowPacket, PortId, QueueId};
use crate::model::scenario::{Owner, Parameter, Scenario};

pub trait Identity: Copy {
    /// The id in `to` of what this names in `from`. `None` if it is gone.
    fn carried(self, from: &Scenario, to: &Scenario) -> Option<Self>;
}

/// An id together with the version that it is of, so that it can be kept while the scenario changes.
#[derive(Clone, Debug)]
pub struct Bookmark<T> {
    scenario: Arc<Scenario>,
    id: T,
}

impl<T: Identity> Bookmark<T> {
    pub fn new(scenario: &Arc<Scenario>, id: T) -> Self {
        Self { scenario: scenario.clone(), id }
    }

    pub fn within(&self, scenario: &Scenario) -> Option<T> {
        self.id.carried(&self.scenario, scenario)
    }
}

/// The entry of the same name. If there is none, a newcomer in the same place is the same entry under a new name.
fn by_name<Id, T>(id: Id, [from, to]: [&TiVec<Id, T>; 2], name: fn(&T) -> &String) -> Option<Id>
where
    Id: Copy + From<usize>,
    usize: From<Id>,
{
    let old = name(from.get(id)?);
    let in_its_place = to.get(id).map(name);
    if in_its_place == Some(old) {
        return Some(id);
    }
    let is_new = |found: &String| from.iter().all(|entry| name(entry) != found);
    to.position(|entry| name(entry) == old).or_else(|| in_its_place.is_some_and(is_new).then_some(id))
}

/// For entries without names: an entry keeps its place unless some were added or removed before it.
fn by_place<T: PartialEq>(index: usize, [from, to]: [&[T]; 2]) -> Option<usize> {
    let unchanged = || from.iter().zip(to).take_while(|(old, new)| old == new).count();
    if from.len() == to.len() || index < unchanged() {
        return Some(index);
    }
    let moved = (index + to.len()).checked_sub(from.len())?;
    (moved >= unchanged() && to.get(moved) == from.get(index)).then_some(moved)
}

impl Identity for PortId {
    fn carried(self, from: &Scenario, to: &Scenario) -> Option<Self> {
        by_name(self, [&from.ports, &to.ports], |port| &port.name)
    }
}

impl Identity for QueueId {
    fn carried(self, from: &Scenario, to: &Scenario) -> Option<Self> {
        let port = self.port.carried(from, to)?;
        let queues = [&from.ports[self.port].queues, &to.ports[port].queues];
        Some(Self { port, rank: by_name(self.rank, queues, |queue| &queue.name)? })
    }
}

impl Identity for FlowId {
    fn carried(self, from: &Scenario, to: &Scenario) -> Option<Self> {
        by_name(self, [&from.flows, &to.flows], |flow| &flow.name)
    }
}

impl Identity for FlowPacket {
    fn carried(self, from: &Scenario, to: &Scenario) -> Option<Self> {
        let flow = self.flow.carried(from, to)?;
        let lists = [from.flows[self.flow].source.packets(), to.flows[flow].source.packets()];
        // A generated packet has only its number.
        let number = if lists[0].is_empty() { self.number } else { by_place(self.number, lists)? };
        Some(Self { flow, number })
    }
}

impl Identity for Owner {
    fn carried(self, from: &Scenario, to: &Scenario) -> Option<Self> {
        Some(match self {
            Self::Scenario => self,
            Self::Port(id) => Self::Port(id.carried(from, to)?),
            Self::Queue(id) => Self::Queue(id.carried(from, to)?),
            Self::Class(id) => Self::Class(id.carried(from, to)?),
            Self::Flow(id) => Self::Flow(id.carried(from, to)?),
            Self::Gate(old, entry) => {
                let new = old.carried(from, to)?;
                Self::Gate(new, by_place(entry, [&from.ports[old].gates, &to.ports[new].gates])?)
            }
            Self::Packet(flow, number) => {
                let FlowPacket { flow, number } = FlowPacket { flow, number }.carried(from, to)?;
                Self::Packet(flow, number)
            }
        })
    }
}

impl Identity for Parameter {
    fn carried(self, from: &Scenario, to: &Scenario) -> Option<Self> {
        Some(self.owner.carried(from, to)?.with(self.field)).filter(|&parameter| to.value(parameter).is_some())
    }
}
