//! The work for the results that several views draw on.

use std::sync::Arc;

use lastbit_engine::Error;
use lastbit_engine::calculator::Calculation;
use lastbit_engine::calculus::algebra::Effort;
use lastbit_engine::model::id::QueueId;
use lastbit_engine::model::scenario::Scenario;
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::claim::{self, Claim, ClaimId, OwnClaim, Verdict};
use lastbit_engine::study::worst_case::{Aim, worst_traffic};
use lastbit_engine::support::parallel::with_threads;
use lastbit_engine::support::progress::Progress;
use lastbit_engine::support::transfer::{shared, shared_option};
use lastbit_figures::plot::{CheckedClaim, Run};
use serde::{Deserialize, Serialize};

use crate::app::platform::Task;
use crate::cores;

/// The bounds of a draft, keeping what still holds of earlier ones.
#[derive(Serialize, Deserialize)]
pub(in crate::app) struct Solve {
    #[serde(with = "shared")]
    pub before: Arc<Analysis>,
    #[serde(with = "shared")]
    pub draft: Arc<Scenario>,
}

impl Task for Solve {
    type Output = Result<Arc<Analysis>, Error>;

    fn run(self, progress: &Progress) -> Self::Output {
        self.before.after_edit_watched(self.draft, progress)
    }
}

/// A run of the written traffic.
#[derive(Serialize, Deserialize)]
pub(in crate::app) struct Simulate {
    #[serde(with = "shared")]
    pub analysis: Arc<Analysis>,
}

impl Task for Simulate {
    type Output = Result<Arc<Run>, Error>;

    fn run(self, progress: &Progress) -> Self::Output {
        Run::of(self.analysis, progress)
    }
}

#[derive(Serialize, Deserialize)]
pub(in crate::app) struct SearchWorst {
    #[serde(with = "shared")]
    pub analysis: Arc<Analysis>,
    pub aim: Aim,
    /// The picture changes only for the worse.
    #[serde(with = "shared_option")]
    pub shown: Option<Arc<Run>>,
}

impl Task for SearchWorst {
    type Output = Result<Arc<Run>, Error>;

    fn run(self, progress: &Progress) -> Self::Output {
        let Self { analysis, aim, shown } = self;
        // One core is left to draw the frames.
        let found = with_threads(cores::count() - 1, || worst_traffic(&analysis.bounds, aim, progress))?;
        let as_bad = shown.filter(|shown| aim.delay(&shown.trace) >= Some(&found.delay));
        Ok(as_bad.unwrap_or_else(|| Run::of_worst_traffic(analysis, aim, found)))
    }
}

/// The claims about the chosen queue, on one run.
#[derive(Serialize, Deserialize)]
pub(in crate::app) struct Claims {
    pub verdicts: Vec<(Claim, Verdict)>,
    pub chosen: Arc<CheckedClaim>,
}

#[derive(Serialize, Deserialize)]
pub(in crate::app) struct CheckClaims {
    #[serde(with = "shared")]
    pub run: Arc<Run>,
    pub queue: QueueId,
    pub own_claim: Option<OwnClaim>,
    pub chosen: ClaimId,
}

impl Task for CheckClaims {
    type Output = Claims;

    fn run(self, progress: &Progress) -> Self::Output {
        let mut claims = claim::around(&self.run.analysis.bounds, self.queue);
        // An own claim that makes no sense is left out. Its controls say why.
        claims.extend(self.own_claim.and_then(|own| own.about(self.queue).ok()));
        let chosen = claims.iter().find(|claim| claim.id.is_named_as(self.chosen)).unwrap_or(&claims[0]);
        let chosen = Arc::new(CheckedClaim::of(chosen.clone(), &self.run));
        let mut verdicts = Vec::new();
        for claim in claims.iter().take_while(|_| !progress.is_cancelled()) {
            progress.report(verdicts.len(), claims.len());
            verdicts.push((claim.clone(), claim.check(&self.run.trace)));
        }
        Claims { verdicts, chosen }
    }
}

#[derive(Serialize, Deserialize)]
pub(in crate::app) struct Calculate {
    pub lines: Vec<String>,
    #[serde(with = "shared")]
    pub analysis: Arc<Analysis>,
    pub queue: QueueId,
}

impl Task for Calculate {
    type Output = Arc<Calculation>;

    fn run(self, progress: &Progress) -> Self::Output {
        self.within(&mut Effort::full(progress))
    }
}

impl Calculate {
    pub fn within(&self, effort: &mut Effort) -> Arc<Calculation> {
        Arc::new(Calculation::of(&self.lines, Some((&self.analysis.bounds, self.queue)), effort))
    }
}
