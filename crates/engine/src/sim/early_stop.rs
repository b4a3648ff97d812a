//! Where generated sources stop in a run that would be too long. Listed packets are all sent.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::model::id::FlowId;
use crate::model::network::Network;
use crate::numbers::exact::round_float;
use crate::numbers::quantity::{Quantity, Time};

/// The most transmissions of a run that is drawn or checked. Drawn, they take about 1.6 GB.
pub const MOST_STUDIED: f64 = 1.2e7;
/// About how many a longer one keeps of its flows' rates, and as many of their bursts.
const KEPT: f64 = 2e6;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct EarlyStop {
    /// In place of the duration.
    at: Option<Time>,
    /// A burst comes at one instant, so these flows stop after a number of packets.
    pub(super) bursts: Vec<(FlowId, u32)>,
}

impl EarlyStop {
    /// It stops nothing if the run has no more than so many transmissions.
    pub fn beyond(most: f64, network: &Network) -> Self {
        if network.expected_packets() <= most { Self::default() } else { Self::keeping(KEPT, network) }
    }

    fn keeping(kept: f64, network: &Network) -> Self {
        let forecast = network.packet_forecast();
        let at = &forecast.start + Time::new(round_float(kept / forecast.per_second.max(1e-9), 1));
        let hops_of = |bursts: &[(FlowId, f64)]| {
            bursts.iter().map(|(flow, _)| network.flows[*flow].hops.len() as f64).sum::<f64>()
        };
        let mut bursts: Vec<_> = network.bursts().collect();
        // The small bursts leave their shares to the large ones.
        let share = kept / hops_of(&bursts);
        bursts.retain(|(_, packets)| *packets > share);
        let share = (kept / hops_of(&bursts)).ceil();
        bursts.retain(|(_, packets)| *packets > share);
        Self {
            at: Some(at).filter(|at| *at < network.duration),
            bursts: bursts.into_iter().map(|(flow, _)| (flow, share as u32)).collect(),
        }
    }

    /// The network with the earlier end.
    pub(super) fn shortened(&self, network: &Arc<Network>) -> Arc<Network> {
        let until = |duration| Arc::new(Network { duration, ..Network::clone(network) });
        self.at.clone().map_or_else(|| network.clone(), until)
    }

    /// `None` if it stops nothing.
    pub fn warning(&self, network: &Network) -> Option<String> {
        let of_time = self.at.as_ref().map(|end| format!("generated sources stop at {end}"));
        let of_bursts = match self.bursts[..] {
            [] => None,
            [(flow, packets)] => Some(format!("flow {} stops after {packets} packets", network.flows[flow].name)),
            [(_, packets), ..] => Some(format!("{} flows stop after {packets} packets each", self.bursts.len())),
        };
        let parts: Vec<String> = of_time.into_iter().chain(of_bursts).collect();
        (!parts.is_empty()).then(|| format!("the whole run is too long, so {}", parts.join(", and ")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sim::{Detail, simulate_until};
    use crate::support::progress::Progress;
    use crate::testing::{flow, listed, network, one_port, us};

    /// What each flow sends in an hour, if a run keeps 1000 transmissions.
    fn sent(flows: &[String]) -> (Vec<usize>, String) {
        let mut scenario = one_port(r#"queues: [(name: "a"), (name: "b")]"#, flows);
        scenario.duration = Some(us(3_600_000_000_u64));
        let network = network(&scenario);
        let stop = EarlyStop::keeping(1000.0, &network);
        let trace = simulate_until(&network, Detail::Packets, &stop, &Progress::default()).unwrap();
        let counts = network.flows.keys().map(|flow| trace.sent_by(flow).count());
        (counts.collect(), stop.warning(&network).unwrap())
    }

    #[test]
    fn time_is_counted_from_the_first_start_and_listed_packets_are_all_sent() {
        let late = r#"max_packet: "125 B", contract: Periodic(period: "100 us"), source: Greedy(start: "1 s")"#;
        let (counts, warning) = sent(&[flow("a", late), listed("b", &[(0, 100), (9_000_000, 100)])]);
        assert_eq!(counts, [1000, 2]);
        assert_eq!(warning, "the whole run is too long, so generated sources stop at 1.1 s");
    }

    #[test]
    fn a_burst_of_any_contract_is_cut_short_and_a_small_one_is_left() {
        let small = flow("b", r#"max_packet: "125 B", contract: Periodic(period: "2 h", packets: 7)"#);
        for contract in
            [r#"TokenBucket(burst: "3 GB", rate: "1 bit/s")"#, r#"Periodic(period: "1000 h", packets: 900000)"#]
        {
            let (counts, warning) =
                sent(&[flow("a", &format!(r#"max_packet: "125 B", contract: {contract}"#)), small.clone()]);
            assert_eq!(counts, [1000, 7]);
            assert!(warning.ends_with("flow a stops after 1000 packets"), "{warning}");
        }
    }
}
