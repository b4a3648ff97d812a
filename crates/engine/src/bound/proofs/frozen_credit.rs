//! Whole curves at a port without gates, where unshaped queues freeze the credit of shapers below them.
//! `docs/proofs/curves.md` derives them.

use super::shapers;
use crate::bound::port::competitor::CompetingQueue;
use crate::bound::port::context::{Leftover, Load, QueueContext, load_of};
use crate::bound::traffic::arrivals::{Amount, sent_together};
use crate::calculus::curve::Finite;
use crate::numbers::exact::Exact;
use crate::numbers::quantity::{Data, Quantity, Rate, Time};

/// Whether no gate closes, no cut costs it anything, and the queues that freeze a credit are those that go first.
fn is_plain(context: &QueueContext<'_>) -> bool {
    context.queue.gate.is_none() && !context.has_overlap() && !context.meets_cuts() && context.is_in_listed_order()
}

pub fn is_frozen_without_gates(context: &QueueContext<'_>) -> bool {
    context.is_frozen() && is_plain(context) && context.clamp.is_none()
}

/// Whether the top queues freeze higher shapers, whose slopes fit in the link.
pub fn has_frozen_above(context: &QueueContext<'_>) -> bool {
    let frozen_slopes: Rate =
        context.shaped().filter(|(competitor, _)| competitor.is_frozen).map(|(_, slope)| slope.clone()).sum();
    is_plain(context) && !context.top().is_empty() && !frozen_slopes.is_zero() && frozen_slopes <= *context.link()
}

/// c times the least time, from an instant at which the top queues are empty, in which they do not send.
fn unfrozen(context: &QueueContext<'_>, horizon: &Time) -> Option<Amount> {
    let top = context.top().iter().map(CompetingQueue::arrivals).collect::<Option<Vec<_>>>()?;
    Some(context.whole_link().less(&sent_together(top, horizon)))
}

/// A frozen shaper's service. It goes by N: c times the time in which no higher unshaped queue sends.
pub fn while_frozen(context: &QueueContext<'_>, horizon: &Time) -> Option<Leftover> {
    let idle_slope = context.queue.idle_slope.as_ref()?;
    let left = left_of_unfrozen(context, horizon)?;
    let share = idle_slope.over(context.link());
    let lead = Finite::affine(&Data::ZERO, &share).less(&left);
    let ceiling = lead.slope().is_zero().then(|| lead.last_level());
    let unfrozen = unfrozen_from_rest(context, &shapers::head_start(context, idle_slope, ceiling.as_ref()), horizon)?;
    Some(Leftover { starts: left.slowed_to(&share).after(&unfrozen), ceiling })
}

/// The least that the queue would send without its shaper, from a quiet instant, against N.
fn left_of_unfrozen(context: &QueueContext<'_>, horizon: &Time) -> Option<Finite<Data, Data>> {
    let link = context.link();
    let unshaped = context.unshaped().map(CompetingQueue::arrivals).collect::<Option<Vec<_>>>()?;
    let unfrozen = context.whole_link().less(&sent_together(unshaped, horizon));
    let elapsed = (!unfrozen.slope().is_zero()).then(|| unfrozen.upper_inverse())?;
    let sent = |(competitor, slope): (&CompetingQueue<'_>, &Rate)| {
        let anyway = competitor.sent_from_quiet(link, horizon)?.after(&elapsed);
        let is_frozen_too =
            competitor.queue.freezes && context.unshaped().all(|other| other.id.rank < competitor.id.rank);
        let by_slope = is_frozen_too.then(|| Finite::affine(&competitor.depth(link), &slope.over(link)));
        Some(by_slope.iter().fold(anyway, |anyway, by_slope| anyway.minimum(by_slope)))
    };
    let taken = Finite::sum(context.shaped().map(sent).collect::<Option<Vec<_>>>()?);
    Some(Finite::affine(&Data::ZERO, &Exact::ONE).shifted(&Data::ZERO, &-context.blocking()).less(&taken))
}

/// The least N from an instant at which the queue rests. Top traffic may have piled up behind a packet of b by then.
fn unfrozen_from_rest(context: &QueueContext<'_>, head_start: &Data, horizon: &Time) -> Option<Amount> {
    let early = head_start / context.link();
    let beside_top = unfrozen(context, &(horizon + &early))?.shifted(&early, &-head_start.clone());
    let below_top =
        context.unshaped().skip(context.top().len()).map(|competitor| competitor.output(context.link(), horizon));
    Some(beside_top.less(&Amount::sum(below_top.collect::<Option<Vec<_>>>()?)))
}

/// What is left to the queue from a quiet instant, as frozen shapers earn nothing while the top queues send.
pub fn left_under_frozen(context: &QueueContext<'_>, horizon: &Time) -> Option<Amount> {
    let unfrozen = unfrozen(context, horizon)?;
    let link = context.link();
    let below_top =
        context.unshaped().skip(context.top().len()).map(CompetingQueue::arrivals).collect::<Option<Vec<_>>>()?;
    let sent = |(competitor, slope): (&CompetingQueue<'_>, &Rate)| {
        let anyway = competitor.sent_from_quiet(link, horizon)?;
        if !competitor.is_frozen {
            return Some(anyway);
        }
        let floor = Amount::affine(&competitor.depth(link), &Exact::ZERO);
        let beyond_earnings =
            backlog_beyond_earnings(context, competitor, slope).map_or(floor.clone(), |other| other.minimum(&floor));
        Some(anyway.minimum(&Amount::sum([unfrozen.times(&slope.over(link)), beyond_earnings])))
    };
    let shaped = context.shaped().map(sent).collect::<Option<Vec<_>>>()?;
    let taken = Amount::sum(shaped.into_iter().chain([sent_together(below_top, horizon)]));
    Some(unfrozen.shifted(&Time::ZERO, &-context.blocking()).less(&taken))
}

/// What a frozen shaper's contract lets it send from a quiet instant, less what it earns meanwhile. This falls.
fn backlog_beyond_earnings(context: &QueueContext<'_>, shaper: &CompetingQueue<'_>, slope: &Rate) -> Option<Amount> {
    let link = context.link();
    let own = shaper.bounds.traffic()?;
    let top = context.top();
    if shaper.may_be_clamped()
        || context.unshaped().skip(top.len()).any(|competitor| competitor.id.rank < shaper.id.rank)
    {
        return None;
    }
    let Load { burst, rate } = load_of(top.iter()).ok()?;
    let others = context.higher[top.len()..].iter().chain(&context.lower).map(|competitor| &competitor.sizes.largest);
    let piled_up = burst + &rate * (others.fold(&context.sizes.largest, Ord::max) / link);
    let fall = slope.times((link - rate).over(link)) - &own.rate;
    (fall >= Rate::ZERO).then(|| Amount::affine(&(&own.burst + piled_up.times(slope.over(link))), (-fall).exact()))
}
