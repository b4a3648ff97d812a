//! The queue to show while parameters move, if the user names none.

use crate::model::id::QueueId;
use crate::model::network::Network;
use crate::model::scenario::{Contract, Owner, Parameter};

/// Whether a parameter enters a queue's bound at that queue's own port.
pub fn bears_on(network: &Network, parameter: Parameter, queue: QueueId) -> bool {
    let goes_first = |other: QueueId| other.port == queue.port && network.order(other, queue).is_le();
    let bears = match parameter.owner {
        Owner::Scenario => true,
        Owner::Port(port) | Owner::Gate(port, _) => port == queue.port,
        Owner::Queue(other) => goes_first(other),
        Owner::Class(class) => {
            let mut queues = network.ports[queue.port].queues.keys().map(|rank| QueueId { rank, ..queue });
            queues.any(|other| network.queue(other).name == network.queue(class).name && goes_first(other))
        }
        Owner::Flow(flow) | Owner::Packet(flow, _) => network.flows[flow].queues().any(|hop| {
            // Of a lower queue, or one behind a shaper, only the packets' size counts.
            let passes_its_load = goes_first(hop) && network.queue(hop).idle_slope.is_none();
            let is_rival = network.competitors(queue).any(|competitor| competitor == hop);
            hop == queue || (is_rival && (passes_its_load || parameter.field.is_packet_size()))
        }),
    };
    bears && !network.queue(queue).visits.is_empty()
}

fn queue_of(network: &Network, parameter: Parameter, usual: QueueId) -> QueueId {
    let (first, own) = match parameter.owner {
        Owner::Class(class) if network.queue(class).name == network.queue(usual).name => (Some(usual), None),
        Owner::Queue(queue) | Owner::Class(queue) => (Some(queue), None),
        Owner::Flow(flow) | Owner::Packet(flow, _) => (None, Some(network.flows[flow].first_queue())),
        Owner::Scenario | Owner::Port(_) | Owner::Gate(..) => (None, None),
    };
    let likeness = |&id: &QueueId| {
        let queue = network.queue(id);
        let has_contracts = network.flows_in(id).all(|flow| network.flows[flow].contract != Contract::BestEffort);
        let is_same_class = queue.name == network.queue(usual).name;
        [Some(id) == first, id == usual, has_contracts, Some(id) == own, is_same_class, queue.idle_slope.is_some()]
    };
    let candidates = network.queue_ids().filter(|&queue| bears_on(network, parameter, queue));
    candidates.min_by_key(|id| std::cmp::Reverse(likeness(id))).or(first).unwrap_or(usual)
}

/// A queue's own parameter leads to that queue. Any other keeps `usual` if it bears on it, and else leads to one that
/// it does bear on. Of several parameters, the first has the last word.
pub fn followed_queue(network: &Network, parameters: &[Parameter], usual: QueueId) -> QueueId {
    parameters.iter().rev().fold(usual, |usual, &parameter| queue_of(network, parameter, usual))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::scenario::Scenario;
    use crate::testing::network;

    #[test]
    fn each_kind_of_parameter_leads_to_a_queue_that_it_bears_on() {
        let scenario = Scenario::from_ron(include_str!("../../../../../tests/verdicts/two-shaped-ports.ron")).unwrap();
        let network = network(&scenario);
        let cases: [(&[&str], &str); 11] = [
            (&["second.A.idle_slope"], "A at second"),
            (&["first.B.idle_slope"], "B at first"),
            (&["second.rate"], "A at second"),
            (&["clock_error"], "A at first"),
            (&["near.burst"], "A at first"),
            (&["far.burst"], "A at second"),
            (&["lower.burst"], "B at first"),
            (&["lower.max_packet"], "A at first"),
            (&["files.max_packet"], "A at second"),
            (&["clock_error", "first.B.idle_slope"], "B at first"),
            (&["second.A.idle_slope", "near.burst"], "A at second"),
        ];
        for (names, expected) in cases {
            let parameters: Vec<_> = names.iter().map(|name| scenario.find_parameter(name).unwrap()).collect();
            let queue = followed_queue(&network, &parameters, scenario.main_queue());
            assert_eq!(scenario.queue_label(queue), expected, "{names:?}");
        }
    }
}
