//! What a queue gets of the time that is left to its round robin. `docs/proofs/round-robin.md` derives it.

use crate::bound::port::competitor::CompetingQueue;
use crate::bound::port::context::{Load, QueueContext};
use crate::bound::traffic::Sizes;
use crate::bound::traffic::arrivals::{Amount, envelope, sent_together};
use crate::calculus::curve::Finite;
use crate::model::network::Queue;
use crate::numbers::exact::{Exact, Rounding, to_count};
use crate::numbers::quantity::{Data, Quantity, Rate, Time};

/// So many of its turns are followed one by one. A straight line stands for the later ones.
const MOST_TURNS: u64 = 24;
/// A peer's delay bound is rounded up to so many digits, to keep the fractions short.
const DELAY_DIGITS: i32 = 4;

/// What a peer may have had when the queue joined the round.
#[derive(Clone, Copy, PartialEq)]
enum Start {
    /// Its quantum, as the round was empty.
    Fresh,
    /// Also what its last turn left over.
    Carried,
    /// That again at each turn, as peers go on while the queue is passed over.
    PassedOver,
}

/// A queue of the round robin.
struct Member<'a> {
    quantum: Data,
    sizes: &'a Sizes,
}

/// A peer, and the most that it sends within a time, if its arrivals limit that.
type Peer<'a> = (Member<'a>, Option<Amount>);

impl<'a> Member<'a> {
    fn of(queue: &Queue, sizes: &'a Sizes) -> Self {
        Self { quantum: queue.quantum.clone().unwrap_or_default(), sizes }
    }

    fn one_size(&self) -> Option<&Data> {
        Some(&self.sizes.largest).filter(|largest| **largest == self.sizes.smallest)
    }

    /// The most that a turn leaves of its deficit.
    fn left_over(&self) -> Data {
        let spends_all = self.one_size().is_some_and(|size| self.quantum.over(size).denominator().is_one());
        if spends_all { Data::ZERO } else { self.sizes.largest.clone() }
    }

    /// Its data in k turns is at most the first of these, and k times the second.
    fn allowance(&self, start: Start) -> [Data; 2] {
        match start {
            Start::Fresh => [Data::ZERO, self.quantum.clone()],
            Start::Carried => [self.left_over(), self.quantum.clone()],
            Start::PassedOver => [Data::ZERO, &self.quantum + self.left_over()],
        }
    }

    /// The same in whole packets.
    fn sent_in(&self, turns: u64, start: Start) -> Data {
        let [once, each] = self.allowance(start);
        let most = once + each.times(turns);
        self.one_size().map_or(most.clone(), |size| size.times(most.over(size).floor()))
    }

    /// The least data ahead of a packet of this size with which it has to wait for more than so many turns.
    fn beyond(&self, turns: u64, size: &Data) -> Data {
        let too_much = self.quantum.times(turns) + Data::bits(1);
        let too_much = self.one_size().map_or(too_much.clone(), |size| size.times(too_much.over(size).ceil()));
        (too_much - size).max(Data::ZERO)
    }

    /// Ψ⁻¹: its own data, of so much that it and these peers send before one of its packets of this size starts.
    fn part_of(&self, peers: &[&Member<'_>], start: Start, size: &Data, turns: u64) -> Finite<Data, Data> {
        let sum = |part: usize| peers.iter().map(|peer| peer.allowance(start)[part].clone()).sum::<Data>();
        let once = sum(0);
        let each = sum(1);
        let slope = each.over(&self.quantum);
        let line = Finite::affine(&(once + &each + (size - Data::bits(1)).times(slope.clone())), &slope);
        let sent_in = |turns: u64| peers.iter().map(|peer| peer.sent_in(turns, start)).sum::<Data>();
        let step = |turn: u64| match turn {
            0 => (Data::ZERO, sent_in(1)),
            _ => (self.beyond(turn, size), sent_in(turn + 1) - sent_in(turn)),
        };
        let end = if turns == 0 { Data::ZERO } else { self.beyond(turns, size) };
        let later = Finite::affine(&line.just_after(&end), &slope).shifted(&-end, &Data::ZERO);
        let of_peers = Finite::sum([Finite::steps((0..turns).map(step).collect()), later]).minimum(&line);
        Finite::sum([of_peers, Finite::affine(&Data::ZERO, &Exact::ONE)]).upper_inverse()
    }
}

/// For each member with a token bucket, a delay bound if it has one. The round robin gets `rate`·t less `lost` in all.
fn delays(members: &[(Member<'_>, Option<Load>)], rate: &Rate, lost: &Data) -> Vec<Option<Time>> {
    let loads = || members.iter().map(|(_, load)| load.as_ref());
    let all = loads().try_fold(Load::default(), |sum, load| Some(sum.plus(load?))).filter(|all| all.rate <= *rate);
    let behind_all = |own: &Load| all.as_ref().map(|all| (lost + &all.burst) / (rate - &all.rate + &own.rate));
    let mut order: Vec<(usize, &Load)> = loads().enumerate().filter_map(|(place, load)| Some((place, load?))).collect();
    order.sort_by_cached_key(|(place, load)| load.rate.exact() / members[*place].0.quantum.exact());
    // Those that ask least of their share go first, and what they send in any interval then counts for the others.
    let mut delays = vec![None; members.len()];
    let mut outputs = vec![Load::default()];
    for (known, &(place, own)) in order.iter().enumerate() {
        let with_counted = |(counted, output): (usize, &Load)| {
            let is_rest = |other: &usize| *other != place && order[..counted].iter().all(|(first, _)| first != other);
            let rest = || (0..members.len()).filter(is_rest).map(|other| &members[other].0);
            let quantum = &members[place].0.quantum;
            let left = rate - &output.rate;
            let share = left.times(quantum.over(&(quantum + rest().map(|other| other.quantum.clone()).sum::<Data>())));
            let one_round: Data = rest().map(|other| &other.quantum + other.left_over()).sum();
            (own.rate <= share).then(|| (lost + &output.burst + one_round) / left + &own.burst / share)
        };
        let least = outputs.iter().enumerate().filter_map(with_counted).chain(behind_all(own)).min();
        let Some(delay) = least.map(|least| Time::new(Rounding::Up.to_digits(least.exact(), DELAY_DIGITS))) else {
            break;
        };
        outputs.push(outputs[known].plus(&own.delayed_by(&delay)));
        delays[place] = Some(delay);
    }
    delays
}

/// c·Q/ΣQ, if it has peers.
pub fn fair_share(context: &QueueContext<'_>) -> Option<Rate> {
    let own = context.queue.quantum.as_ref().filter(|_| context.has_peers())?;
    let all: Data = context.port.queues.iter().filter_map(|queue| queue.quantum.clone()).sum();
    Some(context.link().times(own.over(&all)))
}

fn as_member<'a>(context: &'a QueueContext<'_>) -> Member<'a> {
    Member::of(context.queue, context.sizes)
}

fn peer_members<'a>(context: &'a QueueContext<'_>) -> impl Iterator<Item = Member<'a>> {
    context.peers().map(|peer| Member::of(peer.queue, &peer.sizes))
}

/// The packet that may be on the wire as it joins a round that is under way, unless that counts as a peer's left-over.
fn blocker_in_a_round(context: &QueueContext<'_>) -> Data {
    let of_peers = peer_members(context).map(|peer| &peer.sizes.largest - peer.left_over());
    of_peers.fold(context.sizes.largest.clone(), Ord::max)
}

/// The lesser of its curves behind a packet of the round and behind a lower one, which matters only if it is longer.
fn at_the_worst_start(context: &QueueContext<'_>, behind: impl Fn(Data, Start) -> Amount) -> Amount {
    let lower = context.blocking();
    let of_the_round = blocker_in_a_round(context);
    let fresh = (lower > of_the_round).then(|| behind(lower, Start::Fresh));
    fresh.iter().fold(behind(of_the_round, Start::Carried), |carried, fresh| carried.minimum(fresh))
}

/// Its part of what it and all its peers send.
fn part_by_turns(context: &QueueContext<'_>, for_all: &Amount, start: Start, size: &Data, turns: u64) -> Amount {
    let peers: Vec<Member<'_>> = peer_members(context).collect();
    as_member(context).part_of(&peers.iter().collect::<Vec<_>>(), start, size, turns).after(for_all)
}

/// A straight curve of its starts, by the turns alone. `for_all` is before any packet that blocks.
pub fn own_turns(context: &QueueContext<'_>, for_all: &Amount) -> Amount {
    let behind =
        |blocker: Data, start| part_by_turns(context, &for_all.lowered_by(&blocker), start, &context.sizes.largest, 0);
    at_the_worst_start(context, behind)
}

/// `for_all` is what it and its peers send in the time that is sure.
pub fn own_turns_under_gates(context: &QueueContext<'_>, for_all: &Amount, size: &Data) -> Amount {
    part_by_turns(context, for_all, Start::PassedOver, size, MOST_TURNS)
}

/// The best of its starts, with each peer counted by its turns or by what it can send.
fn best_part(
    context: &QueueContext<'_>,
    for_all: &Amount,
    peers: &[Peer<'_>],
    start: Start,
    size: &Data,
    horizon: &Time,
) -> Amount {
    let own = as_member(context);
    let turns = to_count(&for_all.just_after(horizon).over(&own.quantum)).saturating_add(1).min(MOST_TURNS);
    let limited: Vec<(usize, &Amount)> =
        peers.iter().enumerate().filter_map(|(place, (_, sent))| Some((place, sent.as_ref()?))).collect();
    // Those that use least of their quanta gain most: in the long run, or within the horizon.
    let mut choices: Vec<Vec<usize>> = vec![Vec::new()];
    let uses: [&dyn Fn(&Amount) -> Exact; 2] =
        [&|sent| sent.slope().clone(), &|sent| sent.just_after(horizon).exact().clone()];
    for used in uses {
        let mut order = limited.clone();
        order.sort_by_cached_key(|(place, sent)| used(sent) / peers[*place].0.quantum.exact());
        for count in 1..=order.len() {
            let mut chosen: Vec<usize> = order[..count].iter().map(|(place, _)| *place).collect();
            chosen.sort_unstable();
            if !choices.contains(&chosen) {
                choices.push(chosen);
            }
        }
    }
    let starts = |chosen: &Vec<usize>| {
        let taken = Amount::sum(chosen.iter().filter_map(|&place| peers[place].1.clone()));
        let rest: Vec<&Member<'_>> =
            (0..peers.len()).filter(|place| !chosen.contains(place)).map(|place| &peers[place].0).collect();
        own.part_of(&rest, start, size, turns).after(&for_all.less(&taken))
    };
    choices.iter().map(starts).fold(Amount::sum([]), |best, next| best.maximum(&next))
}

/// Its starts at a port without gates. `for_all` is what the higher queues leave, before any packet that blocks, and
/// `cut_part` is what the last packet needs of that.
pub fn left_by_peers(
    context: &QueueContext<'_>,
    for_all: &Amount,
    size: &Data,
    cut_part: &Data,
    horizon: &Time,
) -> Option<Amount> {
    let (rate, latency) = (!for_all.slope().is_zero()).then(|| envelope(for_all))?;

    let loads = context.peers().map(|peer| peer.bounds.traffic().map(Load::of)).chain([context.own_load.clone()]);
    let members: Vec<_> = peer_members(context).chain([as_member(context)]).zip(loads).collect();
    let blocker = members.iter().map(|(member, _)| member.sizes.largest.clone()).fold(context.blocking(), Ord::max);
    let delays = delays(&members, &rate, &(&rate * latency + blocker));
    let behind = |blocker: Data, start: Start| {
        let sent = |(peer, delay): (&CompetingQueue<'_>, &Option<Time>)| {
            let waited = if start == Start::Fresh { Time::ZERO } else { delay.clone()? };
            Some(sent_together([peer.arrivals()?], &(horizon + &waited)).shifted(&waited, &Data::ZERO))
        };
        let peers: Vec<Peer<'_>> = peer_members(context).zip(context.peers().zip(&delays).map(sent)).collect();
        best_part(context, &for_all.lowered_by(&(blocker + cut_part)), &peers, start, size, horizon)
    };
    Some(at_the_worst_start(context, behind))
}
