//! The results that several views draw on, each kept up to date with what it depends on.

use std::sync::{Arc, Weak};

use eframe::egui::Context;
use lastbit_engine::calculator::Calculation;
use lastbit_engine::calculus::algebra::Effort;
use lastbit_engine::model::id::{FlowPacket, PortId, QueueId};
use lastbit_engine::numbers::quantity::Worded;
use lastbit_engine::sim::PacketId;
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::claim::{ClaimId, OwnClaim};
use lastbit_engine::study::worst_case::Aim;
use lastbit_engine::{Error, words};
use lastbit_figures::plot::{Plot, PlotInputs, PlotResults, Run, plotted};

use super::document::Document;
use super::focus::Focus;
use super::job::Derived;
use super::solver::{self, Solver};
use super::worst;
use crate::app::tasks::{Calculate, CheckClaims, Claims, Simulate};

/// The selected packet in the present run, and what it waited for.
type Selection = (PacketId, Worded);

type SelectionKey = (RunKey, PortId, Option<FlowPacket>);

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
    selection: Option<(SelectionKey, Option<Selection>)>,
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
            selection: None,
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
                let latest = self.run.latest().and_then(|run| run.as_ref().ok());
                let construction = focus.searches.then(|| latest.map_or(0, |run| run.construction));
                self.run
                    .want_in_stages(context, (self.version, Some(aim)), || worst::stages(analysis, aim, construction));
            }
            None => self
                .run
                .want(context, (self.version, None), || (analysis.network.is_quick_to_run(), Simulate { analysis })),
        }
        let Some(run) = self.fresh_run().cloned() else { return };
        let port = focus.queue.port;
        if std::mem::take(&mut focus.selects_worst) {
            focus.packet = run.slowest_packet(focus.queue).map(|id| run.trace.packet(id).identity);
        }
        let key = (RunKey(Arc::downgrade(&run)), port, focus.packet);
        if self.selection.as_ref().is_none_or(|(known, _)| *known != key) {
            let id = focus.packet.and_then(|packet| run.trace.find(port, packet));
            let selection = id.map(|id| (id, Worded::of(|digits| words::packet(&run.trace, id, digits))));
            self.selection = Some((key, selection));
        }
    }

    pub fn follow_claims(&mut self, context: &Context, focus: &mut Focus) {
        let Some(run) = self.fresh_run().cloned() else { return };
        let chosen = focus.claim;
        let key = (RunKey(Arc::downgrade(&run)), focus.queue, chosen, focus.own_claim.clone());
        self.claims.want(context, key, || {
            let is_quick = run.trace.network.is_quick_to_run();
            (is_quick, CheckClaims { run, queue: focus.queue, own_claim: focus.own_claim.clone(), chosen })
        });
        if let Some(claims) = self.fresh_claims()
            && std::mem::take(&mut focus.seeks_failure)
            && claims.chosen.verdict.holds()
        {
            let failing = claims.verdicts.iter().find(|(_, verdict)| !verdict.holds());
            focus.claim = failing.map_or(chosen, |(claim, _)| claim.id);
            context.request_repaint();
        }
    }

    /// `lines` are the draft's, so they do not wait for its bounds. What proves too long for a frame goes to a worker.
    pub fn follow_calculation(&mut self, context: &Context, lines: &[String], queue: QueueId) {
        let analysis = &self.analysis;
        self.calculation.want_in_stages(context, (lines.to_vec(), self.version, queue), || {
            let task = Calculate { lines: lines.to_vec(), analysis: analysis.clone(), queue };
            let mut quick = Effort::quick();
            let calculation = task.within(&mut quick);
            if quick.ran_short { (None, Some(task)) } else { (Some(calculation), None) }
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
        self.fresh_run().and(self.selection.as_ref()?.1.as_ref())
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
        let mut is_stale = plot.has_cursor() && (self.run.fresh().is_none() || self.solver.is_working());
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
            Some(Err(error)) if plot.has_cursor() => Err(error.clone()),
            _ => Ok(inputs),
        };
        LatestInputs { inputs, is_stale }
    }
}
