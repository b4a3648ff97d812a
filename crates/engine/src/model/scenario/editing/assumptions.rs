//! Keeps the assumptions about ports and flows true to their names through an edit.

use crate::model::scenario::{Assumption, Owner, Scenario};

impl Assumption {
    fn names_like(&mut self, owner: Owner) -> &mut Vec<String> {
        if matches!(owner, Owner::Port(_)) { &mut self.ports } else { &mut self.flows }
    }
}

/// What is assumed of one port or flow is now assumed of `new` too, as of a copy. `owner` tells which of the two
/// they are.
pub(super) fn assume_alike(scenario: &mut Scenario, owner: Owner, old: &str, new: &str) {
    for names in scenario.assumptions.iter_mut().map(|assumption| assumption.names_like(owner)) {
        if names.iter().any(|name| name == old) {
            names.push(new.to_owned());
        }
    }
}

pub(super) fn rename(scenario: &mut Scenario, owner: Owner, old: &str, new: &str) {
    let names = scenario.assumptions.iter_mut().flat_map(|assumption| assumption.names_like(owner));
    for name in names.filter(|name| *name == old) {
        new.clone_into(name);
    }
}

/// Takes the names of ports and flows that an edit has removed out of the assumptions, and drops those that are
/// then about nothing.
pub(super) fn forget(scenario: &mut Scenario, ports: &[String], flows: &[String]) {
    scenario.assumptions.retain_mut(|assumption| {
        let was_about_all = assumption.ports.is_empty() && assumption.flows.is_empty();
        assumption.ports.retain(|name| !ports.contains(name));
        assumption.flows.retain(|name| !flows.contains(name));
        was_about_all || !assumption.ports.is_empty() || !assumption.flows.is_empty()
    });
}
