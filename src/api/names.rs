//! Looks up the names that a program passes in. One that fits nothing is an [`ErrorKind::UnknownName`].

use lastbit_engine::bound::Method;
use lastbit_engine::model::id::{FlowId, QueueId};
use lastbit_engine::model::scenario::{Parameter, Scenario};
use lastbit_engine::{Error, ErrorKind};

fn unknown(error: Error) -> Error {
    error.of_kind(ErrorKind::UnknownName)
}

pub(super) fn queue(scenario: &Scenario, port: &str, queue: &str) -> Result<QueueId, Error> {
    scenario.find_queue(Some(port), queue).map_err(unknown)
}

pub(super) fn flow(scenario: &Scenario, flow: &str) -> Result<FlowId, Error> {
    scenario.find_flow(flow).map_err(unknown)
}

pub(super) fn parameter(scenario: &Scenario, parameter: &str) -> Result<Parameter, Error> {
    scenario.find_parameter(parameter).map_err(unknown)
}

pub(super) fn method(id: &str) -> Result<Method, Error> {
    Method::from_id(id).map_err(unknown)
}
