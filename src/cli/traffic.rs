//! The choice between a scenario's own traffic and the worst.

use std::sync::Arc;

use clap::Args;
use lastbit_engine::Error;
use lastbit_engine::bound::Bounds;
use lastbit_engine::model::id::QueueId;
use lastbit_engine::model::network::Network;
use lastbit_engine::model::scenario::Scenario;
use lastbit_engine::sim::{Detail, EarlyStop, Trace, simulate_until};
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::worst_case::{Aim, Sources, WorstTraffic, worst_traffic};

use super::terminal::{warn, watched};
use super::values;

#[derive(Args)]
pub(super) struct Traffic {
    /// What is simulated: the scenario's sources, or the worst traffic found for the queue
    #[arg(long = "traffic", value_name = "KIND", default_value = "written", value_parser = values::sources())]
    pub sources: Sources,
}

#[derive(Args)]
pub(super) struct AimedTraffic {
    #[command(flatten)]
    traffic: Traffic,
    /// With --traffic worst: delays this flow end to end, in place of a queue
    #[arg(long, value_name = "NAME", requires = "sources", conflicts_with_all = ["queue", "port"])]
    flow: Option<String>,
}

/// A queue, or else the flow with this name, end to end.
pub(super) fn aim(scenario: &Scenario, queue: QueueId, flow: Option<&str>) -> Result<Aim, Error> {
    let flow = flow.map(|name| scenario.find_flow(name)).transpose()?;
    let first_hop = flow.and_then(|flow| scenario.first_hop(&scenario.flows[flow]));
    Ok(Aim { flow, ..Aim::at(first_hop.unwrap_or(queue)) })
}

pub(super) fn bounds_of(network: &Arc<Network>) -> Bounds {
    let bounds = watched("Bounding", |progress| Bounds::with_progress(network, None, progress));
    bounds.expect("a terminal cancels nothing")
}

pub(super) fn analysis(scenario: Scenario) -> Result<Arc<Analysis>, Error> {
    Analysis::by(scenario.into(), bounds_of)
}

pub(super) fn simulate(network: &Arc<Network>, detail: Detail, stop: &EarlyStop) -> Result<Trace, Error> {
    let trace = watched("Simulating", |progress| simulate_until(network, detail, stop, progress))?;
    warn(stop.warning(network));
    Ok(trace)
}

pub(super) fn search(bounds: &Bounds, aim: Aim) -> Result<WorstTraffic, Error> {
    watched("Searching", |progress| worst_traffic(bounds, aim, progress))
}

impl AimedTraffic {
    /// The network, with the traffic that was asked for.
    pub fn network(&self, scenario: &Scenario, queue: QueueId) -> Result<Arc<Network>, Error> {
        let network = Network::of(scenario)?;
        let aim = aim(scenario, queue, self.flow.as_deref())?;
        match self.traffic.sources {
            Sources::Written => Ok(network),
            Sources::Worst => Ok(search(&bounds_of(&network), aim)?.trace.network),
        }
    }
}
