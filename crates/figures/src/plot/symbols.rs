//! The paper's symbols on the axes of a plot over time: a(n), e(n), d(n) and e*(n) across, and sizes upwards.

use lastbit_engine::model::id::QueueId;
use lastbit_engine::numbers::quantity::Dimension;
use lastbit_engine::study::claim::{ClaimId, Model};

use super::trace::reduce::Window;
use super::{
    Axis, CheckedClaim, Dash, Figure, Geometry, Ink, Mark, Part, Range, Run, Scene, Vertical, View, math, typed,
};

/// So many of the packets in view get symbols.
const MOST_PACKETS: usize = 4;
/// The room below the lowest level for the arrow l/c, as a share of the panel.
const ARROW_ROOM: f64 = 0.13;

/// The room for an instant's symbol, in columns.
const SYMBOL_COLUMNS: f64 = 21.0;
/// The latency of β, which is more than the T of the bound.
pub(super) const SERVICE_LATENCY: &str = "$T_β$";

/// One of the paper's instants in the life of a packet.
pub(super) struct Instant {
    pub time: f64,
    pub letter: &'static str,
    /// From 1.
    pub number: usize,
}

impl Instant {
    /// Arrival a, start e, departure d, and e* if the credit is regained later, for the first packets in view.
    pub fn of_queue(run: &Run, id: QueueId, window: Window) -> Vec<Self> {
        let series = &run.series[id];
        let mut instants = Vec::new();
        for index in window.seen(series.departures()).take(MOST_PACKETS) {
            let [start, end] = series.transmission(index);
            let departure = run.trace.packet(run.trace.nth_of(id, index)).departure;
            let regained = series.credit.as_ref().map(|_| run.trace.credit_regained(id, &departure));
            let regained = regained.filter(|time| *time > departure).map(|time| (time.to_f64(), "e*"));
            let all = [(series.arrivals[index], "a"), (start, "e"), (end, "d")].into_iter().chain(regained);
            instants.extend(all.map(|(time, letter)| Self { time, letter, number: index + 1 }));
        }
        instants
    }

    pub fn symbol(&self) -> String {
        format!("{}({})", self.letter, self.number)
    }

    pub fn coincides(&self, other: &Self, window: Window) -> bool {
        (self.time - other.time).abs() < 1e-9 * window.range.length()
    }
}

/// `before` is the data ahead of each packet.
fn are_alike(before: &[f64]) -> bool {
    before.windows(2).all(|pair| pair[1] - pair[0] == before[1])
}

/// The symbol of the first packet's size.
pub(super) fn first_size(before: &[f64]) -> &'static str {
    if are_alike(before) { "l" } else { "l(1)" }
}

/// l, 2l, … if all packets are alike, and otherwise the first two sums.
fn sizes(before: &[f64]) -> Vec<(f64, String)> {
    let are_alike = are_alike(before);
    let symbol = |count: usize| match count {
        1 => Some(first_size(before).to_owned()),
        _ if are_alike => Some(format!("{count}l")),
        2 => Some("l(1) + l(2)".to_owned()),
        _ => None,
    };
    let levels = before[1..].iter().zip(1..=MOST_PACKETS);
    levels.filter_map(|(level, count)| Some((*level, math(&symbol(count)?)))).collect()
}

fn arrow(from: f64, to: f64, level: f64, symbol: String) -> Mark {
    Mark::new(Part::Durations, Ink::Text, Geometry::Arrow([from, level], [to, level])).tagged(symbol)
}

/// The time on the wire of the packet that matters, unless that was cut or is too short to see. The axis makes room for it.
fn on_the_wire(run: &Run, id: QueueId, index: usize, shortest: f64, axis: &mut Axis) -> Option<Mark> {
    let series = &run.series[id];
    let is_whole = index < series.starts.len() && run.trace.packet(run.trace.nth_of(id, index)).cutters.is_empty();
    let [start, end] = is_whole.then(|| series.transmission(index)).filter(|[start, end]| end - start >= shortest)?;
    let level = axis.range.low;
    if axis.range == axis.fit {
        axis.range = Range::padded(axis.range.low, axis.range.high, ARROW_ROOM, 0.0);
    }
    axis.labelled = [None; 2];
    let symbol = if are_alike(&series.before) { "l/c".to_owned() } else { format!("l({})/c", index + 1) };
    Some(arrow(start, end, level, math(&symbol)))
}

/// A claimed latency, where it lies between a packet's arrival and its promise.
fn latency(checked: &CheckedClaim, index: usize, window: Window) -> Option<Mark> {
    let Model::Service { latency, .. } = &checked.claim.model else { return None };
    let arrival = *checked.entries.get(index)?;
    let promise = checked.promises[index];
    let is_plain = !latency.is_zero() && (promise - arrival - latency.to_f64()).abs() < 1e-9 * window.range.length();
    let level = checked.before[index] + 0.12 * (checked.before[index + 1] - checked.before[index]);
    let symbol = if checked.claim.id == ClaimId::Service { typed(SERVICE_LATENCY) } else { math("T") };
    is_plain.then(|| arrow(arrival, promise, level, symbol))
}

impl Scene<'_> {
    /// Puts symbols in place of the numbers on its axes, with a faint line up from each instant.
    pub(crate) fn name_instants(&self, figure: &mut Figure, view: &View) {
        let Some((run, queue)) = self.run.and_then(|run| Some((run, run.queue_for(self.analysis, self.queue)?))) else {
            return;
        };
        let window = Window::new(figure.x.range, 1);
        let has = |part: Part| figure.panels.iter().any(|panel| panel.id == part);
        let claim = self.claim.filter(|_| has(Part::Trace));
        let of_port = claim.filter(|checked| checked.claim.queue.is_none());
        // Other panels are about the queue, and so are the numbers of the packets.
        let mut instants = match of_port.filter(|_| figure.panels.len() == 1) {
            Some(checked) => {
                let departure =
                    |index: usize| Instant { time: checked.departures[index], letter: "d", number: index + 1 };
                window.seen(&checked.departures).take(MOST_PACKETS).map(departure).collect()
            }
            None => Instant::of_queue(run, queue, window),
        };
        instants.retain(|instant| instant.letter != "e*" || has(Part::Credit));
        // Of those that are too near each other, a departure says most and a start least.
        let rank = |instant: &Instant| ["d", "a", "e*", "e"].iter().position(|letter| *letter == instant.letter);
        instants.sort_by_key(rank);
        let room = SYMBOL_COLUMNS / view.columns as f64 * window.range.length();
        let mut distinct: Vec<Instant> = Vec::new();
        for instant in instants {
            if !distinct.iter().any(|known| (known.time - instant.time).abs() < room) {
                distinct.push(instant);
            }
        }
        distinct.sort_by(|left, right| left.time.total_cmp(&right.time));
        figure.x.symbols = Some(distinct.iter().map(|instant| (instant.time, math(&instant.symbol()))).collect());

        let first_seen = window.seen(run.series[queue].departures()).start;
        let index = claim.and_then(|checked| checked.first).unwrap_or(first_seen);
        let is_hidden = |part: Part| view.hidden.contains(&part);
        for panel in &mut figure.panels {
            let Vertical::Scale(axis) = &mut panel.y else { continue };
            let mut symbols = vec![(0.0, "0".to_owned())];
            let mut added = Vec::new();
            if matches!(panel.id, Part::Trace | Part::Data) && axis.dimension == Dimension::Data {
                let own = of_port.filter(|_| panel.id == Part::Trace);
                symbols.extend(sizes(own.map_or(&run.series[queue].before, |checked| &checked.before)));
                if own.is_none() {
                    added.extend(on_the_wire(run, queue, index, room / 3.0, axis));
                    added.extend(claim.filter(|_| panel.id == Part::Trace).and_then(|own| latency(own, index, window)));
                }
            }
            axis.symbols = (axis.dimension != Dimension::Count).then_some(symbols);
            let upright =
                |instant: &Instant| vec![[instant.time, axis.range.at(-1.0)], [instant.time, axis.range.at(2.0)]];
            let guides = Geometry::Lines(distinct.iter().map(upright).collect(), Dash::DOTTED, 0.6);
            let guides = Mark::new(Part::Guides, Ink::Faint, guides);
            panel.marks.insert(0, Mark { hidden: is_hidden(Part::Guides), ..guides });
            panel.marks.extend(added.into_iter().map(|mark| Mark { hidden: is_hidden(mark.id), ..mark }));
            panel.identify_labels();
        }
    }
}
