//! What the theorems guarantee a scenario's queues and flows.

use std::sync::Arc;

use lastbit_engine::calculus::algebra::Function;
use lastbit_engine::calculus::curve::Refusal;
use lastbit_engine::model::network::Network;
use lastbit_engine::model::scenario;
use lastbit_engine::numbers::quantity::{Data, Digits, Rate, Time};
use lastbit_engine::{Cause, Error, ErrorKind, bound, words};

use super::curve::Curve;
use super::method::{Delay, MethodResult};
use super::names;

/// The bounds of a scenario. Every bare [`Time`] that it gives is proven of the scenario, and so of the real system
/// if its [`Bounds::assumptions`] hold.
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

    /// Whether a flow's deadline is guaranteed, which it is not without a bound, or while the bound rests on one of the
    /// [`Bounds::assumptions`]. `None` if the flow has no deadline.
    ///
    /// # Errors
    /// [`ErrorKind::UnknownName`] if there is no such flow.
    pub fn meets_deadline(&self, flow: &str) -> Result<Option<bool>, Error> {
        Ok(self.bounds.meets_deadline(names::flow(self.scenario, flow)?))
    }

    /// What nobody has confirmed, as sentences: the scenario's open assumptions, its placeholders and its broken paths.
    pub fn assumptions(&self) -> Vec<String> {
        words::assumptions(&self.bounds)
    }

    /// The answer of every method that applies to a queue. The least proven one is the queue's guarantee.
    ///
    /// # Errors
    /// [`ErrorKind::UnknownName`] if there is no such queue, or [`ErrorKind::NoBound`] with its cause.
    pub fn methods(&self, port: &str, queue: &str) -> Result<Vec<MethodResult>, Error> {
        let result = |bound: &bound::Bound| MethodResult { id: bound.method.id(), delay: Delay::of(bound) };
        Ok(self.bounded_queue(port, queue)?.methods().iter().map(result).collect())
    }

    /// The answer of the method with this id. `None` if it does not apply to the queue.
    ///
    /// # Errors
    /// [`ErrorKind::UnknownName`] if there is no such queue or method, or [`ErrorKind::NoBound`] with its cause.
    pub fn method(&self, port: &str, queue: &str, id: &str) -> Result<Option<Delay>, Error> {
        let method = names::method(id)?;
        Ok(self.bounded_queue(port, queue)?.method(method).map(Delay::of))
    }

    /// A queue's arrival curve α, in wire bits.
    ///
    /// # Errors
    /// [`ErrorKind::UnknownName`] if there is no such queue, [`ErrorKind::NoBound`] if its arrivals have no limit, and
    /// [`ErrorKind::TooLarge`] if its flows' periods repeat together only after thousands of steps.
    pub fn arrival_curve(&self, port: &str, queue: &str) -> Result<Curve, Error> {
        self.curve(port, queue, bound::QueueBounds::arrival_function)
    }

    /// A queue's service curve β, which holds for whole packets. Its distance from α is the `min-plus` bound.
    ///
    /// # Errors
    /// As [`Bounds::arrival_curve`], with [`ErrorKind::NoBound`] if the queue is sure of no service.
    pub fn service_curve(&self, port: &str, queue: &str) -> Result<Curve, Error> {
        self.curve(port, queue, bound::QueueBounds::service_function)
    }

    fn curve(
        &self,
        port: &str,
        queue: &str,
        function: fn(&bound::QueueBounds) -> Option<Result<Function, Refusal>>,
    ) -> Result<Curve, Error> {
        let bounds = self.bounds.queue(names::queue(self.scenario, port, queue)?);
        match (function(bounds), &bounds.guarantee) {
            (Some(Ok(function)), _) => Ok(Curve(function)),
            (None | Some(Err(Refusal::Infinite)), Err(missing)) => Err(self.error(missing)),
            _ => Err(Error::new(Refusal::TooManyPieces.to_string()).of_kind(ErrorKind::TooLarge)),
        }
    }

    fn bounded_queue(&self, port: &str, queue: &str) -> Result<&bound::QueueBounds, Error> {
        let bounds = self.bounds.queue(names::queue(self.scenario, port, queue)?);
        match &bounds.guarantee {
            Ok(_) => Ok(bounds),
            Err(missing) => Err(self.error(missing)),
        }
    }

    fn error(&self, missing: &bound::NoBound) -> Error {
        let message = words::no_bound(&self.bounds, missing, &Digits::usual());
        Error::new(message).of_kind(ErrorKind::NoBound(missing.reason.cause()))
    }
}
