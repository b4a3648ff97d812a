//! A claim drawn over the trace, with the place where it fails.

use lastbit_engine::model::id::Rank;
use lastbit_engine::numbers::exact::Rounding;
use lastbit_engine::numbers::quantity::{Dimension, Worded};
use lastbit_engine::study::claim::{ClaimId, Excess, Model};
use lastbit_engine::words;

use super::timeline::staircases;
use crate::plot::symbols::first_size;
use crate::plot::trace::reduce::{Window, staircase};
use crate::plot::{
    Axis, CheckedClaim, Dash, DataPoint, Dot, Figure, Fill, Geometry, Handle, Highlight, Ink, Mark, Measure, Panel,
    Part, Range, Scene, Target, Vertical, View, Wording, math,
};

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

/// An own claim's latency, on the promise of the first packet in view. `height` gives that packet's y.
fn latency_handle(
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
fn promised_rate_handle(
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

fn service(checked: &CheckedClaim, view: &View, window: Window, queue: Rank, rate: f64, latency: f64) -> PanelContents {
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
    marks.push(
        Mark::line(Part::Claim, Ink::Text, line, Dash::DASHED)
            .named(view.words(format!("promised {}", math(symbol)), math(&format!("({symbol})(t)")))),
    );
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

/// The staircase of entries, and over it a token bucket from the start of its tightest window.
fn arrivals(checked: &CheckedClaim, view: &View, window: Window, bucket: Option<[f64; 2]>) -> PanelContents {
    let stairs = staircase(&checked.entries, &checked.before, window);
    let low = stairs[0][1];
    let mut high = stairs[stairs.len() - 1][1];
    let (ink, name) = match checked.claim.queue {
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
            ClaimId::LinkArrival { .. } => "A*(s) + α(t − s)",
            _ => "A(s) + α(t − s)",
        };
        let name = view.words(format!("claimed {}", math("α")), math(formula));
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

/// Each packet on a line of its own: its departure, and what was promised.
fn promises(checked: &CheckedClaim, view: &View, window: Window) -> PanelContents {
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
    let mut marks = vec![
        Mark::new(Part::Sojourn, ink, joins(&checked.entries, shown.clone().filter(|_| !is_spacing).collect(), 1.0))
            .named(view.words("in the port".to_owned(), math("d(n) − a(n)")))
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

/// Marks what the pointer is on. `dimension` is that of the y axis.
fn apply_highlights(checked: &CheckedClaim, view: &View, window: Window, dimension: Dimension, marks: &mut Vec<Mark>) {
    let link = &checked.run.analysis.network.ports[checked.claim.port].rate;
    let (highlight, rate) = match &checked.claim.model {
        Model::Service { rate, .. } | Model::Promise { rate, .. } => (Highlight::ServiceCurve, Some(rate)),
        Model::Bucket { rate, .. } | Model::Spacing { rate } => (Highlight::ArrivalCurve, Some(rate)),
        Model::Contract | Model::Delay(_) => (Highlight::Series(Part::Claim), None),
    };
    let is_at_link_rate = rate == Some(link);
    for mark in marks.iter_mut() {
        mark.is_highlighted = match mark.id {
            Part::Claim => {
                view.is_highlighting(highlight) || (is_at_link_rate && view.is_highlighting(Highlight::Link))
            }
            Part::Departed => [Highlight::Own, Highlight::Instant("d")]
                .into_iter()
                .chain((!is_at_link_rate).then_some(Highlight::Link))
                .any(|highlight| view.is_highlighting(highlight)),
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
                service(checked, view, window, queue, rate.to_f64(), latency.to_f64())
            }
            (Model::Bucket { burst, rate }, _) => {
                arrivals(checked, view, window, Some([burst.to_f64(), rate.to_f64()]))
            }
            (Model::Contract, _) => arrivals(checked, view, window, None),
            _ => promises(checked, view, window),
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
