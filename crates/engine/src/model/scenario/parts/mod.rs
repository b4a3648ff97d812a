//! What a scenario is made of, as a file states it.

pub(super) mod assumption;
pub(super) mod contract;
pub(super) mod defaults;
pub(super) mod figures;
pub(super) mod flow;
pub(super) mod gates;
pub(super) mod packets;
pub(super) mod port;
pub(super) mod preemption;
pub(super) mod sweep;
