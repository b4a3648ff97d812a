//! Provisional bounds for the queues that are not worked out before one that needs them.

use std::collections::BTreeMap;

use super::Solver;
use super::assess::assess;
use super::graph::{all_lower_freezers, partners};
use crate::bound::delay::queue::QueueBounds;
use crate::bound::port::context::QueueContext;
use crate::model::id::QueueId;

impl Solver<'_> {
    /// In a round robin, the arrivals of all its queues. For a shaper, bounds of the lower queues that freeze it.
    pub fn provisional_bounds_for(&self, id: QueueId) -> BTreeMap<QueueId, QueueBounds> {
        let network = self.network;
        let partners = partners(self.network, id);
        if partners.is_empty() || self.sizes[id].is_none() {
            return BTreeMap::new();
        }
        let unserved = |other: QueueId| (other, QueueBounds::unserved(other, self.arrivals(other)));
        let mut provisional_bounds: BTreeMap<_, _> = partners.into_iter().chain([id]).map(unserved).collect();
        if network.queue(id).quantum.is_some() {
            return provisional_bounds;
        }
        // The lowest freezer has a bound from the port's loads alone, and each next one with those before it.
        for freezer in all_lower_freezers(network, id.port) {
            let nothing = QueueBounds::pending(freezer);
            let known = |other: QueueId| provisional_bounds.get(&other).unwrap_or(&nothing);
            if let Some(context) = QueueContext::of(network, freezer, &self.sizes, known) {
                let (bounds, _) = assess(&context, known(freezer).arrivals.clone());
                provisional_bounds.insert(freezer, bounds);
            }
        }
        provisional_bounds.retain(|other, _| network.lower_freezers(id).any(|freezer| freezer == *other));
        provisional_bounds
    }
}
