//! Small random changes to a plan. Worst cases hang on ties, so many of them aim at an instant of the trace.

use dashu_int::IBig;

use super::construct;
use super::setup::{INSTANT_DIGITS, Setup, Trial};
use crate::sim::{Fragment, Plan};
use crate::support::rng::Rng;

/// A plan goes on for at most so many times its delay after the slowest packet has arrived.
const DELAYS_KEPT: u64 = 5;

fn move_later(packets: &mut [(IBig, u64)], shift: &IBig) {
    for (time, _) in packets {
        *time += shift;
    }
}

pub(super) fn mutate(setup: &Setup<'_>, trial: &Trial, rng: &mut Rng) -> Plan {
    let mut plan =
        rng.one_in(10).then(|| construct::with_blocker(setup, trial)).flatten().unwrap_or_else(|| trial.plan.clone());
    drop_late_packets(setup, &mut plan, trial);
    for _ in 0..=rng.below(5) / 3 {
        change(setup, &mut plan, trial, rng);
    }
    plan
}

/// Packets that make no difference would pile up, slow every run, and draw most of the changes.
fn drop_late_packets(setup: &Setup<'_>, plan: &mut Plan, trial: &Trial) {
    let Some(slowest) = setup.slowest_transmission(trial) else { return };
    let arrival = trial.trace.ports[slowest.port].arrivals.get(slowest.place);
    let end = arrival + setup.prepared.clock.ticks(&trial.delay) * DELAYS_KEPT;
    for packets in plan.iter_mut() {
        packets.retain(|packet| packet.0 < end);
    }
}

/// A step forward or back, from the length of the episode down to a ten-thousandth of it.
fn stride(setup: &Setup<'_>, rng: &mut Rng) -> IBig {
    let share = rng.between(10, 99) as f64 / (100_u64 << rng.below(12)) as f64;
    let instants = ((setup.episode.to_f64() * share * 10_f64.powi(INSTANT_DIGITS)) as u64).max(1);
    // Two digits keep the times easy to read.
    let last_digit = 10_u64.pow(instants.ilog10().saturating_sub(1));
    let size = &setup.instant * (instants - instants % last_digit);
    if rng.one_in(2) { size } else { -size }
}

/// Just before, at, or just after an arrival, start or departure, or a gate change.
fn moment(setup: &Setup<'_>, trial: &Trial, rng: &mut Rng) -> IBig {
    let id = if rng.one_in(2) { setup.aim.queue.port } else { rng.index(setup.network.ports.len()).into() };
    let port = &trial.trace.ports[id];
    if port.labels.is_empty() {
        return IBig::ZERO;
    }
    let place = rng.index(port.labels.len());
    let start = port.starts.get(place);
    let departure = port.departure::<IBig>(place);
    let queues = &setup.network.ports[id].queues;
    let gate = &queues.raw[rng.index(queues.len())].gate;
    let time = match (rng.below(4), gate) {
        (0, Some(gate)) => setup.next_change(gate, start.clone()) - (departure - start) * rng.below(2),
        (1, _) => port.arrivals.get(place),
        (2, _) => departure,
        // A fragment is cut at the earliest if an express packet comes as it starts.
        _ => {
            let chosen = rng.index(port.fragments::<IBig>(place).count());
            port.fragments(place).nth(chosen).map_or(start, |Fragment { start, .. }| start)
        }
    };
    time + &setup.instant * (rng.below(3) as i64 - 1)
}

fn change(setup: &Setup<'_>, plan: &mut Plan, trial: &Trial, rng: &mut Rng) {
    let flow = setup.relevant_flows[rng.index(setup.relevant_flows.len())];
    let smallest = setup.network.flows[flow].smallest.whole_bits();
    let largest = setup.network.flows[flow].largest.whole_bits();
    let bits = match rng.below(4) {
        0 => smallest,
        1 => smallest + 8 * rng.between(0, (largest - smallest) / 8),
        _ => largest,
    };
    let moment = moment(setup, trial, rng);
    let moment = if rng.one_in(4) { moment } else { setup.sent_for(flow, bits, &moment) };
    let stride = stride(setup, rng);
    if rng.one_in(16) {
        for packet in plan.iter_mut().flatten() {
            packet.0 += &stride;
        }
        return;
    }
    let packets = &mut plan[flow];
    if packets.is_empty() || rng.one_in(6) {
        packets.push((moment, bits));
        return;
    }
    let index = if rng.one_in(3) { 0 } else { rng.index(packets.len()) };
    let shift = if rng.one_in(2) { stride } else { moment - &packets[index].0 };
    match rng.below(8) {
        0 => {
            packets.remove(index);
        }
        1 => packets[index].1 = bits,
        2 => packets[index].0 += shift,
        // From here on, as early as the contract allows.
        3 => {
            let time = packets[index].0.clone();
            for packet in packets[index..].iter_mut() {
                packet.0.clone_from(&time);
            }
        }
        4 => move_later(packets, &shift),
        _ => move_later(&mut packets[index..], &shift),
    }
}
