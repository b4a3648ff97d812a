//! The open assumptions of an import, each with a tick box that confirms it.

use eframe::egui::{RichText, Ui};
use lastbit_engine::model::scenario::{Assumption, Scenario};

use crate::app::widgets::{Explained, warn};

/// What the user has ticked. One that changes with a setting is another, and so is open again.
#[derive(Default)]
pub(super) struct Confirmed(Vec<Assumption>);

impl Confirmed {
    pub fn show(&mut self, ui: &mut Ui, assumptions: &[Assumption]) {
        if assumptions.is_empty() {
            return;
        }
        ui.separator();
        warn(ui, RichText::new("Deadlines are guaranteed only if these hold. Tick those that you know to be true:"));
        for assumption in assumptions {
            let mut is_confirmed = self.0.contains(assumption);
            let tick_box = ui.checkbox(&mut is_confirmed, &assumption.that);
            if tick_box.explained("Confirm it. Otherwise it stays open in the scenario.").changed() {
                self.0.retain(|other| other != assumption);
                if is_confirmed {
                    self.0.push(assumption.clone());
                }
            }
        }
    }

    pub fn applied_to(&self, scenario: &Scenario) -> Scenario {
        let mut scenario = scenario.clone();
        scenario.assumptions.retain(|assumption| !self.0.contains(assumption));
        scenario
    }
}
