//! A service curve's promise, under the departures.

use lastbit_engine::model::id::Rank;
use lastbit_engine::numbers::quantity::Dimension;
use lastbit_engine::study::claim::{ClaimId, Excess, Model};

use super::PanelContents;
use super::handles::latency_handle;
use crate::plot::kinds::timeline::staircases;
use crate::plot::trace::reduce::Window;
use crate::plot::{
    CheckedClaim, Dash, DataPoint, Dot, Fill, Geometry, Handle, Ink, Mark, Measure, Part, Target, View, math,
};

/// From where the promise leaves a level to where the output does, for the first packet in view that is latest.
fn lag(checked: &CheckedClaim, view: &View, window: Window) -> Option<Mark> {
    let most = checked.verdict.most_excess.as_ref().filter(|_| !checked.verdict.holds())?;
    let is_latest = |&index: &usize| checked.departures[index] - checked.promises[index] > most.to_f64() * (1.0 - 1e-9);
    let index = window.seen(&checked.departures).take(window.columns).find(is_latest)?;
    let level = checked.before[index];
    let arrow = Geometry::Arrow([checked.promises[index], level], [checked.departures[index], level]);
    Some(
        Mark::new(Part::Lag, Ink::Text, arrow)
            .tagged(view.numbers_or("", |digits| format!("lag {}", digits.near(most)))),
    )
}

/// The same line, later by the latency that whole packets need.
fn corrected(checked: &CheckedClaim, view: &View, line: &[DataPoint]) -> Option<Mark> {
    let (Model::Service { rate, latency }, Some(Model::Service { rate: proven, latency: longer })) =
        (&checked.claim.model, &checked.claim.corrected)
    else {
        return None;
    };
    let shift = (longer - latency).to_f64();
    let line = line.first().copied().into_iter().chain(line.iter().map(|&[x, y]| [x + shift, y])).collect();
    let name = view.words("corrected".to_owned(), math("(A ⊗ β)(t)"));
    (rate == proven).then(|| Mark::line(Part::Corrected, super::CORRECTED, line, Dash::DASH_DOT).named(name))
}

pub(super) fn contents(
    checked: &CheckedClaim,
    view: &View,
    window: Window,
    queue: Rank,
    rate: f64,
    latency: f64,
) -> PanelContents {
    let (stairs, range) = staircases(&checked.run.series.0[checked.claim.port][queue], view, window, Ink::of(queue));

    let CheckedClaim { promises, before, departures, .. } = checked;
    let ramp = |index: usize| {
        [
            [promises[index], before[index]],
            [promises[index] + (before[index + 1] - before[index]) / rate, before[index + 1]],
        ]
    };
    let (shown, all) = checked.in_view(window, window.columns / 2);
    let mut line: Vec<DataPoint> = shown.clone().flat_map(ramp).collect();
    line.splice(0..0, line.first().map(|first| [window.range.low.max(0.0).min(first[0]), first[1]]));
    line.extend(line.last().map(|last| [window.range.high.max(last[0]), last[1]]));
    let short = |index: usize| {
        let [foot, top] = ramp(index);
        let end = departures[index];
        let reached = [end, top[1].min(foot[1] + rate * (end - foot[0]))];
        [foot, [end, foot[1]], reached].into_iter().chain((top[0] < end).then_some(top)).collect()
    };
    let late = shown.filter(|&index| checked.is_broken[index]);
    let shading = if all {
        Mark::new(Part::Violation, Ink::Alarm, Geometry::Areas(late.map(short).collect()))
    } else {
        Mark::bands(Part::Violation, Ink::Alarm, checked.failing.within(window), Fill::Light)
    };
    let symbol = if checked.claim.id == ClaimId::FluidService { "A ⊗ β*" } else { "A ⊗ β" };
    let mut marks =
        vec![shading.named(view.words(format!("{} below the promise", math("A*")), math(&format!("A* < {symbol}"))))];
    marks.extend(stairs);
    marks.extend(corrected(checked, view, &line).filter(|_| view.extras.contains(&Part::Corrected)));
    let promised = if checked.claim.id == ClaimId::FluidService { "promised by the fluid curve" } else { "promised" };
    let name = view.words(promised.to_owned(), math(&format!("({symbol})(t)")));
    marks.push(Mark::line(Part::Claim, Ink::Text, line, Dash::DASHED).named(name));
    if view.extras.contains(&Part::Lag) {
        marks.extend(lag(checked, view, window));
    }
    if let Some((index, violation)) = checked.first.zip(checked.verdict.violation.as_ref())
        && let Excess::Short(short) = &violation.excess
    {
        let end = departures[index];
        let owed = before[index] + short.to_f64();
        marks.push(
            Mark::new(Part::First, Ink::Alarm, Geometry::Arrow([end, before[index]], [end, owed]))
                .tagged(checked.excess_tag(&violation.excess, view)),
        );
        marks.push(
            Mark::new(Part::First, Ink::Alarm, Geometry::Dots(vec![ramp(index)[0]], Dot::Cross))
                .tagged(checked.violation_tag(view)),
        );
    }
    let slope = window.seen(&checked.entries).next().map(ramp);
    let slope = slope.map(|[foot, top]| Handle::new("the claim's rate", top, foot, Target::ClaimRate, Measure::Slope));
    let handles = latency_handle(checked, window, latency, |index| before[index]).into_iter().chain(slope).collect();
    PanelContents { label: "data", dimension: Dimension::Data, range, marks, handles }
}
