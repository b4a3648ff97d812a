//! Tries the constructions: a few in the time of a frame, or all of them to start a search from.

use super::setup::{Setup, Trial};
use super::{construct, cutting, timetable};
use crate::Error;
use crate::sim::{Plan, QUICK_PACKETS};
use crate::support::progress::Progress;

const MOST_OWN_PACKETS: u64 = 200_000;
/// How many constructions the search starts from.
const STARTS: usize = 4;
/// A construction is tried as it is, and then with one lower packet more each time.
const TRIALS_PER_CONSTRUCTION: usize = 3;

// Work is counted in packets. No construction is begun once a budget is spent.
const FRAME_BUDGET: usize = 120;
const SEARCH_BUDGET: usize = 600_000;
/// To set up one queue or flow for a simulation.
const SETUP_COST: usize = 8;

fn packets(plan: &Plan) -> usize {
    plan.iter().map(Vec::len).sum()
}

/// Keeps the best few that differ in their delay, best first.
fn keep(best: &mut Vec<Trial>, trial: Trial) {
    if best.iter().all(|other| other.delay != trial.delay) {
        best.insert(best.partition_point(|other| other.delay > trial.delay), trial);
        best.truncate(STARTS);
    }
}

fn cost(setup: &Setup<'_>, plan: &Plan) -> usize {
    SETUP_COST * (setup.network.queue_ids().count() + setup.network.flows.len()) + packets(plan)
}

/// The best of what fits in a frame, beginning with the construction `first`. `None` if each is too long a run.
pub(super) fn quick_construction(setup: &Setup<'_>, first: usize) -> Result<Option<Trial>, Error> {
    let constructions = construct::constructions(setup);
    let mut best = Vec::new();
    let mut spent = 0;
    let others = (0..constructions.len()).filter(|index| *index != first);
    for index in [first].into_iter().filter(|first| *first < constructions.len()).chain(others) {
        if spent >= FRAME_BUDGET {
            break;
        }
        let mut next = construct::plan_of(setup, &constructions[index], QUICK_PACKETS as u64);
        let mut before = None;
        for _ in 0..TRIALS_PER_CONSTRUCTION {
            let Some(plan) = next else { break };
            spent += cost(setup, &plan);
            if !setup.network.is_quick_with(setup.prepared.transmissions(&plan) as f64) {
                break;
            }
            let trial = setup.try_plan(plan, index)?;
            if setup.is_reached(&trial) {
                return Ok(Some(trial));
            }
            // One lower packet is always tried, and another only if that helped.
            let goes_on = before.is_none_or(|before| trial.delay > before && spent < FRAME_BUDGET);
            next = goes_on.then(|| construct::with_blocker(setup, &trial)).flatten();
            before = Some(trial.delay.clone());
            keep(&mut best, trial);
        }
    }
    for variation in [construct::too_late, cutting::with_cuts] {
        let Some(first) = best.first() else { break };
        if let Some(plan) = variation(setup, first) {
            let trial = setup.try_plan(plan, first.construction)?;
            keep(&mut best, trial);
        }
    }
    Ok(best.into_iter().next())
}

/// The constructions that do best, best first.
pub(super) fn starts(setup: &Setup<'_>, progress: &Progress) -> Result<Vec<Trial>, Error> {
    let mut best = Vec::new();
    let mut spent = 0;
    for (index, construction) in construct::constructions(setup).iter().enumerate() {
        if spent >= SEARCH_BUDGET || progress.is_cancelled() {
            break;
        }
        let mut next = construct::plan_of(setup, construction, MOST_OWN_PACKETS);
        for _ in 0..TRIALS_PER_CONSTRUCTION {
            let Some(plan) = next else { break };
            spent += cost(setup, &plan);
            let trial = setup.try_plan(plan, index)?;
            if setup.is_reached(&trial) {
                return Ok(vec![trial]);
            }
            next = construct::with_blocker(setup, &trial);
            for varied in construct::too_late(setup, &trial).into_iter().chain(cutting::with_cuts(setup, &trial)) {
                spent += packets(&varied);
                keep(&mut best, setup.try_plan(varied, index)?);
            }
            keep(&mut best, trial);
        }
    }
    if best.is_empty() && !progress.is_cancelled() {
        return Err(Error::new(format!(
            "the worst case needs more than {MOST_OWN_PACKETS} packets of one flow; make the burst smaller"
        )));
    }
    if let Some(meeting) = best.first().and_then(|first| timetable::worst_meeting(setup, first.construction)) {
        keep(&mut best, meeting);
    }
    Ok(best)
}
