//! The rings by which the user's own claim about a server is dragged.

use super::PACKETS_SHOWN;
use crate::plot::trace::reduce::Window;
use crate::plot::{CheckedClaim, Handle, Measure, Target};

/// An own claim's latency, on the promise of the first packet in view. `height` gives that packet's y.
pub(super) fn latency_handle(
    checked: &CheckedClaim,
    window: Window,
    latency: f64,
    height: impl Fn(usize) -> f64,
) -> Option<Handle> {
    let index = window.seen(&checked.entries).next()?;
    let [at, origin] = [0.0, latency].map(|less| [checked.promises[index] - less, height(index)]);
    Some(Handle::new("the claim's latency", at, origin, Target::ClaimOffset, Measure::Across))
}

/// An own claim's rate, on the last promise in view that has been paid for at that rate since the first packet's.
pub(super) fn promised_rate_handle(
    checked: &CheckedClaim,
    window: Window,
    [rate, latency, own_per_bit]: [f64; 3],
) -> Option<Handle> {
    let seen = window.seen(&checked.entries);
    let first = seen.start;
    let from = checked.entries.get(seen.start)? + latency;
    let bits = |index: usize| checked.before[index + usize::from(own_per_bit > 0.0)] - checked.before[first];
    let is_paced =
        |index: &usize| (checked.promises[*index] - from - bits(*index) / rate).abs() < 1e-9 * window.range.length();
    let last = seen.take(PACKETS_SHOWN).take_while(is_paced).last().filter(|&last| last > first)?;
    let at = [checked.promises[last], last as f64 + 1.0];
    Some(Handle {
        growth: 1.0 / bits(last),
        ..Handle::new("the claim's rate", at, [from, 0.0], Target::ClaimRate, Measure::InverseAcross)
    })
}
