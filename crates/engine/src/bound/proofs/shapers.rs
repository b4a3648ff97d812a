//! R and T for a shaper whose gate never closes. `docs/proofs/shapers.md` derives them.

use super::starts;
use crate::bound::delay::reason::Reason;
use crate::bound::delay::service::{Service, Setting};
use crate::bound::port::context::{Formula, Load, Outcome, QueueContext};
use crate::bound::traffic::Traffic;
use crate::numbers::quantity::{Data, Rate, Time};

/// `own` is the queue's traffic, by whose token bucket the better of two valid services is chosen.
pub fn outcome(context: &QueueContext<'_>, own: Option<&Traffic>) -> Outcome {
    match context.queue.idle_slope.as_ref() {
        None => (starts::priority(context, own).map_err(Some), None),
        Some(idle_slope) if context.is_frozen() => match frozen_ceiling(context, idle_slope) {
            Ok(ceiling) => (frozen(context, idle_slope, &ceiling).map_err(Some), Some(ceiling)),
            Err(reason) => (Err(reason), None),
        },
        Some(idle_slope) => {
            let service = running(context, idle_slope);
            let ceiling = service.as_ref().ok().map(|service| idle_slope * &service.latency);
            (service, ceiling)
        }
    }
}

/// B.
fn largest_of_the_rest(context: &QueueContext<'_>) -> Data {
    context
        .shaped()
        .map(|(competitor, _)| &competitor.sizes.largest)
        .chain(context.lower.iter().map(|competitor| &competitor.sizes.largest))
        .fold(&context.sizes.largest, Ord::max)
        .clone()
}

/// What is left of the link, provided that it covers the idleSlope.
fn room_for(context: &QueueContext<'_>, idle_slope: &Rate, taken: &Rate) -> Formula<Rate> {
    Some(starts::left_over(context, taken)?).filter(|left| idle_slope <= left).ok_or(None)
}

/// A shaper that nothing freezes: Theorems 4 and 5, and their proof with a higher ceiling.
fn running(context: &QueueContext<'_>, idle_slope: &Rate) -> Formula<Service> {
    let unshaped = context.unshaped_load()?;
    let shaped = context.shaped_load();
    let above = unshaped.plus(&shaped);
    let left = room_for(context, idle_slope, &above.rate)?;
    let ahead = context.blocking() + above.burst;
    let setting = match (unshaped.rate.is_zero(), shaped.rate.is_zero(), context.lower.is_empty()) {
        (false, ..) => Setting::CbsUnderPriority,
        (true, false, _) => Setting::CbsUnderCbs,
        (true, true, false) => Setting::CbsOnTop,
        (true, true, true) => Setting::CbsAlone,
    };
    let rfc_latency = unshaped.rate.is_zero().then(|| rfc_latency(context, &unshaped)).flatten();
    Ok(Service { rfc_latency, ..Service::new(setting, idle_slope.clone(), ahead / left) })
}

/// V, for a shaper whose higher shapers are frozen whenever it is.
fn frozen_ceiling(context: &QueueContext<'_>, idle_slope: &Rate) -> Formula<Data> {
    let mut from_first_shaper = context.higher.iter().skip_while(|competitor| competitor.queue.idle_slope.is_none());
    if from_first_shaper.any(|competitor| !competitor.queue.freezes) {
        return Err(None);
    }
    let shaped = context.shaped_load();
    Ok(idle_slope * ((context.blocking() + shaped.burst) / room_for(context, idle_slope, &shaped.rate)?))
}

/// b: the largest packet that higher traffic can have piled up behind, when a frozen shaper's burst comes.
/// That is another queue's, or an own one that left the credit at 0 or more.
pub fn head_start(context: &QueueContext<'_>, idle_slope: &Rate, ceiling: Option<&Data>) -> Data {
    let link = context.link();
    let paid_for = ceiling.filter(|_| idle_slope < link).map(|ceiling| ceiling.times(link.over(&(link - idle_slope))));
    let own = paid_for.into_iter().fold(context.sizes.largest.clone(), Ord::min);
    let others = context.higher[context.top().len()..].iter().chain(&context.lower);
    others.map(|competitor| competitor.sizes.largest.clone()).fold(own, Ord::max)
}

/// Theorem 6 with the window for higher traffic opened one packet earlier.
fn frozen(context: &QueueContext<'_>, idle_slope: &Rate, ceiling: &Data) -> Result<Service, Reason> {
    let link = context.link();
    let unshaped = context.unshaped_load()?;
    let longest = head_start(context, idle_slope, Some(ceiling));
    let left = starts::left_over(context, &unshaped.rate)?;
    let rate = idle_slope.times(left.over(link));
    let rfc_latency = rfc_latency(context, &unshaped);
    let latency = |head_start: Data| ceiling / &rate + (&unshaped.burst + &unshaped.rate * (head_start / link)) / &left;
    if context.shaped().next().is_some() {
        return Ok(Service {
            rfc_latency,
            ..Service::new(Setting::CbsUnderCbsFrozen, rate.clone(), latency(largest_of_the_rest(context)))
        });
    }
    let smallest_above =
        context.unshaped().map(|competitor| &competitor.sizes.smallest).min().cloned().unwrap_or_default();

    let corrected = Service::new(Setting::CbsFrozen, rate.clone(), latency(&longest - &smallest_above));
    Ok(Service {
        rfc_latency,
        printed_latency: Some(latency(Data::ZERO)),
        head_start: Some([longest, smallest_above]),
        ..corrected
    })
}

/// T_A or T_B of RFC 9320 §6.4.1, which knows two classes.
fn rfc_latency(context: &QueueContext<'_>, unshaped: &Load) -> Option<Time> {
    let link = context.link();
    let blocking = context.blocking();
    let ahead = match context.shaped().collect::<Vec<_>>()[..] {
        [] => blocking,
        [(class_a, slope)] => {
            let below_a = (&blocking).max(&context.sizes.largest).times(slope.over(&(link - slope)));
            blocking + &class_a.sizes.largest + below_a
        }
        _ => return None,
    };
    Some((ahead + &unshaped.burst + &unshaped.rate * (largest_of_the_rest(context) / link)) / (link - &unshaped.rate))
}
