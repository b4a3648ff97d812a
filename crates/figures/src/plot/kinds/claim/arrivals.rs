//! An arrival curve's limit, over what it counts.

use lastbit_engine::numbers::quantity::Dimension;
use lastbit_engine::study::claim::{ClaimId, Counted, Model};

use super::PanelContents;
use crate::plot::trace::reduce::{Window, staircase};
use crate::plot::{CheckedClaim, Dash, Dot, Geometry, Handle, Ink, Mark, Measure, Part, Range, Target, View, math};

/// The staircase of entries, and over it a token bucket from the start of its tightest window.
pub(super) fn contents(checked: &CheckedClaim, view: &View, window: Window, bucket: Option<[f64; 2]>) -> PanelContents {
    let stairs = staircase(&checked.entries, &checked.before, window);
    let low = stairs[0][1];
    let mut high = stairs[stairs.len() - 1][1];
    let is_of_output = checked.claim.counted == Counted::Departing;
    let (ink, name) = match checked.claim.queue {
        Some(queue) if is_of_output => (Ink::of(queue), view.words("departed ", "").to_owned() + &math("A*(t)")),
        Some(queue) => (Ink::of(queue), view.words("arrived ", "").to_owned() + &math("A(t)")),
        None => (Ink::Series(0), view.words("the port's output".to_owned(), math("A*(t)"))),
    };
    let mut marks = vec![Mark::line(Part::Arrived, ink, stairs, Dash::SOLID).named(name)];
    let mut handles = Vec::new();
    let start = checked.window_start();
    if let Some(([burst, rate], &from)) = bucket.zip(checked.entries.get(start)) {
        let base = checked.before[start];
        let limit = |time: f64| [time, base + burst + rate * (time - from)];
        let line = vec![[from, base], limit(from), limit(window.range.high.max(from))];
        // The line begins at s, where the tightest window does.
        let formula = match checked.claim.id {
            ClaimId::LinkFluidArrival => "A*(s) + c(t − s)",
            _ if is_of_output => "A*(s) + α(t − s)",
            _ => "A(s) + α(t − s)",
        };
        let claimed = match checked.claim.id {
            ClaimId::LinkFluidArrival => "ct",
            ClaimId::FluidOutput => "α ⊘ β*",
            ClaimId::Output => "α ⊘ β",
            _ => "α",
        };
        let name = view.words(format!("claimed {}", math(claimed)), math(formula));
        if let Some(Model::Bucket { burst: larger, .. }) = &checked.claim.corrected
            && view.extras.contains(&Part::Corrected)
        {
            let lifted = line.iter().map(|&[x, y]| [x, y + larger.to_f64() - burst]).skip(1).collect();
            let symbol = if checked.claim.queue.is_some() { "α ⊘ β" } else { "ct + lᴹ" };
            marks.push(Mark::line(Part::Corrected, super::CORRECTED, lifted, Dash::DASH_DOT).named(math(symbol)));
            high = high.max(base + larger.to_f64());
        }
        marks.push(Mark::line(Part::Claim, Ink::Text, line, Dash::DASHED).named(name));
        marks.extend(checked.first.zip(checked.verdict.violation.as_ref()).map(|(index, violation)| {
            let time = checked.entries[index];
            Mark::new(Part::First, Ink::Alarm, Geometry::Arrow(limit(time), [time, checked.before[index + 1]]))
                .tagged(checked.excess_tag(&violation.excess, view))
        }));
        high = high.max(limit(from)[1]);
        let along = ((high - limit(from)[1]) / rate).clamp(window.range.length() * 0.05, window.range.length() * 0.4);
        handles.push(Handle::new("the claim's burst", limit(from), [from, base], Target::ClaimOffset, Measure::Up));
        handles.push(Handle::new(
            "the claim's rate",
            limit(from + along),
            limit(from),
            Target::ClaimRate,
            Measure::Slope,
        ));
    }
    let breach = checked.first.map(|index| [checked.entries[index], checked.before[index + 1]]);
    marks.push(
        Mark::new(Part::First, Ink::Alarm, Geometry::Dots(breach.into_iter().collect(), Dot::Cross))
            .tagged(checked.violation_tag(view)),
    );
    PanelContents {
        label: "data",
        dimension: Dimension::Data,
        range: Range::padded(low, high.max(low + 8.0), 0.06, 0.2),
        marks,
        handles,
    }
}
