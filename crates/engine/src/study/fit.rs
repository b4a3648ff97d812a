//! Gives listed packets a contract: the least burst for a rate, and their empirical arrival curve.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use crate::model::id::{FlowId, QueueId};
use crate::model::scenario::{Assumption, Contract, Flow, Scenario};
use crate::numbers::exact::{Exact, round_float};
use crate::numbers::quantity::{Data, Quantity, Rate, Time};
use crate::support::progress::Progress;

pub const CAVEAT: &str = "A fitted contract is only as good as the capture: the flow may do worse at another time.";

/// The first rate that is offered, over the mean. At the mean itself the burst grows with the length of the capture.
const HEADROOM: f64 = 1.25;
/// Packets times interval lengths that the empirical curve may look at.
const CURVE_BUDGET: usize = 200_000_000;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Fit {
    pub flow: FlowId,
    pub name: String,
    pub rate: Rate,
    /// Whole bytes.
    pub burst: Data,
    /// In bit/s.
    pub mean_rate: f64,
    /// Corners of the empirical curve: the length of an interval, and the most bits seen in one that long.
    pub corners: Vec<[f64; 2]>,
    pub horizon: f64,
}

type Packets<'a> = [&'a (Time, Data)];

pub fn in_order(flow: &Flow) -> Vec<&(Time, Data)> {
    let mut packets: Vec<_> = flow.source.packets().iter().collect();
    packets.sort_by(|left, right| left.0.cmp(&right.0));
    packets
}

/// The bits that are followed by a gap, over the time that they span. 0 if they all come at once.
pub fn mean_rate(packets: &Packets<'_>) -> f64 {
    let [first, .., last] = packets else { return 0.0 };
    let bits: f64 = packets[..packets.len() - 1].iter().map(|packet| packet.1.to_f64()).sum();
    if first.0 == last.0 { 0.0 } else { bits / (&last.0 - &first.0).to_f64() }
}

/// The least σ, rounded up to whole bytes, and the length of the window that needs it.
pub fn least_burst(packets: &Packets<'_>, rate: &Rate, progress: &Progress) -> Option<(Data, Time)> {
    let mut level = Data::ZERO;
    let mut since = &packets.first()?.0;
    let mut now = &packets.first()?.0;
    let mut most = (Data::ZERO, Time::ZERO);
    for (time, size) in packets.iter().take_while(|_| !progress.is_cancelled()) {
        level = level - rate * (time - now);
        if level <= Data::ZERO {
            level = Data::ZERO;
            since = time;
        }
        level = level + size;
        now = time;
        if level > most.0 {
            most = (level.clone(), time - since);
        }
    }
    (!progress.is_cancelled()).then(|| (Data::bytes(1).times(Exact::from(most.0.over(&Data::bytes(1)).ceil())), most.1))
}

/// A little above the mean, or a hundredth of the flow's share of the link for packets that all come at once.
pub fn first_rate(packets: &Packets<'_>, share: f64) -> Rate {
    let mean = mean_rate(packets);
    Rate::new(round_float(if mean > 0.0 { mean * HEADROOM } else { share / 100.0 }.clamp(1.0, 1e14), 2))
}

/// The shortest interval with the most bits, among those no longer than `longest`.
fn fullest_window(packets: &[[f64; 2]], longest: f64) -> [f64; 2] {
    let mut first = 0;
    let mut bits = 0.0;
    let mut best = [0.0, 0.0];
    for &[time, size] in packets {
        bits += size;
        while time - packets[first][0] > longest {
            bits -= packets[first][1];
            first += 1;
        }
        let span = time - packets[first][0];
        if bits > best[1] || (bits == best[1] && span < best[0]) {
            best = [span, bits];
        }
    }
    best
}

impl Fit {
    /// The flows of a queue that have packets to measure.
    pub fn candidates(scenario: &Scenario, queue: QueueId) -> impl Iterator<Item = FlowId> {
        scenario.flows_in(queue).filter(|&flow| !scenario.flows[flow].source.packets().is_empty())
    }

    /// At this rate, or else at that of the flow's contract. `None` if it has no packets, or on cancelling.
    pub fn of(scenario: &Scenario, index: FlowId, rate: Option<Rate>, progress: &Progress) -> Option<Self> {
        let flow = scenario.flows.get(index)?;
        let packets = in_order(flow);
        let link = &scenario.ports[scenario.first_hop(flow)?.port].rate;
        let rate = rate
            .or_else(|| flow.contract.rate(&flow.max_packet))
            .unwrap_or_else(|| first_rate(&packets, link.to_f64()));
        let (burst, window) = least_burst(&packets, &rate, progress)?;
        let floats: Vec<[f64; 2]> = packets.iter().map(|(time, size)| [time.to_f64(), size.to_f64()]).collect();
        let span = floats[floats.len() - 1][0] - floats[0][0];
        let horizon = Some((20.0 * span / floats.len() as f64).max(2.0 * window.to_f64()).min(1.1 * span))
            .filter(|horizon| *horizon > 0.0)
            .unwrap_or(1e-3);
        let samples = (CURVE_BUDGET / floats.len()).clamp(20, 300);
        let mut corners = Vec::new();
        for sample in 0..=samples {
            if progress.is_cancelled() {
                break;
            }
            progress.report(sample, samples);
            corners.push(fullest_window(&floats, horizon * sample as f64 / samples as f64));
        }
        corners.dedup();
        Some(Self {
            flow: index,
            name: flow.name.clone(),
            rate,
            burst,
            mean_rate: mean_rate(&packets),
            corners,
            horizon,
        })
    }

    /// The scenario in which the flow has this contract, which stays open until it is confirmed.
    pub fn adopted_in(&self, scenario: &Scenario) -> Scenario {
        let mut fitted = scenario.clone();
        fitted.flows[self.flow] = self.applied_to(&scenario.flows[self.flow]);
        assume_fit(&mut fitted, [self.name.clone()]);
        fitted
    }

    /// The flow with this contract, and with size limits that hold its packets.
    pub fn applied_to(&self, flow: &Flow) -> Flow {
        let fitted = with_own_sizes(flow.clone());
        Flow {
            contract: Contract::TokenBucket {
                burst: self.burst.clone().max(fitted.max_packet.clone()),
                rate: self.rate.clone(),
            },
            ..fitted
        }
    }
}

/// A fitted contract is only as good as the packets that it was fitted to.
pub fn assume_fit(scenario: &mut Scenario, flows: impl IntoIterator<Item = String>) {
    let that = "the flows with fitted contracts never send more than their recorded packets show";
    match scenario.assumptions.iter_mut().find(|known| known.that == that && !known.flows.is_empty()) {
        Some(known) => {
            let names: HashSet<String> = known.flows.iter().cloned().collect();
            known.flows.extend(flows.into_iter().filter(|name| !names.contains(name)));
        }
        None => scenario.assumptions.push(Assumption::about_flows(that, flows)),
    }
}

/// With the smallest and largest of its listed packets as its limits.
pub fn with_own_sizes(mut flow: Flow) -> Flow {
    let sizes = || flow.source.packets().iter().map(|packet| &packet.1);
    if let Some((smallest, largest)) = sizes().min().cloned().zip(sizes().max().cloned()) {
        flow.min_packet = Some(smallest).filter(|smallest| *smallest != largest);
        flow.max_packet = largest;
    }
    flow
}

/// A fitted contract, in a few words.
pub fn contract_in_words(contract: &Contract) -> String {
    match contract {
        Contract::Periodic { period, packets: 1, jitter, .. } => format!("every {period}, jitter {jitter}"),
        Contract::Periodic { period, packets, jitter, .. } => format!("{packets} every {period}, jitter {jitter}"),
        Contract::TokenBucket { burst, rate } => format!("burst {burst} at {rate}"),
        Contract::Lrq { .. } | Contract::BestEffort => String::new(),
    }
}
