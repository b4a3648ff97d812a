//! A promise to each packet, beside its departure.

use lastbit_engine::numbers::quantity::Dimension;
use lastbit_engine::study::claim::{Counted, Model};

use super::PanelContents;
use super::handles::{latency_handle, promised_rate_handle};
use crate::plot::trace::reduce::Window;
use crate::plot::{CheckedClaim, Dash, Dot, Geometry, Ink, Mark, Part, Range, View, math};

/// Each packet on a line of its own: its departure, and what was promised.
pub(super) fn contents(checked: &CheckedClaim, view: &View, window: Window) -> PanelContents {
    let (shown, _) = checked.in_view(window, window.columns / 4);
    let on_line = |times: &[f64], index: usize| [times[index], index as f64 + 1.0];
    let failed = |index: &usize| checked.is_broken[*index];
    let dots = |times: &[f64], dot| Geometry::Dots(shown.clone().map(|index| on_line(times, index)).collect(), dot);
    let joins = |from: &[f64], indices: Vec<usize>, width| {
        Geometry::Lines(
            indices.into_iter().map(|index| vec![on_line(from, index), on_line(&checked.departures, index)]).collect(),
            Dash::SOLID,
            width,
        )
    };
    let ink = Ink::of(checked.claim.queue.unwrap_or_default());
    let is_spacing = checked.claim.queue.is_none();
    let is_on_a_path = matches!(checked.claim.counted, Counted::Upstream(_));
    let mut marks = vec![
        Mark::new(Part::Sojourn, ink, joins(&checked.entries, shown.clone().filter(|_| !is_spacing).collect(), 1.0))
            .named(view.words(if is_on_a_path { "on the path" } else { "in the port" }.to_owned(), math("d(n) − a(n)")))
            .in_legend(),
        Mark::new(Part::Violation, Ink::Alarm, joins(&checked.promises, shown.clone().filter(failed).collect(), 3.0))
            .named(view.words(if is_spacing { "too early" } else { "too late" }, "violation"))
            .in_legend(),
        Mark::new(Part::Claim, Ink::Text, dots(&checked.promises, Dot::Diamond))
            .named(if is_spacing {
                view.words("not before", "lower bound")
            } else {
                view.words("promised by", "upper bound")
            })
            .in_legend(),
        Mark::new(Part::Departed, ink, dots(&checked.departures, Dot::Closed))
            .named(format!("departure {}", math("d(n)")))
            .in_legend(),
    ];
    marks.extend(checked.first.zip(checked.verdict.violation.as_ref()).map(|(index, violation)| {
        Mark::new(Part::First, Ink::Alarm, Geometry::Dots(vec![on_line(&checked.departures, index)], Dot::Cross))
            .tagged(checked.excess_tag(&violation.excess, view))
    }));
    if let Some(Model::Delay(bound)) = &checked.claim.corrected
        && view.extras.contains(&Part::Corrected)
    {
        let due = shown.clone().map(|index| [checked.entries[index] + bound.to_f64(), index as f64 + 1.0]).collect();
        marks.push(
            Mark::new(Part::Corrected, super::CORRECTED, Geometry::Dots(due, Dot::Ring)).named("corrected").in_legend(),
        );
    }
    let handles = match &checked.claim.model {
        Model::Promise { rate, latency, own_per_bit } => {
            let rate = promised_rate_handle(checked, window, [rate.to_f64(), latency.to_f64(), own_per_bit.to_f64()]);
            latency_handle(checked, window, latency.to_f64(), |index| index as f64 + 1.0)
                .into_iter()
                .chain(rate)
                .collect()
        }
        _ => Vec::new(),
    };
    let low = window.seen(&checked.departures).start as f64;
    let high = window.seen(&checked.entries).end as f64;
    PanelContents {
        label: "packet",
        dimension: Dimension::Count,
        range: Range::padded(low + 0.4, high.max(low + 1.0) + 0.8, 0.02, 0.02),
        marks,
        handles,
    }
}
