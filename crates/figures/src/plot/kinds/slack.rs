//! Each flow's bound as a share of its deadline, worst first.

use lastbit_engine::bound::Verdict;
use lastbit_engine::model::id::FlowId;
use lastbit_engine::numbers::exact::Rounding;
use lastbit_engine::numbers::quantity::{Dimension, Quantity, Time, Worded};
use lastbit_engine::{Error, words};

use super::bars::{bar, bound_cell, simulated, standing};
use crate::plot::{
    Axis, Cell, Dash, Dot, Figure, Fill, Geometry, Ink, Mark, Panel, Part, Range, Row, Scene, Table, Vertical, View,
    heading,
};

/// With more flows than this, there is no room for words with each.
const MOST_ROWS: usize = 12;
/// The axis ends here at the latest, in percent, so that the flows near their deadlines can be told apart.
const FURTHEST: f64 = 400.0;

/// A flow's bound and its worst simulated delay, in percent of its deadline. Without a bound, the first is infinite.
struct Share {
    flow: FlowId,
    bound: f64,
    worst: Option<f64>,
    verdict: Verdict,
}

/// A row for each of these flows.
pub fn flow_table(scene: &Scene<'_>, flows: impl IntoIterator<Item = FlowId>) -> Table {
    let bounds = &scene.analysis.bounds;
    let unit = Dimension::Time.unit_for(0.0);
    let cell = |time: Option<&Time>, rounding| {
        time.map_or(Cell::Empty, |time| Cell::rounded(&unit.count(time.exact()), rounding))
    };
    let row = |id: FlowId| {
        let flow = &scene.analysis.scenario.flows[id];
        vec![
            Cell::Text(flow.name.clone()),
            Cell::Text(flow.queue.clone()),
            bounds.flows[id].delay().map_or(Cell::Empty, |bound| bound_cell(&bound, unit)),
            cell(flow.deadline.as_ref(), Rounding::Nearest),
            cell(bounds.slack(id).as_ref(), Rounding::Down),
            cell(scene.worst_of_flow(id), Rounding::Nearest),
            Cell::Text(flow.routes().iter().map(|route| route.join(" > ")).collect::<Vec<_>>().join(" | ")),
            bounds.verdict(id).map_or(Cell::Empty, |verdict| Cell::Text(verdict.id().into())),
        ]
    };
    let times = ["bound", "deadline", "slack", "worst simulated"].map(|name| heading(name, unit));
    Table {
        header: ["flow".into(), "class".into()]
            .into_iter()
            .chain(times)
            .chain(["ports".into(), "verdict".into()])
            .collect(),
        rows: flows.into_iter().map(row).collect(),
    }
}

fn shares(scene: &Scene<'_>) -> Vec<Share> {
    let bounds = &scene.analysis.bounds;
    let share = |flow: FlowId| {
        let deadline = bounds.network.flows[flow].deadline.as_ref()?.to_f64();
        let percent = |time: &Time| 100.0 * time.to_f64() / deadline;
        let bound = bounds.flows[flow].delay().as_ref().map_or(f64::INFINITY, percent);
        Some(Share { flow, bound, worst: scene.worst_of_flow(flow).map(percent), verdict: bounds.verdict(flow)? })
    };
    let mut shares: Vec<Share> = bounds.network.flows.keys().filter_map(share).collect();
    shares.sort_by(|left, right| right.bound.total_cmp(&left.bound));
    shares
}

fn row(scene: &Scene<'_>, view: &View, share: &Share) -> Row {
    let bounds = &scene.analysis.bounds;
    let flow = &scene.analysis.scenario.flows[share.flow];
    let right = Worded::of(|digits| {
        let bound =
            bounds.flows[share.flow].delay().map_or("no bound".into(), |bound| format!("≤ {}", digits.up(&bound)));
        let deadline = flow.deadline.clone().unwrap_or_default();
        format!("{bound}, {}", standing(view, share.verdict, &deadline))
    });
    Row {
        id: flow.name.clone(),
        left: flow.name.clone(),
        right,
        alarm: share.verdict == Verdict::MayMiss,
        ..Row::default()
    }
}

pub(super) fn figure(scene: &Scene<'_>, view: &View) -> Result<Figure, Error> {
    let shares = shares(scene);
    if shares.is_empty() {
        return Err(Error::new("no flow has a deadline"));
    }
    let count = shares.len() as f64;
    let has_rows = shares.len() <= MOST_ROWS;
    let longest = shares.iter().map(|share| share.bound).filter(|bound| bound.is_finite()).fold(100.0, f64::max);
    let x = Axis::new(
        "bound, in % of the deadline",
        Dimension::Count,
        Range::padded(0.0, longest.min(FURTHEST), 0.0, 0.06),
        view.x,
    );
    // Rows count from the top, and a scale from the foot.
    let foot = |place: usize| if has_rows { place as f64 } else { count - 1.0 - place as f64 };
    let kinds = [
        (Verdict::Guaranteed, Part::Met, Ink::Series(0), Fill::Light, "guaranteed"),
        (
            Verdict::Conditional,
            Part::Conditional,
            Ink::Series(1),
            Fill::Hatched,
            view.words("holds if the assumptions do", "conditional"),
        ),
        (Verdict::MayMiss, Part::Missed, Ink::Alarm, Fill::Solid, view.words("may miss", "not guaranteed")),
    ];
    let mut marks = Vec::new();
    for (verdict, id, ink, fill, words) in kinds {
        let own: Vec<(usize, &Share)> =
            shares.iter().enumerate().filter(|(_, share)| share.verdict == verdict).collect();
        let name = format!("{words} ({})", own.len());
        let reach = |share: &Share| share.bound.min(x.range.high);
        if has_rows {
            marks.extend(own.iter().map(|(place, share)| bar(id, ink, *place, [0.0, reach(share)], fill).named(&name)));
        } else if !own.is_empty() {
            let boxes = own.iter().map(|(place, share)| [[0.0, foot(*place)], [reach(share), foot(*place) + 1.0]]);
            marks.push(Mark::new(id, ink, Geometry::Boxes(boxes.collect(), fill)).named(name).in_legend());
        }
    }
    // With rows it crosses each bar alone, and keeps clear of the words between them.
    let across_bar = |row: usize| vec![[100.0, row as f64 + 0.15], [100.0, row as f64 + 0.85]];
    let line =
        if has_rows { (0..shares.len()).map(across_bar).collect() } else { vec![vec![[100.0, 0.0], [100.0, count]]] };
    marks.push(Mark::new(Part::Deadline, Ink::Text, Geometry::Lines(line, Dash::SOLID, 1.5)).named("deadline"));
    let worsts: Vec<_> =
        shares.iter().enumerate().filter_map(|(place, share)| Some([share.worst?, foot(place) + 0.5])).collect();
    let dots = Mark::new(Part::Worst, Ink::Text, Geometry::Dots(worsts, Dot::Open)).named(simulated(view));
    marks.extend(Some(dots).filter(|mark| has_rows && !mark.is_empty()));
    let y = if has_rows {
        Vertical::Rows(shares.iter().map(|share| row(scene, view, share)).collect())
    } else {
        Vertical::Scale(Axis::new("flows", Dimension::Count, Range::new(0.0, count), None))
    };
    let panel = Panel { id: Part::Slack, y, weight: 1.0, marks };
    let table = flow_table(scene, scene.analysis.network.flows.keys());
    Ok(Figure { table: Some(table), ..Figure::new(words::network_summary(&scene.analysis.bounds), x, vec![panel]) })
}
