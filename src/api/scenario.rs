//! A scenario: where it comes from, and what can be asked of it.

use std::path::Path;
use std::sync::Arc;

use lastbit_engine::model::network::Network;
use lastbit_engine::model::scenario;
use lastbit_engine::model::scenario::Parameter;
use lastbit_engine::numbers::exact::Exact;
use lastbit_engine::{Error, ErrorKind};

use super::bounds::Bounds;
use super::names;
use super::simulation::Simulation;
use super::value::Value;
use crate::files;
use crate::presets::PRESETS;

/// A valid set of ports, queues and flows.
#[derive(Clone, Debug)]
pub struct Scenario {
    pub(crate) document: scenario::Scenario,
    pub(crate) network: Arc<Network>,
}

impl Scenario {
    pub(super) fn of(document: scenario::Scenario) -> Result<Self, Error> {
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
    /// [`ErrorKind::File`] if it cannot be read, [`ErrorKind::TooLarge`] above 2 GiB, or as [`Scenario::from_ron`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        files::open_scenario(path.as_ref()).and_then(Self::of)
    }

    /// A built-in scenario, by a name that [`Scenario::presets`] lists.
    ///
    /// # Errors
    /// [`ErrorKind::UnknownName`] if there is none of that name.
    pub fn preset(name: &str) -> Result<Self, Error> {
        crate::presets::preset(name).and_then(Self::of)
    }

    /// The names of the built-in scenarios.
    pub fn presets() -> impl Iterator<Item = &'static str> {
        PRESETS.iter().map(|(name, _)| *name)
    }

    /// The text of a scenario file, which [`Scenario::from_ron`] reads back as the same scenario.
    ///
    /// # Errors
    /// [`ErrorKind::TooLarge`] if arithmetic has given one of its numbers more digits than a file may have.
    pub fn to_ron(&self) -> Result<String, Error> {
        let text = self.document.to_ron()?;
        match scenario::Scenario::draft_from_ron(&text) {
            Ok(_) => Ok(text),
            Err(error) => Err(error.within("the scenario's file would not open again").of_kind(ErrorKind::TooLarge)),
        }
    }

    /// Writes a scenario file, whole or not at all. It replaces any file at that path, with the comments in it.
    ///
    /// # Errors
    /// [`ErrorKind::File`] if it cannot be written, or as [`Scenario::to_ron`].
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        files::write_atomically(path.as_ref(), self.to_ron()?.as_bytes())
    }

    /// Its title, which may be empty.
    pub fn title(&self) -> &str {
        &self.document.title
    }

    /// The names of its ports.
    pub fn ports(&self) -> impl Iterator<Item = &str> {
        self.document.ports.iter().map(|port| port.name.as_str())
    }

    /// Each queue, as its port's name and its own. They come port by port, highest priority first.
    pub fn queues(&self) -> impl Iterator<Item = (&str, &str)> {
        let document = &self.document;
        document.queue_ids().map(|id| (document.ports[id.port].name.as_str(), document.queue(id).name.as_str()))
    }

    /// The names of its flows.
    pub fn flows(&self) -> impl Iterator<Item = &str> {
        self.document.flows.iter().map(|flow| flow.name.as_str())
    }

    /// The full names of the numbers that it has, such as `flow.audio.burst`, but for those of listed packets.
    pub fn parameters(&self) -> impl Iterator<Item = String> {
        self.document.parameters().map(|parameter| self.document.parameter_name(parameter))
    }

    /// One number, named as for [`Scenario::set`]. `None` for an optional one that is not stated, such as a deadline.
    ///
    /// # Errors
    /// [`ErrorKind::UnknownName`] if there is no such parameter.
    pub fn value(&self, parameter: &str) -> Result<Option<Value>, Error> {
        let found = names::parameter(&self.document, parameter)?;
        Ok(self.document.value(found).map(|number| Value::of(found.field.dimension(), number)))
    }

    /// Changes one number: `set("audio.burst", "2 kB")`. It takes a name from [`Scenario::parameters`], or any ending
    /// that only one of them has.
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

    /// As [`Scenario::set`], with a quantity in place of text.
    ///
    /// # Errors
    /// [`ErrorKind::UnknownName`] if there is no such parameter, and [`ErrorKind::Invalid`] if the value is of another
    /// dimension or breaks a rule. The scenario is then unchanged.
    pub fn set_value(&mut self, parameter: &str, value: Value) -> Result<(), Error> {
        let found = names::parameter(&self.document, parameter)?;
        let (dimension, number) = value.parts();
        if dimension != found.field.dimension() {
            let example = found.field.dimension().example();
            return Err(Error::new(format!("{parameter}: it takes a value such as {example}, and not {value}")));
        }
        self.change(found, number)
    }

    fn change(&mut self, parameter: Parameter, number: Exact) -> Result<(), Error> {
        let mut changed = self.document.clone();
        changed.set(parameter, number);
        *self = Self::of(changed)?;
        Ok(())
    }

    /// Confirms what its import had to assume. Placeholders and broken paths stay open.
    pub fn confirm_assumptions(&mut self) {
        self.document.assumptions.clear();
        Arc::make_mut(&mut self.network).assumptions = Arc::default();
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
