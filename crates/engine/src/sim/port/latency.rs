//! The time from a packet's last bit to its next queue.

use crate::model::meter::Convert;
use crate::model::network::Port;
use crate::sim::tick::Tick;

#[derive(Clone)]
pub(in crate::sim) struct Latency<T> {
    most: T,
    /// `None` if it does not vary.
    least: Option<T>,
    /// When the last packet comes out.
    last: T,
}

impl<T: Tick> Latency<T> {
    pub fn new(port: &Port, convert: Convert<'_, T>) -> Self {
        let least = (port.min_latency < port.latency).then(|| convert(&port.min_latency, 1));
        Self { most: convert(&port.latency, 1), least, last: T::default() }
    }

    /// When a packet that ends on the wire at this time comes out. A latency that varies gathers packets into bursts:
    /// one that finds no other under way takes the most, and those behind it follow as soon as they may, a bit's time
    /// apart.
    #[inline(always)]
    pub fn pass(&mut self, end: &T, per_bit: &T) -> T {
        let Some(least) = &self.least else { return end.plus(&self.most) };
        self.last = if *end >= self.last { end.plus(&self.most) } else { end.plus(least).max(self.last.plus(per_bit)) };
        self.last.clone()
    }
}
