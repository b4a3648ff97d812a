//! Each flow's bound along its path, as bars.

use lastbit_engine::bound::Verdict;
use lastbit_engine::numbers::quantity::{Dimension, Worded};
use lastbit_engine::{Error, words};

use super::bars::{bar, bound_cell, of_rows, simulated, standing, strokes};
use crate::plot::{Cell, Dash, Dot, Figure, Fill, Geometry, Ink, Mark, Part, Row, Scene, Table, View, heading};

/// A path figure shows this many flows, those of the chosen queue first.
const MOST_PATHS: usize = 40;

/// With more ports than fills there is no legend of ports. The line below each bar names its hops.
const HOP_FILLS: [Fill; 4] = [Fill::Solid, Fill::Hatched, Fill::Light, Fill::BackHatched];

pub(super) fn figure(scene: &Scene<'_>, view: &View) -> Result<Figure, Error> {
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
            marks.push(if scenario.ports.len() <= HOP_FILLS.len() {
                share(HOP_FILLS[usize::from(hop.queue.port)]).named(port)
            } else {
                share([Fill::Solid, Fill::Light][place % 2]).tagged(port)
            });
            reached = queued + hop.latency.to_f64();
            if reached > queued {
                latencies.push(bar(Part::Latency, Ink::Faint, row, [queued, reached], Fill::Solid).named("latency"));
            }
            steps.push((port, hop.total()));
            shares.push((flow, port, hop));
        }
        let verdict = scene.analysis.bounds.verdict(index);
        let judged = verdict.zip(flow.deadline.as_ref());
        let standing = judged.map(|(verdict, deadline)| format!(", {}", standing(view, verdict, deadline)));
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
        rows.push(Row { id: flow.name.clone(), left: flow.name.clone(), right, below, detail: detail.into(), alarm });
    }
    let longest = deadlines
        .iter()
        .map(|dot| dot[0].min(longest * 2.0))
        .chain(worsts.iter().map(|worst| worst.1))
        .fold(longest, f64::max);
    marks.append(&mut latencies);
    marks.push(strokes(Part::Worst, Ink::Text, Dash::SOLID, worsts.into_iter()).named(simulated(view)));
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
