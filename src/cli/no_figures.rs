//! Takes the place of `figures` in a build without the feature `export`: no commands, and no flags.

use std::io::Write;
use std::sync::Arc;

use clap::{Args, Subcommand};
use lastbit_engine::Error;
use lastbit_engine::calculator::Calculation;
use lastbit_engine::model::id::QueueId;
use lastbit_engine::model::scenario::{Parameter, Scenario};
use lastbit_engine::study::analysis::Analysis;

use super::Failure;

pub(super) fn use_installed_fonts() {}

#[derive(Subcommand)]
pub(super) enum Command {}

impl Command {
    pub fn run(self, _: &mut impl Write) -> Result<(), Failure> {
        match self {}
    }
}

#[derive(Args)]
pub(super) struct CalcFigure {}

impl CalcFigure {
    pub fn animated_parameter(&self, _: &Scenario) -> Option<Parameter> {
        None
    }

    pub fn write(&self, _: Arc<Analysis>, _: QueueId, _: &Calculation) -> Result<(), Error> {
        Ok(())
    }
}
