//! A step with all its results worked out, for use without the window.

use lastbit_engine::Error;
use lastbit_engine::model::network::Network;
use lastbit_engine::model::scenario::Scenario;
use lastbit_engine::sim::QUICK_PACKETS;
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::claim::{Claim, Verdict};
use lastbit_engine::study::worst_case::{Sources, constructed_traffic};
use lastbit_engine::support::progress::Progress;

use super::format::Tool;
use super::live_numbers::Facts;
use super::step::Step;
use crate::plot::{Figure, Plot, PlotInputs, PlotResults, Run, Scene, View};

/// The detail of a figure that is only looked through.
const COLUMNS: usize = 400;

pub struct StepResults<'a> {
    step: &'a Step,
    inputs: PlotInputs,
    verdicts: Vec<(Claim, Verdict)>,
}

impl<'a> StepResults<'a> {
    /// `scenario` is the step's own, or what a student has made of it.
    pub fn of(step: &'a Step, scenario: &Scenario) -> Result<Self, Error> {
        Self::sending(step, scenario, step.sources)
    }

    /// It refuses a run that would take longer than a frame.
    pub fn quickly(step: &'a Step, scenario: &Scenario, sources: Sources) -> Result<Self, Error> {
        if !Network::of(scenario)?.is_quick_to_run() {
            return Err(Error::new(format!("its run is too long to judge; keep to {QUICK_PACKETS} packets")));
        }
        Self::sending(step, scenario, sources)
    }

    /// The worst case is the one that is constructed at once, which the window shows too.
    fn sending(step: &'a Step, scenario: &Scenario, sources: Sources) -> Result<Self, Error> {
        let analysis = Analysis::of(scenario.clone())?;
        let request = step.request(sources);
        let claims = request.claims(&analysis.bounds)?;
        // Its words may speak of the run and of the calculator, whichever plots it shows.
        let mut plots = vec![Plot::Timeline, Plot::Calculator];
        // A change of the scenario may have taken the claim away.
        if claims.iter().any(|claim| claim.id == step.claim) {
            plots.push(Plot::Claim);
        }
        let mut known = PlotResults::default();
        if let Some(aim) = request.aim {
            let constructed = constructed_traffic(&analysis.bounds, aim, 0)?;
            known.run = constructed.map(|traffic| Run::of_worst_traffic(analysis.clone(), aim, traffic));
        }
        let mut inputs = request.gather_for(&plots, analysis, known, &Progress::default())?;
        let mut verdicts = Vec::new();
        if let Some(run) = &inputs.results.run {
            verdicts.extend(claims.into_iter().map(|claim| (claim.clone(), claim.check(&run.trace))));
            if step.tools.contains(&Tool::SelectWorst) {
                inputs.results.selected = run.slowest_packet(step.queue);
            }
        }
        Ok(Self { step, inputs, verdicts })
    }

    pub fn facts(&self) -> Facts<'_> {
        let Scene { analysis, run, queue, calculation, .. } = self.scene();
        Facts { analysis, run, queue, calculation, verdicts: &self.verdicts, own_claim: self.step.own_claim.as_ref() }
    }

    pub fn scene(&self) -> Scene<'_> {
        self.inputs.scene()
    }

    /// Those of its plots that have something to show, each with a view that `change` may alter.
    pub(super) fn figures(&self, is_answered: bool, change: impl Fn(&mut View)) -> Vec<(Plot, Figure)> {
        let figure = |&plot: &Plot| {
            let mut view = View { columns: COLUMNS, ..self.step.view(plot, is_answered) };
            change(&mut view);
            Some((plot, self.scene().figure(plot, &view).ok()?))
        };
        self.step.show.iter().filter_map(figure).collect()
    }
}
