//! Where the nodes of a map stand. Those that the user has not placed are put where their distances on the page
//! best match their distances in hops. That is done by stochastic gradient descent on the stress, after Zheng, Pawar
//! and Goodman (2018).

use std::collections::BTreeMap;

use crate::model::id::{ByNode, NodeId};
use crate::model::scenario::{Map, Position};
use crate::support::rng::Rng;

/// The length of a link between switches.
const LINK: f64 = 100.0;
/// A station stands nearer to its switch, by this share of a link.
const STATION_NEARER: f64 = 0.3;
/// How many times in all two nodes may be set at their distance, for one try.
const WORK: usize = 3_000_000;
const FEWEST_ROUNDS: usize = 3;
const MOST_ROUNDS: usize = 200;
const MOST_TRIES: usize = 8;
/// The step size of the last round.
const LAST_STEP: f64 = 0.02;
/// Distances grow by this power of the hops. The slight pull on far nodes draws a chain straight.
const TENSION: f32 = 1.08;

type Positions = ByNode<[f64; 2]>;

#[derive(Debug)]
pub struct Layout {
    pub map: Map,
    pub positions: Positions,
}

/// Two nodes, and the distance that suits them in links.
struct Pair(NodeId, NodeId, f32);

/// Parts of the network that are not joined stand a little further apart than any nodes that are.
fn pairs(map: &Map) -> Vec<Pair> {
    let nearer = |node: NodeId| if map.nodes[node].is_switch() { 0.0 } else { STATION_NEARER as f32 };
    let mut pairs = Vec::new();
    for first in map.nodes.keys() {
        let reached = map.reach(first);
        let is_free = |second: &NodeId| map.nodes[first].position.is_none() || map.nodes[*second].position.is_none();
        for second in map.nodes.keys().filter(|second| *second < first).filter(is_free) {
            let links = |(hops, _): (usize, NodeId)| (hops as f32 - nearer(first) - nearer(second)).max(0.7);
            pairs.push(Pair(first, second, reached[second].map_or(0.0, links).powf(TENSION)));
        }
    }
    let widest = pairs.iter().map(|pair| pair.2).fold(1.0, f32::max);
    let apart = widest.max((map.nodes.len() as f32).sqrt() / 2.0);
    for pair in pairs.iter_mut().filter(|pair| pair.2 == 0.0) {
        pair.2 = apart;
    }
    pairs
}

fn offset(positions: &Positions, Pair(first, second, _): &Pair) -> ([f64; 2], f64) {
    let [across, up] = [0, 1].map(|axis| positions[*first][axis] - positions[*second][axis]);
    ([across, up], (across * across + up * up).sqrt().max(1e-6))
}

fn stress(positions: &Positions, pairs: &[Pair]) -> f64 {
    pairs.iter().map(|pair| (offset(positions, pair).1 / f64::from(pair.2) - 1.0).powi(2)).sum()
}

/// One try, from a random start. Lengths are in links.
fn descend(map: &Map, pairs: &mut [Pair], rounds: usize, rng: &mut Rng) -> Positions {
    let mut start = |position: Option<Position>| match position {
        Some((across, up)) => [across, up].map(|side| f64::from(side) / LINK),
        None => [(); 2].map(|()| rng.below(1000) as f64 / 1000.0),
    };
    let mut positions: Positions = map.nodes.iter().map(|node| start(node.position)).collect();
    let first_step = f64::from(pairs.iter().map(|pair| pair.2).fold(1.0, f32::max)).powi(2);
    for round in 0..rounds {
        let step = first_step * (LAST_STEP / first_step).powf(round as f64 / (rounds - 1) as f64);
        for last in 1..pairs.len() {
            pairs.swap(last, rng.index(last + 1));
        }
        for pair in pairs.iter() {
            let (offset, length) = offset(&positions, pair);
            let wanted = f64::from(pair.2);
            let pull = (step / (wanted * wanted)).min(1.0) * (length - wanted) / (2.0 * length);
            for (node, side) in [(pair.0, -1.0), (pair.1, 1.0)] {
                if map.nodes[node].position.is_none() {
                    positions[node] = [0, 1].map(|axis| positions[node][axis] + side * pull * offset[axis]);
                }
            }
        }
    }
    positions
}

/// Turns the whole so that it is widest from left to right, with the first port sending to the right.
fn level(map: &Map, positions: &mut Positions) {
    let mean = |of: &dyn Fn([f64; 2]) -> f64| positions.iter().map(|&at| of(at)).sum::<f64>() / positions.len() as f64;
    let [x, y] = [0, 1].map(|axis| mean(&|at| at[axis]));
    let spread = mean(&|[across, up]| (across - x).powi(2) - (up - y).powi(2));
    let slant = mean(&|[across, up]| (across - x) * (up - y));
    let (sine, cosine) = (0.5 * (2.0 * slant).atan2(spread)).sin_cos();
    for at in positions.iter_mut() {
        let [across, up] = [at[0] - x, at[1] - y];
        *at = [across * cosine + up * sine, up * cosine - across * sine];
    }
    if map.links.first().is_some_and(|&[from, to]| positions[from][0] > positions[to][0]) {
        for at in positions.iter_mut() {
            at[0] = -at[0];
        }
    }
}

impl Layout {
    /// The same map always gets the same layout.
    pub fn of(map: Map) -> Self {
        let mut pairs = pairs(&map);
        let mut rng = Rng::new(0);
        let affordable = WORK / pairs.len().max(1);
        let rounds = affordable.clamp(FEWEST_ROUNDS, MOST_ROUNDS);
        let tries = (affordable / MOST_ROUNDS).clamp(1, MOST_TRIES);
        let attempt = |_| {
            let positions = descend(&map, &mut pairs, rounds, &mut rng);
            (stress(&positions, &pairs), positions)
        };
        let best = (0..tries).map(attempt).min_by(|left, right| left.0.total_cmp(&right.0));
        let mut positions = best.unwrap_or_default().1;
        if map.nodes.iter().all(|node| node.position.is_none()) {
            level(&map, &mut positions);
        }
        Self { positions: positions.iter().map(|at| at.map(|side| (side * LINK).round())).collect(), map }
    }

    /// Every node's position as a scenario keeps it.
    pub fn as_placed(&self) -> BTreeMap<String, Position> {
        let placed = self.map.nodes.iter().zip(&self.positions);
        placed.map(|(node, [across, up])| (node.name.clone(), (*across as i32, *up as i32))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::scenario::{Edit, MapEdit, Scenario};
    use crate::testing::preset;

    fn apart(layout: &Layout, first: NodeId, second: NodeId) -> f64 {
        offset(&layout.positions, &Pair(first, second, 0.0)).1
    }

    #[test]
    fn nodes_stand_apart_and_links_are_short() {
        let plant = Scenario::from_ron(include_str!("../../../../tests/networks/plant.ron")).unwrap();
        for scenario in [plant, preset("factory"), preset("ring")] {
            let layout = Layout::of(Map::of(&scenario));
            assert!(pairs(&layout.map).iter().all(|pair| apart(&layout, pair.0, pair.1) > 0.3 * LINK));
            assert!(layout.map.links.iter().all(|&[from, to]| apart(&layout, from, to) < 2.0 * LINK));
        }
    }

    #[test]
    fn a_chain_runs_straight_from_left_to_right() {
        let layout = Layout::of(Map::of(&preset("automotive")));
        for ends in &layout.map.links {
            let [from, to] = ends.map(|node| layout.positions[node]);
            assert!(to[0] - from[0] > 0.5 * LINK && (to[1] - from[1]).abs() <= 1.0, "{from:?} to {to:?}");
        }
    }

    #[test]
    fn a_placed_node_stays_put_in_a_saved_file() {
        let mut scenario = preset("factory");
        scenario.apply(Edit::Map(MapEdit::Place([("plc".to_owned(), (500, -300))].into()))).unwrap();
        let layout = Layout::of(Map::of(&Scenario::from_ron(&scenario.to_ron().unwrap()).unwrap()));
        let [plc, cabinet] = ["plc", "cabinet"].map(|name| layout.map.find(name).unwrap());
        assert_eq!(layout.positions[plc], [500.0, -300.0]);
        assert!(apart(&layout, plc, cabinet) < 2.0 * LINK);
    }
}
