//! The view of a scenario that a link opens on. What it leaves out, or names in vain, stays as for a file.

use std::collections::BTreeMap;

use lastbit_engine::model::id::QueueId;
use lastbit_engine::model::scenario::Scenario;
use lastbit_engine::study::claim::OwnClaim;
use serde::{Deserialize, Serialize};

use crate::app::tab::Tab;

/// Tabs, methods, claims, plots and series go by their ids, as in commands.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct LinkedView {
    pub tab: Option<String>,
    /// Its port's name, and its own.
    pub queue: Option<(String, String)>,
    pub flow: Option<String>,
    pub worst: bool,
    pub method: Option<String>,
    pub claim: Option<String>,
    pub own_claim: Option<OwnClaim>,
    /// Its flow's name, and its number from 0.
    pub packet: Option<(String, usize)>,
    pub mirrored: bool,
    pub single_pane: bool,
    pub hides_editor: bool,
    pub plots: BTreeMap<String, LinkedPlot>,
    /// Those that are not as at first, and whether each is drawn.
    pub extras: BTreeMap<String, bool>,
}

impl LinkedView {
    pub fn choose_queue(&mut self, scenario: &Scenario, queue: QueueId) {
        let names = || (scenario.ports[queue.port].name.clone(), scenario.queue(queue).name.clone());
        self.queue = (queue != scenario.main_queue()).then(names);
    }

    pub fn choose_tab(&mut self, scenario: &Scenario, tab: Tab) {
        self.tab = (tab != Tab::first_for(scenario)).then(|| tab.id().into());
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct LinkedPlot {
    /// The ranges that were zoomed to, in seconds and bits.
    pub x: Option<[f64; 2]>,
    pub y: Option<[f64; 2]>,
    /// The series that were shown or hidden on purpose.
    pub shown: BTreeMap<String, bool>,
}
