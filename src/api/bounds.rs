//! What the theorems guarantee a scenario's queues and flows.

use std::sync::Arc;

use super::names;
use crate::network::Network;
use crate::quantity::Digits;
use crate::{Cause, Data, Error, ErrorKind, Rate, Time, bound, scenario, words};

/// The proven bounds of a scenario.
#[derive(Clone, Debug)]
pub struct Bounds<'a> {
    scenario: &'a scenario::Scenario,
    bounds: bound::Bounds,
}

/// What a port guarantees one queue.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Guarantee {
    /// The least proven bound on a packet's delay.
    pub delay: Time,
    /// A bound on the wire bits that are queued or being sent.
    pub backlog: Data,
    /// The long-run rate of service.
    pub rate: Rate,
}

impl<'a> Bounds<'a> {
    pub(super) fn of(scenario: &'a scenario::Scenario, network: &Arc<Network>) -> Self {
        Self { scenario, bounds: bound::Bounds::of(network) }
    }

    /// The guarantee of one queue.
    ///
    /// # Errors
    /// [`ErrorKind::UnknownName`] if there is no such queue, or [`ErrorKind::NoBound`] with its cause.
    pub fn queue(&self, port: &str, queue: &str) -> Result<Guarantee, Error> {
        let bounds = self.bounds.queue(names::queue(self.scenario, port, queue)?);
        let delay = bounds.guarantee.as_ref().map_err(|missing| self.error(missing))?.gap.delay.clone();
        let (Some(backlog), Some(server)) = (bounds.backlog(), &bounds.server) else {
            return Err(Error::new(format!("{queue} has no backlog bound")).of_kind(ErrorKind::NoBound(Cause::NoProof)));
        };
        Ok(Guarantee { delay, backlog: backlog.value, rate: server.service.rate.clone() })
    }

    /// A flow's bound, end to end.
    ///
    /// # Errors
    /// [`ErrorKind::UnknownName`] if there is no such flow, or [`ErrorKind::NoBound`] with its cause.
    pub fn flow(&self, flow: &str) -> Result<Time, Error> {
        let bounds = &self.bounds.flows[names::flow(self.scenario, flow)?];
        Ok(bounds.hops.as_ref().map_err(|missing| self.error(missing))?.iter().map(bound::HopShare::total).sum())
    }

    fn error(&self, missing: &bound::NoBound) -> Error {
        let message = words::no_bound(&self.bounds, missing, &Digits::usual());
        Error::new(message).of_kind(ErrorKind::NoBound(missing.reason.cause()))
    }
}
