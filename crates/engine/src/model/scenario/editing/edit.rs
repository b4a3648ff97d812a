//! Every change that can be made to a scenario. Removals carry their references along.

use serde::{Deserialize, Serialize};

use super::assumptions;
use super::map_edit::{self, MapEdit};
use super::names::unused_name;
use super::rename;
use super::rerouting;
use crate::model::id::{FlowId, PortId, QueueId};
use crate::model::scenario::{
    Contract, Finish, Flow, GateEntry, Map, Owner, Parameter, Plot, Queue, Regulator, Scenario, Shaper, Source,
    SweepPlan,
};
use crate::numbers::exact::{Exact, ratio};
use crate::numbers::quantity::{Data, Time};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Edit {
    Set(Parameter, Exact),
    Rename(Owner, String),
    Remove(Owner),
    Duplicate(Owner),
    /// One place earlier if the flag is set, or else one later.
    Move(Owner, bool),
    AddQueue(PortId),
    AddFlow(QueueId),
    AddGateEntry(PortId),
    AddPacket(FlowId, Time, Data),
    /// A queue has a shaper or a quantum, so each of these two takes the other away.
    Shape(QueueId, Option<Shaper>),
    Share(QueueId, Option<Data>),
    /// Makes a queue preemptable or express, and with it all that it takes turns with.
    Preempt(QueueId, bool),
    /// Gives a queue a largest packet, or takes that away.
    LimitSize(QueueId, Option<Data>),
    Regulate(QueueId, Option<Regulator>),
    /// Takes a shaper's credit limits away.
    Unclamp(QueueId),
    MinLatency(PortId, Option<Time>),
    MinFragment(PortId, Option<Data>),
    HoldAdvance(PortId, Option<Time>),
    /// Opens or closes a queue's gate in one entry of its port's list.
    Open(QueueId, usize, bool),
    /// Whether an entry of a port's list holds preemptable packets back.
    Hold(PortId, usize, bool),
    /// Gives its class at these ports the settings of a queue.
    CopyShaper(QueueId, Vec<PortId>),
    CopyGates(PortId, Vec<PortId>),
    Map(MapEdit),
    ReplaceFlow(FlowId, Box<Flow>),
    /// Gives a flow these paths. The nodes stay what they were, so that a gap shows.
    Route(FlowId, Vec<Vec<String>>),
    /// Closes the gaps in a flow's path.
    Reroute(FlowId),
    /// Confirms the open assumption of this index.
    Confirm(usize),
    Duration(Option<Time>),
    ClockError(Option<Time>),
    Sweep(SweepPlan),
    Calculator(Vec<String>),
    Finish(QueueId, Plot, Finish),
    Replace(Box<Scenario>),
    /// One after another, as one step.
    All(Vec<Edit>),
}

fn after<Id: From<usize> + Into<usize>>(id: Id) -> Id {
    (id.into() + 1).into()
}

fn swap_with_neighbour<T>(list: &mut [T], index: usize, earlier: bool) -> Option<()> {
    let other = if earlier { index.checked_sub(1)? } else { index + 1 };
    if index.max(other) >= list.len() {
        return None;
    }
    list.swap(index, other);
    Some(())
}

impl Scenario {
    /// `None` if the edit names something that is not there, or cannot be made.
    pub fn apply(&mut self, edit: Edit) -> Option<()> {
        match edit {
            Edit::Set(parameter, value) => self.set(parameter, value)?,
            Edit::Rename(owner, name) => rename::apply(self, owner, name)?,
            Edit::Remove(owner) => self.remove(owner)?,
            Edit::Duplicate(owner) => self.duplicate(owner)?,
            Edit::Move(owner, earlier) => self.reorder(owner, earlier)?,
            Edit::AddQueue(port) => {
                let port = self.ports.get_mut(port)?;
                let name = unused_name("queue", port.queues.iter().map(|queue| &queue.name));
                // It shares the windows of the lowest queue.
                let lowest = port.queues.last()?.name.clone();
                for entry in port.gates.iter_mut().filter(|entry| entry.open.contains(&lowest)) {
                    entry.open.push(name.clone());
                }
                port.queues.push(Queue::unshaped(name));
            }
            Edit::AddFlow(id) => self.add_flow(id)?,
            Edit::AddGateEntry(port) => {
                let port = self.ports.get_mut(port)?;
                let open = port.queues.iter().map(|queue| queue.name.clone()).collect();
                port.gates.push(GateEntry::new(open, Time::microseconds(250)));
            }
            Edit::AddPacket(flow, time, size) => {
                let packets = self.packets_mut(flow)?;
                packets.insert(
                    packets.iter().rposition(|packet| packet.0 <= time).map_or(0, |last| last + 1),
                    (time, size),
                );
            }
            Edit::Shape(id, shaper) => {
                let queue = self.queue_mut(id)?;
                if shaper.is_some() {
                    queue.quantum = None;
                }
                queue.shaper = shaper;
            }
            Edit::Share(id, quantum) => self.share(id, quantum)?,
            Edit::Preempt(id, preemptable) => self.preempt(id, preemptable)?,
            Edit::Hold(port, entry, hold) => self.ports.get_mut(port)?.gates.get_mut(entry)?.hold = hold,
            Edit::LimitSize(id, limit) => self.queue_mut(id)?.max_packet = limit,
            Edit::Regulate(id, regulator) => self.queue_mut(id)?.regulator = regulator,
            Edit::Open(id, entry, open) => {
                let name = self.queue_mut(id)?.name.clone();
                let list = &mut self.ports[id.port].gates.get_mut(entry)?.open;
                list.retain(|listed| *listed != name);
                if open {
                    list.push(name);
                }
            }
            Edit::CopyShaper(from, to) => map_edit::copy_shaper(self, from, &to)?,
            Edit::CopyGates(from, to) => map_edit::copy_gates(self, from, &to)?,
            Edit::Map(edit) => map_edit::apply(self, edit)?,
            Edit::ReplaceFlow(index, flow) => *self.flows.get_mut(index)? = *flow,
            Edit::Route(index, routes) => {
                let map = Map::of(self);
                if map.is_told.iter().all(|is_told| *is_told) {
                    rerouting::state_ends(self, &map);
                }
                self.flows[index] = self.flows.get(index)?.with_routes(routes);
            }
            Edit::Reroute(flow) => rerouting::close_gaps(self, flow)?,
            Edit::Confirm(index) => {
                if index >= self.assumptions.len() {
                    return None;
                }
                self.assumptions.remove(index);
            }
            Edit::Unclamp(id) => self.queue_mut(id)?.credit_limits = None,
            Edit::MinLatency(port, least) => self.ports.get_mut(port)?.min_latency = least,
            Edit::MinFragment(port, size) => self.ports.get_mut(port)?.min_fragment = size,
            Edit::HoldAdvance(port, advance) => self.ports.get_mut(port)?.hold_advance = advance,
            Edit::Duration(duration) => self.duration = duration,
            Edit::ClockError(error) => self.clock_error = error,
            Edit::Sweep(plan) => self.sweep = Some(plan),
            Edit::Calculator(lines) => self.calculator = lines,
            Edit::Finish(id, plot, finish) => {
                let figures = &mut self.queue_mut(id)?.figures;
                figures.insert(plot, finish);
                figures.retain(|_, finish| *finish != Finish::default());
            }
            Edit::All(edits) => {
                for edit in edits {
                    self.apply(edit)?;
                }
            }
            Edit::Replace(scenario) => *self = *scenario,
        }
        Some(())
    }

    fn queue_mut(&mut self, id: QueueId) -> Option<&mut Queue> {
        self.ports.get_mut(id.port)?.queues.get_mut(id.rank)
    }

    /// A queue that joins a round robin becomes express or preemptable as the others are.
    fn share(&mut self, id: QueueId, quantum: Option<Data>) -> Option<()> {
        let member = self.ports.get(id.port)?.queues.iter().find(|queue| queue.quantum.is_some());
        let preemptable = member.map(|member| member.preemptable);
        let queue = self.queue_mut(id)?;
        if quantum.is_some() {
            queue.shaper = None;
            queue.preemptable = preemptable.unwrap_or(queue.preemptable);
        }
        queue.quantum = quantum;
        Some(())
    }

    fn preempt(&mut self, id: QueueId, preemptable: bool) -> Option<()> {
        let takes_turns = self.queue_mut(id)?.quantum.is_some();
        for (rank, queue) in self.ports[id.port].queues.iter_mut_enumerated() {
            if rank == id.rank || (takes_turns && queue.quantum.is_some()) {
                queue.preemptable = preemptable;
            }
        }
        Some(())
    }

    fn packets_mut(&mut self, flow: FlowId) -> Option<&mut Vec<(Time, Data)>> {
        match &mut self.flows.get_mut(flow)?.source {
            Source::Packets(packets) => Some(packets.to_mut()),
            _ => None,
        }
    }

    fn remove(&mut self, owner: Owner) -> Option<()> {
        match owner {
            Owner::Port(port) if port < self.ports.next_key() && self.ports.len() > 1 => {
                rerouting::withdraw(self, &[port], |flow| !flow.names_no_port());
                let name = self.ports.remove(port).name;
                assumptions::forget(self, &[name], &[]);
            }
            Owner::Queue(id) if self.has_queue(id) && self.ports[id.port].queues.len() > 1 => {
                let name = self.queue(id).name.clone();
                rerouting::withdraw(self, &[id.port], |flow| flow.queue == name);
                let port = &mut self.ports[id.port];
                port.queues.remove(id.rank);
                for entry in &mut port.gates {
                    entry.open.retain(|open| *open != name);
                }
            }
            Owner::Gate(port, entry) if entry < self.ports.get(port)?.gates.len() => {
                self.ports[port].gates.remove(entry);
            }
            Owner::Flow(flow) if flow < self.flows.next_key() => {
                let name = self.flows.remove(flow).name;
                assumptions::forget(self, &[], &[name]);
            }
            Owner::Packet(flow, index) if index < self.flows.get(flow)?.source.packets().len() => {
                self.packets_mut(flow)?.remove(index);
            }
            _ => return None,
        }
        Some(())
    }

    fn duplicate_flow(&mut self, index: FlowId) -> Option<Flow> {
        let flow = self.flows.get(index)?.clone();
        let name = unused_name(&flow.name, self.flows.iter().map(|flow| &flow.name));
        assumptions::assume_alike(self, Owner::Flow(index), &flow.name, &name);
        Some(Flow { name, ..flow })
    }

    fn duplicate(&mut self, owner: Owner) -> Option<()> {
        match owner {
            Owner::Flow(flow) => {
                let copy = self.duplicate_flow(flow)?;
                self.flows.insert(after(flow), copy);
            }
            // The copy becomes the next hop of every flow that passes the port.
            Owner::Port(index) => {
                let mut copy = self.ports.get(index)?.clone();
                let original = std::mem::take(&mut copy.name);
                copy.from = None;
                copy.to = None;
                copy.name = unused_name(&original, self.ports.iter().map(|port| &port.name));
                for flow in &mut self.flows {
                    if flow.names_no_port() {
                        flow.path.push(original.clone());
                    }
                    for route in flow.routes_mut() {
                        if let Some(hop) = route.iter().position(|hop| *hop == original) {
                            route.insert(hop + 1, copy.name.clone());
                        }
                    }
                }
                assumptions::assume_alike(self, owner, &original, &copy.name);
                self.ports.insert(after(index), copy);
            }
            Owner::Queue(id) => {
                let original = self.queue_mut(id)?.clone();
                let name = unused_name(
                    &original.name,
                    self.ports.iter().flat_map(|port| &port.queues).map(|queue| &queue.name),
                );
                for flow in self.flows_in(id).collect::<Vec<_>>() {
                    let copy = self.duplicate_flow(flow)?;
                    self.flows.push(Flow {
                        queue: name.clone(),
                        path: self.path_through(id.port),
                        paths: Vec::new(),
                        ..copy
                    });
                }
                let port = &mut self.ports[id.port];
                for entry in port.gates.iter_mut().filter(|entry| entry.open.contains(&original.name)) {
                    entry.open.push(name.clone());
                }
                port.queues.insert(after(id.rank), Queue { name, ..original });
            }
            _ => return None,
        }
        Some(())
    }

    fn reorder(&mut self, owner: Owner, earlier: bool) -> Option<()> {
        match owner {
            Owner::Port(port) => swap_with_neighbour(&mut self.ports.raw, port.into(), earlier),
            Owner::Queue(id) => {
                swap_with_neighbour(&mut self.ports.get_mut(id.port)?.queues.raw, id.rank.into(), earlier)
            }
            Owner::Gate(port, entry) => swap_with_neighbour(&mut self.ports.get_mut(port)?.gates, entry, earlier),
            // Past the next flow of the same queue, which is its neighbour in the editor.
            Owner::Flow(flow) => {
                let queue = &self.flows.get(flow)?.queue;
                let mut siblings = self.flows.keys().filter(|&other| self.flows[other].queue == *queue);
                let other =
                    if earlier { siblings.rfind(|&other| other < flow) } else { siblings.find(|&other| other > flow) }?;
                self.flows.swap(flow, other);
                Some(())
            }
            _ => None,
        }
    }

    /// The path of a flow that passes this port alone.
    pub fn path_through(&self, port: PortId) -> Vec<String> {
        if self.ports.len() > 1 { vec![self.ports[port].name.clone()] } else { Vec::new() }
    }

    fn add_flow(&mut self, id: QueueId) -> Option<()> {
        let queue = self.queue_mut(id)?.name.clone();
        let contract =
            Contract::TokenBucket { burst: Data::bytes(1000), rate: self.ports[id.port].rate.times(ratio(1, 50)) };
        let name = unused_name("flow", self.flows.iter().map(|flow| &flow.name));
        self.flows
            .push(Flow { path: self.path_through(id.port), ..Flow::new(name, queue, Data::bytes(250), contract) });
        Some(())
    }
}
