//! A scenario: where it comes from, and what can be asked of it.

use std::path::Path;
use std::sync::Arc;

use super::bounds::Bounds;
use super::names;
use super::simulation::Simulation;
use crate::exact::Exact;
use crate::network::Network;
use crate::scenario::Parameter;
use crate::{Error, ErrorKind, scenario};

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
    /// [`ErrorKind::Malformed`] or [`ErrorKind::Invalid`]. The message names the field and its line.
    pub fn from_ron(text: &str) -> Result<Self, Error> {
        scenario::Scenario::from_ron(text).and_then(Self::of)
    }

    /// Reads a scenario file.
    ///
    /// # Errors
    /// [`ErrorKind::File`] if it cannot be read, [`ErrorKind::TooLarge`] above 4 GiB, or as [`Scenario::from_ron`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        scenario::Scenario::open(path.as_ref()).and_then(Self::of)
    }

    /// A built-in scenario, by a name that `lastbit presets` lists.
    ///
    /// # Errors
    /// [`ErrorKind::UnknownName`] if there is none of that name.
    pub fn preset(name: &str) -> Result<Self, Error> {
        scenario::Scenario::preset(name).and_then(Self::of)
    }

    /// Changes one number, named as for `lastbit sweep`: `set("audio.burst", "2 kB")`.
    ///
    /// # Errors
    /// [`ErrorKind::UnknownName`] if there is no such parameter, [`ErrorKind::Malformed`] if the text is no value of
    /// its dimension, and [`ErrorKind::Invalid`] if the value breaks a rule. The scenario is then unchanged.
    pub fn set(&mut self, parameter: &str, value: &str) -> Result<(), Error> {
        let found = names::parameter(&self.document, parameter)?;
        let malformed = |error: Error| error.within(parameter).of_kind(ErrorKind::Malformed);
        let number = found.field.dimension().parse(value).map_err(malformed)?;
        self.change(found, number)
    }

    fn change(&mut self, parameter: Parameter, number: Exact) -> Result<(), Error> {
        let mut changed = self.document.clone();
        changed.set(parameter, number);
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
    /// [`ErrorKind::TooLarge`] if the run would have more than 50 million packets, or need millions of gate cycles
    /// to drain.
    pub fn simulate(&self) -> Result<Simulation<'_>, Error> {
        Simulation::of(&self.document, &self.network)
    }
}
