//! Traffic built as the proofs suggest: a burst, higher traffic beside it, and a lower packet at the worst moment.

use dashu_int::IBig;

use super::cutting;
use super::cutting::Blocker;
use super::setup::{Setup, Trial};
use crate::model::id::{FlowId, Rank};
use crate::model::network::Flow;
use crate::model::scenario::Contract;
use crate::numbers::exact::{ratio, round_float};
use crate::numbers::quantity::{Quantity, Time};
use crate::sim::Plan;

const MOST_HIGHER_PACKETS: u64 = 5000;

/// How a flow divides its allowance into packets.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Packing {
    /// Few packets, the last as small as can be: the shaper's worst.
    SmallLast,
    Largest,
    /// As many as can be: the worst with overhead.
    Smallest,
}

/// Legal sizes that make up as much of `total` bits as they can.
pub(super) fn packet_sizes(flow: &Flow, total: u64, packing: Packing, most: u64) -> Option<Vec<u64>> {
    let smallest = flow.smallest.whole_bits();
    let largest = flow.largest.whole_bits();
    let count = match packing {
        Packing::SmallLast => (1 + total.saturating_sub(smallest).div_ceil(largest)).min(total / smallest),
        Packing::Largest => total.div_ceil(largest).min(total / smallest),
        Packing::Smallest => total / smallest,
    };
    let mut spare = total - count * smallest;
    let size = |_| {
        let extra = spare.min(largest - smallest);
        spare -= extra;
        smallest + extra
    };
    (count <= most).then(|| (0..count).map(size).collect())
}

#[derive(Clone)]
pub(super) struct Construction {
    /// When the burst reaches the queue.
    origin: IBig,
    own: Packing,
    higher: Packing,
    /// The flow whose packet comes last.
    last: FlowId,
    /// Whether another packet goes first, and if so whether higher traffic piles up behind it before the burst.
    opener: Option<bool>,
}

/// Of the flows in the chosen queues, the packet that blocks longest.
fn longest_blocker(setup: &Setup<'_>, is_chosen: impl Fn(Rank) -> bool) -> Option<Blocker> {
    let flows = setup.relevant_flows.iter().filter(|&&flow| setup.rank(flow).is_some_and(&is_chosen));
    flows.map(|&flow| cutting::blocker_of(setup, flow, setup.aim.queue)).max_by_key(|blocker| blocker.blocks.clone())
}

/// Whether a queue is lower, and can send while the aim's gate is open.
fn can_block(setup: &Setup<'_>, rank: Rank) -> bool {
    let queues = &setup.network.ports[setup.aim.queue.port].queues;
    setup.is_below(setup.aim.queue, rank) && queues[rank].can_meet(&queues[setup.aim.queue.rank])
}

fn blocker(setup: &Setup<'_>) -> Option<Blocker> {
    longest_blocker(setup, |rank| can_block(setup, rank))
}

/// The longest packet that unshaped higher traffic can pile up behind: a lower one, or a higher shaper's.
/// In a round robin it may be that of a peer, which then joins the round anew.
fn opener(setup: &Setup<'_>) -> Option<Blocker> {
    let aim = setup.aim.queue;
    let queues = &setup.network.ports[setup.aim.queue.port].queues;
    let can_open = |rank: Rank| {
        let is_peer = queues[rank].precedence == queues[aim.rank].precedence;
        setup.is_above(aim, rank) && (queues[rank].idle_slope.is_some() || is_peer)
    };
    longest_blocker(setup, can_open).into_iter().chain(blocker(setup)).max_by_key(|blocker| blocker.blocks.clone())
}

/// `None` if a flow of the queue would need too many packets.
pub(super) fn plan_of(setup: &Setup<'_>, construction: &Construction, most_own_packets: u64) -> Option<Plan> {
    let peak = &setup.peak;
    let episode = &setup.episode;
    let clock = &setup.prepared.clock;
    let port = &setup.network.ports[setup.aim.queue.port];
    let blocker = construction.opener.and_then(|piles_up| if piles_up { opener(setup) } else { blocker(setup) });
    let has_peers = setup.network.peers(setup.aim.queue).next().is_some();
    let head_start = blocker
        .as_ref()
        .filter(|_| construction.opener == Some(true) && !has_peers)
        .map(|blocker| &blocker.blocks / &port.rate)
        .unwrap_or_default();
    // Peers are to join the round first.
    let higher_start = &construction.origin - clock.ticks(&head_start) - &setup.instant * u8::from(has_peers);
    let mut plan: Plan = setup.network.flows.iter().map(|_| Vec::new()).collect();
    for &index in &setup.relevant_flows {
        let flow = &setup.network.flows[index];
        let (start, sizes) = if setup.rank(index) == Some(setup.aim.queue.rank) {
            // An LRQ flow cannot burst, so it is worst with its largest packets.
            let packing =
                if matches!(flow.contract, Contract::Lrq { .. }) { Packing::Largest } else { construction.own };
            (&construction.origin, packet_sizes(flow, setup.allowance(flow, peak), packing, most_own_packets)?)
        } else if setup.rank(index).is_some_and(|rank| setup.is_above(setup.aim.queue, rank)) {
            let most = MOST_HIGHER_PACKETS
                * if construction.higher == Packing::Smallest { &flow.smallest } else { &flow.largest }.whole_bits();
            (
                &higher_start,
                packet_sizes(
                    flow,
                    setup.allowance(flow, &(episode + &head_start)).min(most),
                    construction.higher,
                    u64::MAX,
                )?,
            )
        } else {
            continue;
        };
        let start = setup.sent_for(index, sizes.first().copied().unwrap_or(0), start);
        plan[index] = sizes.into_iter().map(|bits| (start.clone(), bits)).collect();
    }
    // At one instant flows join in file order, so the last packet needs a head start for the others.
    if setup.network.flows_in(setup.aim.queue).any(|flow| flow > construction.last) {
        plan[construction.last].last_mut()?.0 += clock.ticks(peak) + &setup.instant;
    }
    // Where whole packets leave a part of the burst unused, one more can follow before the queue has drained.
    let last = &setup.network.flows[construction.last];
    if plan[construction.last].iter().map(|packet| packet.1).sum::<u64>() < setup.allowance(last, peak) {
        let time = plan[construction.last].last()?.0.clone();
        plan[construction.last].push((time, last.smallest.whole_bits()));
    }
    if let Some(Blocker { flow, bits, .. }) = blocker {
        plan[flow].push((setup.sent_for(flow, bits, &(higher_start - &setup.instant)), bits));
    }
    Some(plan)
}

/// The plan with a lower packet slipped in at the last moment that the link is free before the slowest packet starts.
/// While a credit recovers the link is free, so this blocks the slowest packet just as it becomes eligible.
pub(super) fn with_blocker(setup: &Setup<'_>, trial: &Trial) -> Option<Plan> {
    let Blocker { flow, bits, .. } = blocker(setup)?;
    let slowest = setup.slowest_transmission(trial)?;
    let mut plan = trial.plan.clone();
    plan[flow].push((setup.sent_for(flow, bits, &setup.last_idle_moment(&trial.trace, slowest)?), bits));
    Some(plan)
}

/// The plan moved later, so that the slowest packet is just too late to fit in its window.
pub(super) fn too_late(setup: &Setup<'_>, trial: &Trial) -> Option<Plan> {
    let gate = setup.network.queue(setup.aim.queue).gate.as_ref()?;
    let slowest = setup.slowest_transmission(trial)?;
    let port = &trial.trace.ports[slowest.port];
    let closing = setup.next_change(gate, port.starts.get(slowest.place));
    let slack = closing - port.departure::<IBig>(slowest.place) + &setup.instant;
    let mut plan = trial.plan.clone();
    for packet in plan.iter_mut().flatten() {
        packet.0 += &slack;
    }
    Some(plan)
}

/// When the burst may arrive: late enough for any packet to come before it, and at each bad phase of a gate.
fn origins(setup: &Setup<'_>) -> Vec<IBig> {
    let port = &setup.network.ports[setup.aim.queue.port];
    let clock = &setup.prepared.clock;
    let flows = || setup.relevant_flows.iter().map(|&flow| &setup.network.flows[flow]);
    let hops = flows().flat_map(|flow| flow.queues().map(move |hop| (flow, &setup.network.ports[hop.port])));
    let lead: Time = hops.map(|(flow, port)| port.transmission(&flow.largest) + &port.latency).sum();
    let lead = Time::new(round_float(lead.to_f64() * 4.0, 1).max(round_float(1e-6, 1)));
    let Some(gate) = port.queues[setup.aim.queue.rank].gate.as_ref() else { return vec![clock.ticks(&lead)] };
    let base = gate.cycle.times(lead.over(&gate.cycle).ceil());
    let own = setup.network.flows_in(setup.aim.queue).map(|flow| port.transmission(&setup.network.flows[flow].largest));
    let margins =
        [own.max().unwrap_or_default(), flows().map(|flow| port.transmission(&flow.largest)).max().unwrap_or_default()];
    let phases = gate.windows.iter().take(8).flat_map(|(start, length)| {
        let end = start + length;
        // Just too late to fit; and later still, which earns less credit before the gate closes.
        [&end - &margins[0], &end - &margins[0] - &margins[1], start.clone(), &end - margins[0].times(ratio(1, 3)), end]
    });
    phases.map(|phase| clock.ticks(&(&base + phase)) + &setup.instant).collect()
}

/// The likeliest come first.
pub(super) fn constructions(setup: &Setup<'_>) -> Vec<Construction> {
    let mut lasts: Vec<FlowId> =
        setup.network.flows_in(setup.aim.queue).filter(|&flow| setup.aim.flow.is_none_or(|aim| aim == flow)).collect();
    let own_packet = |flow: &Flow| {
        if matches!(flow.contract, Contract::Lrq { .. }) { flow.largest.clone() } else { flow.smallest.clone() }
    };
    lasts.sort_by_key(|&flow| own_packet(&setup.network.flows[flow]));
    lasts.truncate(2);
    let origins = origins(setup);
    let mut constructions = Vec::new();
    for (own, higher) in [
        (Packing::SmallLast, Packing::Largest),
        (Packing::Smallest, Packing::Smallest),
        (Packing::Largest, Packing::Largest),
        (Packing::SmallLast, Packing::Smallest),
        (Packing::Largest, Packing::Smallest),
    ] {
        for (origin, &last) in origins.iter().flat_map(|origin| lasts.iter().map(move |last| (origin, last))) {
            constructions.extend([None, Some(false), Some(true)].map(|opener| Construction {
                origin: origin.clone(),
                own,
                higher,
                last,
                opener,
            }));
        }
    }
    constructions
}
