//! The time that is sure in each window, under any gates. `docs/proofs/windows.md` derives it.

use super::preemption;
use crate::bound::port::competitor::{CompetingQueue, blocking};
use crate::bound::port::context::QueueContext;
use crate::bound::port::supply::{Phase, Supply, WindowInterference, length_of};
use crate::bound::traffic::Sizes;
use crate::bound::traffic::arrivals::Amount;
use crate::numbers::quantity::{Data, Time};

/// How a higher queue is counted.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// It is open whenever the queue is, and the two are busy together from a quiet instant.
    Companion,
    /// By the most that it sends in the whole interval.
    Total,
    /// By the most that it sends in each window.
    PerWindow,
    /// It takes all the time that it is open.
    Mask,
    /// It takes turns with the queue, and counts by those.
    Peer,
}

pub(super) fn in_role<'s>(
    context: &'s QueueContext<'_>,
    roles: &'s [Role],
    role: Role,
) -> impl Iterator<Item = &'s CompetingQueue<'s>> + Clone {
    context.higher.iter().zip(roles).filter(move |(_, own)| **own == role).map(|(competitor, _)| competitor)
}

/// Whether a higher queue that takes all its open time is open whenever this one is, so that nothing is sure.
pub(super) fn is_always_masked(context: &QueueContext<'_>, roles: &[Role]) -> bool {
    in_role(context, roles, Role::Mask).any(|competitor| competitor.queue.is_open_whenever(context.queue))
}

/// `None` if no gate, mask or hold ever keeps it from the link.
pub(super) fn supply(context: &QueueContext<'_>, roles: &[Role]) -> Option<Supply> {
    let link = context.link();
    let cycle = &context.port.cycle;
    let (Some(gate), Some(widest)) = (&context.queue.gate, &context.queue.widest_gate) else {
        let window = [Time::ZERO, cycle.clone()];
        let masked = || in_role(context, roles, Role::Mask);
        let masks = masked().flat_map(|competitor| competitor.queue.open_within(window.each_ref())).collect();
        let interference = WindowInterference {
            widest: window.clone(),
            window,
            masks,
            allowances: Vec::new(),
            at_opening: Time::ZERO,
            blocking: Time::ZERO,
        };
        let interference = preemption::with_holds(context, interference, masked(), Data::ZERO);
        let has_masks = !interference.masks.is_empty();
        return has_masks.then(|| Supply::of(vec![interference], cycle, link, &Sizes::default(), false));
    };
    let masked = in_role(context, roles, Role::Mask).map(|competitor| (competitor, None));
    let by_window =
        in_role(context, roles, Role::PerWindow).map(|competitor| (competitor, competitor.output(link, cycle)));
    let higher: Vec<(&CompetingQueue<'_>, Option<Amount>)> = masked.chain(by_window).collect();
    let interference = |((start, length), (_, longest)): (&(Time, Time), &(Time, Time))| {
        let window = [start + length.min(&context.port.gate_jitter), start + length];
        let mut masks = Vec::new();
        let mut allowances = Vec::new();
        for (competitor, output) in &higher {
            let spans = competitor.queue.open_within(window.each_ref());
            match CompetingQueue::time_taken(output.as_ref(), &spans, link) {
                taken if taken < length_of(&spans) => allowances.push((spans[0][0].clone(), taken)),
                _ => masks.extend(spans),
            }
        }
        // To a preemptable queue, a lower packet that was cut is not over at any set time.
        let (carried_over, timed): (Vec<_>, Vec<_>) = blockers(context, roles)
            .partition(|competitor| competitor.queue.can_be_cut && context.queue.is_preemptable);
        let [at_opening, within] = blocking(timed, context.port, &[start.clone(), start + length]);
        let widest = [start.clone(), start + longest];
        let interference = WindowInterference {
            window,
            widest,
            masks,
            allowances,
            at_opening,
            blocking: within.max(own_blocker(context, roles) / link),
        };
        let own = if context.queue.can_be_cut { own_blocker(context, roles) } else { Data::ZERO };
        let blocker = carried_over.into_iter().map(|competitor| competitor.sizes.largest.clone()).fold(own, Ord::max);
        preemption::with_holds(context, interference, in_role(context, roles, Role::Mask), blocker)
    };
    let mut companions = in_role(context, roles, Role::Companion);
    let sizes = companions.clone().fold(context.sizes.clone(), |sizes, competitor| sizes.with(&competitor.sizes));
    let starts_within = !roles.contains(&Role::Total)
        && !roles.contains(&Role::Peer)
        && !context.meets_cuts()
        && companions.all(|competitor| competitor.queue.openings == context.queue.openings);
    let windows = gate.windows.iter().zip(&widest.windows).map(interference).collect();
    Some(Supply::of(windows, cycle, link, &sizes, starts_within))
}

/// The queues of which one packet can be on the wire as its service is due: the lower ones, and its peers.
fn blockers<'s>(context: &'s QueueContext<'_>, roles: &'s [Role]) -> impl Iterator<Item = &'s CompetingQueue<'s>> {
    context.lower.iter().chain(in_role(context, roles, Role::Peer))
}

/// A queue that joins the round may still have a packet of its own on the wire.
fn own_blocker(context: &QueueContext<'_>, roles: &[Role]) -> Data {
    if roles.contains(&Role::Peer) { context.sizes.largest.clone() } else { Data::ZERO }
}

/// A gate's windows pay for a lower packet themselves. Without a gate, one is taken off at the start.
pub(super) fn phases(
    context: &QueueContext<'_>,
    supply: Option<&Supply>,
    roles: &[Role],
    horizon: &Time,
) -> Vec<Phase> {
    let always = || Phase { bits: context.whole_link(), open: None };
    let phases =
        supply.map_or_else(|| vec![always()], |supply| supply.phases(horizon, context.shaped().next().is_some()));
    let blocker = || {
        let of_others = blockers(context, roles).map(|competitor| competitor.sizes.largest.clone());
        of_others
            .chain([preemption::earlier_cut(in_role(context, roles, Role::Total))])
            .fold(own_blocker(context, roles), Ord::max)
    };
    let lost = if context.queue.gate.is_none() { -blocker() } else { Data::ZERO };
    phases.into_iter().map(|phase| Phase { bits: phase.bits.shifted(&Time::ZERO, &lost), ..phase }).collect()
}
