//! A bound on the backlog, over the backlog.

use lastbit_engine::numbers::quantity::{Data, Dimension, Worded};
use lastbit_engine::study::claim::{Excess, Model};

use super::PanelContents;
use crate::plot::trace::reduce::{Samples, Window};
use crate::plot::{CheckedClaim, Dash, Geometry, Ink, Mark, Part, Range, View, math};

pub(super) fn contents(
    checked: &CheckedClaim,
    view: &View,
    window: Window,
    backlog: &Samples,
    limit: &Data,
) -> PanelContents {
    let mut line = backlog.line(window);
    line.extend(line.last().filter(|last| last[0] < window.range.high).map(|last| [window.range.high, last[1]]));
    let mut high = line.iter().map(|point| point[1]).fold(limit.to_f64(), f64::max);
    let level = |id: Part, ink: Ink, dash: Dash, words: &str, limit: &Data| {
        let name = Worded::of(|digits| format!("{words} {}", digits.up(limit)));
        Mark::level(id, ink, window.range, limit.to_f64(), dash).named(name)
    };
    let ink = Ink::of(checked.claim.queue.unwrap_or_default());
    let mut marks = vec![
        Mark::line(Part::Queued, ink, line, Dash::SOLID).named(math("A(t) − A*(t)")),
        level(Part::Claim, Ink::Text, Dash::DASHED, "claimed", limit),
    ];
    if let Some(Model::Backlog(larger)) = &checked.claim.corrected
        && view.extras.contains(&Part::Corrected)
    {
        marks.push(level(Part::Corrected, super::CORRECTED, Dash::DASH_DOT, "corrected", larger));
        high = high.max(larger.to_f64());
    }
    if let Some(violation) = &checked.verdict.violation
        && let Excess::TooMuch(excess) = &violation.excess
    {
        let [foot, top] = [limit.clone(), limit + excess].map(|level| [violation.time.to_f64(), level.to_f64()]);
        marks.push(
            Mark::new(Part::First, Ink::Alarm, Geometry::Arrow(foot, top))
                .tagged(checked.excess_tag(&violation.excess, view)),
        );
    }
    let range = Range::padded(0.0, high, 0.04, 0.2);
    PanelContents { label: "backlog", dimension: Dimension::Data, range, marks, handles: Vec::new() }
}
