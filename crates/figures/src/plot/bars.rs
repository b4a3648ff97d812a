//! Bars: a queue's bound by each method, and each flow's bound along its path.

use lastbit_engine::bound::{Bound, Status, Verdict};
use lastbit_engine::numbers::exact::{Rounding, to_float};
use lastbit_engine::numbers::quantity::{Digits, Dimension, Quantity, Time, Unit, Worded};
use lastbit_engine::{Error, words};

use super::part::Part;
use super::{
    Axis, Cell, Cue, Dash, Dot, Figure, Fill, Geometry, Ink, Mark, Panel, Range, Row, Scene, Table, Vertical, View,
    heading, with_symbols,
};

/// A path figure shows this many flows, those of the chosen queue first.
const MOST_PATHS: usize = 40;
/// With more ports than fills there is no legend of ports. The line below each bar names its hops.
const HOP_FILLS: [Fill; 4] = [Fill::Solid, Fill::Hatched, Fill::Light, Fill::BackHatched];

/// Upright strokes across the bars of some rows.
fn strokes(id: Part, ink: Ink, dash: Dash, places: impl Iterator<Item = (usize, f64)>) -> Mark {
    Mark::new(
        id,
        ink,
        Geometry::Lines(places.map(|(row, x)| vec![[x, row as f64], [x, row as f64 + 0.999]]).collect(), dash, 2.2),
    )
}

pub(super) fn bar(id: Part, ink: Ink, row: usize, span: [f64; 2], fill: Fill) -> Mark {
    Mark::strips(id, ink, [span], [row as f64 + 0.18, row as f64 + 0.82], fill)
}

fn of_rows(
    title: String,
    label: &str,
    longest: f64,
    view: &View,
    mut rows: Vec<Row>,
    mut marks: Vec<Mark>,
    table: Table,
) -> Figure {
    marks.retain(|mark| !mark.is_empty());
    marks.push(Mark::new(Part::Formulas, Ink::Faint, Geometry::Caption));
    if view.hidden.contains(&Part::Formulas) {
        rows.iter_mut().for_each(|row| row.below = Worded::default());
    }
    let x = Axis::new(label, Dimension::Time, Range::padded(0.0, longest, 0.0, 0.06), view.x);
    Figure {
        table: Some(table),
        ..Figure::new(title, x, vec![Panel { id: Part::Bars, y: Vertical::Rows(rows), weight: 1.0, marks }])
    }
}

/// A bound in a table: rounded up at the sixth decimal, so that it is still a bound.
pub(super) fn bound_cell(bound: &Time, unit: Unit) -> Cell {
    Cell::Number(to_float(&Rounding::Up.to_places(&unit.count(bound.exact()), 6)))
}

fn shown<'a>(scene: &Scene<'a>, view: &View) -> Result<Vec<&'a Bound>, Error> {
    let bounds = scene.analysis.bounds.queue(scene.queue);
    bounds.guarantee.as_ref().map_err(|missing| scene.no_bound(missing))?;
    Ok(bounds.methods().iter().filter(|bound| !view.hidden.contains(&Part::Method(bound.method))).collect())
}

/// Whether the run shows a bound to be wrong if it goes over it.
fn is_fair(scene: &Scene<'_>) -> bool {
    scene.fresh_run().is_none_or(|run| run.trace.keeps_contracts())
}

/// A row for each method of the queue.
pub(crate) fn bounds_table(scene: &Scene<'_>, view: &View) -> Result<Table, Error> {
    let bounds = shown(scene, view)?;
    let server = scene.analysis.bounds.queue(scene.queue).server.as_ref();
    let unit = Dimension::Time.unit_for(bounds.iter().map(|bound| bound.gap.delay.to_f64()).fold(0.0, f64::max));
    let worst = scene.fresh_run().and_then(|run| run.worst_delay(scene.queue));
    let yes = if is_fair(scene) { "yes" } else { "contract broken" };
    let row = |bound: &&Bound| {
        let text = |text: &str| Cell::Text(text.to_owned());
        let exceeded = worst.map_or(Cell::Empty, |worst| text(if *worst > bound.gap.delay { yes } else { "no" }));
        let title = server.map(|server| with_symbols(&server.title(bound.method))).unwrap_or_default();
        vec![
            text(bound.method.id()),
            text(&title),
            text(bound.status.id()),
            bound_cell(&bound.gap.delay, unit),
            exceeded,
        ]
    };
    let header = ["id".into(), "method".into(), "status".into(), heading("delay", unit), "exceeded".into()].into();
    Ok(Table { header, rows: bounds.iter().map(row).collect() })
}

/// Bounds that are equal, and were so when pinned. The one that counts most comes first in each group.
fn equal_bounds<'a>(scene: &Scene<'a>, shown: &[&'a Bound]) -> Vec<Vec<&'a Bound>> {
    let least = scene.analysis.bounds.queue(scene.queue).guarantee.as_ref().ok().map(|bound| bound.method);
    let values = |bound: &'a Bound| {
        let pinned = scene.ghost_queue().and_then(|ghost| ghost.method(bound.method));
        (&bound.gap.delay, pinned.map(|before| &before.gap.delay))
    };
    let mut groups: Vec<Vec<&Bound>> = Vec::new();
    for &bound in shown {
        match groups.iter_mut().find(|group| values(group[0]) == values(bound)) {
            Some(group) => group.push(bound),
            None => groups.push(vec![bound]),
        }
    }
    for group in &mut groups {
        group.sort_by_key(|bound| (Some(bound.method) != least, bound.status != Status::Proven));
    }
    groups
}

pub(super) fn bounds(scene: &Scene<'_>, view: &View) -> Result<Figure, Error> {
    let shown = shown(scene, view)?;
    let queue = scene.analysis.bounds.queue(scene.queue);
    let is_told = !view.concealed.iter().flatten().any(|part| *part == Part::Worst);
    let worst = scene.fresh_run().and_then(|run| run.worst_delay(scene.queue)).filter(|_| is_told);
    let is_fair = is_fair(scene);
    let mut rows = Vec::new();
    let mut marks = Vec::new();
    let mut pinned = Vec::new();
    for (index, (group, server)) in equal_bounds(scene, &shown).iter().zip(queue.server.iter().cycle()).enumerate() {
        let bound = group[0];
        let others = &group[1..];
        let title = |bound: &Bound| with_symbols(&server.title(bound.method));
        let delay = bound.gap.delay.to_f64();
        let exceeded = worst.filter(|worst| **worst > bound.gap.delay);
        let (ink, fill) = match bound.status {
            Status::Proven => (Ink::of(scene.queue.rank), Fill::Solid),
            Status::Validated => (Ink::of(scene.queue.rank), Fill::Light),
            Status::Unsafe => (Ink::Faint, Fill::Hatched),
        };
        let has = |symbol: &str| group.iter().any(|bound| bound.method.formula().contains(symbol));
        let glows = view.cues.iter().any(|cue| matches!(cue, Cue::Formula(symbol) if has(symbol)));
        marks.push(bar(Part::Method(bound.method), ink, index, [0.0, delay], fill).glowing(glows));
        // Each can still be hidden by its own id.
        marks.extend(others.iter().map(|other| Mark::new(Part::Method(other.method), ink, Geometry::Caption)));
        let name = |other: &&Bound| {
            if other.status == bound.status {
                title(other)
            } else {
                format!("{} ({})", title(other), other.status.id())
            }
        };
        let names: Vec<String> = others.iter().map(name).collect();
        let also = if names.is_empty() { String::new() } else { format!(". The same by: {}", names.join("; ")) };
        marks.extend(exceeded.map(|worst| {
            bar(Part::Exceeded, Ink::Alarm, index, [delay, worst.to_f64()], Fill::BackHatched).named("over the bound")
        }));
        let before = scene.ghost_queue().and_then(|ghost| ghost.method(bound.method)).map(|before| &before.gap.delay);
        pinned.extend(before.map(|before| [before.to_f64(), index as f64 + 0.5]));
        let change = |digits: &Digits| {
            let change = &bound.gap.delay - before?;
            Some(format!(" ({}{})", if change < Time::ZERO { "" } else { "+" }, digits.near(&change)))
        };
        let standing = match (exceeded, &queue.guarantee) {
            (Some(_), _) if is_fair => "✗ EXCEEDED",
            (Some(_), _) => "⚠ contract broken",
            (None, Ok(least)) if least.method == bound.method => "✓ least proven",
            _ => bound.status.id(),
        };
        rows.push(Row {
            left: title(bound),
            right: Worded::of(|digits| {
                format!("{standing}  {}{}", digits.up(&bound.gap.delay), change(digits).unwrap_or_default())
            }),
            below: Worded::of(|digits| server.worked_formula(bound, digits) + &also),
            detail: format!("{}\n{}", bound.method.formula(), bound.status.meaning()),
            alarm: exceeded.is_some() && is_fair,
        });
    }
    let every_row = |time: &Time| (0..rows.len()).map(|row| (row, time.to_f64())).collect::<Vec<_>>().into_iter();
    marks.extend(worst.map(|worst| {
        strokes(Part::Worst, Ink::Text, Dash::SOLID, every_row(worst))
            .named(Worded::of(|digits| format!("worst simulated {}", digits.near(worst))))
    }));
    marks.extend(scene.selection().map(|(name, delay)| {
        let rings = every_row(&delay).map(|(row, x)| [x, row as f64 + 0.5]).collect();
        Mark::new(Part::Selected, Ink::Accent, Geometry::Dots(rings, Dot::Ring)).named(name)
    }));
    let longest = shown
        .iter()
        .map(|bound| &bound.gap.delay)
        .chain(worst)
        .map(Time::to_f64)
        .chain(pinned.iter().map(|dot| dot[0]))
        .fold(0.0, f64::max);
    marks.push(Mark::new(Part::Pinned, Ink::Text, Geometry::Dots(pinned, Dot::Diamond)).named("pinned"));
    let title = format!("Delay bounds of {}", scene.analysis.scenario.queue_label(scene.queue));
    Ok(of_rows(title, "delay", longest, view, rows, marks, bounds_table(scene, view)?))
}

pub(super) fn paths(scene: &Scene<'_>, view: &View) -> Result<Figure, Error> {
    let scenario = &scene.analysis.scenario;
    let run = scene.fresh_run();
    let mut flows: Vec<_> = scenario.flows.keys().collect();
    if flows.len() > MOST_PATHS {
        flows.sort_by_key(|&flow| scene.analysis.network.flows[flow].queues().all(|queue| queue != scene.queue));
        flows.truncate(MOST_PATHS);
    }
    if flows.is_empty() {
        return Err(Error::new("there are no flows"));
    }
    let mut rows = Vec::new();
    let mut marks = Vec::new();
    let mut longest = 0.0_f64;
    let mut deadlines = Vec::new();
    let mut worsts = Vec::new();
    let mut shares = Vec::new();
    let mut latencies = Vec::new();
    for (row, &index) in flows.iter().enumerate() {
        let flow = &scenario.flows[index];
        let bounds = &scene.analysis.bounds.flows[index];
        let mut reached = 0.0;
        let mut steps = Vec::new();
        for (place, hop) in bounds.hops.iter().flatten().enumerate() {
            let port = &scenario.ports[hop.queue.port].name;
            let queued = reached + hop.queueing.to_f64();
            let share = |fill| bar(Part::Hops, Ink::of(hop.queue.rank), row, [reached, queued], fill);
            marks.push(match scenario.ports.len() <= HOP_FILLS.len() {
                true => share(HOP_FILLS[usize::from(hop.queue.port)]).named(port),
                false => share([Fill::Solid, Fill::Light][place % 2]).tagged(port),
            });
            reached = queued + hop.latency.to_f64();
            latencies.extend(
                (reached > queued)
                    .then(|| bar(Part::Latency, Ink::Faint, row, [queued, reached], Fill::Solid).named("latency")),
            );
            steps.push((port, hop.total()));
            shares.push((flow, port, hop));
        }
        let verdict = scene.analysis.bounds.verdict(index);
        let standing = verdict.zip(flow.deadline.as_ref());
        let standing = standing.map(|(verdict, deadline)| format!(", {} {deadline}", words::verdict_in_short(verdict)));
        deadlines.extend(flow.deadline.as_ref().map(|deadline| [deadline.to_f64(), row as f64 + 0.5]));
        worsts
            .extend(run.and_then(|run| run.trace.flows[index].worst_delay.as_ref()).map(|worst| (row, worst.to_f64())));
        longest = longest.max(reached);
        let right = Worded::of(|digits| {
            let bound = bounds.delay().map_or("no bound".into(), |delay| format!("≤ {}", digits.up(&delay)));
            bound + &standing.unwrap_or_default()
        });
        let below = Worded::of(|digits| match &bounds.hops {
            Ok(_) => {
                let steps = steps.iter().map(|(port, share)| format!("{port} {}", digits.up(share)));
                let last = bounds.hops.iter().flatten().last().map(|hop| hop.queue.port);
                let others = bounds.destinations.iter().filter(|(port, _)| Some(*port) != last);
                let others = others.filter_map(|(port, delay)| {
                    Some(format!("; to {} {} in all", scenario.ports[*port].name, digits.up(delay.as_ref()?)))
                });
                steps.collect::<Vec<_>>().join(" → ") + &others.collect::<String>()
            }
            Err(missing) => words::no_bound(&scene.analysis.bounds, missing, digits),
        });
        let detail = match verdict {
            Some(Verdict::Guaranteed) => "No traffic within the contracts makes it miss its deadline.",
            Some(Verdict::Conditional) => "Its deadline holds if the open assumptions do.",
            Some(Verdict::MayMiss) => "Its deadline is not guaranteed.",
            None => "It has no deadline.",
        };
        let alarm = verdict == Some(Verdict::MayMiss);
        rows.push(Row { left: flow.name.clone(), right, below, detail: detail.into(), alarm });
    }
    let longest = deadlines
        .iter()
        .map(|dot| dot[0].min(longest * 2.0))
        .chain(worsts.iter().map(|worst| worst.1))
        .fold(longest, f64::max);
    marks.append(&mut latencies);
    marks.push(strokes(Part::Worst, Ink::Text, Dash::SOLID, worsts.into_iter()).named("worst simulated"));
    marks.push(Mark::new(Part::Deadline, Ink::Text, Geometry::Dots(deadlines, Dot::Diamond)).named("deadline"));
    let unit = Dimension::Time.unit_for(longest);
    let table = Table {
        header: vec!["flow".into(), "port".into(), heading("queueing", unit), heading("latency", unit)],
        rows: shares
            .iter()
            .map(|(flow, port, hop)| {
                vec![
                    Cell::Text(flow.name.clone()),
                    Cell::Text((*port).clone()),
                    bound_cell(&hop.queueing, unit),
                    bound_cell(&hop.latency, unit),
                ]
            })
            .collect(),
    };
    Ok(of_rows("End-to-end bounds".into(), "end-to-end delay", longest, view, rows, marks, table))
}
