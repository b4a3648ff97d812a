//! R and T for an unshaped queue whose gate never closes. `docs/proofs/starts.md` derives them.

use crate::bound::delay::reason::Reason;
use crate::bound::delay::service::{Service, Setting};
use crate::bound::port::context::{Load, QueueContext};
use crate::bound::traffic::Traffic;
use crate::numbers::quantity::Rate;

/// With more higher shaped queues than this, they all count by their contracts or all by their slopes.
const MOST_CHOICES: usize = 6;

/// What is left of the link, or the reason that nothing is.
pub(super) fn left_over(context: &QueueContext<'_>, taken: &Rate) -> Result<Rate, Reason> {
    if taken < context.link() { Ok(context.link() - taken) } else { Err(Reason::Starved { taken: taken.clone() }) }
}

/// Theorem 3. A higher shaper counts as a token bucket, or as its own contract where that is valid and better.
pub(super) fn priority(context: &QueueContext<'_>, own: Option<&Traffic>) -> Result<Service, Reason> {
    let mut fixed = context.unshaped_load()?;
    let mut choices = Vec::new();
    for (competitor, slope) in context.shaped() {
        match competitor.bounds.traffic() {
            Some(own) if own.rate <= *slope && !competitor.is_frozen && !competitor.may_be_clamped() => {
                choices.push([context.as_bucket(competitor, slope), Load::of(own)]);
            }
            _ => fixed = fixed.plus(&context.as_bucket(competitor, slope)),
        }
    }
    let setting = match (context.shaped().next(), context.higher.len() + context.lower.len()) {
        (Some(_), _) => Setting::PriorityUnderCbs,
        (None, 0) => Setting::Link,
        (None, _) => Setting::Priority,
    };
    let service = |picks: usize| {
        let load = choices
            .iter()
            .enumerate()
            .fold(fixed.clone(), |sum, (index, choice)| sum.plus(&choice[picks >> index & 1]));
        let rate = left_over(context, &load.rate)?;
        Ok::<_, Reason>(Service::new(setting, rate.clone(), (load.burst + context.blocking()) / rate))
    };
    // All by contract leaves the most rate, so it stands if no choice is stable.
    let all = (1 << choices.len()) - 1;
    let most_rate = service(all)?;
    let Some(own) = own else { return Ok(most_rate) };
    let others =
        (0..all).take(if choices.len() <= MOST_CHOICES { all } else { 1 }).filter_map(|picks| service(picks).ok());
    let stable = others.filter(|service| own.rate <= service.rate).chain([most_rate.clone()]);
    Ok(stable
        .min_by_key(|service| (&own.burst - &context.sizes.smallest) / &service.rate + &service.latency)
        .unwrap_or(most_rate))
}
