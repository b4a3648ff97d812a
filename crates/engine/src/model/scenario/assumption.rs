//! What was taken for granted about the real system, and nobody has confirmed.

use serde::{Deserialize, Serialize};

use super::{Owner, Scenario, is_default};

/// It withholds every verdict that it bears on. To confirm it is to take it out of the scenario.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Assumption {
    /// A clause that completes "holds if …".
    pub that: String,
    /// What it is about. With neither ports nor flows, or with a name that the scenario lacks, it is about everything.
    #[serde(default, skip_serializing_if = "is_default")]
    pub ports: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub flows: Vec<String>,
}

impl Assumption {
    /// The clause may quote a user's file, so it is made one line.
    pub fn about_all(that: impl Into<String>) -> Self {
        Self { that: that.into().replace(char::is_control, " "), ports: Vec::new(), flows: Vec::new() }
    }

    pub fn about_ports(that: impl Into<String>, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { ports: names.into_iter().map(Into::into).collect(), ..Self::about_all(that) }
    }

    pub fn about_flows(that: impl Into<String>, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { flows: names.into_iter().map(Into::into).collect(), ..Self::about_all(that) }
    }

    fn names_like(&mut self, owner: Owner) -> &mut Vec<String> {
        if matches!(owner, Owner::Port(_)) { &mut self.ports } else { &mut self.flows }
    }
}

impl Scenario {
    /// What is assumed of one port or flow is now assumed of `new` too, as of a copy. `owner` tells which of the two they are.
    pub(super) fn assume_alike(&mut self, owner: Owner, old: &str, new: &str) {
        for names in self.assumptions.iter_mut().map(|assumption| assumption.names_like(owner)) {
            if names.iter().any(|name| name == old) {
                names.push(new.to_owned());
            }
        }
    }

    pub(super) fn rename_in_assumptions(&mut self, owner: Owner, old: &str, new: &str) {
        let names = self.assumptions.iter_mut().flat_map(|assumption| assumption.names_like(owner));
        for name in names.filter(|name| *name == old) {
            new.clone_into(name);
        }
    }

    /// Takes the names of ports and flows that an edit has removed out of the assumptions, and drops those that are then
    /// about nothing.
    pub(super) fn forget(&mut self, ports: &[String], flows: &[String]) {
        self.assumptions.retain_mut(|assumption| {
            let was_about_all = assumption.ports.is_empty() && assumption.flows.is_empty();
            assumption.ports.retain(|name| !ports.contains(name));
            assumption.flows.retain(|name| !flows.contains(name));
            was_about_all || !assumption.ports.is_empty() || !assumption.flows.is_empty()
        });
    }
}
