//! A measured flow's arrival curve under the token bucket that fits it.

use lastbit_engine::numbers::quantity::Dimension;
use lastbit_engine::study::fit::Fit;

use crate::plot::{Axis, Dash, Figure, Ink, Mark, Panel, Part, Range, Scene, Vertical, View, math};

pub(super) fn figure(scene: &Scene<'_>, fit: &Fit, view: &View) -> Figure {
    let burst = fit.burst.to_f64();
    let rate = fit.rate.to_f64();
    let x = Axis::new(
        format!("interval {}", math("t")),
        Dimension::Time,
        Range::padded(0.0, fit.horizon, 0.02, 0.0),
        view.x,
    );
    let mut stairs = Vec::new();
    let mut level = 0.0;
    for &[span, bits] in &fit.corners {
        stairs.extend([[span, level], [span, bits]]);
        level = bits;
    }
    stairs.push([fit.horizon, level]);
    let y = Axis::new("data", Dimension::Data, Range::padded(0.0, level.max(burst), 0.03, 0.35), view.y);
    let marks = vec![
        Mark::line(Part::Measured, Ink::of(scene.queue.rank), stairs, Dash::SOLID)
            .named(view.words("the most seen in any interval", "empirical arrival curve")),
        Mark::line(
            Part::Bucket,
            Ink::Text,
            vec![[0.0, burst], [x.range.high, burst + rate * x.range.high]],
            Dash::DASHED,
        )
        .named(view.numbers_or("σ + ρt", |digits| {
            let rate = digits.up(&fit.rate);
            let burst = digits.up(&fit.burst);
            view.words(
                format!("least burst for {rate}: {burst}"),
                format!("{} {burst}, {} {rate}", math("σ ="), math("ρ =")),
            )
        })),
    ];
    Figure::new(
        format!("Measured arrival curve of {}", fit.name),
        x,
        vec![Panel { id: Part::Fit, y: Vertical::Scale(y), weight: 1.0, marks }],
    )
}
