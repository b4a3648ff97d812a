//! Keeps the bounds up to date with the draft: at once where that is quick, and otherwise on a worker.

use std::sync::Arc;

use eframe::egui::{Context, Ui};
use lastbit_engine::Error;
use lastbit_engine::bound::Bounds;
use lastbit_engine::model::network::Network;
use lastbit_engine::model::scenario::Scenario;
use lastbit_engine::study::analysis::Analysis;

use super::job::{Job, start_again};
use crate::app::tasks::Solve;

const LABEL: &str = "Working out the bounds";

/// Bounds for flows with more hops than this take too long for a frame.
const MOST_QUICK_HOPS: usize = 60;

/// So do those with more queues in round robins, as each is set against all its peers.
const MOST_QUICK_QUANTA: usize = 3;

/// So do those with long gate lists. In units of [`Network::effort`].
const MOST_QUICK_EFFORT: usize = 200;

/// So do verdicts on more listed packets.
const MOST_QUICK_LISTED: usize = 10_000;

/// An edit does not cancel the work under way, so results keep coming during a drag.
#[derive(Default)]
pub(in crate::app) struct Solver {
    job: Option<Job<Result<Arc<Analysis>, Error>>>,
    /// Whether a network's bounds may come a frame late, as when the plot that is shown comes from a worker anyway.
    pub may_lag: bool,
    /// The last draft that was begun on.
    asked: Option<Arc<Scenario>>,
    /// The panic that ended the work on that.
    pub fault: Option<Error>,
    /// Whether the user ended it.
    is_cancelled: bool,
}

/// Even a small cycle can take long to come to rest.
fn is_quick(scenario: &Scenario) -> bool {
    let hops = scenario.flows.iter().flat_map(|flow| flow.routes()).map(|route| route.len().max(1));
    let is_simple = |network: Arc<Network>| {
        network.effort() <= MOST_QUICK_EFFORT && (scenario.ports.len() == 1 || !Bounds::has_cycle(&network))
    };
    let quanta = scenario.queue_ids().filter(|&id| scenario.queue(id).quantum.is_some()).count();
    // A verdict holds the listed packets against their contracts.
    let listed: usize = scenario.flows.iter().map(|flow| flow.source.packets().len()).sum();
    let has_few_to_check = listed <= MOST_QUICK_LISTED || scenario.flows.iter().all(|flow| flow.deadline.is_none());
    hops.sum::<usize>() <= MOST_QUICK_HOPS
        && quanta <= MOST_QUICK_QUANTA
        && has_few_to_check
        && Network::of(scenario).is_ok_and(is_simple)
}

/// What to show of a scenario that has just been opened. Its bounds may be pending.
pub(super) fn first(draft: &Arc<Scenario>) -> Arc<Analysis> {
    let analysis = Analysis::by(draft.clone(), if is_quick(draft) { Bounds::of } else { Bounds::pending });
    analysis.or_else(|_| Analysis::of(Scenario::empty())).expect("an empty scenario is valid")
}

impl Solver {
    /// A newer result than `shown`, if there is one. `draft` is `None` while it has problems.
    pub(super) fn follow(
        &mut self,
        context: &Context,
        shown: &Arc<Analysis>,
        draft: Option<&Arc<Scenario>>,
    ) -> Option<Arc<Analysis>> {
        let mut newer = None;
        if let Some(outcome) = self.job.as_ref().and_then(Job::poll) {
            let outcome = outcome.flatten();
            self.job = None;
            self.fault = outcome.as_ref().err().cloned();
            // The worker may not have known of the layout.
            newer = outcome.ok().inspect(|newer| newer.keep_layout_of(shown));
        }
        let Some(draft) = draft else { return newer };
        let latest = newer.as_ref().unwrap_or(shown).clone();
        if Arc::ptr_eq(&latest.scenario, draft) && !latest.bounds.is_pending() {
            // Undo has come back to it.
            *self = Self::default();
        } else if self.job.is_none() && self.asked.as_ref().is_none_or(|asked| !Arc::ptr_eq(asked, draft)) {
            let draft = self.asked.insert(draft.clone()).clone();
            self.fault = None;
            self.is_cancelled = false;
            if !(self.may_lag && draft.ports.len() > 1) && is_quick(&draft) {
                return latest.after_edit(draft).ok();
            }
            self.job = Some(Job::spawn(context, Solve { before: latest, draft }));
        } else if self.is_cancelled && !Arc::ptr_eq(&latest.scenario, draft) {
            // The bounds of an older draft must not stay as if they were this one's.
            return Analysis::by(draft.clone(), Bounds::pending).ok();
        }
        newer
    }

    /// Cancels the work, or starts it again.
    pub(super) fn toggle(&mut self, draft: &Arc<Scenario>) {
        self.is_cancelled = self.job.take().is_some();
        self.asked = self.is_cancelled.then(|| draft.clone());
    }

    /// Progress and Cancel while it works, and after that a way to start again. Returns whether either was clicked.
    pub fn show(&self, ui: &mut Ui) -> bool {
        match &self.job {
            Some(job) => job.show(ui, LABEL),
            None if self.is_cancelled => {
                ui.label(format!("{LABEL} was cancelled."));
                start_again(ui)
            }
            None => false,
        }
    }

    pub fn is_working(&self) -> bool {
        self.job.is_some()
    }
}
