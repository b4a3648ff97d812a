//! The results that several views draw on, each kept up to date with what it depends on.

use std::sync::{Arc, Weak};

use eframe::egui::Context;
use lastbit_engine::calculator::Calculation;
use lastbit_engine::calculus::algebra::Effort;
use lastbit_engine::model::id::{FlowPacket, PortId, QueueId};
use lastbit_engine::numbers::quantity::Worded;
use lastbit_engine::sim::PacketId;
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::claim;
use lastbit_engine::study::claim::{Claim, ClaimId, OwnClaim, Verdict};
use lastbit_engine::study::worst_case::Aim;
use lastbit_engine::support::progress::Progress;
use lastbit_engine::{Error, words};
use lastbit_figures::plot::{CheckedClaim, Plot, PlotInputs, PlotRequest, PlotResults, Run, plotted};

use super::document::Document;
use super::focus::Focus;
use super::job::Derived;
use super::solver::{self, Solver};
use super::worst;

/// The claims about the chosen queue, on one run.
pub(in crate::app) struct Claims {
    pub verdicts: Vec<(Claim, Verdict)>,
    pub chosen: Arc<CheckedClaim>,
}

/// The selected packet in the present run, and what it waited for.
type Selection = (PacketId, Worded);

/// Tells one run from another. A search may give a new one for the same scenario.
pub(in crate::app) struct RunKey(Weak<Run>);

impl PartialEq for RunKey {
    fn eq(&self, other: &Self) -> bool {
        self.0.ptr_eq(&other.0)
    }
}

pub(in crate::app) struct Results {
    /// Of the last draft without problems for which the bounds are ready.
    pub analysis: Arc<Analysis>,
    /// How many of its deadlines are guaranteed.
    pub summary: String,
    pub solver: Solver,
    /// Rises whenever that changes.
    pub version: u64,
    pub run: Derived<(u64, Option<Aim>), Result<Arc<Run>, Error>>,
    pub claims: Derived<(RunKey, QueueId, ClaimId, Option<OwnClaim>), Claims>,
    pub calculation: Derived<(Vec<String>, u64, QueueId), Arc<Calculation>>,
    selection: Derived<(RunKey, PortId, Option<FlowPacket>), Option<Selection>>,
}

/// A plot's inputs as far as the workers have come, or why there are none.
pub(in crate::app) struct LatestInputs {
    pub inputs: Result<PlotInputs, Error>,
    /// Whether it shows an older state than the editor.
    pub is_stale: bool,
}

impl Results {
    pub fn new(document: &Document) -> Self {
        let analysis = solver::first(&document.draft);
        Self {
            summary: words::network_summary(&analysis.bounds),
            analysis,
            solver: Solver::default(),
            version: 0,
            run: Derived::default(),
            claims: Derived::default(),
            calculation: Derived::default(),
            selection: Derived::default(),
        }
    }

    /// The bounds and the run follow at once if they are small, and otherwise on a worker.
    pub fn follow(&mut self, context: &Context, document: &Document, focus: &mut Focus) {
        let draft = Some(&document.draft).filter(|_| document.problems.is_empty());
        if let Some(analysis) = self.solver.follow(context, &self.analysis, draft) {
            focus.carry(&self.analysis.scenario, &analysis.scenario);
            self.summary = words::network_summary(&analysis.bounds);
            self.analysis = analysis;
            self.version += 1;
        }
        self.claims.advance(context);
        self.calculation.advance(context);
        if self.solver.is_working() {
            // A run would be out of date before it was seen.
            return self.run.advance(context);
        }
        let analysis = self.analysis.clone();
        match focus.aim(&analysis.network) {
            Some(aim) => {
                let construction =
                    self.run.latest().and_then(|run| run.as_ref().ok()).map_or(0, |run| run.construction);
                self.run
                    .want_in_stages(context, (self.version, Some(aim)), || worst::stages(analysis, aim, construction));
            }
            None => self.run.want(context, (self.version, None), || {
                (analysis.network.is_quick_to_run(), |progress: &Progress| Run::of(analysis, progress))
            }),
        }
        let Some(run) = self.fresh_run().cloned() else { return };
        let port = focus.queue.port;
        if std::mem::take(&mut focus.selects_worst) {
            focus.packet = run.slowest_packet(focus.queue).map(|id| run.trace.packet(id).identity);
        }
        let packet = focus.packet;
        let key = RunKey(Arc::downgrade(&run));
        let explain = move |_: &Progress| {
            run.trace.find(port, packet?).map(|id| (id, Worded::of(|digits| words::packet(&run.trace, id, digits))))
        };
        self.selection.want(context, (key, port, packet), || (true, explain));
    }

    pub fn follow_claims(&mut self, context: &Context, focus: &Focus) {
        let Some(run) = self.fresh_run().cloned() else { return };
        let chosen = focus.claim;
        let key = (RunKey(Arc::downgrade(&run)), focus.queue, chosen, focus.own_claim.clone());
        self.claims.want(context, key, || {
            let request = focus.request(Plot::Claim);
            (run.trace.network.is_quick_to_run(), move |progress: &Progress| {
                Claims::of(&run, &request, chosen, progress)
            })
        });
    }

    /// `lines` are the draft's, so they do not wait for its bounds. What proves too long for a frame goes to a worker.
    pub fn follow_calculation(&mut self, context: &Context, lines: &[String], queue: QueueId) {
        let analysis = &self.analysis;
        self.calculation.want_in_stages(context, (lines.to_vec(), self.version, queue), || {
            let lines = lines.to_vec();
            let analysis = analysis.clone();
            let mut quick = Effort::quick();
            let calculate =
                move |effort: &mut Effort| Arc::new(Calculation::of(&lines, Some((&analysis.bounds, queue)), effort));
            match calculate(&mut quick) {
                _ if quick.ran_short => (None, Some(move |progress: &Progress| calculate(&mut Effort::full(progress)))),
                calculation => (Some(calculation), None),
            }
        });
    }

    /// The last run, which may be of an older scenario, with its own id for a queue of the present one.
    pub fn latest_run(&self, queue: QueueId) -> Option<(&Arc<Run>, QueueId)> {
        let run = self.run.latest()?.as_ref().ok()?;
        Some((run, run.queue_for(&self.analysis, queue)?))
    }

    pub fn fresh_run(&self) -> Option<&Arc<Run>> {
        self.run.fresh()?.as_ref().ok().filter(|run| Arc::ptr_eq(&run.analysis, &self.analysis))
    }

    pub fn fresh_claims(&self) -> Option<&Claims> {
        self.claims.fresh().filter(|claims| self.fresh_run().is_some_and(|run| Arc::ptr_eq(run, &claims.chosen.run)))
    }

    pub fn selection(&self) -> Option<&Selection> {
        self.fresh_run().and(self.selection.fresh()?.as_ref())
    }

    /// With the latest run, and none of the results that only one plot needs.
    pub fn inputs(&self, focus: &Focus, plot: Plot) -> PlotInputs {
        let results = PlotResults {
            run: self.run.latest().and_then(|run| run.as_ref().ok()).cloned(),
            selected: self.selection().map(|selection| selection.0),
            ..PlotResults::default()
        };
        PlotInputs { request: focus.request(plot), analysis: self.analysis.clone(), results }
    }

    /// For the plots that need no more than these results.
    pub fn latest_inputs(&self, focus: &Focus, plot: Plot) -> LatestInputs {
        let mut inputs = self.inputs(focus, plot);
        let results = &mut inputs.results;
        let mut is_stale = plot.is_timed() && (self.run.fresh().is_none() || self.solver.is_working());
        if plot == Plot::Claim {
            is_stale |= self.fresh_claims().is_none();
            results.claim = self.claims.latest().map(|claims| claims.chosen.clone());
            results.selected = results.selected.filter(|_| !is_stale);
        }
        if plot == Plot::Calculator {
            is_stale = self.calculation.fresh().is_none();
            results.calculation = self.calculation.latest().cloned();
            if results.calculation.as_ref().is_some_and(|calculation| plotted(calculation).is_empty()) {
                return LatestInputs { inputs: Err(Error::new("Each curve that you type is drawn here")), is_stale };
            }
        }
        let inputs = match self.run.latest() {
            Some(Err(error)) if plot.is_timed() => Err(error.clone()),
            _ => Ok(inputs),
        };
        LatestInputs { inputs, is_stale }
    }
}

impl Claims {
    fn of(run: &Arc<Run>, request: &PlotRequest, chosen: ClaimId, progress: &Progress) -> Self {
        let bounds = &run.analysis.bounds;
        // An own claim that makes no sense is left out. Its controls say why.
        let claims = request.claims(bounds).unwrap_or_else(|_| claim::around(bounds, request.queue));
        let chosen = claims.iter().find(|claim| claim.id == chosen).unwrap_or(&claims[0]);
        let chosen = Arc::new(CheckedClaim::of(chosen.clone(), run));
        let mut verdicts = Vec::new();
        for claim in claims.iter().take_while(|_| !progress.is_cancelled()) {
            progress.report(verdicts.len(), claims.len());
            verdicts.push((claim.clone(), claim.check(&run.trace)));
        }
        Self { verdicts, chosen }
    }
}
