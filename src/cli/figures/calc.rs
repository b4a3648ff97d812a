//! The figure that `lastbit calc` may draw.

use std::sync::Arc;

use clap::Args;
use lastbit_engine::Error;
use lastbit_engine::calculator::Calculation;
use lastbit_engine::model::id::QueueId;
use lastbit_engine::model::scenario::{Parameter, Scenario};
use lastbit_engine::study::analysis::Analysis;
use lastbit_figures::plot::{Plot, PlotRequest, PlotResults};

use super::animate::Animate;
use super::output::Output;

#[derive(Args)]
#[command(mut_arg("output", |output| output.required(false)))]
pub(in crate::cli) struct CalcFigure {
    #[command(flatten, next_help_heading = "Figure")]
    figure: Option<Output>,
    #[command(flatten)]
    animate: Animate,
}

impl CalcFigure {
    pub fn animated_parameter(&self, scenario: &Scenario) -> Option<Parameter> {
        self.animate.parameter(scenario, true)
    }

    /// Writes nothing unless a file is named.
    pub fn write(&self, analysis: Arc<Analysis>, queue: QueueId, calculation: &Calculation) -> Result<(), Error> {
        let animation = self.animate.animation(&analysis.scenario, Some(calculation))?;
        let Some(figure) = &self.figure else {
            return animation.map_or(Ok(()), |_| Err(Error::new("--animate needs -o, with a .gif or .pdf file")));
        };
        let known = PlotResults { calculation: Some(calculation.clone().into()), ..PlotResults::default() };
        let inputs = PlotRequest::new(Plot::Calculator, queue).gather(analysis, known, &Default::default())?;
        figure.write(&inputs, Default::default(), animation.as_ref())
    }
}
