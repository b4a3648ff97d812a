//! Changes to a scenario, and how its parts are followed through them.

pub(super) mod assumptions;
pub(super) mod differences;
pub(super) mod edit;
pub(super) mod map_edit;
pub(super) mod names;
pub(super) mod rename;
pub(super) mod rerouting;
pub(super) mod versions;
