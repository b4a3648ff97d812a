//! Every stable queue has a bound. Stability is worked out here anew, in floats, from `docs/proofs/load.md`.

use std::collections::BTreeSet;

use crate::model::id::QueueId;
use crate::model::network::{Flow, Network};
use crate::testing::{sampled, *};

/// Loads within this share of a limit are not judged, as floats cannot tell their side.
const MARGIN: f64 = 1e-6;

/// The most cuts for each byte of a flow's packets, by cutting each size as early as the rules allow.
fn cuts_per_byte(flow: &Flow, overhead: f64) -> f64 {
    let [smallest, largest] = [&flow.smallest, &flow.largest].map(|size| size.to_f64() / 8.0 + overhead);
    let of_size = |bytes: u32| {
        let mut fragment = bytes;
        let mut cuts = 0;
        while fragment >= 68 + 76 {
            fragment = fragment - 68 + 8;
            cuts += 1;
        }
        // A byte that is begun counts as whole.
        f64::from(cuts) / f64::from(bytes - 1).max(smallest)
    };
    (smallest as u32..=largest as u32).map(of_size).fold(0.0, f64::max)
}

/// One port's queues down to some place in their order, with rates as shares of its link.
struct Loads<'a> {
    network: &'a Network,
    queues: Vec<QueueId>,
    link: f64,
    overhead: f64,
}

impl Loads<'_> {
    fn flows(&self, id: QueueId) -> impl Iterator<Item = &Flow> {
        self.network.flows_in(id).map(|flow| &self.network.flows[flow])
    }

    /// Infinite for best effort. The overhead counts with the smallest packets, which is never too little.
    fn rate_of(&self, flow: &Flow) -> f64 {
        let on_the_wire = 1.0 + self.overhead * 8.0 / flow.smallest.to_f64();
        flow.rate().map_or(f64::INFINITY, |rate| rate.to_f64() * on_the_wire / self.link)
    }

    fn rate(&self, id: QueueId) -> f64 {
        self.flows(id).map(|flow| self.rate_of(flow)).sum()
    }

    /// What a shaper earns while its freezers among these send at their rates. It is infinite without a shaper.
    fn earning(&self, id: QueueId) -> f64 {
        let freezers = self.network.freezers(id).filter(|freezer| self.queues.contains(freezer));
        let frozen: f64 = freezers.map(|freezer| self.rate(freezer)).sum();
        let slope = self.network.queue(id).idle_slope.as_ref();
        slope.map_or(f64::INFINITY, |slope| slope.to_f64() / self.link * (1.0 - frozen))
    }

    fn keeps_up(&self, id: QueueId) -> bool {
        self.network.freezers(id).all(|freezer| self.queues.contains(&freezer))
            && self.rate(id) < self.earning(id) - MARGIN
    }

    /// What the queues take together with each flow at its cost per bit, and the slopes of the shapers that do not keep up.
    fn taken(&self, cost_per_bit: impl Fn(QueueId, &Flow) -> f64) -> [f64; 2] {
        let mut all = 0.0;
        let mut slopes = 0.0;
        for &id in &self.queues {
            match &self.network.queue(id).idle_slope {
                Some(slope) if !self.keeps_up(id) => {
                    let dearest = self.flows(id).map(|flow| cost_per_bit(id, flow)).fold(1.0, f64::max);
                    all += dearest * self.earning(id);
                    slopes += dearest * slope.to_f64() / self.link;
                }
                _ => all += self.flows(id).map(|flow| cost_per_bit(id, flow) * self.rate_of(flow)).sum::<f64>(),
            }
        }
        [all, slopes]
    }

    fn fit_the_link(&self) -> bool {
        let is_express = |id: QueueId| !self.network.queue(id).is_preemptable;
        let by_cutters = self.taken(|id, flow| match is_express(id) {
            true => 1.0 + 24.0 / (flow.smallest.to_f64() / 8.0 + self.overhead),
            false => 1.0,
        });
        let by_cut_packets =
            self.taken(|id, flow| if is_express(id) { 1.0 } else { 1.0 + 24.0 * cuts_per_byte(flow, self.overhead) });
        let are_limited = self.queues.iter().all(|&id| self.keeps_up(id) || self.earning(id).is_finite());
        are_limited && [by_cutters, by_cut_packets].iter().any(|taken| taken.iter().all(|part| *part < 1.0 - MARGIN))
    }
}

/// The queues of the first port that must have a bound.
fn stable_queues(network: &Network) -> BTreeSet<QueueId> {
    let port = &network.ports.raw[0];
    let all = || network.queue_ids().take(port.queues.len());
    let mut stable = BTreeSet::new();
    for lowest in all() {
        let queues = all().filter(|&id| network.order(id, lowest).is_le()).collect();
        let loads = Loads { network, queues, link: port.rate.to_f64(), overhead: port.overhead.to_f64() / 8.0 };
        if loads.fit_the_link() {
            stable.extend(loads.queues.iter().filter(|&&id| loads.keeps_up(id)));
        }
    }
    stable
}

/// Returns how many queues it checked. The ports of a scenario are all alike, so a flow is stable all the way or not at all.
fn assert_bounded(family: Family, seed: u64) -> usize {
    let scenario = family.scenario(seed);
    let network = network(&scenario);
    let stable = stable_queues(&network);
    // Past the first port, the flows of an unstable queue keep no contract.
    if stable.is_empty() || (network.ports.len() > 1 && stable.len() < network.ports.raw[0].queues.len()) {
        return 0;
    }
    let bounds = bounds_of(&scenario);
    for &id in &stable {
        let is_bounded = network.flows_in(id).all(|flow| bounds.flows[flow].delay().is_some());
        assert!(is_bounded, "{family:?} {seed}: {:?}", bounds.queue(id).guarantee.as_ref().err());
    }
    stable.len()
}

#[test]
fn every_stable_mixture_has_a_bound() {
    for (family, seeds) in
        [(Family::Preemption, sampled(150)), (Family::RoundRobin, sampled(150)), (Family::Crowded, sampled(300))]
    {
        let checked: usize = (0..seeds).map(|seed| assert_bounded(family, seed)).sum();
        assert!(checked as u64 > seeds / 2, "{family:?}: {checked}");
    }
}

#[test]
#[ignore = "takes minutes; see docs/proofs/survey.md"]
#[allow(clippy::disallowed_macros, reason = "its count is read by hand")]
fn survey_of_stable_mixtures() {
    let checked: usize = (1000..21_000).map(|seed| assert_bounded(Family::Crowded, seed)).sum();
    println!("{checked} stable queues have a bound");
    assert!(checked > 10_000);
}
