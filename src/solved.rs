//! A valid scenario with its bounds.

use std::sync::{Arc, OnceLock};

use crate::Error;
use crate::bound::Bounds;
use crate::id::ByPort;
use crate::layout::Layout;
use crate::network::Network;
use crate::scenario::{Map, Scenario};

#[derive(Debug)]
pub(crate) struct Solved {
    pub scenario: Arc<Scenario>,
    pub network: Arc<Network>,
    pub bounds: Bounds,
    layout: OnceLock<Arc<Layout>>,
    loads: OnceLock<ByPort<f64>>,
}

impl Solved {
    /// Fails with the scenario's first mistake.
    pub fn of(scenario: impl Into<Arc<Scenario>>) -> Result<Arc<Self>, Error> {
        Self::by(scenario.into(), Bounds::of)
    }

    /// With the bounds that `solve` gives.
    pub fn by(scenario: Arc<Scenario>, solve: impl FnOnce(&Arc<Network>) -> Bounds) -> Result<Arc<Self>, Error> {
        let network = Network::of(&scenario)?;
        Ok(Arc::new(Self {
            bounds: solve(&network),
            scenario,
            network,
            layout: OnceLock::new(),
            loads: OnceLock::new(),
        }))
    }

    /// The same as [`Self::of`] gives for another version of the scenario, with as little work as may be.
    pub fn after_edit(&self, scenario: impl Into<Arc<Scenario>>) -> Result<Arc<Self>, Error> {
        let solved = Self::by(scenario.into(), |network| self.bounds.after_edit(network))?;
        if let Some(layout) = self.layout.get().filter(|layout| layout.map == Map::of(&solved.scenario)) {
            solved.layout.get_or_init(|| layout.clone());
        }
        Ok(solved)
    }

    /// Each port's [`Network::load`].
    pub fn loads(&self) -> &ByPort<f64> {
        self.loads.get_or_init(|| self.network.ports.keys().map(|port| self.network.load(port)).collect())
    }

    /// Its map, which is laid out when first asked for.
    pub fn layout(&self) -> &Layout {
        self.layout.get_or_init(|| Arc::new(Layout::of(Map::of(&self.scenario))))
    }
}
