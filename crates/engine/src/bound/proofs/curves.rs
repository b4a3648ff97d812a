//! A queue's service as a whole curve: what the gates and the real curves of the higher queues leave of the link.
//! `docs/proofs/curves.md` derives it.

use super::clamps::most_lead;
use super::last_packets::{ShaperAbove, sent_in_turns};
use super::windows::{Role, in_role};
use super::{clamps, frozen_credit, preemption, round_robin, windows};
use crate::bound::delay::service::{Service, Setting};
use crate::bound::port::competitor::CompetingQueue;
use crate::bound::port::context::{Leftover, QueueContext};
use crate::bound::port::supply::{Phase, Supply};
use crate::bound::traffic::arrivals::{Amount, envelope, sent_together};
use crate::calculus::curve::Finite;
use crate::numbers::quantity::{Data, Quantity, Rate, Time};

/// A way to count the higher queues. Each gives a valid service.
#[derive(Clone, PartialEq)]
pub enum Count {
    /// One for each higher queue.
    Roles(Vec<Role>),
    /// By the time in which the queue's credit is not frozen, as in Theorem 6.
    Frozen,
    /// All are companions, and the frozen shapers among them earn only what the top queues leave.
    UnderFrozen,
    /// As `Roles`, with the queues of its round robin as peers.
    Turns(Vec<Role>),
    /// By their loads alone, which leave it this curve from a quiet instant.
    Load(Amount),
}

/// The counts that are worth trying. `is_covered` says that a formula already gives a bound, and so do companions.
pub fn counts(context: &QueueContext<'_>, is_covered: bool) -> Vec<Count> {
    let special = [
        (frozen_credit::is_frozen_without_gates(context), Count::Frozen),
        (frozen_credit::has_frozen_above(context), Count::UnderFrozen),
    ];
    let mut special: Vec<Count> = special.into_iter().filter_map(|(applies, count)| applies.then_some(count)).collect();
    special.extend(roles_in_turns(context).into_iter().map(Count::Turns));
    if is_covered && special.contains(&Count::UnderFrozen) {
        return special;
    }
    let is_endless = context.queue.gate.is_none();
    let choose =
        |joins: &dyn Fn(&CompetingQueue<'_>) -> bool, otherwise: Role| Count::Roles(roles(context, joins, otherwise));
    let is_wider = |competitor: &CompetingQueue<'_>| competitor.queue.is_open_whenever(context.queue);
    let is_same = |competitor: &CompetingQueue<'_>| competitor.queue.openings == context.queue.openings;
    let mut counts = Vec::new();
    let choices = [
        choose(&is_wider, Role::Total),
        choose(&is_wider, Role::Mask),
        choose(&is_same, Role::PerWindow),
        choose(&is_same, Role::Mask),
        choose(&|_| is_endless && context.port.cycle.is_zero(), Role::PerWindow),
    ];
    for count in choices.into_iter().take(if is_covered { 1 } else { usize::MAX }).chain(special) {
        if !counts.contains(&count) {
            counts.push(count);
        }
    }
    counts
}

/// The higher queues that can join it are companions, and the others have the given role if they can.
fn roles(context: &QueueContext<'_>, joins: &dyn Fn(&CompetingQueue<'_>) -> bool, otherwise: Role) -> Vec<Role> {
    let role = |competitor: &CompetingQueue<'_>| {
        let is_limited = competitor.arrivals().is_some() || competitor.queue.idle_slope.is_some();
        match otherwise {
            _ if is_limited && joins(competitor) => Role::Companion,
            Role::Total if competitor.output(context.link(), &Time::ZERO).is_none() => Role::Mask,
            Role::PerWindow if context.queue.gate.is_none() || context.meets_cuts() => Role::Mask,
            role => role,
        }
    };
    context.higher.iter().map(role).collect()
}

/// The choices of roles in which its peers count by their turns. Under gates, it then has no companions.
fn roles_in_turns(context: &QueueContext<'_>) -> Vec<Vec<Role>> {
    let others: &[Role] = match context.port.cycle.is_zero() {
        _ if !context.has_peers() => &[],
        true => &[Role::Mask],
        false => &[Role::Total, Role::PerWindow],
    };
    let with_peers = |&otherwise: &Role| {
        let roles = roles(context, &|_| context.port.cycle.is_zero(), otherwise).into_iter().zip(&context.higher);
        roles.map(|(role, competitor)| if context.is_peer(competitor) { Role::Peer } else { role }).collect()
    };
    others.iter().map(with_peers).collect()
}

/// R and T from its share of each round alone, at a port without gates.
pub fn share(context: &QueueContext<'_>) -> Option<Service> {
    let roles = roles_in_turns(context).pop().filter(|_| context.port.cycle.is_zero())?;
    let for_all = left_unblocked(context, &roles, &Time::ZERO)?
        .lowered_by(&preemption::cut_part(context, &context.sizes.largest));
    let starts = Some(round_robin::own_turns(context, &for_all)).filter(|starts| !starts.slope().is_zero())?;
    let (rate, latency) = envelope(&preemption::as_if_uncut(context, starts, &context.sizes.largest));
    Some(Service::new(Setting::RoundRobin, rate, latency))
}

/// What the higher queues and the cuts leave of a link without gates, from a quiet instant.
fn left_unblocked(context: &QueueContext<'_>, roles: &[Role], horizon: &Time) -> Option<Amount> {
    let always = vec![Phase { bits: context.whole_link(), open: None }];
    let left = least_left(context, roles, always, None, horizon).filter(|_| !roles.contains(&Role::Mask))?;
    Some(with_fewer_cuts(context, left, roles, &Data::ZERO, horizon))
}

/// The same or more, by the cuts that the preemptable data has room for.
fn with_fewer_cuts(
    context: &QueueContext<'_>,
    left: Amount,
    roles: &[Role],
    blocking: &Data,
    horizon: &Time,
) -> Amount {
    let by_fragments = preemption::left_in_fragments(context, in_role(context, roles, Role::Companion), horizon);
    by_fragments.map_or(left.clone(), |other| other.lowered_by(blocking).maximum(&left))
}

/// The least that it would send from a quiet instant without a shaper. With peers, that is together with them.
fn left_by_roles(
    context: &QueueContext<'_>,
    roles: &[Role],
    horizon: &Time,
) -> Option<(Amount, Option<Finite<Time, Time>>)> {
    if windows::is_always_masked(context, roles) {
        return None;
    }
    let mut supply = windows::supply(context, roles);
    let mut open = None;
    if context.queue.idle_slope.is_some() {
        if let Some(supply) = supply.as_ref().filter(|_| context.queue.gate.is_some()) {
            open = Some(supply.least_open_time(horizon)?);
        }
        supply = supply.as_ref().map(Supply::in_open_time);
    }
    let phases = windows::phases(context, supply.as_ref(), roles, horizon);
    let left = least_left(context, roles, phases, open.as_ref().map(Finite::upper_inverse).as_ref(), horizon)?;
    Some((with_fewer_cuts(context, left, roles, &context.blocking(), horizon), open))
}

/// Exact up to the horizon, for packets of up to this size. `None` if nothing is sure.
pub fn leftover(context: &QueueContext<'_>, count: &Count, horizon: &Time, size: &Data) -> Option<Leftover> {
    let unshaped = |starts: Amount| Leftover { starts, ceiling: None };
    let cut_part = preemption::cut_part(context, size);
    let sent_from_quiet = |left: Amount, open: Option<Finite<Time, Time>>| match &context.queue.idle_slope {
        None => Some(unshaped(left.lowered_by(&cut_part))),
        Some(idle_slope) => for_shaper(context, left, &cut_part, idle_slope, open.as_ref(), horizon),
    };
    let leftover = match count {
        Count::Roles(roles) => {
            let (left, open) = left_by_roles(context, roles, horizon)?;
            sent_from_quiet(left, open)?
        }
        Count::Turns(roles) if context.port.cycle.is_zero() => unshaped(round_robin::left_by_peers(
            context,
            &left_unblocked(context, roles, horizon)?,
            size,
            &cut_part,
            horizon,
        )?),
        Count::Turns(roles) => {
            let for_all = left_by_roles(context, roles, horizon)?.0.lowered_by(&cut_part);
            unshaped(round_robin::own_turns_under_gates(context, &for_all, size))
        }
        Count::UnderFrozen => sent_from_quiet(frozen_credit::left_under_frozen(context, horizon)?, None)?,
        Count::Load(left) => sent_from_quiet(left.clone(), None)?,
        Count::Frozen => frozen_credit::while_frozen(context, horizon)?,
    };
    let starts = preemption::as_if_uncut(context, leftover.starts, size);
    (!starts.slope().is_zero()).then_some(Leftover { starts, ..leftover })
}

/// The least that the queue sends from a quiet instant, while it or a companion is busy. If the phases are in open
/// time, `elapsed` gives the most real time for so much of that.
fn least_left(
    context: &QueueContext<'_>,
    roles: &[Role],
    phases: Vec<Phase>,
    elapsed: Option<&Finite<Time, Time>>,
    horizon: &Time,
) -> Option<Amount> {
    let in_phase_time = |sent: Amount| elapsed.map_or(sent.clone(), |elapsed| sent.after(elapsed));
    let companions = in_role(context, roles, Role::Companion);
    let unshaped = companions
        .clone()
        .filter(|competitor| competitor.queue.idle_slope.is_none())
        .filter_map(CompetingQueue::arrivals);
    let unshaped = in_phase_time(sent_together(unshaped, horizon));
    let totals = in_role(context, roles, Role::Total).map(|competitor| competitor.output(context.link(), horizon));
    let cuts = preemption::cut_costs(context, [companions.clone(), in_role(context, roles, Role::Total)], horizon);
    let totals = in_phase_time(Amount::sum(totals.chain(cuts).collect::<Option<Vec<_>>>()?));
    let shaper = |competitor| {
        Some((competitor, in_phase_time(CompetingQueue::sent_from_quiet(competitor, context.link(), horizon)?)))
    };
    let shapers: Vec<ShaperAbove<'_>> = companions.filter_map(shaper).collect();
    let in_turns =
        if context.queue.gate.is_none() { sent_in_turns(&unshaped, &shapers, context.link()) } else { Vec::new() };
    let left = |phase: Phase| {
        // A shaper with the same windows earns only while they are open.
        let sent = |(competitor, sent): &ShaperAbove<'_>| match (&competitor.slope, &phase.open) {
            (Some(slope), Some(open))
                if competitor.queue.gate.is_some() && competitor.queue.openings == context.queue.openings =>
            {
                sent.minimum(&open.times(slope.exact()).shifted(&Time::ZERO, &competitor.depth(context.link())))
            }
            _ => sent.clone(),
        };
        let apart = Amount::sum(shapers.iter().map(sent).chain([unshaped.clone()]));
        let companions = in_turns.iter().fold(apart, |least, curve| least.minimum(curve));
        phase.bits.less(&Amount::sum([companions, totals.clone()]))
    };
    phases.into_iter().map(left).reduce(|least, next| least.minimum(&next))
}

/// A shaper sends what it earns until the last quiet instant, and what is left of the link after it.
/// Both go by the time that its gate is open, of which `open` gives the least in an interval.
/// The last packet's `cut_part` takes the link too, but no credit.
fn for_shaper(
    context: &QueueContext<'_>,
    left: Amount,
    cut_part: &Data,
    idle_slope: &Rate,
    open: Option<&Finite<Time, Time>>,
    horizon: &Time,
) -> Option<Leftover> {
    let most = context.clamp.and_then(|_| clamps::most_slope(context)).unwrap_or_else(|| idle_slope.clone());
    let ceiling = most_lead(&most, &left).map(|lead| lead.times(idle_slope.over(&most)));
    let idle_slope = clamps::least_slope(context, idle_slope, &left)?;
    let (earning, pause) = if context.is_frozen() {
        let above = context
            .freezers()
            .map(|competitor| competitor.output(context.link(), horizon))
            .collect::<Option<Vec<_>>>()?;
        let frozen = open.iter().fold(Amount::sum(above), |frozen, open| frozen.after(&open.upper_inverse()));
        let unfrozen = Some(context.whole_link().less(&frozen)).filter(|unfrozen| !unfrozen.slope().is_zero())?;
        (idle_slope.times(unfrozen.slope() / context.link().exact()), unfrozen.latency())
    } else {
        (idle_slope, Time::ZERO)
    };
    let starts = left.lowered_by(cut_part).slowed_to(earning.exact()).shifted(&-pause, &Data::ZERO);
    Some(Leftover { starts: open.iter().fold(starts, |starts, open| starts.after(open)), ceiling })
}
