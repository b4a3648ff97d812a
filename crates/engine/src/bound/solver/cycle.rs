//! Bounds for queues that need each other's: a guess from below, raised until it gives nothing above itself.
//! `docs/proofs/paths.md` shows that such a guess holds.

use std::collections::{HashMap, HashSet};

use super::Solver;
use super::graph::sources;
use crate::bound::delay::reason::Cause;
use crate::bound::traffic::journey::Passage;
use crate::model::id::QueueId;
use crate::model::network::Visit;
use crate::numbers::quantity::Data;

const MOST_ROUNDS: usize = 1500;
/// The guess is given up once it is this many times the first, unless it grows more slowly than it did.
const HOPELESS: f64 = 30.0;
/// The rounds over which growth is measured.
const PACE_ROUNDS: usize = 4;

/// Gives the queues of a component that still wait for each other a proven bound, or a reason.
pub fn resolve(solver: &mut Solver<'_>, queues: &[QueueId]) {
    let waiting: Vec<QueueId> = queues.iter().copied().filter(|&id| solver.cause(id) == Some(Cause::Cycle)).collect();
    if waiting.len() < 2 {
        return;
    }
    settle(solver, &waiting);
    // Once more, without the rounding. Those that still wait then name what they wait for.
    for &id in queues {
        solver.prove(id);
    }
    let failed: Vec<QueueId> = queues.iter().copied().filter(|&id| solver.cause(id).is_some()).collect();
    solver.go_round(&failed);
}

/// Raises the guess until it rests. The queues for which it does not wait as before.
fn settle(solver: &mut Solver<'_>, queues: &[QueueId]) {
    let network = solver.network;
    let mut followers = HashMap::<QueueId, Vec<QueueId>>::new();
    for &id in queues {
        for source in sources(network, id) {
            followers.entry(source).or_default().push(id);
        }
    }
    guess_no_waiting(solver, queues);
    // A queue reads the higher ones of its port as they were last worked out, so those go first.
    let mut order = queues.to_vec();
    order.sort_by_key(|&id| network.queue(id).precedence);
    let mut stale: HashSet<QueueId> = order.iter().copied().collect();
    let mut sizes: Vec<f64> = Vec::new();
    while order.iter().any(|id| stale.contains(id)) {
        let mut changed = Vec::new();
        for &id in &order {
            if stale.remove(&id) {
                stale.extend(network.queues_at(id.port).filter(|&other| {
                    network.order(other, id).is_gt() && network.queue(id).can_meet(network.queue(other))
                }));
                if raise(solver, id) {
                    stale.extend(followers.get(&id).into_iter().flatten());
                    changed.push(id);
                }
            }
        }
        sizes.push(order.iter().map(|&id| size(solver, id)).sum());
        if is_hopeless(&sizes) {
            for id in changed {
                solver.reset(id);
                order.retain(|other| *other != id);
            }
            stale.extend(&order);
            sizes.clear();
        }
    }
}

/// Each packet takes only its time on the wire.
fn guess_no_waiting(solver: &mut Solver<'_>, queues: &[QueueId]) {
    let network = solver.network;
    let mut visits: Vec<Visit> = queues.iter().flat_map(|&id| &network.queue(id).visits).copied().collect();
    visits.sort_by_key(|visit| (visit.hop, &network.flows[visit.flow].name));
    for visit in visits {
        let (stage, Ok(journey)) = (solver.stage(visit), solver.journey_to(visit)) else { continue };
        let delay = stage.port.transmission(&stage.flow.smallest);
        let journey = journey.through(&stage, &delay, None);
        solver.passages[visit.flow][visit.hop] = Ok(Passage { delay, ceiling: Some(Data::ZERO), journey });
    }
}

/// Raises the guess for a queue to what the others now give, and returns whether that changed it.
/// A flow that has lost its bound there does not get it back, so that losses cannot go round for ever.
fn raise(solver: &mut Solver<'_>, id: QueueId) -> bool {
    let mut has_changed = false;
    for (visit, needed) in solver.network.queue(id).visits.iter().zip(solver.work_out(id)) {
        let stored = &mut solver.passages[visit.flow][visit.hop];
        let Ok(guess) = stored else { continue };
        let raised = needed.map(|needed| guess.clone().covering(needed));
        has_changed |= raised != *stored;
        *stored = raised;
    }
    has_changed
}

/// The longest journey through a queue so far, in seconds.
fn size(solver: &Solver<'_>, id: QueueId) -> f64 {
    let passages = solver.network.queue(id).visits.iter().filter_map(|&visit| solver.passage(visit).as_ref().ok());
    passages.map(|passage| passage.journey.longest.to_f64()).fold(0.0, f64::max)
}

fn is_hopeless(sizes: &[f64]) -> bool {
    let Some(earlier) = sizes.len().checked_sub(2 * PACE_ROUNDS + 1) else { return false };
    let [before, middle, now] = [0, 1, 2].map(|step| sizes[earlier + step * PACE_ROUNDS]);
    sizes.len() > MOST_ROUNDS || (now > HOPELESS * sizes[0] && now - middle >= middle - before)
}
