//! The sweep that a scenario keeps.

use serde::{Deserialize, Serialize};

use super::defaults::is_left_out;

/// A sweep as a file or a command line states it. Its names are looked up when it is run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SweepPlan {
    pub vary: SweepRange,
    /// A second parameter makes it a heat map.
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub against: Option<SweepRange>,
    /// The bound that a heat map shows; by default the least proven one.
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub method: Option<String>,
    /// A bound to subtract from it.
    #[serde(default, skip_serializing_if = "is_left_out")]
    pub minus: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SweepRange {
    pub parameter: String,
    pub from: String,
    pub to: String,
}
