//! How much work a run will be, before it is run.

use crate::network::{Network, Port};
use crate::scenario::{Contract, Source};

/// Up to this many packets, a run fits in a frame of the window.
pub(crate) const QUICK_PACKETS: f64 = 3000.0;

impl Network {
    /// Gates add events of their own while a queue drains, so a slow queue behind a quick gate counts as large.
    pub fn is_quick_to_run(&self) -> bool {
        self.is_quick_with(self.expected_packets())
    }

    /// The same for a run of so many transmissions.
    pub fn is_quick_with(&self, packets: f64) -> bool {
        packets <= QUICK_PACKETS && self.expected_gate_changes(packets) <= 20.0 * QUICK_PACKETS
    }

    /// About how many transmissions a run has: those that do not depend on the duration, and those per second of it.
    pub fn packet_forecast(&self) -> (f64, f64) {
        self.flows.iter().fold((0.0, 0.0), |(fixed, per_second), flow| {
            let hops = flow.hops.len() as f64;
            let size = match flow.source {
                Source::Packets(ref packets) => return (fixed + hops * packets.len() as f64, per_second),
                Source::Greedy { .. } => flow.largest.to_f64(),
                Source::Random { .. } => flow.largest.to_f64().midpoint(flow.smallest.to_f64()),
            };
            let burst = match (&flow.contract, &flow.source) {
                (_, Source::Random { .. }) => 1.0,
                (Contract::TokenBucket { burst, .. }, _) => burst.to_f64() / size,
                (Contract::Periodic { period, packets, jitter, .. }, _) => {
                    *packets as f64 * (1.0 + jitter.to_f64() / period.to_f64())
                }
                _ => 1.0,
            };
            let link = || self.ports[flow.first_queue().port].rate.clone();
            (fixed + hops * burst, per_second + hops * flow.rate().unwrap_or_else(link).to_f64() / size)
        })
    }

    /// About how many transmissions a run has.
    pub fn expected_packets(&self) -> f64 {
        let (fixed, per_second) = self.packet_forecast();
        let starts = self.flows.iter().filter_map(|flow| match &flow.source {
            Source::Greedy { start } => Some(start.to_f64()),
            Source::Random { .. } => Some(0.0),
            Source::Packets(_) => None,
        });
        fixed + per_second * (self.duration.to_f64() - starts.fold(f64::MAX, f64::min)).max(0.0)
    }

    /// At most about how many gate entries pass while the queues drain.
    fn expected_gate_changes(&self, packets: f64) -> f64 {
        let largest = self.flows.iter().map(|flow| flow.largest.to_f64()).fold(0.0, f64::max);
        let bits = packets * largest;
        let of_port = |port: &Port| {
            let slowest = port.queues.iter().filter_map(|queue| queue.idle_slope.as_ref()).fold(&port.rate, Ord::min);
            let entries = port.queues.first().map_or(0, |queue| queue.openings.len());
            bits / slowest.to_f64() / port.cycle.to_f64() * entries as f64
        };
        self.ports.iter().filter(|port| !port.cycle.is_zero()).map(of_port).sum()
    }
}
