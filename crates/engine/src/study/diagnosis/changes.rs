//! The single changes that may lower a flow's bound.

use serde::{Deserialize, Serialize};

use crate::model::id::{FlowId, QueueId};
use crate::model::scenario::{Edit, Flow, Regulator, Scenario, Shaper};
use crate::numbers::exact::{ratio, round_float};
use crate::numbers::quantity::{Quantity, Rate};
use crate::study::analysis::Analysis;

/// The idleSlopes that are tried lie so many sixteenths of the way from a class's load to the link's rate.
const SLOPE_SIXTEENTHS: [i64; 7] = [1, 2, 4, 6, 8, 11, 14];
const SLOPE_DIGITS: i32 = 2;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Change {
    /// Moves a flow to the queue of this name.
    Class(FlowId, String),
    /// Gives these queues of one class an idleSlope, and a shaper where they have none.
    IdleSlope(Vec<QueueId>, Rate),
    /// Gives these queues of one class a regulator.
    Ats(Vec<QueueId>),
}

impl Change {
    pub fn edit(&self, scenario: &Scenario) -> Edit {
        match self {
            Self::Class(flow, queue) => {
                Edit::ReplaceFlow(*flow, Box::new(Flow { queue: queue.clone(), ..scenario.flows[*flow].clone() }))
            }
            Self::IdleSlope(queues, slope) => {
                let shaper = |id| Shaper::Cbs { idle_slope: slope.clone(), freeze: scenario.queue(id).freezes() };
                Edit::All(queues.iter().map(|&id| Edit::Shape(id, Some(shaper(id)))).collect())
            }
            Self::Ats(queues) => Edit::All(queues.iter().map(|&id| Edit::Regulate(id, Some(Regulator::Ats))).collect()),
        }
    }
}

/// The names of the queues at a flow's first port: those above its own and those below, each nearest first.
fn other_classes(analysis: &Analysis, flow: FlowId) -> [Vec<&String>; 2] {
    let first = analysis.network.flows[flow].first_queue();
    let names = analysis.network.ports[first.port].queues.iter().map(|queue| &queue.name);
    let place = usize::from(first.rank);
    [names.clone().take(place).rev().collect(), names.skip(place + 1).collect()]
}

/// From just above the load of these queues to nearly the whole link.
fn slopes(analysis: &Analysis, queues: &[QueueId]) -> Vec<Rate> {
    let load = queues
        .iter()
        .filter_map(|&id| Some(&analysis.bounds.queue(id).traffic()?.rate))
        .max()
        .cloned()
        .unwrap_or_default();
    let Some(link) = queues.iter().map(|id| &analysis.network.ports[id.port].rate).min() else { return Vec::new() };
    let slope = |step: i64| &load + (link - &load).times(ratio(step, 16));
    SLOPE_SIXTEENTHS.map(|step| Rate::new(round_float(slope(step).to_f64(), SLOPE_DIGITS))).into()
}

/// Changes of one kind each, from the mildest on. The first that is enough, and costs no other deadline, ends the
/// search in its kind.
pub(super) fn ladders(analysis: &Analysis, flow: FlowId, interferers: &[FlowId]) -> Vec<Vec<Change>> {
    let network = &analysis.network;
    let moves =
        |flow: FlowId, names: Vec<&String>| names.into_iter().map(|name| Change::Class(flow, name.clone())).collect();
    let [higher, _] = other_classes(analysis, flow);
    let mut ladders: Vec<Vec<Change>> = vec![moves(flow, higher)];
    let own = &analysis.scenario.flows[flow].queue;
    for &interferer in interferers {
        let [_, lower] = other_classes(analysis, interferer);
        // It must get out of the flow's way, so it goes just below it.
        let below = lower.iter().position(|name| *name == own).map_or(0, |place| place + 1);
        ladders.push(moves(interferer, lower.into_iter().skip(below).take(1).collect()));
    }
    // Its own class and those above, with their queues on its path that have flows.
    let mut classes: Vec<(&String, Vec<QueueId>)> = Vec::new();
    for hop in network.flows[flow].queues() {
        for id in network.higher(hop).chain([hop]) {
            let name = &network.queue(id).name;
            match classes.iter_mut().find(|class| class.0 == name) {
                Some(class) => class.1.push(id),
                None => classes.push((name, vec![id])),
            }
        }
    }
    for (name, queues) in classes {
        let mut slopes = slopes(analysis, &queues);
        // Its own class wants more, and only from a shaper that it has. One above is to be held back as little as will
        // do.
        let is_shaped = |id: &QueueId| network.queue(*id).idle_slope.is_some();
        let shaped: Vec<QueueId> = queues
            .iter()
            .copied()
            .filter(|id| is_shaped(id) || (name != own && network.queue(*id).quantum.is_none()))
            .collect();
        if name != own {
            slopes.reverse();
        }
        if !shaped.is_empty() {
            ladders.push(slopes.into_iter().map(|slope| Change::IdleSlope(shaped.clone(), slope)).collect());
        }
        // A regulator helps where bursts have grown, which is anywhere past a first port.
        let has_come_far = |id: QueueId| network.queue(id).visits.iter().any(|visit| visit.hop > 0);
        let is_open_to_one =
            |id: &QueueId| network.queue(*id).name == *name && !network.queue(*id).is_regulated && has_come_far(*id);
        let everywhere: Vec<QueueId> = network.queue_ids().filter(is_open_to_one).collect();
        if !everywhere.is_empty() {
            ladders.push(vec![Change::Ats(everywhere)]);
        }
    }
    ladders
}
