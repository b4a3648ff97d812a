//! The trace over time: arrivals and departures, the link's lanes, credits, deficits, buckets and delays.

mod levels;
mod slowest;

use std::cmp::Ordering;

use lastbit_engine::Error;
use lastbit_engine::bound::{Method, Status};
use lastbit_engine::model::id::{QueueId, Rank};
use lastbit_engine::numbers::quantity::{Data, Digits, Dimension, Worded};

use crate::plot::trace::reduce::{Window, staircase};
use crate::plot::trace::series::{QueueSeries, Schedule};
use crate::plot::{
    Axis, Dash, Dot, Figure, Fill, Geometry, Highlight, Ink, Mark, Panel, Part, Range, Run, Scene, Vertical, View,
    Wording, math, with_symbols,
};

struct Timeline<'a> {
    pub run: &'a Run,
    pub view: &'a View,
    focus: QueueId,
    method: Option<Method>,
    pub window: Window,
    /// The selected packet's queue, and its place in that queue.
    selected: Option<(Rank, usize)>,
}

/// `focus` is a queue of the run.
pub(super) fn figure(
    scene: &Scene<'_>,
    run: &Run,
    focus: QueueId,
    view: &View,
    credit_only: bool,
) -> Result<Figure, Error> {
    let scenario = &run.analysis.scenario;
    let bound = run.analysis.bounds.queue(focus).delay();
    let shows_slowest = view.extras.contains(&Part::Slowest) && !credit_only;
    let slowest = shows_slowest.then(|| run.slowest(focus)).flatten();
    // The worst case is there to be held against its bound.
    let latest = slowest.zip(bound).filter(|_| run.aim.is_some()).map(|(slowest, bound)| slowest.latest(bound));
    let end = run.trace.end.to_f64().max(latest.unwrap_or(0.0));
    let spare = if latest.is_some() { 0.06 } else { 0.02 };
    let queues = scenario.ports[focus.port].queues.keys().map(|rank| QueueId { rank, ..focus });
    let first = queues.clone().filter_map(|id| run.trace.packets_of(id).next()).map(|packet| packet.reached).min();
    let fit = Range::padded(Range::beginning(first.unwrap_or_default().to_f64(), end), end, 0.012, spare);
    let x = Axis::new("time", Dimension::Time, fit, view.x);
    let selected = scene.selected.filter(|id| id.port == focus.port).map(|id| {
        let queue = run.trace.queue_of(id);
        (queue.rank, run.trace.queue(queue).places.partition_point(|&place| (place as usize) < id.place))
    });
    let timeline =
        Timeline { run, view, focus, method: scene.method, window: Window::new(x.range, view.columns), selected };
    // The worst traffic changes with every slider, so there a queue counts if it has flows.
    let sends = |id: &QueueId| match run.aim {
        _ if *id == focus => true,
        Some(_) => !run.analysis.network.queue(*id).visits.is_empty(),
        None => run.trace.queue(*id).count > 0,
    };
    let credits = queues.filter(sends).filter_map(|id| timeline.credit(id).or_else(|| timeline.deficit(id)));
    let mut panels: Vec<Panel> = if credit_only {
        credits.collect()
    } else {
        [timeline.cumulative(), timeline.lanes()]
            .into_iter()
            .chain(credits)
            .chain(timeline.buckets())
            .chain([timeline.delays()])
            .collect()
    };
    if panels.is_empty() {
        let port = &scenario.ports[focus.port].name;
        return Err(Error::new(format!("no queue that sends at {port} has a credit-based shaper or a quantum")));
    }
    if view.highlights.iter().any(|highlight| matches!(highlight, Highlight::Term(_)))
        && let Some(slowest) = run.slowest(focus)
    {
        for panel in panels.iter_mut() {
            panel.marks.insert(0, slowest.bands(view, timeline.window));
        }
    }
    if let Some(slowest) = slowest {
        for panel in panels.iter_mut().filter(|panel| panel.id == Part::Credit) {
            panel.weight = 1.7;
        }
        panels.insert(0, slowest.panel(bound, view, timeline.window));
    }
    for panel in panels.iter_mut() {
        panel.marks.retain(|mark| !mark.is_empty());
    }
    Ok(Figure::new(
        format!("{} of {}", if credit_only { "Credit" } else { "Timeline" }, scenario.ports[focus.port].name),
        x,
        panels,
    ))
}

/// A(t) and A*(t), and the range that they cover in view.
pub(super) fn staircases(series: &QueueSeries, view: &View, window: Window, ink: Ink) -> ([Mark; 2], Range) {
    let arrived = staircase(&series.arrivals, &series.before, window);
    let departed = staircase(series.departures(), &series.before, window);
    let low = departed[0][1];
    let high = arrived[arrived.len() - 1][1];
    let is_highlighting =
        |highlights: [Highlight; 2]| highlights.into_iter().any(|highlight| view.is_highlighting(highlight));
    let marks = [
        Mark::line(Part::Arrived, ink, arrived, Dash::SOLID)
            .named(view.words("arrived ", "").to_owned() + &math("A(t)"))
            .highlighted(is_highlighting([Highlight::Burst, Highlight::Instant("a")])),
        Mark::new(Part::Departed, Ink::Text, Geometry::Lines(vec![departed], Dash::SOLID, 1.0))
            .named(view.words("departed ", "").to_owned() + &math("A*(t)"))
            .highlighted(is_highlighting([Highlight::Own, Highlight::Instant("d")])),
    ];
    // With nothing in view, it has room for a packet.
    (marks, Range::padded(low, if high > low { high } else { low + Data::bytes(1500).to_f64() }, 0.06, 0.1))
}

impl Timeline<'_> {
    pub fn series(&self, queue: Rank) -> &QueueSeries {
        &self.run.series.0[self.focus.port][queue]
    }

    pub fn name(&self, queue: Rank) -> &str {
        &self.run.analysis.scenario.ports[self.focus.port].queues[queue].name
    }

    /// The selected packet's place in this queue.
    fn selected_in(&self, queue: Rank) -> Option<usize> {
        self.selected.filter(|selected| selected.0 == queue).map(|selected| selected.1)
    }

    /// The selected packet's stay, as a band behind a panel.
    pub fn selection_band(&self) -> Mark {
        let sojourn = self
            .selected
            .map(|(queue, index)| [self.series(queue).arrivals[index], self.series(queue).departures()[index]]);
        Mark::bands(Part::Selected, Ink::Accent, sojourn, Fill::Light)
    }

    pub fn scaled(id: Part, axis: Axis, marks: Vec<Mark>) -> Panel {
        Panel { id, y: Vertical::Scale(axis), weight: 1.0, marks }
    }

    fn cumulative(&self) -> Panel {
        let queue = self.focus.rank;
        let series = self.series(self.focus.rank);
        let (stairs, range) = staircases(series, self.view, self.window, Ink::of(queue));
        let mut marks: Vec<Mark> = [self.selection_band()].into_iter().chain(stairs).collect();
        marks.extend(self.selected_in(queue).map(|index| {
            let level = series.before[index].midpoint(series.before[index + 1]);
            let packet = self.run.trace.packet(self.run.trace.nth_of(self.focus, index));
            // A lesson may be asking for this very delay.
            let delay = Some(packet.departure - packet.arrival).filter(|_| self.view.concealed.is_none());
            Mark::new(
                Part::Selected,
                Ink::Text,
                Geometry::Arrow([series.arrivals[index], level], [series.departures()[index], level]),
            )
            .tagged(self.view.numbers_or(&format!("D({})", index + 1), |digits| {
                delay.map(|delay| digits.near(&delay)).unwrap_or_default()
            }))
        }));
        Self::scaled(
            Part::Data,
            Axis::new(format!("data of {}", self.name(queue)), Dimension::Data, range, None),
            marks,
        )
    }

    pub fn closed(&self, queue: Rank) -> Vec<[f64; 2]> {
        self.between_windows(self.series(queue).schedule.as_ref())
    }

    /// The spans in view that are in none of its windows, unless they are too fine to see.
    fn between_windows(&self, schedule: Option<&Schedule>) -> Vec<[f64; 2]> {
        let Range { low, high } = self.window.range;
        let is_visible = |per_second: f64| per_second * (high - low) < self.window.columns as f64 / 3.0;
        let Some(schedule) = schedule.filter(|schedule| is_visible(schedule.windows_per_second())) else {
            return Vec::new();
        };
        let mut closed = Vec::new();
        let mut since = low.max(0.0);
        for [opens, closes] in schedule
            .windows_from(since)
            .take(self.window.columns)
            .take_while(|window| window[0] < high)
            .chain([[high; 2]])
        {
            if since < opens {
                closed.push([since, opens]);
            }
            since = closes;
        }
        closed
    }

    fn lanes(&self) -> Panel {
        let count = self.run.series.0[self.focus.port].len();
        let mut marks = Vec::new();
        for place in (0..count).map(|offset| (usize::from(self.focus.rank) + offset) % count) {
            let queue = Rank::from(place);
            let lane = |top: f64, bottom: f64| [place as f64 + top, place as f64 + bottom];
            let series = self.series(queue);
            let ink = Ink::of(queue);
            let seen = &series.arrivals[self.window.seen(&series.arrivals)];
            let arrivals = seen
                .iter()
                .take_while(|_| seen.len() <= self.window.columns / 4)
                .map(|&time| [time, place as f64 + 0.36]);
            let is_own = queue == self.focus.rank;
            let highlight = match self.run.analysis.network.order(QueueId { rank: queue, ..self.focus }, self.focus) {
                _ if queue == self.focus.rank => Highlight::Own,
                Ordering::Less | Ordering::Equal => Highlight::Higher,
                Ordering::Greater => Highlight::Lower,
            };
            let lights_arrivals = is_own
                && [Highlight::Burst, Highlight::Instant("a")]
                    .into_iter()
                    .any(|highlight| self.view.is_highlighting(highlight));
            let regulated = self.run.analysis.scenario.queue(QueueId { rank: queue, ..self.focus }).regulator.is_some();
            marks.extend([
                Mark::strips(Part::Closed, Ink::Faint, self.closed(queue), lane(0.0, 1.0), Fill::Hatched)
                    .named("gate closed"),
                Mark::strips(
                    Part::Hold,
                    Ink::Faint,
                    self.between_windows(series.release.as_ref()),
                    lane(0.0, 1.0),
                    Fill::BackHatched,
                )
                .named("hold"),
                Mark::strips(
                    Part::Lost,
                    Ink::Alarm,
                    series.lost.within(self.window),
                    lane(0.0, 1.0),
                    Fill::BackHatched,
                )
                .named(self.view.words("too late to fit", "guard band")),
                Mark::strips(Part::Held, ink, series.held.within(self.window), lane(0.1, 0.9), Fill::BackHatched)
                    .named("in the regulator"),
                Mark::strips(Part::Waiting, ink, series.waiting.within(self.window), lane(0.38, 0.68), Fill::Light)
                    .named("waiting"),
                Mark::strips(Part::Sending, ink, series.sending.within(self.window), lane(0.2, 0.86), Fill::Solid)
                    .named(self.view.words("sending", "transmission"))
                    .highlighted(self.view.is_highlighting(highlight) || self.view.is_highlighting(Highlight::Link)),
                Mark::strips(
                    Part::CutCost,
                    Ink::Text,
                    series.cut_costs.within(self.window),
                    lane(0.08, 0.98),
                    Fill::Solid,
                )
                .named(self.view.words("24 B for a cut", "preemption overhead")),
                if regulated {
                    Mark::new(Part::Eligible, Ink::Text, Geometry::Dots(arrivals.collect(), Dot::Diamond))
                        .named("eligible")
                        .highlighted(lights_arrivals)
                } else {
                    Mark::new(Part::Arrival, Ink::Text, Geometry::Dots(arrivals.collect(), Dot::Wedge))
                        .named("arrival")
                        .highlighted(lights_arrivals)
                },
            ]);
        }
        marks.insert(0, self.selection_band());
        marks.extend(self.selected.map(|(queue, index)| {
            let top = usize::from(queue) as f64;
            let [from, to] = self.series(queue).transmission(index);
            Mark::line(
                Part::Selected,
                Ink::Text,
                vec![[from, top + 0.1], [to, top + 0.1], [to, top + 0.94], [from, top + 0.94], [from, top + 0.1]],
                Dash::SOLID,
            )
        }));
        marks.extend(self.deadline(count));
        let names = (0..count).map(|queue| self.name(queue.into()).to_owned()).collect();
        Panel { id: Part::Lanes, y: Vertical::Lanes(names), weight: 0.15 + 0.3 * count as f64, marks }
    }

    /// When the last bit of the selected packet must have left, if this port is its whole path.
    fn deadline(&self, lanes: usize) -> Option<Mark> {
        let (rank, index) = self.selected?;
        let packet = self.run.trace.packet(self.run.trace.nth_of(QueueId { rank, ..self.focus }, index));
        let flow = Some(&self.run.analysis.network.flows[packet.identity.flow]).filter(|flow| flow.hops.len() == 1)?;
        let latency = &self.run.analysis.network.ports[self.focus.port].latency;
        let due = (&packet.reached + flow.deadline.as_ref()? - latency).to_f64();
        let line = Mark::line(Part::Deadline, Ink::Alarm, vec![[due, 0.0], [due, lanes as f64]], Dash::DASHED);
        Some(line.named("deadline"))
    }

    fn buckets(&self) -> Option<Panel> {
        let lines = self
            .series(self.focus.rank)
            .buckets
            .iter()
            .map(|(flow, levels)| (flow, levels.line(self.window)))
            .collect::<Vec<_>>();
        let levels = || lines.iter().flat_map(|(_, line)| line).map(|point| point[1]);
        let range = Range::padded(levels().fold(0.0, f64::min), levels().reduce(f64::max)?, 0.1, 0.1);
        let marks = lines.into_iter().enumerate().map(|(index, (flow, line))| {
            Mark::line(Part::Bucket, Ink::Series(usize::from(self.focus.rank) + index), line, Dash(index))
                .named(&self.run.analysis.scenario.flows[*flow].name)
        });
        Some(Self::scaled(
            Part::Tokens,
            Axis::new("regulator tokens", Dimension::Data, range, None),
            [self.selection_band()].into_iter().chain(marks).collect(),
        ))
    }

    fn delays(&self) -> Panel {
        let series = self.series(self.focus.rank);
        let bounds = self.run.analysis.bounds.queue(self.focus);
        let x = self.window.range;
        let worst = self.run.worst_delay(self.focus);
        let mut marks = vec![self.selection_band()];
        let mut top = worst.map_or(0.0, |worst| worst.to_f64());
        let mut exceeded = Vec::new();

        for bound in bounds.guarantee.iter().chain(bounds.counterexamples(self.method)) {
            let level = bound.gap.delay.to_f64();
            let (id, ink, dash, name) = match bound.status {
                Status::Unsafe => (Part::Unsafe, Ink::Alarm, Dash::DOTTED, bound.method.name_at(bounds.takes_turns())),
                _ => (Part::Bound, Ink::Text, Dash::DASHED, "bound"),
            };
            let name = match self.view.wording {
                Wording::Symbols => with_symbols(name).into(),
                _ => Worded::of(|digits| format!("{} {}", with_symbols(name), digits.up(&bound.gap.delay))),
            };
            marks.push(Mark::level(id, ink, x, level, dash).named(name));
            top = top.max(level);
            // Whether a bound is exceeded is decided exactly. Floats only pick the packets.
            exceeded.extend(Some(&bound.gap.delay).filter(|&bound| worst > Some(bound)));
        }
        let least = exceeded.into_iter().min();
        let limit = least.map_or(f64::MAX, |least| least.to_f64() * (1.0 + 1e-12));
        let over = |digits: &Digits| least.map(|least| format!("over {}", digits.up(least))).unwrap_or_default();
        let name = self.view.words(Worded::of(over), "violation".into());
        let dots = series.delays.dots(Window::new(x, self.window.columns / 2));
        let (over, under) = dots.into_iter().partition(|dot| dot[1] > limit);
        marks.push(Mark::new(Part::Packets, Ink::of(self.focus.rank), Geometry::Dots(under, Dot::Closed)));
        marks.push(Mark::new(Part::Exceeding, Ink::Alarm, Geometry::Dots(over, Dot::Cross)).named(name));
        let ring = self.selected_in(self.focus.rank).map(|index| [series.departures()[index], series.delays.y[index]]);
        marks.push(Mark::new(Part::Selected, Ink::Text, Geometry::Dots(ring.into_iter().collect(), Dot::Ring)));
        let label = format!("delay in {}", self.name(self.focus.rank));
        let axis = Axis::new(label, Dimension::Time, Range::padded(0.0, top, 0.0, 0.2), None);
        Self::scaled(Part::DelayPanel, Axis { labelled: [None, Some(top)], ..axis }, marks)
    }
}
