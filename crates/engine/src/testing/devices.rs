//! Gives random scenarios what real devices have, and plays out what a scenario leaves to its devices.

use crate::model::scenario::{MIN_FRAGMENTS, Port, Regulator, Scenario};
use crate::numbers::exact::ratio;
use crate::numbers::quantity::{Data, Time};
use crate::support::rng::Rng;

/// Credit limits from none at all to more than any credit needs.
fn clamp(port: &mut Port, rng: &mut Rng) {
    for queue in port.queues.iter_mut().filter(|queue| queue.shaper.is_some()) {
        let mut limit = || Data::bytes([0, rng.below(300), rng.below(1500), 100_000][rng.index(4)]);
        let limits = (-limit(), limit());
        queue.credit_limits = (!rng.one_in(3)).then_some(limits);
    }
}

/// Credit limits, latencies that vary, least fragments, stated advances, overheads that differ, a clock error, and
/// ATS at every bridge.
pub(super) fn with_devices(mut scenario: Scenario, rng: &mut Rng) -> Scenario {
    if scenario.clock_error.is_none() && rng.one_in(2) {
        scenario.clock_error = Some(Time::microseconds(rng.between(1, 25)));
    }
    let has_ats_everywhere = scenario.ports.len() > 1 && rng.one_in(4);
    for id in scenario.ports.keys() {
        let port = &mut scenario.ports[id];
        clamp(port, rng);
        if rng.one_in(2) {
            port.latency = Time::microseconds(rng.below(300));
            port.min_latency = Some(port.latency.times(ratio(rng.below(3) as i64, 3)));
        }
        port.min_fragment = Some(Data::bytes(MIN_FRAGMENTS[rng.index(MIN_FRAGMENTS.len())]));
        for queue in port.queues.iter_mut().filter(|_| has_ats_everywhere) {
            queue.regulator = Some(Regulator::Ats);
        }
        port.hold_advance = rng.one_in(2).then(|| Time::microseconds(rng.below(60)));
        if !scenario.problems().is_empty() {
            scenario.ports[id].hold_advance = None;
        }
        let overhead = std::mem::replace(&mut scenario.ports[id].overhead, Data::bytes(32 * rng.below(3)));
        if !scenario.problems().is_empty() {
            scenario.ports[id].overhead = overhead;
        }
    }
    scenario
}

/// The gate list written out for a few cycles, with each edge moved within the error. Mostly the moves all go against
/// one queue, or all in its favour.
fn wander(port: &mut Port, error: &Time, rng: &mut Rng) {
    let laps = rng.between(1, 3) as usize;
    let mut gates: Vec<_> = port.gates.iter().cycle().take(laps * port.gates.len()).cloned().collect();
    let queue = &port.queues.raw[rng.index(port.queues.len())].name;
    let is_aimed = !rng.one_in(3);
    let is_against = !rng.one_in(3);
    let is_late = |opens: bool, rng: &mut Rng| if is_aimed { opens == is_against } else { rng.one_in(2) };
    let shifts: Vec<Time> = gates
        .iter()
        .map(|entry| if is_late(entry.open.contains(queue), rng) { error.clone() } else { -error.clone() })
        .collect();
    for (place, entry) in gates.iter_mut().enumerate() {
        entry.duration = &entry.duration + &shifts[(place + 1) % shifts.len()] - &shifts[place];
    }
    port.gate_offset = &port.gate_offset + port.cycle() + &shifts[0];
    port.gates = gates;
}

/// One way in which the devices may behave: gate lists that wander within the clock error, and holds with some advance.
/// Listed packets and the search move the sources themselves.
pub fn as_played_out(nominal: &Scenario, rng: &mut Rng) -> Scenario {
    let mut scenario = nominal.clone();
    let error = nominal.clock_error.clone().unwrap_or_default();
    for id in nominal.ports.keys().filter(|&id| !nominal.ports[id].gates.is_empty()) {
        // An entry may come out too short, or a packet may fit no window.
        for _ in 0..5 {
            let port = &mut scenario.ports[id];
            let advance = port.most_advance().times(ratio(rng.below(4).min(2) as i64, 2));
            port.hold_advance.get_or_insert(advance);
            wander(port, &error, rng);
            if scenario.problems().is_empty() {
                break;
            }
            scenario.ports[id] = nominal.ports[id].clone();
        }
    }
    scenario
}
