//! Traffic built as the proofs suggest: a burst, higher traffic beside it, and a lower packet at the worst moment.

use dashu_int::IBig;

use super::cutting::Blocker;
use super::{Plan, Search, Trial};
use crate::bound::Traffic;
use crate::model::id::{FlowId, Rank};
use crate::model::network::Flow;
use crate::model::scenario::Contract;
use crate::numbers::exact::{ratio, round_float, to_count};
use crate::numbers::quantity::{Data, Quantity, Time};
use crate::sim::{PacketId, Trace};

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

impl Search<'_> {
    /// A flow's queue at the aim's port, if it passes there.
    fn rank(&self, flow: FlowId) -> Option<Rank> {
        self.network.flows[flow].queues().find(|hop| hop.port == self.aim.queue.port).map(|hop| hop.rank)
    }

    /// Just before the link last became busy, up to the start of a packet.
    pub(super) fn last_idle_moment(&self, trace: &Trace, packet: PacketId) -> Option<IBig> {
        let port = &trace.ports[packet.port];
        let after_gap = (0..=packet.place).rev().find(|&place| port.free_before(place) < port.starts.get(place))?;
        Some(port.free_before(after_gap).max(port.starts.get(after_gap) - &self.instant))
    }

    /// Of the flows in the chosen queues, the packet that blocks longest.
    fn longest_blocker(&self, is_chosen: impl Fn(Rank) -> bool) -> Option<Blocker> {
        let flows = self.relevant_flows.iter().filter(|&&flow| self.rank(flow).is_some_and(&is_chosen));
        flows.map(|&flow| self.blocker_of(flow, self.aim.queue)).max_by_key(|blocker| blocker.blocks.clone())
    }

    /// Whether a queue is lower, and can send while the aim's gate is open.
    fn can_block(&self, rank: Rank) -> bool {
        let queues = &self.network.ports[self.aim.queue.port].queues;
        self.is_below(self.aim.queue, rank) && queues[rank].can_meet(&queues[self.aim.queue.rank])
    }

    fn blocker(&self) -> Option<Blocker> {
        self.longest_blocker(|rank| self.can_block(rank))
    }

    /// The longest packet that unshaped higher traffic can pile up behind: a lower one, or a higher shaper's.
    /// In a round robin it may be that of a peer, which then joins the round anew.
    fn opener(&self) -> Option<Blocker> {
        let aim = self.aim.queue;
        let queues = &self.network.ports[self.aim.queue.port].queues;
        let can_open = |rank: Rank| {
            let is_peer = queues[rank].precedence == queues[aim.rank].precedence;
            self.is_above(aim, rank) && (queues[rank].idle_slope.is_some() || is_peer)
        };
        self.longest_blocker(can_open).into_iter().chain(self.blocker()).max_by_key(|blocker| blocker.blocks.clone())
    }

    /// The bits that a flow may send within a time.
    pub(super) fn allowance(&self, flow: &Flow, span: &Time) -> u64 {
        let link = &self.network.ports[self.aim.queue.port].rate;
        let allowed = match Traffic::of_flow(flow, &Data::ZERO, false) {
            Some(traffic) => traffic.curve.shifted(span, &Data::ZERO).just_after(&Time::ZERO).unwrap_or(traffic.burst),
            None => link * span + &flow.largest,
        };
        to_count(allowed.exact())
    }

    /// `None` if a flow of the queue would need too many packets.
    pub(super) fn plan_of(&self, construction: &Construction, most_own_packets: u64) -> Option<Plan> {
        let peak = &self.peak;
        let episode = &self.episode;
        let clock = &self.prepared.clock;
        let port = &self.network.ports[self.aim.queue.port];
        let blocker = construction.opener.and_then(|piles_up| if piles_up { self.opener() } else { self.blocker() });
        let has_peers = self.network.peers(self.aim.queue).next().is_some();
        let head_start = blocker
            .as_ref()
            .filter(|_| construction.opener == Some(true) && !has_peers)
            .map(|blocker| &blocker.blocks / &port.rate)
            .unwrap_or_default();
        // Peers are to join the round first.
        let higher_start = &construction.origin - clock.ticks(&head_start) - &self.instant * u8::from(has_peers);
        let mut plan: Plan = self.network.flows.iter().map(|_| Vec::new()).collect();
        for &index in &self.relevant_flows {
            let flow = &self.network.flows[index];
            let (start, sizes) = if self.rank(index) == Some(self.aim.queue.rank) {
                // An LRQ flow cannot burst, so it is worst with its largest packets.
                let packing =
                    if matches!(flow.contract, Contract::Lrq { .. }) { Packing::Largest } else { construction.own };
                (&construction.origin, packet_sizes(flow, self.allowance(flow, peak), packing, most_own_packets)?)
            } else if self.rank(index).is_some_and(|rank| self.is_above(self.aim.queue, rank)) {
                let most = MOST_HIGHER_PACKETS
                    * if construction.higher == Packing::Smallest { &flow.smallest } else { &flow.largest }
                        .whole_bits();
                (
                    &higher_start,
                    packet_sizes(
                        flow,
                        self.allowance(flow, &(episode + &head_start)).min(most),
                        construction.higher,
                        u64::MAX,
                    )?,
                )
            } else {
                continue;
            };
            let start = self.sent_for(index, sizes.first().copied().unwrap_or(0), start);
            plan[index] = sizes.into_iter().map(|bits| (start.clone(), bits)).collect();
        }
        // At one instant flows join in file order, so the last packet needs a head start for the others.
        if self.network.flows_in(self.aim.queue).any(|flow| flow > construction.last) {
            plan[construction.last].last_mut()?.0 += clock.ticks(peak) + &self.instant;
        }
        // Where whole packets leave a part of the burst unused, one more can follow before the queue has drained.
        let last = &self.network.flows[construction.last];
        if plan[construction.last].iter().map(|packet| packet.1).sum::<u64>() < self.allowance(last, peak) {
            let time = plan[construction.last].last()?.0.clone();
            plan[construction.last].push((time, last.smallest.whole_bits()));
        }
        if let Some(Blocker { flow, bits, .. }) = blocker {
            plan[flow].push((self.sent_for(flow, bits, &(higher_start - &self.instant)), bits));
        }
        Some(plan)
    }

    /// The transmission at the aim's port to make later.
    pub(super) fn slowest_transmission(&self, trial: &Trial) -> Option<PacketId> {
        let port = self.aim.queue.port;
        let queue = trial.trace.queue(self.aim.queue);
        let labels = &trial.trace.ports[port].labels;
        let place = match self.aim.flow {
            Some(flow) => labels.iter().rposition(|label| label.flow == flow)?,
            None => queue.worst_place?,
        };
        Some(PacketId { port, place })
    }

    /// The plan with a lower packet slipped in at the last moment that the link is free before the slowest packet starts.
    /// While a credit recovers the link is free, so this blocks the slowest packet just as it becomes eligible.
    pub(super) fn with_blocker(&self, trial: &Trial) -> Option<Plan> {
        let Blocker { flow, bits, .. } = self.blocker()?;
        let slowest = self.slowest_transmission(trial)?;
        let mut plan = trial.plan.clone();
        plan[flow].push((self.sent_for(flow, bits, &self.last_idle_moment(&trial.trace, slowest)?), bits));
        Some(plan)
    }

    /// The plan moved later, so that the slowest packet is just too late to fit in its window.
    pub(super) fn too_late(&self, trial: &Trial) -> Option<Plan> {
        let gate = self.network.queue(self.aim.queue).gate.as_ref()?;
        let slowest = self.slowest_transmission(trial)?;
        let port = &trial.trace.ports[slowest.port];
        let closing = self.next_change(gate, port.starts.get(slowest.place));
        let slack = closing - port.departure::<IBig>(slowest.place) + &self.instant;
        let mut plan = trial.plan.clone();
        plan.iter_mut().flatten().for_each(|packet| packet.0 += &slack);
        Some(plan)
    }

    /// When the burst may arrive: late enough for any packet to come before it, and at each bad phase of a gate.
    fn origins(&self) -> Vec<IBig> {
        let port = &self.network.ports[self.aim.queue.port];
        let clock = &self.prepared.clock;
        let flows = || self.relevant_flows.iter().map(|&flow| &self.network.flows[flow]);
        let hops = flows().flat_map(|flow| flow.queues().map(move |hop| (flow, &self.network.ports[hop.port])));
        let lead: Time = hops.map(|(flow, port)| port.transmission(&flow.largest) + &port.latency).sum();
        let lead = Time::new(round_float(lead.to_f64() * 4.0, 1).max(round_float(1e-6, 1)));
        let Some(gate) = port.queues[self.aim.queue.rank].gate.as_ref() else { return vec![clock.ticks(&lead)] };
        let base = gate.cycle.times(lead.over(&gate.cycle).ceil());
        let own =
            self.network.flows_in(self.aim.queue).map(|flow| port.transmission(&self.network.flows[flow].largest));
        let margins = [
            own.max().unwrap_or_default(),
            flows().map(|flow| port.transmission(&flow.largest)).max().unwrap_or_default(),
        ];
        let phases = gate.windows.iter().take(8).flat_map(|(start, length)| {
            let end = start + length;
            // Just too late to fit; and later still, which earns less credit before the gate closes.
            [
                &end - &margins[0],
                &end - &margins[0] - &margins[1],
                start.clone(),
                &end - margins[0].times(ratio(1, 3)),
                end,
            ]
        });
        phases.map(|phase| clock.ticks(&(&base + phase)) + &self.instant).collect()
    }

    /// The likeliest come first.
    pub(super) fn constructions(&self) -> Vec<Construction> {
        let mut lasts: Vec<FlowId> =
            self.network.flows_in(self.aim.queue).filter(|&flow| self.aim.flow.is_none_or(|aim| aim == flow)).collect();
        let own_packet = |flow: &Flow| {
            if matches!(flow.contract, Contract::Lrq { .. }) { flow.largest.clone() } else { flow.smallest.clone() }
        };
        lasts.sort_by_key(|&flow| own_packet(&self.network.flows[flow]));
        lasts.truncate(2);
        let origins = self.origins();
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
}
