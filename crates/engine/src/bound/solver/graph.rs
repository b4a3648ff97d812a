//! Which queue's bounds need which, and so the order in which to work them out.

use std::cmp::Reverse;

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use petgraph::visit::DfsPostOrder;

use crate::bound::traffic::arrivals::is_periodic;
use crate::model::id::{ByQueue, PortId, QueueId};
use crate::model::network::{Network, Visit};

/// Whether a flow's way to a queue bears on its arrivals. A regulator restores the contract, but the way there still
/// tells where the steps of a periodic flow are, and when packets can come.
pub(crate) fn looks_back(network: &Network, visit: Visit) -> bool {
    let is_timed = is_periodic(&network.flows[visit.flow]) || network.clock_error.is_some();
    is_timed || !network.queue(network.queue_of(visit)).is_regulated
}

/// The queues of a port that have flows.
fn in_use_at(network: &Network, port: PortId) -> impl Iterator<Item = QueueId> {
    network.queues_at(port).filter(|&id| !network.queue(id).visits.is_empty())
}

/// The queues of a port that freeze a shaper which goes before them, lowest first.
pub(crate) fn all_lower_freezers(network: &Network, port: PortId) -> Vec<QueueId> {
    let mut freezers: Vec<QueueId> = in_use_at(network, port).flat_map(|id| network.lower_freezers(id)).collect();
    freezers.sort_by_key(|&id| Reverse((network.queue(id).precedence, id.rank)));
    freezers.dedup();
    freezers
}

/// The other queues of its port whose arrivals it needs, though their own bounds may come after its own.
pub(crate) fn partners(network: &Network, id: QueueId) -> Vec<QueueId> {
    let queue = network.queue(id);
    if queue.freezes && network.lower_freezers(id).next().is_some() {
        let freezers = all_lower_freezers(network, id.port);
        let delays_one = |other: QueueId| freezers.iter().any(|&freezer| network.order(other, freezer).is_le());
        return in_use_at(network, id.port).filter(|&other| other != id && delays_one(other)).collect();
    }
    if queue.quantum.is_some() { network.peers(id).collect() } else { Vec::new() }
}

/// Its own visits and those of its partners.
pub(crate) fn visits_read(network: &Network, id: QueueId) -> impl Iterator<Item = Visit> {
    partners(network, id).into_iter().chain([id]).flat_map(|read| &network.queue(read).visits).copied()
}

/// The queues that those come from.
pub fn sources(network: &Network, id: QueueId) -> impl Iterator<Item = QueueId> {
    let visits = visits_read(network, id).filter(|&visit| looks_back(network, visit));
    visits.filter_map(|visit| Some(network.queue_of(network.visit_before(visit)?)))
}

/// The strongly connected components, each after all that it needs. Within one, a queue comes after what it needs as
/// far as that can be. Ties go by the names of the ports, so that the order of the file makes no difference.
pub(crate) fn components(network: &Network) -> Vec<Vec<QueueId>> {
    let by_name = |mut queues: Vec<QueueId>| {
        queues.sort_unstable_by_key(|id| (id.rank, &network.ports[id.port].name));
        queues
    };
    let queues = by_name(network.queue_ids().collect());
    let mut needs = DiGraphMap::<QueueId, ()>::new();
    for &id in &queues {
        needs.add_node(id);

        for needed in by_name(network.higher(id).chain(sources(network, id)).collect()) {
            needs.add_edge(id, needed, ());
        }
    }
    let mut places: ByQueue<usize> = network.by_queue(|_| 0);
    let mut count: usize = 0;
    let mut search = DfsPostOrder::empty(&needs);
    for id in queues {
        search.move_to(id);
        while let Some(done) = search.next(&needs) {
            places[done] = count;
            count += 1;
        }
    }
    let mut components = kosaraju_scc(&needs);
    for queues in components.iter_mut() {
        queues.sort_unstable_by_key(|&id| places[id]);
    }
    components
}
