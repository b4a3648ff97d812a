//! The scenario and the queue that a command is about.

use std::path::PathBuf;

use clap::Args;
use lastbit_engine::Error;
use lastbit_engine::model::id::QueueId;
use lastbit_engine::model::network::Network;
use lastbit_engine::model::scenario::{Parameter, Scenario};
use lastbit_engine::study::sweep::followed_queue;

use super::changes::Changes;
use super::scenario_file;

/// A scenario as a command is given it.
#[derive(Args)]
pub(super) struct ScenarioArgument {
    /// A scenario file, or the name of a preset
    pub scenario: PathBuf,
    #[command(flatten)]
    pub changes: Changes,
}

/// A scenario and one of its queues.
#[derive(Args)]
pub(super) struct Subject {
    #[command(flatten)]
    pub source: ScenarioArgument,
    #[command(flatten)]
    pub names: QueueNames,
}

#[derive(Args)]
pub(super) struct QueueNames {
    /// The queue [default: the one that is swept or animated, else the first shaped one, if there is one]
    #[arg(long, value_name = "NAME")]
    pub queue: Option<String>,
    /// The queue's port [default: the one that is swept or animated, else the first that has the queue]
    #[arg(long, value_name = "NAME")]
    pub port: Option<String>,
}

impl ScenarioArgument {
    pub fn open(&self) -> Result<Scenario, Error> {
        self.changes.applied_to(scenario_file::open(&self.scenario)?)
    }
}

impl QueueNames {
    pub fn are_given(&self) -> bool {
        self.queue.is_some() || self.port.is_some()
    }

    /// What the flags leave open follows the parameters that are `varied`.
    pub fn queue_in(&self, scenario: &Scenario, varied: &[Parameter]) -> Result<QueueId, Error> {
        let named = scenario.choose_queue(self.port.as_deref(), self.queue.as_deref())?;
        if varied.is_empty() {
            return Ok(named);
        }
        let followed = followed_queue(&*Network::of(scenario)?, varied, named);
        let port = self.port.as_ref().unwrap_or(&scenario.ports[followed.port].name);
        let queue = self.queue.as_ref().unwrap_or(&scenario.queue(followed).name);
        Ok(scenario.find_queue(Some(port), queue).unwrap_or(named))
    }
}

impl Subject {
    pub fn open(&self) -> Result<(Scenario, QueueId), Error> {
        let scenario = self.source.open()?;
        let queue = self.names.queue_in(&scenario, &[])?;
        Ok((scenario, queue))
    }
}
