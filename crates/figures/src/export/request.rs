//! What a plot is of, and the results that it needs. Commands, animations and the export dialog all begin here.

use std::sync::Arc;

use lastbit_engine::Error;
use lastbit_engine::bound::Method;
use lastbit_engine::calculator::Calculation;
use lastbit_engine::model::id::{FlowId, FlowPacket, QueueId};
use lastbit_engine::numbers::quantity::{Digits, Rate};
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::claim;
use lastbit_engine::study::claim::OwnClaim;
use lastbit_engine::study::fit::Fit;
use lastbit_engine::study::sweep::{Sweep, SweepRequest};
use lastbit_engine::study::worst_case::{Aim, worst_traffic};
use lastbit_engine::support::progress::Progress;

use crate::plot::{Checked, Plot, Run, Scene, left_out};

/// Its ids hold in every scenario that differs only in its numbers.
#[derive(Clone)]
pub struct PlotRequest {
    pub plot: Plot,
    pub queue: QueueId,
    /// What the worst traffic is to delay. `None` for the written traffic.
    pub aim: Option<Aim>,
    pub method: Option<Method>,
    /// By its id. `None` for the first that is about the queue's service.
    pub claim: Option<String>,
    pub own_claim: Option<OwnClaim>,
    pub selected: Option<FlowPacket>,
    pub ghost: Option<Arc<Analysis>>,
    /// The flow whose path a map shows or that a fit measures, and the rate that a fit takes.
    pub flow: Option<FlowId>,
    pub rate: Option<Rate>,
    pub sweep: Option<SweepRequest>,
}

/// Results that are at hand, and need not be worked out again.
#[derive(Default)]
pub struct Known {
    pub run: Option<Arc<Run>>,
    pub sweep: Option<Sweep>,
    pub calculation: Option<Arc<Calculation>>,
}

pub struct PlotInputs {
    pub request: PlotRequest,
    pub analysis: Arc<Analysis>,
    run: Option<Arc<Run>>,
    checked: Option<Checked>,
    sweep: Option<Sweep>,
    fit: Option<Fit>,
    calculation: Option<Arc<Calculation>>,
}

impl PlotRequest {
    pub fn new(plot: Plot, queue: QueueId) -> Self {
        let (aim, method, claim, own_claim, selected, ghost, flow, rate, sweep) = Default::default();
        Self { plot, queue, aim, method, claim, own_claim, selected, ghost, flow, rate, sweep }
    }

    pub fn of_sweep(sweep_request: SweepRequest) -> Self {
        let request = Self::new(Plot::Sweep, sweep_request.queue);
        Self { sweep: Some(sweep_request), ..request }
    }

    pub fn needs_run(&self) -> bool {
        match self.plot {
            Plot::Curves | Plot::MaxPlus => self.selected.is_some(),
            Plot::Sweep | Plot::Fit | Plot::Network | Plot::Calculator => false,
            _ => true,
        }
    }

    fn run(&self, analysis: &Arc<Analysis>, progress: &Progress) -> Result<Arc<Run>, Error> {
        match self.aim {
            None => Run::of(analysis.clone(), progress),
            Some(aim) => {
                Ok(Run::of_worst_traffic(analysis.clone(), aim, worst_traffic(&analysis.bounds, aim, progress)?))
            }
        }
    }

    fn checked(&self, run: &Arc<Run>) -> Result<Checked, Error> {
        let bounds = &run.analysis.bounds;
        let mut claims = claim::around(bounds, self.queue);
        claims.extend(self.own_claim.as_ref().map(|own| own.about(self.queue)).transpose()?);
        let claim = match &self.claim {
            Some(name) => claim::find(&claims, name)?,
            None => &claims[usize::from(bounds.queue(self.queue).server.is_some())],
        };
        Ok(Checked::of(claim.clone(), run))
    }

    pub fn gather(&self, analysis: Arc<Analysis>, known: Known, progress: &Progress) -> Result<PlotInputs, Error> {
        let run = self.needs_run().then(|| known.run.map_or_else(|| self.run(&analysis, progress), Ok)).transpose()?;
        let checked = run.as_ref().filter(|_| self.plot == Plot::Claim).map(|run| self.checked(run)).transpose()?;
        let swept = |sweep_request: &SweepRequest| {
            known.sweep.map_or_else(|| sweep_request.run(&analysis.scenario, progress), Ok)
        };
        let sweep = self.sweep.as_ref().map(swept).transpose()?;
        let flow = self.flow.or_else(|| Fit::candidates(&analysis.scenario, self.queue).next());
        let measured = |flow| Fit::of(&analysis.scenario, flow, self.rate.clone(), progress);
        let fit = flow.filter(|_| self.plot == Plot::Fit).and_then(measured);
        let calculated = || Arc::new(Calculation::of_scenario(&analysis, self.queue, progress));
        let calculation = (self.plot == Plot::Calculator).then(|| known.calculation.unwrap_or_else(calculated));
        Ok(PlotInputs { request: self.clone(), analysis, run, checked, sweep, fit, calculation })
    }
}

impl PlotInputs {
    pub fn scene(&self) -> Scene<'_> {
        let request = &self.request;
        let run = self.run.as_deref();
        Scene {
            flow: request.flow,
            method: request.method,
            selected: run.zip(request.selected).and_then(|(run, packet)| run.trace.find(request.queue.port, packet)),
            claim: self.checked.as_ref(),
            sweep: self.sweep.as_ref(),
            ghost: request.ghost.as_deref(),
            fit: self.fit.as_ref(),
            calculation: self.calculation.as_deref(),
            ..Scene::new(&self.analysis, run, request.queue)
        }
    }

    /// What a reader of the figure must know.
    pub fn warnings(&self) -> Vec<String> {
        let digits = Digits::usual();
        let of_run = self.run.iter().flat_map(|run| run.warnings(&digits));
        let of_sweep = self.sweep.iter().flat_map(Sweep::warnings);
        of_run.chain(of_sweep).chain(self.calculation.iter().flat_map(|calculation| left_out(calculation))).collect()
    }
}
