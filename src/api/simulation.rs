//! A run of a scenario's sources, packet by packet.

use std::sync::Arc;

use lastbit_engine::model::network::Network;
use lastbit_engine::model::scenario;
use lastbit_engine::numbers::quantity::{Data, Time};
use lastbit_engine::sim::{Detail, Trace};
use lastbit_engine::{Error, ErrorKind, sim};

use super::names;

/// The outcome of a run.
#[derive(Clone, Debug)]
pub struct Simulation<'a> {
    scenario: &'a scenario::Scenario,
    trace: Trace,
}

/// One packet's passage through one port. Times are those of its last bit, but for `start`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Packet<'a> {
    /// Its flow's name.
    pub flow: &'a str,
    /// The port's name.
    pub port: &'a str,
    /// Its size, without overhead.
    pub length: Data,
    /// When it joined its queue.
    pub arrival: Time,
    /// When its first bit left.
    pub start: Time,
    /// When its last bit left.
    pub departure: Time,
}

impl<'a> Simulation<'a> {
    pub(super) fn of(scenario: &'a scenario::Scenario, network: &Arc<Network>) -> Result<Self, Error> {
        // The network is valid and nothing can cancel the run, so only its size can stop it.
        let trace = sim::simulate(network, Detail::Packets).map_err(|error| error.of_kind(ErrorKind::TooLarge))?;
        Ok(Self { scenario, trace })
    }

    /// The longest that a flow's packets took, end to end. `None` if it sent none.
    ///
    /// # Errors
    /// [`ErrorKind::UnknownName`] if there is no such flow.
    pub fn worst_delay(&self, flow: &str) -> Result<Option<Time>, Error> {
        Ok(self.trace.flows[names::flow(self.scenario, flow)?].worst_delay.clone())
    }

    /// Whether every source kept its contract. If not, the bounds do not apply to this run.
    pub fn keeps_contracts(&self) -> bool {
        self.trace.keeps_contracts()
    }

    /// Every transmission, in order of its start.
    pub fn packets(&self) -> impl Iterator<Item = Packet<'_>> {
        self.trace.in_order().map(|id| {
            let sim::Sent { identity, size, arrival, start, departure, .. } = self.trace.packet(id);
            Packet {
                flow: &self.scenario.flows[identity.flow].name,
                port: &self.scenario.ports[id.port].name,
                length: size,
                arrival,
                start,
                departure,
            }
        })
    }
}
