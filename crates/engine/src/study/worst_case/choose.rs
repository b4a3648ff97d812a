//! Tries the constructions: a few in the time of a frame, or all of them to start a search from.

use super::{Plan, Search, Trial};
use crate::Error;
use crate::sim::QUICK_PACKETS;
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

impl Search<'_> {
    fn cost(&self, plan: &Plan) -> usize {
        SETUP_COST * (self.network.queue_ids().count() + self.network.flows.len()) + packets(plan)
    }

    /// The best of what fits in a frame, beginning with the construction `first`. `None` if each is too long a run.
    pub(super) fn quick_construction(&self, first: usize) -> Result<Option<Trial>, Error> {
        let constructions = self.constructions();
        let mut best = Vec::new();
        let mut spent = 0;
        let others = (0..constructions.len()).filter(|index| *index != first);
        for index in [first].into_iter().filter(|first| *first < constructions.len()).chain(others) {
            if spent >= FRAME_BUDGET {
                break;
            }
            let mut next = self.plan_of(&constructions[index], QUICK_PACKETS as u64);
            let mut before = None;
            for _ in 0..TRIALS_PER_CONSTRUCTION {
                let Some(plan) = next else { break };
                spent += self.cost(&plan);
                if !self.network.is_quick_with(self.prepared.transmissions(&plan) as f64) {
                    break;
                }
                let trial = self.try_plan(plan, index)?;
                if self.is_reached(&trial) {
                    return Ok(Some(trial));
                }
                // One lower packet is always tried, and another only if that helped.
                let goes_on = before.is_none_or(|before| trial.delay > before && spent < FRAME_BUDGET);
                next = goes_on.then(|| self.with_blocker(&trial)).flatten();
                before = Some(trial.delay.clone());
                keep(&mut best, trial);
            }
        }
        for variation in [Self::too_late, Self::with_cuts] {
            if let Some((plan, construction)) =
                best.first().and_then(|first| Some((variation(self, first)?, first.construction)))
            {
                keep(&mut best, self.try_plan(plan, construction)?);
            }
        }
        Ok(best.into_iter().next())
    }

    /// The constructions that do best, best first.
    pub(super) fn starts(&self, progress: &Progress) -> Result<Vec<Trial>, Error> {
        let mut best = Vec::new();
        let mut spent = 0;
        for (index, construction) in self.constructions().iter().enumerate() {
            if spent >= SEARCH_BUDGET || progress.is_cancelled() {
                break;
            }
            let mut next = self.plan_of(construction, MOST_OWN_PACKETS);
            for _ in 0..TRIALS_PER_CONSTRUCTION {
                let Some(plan) = next else { break };
                spent += self.cost(&plan);
                let trial = self.try_plan(plan, index)?;
                if self.is_reached(&trial) {
                    return Ok(vec![trial]);
                }
                next = self.with_blocker(&trial);
                for varied in self.too_late(&trial).into_iter().chain(self.with_cuts(&trial)) {
                    spent += packets(&varied);
                    keep(&mut best, self.try_plan(varied, index)?);
                }
                keep(&mut best, trial);
            }
        }
        if best.is_empty() && !progress.is_cancelled() {
            return Err(Error::new(format!(
                "the worst case needs more than {MOST_OWN_PACKETS} packets of one flow; make the burst smaller"
            )));
        }
        if let Some(meeting) = best.first().and_then(|first| self.worst_meeting(first.construction)) {
            keep(&mut best, meeting);
        }
        Ok(best)
    }
}
