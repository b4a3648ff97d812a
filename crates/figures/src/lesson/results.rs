//! A step with all its results worked out, for use without the window.

use lastbit_engine::Error;
use lastbit_engine::model::scenario::Scenario;
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::claim::{Claim, Verdict};
use lastbit_engine::support::progress::Progress;

use super::step::{Step, Tool};
use super::template::Facts;
use crate::plot::{Plot, PlotInputs, PlotResults, Scene, View};

pub struct StepResults<'a> {
    step: &'a Step,
    inputs: PlotInputs,
    verdicts: Vec<(Claim, Verdict)>,
}

impl<'a> StepResults<'a> {
    /// `scenario` is the step's own, or what a student has made of it.
    pub fn of(step: &'a Step, scenario: &Scenario) -> Result<Self, Error> {
        let analysis = Analysis::of(scenario.clone())?;
        let request = step.request();
        let claims = request.claims(&analysis.bounds)?;
        // Its words may speak of the run and of the calculator, whichever plots it shows.
        let mut plots = vec![Plot::Timeline, Plot::Calculator];
        // A change of the scenario may have taken the claim away.
        if claims.iter().any(|claim| claim.id == step.claim) {
            plots.push(Plot::Claim);
        }
        let mut inputs = request.gather_for(&plots, analysis, PlotResults::default(), &Progress::default())?;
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

    pub fn view(&self, plot: Plot, is_answered: bool) -> View {
        let concealed = self.step.concealed().filter(|_| !is_answered);
        View {
            x: self.step.time.filter(|_| plot.is_timed()),
            hidden: self.step.hide.iter().chain(concealed.iter().flatten()).copied().collect(),
            extras: self.step.extras.iter().copied().collect(),
            concealed,
            ..View::default()
        }
    }
}
