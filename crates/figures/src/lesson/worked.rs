//! A step with all its results worked out, for use without the window.

use std::sync::Arc;

use lastbit_engine::Error;
use lastbit_engine::calculator::Calculation;
use lastbit_engine::model::scenario::Scenario;
use lastbit_engine::sim::PacketId;
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::claim;
use lastbit_engine::study::claim::{Claim, Verdict};
use lastbit_engine::support::progress::Progress;

use super::step::{Step, Tool};
use super::template::Facts;
use crate::plot::{Checked, Plot, Run, Scene, View};

pub struct Worked<'a> {
    step: &'a Step,
    run: Arc<Run>,
    verdicts: Vec<(Claim, Verdict)>,
    checked: Option<Checked>,
    calculation: Calculation,
}

impl<'a> Worked<'a> {
    /// `scenario` is the step's own, or what a student has made of it.
    pub fn of(step: &'a Step, scenario: &Scenario) -> Result<Self, Error> {
        let run = Run::of(Analysis::of(scenario.clone())?, &Progress::default())?;
        let mut claims = claim::around(&run.analysis.bounds, step.queue);
        claims.extend(step.own_claim.as_ref().map(|own| own.about(step.queue)).transpose()?);
        let checked = claims.iter().find(|claim| claim.id == step.claim).map(|claim| Checked::of(claim.clone(), &run));
        let verdicts = claims.into_iter().map(|claim| (claim.clone(), claim.check(&run.trace))).collect();
        let calculation = Calculation::of_scenario(&run.analysis, step.queue, &Progress::default());
        Ok(Self { step, run, verdicts, checked, calculation })
    }

    pub fn facts(&self) -> Facts<'_> {
        let queue = self.step.queue;
        let own_claim = self.step.own_claim.as_ref();
        Facts {
            analysis: &self.run.analysis,
            run: Some(&self.run),
            queue,
            verdicts: &self.verdicts,
            own_claim,
            calculation: Some(&self.calculation),
        }
    }

    pub fn scene(&self) -> Scene<'_> {
        let step = self.step;
        let run = &self.run;
        let worst = run.trace.queue(step.queue).worst_place.filter(|_| step.tools.contains(&Tool::SelectWorst));
        let selected = worst.map(|place| PacketId { port: step.queue.port, place });
        Scene {
            method: step.method,
            claim: self.checked.as_ref(),
            selected,
            calculation: Some(&self.calculation),
            ..Scene::new(&run.analysis, Some(run), step.queue)
        }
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
