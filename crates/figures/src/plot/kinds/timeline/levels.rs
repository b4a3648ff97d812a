//! The timeline's panels for what a queue has saved up: a shaper's credit, and the deficit in a round robin.

use lastbit_engine::model::id::QueueId;
use lastbit_engine::numbers::quantity::{Data, Digits, Dimension, Worded};

use super::Timeline;
use crate::plot::symbols::Instant;
use crate::plot::trace::reduce::Samples;
use crate::plot::{
    Axis, Dash, DataPoint, Dot, Fill, Geometry, Highlight, Ink, Mark, Panel, Part, Range, Wording, math,
};

/// With more corners in view, a line may be reduced, and its slopes are then not the credit's.
const MOST_CORNERS: usize = 64;
/// Beside a shorter stretch, as a share of the view, a name would seem to be another's.
const LEAST_NAMED: f64 = 0.04;

impl Timeline<'_> {
    /// The line of a level that stays as it is after its last corner.
    fn to_the_edge(&self, level: &Samples) -> Vec<[f64; 2]> {
        let mut line = level.line(self.window);
        let edge = self.window.range.high;
        line.extend(line.last().filter(|last| last[0] < edge).map(|last| [edge, last[1]]));
        line
    }

    fn zero(&self) -> Mark {
        let Range { low, high } = self.window.range;
        Mark::new(Part::Zero, Ink::Faint, Geometry::Lines(vec![vec![[low, 0.0], [high, 0.0]]], Dash::SOLID, 0.6))
    }

    /// The name of a limit, with its value unless symbols stand for numbers.
    fn limit(&self, words: &str, value: impl FnOnce(&Digits) -> String) -> Worded {
        if self.view.wording == Wording::Symbols {
            words.into()
        } else {
            Worded::of(|digits| format!("{words} {}", value(digits)))
        }
    }

    pub fn deficit(&self, id: QueueId) -> Option<Panel> {
        let line = self.to_the_edge(self.series(id.rank).deficit.as_ref()?);
        let quantum = self.run.analysis.network.queue(id).quantum.as_ref()?;
        let range = Range::padded(0.0, line.iter().map(|point| point[1]).fold(quantum.to_f64(), f64::max), 0.12, 0.2);
        let marks = vec![
            self.selection_band(),
            Mark::bands(Part::Closed, Ink::Faint, self.closed(id.rank), Fill::Hatched),
            self.zero(),
            Mark::level(Part::Quantum, Ink::Text, self.window.range, quantum.to_f64(), Dash::DASHED)
                .named(self.view.numbers_or("Q", |digits| format!("quantum {}", digits.near(quantum)))),
            Mark::line(Part::Level, Ink::of(id.rank), line, Dash::SOLID),
        ];
        let axis = Axis::new(format!("deficit of {}", self.name(id.rank)), Dimension::Data, range, None);
        Some(Self::scaled(Part::Deficit, Axis { labelled: [None, Some(quantum.to_f64())], ..axis }, marks))
    }

    pub fn credit(&self, id: QueueId) -> Option<Panel> {
        let series = self.series(id.rank);
        let bounds = self.run.analysis.bounds.queue(id);
        let x = self.window.range;
        let line = self.to_the_edge(series.credit.as_ref()?);
        let (lowest, highest) = self.run.trace.queue(id).credit_range.as_ref()?;
        let mut marks = vec![
            self.selection_band(),
            Mark::bands(Part::Closed, Ink::Faint, self.closed(id.rank), Fill::Hatched),
            Mark::bands(Part::Frozen, Ink::Faint, series.frozen.within(self.window), Fill::Light).named("frozen"),
            self.zero(),
        ];
        let ceiling = bounds.credit_ceiling.as_ref();
        let floor = bounds.credit_floor.as_ref();
        marks.extend(ceiling.map(|limit| {
            Mark::level(Part::Ceiling, Ink::Text, x, limit.to_f64(), Dash::DASHED)
                .named(self.limit("ceiling", |digits| digits.up(limit)))
        }));
        marks.extend(floor.map(|limit| {
            Mark::level(Part::Floor, Ink::Text, x, limit.to_f64(), Dash::DOTTED)
                .named(self.limit("floor", |digits| digits.down(limit)))
        }));
        if self.view.wording == Wording::Symbols {
            marks.extend(slopes(&line, x, Ink::of(id.rank)));
        }
        marks.push(Mark::line(Part::Level, Ink::of(id.rank), line, Dash::SOLID));
        if self.view.extras.contains(&Part::Events) {
            marks.extend(self.events(id));
        }
        let low = floor.map_or(lowest, |floor| floor.min(lowest));
        let high = ceiling.map_or(highest, |ceiling| ceiling.max(highest));
        let range = Range::padded(
            low.to_f64(),
            high.max(&(low + Data::bytes(1))).to_f64(),
            0.12,
            if self.view.extras.contains(&Part::Events) { 0.3 } else { 0.12 },
        );
        let axis = Axis::new(format!("credit of {}", self.name(id.rank)), Dimension::Data, range, None);
        let labelled = [floor, ceiling].map(|limit| limit.map(Data::to_f64));
        Some(Self::scaled(Part::Credit, Axis { labelled, ..axis }, marks))
    }

    /// The paper's instants on the credit. With symbols, the time axis names them.
    fn events(&self, id: QueueId) -> Vec<Mark> {
        let Some(credit) = &self.run.series[id].credit else { return Vec::new() };
        let mut events: Vec<Vec<Instant>> = Vec::new();
        for instant in Instant::of_queue(self.run, id, self.window) {
            match events.iter_mut().find(|event| event[0].coincides(&instant, self.window)) {
                Some(event) => event.push(instant),
                None => events.push(vec![instant]),
            }
        }
        let level = |time: f64| {
            let next = credit.x.partition_point(|corner| *corner < time * (1.0 - 1e-12)).clamp(1, credit.x.len() - 1);
            let share = Range::new(credit.x[next - 1], credit.x[next]).share(time).clamp(0.0, 1.0);
            credit.y[next - 1] + share * (credit.y[next] - credit.y[next - 1])
        };
        let mark = |event: &Vec<Instant>| {
            let time = event[0].time;
            let symbols: Vec<String> = event.iter().map(Instant::symbol).collect();
            Mark::new(Part::Events, Ink::Text, Geometry::Dots(vec![[time, level(time)]], Dot::Closed))
                .tagged(self.view.numbers_or("", |_| math(&symbols.join(" = "))))
                .highlighted(event.iter().any(|instant| self.view.is_highlighting(Highlight::Instant(instant.letter))))
        };
        events.iter().map(mark).collect()
    }
}

/// Names the stretch on which a credit falls furthest, and that on which it grows most.
fn slopes(line: &[DataPoint], x: Range, ink: Ink) -> impl Iterator<Item = Mark> {
    let stretch = move |(name, sign): (&str, f64)| {
        let has_slope = |pair: &&[DataPoint]| pair[1][0] > pair[0][0] && sign * (pair[1][1] - pair[0][1]) > 0.0;
        let length = |pair: &[DataPoint]| pair[1][0].min(x.high) - pair[0][0].max(x.low);
        let longest = line
            .windows(2)
            .filter(has_slope)
            .reduce(|best, pair| if length(pair) > 1.001 * length(best) { pair } else { best });
        let pair = longest.filter(|pair| line.len() <= MOST_CORNERS && length(pair) >= LEAST_NAMED * x.length())?;
        Some(Mark::line(Part::Slopes, ink, pair.to_vec(), Dash::SOLID).tagged(math(name)))
    };
    [("sendSlope", -1.0), ("idleSlope", 1.0)].into_iter().filter_map(stretch)
}
