//! How much work a run will be, before it is run.

use std::collections::HashMap;

use crate::model::id::FlowId;
use crate::model::network::{Network, Port};
use crate::model::scenario::{Contract, Source};
use crate::numbers::quantity::Time;

/// Up to this many packets, a run fits in a frame of the window.
pub const QUICK_PACKETS: f64 = 3000.0;

/// About how many transmissions the sources cause.
#[derive(Default)]
pub struct Forecast {
    pub listed: f64,
    pub bursts: f64,
    /// From `start` on, which is that of the first generated source.
    pub per_second: f64,
    pub start: Time,
}

impl Forecast {
    pub(super) fn until(&self, end: &Time) -> f64 {
        self.listed + self.bursts + self.per_second * (end.to_f64() - self.start.to_f64()).max(0.0)
    }
}

impl Network {
    /// Gates add events of their own while a queue drains, so a slow queue behind a quick gate counts as large.
    pub fn is_quick_to_run(&self) -> bool {
        self.is_quick_with(self.expected_packets())
    }

    /// The same for a run of so many transmissions.
    pub fn is_quick_with(&self, packets: f64) -> bool {
        packets <= QUICK_PACKETS && self.expected_gate_changes(packets) <= 20.0 * QUICK_PACKETS
    }

    /// The packets that each generated source sends at once.
    pub(super) fn bursts(&self) -> impl Iterator<Item = (FlowId, f64)> {
        self.flows.iter_enumerated().filter_map(|(id, flow)| {
            let packets = match (&flow.source, &flow.contract) {
                (Source::Packets(_), _) => return None,
                (Source::Greedy { .. }, Contract::TokenBucket { burst, .. }) => burst.to_f64() / flow.largest.to_f64(),
                (Source::Greedy { .. }, Contract::Periodic { period, packets, jitter, .. }) => {
                    *packets as f64 * (1.0 + jitter.to_f64() / period.to_f64())
                }
                _ => 1.0,
            };
            Some((id, packets))
        })
    }

    pub fn packet_forecast(&self) -> Forecast {
        self.forecast_with(&[])
    }

    /// `limits` has the flows that stop within their bursts, each with the packets that it sends.
    pub(super) fn forecast_with(&self, limits: &[(FlowId, u32)]) -> Forecast {
        let hops = |flow: FlowId| self.flows[flow].hops.len() as f64;
        let limits: HashMap<FlowId, u32> = limits.iter().copied().collect();
        let in_burst = |(flow, packets)| hops(flow) * limits.get(&flow).map_or(packets, |limit| f64::from(*limit));
        let mut forecast = Forecast { bursts: self.bursts().map(in_burst).sum(), ..Forecast::default() };
        let mut starts = Vec::new();
        for (id, flow) in self.flows.iter_enumerated().filter(|(id, _)| !limits.contains_key(id)) {
            let size = match &flow.source {
                Source::Packets(packets) => {
                    forecast.listed += hops(id) * packets.len() as f64;
                    continue;
                }
                Source::Greedy { start } => {
                    starts.push(start.clone());
                    flow.largest.to_f64()
                }
                Source::Random { .. } => {
                    starts.push(Time::ZERO);
                    flow.largest.to_f64().midpoint(flow.smallest.to_f64())
                }
            };
            let link = || self.ports[flow.first_queue().port].rate.clone();
            forecast.per_second += hops(id) * flow.rate().unwrap_or_else(link).to_f64() / size;
        }
        Forecast { start: starts.into_iter().min().unwrap_or_default(), ..forecast }
    }

    /// About how many transmissions a run has.
    pub fn expected_packets(&self) -> f64 {
        self.packet_forecast().until(&self.duration)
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
