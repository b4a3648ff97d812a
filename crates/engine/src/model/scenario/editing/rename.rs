//! Gives something a new name, wherever the scenario refers to it.

use super::assumptions;
use crate::model::id::ByRank;
use crate::model::scenario::{Flow, Owner, Queue, Scenario};

impl Scenario {
    /// Whether a new name would collide. Two alike would merge their references, so such a rename is refused.
    pub fn name_is_taken(&self, owner: Owner, name: &str) -> bool {
        match owner {
            Owner::Port(own) => self.ports.iter_enumerated().any(|(index, port)| index != own && port.name == name),
            Owner::Flow(own) => self.flows.iter_enumerated().any(|(index, flow)| index != own && flow.name == name),
            Owner::Queue(own) => {
                let old = &self.queue(own).name;
                let has = |queues: &ByRank<Queue>, name: &str| queues.iter().any(|queue| queue.name == name);
                old != name && self.ports.iter().any(|port| has(&port.queues, old) && has(&port.queues, name))
            }
            _ => false,
        }
    }

    /// A typed name without its spaces, or why it will not do.
    pub fn fit_name(&self, owner: Owner, text: &str) -> Result<String, String> {
        match text.trim() {
            text if self.name_is_taken(owner, text) => Err(format!("\"{text}\" is used already")),
            "" if owner != Owner::Scenario => Err("a name must not be empty".to_owned()),
            text => Ok(text.to_owned()),
        }
    }
}

pub(super) fn apply(scenario: &mut Scenario, owner: Owner, name: String) -> Option<()> {
    if matches!(owner, Owner::Queue(id) if !scenario.has_queue(id)) || scenario.name_is_taken(owner, &name) {
        return None;
    }
    match owner {
        Owner::Scenario => scenario.title = name,
        Owner::Flow(flow) => {
            let old = std::mem::replace(&mut scenario.flows.get_mut(flow)?.name, name.clone());
            assumptions::rename(scenario, owner, &old, &name);
        }
        Owner::Port(port) => {
            let old = std::mem::replace(&mut scenario.ports.get_mut(port)?.name, name.clone());
            assumptions::rename(scenario, owner, &old, &name);
            for hop in scenario.flows.iter_mut().flat_map(Flow::routes_mut).flatten().filter(|hop| **hop == old) {
                hop.clone_from(&name);
            }
        }
        // A flow names one queue for its whole path, so the name changes at every port.
        Owner::Queue(id) => {
            let old = scenario.queue(id).name.clone();
            let in_ports = scenario.ports.iter_mut().flat_map(|port| {
                port.queues
                    .iter_mut()
                    .map(|queue| &mut queue.name)
                    .chain(port.gates.iter_mut().flat_map(|entry| &mut entry.open))
            });
            for used in
                in_ports.chain(scenario.flows.iter_mut().map(|flow| &mut flow.queue)).filter(|used| **used == old)
            {
                used.clone_from(&name);
            }
        }
        _ => return None,
    }
    Some(())
}
