//! From what a plot is of to what it is drawn from: a [`PlotRequest`] gives [`PlotInputs`], which give a [`Scene`].
//!
//! Commands, animations and lessons call [`PlotRequest::gather`], which works out what is missing. The window keeps
//! its own results up to date on workers, and puts those in the inputs.

use std::sync::Arc;

use lastbit_engine::Error;
use lastbit_engine::bound::{Bounds, Method};
use lastbit_engine::calculator::Calculation;
use lastbit_engine::model::id::{FlowId, FlowPacket, QueueId};
use lastbit_engine::numbers::quantity::{Digits, Rate};
use lastbit_engine::sim::PacketId;
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::claim;
use lastbit_engine::study::claim::{Claim, OwnClaim};
use lastbit_engine::study::fit::Fit;
use lastbit_engine::study::sensitivity::Sensitivity;
use lastbit_engine::study::sweep::{Sweep, SweepRequest};
use lastbit_engine::study::worst_case::{Aim, worst_traffic};
use lastbit_engine::support::progress::Progress;
use lastbit_engine::support::transfer::{shared, shared_option};
use serde::{Deserialize, Serialize};

use super::kinds::calculator::left_out;
use super::{CheckedClaim, Plot, Run, Scene};

/// Its ids hold in every scenario that differs only in its numbers.
#[derive(Clone, Serialize, Deserialize)]
pub struct PlotRequest {
    pub plot: Plot,
    /// Further plots whose results are wanted, to be stacked below it.
    pub below: Vec<Plot>,
    pub queue: QueueId,
    /// What the worst traffic is to delay. `None` for the written traffic.
    pub aim: Option<Aim>,
    pub method: Option<Method>,
    /// By its id. `None` for the first that is about the queue's service.
    pub claim: Option<String>,
    pub own_claim: Option<OwnClaim>,
    pub selected: Option<FlowPacket>,
    #[serde(with = "shared_option")]
    pub ghost: Option<Arc<Analysis>>,
    /// The flow that a map, a fit or a tornado chart is about, and the rate that a fit takes.
    pub flow: Option<FlowId>,
    pub rate: Option<Rate>,
    pub sweep: Option<SweepRequest>,
}

/// What takes time to work out. Each is there only if some plot needs it.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct PlotResults {
    #[serde(with = "shared_option")]
    pub run: Option<Arc<Run>>,
    /// The request's packet, as found in the run.
    pub selected: Option<PacketId>,
    pub claim: Option<Arc<CheckedClaim>>,
    #[serde(with = "shared_option")]
    pub sweep: Option<Arc<Sweep>>,
    pub sensitivity: Option<Arc<Sensitivity>>,
    pub fit: Option<Arc<Fit>>,
    pub calculation: Option<Arc<Calculation>>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct PlotInputs {
    pub request: PlotRequest,
    #[serde(with = "shared")]
    pub analysis: Arc<Analysis>,
    pub results: PlotResults,
}

impl PlotRequest {
    pub fn new(plot: Plot, queue: QueueId) -> Self {
        Self {
            plot,
            below: Vec::new(),
            queue,
            aim: None,
            method: None,
            claim: None,
            own_claim: None,
            selected: None,
            ghost: None,
            flow: None,
            rate: None,
            sweep: None,
        }
    }

    pub fn of_sweep(sweep_request: SweepRequest) -> Self {
        let request = Self::new(Plot::Sweep, sweep_request.queue);
        Self { sweep: Some(sweep_request), ..request }
    }

    /// The queue, or the flow end to end, whose bound a tornado chart is about.
    pub fn bounded(&self) -> Aim {
        Aim { flow: self.flow, ..Aim::at(self.queue) }
    }

    pub fn needs_run(&self) -> bool {
        self.needs_run_for(self.plot)
    }

    fn needs_run_for(&self, plot: Plot) -> bool {
        match plot {
            Plot::Curves | Plot::MaxPlus => self.selected.is_some(),
            Plot::Sweep | Plot::Fit | Plot::Network | Plot::Calculator | Plot::Sensitivity => false,
            Plot::Bounds | Plot::Path | Plot::Slack | Plot::Timeline | Plot::Credit | Plot::Claim | Plot::Port => true,
        }
    }

    /// The claims about its queue and that queue's port, and then the user's own.
    pub fn claims(&self, bounds: &Bounds) -> Result<Vec<Claim>, Error> {
        let mut claims = claim::around(bounds, self.queue);
        if let Some(own) = &self.own_claim {
            claims.push(own.about(self.queue)?);
        }
        Ok(claims)
    }

    /// The results that its plot needs. Those in `cached` are not worked out again.
    pub fn gather(
        &self,
        analysis: Arc<Analysis>,
        cached: PlotResults,
        progress: &Progress,
    ) -> Result<PlotInputs, Error> {
        self.gather_for(&[&[self.plot], &self.below[..]].concat(), analysis, cached, progress)
    }

    /// As [`Self::gather`], for several plots of one subject.
    pub(crate) fn gather_for(
        &self,
        plots: &[Plot],
        analysis: Arc<Analysis>,
        cached: PlotResults,
        progress: &Progress,
    ) -> Result<PlotInputs, Error> {
        let mut results = PlotResults::default();
        if plots.iter().any(|&plot| self.needs_run_for(plot)) {
            let run = cached.run.map_or_else(|| self.simulate(&analysis, progress), Ok)?;
            results.selected = self.selected.and_then(|packet| run.trace.find(self.queue.port, packet));
            if plots.contains(&Plot::Claim) {
                results.claim = Some(cached.claim.map_or_else(|| self.check_claim(&run), Ok)?);
            }
            results.run = Some(run);
        }
        if let Some(request) = &self.sweep {
            let sweep = || request.run(&analysis.scenario, progress).map(Arc::new);
            results.sweep = Some(cached.sweep.map_or_else(sweep, Ok)?);
        }
        if plots.contains(&Plot::Sensitivity) {
            let tried = || Sensitivity::of(analysis.clone(), self.bounded(), progress).map(Arc::new);
            results.sensitivity = Some(cached.sensitivity.map_or_else(tried, Ok)?);
        }
        if plots.contains(&Plot::Fit) {
            results.fit = cached.fit.or_else(|| self.fit(&analysis, progress));
        }
        if plots.contains(&Plot::Calculator) {
            let calculate = || Arc::new(Calculation::of_scenario(&analysis, self.queue, progress));
            results.calculation = Some(cached.calculation.unwrap_or_else(calculate));
        }
        Ok(PlotInputs { request: self.clone(), analysis, results })
    }

    fn simulate(&self, analysis: &Arc<Analysis>, progress: &Progress) -> Result<Arc<Run>, Error> {
        let Some(aim) = self.aim else { return Run::of(analysis.clone(), progress) };
        let traffic = worst_traffic(&analysis.bounds, aim, progress)?;
        Ok(Run::of_worst_traffic(analysis.clone(), aim, traffic))
    }

    fn check_claim(&self, run: &Arc<Run>) -> Result<Arc<CheckedClaim>, Error> {
        let bounds = &run.analysis.bounds;
        let claims = self.claims(bounds)?;
        let claim = match &self.claim {
            Some(name) => claim::find(&claims, name)?,
            None if bounds.queue(self.queue).server.is_some() => &claims[1],
            None => &claims[0],
        };
        Ok(Arc::new(CheckedClaim::of(claim.clone(), run)))
    }

    fn fit(&self, analysis: &Analysis, progress: &Progress) -> Option<Arc<Fit>> {
        let flow = self.flow.or_else(|| Fit::candidates(&analysis.scenario, self.queue).next())?;
        Fit::of(&analysis.scenario, flow, self.rate.clone(), progress).map(Arc::new)
    }
}

impl PlotInputs {
    pub fn scene(&self) -> Scene<'_> {
        let Self { request, analysis, results } = self;
        Scene {
            analysis,
            queue: request.queue,
            flow: request.flow,
            method: request.method,
            ghost: request.ghost.as_deref(),
            at_rest: None,
            run: results.run.as_deref(),
            selected: results.selected,
            claim: results.claim.as_deref(),
            sweep: results.sweep.as_deref(),
            sensitivity: results.sensitivity.as_deref(),
            fit: results.fit.as_deref(),
            calculation: results.calculation.as_deref(),
        }
    }

    /// What a reader of the figure must know.
    pub fn warnings(&self) -> Vec<String> {
        let digits = Digits::usual();
        let PlotResults { run, sweep, sensitivity, calculation, .. } = &self.results;
        let of_run = run.iter().flat_map(|run| run.warnings(&digits));
        let of_sweep = sweep.iter().flat_map(|sweep| sweep.warnings());
        let of_calculation = calculation.iter().flat_map(|calculation| left_out(calculation));
        let of_sensitivity = sensitivity.iter().filter_map(|sensitivity| sensitivity.warning());
        of_run.chain(of_sweep).chain(of_sensitivity).chain(of_calculation).collect()
    }
}
