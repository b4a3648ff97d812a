//! A queue's gate, in ticks.

use crate::model::meter::Convert;
use crate::model::scenario;
use crate::sim::tick::Tick;

/// A gate, with its present state and how long that lasts.
#[derive(Clone)]
pub(in crate::sim) struct Gate<T> {
    cycle: T,
    /// Opening and closing times within a cycle, alternating, from the cycle before to the one after.
    edges: Vec<T>,
    pub open: bool,
    pub until: T,
}

impl<T: Tick> Gate<T> {
    pub fn new(gate: &scenario::Gate, convert: Convert<'_, T>) -> Self {
        let cycle = convert(&gate.cycle, 1);
        let once: Vec<T> = gate
            .windows
            .iter()
            .flat_map(|(start, length)| [convert(start, 1), convert(&(start + length), 1)])
            .collect();
        let before = once.iter().map(|edge| edge.minus(&cycle));
        let after = once.iter().map(|edge| edge.plus(&cycle));
        let edges = before.chain(once.iter().cloned()).chain(after).collect();
        Self { cycle, edges, open: false, until: T::default() }
    }

    /// Takes the state just after `now`, which never goes back.
    pub fn advance(&mut self, now: &T) {
        if *now >= self.until {
            let phase = now.remainder(&self.cycle);
            let next = self.edges.partition_point(|edge| *edge <= phase);
            self.open = next % 2 == 1;
            self.until = now.minus(&phase).plus(self.edges.get(next).unwrap_or(&self.cycle));
        }
    }
}
