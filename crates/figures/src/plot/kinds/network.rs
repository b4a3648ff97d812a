//! The map of a network, with its links shaded by load or by delay, and the chosen flow's path.

use lastbit_engine::model::id::{ByPort, FlowId, NodeId, PortId};
use lastbit_engine::model::map_layout::Layout;
use lastbit_engine::numbers::quantity::{Dimension, Time, Worded};
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::words::short_float;

use super::bars::bound_cell;
use crate::plot::{
    Axis, Cell, ColourBar, Figure, Fill, Ink, Link, MapNode, NetworkMap, Panel, Part, Range, Scene, Table, Vertical,
    View, heading,
};

const SHADES: usize = 5;
/// The palest shade, which must still show on paper.
const PALEST: f32 = 0.22;
/// The scale of loads goes at least this far, in percent, so that a nearly idle network looks so.
const LEAST_FULL_LOAD: f64 = 40.0;
/// A map of few nodes shows at least so much around them.
const LEAST_SIDE: f64 = 120.0;

/// The least round number of which so many reach a value.
fn step_for(most: f64) -> f64 {
    let least = if most > 0.0 { most / SHADES as f64 } else { 1.0 };
    let decade = 10_f64.powf(least.log10().floor());
    [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0]
        .into_iter()
        .map(|digit| digit * decade)
        .find(|step| *step >= least)
        .unwrap_or(10.0 * decade)
}

fn shade(step: usize) -> Ink {
    Ink::Heat(PALEST + (1.0 - PALEST) * step as f32 / (SHADES - 1) as f32)
}

fn extent(layout: &Layout, axis: usize) -> Range {
    let sides = || layout.positions.iter().map(|at| at[axis]);
    let low = sides().fold(f64::INFINITY, f64::min);
    let high = sides().fold(f64::NEG_INFINITY, f64::max);
    let spare = (LEAST_SIDE - (high - low)).max(0.0) / 2.0;
    Range::new(low - spare, high + spare)
}

fn values(scene: &Scene<'_>, layout: &Layout) -> Table {
    let network = &scene.analysis.network;
    let bounds = &scene.analysis.bounds;
    let unit = Dimension::Time.unit_for(0.0);
    let row = |(port, ends): (PortId, &[NodeId; 2])| {
        let [from, to] = ends.map(|node| Cell::Text(layout.map.nodes[node].name.clone()));
        let delay = bounds.longest_at(port).map_or(Cell::Empty, |delay| bound_cell(delay, unit));
        let load = Cell::Number(100.0 * scene.analysis.loads()[port]);
        vec![Cell::Text(network.ports[port].name.clone()), from, to, load, delay]
    };
    let header = vec!["port".into(), "from".into(), "to".into(), "load (%)".into(), heading("longest bound", unit)];
    Table { header, rows: layout.map.links.iter_enumerated().map(row).collect() }
}

/// What each link is shaded by, in the unit of the title. `None` where it has no flows or no bound.
/// The number is the least that the scale must reach.
fn levels(scene: &Scene<'_>, view: &View) -> (ByPort<Option<f64>>, String, f64) {
    let network = &scene.analysis.network;
    let bounds = &scene.analysis.bounds;
    if !view.extras.contains(&Part::LinkDelay) {
        let percent = |load: &f64| Some(100.0 * load).filter(|load| *load > 0.0);
        return (scene.analysis.loads().iter().map(percent).collect(), "load (%)".into(), LEAST_FULL_LOAD);
    }
    let delays: Vec<Option<f64>> = network.ports.keys().map(|port| bounds.longest_at(port).map(Time::to_f64)).collect();
    let unit = Dimension::Time.unit_for(delays.iter().flatten().copied().fold(0.0, f64::max));
    (delays.into_iter().map(|delay| Some(delay? / unit.size())).collect(), heading("longest bound", unit), 0.0)
}

fn caption(analysis: &Analysis, flow: FlowId) -> String {
    let name = &analysis.network.flows[flow].name;
    match analysis.bounds.flows[flow].delay() {
        Some(bound) => Worded::of(|digits| format!("path of {name:.40}, ≤ {}", digits.up(&bound))).text,
        None => format!("path of {name:.40}"),
    }
}

pub(super) fn figure(scene: &Scene<'_>, view: &View) -> Figure {
    let analysis = scene.analysis;
    let layout = scene.analysis.layout();
    let (levels, title, least) = levels(scene, view);
    let step = step_for(levels.iter().flatten().copied().fold(least, f64::max));
    let link = |(ends, level): (&[NodeId; 2], &Option<f64>)| {
        let rung = level.map(|level| ((level / step).ceil() as usize).clamp(1, SHADES));
        let (ink, weight) = rung.map_or((Ink::Faint, 0.0), |rung| (shade(rung - 1), rung as f64 / SHADES as f64));
        Link { ends: *ends, ink, weight, is_on_path: false, tag: String::new() }
    };
    let node = |(id, at): (NodeId, &[f64; 2])| {
        let node = &layout.map.nodes[id];
        MapNode { name: node.name.clone(), at: *at, is_switch: node.is_switch(), is_on_path: false }
    };
    let mut map = NetworkMap {
        nodes: layout.positions.iter_enumerated().map(node).collect(),
        links: layout.map.links.iter().zip(&levels).map(link).collect(),
        caption: String::new(),
        y: view.y.unwrap_or(extent(layout, 1)),
    };
    if let Some(flow) = scene.flow {
        map.caption = caption(analysis, flow);
        for queue in analysis.network.flows[flow].queues() {
            map.links[queue.port].is_on_path = true;
            for node in map.links[queue.port].ends {
                map.nodes[node].is_on_path = true;
            }
        }
        for hop in analysis.bounds.flows[flow].hops.iter().flatten() {
            map.links[hop.queue.port].tag = Worded::of(|digits| digits.up(&hop.total())).text;
        }
    }
    let colour_bar = ColourBar {
        title,
        steps: (0..SHADES).map(|step| (shade(step), Fill::Solid)).collect(),
        foot: String::new(),
        edges: (1..=SHADES).map(|edge| short_float(edge as f64 * step)).collect(),
    };
    let panel = Panel { id: Part::Map, y: Vertical::Map(map), weight: 1.0, marks: Vec::new() };
    let x = Axis::new("", Dimension::Count, extent(layout, 0), view.x);
    Figure {
        table: Some(values(scene, layout)),
        colour_bar: Some(colour_bar),
        ..Figure::new("Network".into(), x, vec![panel])
    }
}
