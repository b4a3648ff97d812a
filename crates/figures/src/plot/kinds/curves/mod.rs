//! Arrival against service, as data against time or as its mirror image, time against data.

mod axes;
mod terms;

use lastbit_engine::Error;
use lastbit_engine::bound::{Bound, Method, Pair, QueueBounds, Server, Status, Traffic};
use lastbit_engine::calculus::curve::{Curve, MinPlus, Piece, Polyline};
use lastbit_engine::model::id::FlowId;
use lastbit_engine::model::scenario::{Field, Owner};
use lastbit_engine::numbers::exact::{Exact, round_float, to_float};
use lastbit_engine::numbers::quantity::{Dimension, Quantity, Time};

use crate::plot::figure::graph::{Corner, Graph};
use crate::plot::{
    Dash, DataPoint, Figure, Geometry, Handle, Highlight, Ink, Mark, Measure, Panel, Part, Range, Scene, Target,
    Vertical, View, Wording, math, with_symbols,
};

/// How one curve looks, and what it is called.
struct CurveStyle {
    id: Part,
    ink: Ink,
    dash: Dash,
    name: String,

    /// Whether it limits traffic, so that an envelope standing in for it must lie above it in data.
    is_traffic: bool,
}

/// A curve up to `until`, with the open and closed ends of its jumps.
fn marks_of<X: Quantity, Y: Quantity>(curve: &Curve<X, Y>, until: f64, style: CurveStyle) -> Vec<Mark> {
    let end = X::new(round_float(until.max(0.0) * 1.01, 3));
    let is_against_time = X::DIMENSION == Dimension::Time;
    let envelope = |_| curve.band()[usize::from(style.is_traffic == is_against_time)].pieces_until(&end);
    let Ok(line) = curve.pieces_until(&end).or_else(envelope) else { return Vec::new() };
    // Nothing arrives in no time, though a curve that jitter has moved to the left starts higher.
    let origin =
        (style.is_traffic && is_against_time).then(|| Piece::continuous(Exact::ZERO, Exact::ZERO, Exact::ZERO));
    let line = Polyline::new(origin.into_iter().chain(line.pieces().iter().cloned()));
    let corners =
        line.with_left_limits().take_while(|(_, piece)| piece.x <= *end.exact()).map(|(before, piece)| Corner {
            x: to_float(&piece.x),
            before: to_float(&before),
            at: to_float(&piece.at),
            after: to_float(&piece.after),
        });
    let last = Corner::smooth([end.exact(), &line.piece_at(end.exact()).after].map(to_float));
    Graph::through(corners.chain([last])).marks(style.id, style.ink, style.dash, style.name)
}

/// The symbols of a method's own traffic and server curves, where they are not simply α and β or their inverses.
fn own_symbols(method: Method, server: Option<&Server>, mirrored: bool) -> [Option<(&'static str, &'static str)>; 2] {
    let pick = |words, min_plus, max_plus| Some((words, if mirrored { max_plus } else { min_plus }));
    let less_own = pick("ahead of a packet", "α − lᵐ", "α↓(v + lᵐ)");
    match method {
        Method::MinPlus => [None, None],
        Method::MaxPlus => [pick("g-regular", "g₁↓", "g₁"), None],
        Method::Mapped => [less_own, None],
        Method::Gx => [None, pick("gˣ-server", "g↓", "g")],
        Method::GxWindows => [less_own, pick("windows", "g↓", "g")],
        Method::GxCurves if server.is_some_and(Server::is_limited_only_by_whole_packets) => {
            [pick("in whole packets", "α′", "α′↓"), pick("gˣ-server", "g↓", "g")]
        }
        Method::GxCurves => [pick("line-shaped", "α′", "α′↓"), pick("gˣ-server", "g↓", "g")],
        Method::Aligned => [pick("on the timetable", "α′", "α′↓"), pick("aligned", "β′", "β′↑")],
        Method::LineFluid => [pick("by ct alone", "α′", "α′↓"), pick("fluid", "β*", "β*↑")],
        Method::GxPrinted => [None, pick("as printed", "g↓", "g")],
        Method::Rfc9320 | Method::Rfc9320Corrected => [None, pick("RFC 9320", "g↓", "g")],
        Method::Fluid => [None, pick("fluid", "β*", "β*↑")],
        Method::SpTiming | Method::SpLiterature => [None, pick("earlier bound", "β′", "β′↑")],
    }
}

struct MarkBuilder<'a> {
    scene: &'a Scene<'a>,
    view: &'a View,
    /// The queue's, now or as it was pinned.
    bounds: &'a QueueBounds,
    mirrored: bool,
    x: Range,
}

impl MarkBuilder<'_> {
    /// The place of a time and an amount of data.
    fn place(&self, time: f64, data: f64) -> DataPoint {
        if self.mirrored { [data, time] } else { [time, data] }
    }

    fn draw(&self, curve: &MinPlus, style: CurveStyle) -> Vec<Mark> {
        if !self.mirrored {
            return marks_of(curve, self.x.high, style);
        }
        let inverse = if style.is_traffic { curve.lower_inverse() } else { curve.upper_inverse() };
        inverse
            .and_then(|inverse| inverse.total())
            .map(|inverse| marks_of(&inverse, self.x.high, style))
            .unwrap_or_default()
    }

    /// α, β, and the method's own curves.
    fn curves(&self, bound: Option<&Bound>) -> Vec<Mark> {
        let bounds = self.bounds;
        let own = Ink::of(self.scene.queue.rank);
        let style = |id, ink, dash, (words, symbol): (&str, &'static str), is_traffic| CurveStyle {
            id,
            ink,
            dash,
            name: format!("{} {}", with_symbols(words), math(symbol)),
            is_traffic,
        };
        let mut marks = Vec::new();
        if let Some(traffic) = bounds.traffic() {
            marks.extend(self.draw(
                &traffic.curve,
                style(
                    Part::Arrival,
                    own,
                    Dash::SOLID,
                    (self.view.words("arrival", "arrival curve"), if self.mirrored { "α↓" } else { "α" }),
                    true,
                ),
            ));
        }
        if let Some(service) = bounds.server.as_ref().and_then(|server| server.service_curve().ok()) {
            marks.extend(self.draw(
                &service,
                style(
                    Part::Service,
                    Ink::Text,
                    Dash::SOLID,
                    (self.view.words("service", "service curve"), if self.mirrored { "β↑" } else { "β" }),
                    false,
                ),
            ));
        }
        let Some(bound) = bound else { return marks };
        let server_ink = if bound.status == Status::Unsafe { Ink::Alarm } else { Ink::Text };
        let [traffic, server] = own_symbols(bound.method, bounds.server.as_ref(), self.mirrored);
        let traffic = traffic.filter(|_| bound.method != Method::GxCurves || self.is_limited(bound));
        let styles = [
            traffic.map(|words| style(Part::OwnCurve, own, Dash::DASHED, words, true)),
            server.map(|words| style(Part::OwnCurve, server_ink, Dash::DASHED, words, false)),
        ];
        marks.extend(self.pair(&bound.gap.curves, styles).unwrap_or_default());
        marks
    }

    /// The arrival curve that gave a bound, if that is not α.
    fn limited_arrival(&self, bound: &Bound) -> Vec<Mark> {
        let is_own = matches!(bound.method, Method::GxCurves | Method::Aligned) && self.is_limited(bound);
        let server = self.bounds.server.as_ref();
        let style =
            own_symbols(bound.method, server, self.mirrored)[0].filter(|_| is_own).map(|(words, symbol)| CurveStyle {
                id: Part::OwnCurve,
                ink: Ink::of(self.scene.queue.rank),
                dash: Dash::DASHED,
                name: format!("{words} {}", math(symbol)),
                is_traffic: true,
            });
        self.pair(&bound.gap.curves, [style, None]).unwrap_or_default()
    }

    /// Whether a bound's arrival curve is anywhere below α, up to the end of the longest delay.
    fn is_limited(&self, bound: &Bound) -> bool {
        let (Some(plain), Ok((own, _))) = (self.bounds.traffic(), bound.gap.curves.min_plus()) else {
            return false;
        };
        let until = &bound.gap.from + &bound.gap.delay;
        [Time::ZERO, bound.gap.from.clone(), until]
            .iter()
            .any(|time| own.just_after(time) != plain.curve.just_after(time))
    }

    fn pair(&self, pair: &Pair, styles: [Option<CurveStyle>; 2]) -> Option<Vec<Mark>> {
        fn both<X: Quantity, Y: Quantity>(
            curves: [Curve<X, Y>; 2],
            styles: [Option<CurveStyle>; 2],
            until: f64,
        ) -> Vec<Mark> {
            curves
                .iter()
                .zip(styles)
                .filter_map(|(curve, style)| Some(marks_of(curve, until, style?)))
                .flatten()
                .collect()
        }
        Some(if self.mirrored {
            both(pair.max_plus().ok()?.into(), styles, self.x.high)
        } else {
            both(pair.min_plus().ok()?.into(), styles, self.x.high)
        })
    }

    /// The curves that explain a bound, and the height at which its delay is drawn. The terms take the place of the
    /// method's own curves, and β then steps back.
    fn explanation(&self, bound: Option<&Bound>) -> (Vec<Mark>, f64) {
        let Self { scene, view, bounds, .. } = self;
        let terms = bounds.terms().filter(|_| scene.method.is_none() && view.extras.contains(&Part::Terms));
        let way = bound.zip(terms).and_then(|(bound, terms)| self.terms(bound, &terms));
        let Some((bound, (way, level))) = bound.zip(way) else {
            return (self.curves(bound), bound.map_or(0.0, |bound| bound.gap.level.to_f64()));
        };
        let mut marks = self.curves(None);
        for mark in marks.iter_mut().filter(|mark| mark.id == Part::Service) {
            mark.ink = Ink::Faint;
            if let Geometry::Lines(_, _, width) = &mut mark.geometry {
                *width = width.min(0.9);
            }
            if !mark.name.is_empty() {
                mark.name += view.words(", a looser promise", "");
            }
        }
        marks.extend(self.limited_arrival(bound));
        marks.extend(way);
        (marks, level)
    }

    /// The same lines, faint and under one name.
    fn ghost(&self) -> Vec<Mark> {
        let (marks, _) = self.explanation(chosen_bound(self.scene, self.bounds));
        let faint = |mark: Mark| {
            let Geometry::Lines(runs, ..) = mark.geometry else { return None };
            let ghost = Mark::new(Part::Pinned, Ink::Faint, Geometry::Lines(runs, Dash::DASH_DOT, 0.9));
            Some(ghost.named(self.view.words("pinned", "reference")).in_legend())
        };
        marks.into_iter().filter_map(faint).collect()
    }

    fn extras(&self, horizon: f64) -> Vec<Mark> {
        let Self { view, bounds, .. } = self;
        let mut marks = Vec::new();
        let style = |id, number: usize, words: &str, symbol, is_traffic| CurveStyle {
            id,
            ink: Ink::Series(usize::from(self.scene.queue.rank) + number),
            dash: Dash(2 + number),
            name: format!("{words} {}", math(symbol)),
            is_traffic,
        };
        if view.extras.contains(&Part::Convolution) {
            let least = bounds.least_output(&Time::new(round_float(horizon * 2.0, 2)));
            marks.extend(
                least
                    .iter()
                    .flat_map(|least| self.draw(least, style(Part::Convolution, 1, "least output", "α ⊗ β", false))),
            );
        }
        if view.extras.contains(&Part::Output) {
            let output = bounds.output_curve();
            marks.extend(
                output.iter().flat_map(|output| self.draw(output, style(Part::Output, 2, "output", "α ⊘ β", true))),
            );
        }
        marks
    }

    /// `level` is the height at which the delay is drawn.
    fn distances(&self, bound: &Bound, level: f64) -> Vec<Mark> {
        let Self { view, bounds, .. } = self;
        let from = bound.gap.from.to_f64();
        let across = |level: f64, length: &Time| {
            Geometry::Arrow(self.place(from, level), self.place(from + length.to_f64(), level))
        };
        let mut marks = vec![match bound.status {
            Status::Unsafe => Mark::new(Part::Delay, Ink::Alarm, across(level, &bound.gap.delay)).tagged(
                view.numbers_or("D*", |digits| digits.up(&bound.gap.delay) + view.words(", unsafe", " (not a bound)")),
            ),
            _ => Mark::new(Part::Delay, Ink::Text, across(level, &bound.gap.delay))
                .tagged(view.numbers_or("D", |digits| format!("delay ≤ {}", digits.up(&bound.gap.delay)))),
        }];
        marks.extend(bounds.backlog().map(|backlog| {
            let ends = [backlog.y.to_f64(), (&backlog.y + &backlog.value).to_f64()]
                .map(|data| self.place(backlog.x.to_f64(), data));
            Mark::new(Part::Backlog, Ink::Faint, Geometry::Arrow(ends[0], ends[1]))
                .tagged(view.numbers_or("B", |digits| format!("backlog ≤ {}", digits.up(&backlog.value))))
        }));
        let below = bounds.traffic().map_or(level, |traffic| traffic.burst.to_f64()) * 0.3;
        let beside = if level > 2.0 * below { level - below } else { level + below };
        marks.extend(self.scene.selection().map(|(name, delay)| {
            Mark::new(Part::Selected, Ink::Accent, across(beside, &delay))
                .tagged(view.numbers_or("D(n)", |digits| format!("{name}: {}", digits.near(&delay))))
        }));
        marks
    }

    /// Burst and rate of the first flow that has each. The queue's other flows are the rest of the curve.
    fn handles(&self, traffic: &Traffic, time: Range, data: Range) -> Vec<Handle> {
        let scenario = &self.scene.analysis.scenario;
        let height =
            |at: f64| traffic.curve.just_after(&Time::new(round_float(at, 4))).map_or(0.0, |data| data.to_f64());
        let handle = |field: Field, at: f64, origin: f64, measures: [Measure; 2]| {
            let has = |flow: FlowId| Some((flow, scenario.value(Owner::Flow(flow).with(field))?));
            let (flow, value) = scenario.flows_in(self.scene.queue).find_map(has)?;
            let parameter = Owner::Flow(flow).with(field);
            let network = &self.scene.analysis.network;
            let growth =
                to_float(&Traffic::growth(&network.flows[flow], &network.ports[self.scene.queue.port].overhead));
            let place = self.place(at, height(at));
            let origin = self.place(0.0, origin);
            let bare = Handle::new(
                scenario.parameter_label(parameter),
                place,
                origin,
                Target::Parameter(parameter),
                measures[usize::from(self.mirrored)],
            );
            let (_, whole) = bare.values(place).next()?;
            Some(Handle { rest: whole - to_float(&value) * growth, growth, ..bare })
        };
        let leaves_view = (data.at(0.9) - traffic.burst.to_f64()) / traffic.rate.to_f64();
        let rate_at = time.at(0.8).min(leaves_view).max(time.at(0.1));
        let burst = handle(Field::Burst, 0.0, 0.0, [Measure::Up, Measure::Across]);
        burst
            .into_iter()
            .chain(
                handle(Field::Rate, rate_at, height(0.0), [Measure::Slope, Measure::InverseSlope])
                    .filter(|_| rate_at > 0.0),
            )
            .collect()
    }
}

fn chosen_bound<'a>(scene: &Scene<'_>, bounds: &'a QueueBounds) -> Option<&'a Bound> {
    scene.method.and_then(|method| bounds.method(method)).or(bounds.guarantee.as_ref().ok())
}

fn apply_highlights(marks: &mut [Mark], view: &View, bounds: &QueueBounds, bound: Option<&Bound>) {
    let is_on_link = view.is_highlighting(Highlight::Link);
    let serves_at_link_rate = bounds.server.as_ref().is_some_and(|server| server.service.rate == server.link);
    let is_line_shaped = bound.is_some_and(|bound| matches!(bound.method, Method::GxCurves | Method::LineFluid));
    for mark in marks {
        mark.is_highlighted |= match mark.id {
            Part::Arrival => view.is_highlighting(Highlight::ArrivalCurve),
            Part::Service => view.is_highlighting(Highlight::ServiceCurve) || (is_on_link && serves_at_link_rate),
            Part::OwnCurve => is_on_link && is_line_shaped,
            _ => false,
        };
    }
}

pub(super) fn figure(scene: &Scene<'_>, view: &View, mirrored: bool) -> Result<Figure, Error> {
    let bounds = scene.analysis.bounds.queue(scene.queue);
    if let (None, None, Err(reason)) = (bounds.traffic(), &bounds.server, &bounds.guarantee) {
        return Err(scene.no_bound(reason));
    }
    let bound = chosen_bound(scene, bounds);
    let ghost = scene.ghost_queue().filter(|ghost| ghost.traffic().is_some() || ghost.server.is_some());
    let [mut time, mut data] = axes::of(bounds, bound, mirrored);
    if let Some(ghost) = ghost {
        for (own, pinned) in
            [&mut time, &mut data].into_iter().zip(axes::of(ghost, chosen_bound(scene, ghost), mirrored))
        {
            own.fit = own.fit.hull(pinned.fit);
            own.needed = own.needed.into_iter().chain(pinned.needed).reduce(Range::hull);
        }
    }
    let [time_view, data_view] = if mirrored { [view.y, view.x] } else { [view.x, view.y] };
    let time_range = time_view.unwrap_or(time.fit);
    let data_range = data_view.unwrap_or(data.fit);
    time.range = time_range;
    data.range = data_range;
    if view.wording == Wording::Symbols {
        axes::name_by_symbols([&mut time, &mut data], bounds);
    }
    let (x, y) = if mirrored { (data, time) } else { (time, data) };

    let builder = MarkBuilder { scene, view, bounds, mirrored, x: x.range };
    let mut marks = ghost.map(|bounds| MarkBuilder { bounds, ..builder }.ghost()).unwrap_or_default();
    let (explanation, level) = builder.explanation(bound);
    let has_terms = explanation.iter().any(|mark| mark.id == Part::Terms);
    marks.extend(explanation);
    apply_highlights(&mut marks, view, bounds, bound);
    marks.extend(builder.pointers(time_range, has_terms));
    marks.extend(builder.extras(time_range.high));
    marks.extend(bound.iter().flat_map(|bound| builder.distances(bound, level)));

    let kind = if mirrored { "Max-plus" } else { "Arrival and service" };
    let title = format!("{kind} curves of {}", scene.analysis.scenario.queue_label(scene.queue));
    let handles = bounds.traffic().map(|traffic| builder.handles(traffic, time_range, data_range)).unwrap_or_default();
    let panel = Panel { id: Part::Curves, y: Vertical::Scale(y), weight: 1.0, marks };
    Ok(Figure { handles, ..Figure::new(title, x, vec![panel]) })
}
