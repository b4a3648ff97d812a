//! What the library offers to other programs. Everything here is a promise, so there is little of it.

use std::path::Path;
use std::sync::Arc;

use crate::network::Network;
use crate::quantity::Digits;
use crate::sim::{Detail, Trace};
use crate::{Data, Error, Rate, Time, bound, scenario, sim, words};

/// A valid set of ports, queues and flows.
#[derive(Clone, Debug)]
pub struct Scenario {
    pub(crate) document: scenario::Scenario,
    pub(crate) network: Arc<Network>,
}

impl Scenario {
    fn of(document: scenario::Scenario) -> Result<Self, Error> {
        Ok(Self { network: Network::of(&document)?, document })
    }

    /// Reads the text of a scenario file.
    ///
    /// # Errors
    /// If it is malformed or invalid. The message names the field and its line.
    pub fn from_ron(text: &str) -> Result<Self, Error> {
        scenario::Scenario::from_ron(text).and_then(Self::of)
    }

    /// Reads a scenario file.
    ///
    /// # Errors
    /// If it cannot be read, or as [`Scenario::from_ron`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        scenario::Scenario::open(path.as_ref()).and_then(Self::of)
    }

    /// A built-in scenario, by a name that `lastbit presets` lists.
    ///
    /// # Errors
    /// If there is none of that name.
    pub fn preset(name: &str) -> Result<Self, Error> {
        scenario::Scenario::preset(name).and_then(Self::of)
    }

    /// Changes one number, named as for `lastbit sweep`: `set("audio.burst", "2 kB")`.
    ///
    /// # Errors
    /// If there is no such parameter, or the value does not suit it. The scenario is then unchanged.
    pub fn set(&mut self, parameter: &str, value: &str) -> Result<(), Error> {
        let mut changed = self.document.clone();
        changed.set_by_name(parameter, value)?;
        *self = Self::of(changed)?;
        Ok(())
    }

    /// The guarantees of every queue and flow.
    pub fn bounds(&self) -> Bounds<'_> {
        Bounds { scenario: &self.document, bounds: bound::Bounds::of(&self.network) }
    }

    /// Sends the sources' packets through the ports.
    ///
    /// # Errors
    /// If the run would have more than 50 million packets, or need millions of gate cycles to drain.
    pub fn simulate(&self) -> Result<Simulation<'_>, Error> {
        Ok(Simulation { scenario: &self.document, trace: sim::simulate(&self.network, Detail::Packets)? })
    }
}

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

impl Bounds<'_> {
    /// The guarantee of one queue.
    ///
    /// # Errors
    /// If there is no such queue, or it has no bound. The message says why.
    pub fn queue(&self, port: &str, queue: &str) -> Result<Guarantee, Error> {
        let bounds = self.bounds.queue(self.scenario.find_queue(Some(port), queue)?);
        let delay = bounds.guarantee.as_ref().map_err(|missing| self.error(missing))?.gap.delay.clone();
        let (backlog, server) = bounds
            .backlog()
            .zip(bounds.server.as_ref())
            .ok_or_else(|| Error::new(format!("{queue} has no backlog bound")))?;
        Ok(Guarantee { delay, backlog: backlog.value, rate: server.service.rate.clone() })
    }

    /// A flow's bound, end to end.
    ///
    /// # Errors
    /// If there is no such flow, or it has no bound. The message says why.
    pub fn flow(&self, flow: &str) -> Result<Time, Error> {
        let bounds = &self.bounds.flows[self.scenario.find_flow(flow)?];
        Ok(bounds.hops.as_ref().map_err(|missing| self.error(missing))?.iter().map(bound::HopShare::total).sum())
    }

    fn error(&self, missing: &bound::NoBound) -> Error {
        Error::new(words::no_bound(&self.bounds, missing, &Digits::usual()))
    }
}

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

impl Simulation<'_> {
    /// The longest that a flow's packets took, end to end. `None` if it sent none, or there is no such flow.
    pub fn worst_delay(&self, flow: &str) -> Option<Time> {
        self.trace.flows[self.scenario.find_flow(flow).ok()?].worst_delay.clone()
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
