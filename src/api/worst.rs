//! The worst traffic that the search finds within the contracts.

use lastbit_engine::numbers::quantity::Time;
use lastbit_engine::study::worst_case::{Aim, worst_traffic};
use lastbit_engine::support::progress::Progress;
use lastbit_engine::{Cause, Error, ErrorKind, bound};

use super::names;
use super::scenario::Scenario;
use crate::cores;

/// The longest delay that was found, and the traffic that causes it.
///
/// The search is not exhaustive. The true worst case lies between `delay` and `bound`, and a later release may bring
/// the two closer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WorstCase {
    /// The delay that a packet really has in `scenario`. It is no guarantee.
    pub delay: Time,
    /// The least proven bound on that delay, if there is one.
    pub bound: Option<Time>,
    /// The scenario that was searched, with the packets that were found as its sources. They keep every contract.
    pub scenario: Scenario,
}

impl Scenario {
    /// Searches for the traffic that keeps a packet longest in one queue, as `lastbit worst --queue` does.
    ///
    /// # Errors
    /// [`ErrorKind::UnknownName`] if there is no such queue, [`ErrorKind::NoBound`] with [`Cause::NoFlows`] if no flow
    /// passes it, and [`ErrorKind::TooLarge`] if the traffic would be too much to simulate.
    pub fn worst_case_at_queue(&self, port: &str, queue: &str) -> Result<WorstCase, Error> {
        self.worst_case(Aim::at(names::queue(&self.document, port, queue)?))
    }

    /// Searches for the traffic that delays one flow most, end to end, as `lastbit worst --flow` does.
    ///
    /// # Errors
    /// [`ErrorKind::UnknownName`] if there is no such flow, and [`ErrorKind::TooLarge`] if the traffic would be too
    /// much to simulate.
    pub fn worst_case_of_flow(&self, flow: &str) -> Result<WorstCase, Error> {
        let flow = names::flow(&self.document, flow)?;
        let first_queue = self.network.flows[flow].first_queue();
        self.worst_case(Aim { flow: Some(flow), ..Aim::at(first_queue) })
    }

    fn worst_case(&self, aim: Aim) -> Result<WorstCase, Error> {
        // A search that nothing cancels fails only for want of flows, or for its size.
        let has_flows = self.network.flows_in(aim.queue).next().is_some();
        let kind = if has_flows { ErrorKind::TooLarge } else { ErrorKind::NoBound(Cause::NoFlows) };

        let bounds = bound::Bounds::of(&self.network);
        let found = cores::on_all(|| worst_traffic(&bounds, aim, &Progress::default()));
        let worst_case = found.map_err(|error| error.of_kind(kind))?;
        let scenario = Self::of(worst_case.applied_to(&self.document))?;
        Ok(WorstCase { delay: worst_case.delay, bound: worst_case.bound, scenario })
    }
}
