//! The service that each scheduler leaves to a queue. Each file names the page of `docs/proofs` that derives it.

pub(super) mod clamps;
pub(super) mod clocks;
pub(super) mod curves;
pub(super) mod frozen_credit;
pub(super) mod gates;
pub(super) mod last_packets;
pub(super) mod load;
pub(super) mod preemption;
pub(super) mod round_robin;
pub(super) mod shapers;
