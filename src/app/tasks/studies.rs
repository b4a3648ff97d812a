//! The work for the studies that one view or one button asks for.

use std::sync::Arc;

use lastbit_engine::model::id::FlowId;
use lastbit_engine::model::scenario::Scenario;
use lastbit_engine::numbers::quantity::Rate;
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::diagnosis::{Interferer, Remedy, interferers, remedies};
use lastbit_engine::study::fit::Fit;
use lastbit_engine::study::reserve::Reservation;
use lastbit_engine::study::sensitivity::Sensitivity;
use lastbit_engine::study::sweep::{Sweep, SweepRequest};
use lastbit_engine::study::worst_case::Aim;
use lastbit_engine::support::progress::Progress;
use lastbit_engine::support::transfer::shared;
use lastbit_engine::{Error, words};
use serde::{Deserialize, Serialize};

use crate::app::platform::Task;

#[derive(Serialize, Deserialize)]
pub(in crate::app) struct RunSweep {
    #[serde(with = "shared")]
    pub scenario: Arc<Scenario>,
    pub request: SweepRequest,
}

impl Task for RunSweep {
    type Output = Result<Arc<Sweep>, Error>;

    fn run(self, progress: &Progress) -> Self::Output {
        self.request.run(&self.scenario, progress).map(Arc::new)
    }
}

#[derive(Serialize, Deserialize)]
pub(in crate::app) struct TryParameters {
    #[serde(with = "shared")]
    pub analysis: Arc<Analysis>,
    pub aim: Aim,
}

impl Task for TryParameters {
    type Output = Result<Arc<Sensitivity>, Error>;

    fn run(self, progress: &Progress) -> Self::Output {
        Sensitivity::of(self.analysis, self.aim, progress).map(Arc::new)
    }
}

#[derive(Serialize, Deserialize)]
pub(in crate::app) struct FitContract {
    #[serde(with = "shared")]
    pub scenario: Arc<Scenario>,
    pub flow: Option<FlowId>,
    pub rate: Option<Rate>,
}

impl Task for FitContract {
    type Output = Option<Arc<Fit>>;

    fn run(self, progress: &Progress) -> Self::Output {
        Fit::of(&self.scenario, self.flow?, self.rate, progress).map(Arc::new)
    }
}

#[derive(Serialize, Deserialize)]
pub(in crate::app) struct FindInterferers {
    #[serde(with = "shared")]
    pub analysis: Arc<Analysis>,
    pub flow: FlowId,
}

impl Task for FindInterferers {
    type Output = Vec<Interferer>;

    fn run(self, progress: &Progress) -> Self::Output {
        interferers(&self.analysis, self.flow, progress)
    }
}

#[derive(Serialize, Deserialize)]
pub(in crate::app) struct FindRemedies {
    #[serde(with = "shared")]
    pub analysis: Arc<Analysis>,
    pub flow: FlowId,
    pub interferers: Vec<Interferer>,
}

impl Task for FindRemedies {
    type Output = Vec<Remedy>;

    fn run(self, progress: &Progress) -> Self::Output {
        remedies(&self.analysis, self.flow, &self.interferers, progress)
    }
}

/// A new scenario, and a sentence about it.
pub(in crate::app) type Found = Result<(Scenario, String), Error>;

/// The least idleSlope for a class.
#[derive(Serialize, Deserialize)]
pub(in crate::app) struct Reserve {
    #[serde(with = "shared")]
    pub scenario: Arc<Scenario>,
    pub class: String,
}

impl Task for Reserve {
    type Output = Found;

    fn run(self, progress: &Progress) -> Self::Output {
        let reservation = Reservation::least(&self.scenario, &self.class, progress)?;
        let summary = words::reservation(&reservation);
        Ok((reservation.scenario, summary))
    }
}
