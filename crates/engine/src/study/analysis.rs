//! A valid scenario with its bounds.

use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::bound::Bounds;
use crate::model::id::ByPort;
use crate::model::map_layout::Layout;
use crate::model::network::Network;
use crate::model::scenario::{Map, Scenario};
use crate::support::progress::Progress;
use crate::support::transfer::shared;

#[derive(Debug, Serialize, Deserialize)]
pub struct Analysis {
    #[serde(with = "shared")]
    pub scenario: Arc<Scenario>,
    #[serde(with = "shared")]
    pub network: Arc<Network>,
    pub bounds: Bounds,
    #[serde(skip)]
    layout: OnceLock<Arc<Layout>>,
    #[serde(skip)]
    loads: OnceLock<ByPort<f64>>,
}

impl Analysis {
    /// Fails with the scenario's first mistake.
    pub fn of(scenario: impl Into<Arc<Scenario>>) -> Result<Arc<Self>, Error> {
        Self::by(scenario.into(), Bounds::of)
    }

    /// With the bounds that `solve` gives.
    pub fn by(scenario: Arc<Scenario>, solve: impl FnOnce(&Arc<Network>) -> Bounds) -> Result<Arc<Self>, Error> {
        let bounds = solve(&Network::of(&scenario)?);
        Ok(Self::with(scenario, bounds))
    }

    fn with(scenario: Arc<Scenario>, bounds: Bounds) -> Arc<Self> {
        let network = bounds.network.clone();
        Arc::new(Self { scenario, network, bounds, layout: OnceLock::new(), loads: OnceLock::new() })
    }

    /// The same as [`Self::of`] gives for another version of the scenario, with as little work as may be.
    pub fn after_edit(&self, scenario: impl Into<Arc<Scenario>>) -> Result<Arc<Self>, Error> {
        self.after_edit_watched(scenario.into(), &Progress::default())
    }

    pub fn after_edit_watched(&self, scenario: Arc<Scenario>, progress: &Progress) -> Result<Arc<Self>, Error> {
        let bounds = Bounds::with_progress(&Network::of(&scenario)?, Some(&self.bounds), progress);
        let analysis = Self::with(scenario, bounds.ok_or_else(|| Error::new("the analysis was cancelled"))?);
        analysis.keep_layout_of(self);
        Ok(analysis)
    }

    /// Spares it the laying out of its map, if that is the same as an earlier one.
    pub fn keep_layout_of(&self, earlier: &Self) {
        if let Some(layout) = earlier.layout.get().filter(|layout| layout.map == Map::of(&self.scenario)) {
            self.layout.get_or_init(|| layout.clone());
        }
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
