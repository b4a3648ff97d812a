//! The packets that a port has yet to take.

use std::collections::BinaryHeap;

use crate::sim::port::queue::Packet;

/// Earliest first. It has only the next packet of each flow.
#[derive(Clone)]
pub(in crate::sim) struct Line<T> {
    /// Apart from the rest, as it is read at every step, and its flow's next packet often takes its place.
    first: Option<Packet<T>>,
    rest: BinaryHeap<Packet<T>>,
}

impl<T: Ord> Line<T> {
    pub fn new() -> Self {
        Self { first: None, rest: BinaryHeap::new() }
    }

    #[inline(always)]
    pub fn peek(&self) -> Option<&Packet<T>> {
        self.first.as_ref()
    }

    pub fn push(&mut self, packet: Packet<T>) {
        self.rest.extend(self.first.take());
        self.replace_first(Some(packet));
    }

    /// Drops the first packet, and puts `next` in its place in the order.
    #[inline(always)]
    pub fn replace_first(&mut self, next: Option<Packet<T>>) {
        self.first = next;
        if !self.rest.is_empty() {
            self.bring_earliest_forward();
        }
    }

    #[inline(never)]
    fn bring_earliest_forward(&mut self) {
        let Some(first) = &mut self.first else {
            self.first = self.rest.pop();
            return;
        };
        // The earlier packet is the greater.
        if let Some(mut second) = self.rest.peek_mut().filter(|second| **second > *first) {
            std::mem::swap(first, &mut second);
        }
    }
}
