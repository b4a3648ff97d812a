//! Follows the slowest packet from hop to hop, and times the other flows to meet it where that costs it most.

use dashu_int::IBig;

use super::construct::{Cut, cut};
use super::{Plan, Search, Trial};
use crate::model::id::{FlowId, FlowPacket, QueueId, Rank};
use crate::numbers::quantity::Time;
use crate::support::progress::Progress;

const PASSES: usize = 3;
/// Of one flow in one ambush.
const MOST_PACKETS: u64 = 1500;
/// Halvings of the range in which the size of a last packet is sought.
const HALVINGS: usize = 7;

/// The best trial so far, and the trials that may still be spent on it.
struct HopSearch<'a> {
    search: &'a Search<'a>,
    progress: &'a Progress,
    best: Trial,
    budget: usize,
}

/// How the flows of an ambush come.
#[derive(Clone, Copy)]
struct Tactic {
    cut: Cut,
    /// Whether a burst that crosses a link first sets out so early that its end arrives on time.
    sets_out_early: bool,
    /// Whether a flow of a higher shaper keeps enough of its allowance for one largest packet at the end.
    saves: bool,
}

impl Tactic {
    const PLAIN: Self = Self { cut: Cut::Largest, sets_out_early: false, saves: false };
    const EARLY: Self = Self { sets_out_early: true, ..Self::PLAIN };
    const FLOOD: Self = Self { cut: Cut::Smallest, ..Self::PLAIN };
    const SAVING: Self = Self { saves: true, ..Self::FLOOD };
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

impl Search<'_> {
    /// May spend twice the trials that the search has.
    pub(super) fn delayed_hop_by_hop(&self, best: Trial, progress: &Progress) -> Trial {
        let mut hop_search = HopSearch { search: self, progress, best, budget: self.aim.trials.saturating_mul(2) };
        for _ in 0..PASSES {
            let before = hop_search.best.delay.clone();
            for stop in self.stops(&hop_search.best) {
                hop_search.at(stop);
            }
            if hop_search.best.delay == before {
                break;
            }
        }
        hop_search.best
    }

    pub(super) fn slowest_packet(&self, trial: &Trial) -> Option<FlowPacket> {
        self.victim(trial).map(|victim| trial.trace.ports[victim.port].labels[victim.place].identity())
    }

    /// The flow whose first packet has held up unshaped traffic, which then freezes the stop's credit for longer.
    fn opener_in(&self, trial: &Trial, stop: QueueId) -> Option<FlowId> {
        let port = &trial.trace.ports[stop.port];
        let slowest_packet = trial.trace.find(stop.port, self.slowest_packet(trial)?)?;
        let first = port.labels[0].flow;
        let queue = self.network.flows[first].queues().find(|queue| queue.port == stop.port)?;
        let can_freeze = queue.rank < stop.rank && self.network.queue(queue).idle_slope.is_none();
        let is_ahead = port.departure::<IBig>(0) <= port.arrivals.get(slowest_packet.place) + &self.instant;
        (self.network.queue(stop).freezes && is_ahead && !can_freeze).then_some(first)
    }

    /// The queues at which the slowest packet can be made later.
    fn stops(&self, trial: &Trial) -> Vec<QueueId> {
        match self.aim.flow {
            Some(flow) => self.network.flows[flow].queues().collect(),
            None => Vec::from_iter(self.victim(trial).map(|_| self.aim.queue)),
        }
    }

    /// The packets with which a flow of this rank meets a packet of the stop's queue at `time`.
    fn volley(&self, stop: QueueId, (flow, rank): (FlowId, Rank), time: &IBig, tactic: Tactic) -> Vec<(IBig, u64)> {
        let entry = &self.network.flows[flow];
        if self.is_below(stop, rank) {
            let bits = self.blocker_of(flow, stop).bits;
            return vec![(self.sent_to(stop.port, flow, bits, &(time - &self.instant)), bits)];
        }
        let episode = self.bounds.queue(stop).delay().unwrap_or(&self.span_without_bound);
        let total = self.allowance(entry, &if rank != stop.rank { episode.clone() } else { Time::ZERO });
        let queue = QueueId { rank, ..stop };
        let is_largest = self.network.flows_in(queue).all(|other| self.network.flows[other].largest <= entry.largest);
        let saves = tactic.saves && rank != stop.rank && is_largest && self.network.queue(queue).idle_slope.is_some();
        let saved = if saves { entry.largest.whole_bits() - entry.smallest.whole_bits() } else { 0 };
        let sizes = cut(entry, total - saved, tactic.cut, MOST_PACKETS).unwrap_or_default();
        let first = sizes.first().copied().unwrap_or(0);
        let rest_of_burst = self.allowance(entry, &Time::ZERO).saturating_sub(first);
        let is_early = tactic.sets_out_early && entry.first_queue().port != stop.port;
        let lead = if is_early { self.links[entry.first_queue().port].time_of(rest_of_burst) } else { IBig::ZERO };
        let start = self.sent_to(stop.port, flow, first, &(time - lead));
        sizes.into_iter().map(|bits| (start.clone(), bits)).collect()
    }
}

impl HopSearch<'_> {
    fn run(&mut self, plan: Plan) -> Option<Trial> {
        if self.budget == 0 || self.progress.is_cancelled() || self.search.is_reached(&self.best) {
            return None;
        }
        let trial = self.search.try_plan(plan, self.best.construction).ok();
        self.budget = self.budget.saturating_sub(trial.as_ref().map_or(1, Trial::weight));
        if let Some(better) = trial.as_ref().filter(|trial| trial.delay > self.best.delay) {
            self.best = better.clone();
        }
        trial
    }

    /// Tries the other flows of the stop's port all together, then the higher ones, and then each alone.
    fn at(&mut self, stop: QueueId) {
        let search = self.search;
        let network = &self.search.network;
        let Some(slowest_packet) = self.search.slowest_packet(&self.best) else { return };
        let queues = network.competitors(stop).chain([stop]);
        let others = queues.flat_map(|id| network.flows_in(id).map(move |flow| (flow, id.rank)));
        let others: Vec<(FlowId, Rank)> = others.filter(|(flow, _)| *flow != slowest_packet.flow).collect();
        // One lower packet is all that can be in the way.
        let lower = others.iter().filter(|(_, rank)| search.is_below(stop, *rank));
        let lower = lower.max_by_key(|(flow, _)| search.blocker_of(*flow, stop).blocks);
        let is_useful = |other: &&(FlowId, Rank)| !search.is_below(stop, other.1) || Some(*other) == lower;
        let all: Vec<_> = others.iter().filter(is_useful).copied().collect();
        let of_other_queues: Vec<_> = all.iter().copied().filter(|(_, rank)| *rank != stop.rank).collect();
        let cannot_freeze =
            |rank: Rank| rank > stop.rank || network.queue(QueueId { rank, ..stop }).idle_slope.is_some();
        let after_the_freeze = of_other_queues.iter().copied().filter(|(_, rank)| cannot_freeze(*rank)).collect();
        let mut parties = vec![of_other_queues, all];
        parties.extend(network.queue(stop).freezes.then_some(after_the_freeze));
        parties.dedup();
        parties.extend(others.iter().map(|other| vec![*other]));
        for party in parties.iter().filter(|party| !party.is_empty()) {
            let opener =
                self.search.opener_in(&self.best, stop).filter(|opener| party.iter().any(|(flow, _)| flow == opener));
            for kept in opener.map(Kept::Opener).into_iter().chain([Kept::Nothing]) {
                self.meet(stop, party, kept);
            }
            if network.flows[party[0].0].hops.len() > 1 {
                self.meet(stop, party, Kept::All);
            }
            if party.len() > 1 {
                party.iter().for_each(|(flow, _)| self.top_up(*flow));
            }
        }
        self.swell_all(stop, self.best.clone());
        others.iter().for_each(|(flow, _)| self.top_up(*flow));
        self.cut_often(stop, self.best.clone());
    }

    /// Spreads as many of a trial's express packets out as are then still in time.
    fn cut_often(&mut self, stop: QueueId, trial: Trial) -> Option<Trial> {
        let search = self.search;
        let room = self.search.room_for_cuts(&trial, stop)?;
        let packets = trial.plan.iter().map(Vec::len).sum::<usize>() as u64;
        // The search goes by eights, as for the bits of a size.
        self.largest_that_helps([0, 8 * room.min(packets)], &trial, |eighths| {
            search.spread_out(&trial, stop, eighths / 8)
        })
    }

    /// Sends these flows anew, to meet the slowest packet as it arrives or as its way becomes free.
    fn meet(&mut self, stop: QueueId, party: &[(FlowId, Rank)], kept: Kept) -> Option<()> {
        let search = self.search;
        let mut bare = self.best.plan.clone();
        for &(flow, _) in party.iter().filter(|_| kept != Kept::All) {
            bare[flow].truncate(usize::from(kept == Kept::Opener(flow)));
        }
        let calm = if kept == Kept::All { self.best.clone() } else { self.run(bare)? };
        let place = calm.trace.find(stop.port, search.slowest_packet(&calm)?)?;
        let port = &calm.trace.ports[stop.port];
        let instant = &search.instant;
        let arrival = port.arrivals.get(place.place);
        let start = port.starts.get(place.place);
        let mut moments = vec![arrival - instant];
        moments.extend(search.last_idle_moment(&calm.trace, place).map(|idle| idle + instant / 2_u8));
        moments.push(&start - instant);
        moments.dedup();
        if search.network.queue(stop).can_be_cut {
            moments.push(start + instant);
        }
        let network = &search.network;
        let is_higher_shaper =
            |rank: Rank| search.is_above(stop, rank) && network.queue(QueueId { rank, ..stop }).idle_slope.is_some();
        let tactics = [
            (Tactic::PLAIN, true),
            (Tactic::FLOOD, party.iter().any(|(_, rank)| !search.is_below(stop, *rank))),
            (Tactic::SAVING, party.iter().any(|(_, rank)| is_higher_shaper(*rank))),
            (
                Tactic::EARLY,
                party.iter().any(|(flow, rank)| {
                    !search.is_below(stop, *rank) && network.flows[*flow].first_queue().port != stop.port
                }),
            ),
        ];
        for time in &moments {
            for (tactic, _) in tactics.iter().filter(|(_, applies)| *applies) {
                let mut plan = calm.plan.clone();
                for &member in party {
                    plan[member.0].extend(search.volley(stop, member, time, *tactic));
                }
                let trial = self.run(plan)?;
                if trial.delay.times(3) > self.best.delay.times(2) {
                    self.cut_often(stop, trial.clone());
                }
                if tactic.cut == Cut::Smallest && trial.delay.times(5) > self.best.delay.times(4) {
                    self.swell_all(stop, trial);
                }
            }
        }
        Some(())
    }

    /// Small packets leave a part of one unused at the end. A larger first packet takes that up.
    fn top_up(&mut self, flow: FlowId) {
        let trial = self.best.clone();
        let entry = &self.search.network.flows[flow];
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
    fn swell_all(&mut self, stop: QueueId, mut trial: Trial) {
        let network = &self.search.network;
        let shapers = network.higher(stop).filter(|&id| network.queue(id).idle_slope.is_some());
        for shaper in shapers {
            let swollen =
                network.flows_in(shaper).filter_map(|flow| self.swell(shaper, flow, &trial)).collect::<Vec<_>>();
            trial = swollen.into_iter().fold(trial, |best, next| if next.delay > best.delay { next } else { best });
        }
    }

    /// Puts the largest packet of this flow that is still in time in place of the last that its shaper sends before
    /// the slowest packet.
    fn swell(&mut self, shaper: QueueId, flow: FlowId, trial: &Trial) -> Option<Trial> {
        let search = self.search;
        let trace = &trial.trace;
        let victim = trace.find(shaper.port, search.slowest_packet(trial)?)?;
        let places = &trace.queue(shaper).places;
        let last = places.partition_point(|&place| (place as usize) < victim.place).checked_sub(1)?;
        let just_after_replaced = trace.ports[shaper.port].arrivals.get(places[last] as usize) + &search.instant;
        let mut kept = trial.plan.clone();
        for &place in places[last..].iter().rev() {
            let FlowPacket { flow, number } = trace.ports[shaper.port].labels[place as usize].identity();
            kept[flow].truncate(number);
        }
        let entry = &search.network.flows[flow];
        self.largest_that_helps([entry.smallest.whole_bits(), entry.largest.whole_bits()], trial, |bits| {
            let mut plan = kept.clone();
            plan[flow].push((search.sent_to(shaper.port, flow, bits, &just_after_replaced), bits));
            plan
        })
    }
}
