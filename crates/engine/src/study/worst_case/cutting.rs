//! Traffic that makes the most of preemption: a packet that is just too short to be cut, and a cut for each express
//! packet.

use dashu_int::IBig;

use super::setup::{Setup, Trial};
use crate::model::id::{FlowId, QueueId};
use crate::model::network::Port;
use crate::numbers::quantity::Data;
use crate::sim::Plan;

/// The wire bits of the shortest fragment that is cut, with its preamble, checksum and gap.
fn shortest_fragment(port: &Port) -> u64 {
    (&port.min_fragment + Data::bytes(24)).whole_bits()
}

/// A packet that is sent just before another, to be in its way.
#[derive(Clone)]
pub(super) struct Blocker {
    pub flow: FlowId,
    pub bits: u64,
    /// The wire bits for which it keeps the other waiting.
    pub blocks: Data,
}

/// The packet of a flow that blocks a queue longest.
pub(super) fn blocker_of(setup: &Setup<'_>, flow: FlowId, target: QueueId) -> Blocker {
    let entry = &setup.network.flows[flow];
    let port = &setup.network.ports[target.port];
    let can_be_cut = entry.queues().any(|hop| hop.port == target.port && setup.network.queue(hop).can_be_cut);
    let uncut = &port.longest_uncut - &port.overhead;
    let size = match can_be_cut && !setup.network.queue(target).is_preemptable {
        true if entry.smallest > uncut => {
            return Blocker { flow, bits: entry.smallest.whole_bits(), blocks: Data::bits(shortest_fragment(port)) };
        }
        true => uncut.min(entry.largest.clone()),
        false => entry.largest.clone(),
    };
    Blocker { flow, bits: size.whole_bits(), blocks: size + &port.overhead }
}

/// About how many cuts there is room for before the slowest packet leaves. `None` if it is express, or nothing is cut.
pub(super) fn room_for_cuts(setup: &Setup<'_>, trial: &Trial, target: QueueId) -> Option<u64> {
    let queues = &setup.network.ports[target.port].queues;
    let trace = &trial.trace.ports[target.port];
    if !setup.network.queue(target).is_preemptable || queues.iter().all(|queue| !queue.can_be_cut) {
        return None;
    }
    let slowest = trial.trace.find(target.port, setup.slowest_packet(trial)?)?;
    let preemptable = queues.iter().zip(&trace.queues).filter(|(queue, _)| queue.is_preemptable);
    let places = preemptable.flat_map(|(_, sent)| &sent.places).filter(|&&place| place as usize <= slowest.place);
    let port = &setup.network.ports[target.port];
    let room =
        |bits: u64| bits.saturating_sub(port.longest_uncut.whole_bits()).div_ceil(port.min_fragment.whole_bits());
    Some(places.map(|&place| room(trace.wire_bits(place as usize))).sum())
}

/// The plan with its first express packets a shortest fragment apart, so that each makes a cut.
pub(super) fn spread_out(setup: &Setup<'_>, trial: &Trial, target: QueueId, cuts: u64) -> Plan {
    let link = &setup.links[target.port];
    let mut plan = trial.plan.clone();
    let is_express = |&hop: &QueueId| !setup.network.queue(hop).is_preemptable;
    let mut packets: Vec<(IBig, usize, FlowId)> = Vec::new();
    for flow in setup.network.competitors(target).filter(is_express).flat_map(|queue| setup.network.flows_in(queue)) {
        let arrival = |(time, bits): &(IBig, u64)| time - setup.sent_to(target.port, flow, *bits, &IBig::ZERO);
        packets.extend(plan[flow].iter().enumerate().map(|(number, packet)| (arrival(packet), number, flow)));
    }
    packets.sort();
    let mut earliest: IBig = packets.first().map(|first| &first.0 + &setup.instant * 2_u8).unwrap_or_default();
    for (count, (arrival, number, flow)) in (1..).zip(packets) {
        let (time, bits) = &mut plan[flow][number];
        earliest = earliest.max(arrival);
        *time = setup.sent_to(target.port, flow, *bits, &earliest);
        let fragment_bits = if count < cuts { shortest_fragment(&setup.network.ports[target.port]) } else { 0 };
        earliest += link.transmission(*bits + fragment_bits) - &setup.instant;
    }
    plan
}

/// The same at the aim's queue, with all the cuts that there seems to be room for.
pub(super) fn with_cuts(setup: &Setup<'_>, trial: &Trial) -> Option<Plan> {
    Some(spread_out(setup, trial, setup.aim.queue, room_for_cuts(setup, trial, setup.aim.queue)?))
}
