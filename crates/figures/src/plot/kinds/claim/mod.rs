//! A claim drawn over the trace, with the place where it fails.

mod arrivals;
mod backlog;
mod handles;
mod promises;
mod service;

use lastbit_engine::numbers::exact::Rounding;
use lastbit_engine::numbers::quantity::{Dimension, Worded};
use lastbit_engine::study::claim::{ClaimId, Counted, Excess, Model};
use lastbit_engine::words;

use crate::plot::symbols::first_size;
use crate::plot::trace::reduce::Window;
use crate::plot::{
    Axis, CheckedClaim, Figure, Fill, Geometry, Handle, Highlight, Ink, Mark, Panel, Part, Range, Scene, Vertical,
    View, Wording, math,
};

/// Of a claim as it is corrected for packets: the green of the palette.
const CORRECTED: Ink = Ink::Series(2);
/// How many packets the view opens on.
const PACKETS_SHOWN: usize = 8;

impl CheckedClaim {
    /// Around the first violation, or else the first packets.
    fn fit(&self) -> Range {
        let Some(last) = self.entries.len().checked_sub(1) else { return Range::new(0.0, 1e-3) };
        let from = match (&self.claim.model, &self.verdict.violation) {
            (Model::Bucket { .. }, _) => self.window_start().saturating_sub(1),
            _ => self.first.unwrap_or(0).saturating_sub(PACKETS_SHOWN / 2),
        };
        let to = (from + PACKETS_SHOWN - 1).max(self.first.unwrap_or(0)).min(last);
        let reach = (self.departures[to] - self.entries[from]) * 2.0 + self.departures[to];
        let end = self.departures[to].max(self.promises[to].min(reach));
        let start = if from == 0 { Range::beginning(self.entries[0], end) } else { self.entries[from] };
        Range::padded(start, end, 0.04, 0.12)
    }

    fn window_start(&self) -> usize {
        self.verdict.violation.as_ref().map_or(self.verdict.tightest_window, |violation| violation.window_start)
    }

    /// At most so many of the packets that can show in a view, evenly picked.
    fn in_view(&self, window: Window, most: usize) -> (impl Iterator<Item = usize> + Clone, bool) {
        let ends = |times: &[f64]| window.seen(times);
        let departed = ends(&self.departures);
        let promised = ends(&self.promises);
        let entered = ends(&self.entries);
        let seen = departed.start.min(promised.start).saturating_sub(1)
            ..(entered.end.max(promised.end) + 1).min(self.entries.len());
        let stride = seen.len().div_ceil(most.max(1)).max(1);
        (seen.step_by(stride), stride == 1)
    }

    fn violation_tag(&self, view: &View) -> Worded {
        let Some(violation) = &self.verdict.violation else { return Worded::default() };
        let before = view.words("fails at".to_owned(), format!("{} =", math("t")));
        view.numbers_or("", |digits| format!("{before} {}", digits.moment(&violation.time, Rounding::Nearest)))
    }

    /// With symbols it has one only if it is the whole of a first packet.
    fn excess_tag(&self, excess: &Excess, view: &View) -> Worded {
        let is_a_packet = matches!(excess, Excess::Short(data) | Excess::TooMuch(data) if self.first == Some(0) && data.to_f64() == self.before[1]);
        let size = if is_a_packet { first_size(&self.before) } else { "" };
        view.numbers_or(size, |digits| match (view.wording, excess) {
            (Wording::Paper, Excess::Short(data) | Excess::TooMuch(data)) => digits.near(data),
            (Wording::Paper, Excess::Early(time) | Excess::Late(time)) => digits.near(time),
            _ => words::excess(&self.run.analysis.network, excess, digits),
        })
    }
}

struct PanelContents {
    label: &'static str,
    dimension: Dimension,
    range: Range,
    marks: Vec<Mark>,
    handles: Vec<Handle>,
}

/// Marks what the pointer is on. `dimension` is that of the y axis.
fn apply_highlights(checked: &CheckedClaim, view: &View, window: Window, dimension: Dimension, marks: &mut Vec<Mark>) {
    let link = &checked.run.analysis.network.ports[checked.claim.port].rate;
    let (highlight, rate) = match &checked.claim.model {
        Model::Service { rate, .. } | Model::Promise { rate, .. } => (Highlight::ServiceCurve, Some(rate)),
        Model::Bucket { rate, .. } | Model::Spacing { rate } => (Highlight::ArrivalCurve, Some(rate)),
        Model::Contract | Model::Delay(_) | Model::Backlog(_) => (Highlight::Series(Part::Claim), None),
    };
    let is_derived = matches!(checked.claim.model, Model::Backlog(_))
        || (checked.claim.queue.is_some() && checked.claim.counted != Counted::Arriving);
    let is_at_link_rate = rate == Some(link);
    for mark in marks.iter_mut() {
        mark.is_highlighted = match mark.id {
            // Such a limit is made of the arrival curve and the service curve together.
            Part::Claim | Part::Corrected if is_derived => view.highlights.iter().any(|highlight| {
                use Highlight::{ArrivalCurve, Burst, Largest, Link, Series, ServiceCurve};
                matches!(
                    highlight,
                    ArrivalCurve | ServiceCurve | Burst | Largest | Link | Series(Part::Output | Part::Delay)
                )
            }),
            Part::Claim => {
                view.is_highlighting(highlight) || (is_at_link_rate && view.is_highlighting(Highlight::Link))
            }
            Part::Departed => [Highlight::Own, Highlight::Instant("d")]
                .into_iter()
                .chain((!is_at_link_rate).then_some(Highlight::Link))
                .any(|highlight| view.is_highlighting(highlight)),
            Part::Queued => {
                [Part::Arrived, Part::Departed].iter().any(|part| view.is_highlighting(Highlight::Series(*part)))
            }
            Part::Arrived if checked.claim.counted == Counted::Departing => {
                view.is_highlighting(Highlight::Series(Part::Departed)) || view.is_highlighting(Highlight::Burst)
            }
            Part::Arrived | Part::Sojourn => {
                view.is_highlighting(Highlight::Instant("a")) || view.is_highlighting(Highlight::Burst)
            }
            _ => false,
        };
    }
    let size = |index: &usize| checked.before[index + 1] - checked.before[*index];
    let seen = window.seen(&checked.departures).take(window.columns).rev();
    let largest = seen.max_by(|left, right| size(left).total_cmp(&size(right)));
    if let Some(index) = largest.filter(|_| view.is_highlighting(Highlight::Largest) && dimension == Dimension::Data) {
        let step = [index, index + 1].map(|level| [checked.departures[index], checked.before[level]]);
        marks.push(Mark::pointer(step[0], step[1], math("lᴹ")));
    }
}

pub(super) fn figure(scene: &Scene<'_>, checked: &CheckedClaim, view: &View) -> Figure {
    let x = Axis::new("time", Dimension::Time, checked.fit(), view.x);
    let window = Window::new(x.range, view.columns);
    let PanelContents { label, dimension, range, mut marks, handles } =
        match (&checked.claim.model, checked.claim.queue) {
            (Model::Service { rate, latency }, Some(queue)) => {
                service::contents(checked, view, window, queue, rate.to_f64(), latency.to_f64())
            }
            (Model::Bucket { burst, rate }, _) => {
                arrivals::contents(checked, view, window, Some([burst.to_f64(), rate.to_f64()]))
            }
            (Model::Contract, _) => arrivals::contents(checked, view, window, None),
            (Model::Backlog(limit), _) if let Some(backlog) = &checked.backlog => {
                backlog::contents(checked, view, window, backlog, limit)
            }
            _ => promises::contents(checked, view, window),
        };
    let selected = scene.selected.filter(|id| id.port == checked.claim.port).map(|id| checked.run.trace.packet(id));
    marks.insert(
        0,
        Mark::bands(
            Part::Selected,
            Ink::Accent,
            selected.map(|packet| [packet.arrival.to_f64(), packet.departure.to_f64()]),
            Fill::Light,
        ),
    );
    apply_highlights(checked, view, window, dimension, &mut marks);
    marks.retain(|mark| !mark.is_empty());
    // The time of a failure is written below its cross.
    let cross = marks.iter().filter(|mark| mark.id == Part::First && matches!(mark.geometry, Geometry::Dots(..)));
    let level = cross.flat_map(|mark| mark.points_within(x.range)).next().map(|point| point[1]);
    let axis = Axis {
        labelled: [level.filter(|level| range.contains(*level)), None],
        ..Axis::new(label, dimension, range, None)
    };
    let panel = Panel { id: Part::Trace, y: Vertical::Scale(axis), weight: 1.0, marks };
    let title = Worded::of(|digits| {
        let verdict = words::verdict(&checked.run.analysis.network, &checked.verdict, digits);
        format!("Claim: {}. It {verdict}", words::claim(&checked.claim, digits))
    });
    Figure {
        handles: if checked.claim.id == ClaimId::Own { handles } else { Vec::new() },
        ..Figure::new(title.text, x, vec![panel])
    }
}
