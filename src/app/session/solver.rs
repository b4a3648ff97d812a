//! Keeps the bounds up to date with the draft: at once where that is quick, and otherwise on a worker.

use std::sync::Arc;

use eframe::egui::Context;

use super::job::Job;
use crate::Error;
use crate::bound::Bounds;
use crate::network::Network;
use crate::scenario::Scenario;
use crate::solved::Solved;

/// Bounds for flows with more hops than this take too long for a frame.
const MOST_QUICK_HOPS: usize = 60;

/// So do those with more queues in round robins, as each is set against all its peers.
const MOST_QUICK_QUANTA: usize = 3;

/// An edit does not cancel the work under way, so results keep coming during a drag.
#[derive(Default)]
pub(in crate::app) struct Solver {
    job: Option<Job<Result<Arc<Solved>, Error>>>,
    /// The last draft that was begun on.
    asked: Option<Arc<Scenario>>,
    /// The panic that ended the work on that.
    pub fault: Option<Error>,
}

/// Even a small cycle can take long to come to rest.
fn is_quick(scenario: &Scenario) -> bool {
    let hops = scenario.flows.iter().flat_map(|flow| flow.routes()).map(|route| route.len().max(1));
    let has_no_cycle = || Network::of(scenario).is_ok_and(|network| !Bounds::has_cycle(&network));
    let quanta = scenario.queue_ids().filter(|&id| scenario.queue(id).quantum.is_some()).count();
    hops.sum::<usize>() <= MOST_QUICK_HOPS
        && quanta <= MOST_QUICK_QUANTA
        && (scenario.ports.len() == 1 || has_no_cycle())
}

/// What to show of a scenario that has just been opened. Its bounds may be pending.
pub(super) fn first(draft: &Arc<Scenario>) -> Arc<Solved> {
    let solved = Solved::by(draft.clone(), if is_quick(draft) { Bounds::of } else { Bounds::pending });
    solved.or_else(|_| Solved::of(Scenario::empty())).expect("an empty scenario is valid")
}

impl Solver {
    /// A newer result than `shown`, if there is one. `draft` is `None` while it has problems.
    pub(super) fn follow(
        &mut self,
        context: &Context,
        shown: &Arc<Solved>,
        draft: Option<&Arc<Scenario>>,
    ) -> Option<Arc<Solved>> {
        let mut newer = None;
        if let Some(outcome) = self.job.as_ref().and_then(Job::poll) {
            let outcome = outcome.flatten();
            (self.job, self.fault, newer) = (None, outcome.as_ref().err().cloned(), outcome.ok());
        }
        let (latest, Some(draft)) = (newer.as_ref().unwrap_or(shown).clone(), draft) else { return newer };
        if Arc::ptr_eq(&latest.scenario, draft) && !latest.bounds.is_pending() {
            // Undo has come back to it.
            *self = Self::default();
        } else if self.job.is_none() && self.asked.as_ref().is_none_or(|asked| !Arc::ptr_eq(asked, draft)) {
            let draft = self.asked.insert(draft.clone()).clone();
            self.fault = None;
            if is_quick(&draft) {
                return latest.after_edit(draft).ok();
            }
            self.job = Some(Job::spawn(context, move |_| latest.after_edit(draft)));
        }
        newer
    }

    pub fn is_working(&self) -> bool {
        self.job.is_some()
    }
}
