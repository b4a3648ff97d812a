//! The axes of the curves: how far they reach, and the symbols on them.

use lastbit_engine::bound::{Bound, Method, QueueBounds};
use lastbit_engine::numbers::quantity::{Data, Dimension, Time};

use crate::plot::symbols::SERVICE_LATENCY;
use crate::plot::{Axis, Range, math, typed};

/// Where β begins to rise.
fn latency_of_service(bounds: &QueueBounds) -> Option<f64> {
    let inverse = bounds.server.as_ref()?.service_curve().ok()?.upper_inverse().ok()?;
    Some(inverse.at(&Data::ZERO).ok()?.to_f64())
}

/// The ranges of time and data that show the distances with room around them.
fn fit(bounds: &QueueBounds, bound: Option<&Bound>) -> (Range, Range) {
    let server = bounds.server.as_ref();
    let burst = bounds
        .traffic()
        .map(|traffic| &traffic.burst)
        .or(server.map(|server| &server.sizes.largest))
        .map_or(0.0, |burst| burst.to_f64());
    let latency = latency_of_service(bounds).unwrap_or(0.0);
    let rate = server
        .map(|server| &server.service.rate)
        .or(bounds.traffic().map(|traffic| &traffic.rate))
        .map_or(1.0, |rate| rate.to_f64());
    let reach = bound.map_or(0.0, |bound| (&bound.gap.from + &bound.gap.delay).to_f64());
    let by_service = latency + burst / rate;
    // A bound from other curves can lie far inside β, of which only the part with the backlog is then needed.
    let backlog = bounds.backlog().filter(|_| bound.is_some_and(|bound| bound.method == Method::GxCurves));
    let time = 1.35 * reach.max(backlog.map_or(by_service, |backlog| by_service.min(backlog.x.to_f64())));
    let arrived = bounds.traffic().map_or(rate * (time - latency), |traffic| burst + traffic.rate.to_f64() * time);
    (Range::padded(0.0, time, 0.03, 0.0), Range::padded(0.0, arrived.min(12.0 * burst + rate * time) * 1.12, 0.05, 0.0))
}

/// Time and data. What must stay in view is the delay, and α up to its end.
pub(super) fn of(bounds: &QueueBounds, bound: Option<&Bound>, mirrored: bool) -> [Axis; 2] {
    let (time_fit, data_fit) = fit(bounds, bound);
    let time_label = if mirrored { "time".to_owned() } else { format!("interval {}", math("t")) };
    let data_label = if mirrored { format!("data {}", math("v")) } else { "data".to_owned() };
    let mut time = Axis::new(time_label, Dimension::Time, time_fit, None);
    let mut data = Axis::new(data_label, Dimension::Data, data_fit, None);
    let reach = bound.map(|bound| &bound.gap.from + &bound.gap.delay);
    let top = reach.as_ref().zip(bounds.traffic()).map(|(reach, traffic)| &traffic.burst + &traffic.rate * reach);
    let up_to = |end: f64, fit: Range| Range::new(0.0, (1.04 * end).min(fit.high));
    time.needed = reach.map(|reach| up_to(reach.to_f64(), time_fit));
    data.needed = top.map(|top| up_to(top.to_f64(), data_fit));
    [time, data]
}

/// σ where α begins at it, and the latency of β, which is more than the T of the bound.
pub(super) fn name_by_symbols([time, data]: [&mut Axis; 2], bounds: &QueueBounds) {
    let from_zero = |value: Option<f64>, symbol: String| {
        let named = value.filter(|value| *value > 0.0).map(|value| (value, symbol));
        Some([(0.0, "0".to_owned())].into_iter().chain(named).collect())
    };
    let traffic =
        bounds.traffic().filter(|own| own.curve.just_after(&Time::ZERO).is_ok_and(|first| first == own.burst));
    time.symbols = from_zero(latency_of_service(bounds), typed(SERVICE_LATENCY));
    data.symbols = from_zero(traffic.map(|traffic| traffic.burst.to_f64()), math("σ"));
}
