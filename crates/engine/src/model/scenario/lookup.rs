//! Finds ports, queues and flows by name, and the queue that a scenario is most likely about.

use super::{Contract, Scenario};
use crate::Error;
use crate::error::suggestion;
use crate::model::id::{FlowId, FlowPacket, PortId, QueueId, Rank};

fn position_of<'a, Id: From<usize>>(
    kind: &str,
    name: &str,
    names: impl Iterator<Item = &'a String> + Clone,
) -> Result<Id, Error> {
    let found = names.clone().position(|known| known == name);
    found.map(Id::from).ok_or_else(|| Error::new(format!("there is no {kind} \"{name}\"; {}", suggestion(name, names))))
}

impl Scenario {
    /// By a name such as `audio#2`.
    pub fn find_packet(&self, name: &str) -> Result<FlowPacket, Error> {
        let parts = name.rsplit_once('#');
        let parts = parts.and_then(|(flow, number)| Some((flow, number.trim().parse::<usize>().ok()?.checked_sub(1)?)));
        let (flow, number) = parts.ok_or_else(|| Error::new("give a flow and a number from 1, such as audio#2"))?;
        let flow = self.find_flow(flow).or_else(|_| self.find_flow(flow.trim_end()))?;
        Ok(FlowPacket { flow, number })
    }

    /// The queue with this name, at the named port or else at the first that has one.
    pub fn find_queue(&self, port: Option<&str>, name: &str) -> Result<QueueId, Error> {
        if let Some(port) = port {
            self.find_port(port)?;
        }
        let candidates = || self.queue_ids().filter(|id| port.is_none_or(|port| self.ports[id.port].name == port));
        candidates().find(|&id| self.queue(id).name == name).ok_or_else(|| {
            Error::new(format!(
                "there is no queue \"{name}\"; {}",
                suggestion(name, candidates().map(|id| &self.queue(id).name))
            ))
        })
    }

    /// As [`Self::find_queue`], with the main queue's name if none is given.
    pub fn choose_queue(&self, port: Option<&str>, name: Option<&str>) -> Result<QueueId, Error> {
        match (port, name) {
            (_, Some(name)) => self.find_queue(port, name),
            (None, None) => Ok(self.main_queue()),
            (Some(port), None) => {
                let first = QueueId { port: self.find_port(port)?, rank: Rank::default() };
                Ok(self.find_queue(Some(port), &self.queue(self.main_queue()).name).unwrap_or(first))
            }
        }
    }

    pub fn find_flow(&self, name: &str) -> Result<FlowId, Error> {
        position_of("flow", name, self.flows.iter().map(|flow| &flow.name))
    }

    pub fn find_port(&self, name: &str) -> Result<PortId, Error> {
        position_of("port", name, self.ports.iter().map(|port| &port.name))
    }

    /// The queue that is most likely the subject: with clocks, the first of a flow with a phase. Otherwise it is the
    /// first with flows that is shaped, or takes turns, or is regulated, or else the last whose flows all have
    /// contracts, short of the lowest.
    pub fn main_queue(&self) -> QueueId {
        let used = self.queues_with_flows();
        let phased = self.flows.iter().find(|flow| self.clock_error.is_some() && flow.contract.phase().is_some());
        if let Some(first) = phased.and_then(|flow| self.first_hop(flow)) {
            return first;
        }
        let shaped = used.iter().find(|&&id| self.queue(id).shaper.is_some());
        let grouped = used.iter().find(|&&id| self.queue(id).quantum.is_some());
        let regulated = used.iter().find(|&&id| self.queue(id).regulator.is_some());
        let bounded = used[..used.len().saturating_sub(1)].iter().rev().find(|&&id| {
            id.port == used[0].port && self.flows_in(id).all(|flow| self.flows[flow].contract != Contract::BestEffort)
        });
        shaped.or(grouped).or(regulated).or(bounded).or(used.first()).copied().unwrap_or_default()
    }
}
