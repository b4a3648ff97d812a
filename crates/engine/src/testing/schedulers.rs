//! Gives random scenarios preemption, holds and round robins.

use super::random::{MIXES, random_scenario};
use crate::model::scenario::{Contract, Port, Scenario};
use crate::numbers::quantity::Data;
use crate::support::rng::Rng;

/// One port without gates that has at least two queues.
pub(super) fn with_several_queues(seed: u64) -> Scenario {
    let mut scenarios = (0..).map(|attempt| random_scenario(seed + (attempt << 32), MIXES[0]));
    scenarios.find(|scenario| scenario.ports.raw[0].queues.len() > 1).unwrap()
}

/// Mostly the lower queues become preemptable, and now and then any.
fn preempt(port: &mut Port, rng: &mut Rng) {
    let first = rng.between(1, (port.queues.len() as u64 - 1).max(1)) as usize;
    let is_jumbled = rng.one_in(4);
    let mut of_the_round = None;
    for (place, queue) in port.queues.iter_mut().enumerate() {
        let preemptable = if is_jumbled { rng.one_in(2) } else { place >= first };
        queue.preemptable =
            if queue.quantum.is_some() { *of_the_round.get_or_insert(preemptable) } else { preemptable };
    }
}

/// Two or more adjacent queues take turns.
fn share(port: &mut Port, rng: &mut Rng) {
    let Some(last_start) = port.queues.len().checked_sub(2) else { return };
    let first = rng.index(last_start + 1);
    let count = 2 + rng.index(last_start - first + 1);
    for queue in port.queues.iter_mut().skip(first).take(count) {
        let bytes = if rng.one_in(6) { rng.between(1, 100) } else { rng.between(200, 3000) };
        queue.shaper = None;
        queue.quantum = Some(Data::bytes(bytes));
    }
}

pub(super) fn with_preemption(mut scenario: Scenario, rng: &mut Rng) -> Scenario {
    scenario.ports.iter_mut().for_each(|port| preempt(port, rng));
    scenario
}

/// Some flows get long bursts, which last for many rounds.
pub(super) fn with_round_robins(mut scenario: Scenario, rng: &mut Rng) -> Scenario {
    scenario.ports.iter_mut().for_each(|port| share(port, rng));
    for flow in &mut scenario.flows {
        if let Contract::TokenBucket { burst, .. } = &mut flow.contract {
            *burst = burst.times(if rng.one_in(3) { rng.between(2, 6) } else { 1 });
        }
    }
    if rng.one_in(4) { with_preemption(scenario, rng) } else { scenario }
}

/// Each port gets a round robin, preemption or both, and holds wherever the scenario stays valid with them.
pub fn with_everything(mut scenario: Scenario, rng: &mut Rng) -> Scenario {
    for id in scenario.ports.keys() {
        let kind = rng.below(4);
        if kind < 2 {
            share(&mut scenario.ports[id], rng);
        }
        if kind > 0 {
            preempt(&mut scenario.ports[id], rng);
        }
        for entry in 0..scenario.ports[id].gates.len() {
            scenario.ports[id].gates[entry].hold = rng.one_in(3);
            let is_valid = scenario.problems().is_empty();
            scenario.ports[id].gates[entry].hold &= is_valid;
        }
    }
    scenario
}
