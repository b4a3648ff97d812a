//! What is analysed: the scenario as its author states it, and the network that it resolves to.

pub mod id;
pub mod map_layout;
pub(crate) mod meter;
pub mod network;
pub mod scenario;
