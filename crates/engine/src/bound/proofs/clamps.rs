//! A shaper whose credit is clamped. `docs/proofs/clamps.md` derives it.

use crate::bound::delay::queue::QueueBounds;
use crate::bound::port::context::QueueContext;
use crate::bound::traffic;
use crate::bound::traffic::arrivals::Amount;
use crate::numbers::exact::Exact;
use crate::numbers::quantity::{Data, Quantity, Rate};

/// The supremum of slope·t less a curve, if it is finite.
pub(crate) fn most_lead(slope: &Rate, served: &Amount) -> Option<Data> {
    let lead = Amount::affine(&Data::ZERO, slope.exact()).less(served);
    lead.slope().is_zero().then(|| lead.last_level())
}

pub fn most_slope(context: &QueueContext<'_>) -> Option<Rate> {
    traffic::most_slope(context.queue, context.link(), &context.sizes.largest)
}

/// Whether these bounds, which took no account of its limits, show that the credit never passes them.
pub fn keeps_within_limits(context: &QueueContext<'_>, bounds: &QueueBounds) -> bool {
    context.queue.credit_limits.as_ref().is_none_or(|(_, high)| {
        let fits = bounds.credit_ceiling.as_ref().is_some_and(|ceiling| ceiling <= high);
        fits && most_slope(context) == context.queue.idle_slope
    })
}

/// I⁻: what it is sure to keep of its idleSlope, though the upper limit drops what it earns in a long wait.
/// `left` is S₀.
pub fn least_slope(context: &QueueContext<'_>, idle_slope: &Rate, left: &Amount) -> Option<Rate> {
    let link = context.link();
    let Some((_, high)) = context.clamp.filter(|_| idle_slope < link) else { return Some(idle_slope.clone()) };
    let slope = Some(Rate::new(left.slope().clone()).min(idle_slope.clone())).filter(|slope| !slope.is_zero())?;
    let lost = (most_lead(&slope, left)? - high).max(Data::ZERO);
    let spent = high.times(link.over(&(link - idle_slope))).max(context.sizes.smallest.clone());
    let share: Exact = spent.over(&(&spent + lost));
    Some(slope.times(share))
}
