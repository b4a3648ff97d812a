//! A scenario: where it comes from, and what can be asked of it.

use std::path::Path;
use std::sync::Arc;

use super::bounds::Bounds;
use super::simulation::Simulation;
use crate::network::Network;
use crate::{Error, scenario};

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
        Bounds::of(&self.document, &self.network)
    }

    /// Sends the sources' packets through the ports.
    ///
    /// # Errors
    /// If the run would have more than 50 million packets, or need millions of gate cycles to drain.
    pub fn simulate(&self) -> Result<Simulation<'_>, Error> {
        Simulation::of(&self.document, &self.network)
    }
}
