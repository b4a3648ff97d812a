//! Puts ports and flows together into a scenario.

use lastbit_engine::Error;
use lastbit_engine::model::scenario;
use lastbit_engine::numbers::quantity::Time;

use super::flow::Flow;
use super::port::Port;
use super::scenario::Scenario;

/// A scenario under construction, from [`Scenario::builder`]. Nothing is checked until [`ScenarioBuilder::build`].
#[derive(Clone, Debug)]
#[must_use]
pub struct ScenarioBuilder(scenario::Scenario);

impl Scenario {
    /// Starts a scenario with no ports and no flows.
    pub fn builder() -> ScenarioBuilder {
        ScenarioBuilder(scenario::Scenario::new("", Vec::new(), Vec::new()))
    }

    /// Starts from a copy of this scenario, to add to it.
    pub fn to_builder(&self) -> ScenarioBuilder {
        ScenarioBuilder(self.document.clone())
    }
}

impl ScenarioBuilder {
    /// The title that the window shows.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.0.title = title.into();
        self
    }

    /// Adds a port.
    pub fn port(mut self, port: Port) -> Self {
        self.0.ports.push(port.0);
        self
    }

    /// Adds a flow.
    pub fn flow(mut self, flow: Flow) -> Self {
        self.0.flows.push(flow.into_entry());
        self
    }

    /// When generated sources stop. The queues then drain.
    pub fn duration(mut self, duration: Time) -> Self {
        self.0.duration = Some(duration);
        self
    }

    /// Says that all clocks are right to within this, so that the bounds may use gate offsets and phases.
    pub fn clock_error(mut self, error: Time) -> Self {
        self.0.clock_error = Some(error);
        self
    }

    /// Checks the scenario by the same rules as a file.
    ///
    /// # Errors
    /// [`ErrorKind::Invalid`](lastbit_engine::ErrorKind::Invalid), with a message that names the first mistake and its field.
    pub fn build(self) -> Result<Scenario, Error> {
        Scenario::of(self.0)
    }
}
