//! Follows the slowest packet from hop to hop, and times the other flows to meet it where that costs it most.

use dashu_int::IBig;

use super::construct::{Packing, packet_sizes};
use super::cutting;
use super::setup::{Setup, Trial};
use crate::model::id::{FlowId, FlowPacket, QueueId, Rank};
use crate::numbers::quantity::Time;
use crate::sim::Plan;
use crate::support::progress::Progress;

const PASSES: usize = 3;
/// Of one flow at one hop.
const MOST_PACKETS: u64 = 1500;
/// Halvings of the range in which the size of a last packet is sought.
const HALVINGS: usize = 7;

/// The best trial so far, and the trials that may still be spent on it.
struct HopSearch<'a> {
    setup: &'a Setup<'a>,
    progress: &'a Progress,
    best: Trial,
    budget: usize,
}

/// How the flows that are to meet the slowest packet are sent.
#[derive(Clone, Copy)]
struct Sending {
    packing: Packing,
    /// Whether a burst that crosses a link first sets out so early that its end arrives on time.
    sets_out_early: bool,
    /// Whether a flow of a higher shaper keeps enough of its allowance for one largest packet at the end.
    saves: bool,
}

impl Sending {
    const PLAIN: Self = Self { packing: Packing::Largest, sets_out_early: false, saves: false };
    const EARLY: Self = Self { sets_out_early: true, ..Self::PLAIN };
    const SMALL_PACKETS: Self = Self { packing: Packing::Smallest, ..Self::PLAIN };
    const SAVING: Self = Self { saves: true, ..Self::SMALL_PACKETS };
}

/// What stays of a flow's packets when it is sent anew.
#[derive(Clone, Copy, PartialEq)]
enum Kept {
    Nothing,
    /// This flow's first packet.
    Opener(FlowId),
    /// They may have been in the way at an earlier hop.
    All,
}

/// May spend twice the trials that the search has.
pub(super) fn delayed_hop_by_hop(setup: &Setup<'_>, best: Trial, progress: &Progress) -> Trial {
    let mut hop_search = HopSearch { setup, progress, best, budget: setup.aim.trials.saturating_mul(2) };
    for _ in 0..PASSES {
        let before = hop_search.best.delay.clone();
        for target in targets(setup, &hop_search.best) {
            hop_search.at(target);
        }
        if hop_search.best.delay == before {
            break;
        }
    }
    hop_search.best
}

/// The flow whose first packet has held up unshaped traffic, which then freezes the target's credit for longer.
fn opener_in(setup: &Setup<'_>, trial: &Trial, target: QueueId) -> Option<FlowId> {
    let port = &trial.trace.ports[target.port];
    let slowest_packet = trial.trace.find(target.port, setup.slowest_packet(trial)?)?;
    let first = port.labels[0].flow;
    let queue = setup.network.flows[first].queues().find(|queue| queue.port == target.port)?;
    let can_freeze = queue.rank < target.rank && setup.network.queue(queue).idle_slope.is_none();
    let is_ahead = port.departure::<IBig>(0) <= port.arrivals.get(slowest_packet.place) + &setup.instant;
    (setup.network.queue(target).freezes && is_ahead && !can_freeze).then_some(first)
}

/// The queues at which the slowest packet can be made later.
fn targets(setup: &Setup<'_>, trial: &Trial) -> Vec<QueueId> {
    match setup.aim.flow {
        Some(flow) => setup.network.flows[flow].queues().collect(),
        None => Vec::from_iter(setup.slowest_transmission(trial).map(|_| setup.aim.queue)),
    }
}

/// The packets with which a flow of this rank meets a packet of the target's queue at `time`.
fn packets_to_meet(
    setup: &Setup<'_>,
    target: QueueId,
    (flow, rank): (FlowId, Rank),
    time: &IBig,
    sending: Sending,
) -> Vec<(IBig, u64)> {
    let entry = &setup.network.flows[flow];
    if setup.is_below(target, rank) {
        let bits = cutting::blocker_of(setup, flow, target).bits;
        return vec![(setup.sent_to(target.port, flow, bits, &(time - &setup.instant)), bits)];
    }
    let episode = setup.bounds.queue(target).delay().unwrap_or(&setup.span_without_bound);
    let total = setup.allowance(entry, &if rank != target.rank { episode.clone() } else { Time::ZERO });
    let queue = QueueId { rank, ..target };
    let is_largest = setup.network.flows_in(queue).all(|other| setup.network.flows[other].largest <= entry.largest);
    let saves = sending.saves && rank != target.rank && is_largest && setup.network.queue(queue).idle_slope.is_some();
    let saved = if saves { entry.largest.whole_bits() - entry.smallest.whole_bits() } else { 0 };
    let sizes = packet_sizes(entry, total - saved, sending.packing, MOST_PACKETS).unwrap_or_default();
    let first = sizes.first().copied().unwrap_or(0);
    let rest_of_burst = setup.allowance(entry, &Time::ZERO).saturating_sub(first);
    let is_early = sending.sets_out_early && entry.first_queue().port != target.port;
    let lead = if is_early { setup.links[entry.first_queue().port].time_of(rest_of_burst) } else { IBig::ZERO };
    let start = setup.sent_to(target.port, flow, first, &(time - lead));
    sizes.into_iter().map(|bits| (start.clone(), bits)).collect()
}

impl HopSearch<'_> {
    fn run(&mut self, plan: Plan) -> Option<Trial> {
        if self.budget == 0 || self.progress.is_cancelled() || self.setup.is_reached(&self.best) {
            return None;
        }
        let trial = self.setup.try_plan(plan, self.best.construction).ok();
        self.budget = self.budget.saturating_sub(trial.as_ref().map_or(1, Trial::weight));
        if let Some(better) = trial.as_ref().filter(|trial| trial.delay > self.best.delay) {
            self.best = better.clone();
        }
        trial
    }

    /// Tries the other flows of the target's port all together, then the higher ones, and then each alone.
    fn at(&mut self, target: QueueId) {
        let setup = self.setup;
        let network = &self.setup.network;
        let Some(slowest_packet) = self.setup.slowest_packet(&self.best) else { return };
        let queues = network.competitors(target).chain([target]);
        let others = queues.flat_map(|id| network.flows_in(id).map(move |flow| (flow, id.rank)));
        let others: Vec<(FlowId, Rank)> = others.filter(|(flow, _)| *flow != slowest_packet.flow).collect();
        // One lower packet is all that can be in the way.
        let lower = others.iter().filter(|(_, rank)| setup.is_below(target, *rank));
        let lower = lower.max_by_key(|(flow, _)| cutting::blocker_of(setup, *flow, target).blocks);
        let is_useful = |other: &&(FlowId, Rank)| !setup.is_below(target, other.1) || Some(*other) == lower;
        let all: Vec<_> = others.iter().filter(is_useful).copied().collect();
        let of_other_queues: Vec<_> = all.iter().copied().filter(|(_, rank)| *rank != target.rank).collect();
        let cannot_freeze =
            |rank: Rank| rank > target.rank || network.queue(QueueId { rank, ..target }).idle_slope.is_some();
        let after_the_freeze = of_other_queues.iter().copied().filter(|(_, rank)| cannot_freeze(*rank)).collect();
        let mut groups = vec![of_other_queues, all];
        if network.queue(target).freezes {
            groups.push(after_the_freeze);
        }
        groups.dedup();
        groups.extend(others.iter().map(|other| vec![*other]));
        for group in groups.iter().filter(|group| !group.is_empty()) {
            let opener =
                opener_in(self.setup, &self.best, target).filter(|opener| group.iter().any(|(flow, _)| flow == opener));
            for kept in opener.map(Kept::Opener).into_iter().chain([Kept::Nothing]) {
                self.meet(target, group, kept);
            }
            if network.flows[group[0].0].hops.len() > 1 {
                self.meet(target, group, Kept::All);
            }
            if group.len() > 1 {
                for (flow, _) in group {
                    self.top_up(*flow);
                }
            }
        }
        self.enlarge_last_packets(target, self.best.clone());
        for (flow, _) in &others {
            self.top_up(*flow);
        }
        self.cut_often(target, self.best.clone());
    }

    /// Spreads as many of a trial's express packets out as are then still in time.
    fn cut_often(&mut self, target: QueueId, trial: Trial) -> Option<Trial> {
        let setup = self.setup;
        let room = cutting::room_for_cuts(self.setup, &trial, target)?;
        let packets = trial.plan.iter().map(Vec::len).sum::<usize>() as u64;
        // The search goes by eights, as for the bits of a size.
        self.largest_that_helps([0, 8 * room.min(packets)], &trial, |eighths| {
            cutting::spread_out(setup, &trial, target, eighths / 8)
        })
    }

    /// Sends these flows anew, to meet the slowest packet as it arrives or as its way becomes free.
    fn meet(&mut self, target: QueueId, group: &[(FlowId, Rank)], kept: Kept) -> Option<()> {
        let setup = self.setup;
        let mut bare = self.best.plan.clone();
        for &(flow, _) in group.iter().filter(|_| kept != Kept::All) {
            bare[flow].truncate(usize::from(kept == Kept::Opener(flow)));
        }
        let baseline = if kept == Kept::All { self.best.clone() } else { self.run(bare)? };
        let place = baseline.trace.find(target.port, setup.slowest_packet(&baseline)?)?;
        let port = &baseline.trace.ports[target.port];
        let instant = &setup.instant;
        let arrival = port.arrivals.get(place.place);
        let start = port.starts.get(place.place);
        let mut moments = vec![arrival - instant];
        moments.extend(setup.last_idle_moment(&baseline.trace, place).map(|idle| idle + instant / 2_u8));
        moments.push(&start - instant);
        moments.dedup();
        if setup.network.queue(target).can_be_cut {
            moments.push(start + instant);
        }
        let network = &setup.network;
        let is_higher_shaper =
            |rank: Rank| setup.is_above(target, rank) && network.queue(QueueId { rank, ..target }).idle_slope.is_some();
        let sendings = [
            (Sending::PLAIN, true),
            (Sending::SMALL_PACKETS, group.iter().any(|(_, rank)| !setup.is_below(target, *rank))),
            (Sending::SAVING, group.iter().any(|(_, rank)| is_higher_shaper(*rank))),
            (
                Sending::EARLY,
                group.iter().any(|(flow, rank)| {
                    !setup.is_below(target, *rank) && network.flows[*flow].first_queue().port != target.port
                }),
            ),
        ];
        for time in &moments {
            for (sending, _) in sendings.iter().filter(|(_, applies)| *applies) {
                let mut plan = baseline.plan.clone();
                for &member in group {
                    plan[member.0].extend(packets_to_meet(setup, target, member, time, *sending));
                }
                let trial = self.run(plan)?;
                if trial.delay.times(3) > self.best.delay.times(2) {
                    self.cut_often(target, trial.clone());
                }
                if sending.packing == Packing::Smallest && trial.delay.times(5) > self.best.delay.times(4) {
                    self.enlarge_last_packets(target, trial);
                }
            }
        }
        Some(())
    }

    /// Small packets leave a part of one unused at the end. A larger first packet takes that up.
    fn top_up(&mut self, flow: FlowId) {
        let trial = self.best.clone();
        let entry = &self.setup.network.flows[flow];
        let Some(&(_, first)) = trial.plan[flow].first() else { return };
        let most = entry.largest.whole_bits().min(first + entry.smallest.whole_bits());
        self.largest_that_helps([first, most], &trial, |bits| {
            let mut plan = trial.plan.clone();
            plan[flow][0].1 = bits;
            plan
        });
    }

    /// Closes in on the largest size for which a plan beats a trial.
    fn largest_that_helps(
        &mut self,
        [mut low, mut high]: [u64; 2],
        trial: &Trial,
        plan: impl Fn(u64) -> Plan,
    ) -> Option<Trial> {
        let mut bits = high;
        let mut best = None::<Trial>;
        for _ in 0..HALVINGS {
            if high - low < 8 {
                break;
            }
            let next = self.run(plan(bits))?;
            if next.delay > best.as_ref().unwrap_or(trial).delay {
                low = bits;
                best = Some(next);
            } else {
                high = bits;
            }
            bits = low.midpoint(high);
        }
        best
    }

    /// Small packets use a higher shaper's slope to the full. One large one after them takes its credit to the floor.
    fn enlarge_last_packets(&mut self, target: QueueId, mut trial: Trial) {
        let network = &self.setup.network;
        let shapers = network.higher(target).filter(|&id| network.queue(id).idle_slope.is_some());
        for shaper in shapers {
            let enlarged =
                network.flows_in(shaper).filter_map(|flow| self.enlarge_last(shaper, flow, &trial)).collect::<Vec<_>>();
            trial = enlarged.into_iter().fold(trial, |best, next| if next.delay > best.delay { next } else { best });
        }
    }

    /// Puts the largest packet of this flow that is still in time in place of the last that its shaper sends before
    /// the slowest packet.
    fn enlarge_last(&mut self, shaper: QueueId, flow: FlowId, trial: &Trial) -> Option<Trial> {
        let setup = self.setup;
        let trace = &trial.trace;
        let slowest = trace.find(shaper.port, setup.slowest_packet(trial)?)?;
        let places = &trace.queue(shaper).places;
        let last = places.partition_point(|&place| (place as usize) < slowest.place).checked_sub(1)?;
        let just_after_replaced = trace.ports[shaper.port].arrivals.get(places[last] as usize) + &setup.instant;
        let mut kept = trial.plan.clone();
        for &place in places[last..].iter().rev() {
            let FlowPacket { flow, number } = trace.ports[shaper.port].labels[place as usize].identity();
            kept[flow].truncate(number);
        }
        let entry = &setup.network.flows[flow];
        self.largest_that_helps([entry.smallest.whole_bits(), entry.largest.whole_bits()], trial, |bits| {
            let mut plan = kept.clone();
            plan[flow].push((setup.sent_to(shaper.port, flow, bits, &just_after_replaced), bits));
            plan
        })
    }
}
