//! What was taken for granted about the real system, and nobody has confirmed.

use serde::{Deserialize, Serialize};

use crate::model::scenario::is_left_out;

/// It withholds every verdict that it bears on. To confirm it is to take it out of the scenario.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Assumption {
    /// A clause that completes "holds if …".
    pub that: String,
    /// What it is about. With neither ports nor flows, or with a name that the scenario lacks, it is about everything.
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub ports: Vec<String>,
    #[serde(default, skip_serializing_if = "is_left_out")]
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
}
